from http.client import HTTPConnection
from threading import Thread

from publishing import serve


def test_a_busy_port_gives_way_to_a_free_one_on_loopback(tmp_path, capsys):
    (tmp_path / "index.html").write_bytes(b"the book")
    with serve.listen(tmp_path, 0) as first, serve.listen(tmp_path, first.server_port) as second:
        assert f"Port {first.server_port} is not free" in capsys.readouterr().out
        assert second.server_address[0] == "127.0.0.1"
        Thread(target=second.handle_request, daemon=True).start()
        connection = HTTPConnection("127.0.0.1", second.server_port, timeout=30)
        connection.request("GET", "/")
        assert connection.getresponse().read() == b"the book"
        connection.close()
