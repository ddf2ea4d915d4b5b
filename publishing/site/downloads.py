"""Each chapter's notebook, the offline bundle, the wheel and the PDF."""

import re
import shutil
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from sphinx.application import Sphinx

from publishing import bundle, notebooks

_BUNDLE = "celestial-mechanics-with-quaternions.zip"
_LIST = "<!-- downloads -->"  # where a page wants the list


def setup(app: Sphinx) -> None:
    app.add_config_value("book_downloads", True, "html")
    app.connect("html-page-context", _offer)
    app.connect("env-get-outdated", lambda _, env, *rest: env.found_docs & {"chapters/downloads"})
    app.connect("build-finished", _write)


def _pdf(app: Sphinx) -> Path:
    return Path(app.srcdir, "_build", "book.pdf")


def _link(address: str, words: str, download: bool = True) -> str:
    return f'<a href="{escape(address)}"{" download" * download}>{escape(words)}</a>'


def binder_address(repository: str, branch: str, notebook: str) -> str:
    """Return where Binder opens a chapter, or nothing if no repository is set."""
    if not repository:
        return ""
    source = "/".join(quote(part, safe="") for part in (repository.rstrip("/"), branch))
    return f"https://mybinder.org/v2/git/{source}?labpath=notebooks/{notebook}"


def _offer(app: Sphinx, name: str, _: str, context: dict[str, Any], tree: Any) -> None:
    if re.fullmatch(r"chapters/\d\d-.*", name):
        notebook, options = f"{Path(name).name}.ipynb", app.config.html_theme_options
        links = [_link(f"../downloads/{notebook}", "Download this chapter as a notebook")]
        place = options.get("repository_url", ""), options.get("repository_branch", "main")
        if address := binder_address(*place, notebook):
            links.append(_link(address, "Run it on Binder", download=False))
        line = f'</h1><p class="chapter-links">{" · ".join(links)}</p>'
        context["body"] = context["body"].replace("</h1>", line, 1)
    elif _LIST in context.get("body", ""):
        files = {
            _BUNDLE: "Every notebook, with quatlib's wheel (.zip)",
            bundle.wheel().name: "quatlib's wheel alone (.whl)",
        }
        if _pdf(app).exists():
            files["book.pdf"] = "The whole book for printing (.pdf)"
        items = (
            f"<li>{_link(f'../downloads/{file}', words)}</li>" for file, words in files.items()
        )
        context["body"] = context["body"].replace(_LIST, f"<ul>{''.join(items)}</ul>")


def _write(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html" or not app.config.book_downloads:
        return
    folder = Path(app.outdir, "downloads")
    shutil.rmtree(folder, ignore_errors=True)
    for source in notebooks.chapters():
        notebooks.write(source, folder / f"{source.stem}.ipynb")
    bundle.write(folder / _BUNDLE)
    for file in (bundle.wheel(), _pdf(app)):
        if file.exists():
            shutil.copy(file, folder)
