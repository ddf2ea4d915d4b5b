"""The {gallery} directive: a card for each live figure, made from the chapters' outputs."""

import base64
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from publishing import execution, notebooks

_SCENE = re.compile(r'data-scene="([^"]+)" data-title="([^"]*)"')


def _figures(source: Path) -> Iterator[tuple[str, str, bytes]]:
    """Yield each live figure's name, its title as HTML, and its still."""
    for outputs in execution.results(source).outputs:
        for data in (output.get("data", {}) for output in outputs):
            if found := _SCENE.search(data.get("text/html", "")):
                yield found[1], found[2], base64.b64decode(data["image/png"])


def _pages(book: Path) -> list[Path]:
    return [book / "index.md", *notebooks.chapters()]


def _cards(source: Path) -> list[str]:
    address, where = "../index.html", "The opening page"
    if source.stem != "index":
        chapter = re.findall(r"(?m)^# (.*)", source.read_text(encoding="utf-8"))[0]
        address, where = source.stem + ".html#fig-{name}", f"{int(source.name[:2])}. {chapter}"
    return [
        f'<li><a href="{address.format(name=name)}">'
        f'<img src="../_static/stills/{name}.png" alt="" loading="lazy">'
        f"<strong>{title}</strong></a>{escape(where)}</li>"
        for name, title, _ in _figures(source)
    ]


class Gallery(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        cards = []
        for source in _pages(Path(self.env.srcdir)):
            self.env.note_dependency(str(source))
            cards += _cards(source)
        return [nodes.raw("", f'<ul class="gallery">{"".join(cards)}</ul>', format="html")]


def _write_stills(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html" or "chapters/gallery" not in app.env.found_docs:
        return
    folder = Path(app.outdir, "_static", "stills")
    folder.mkdir(parents=True, exist_ok=True)
    for source in _pages(Path(app.srcdir)):
        for name, _, picture in _figures(source):
            (folder / f"{name}.png").write_bytes(picture)


def setup(app: Sphinx) -> None:
    app.add_directive("gallery", Gallery)
    app.connect("build-finished", _write_stills)
