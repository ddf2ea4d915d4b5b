"""The renderer's script and stylesheet, for pages that hold live figures."""

import re
from importlib.resources import files

_WEB = files("quatlib.live") / "web"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w.]+)";\n', re.MULTILINE)


def _joined(module: str, seen: set[str]) -> str:
    """Return a module after those it imports, all in one scope."""
    if module in seen:
        return ""
    seen.add(module)
    source = (_WEB / module).read_text(encoding="utf-8")
    needed = "".join(_joined(name, seen) for name in _IMPORT.findall(source))
    return needed + re.sub(r"^export ", "", _IMPORT.sub("", source), flags=re.MULTILINE)


def script() -> str:
    """Return the renderer as a classic script, since modules do not load from ``file://``."""
    body = _joined("page.js", set())
    return f'(() => {{\n"use strict";\n{body}\nwindow.quatlibLive = {{ mountOnPage }};\n}})();\n'


def stylesheet() -> str:
    """Return the renderer's CSS."""
    return (_WEB / "scene.css").read_text(encoding="utf-8")


def _widget_module() -> str:
    return _joined("widget.js", set()) + "\nexport default { render };\n"
