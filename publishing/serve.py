"""Serve the built site to this computer alone."""

import argparse
import contextlib
import os
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

_SITE = Path(__file__).resolve().parents[1] / "_build" / "html"


class _Handler(SimpleHTTPRequestHandler):
    def handle(self) -> None:
        with contextlib.suppress(ConnectionError):  # the reader left while a page was loading
            super().handle()

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # so that a rebuilt page shows at once
        super().end_headers()

    def log_message(self, format: str, *args: Any) -> None:
        """Keep the address in sight: log nothing."""


class _Server(ThreadingHTTPServer):
    # On Windows this option would let two servers share a port.
    allow_reuse_address = os.name != "nt"
    request_queue_size = 64


def listen(folder: Path, port: int) -> ThreadingHTTPServer:
    """Return a server for the folder on loopback: on this port, or on another if it is busy."""
    handler = partial(_Handler, directory=str(folder))
    try:
        return _Server(("127.0.0.1", port), handler)
    except OSError:
        print(f"Port {port} is not free, so another is used.")
        return _Server(("127.0.0.1", 0), handler)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("port", type=int)
    with listen(_SITE, parser.parse_args().port) as server, contextlib.suppress(KeyboardInterrupt):
        print(
            f"The book is at http://127.0.0.1:{server.server_port}/ (Ctrl+C stops it)", flush=True
        )
        server.serve_forever()


if __name__ == "__main__":
    main()
