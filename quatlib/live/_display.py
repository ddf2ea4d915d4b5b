"""Hand a figure to whatever is showing it: Jupyter, the website's build, or a file."""

import io
import os
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from quatlib.live import _markup, assets


def _png(still: Figure) -> bytes:
    buffer = io.BytesIO()
    still.savefig(buffer, format="png", dpi=still.dpi)
    return buffer.getvalue()


def bundle(spec: Mapping[str, Any], still: Figure) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return a cell's output and its metadata. The still serves viewers that run nothing."""
    picture = _png(still)
    data = {"image/png": picture, "text/plain": f"<live figure {spec['name']}>"}
    # A real widget in a built page would fetch its scripts from elsewhere.
    if os.environ.get("QUATLIB_FIGURES") == "static":
        return data | {"text/html": _markup.for_page(spec, picture)}, {}
    from quatlib.live._widget import widget

    return widget(spec)._repr_mimebundle_() | data, {"image/png": {"width": 720}}


def save(spec: Mapping[str, Any], still: Figure, path: str | os.PathLike[str]) -> None:
    """Write a page that holds one figure and its renderer."""
    page = (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(spec['title'] or spec['name'])}</title>"
        "<style>html{color-scheme:light dark;font-family:system-ui,sans-serif}"
        f"main{{max-width:48rem;margin:auto}}{assets.stylesheet()}</style>"
        f"<script>{assets.script()}</script></head>"
        f"<body><main>{_markup.for_page(spec, _png(still))}</main></body></html>"
    )
    Path(path).write_text(page, encoding="utf-8")
