"""Find the files that students sent, and read the code out of them. Nothing here writes."""

import json
from pathlib import Path
from typing import Any

from course.problem_sets import CHECK

_SIGNATURES = {b"%PDF": "a PDF", b"PK\x03\x04": "a zip archive or a Word file", b"<": "a web page"}
_LITTER = {"__MACOSX", "Thumbs.db", "desktop.ini"}


class UnreadableError(ValueError):
    """A submission cannot be marked. The message is written for its student."""


def find(folder: Path) -> list[Path]:
    """Return every file in or below a folder, less what operating systems and Jupyter leave."""

    def is_litter(path: Path) -> bool:
        parts = path.relative_to(folder).parts
        return any(part.startswith(".") or part in _LITTER for part in parts)

    return sorted(path for path in folder.rglob("*") if path.is_file() and not is_litter(path))


def code_of(path: Path, number: int) -> list[str]:
    """Return the student's code cells. Their copies of the checks are left out."""
    notebook = _parse(path)
    stamped = _get(notebook, "metadata", "problem_set", "number")
    if stamped is not None and str(stamped) != str(number):
        raise UnreadableError(f"This is problem set {stamped}, and set {number} is being marked.")
    cells = [cell for cell in notebook["cells"] if _get(cell, "cell_type") == "code"]
    sources = [_text(cell.get("source")) for cell in cells]
    return [source for source in sources if "def " in source or not CHECK.match(source)]


def _parse(path: Path) -> dict[str, Any]:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise UnreadableError(f"The file could not be opened: {error.strerror}.") from None
    if not content.strip():
        raise UnreadableError("The file is empty.")
    for signature, kind in _SIGNATURES.items():
        if content.startswith(signature):
            raise UnreadableError(f"This is {kind}, not a notebook. Send the .ipynb file itself.")
    try:
        # A legacy code page can spoil only accents, which the code's meaning does not depend on.
        notebook = json.loads(
            content.decode(json.detect_encoding(content), "replace"), strict=False
        )
    except (ValueError, RecursionError) as error:
        raise UnreadableError(
            f"This is not a notebook, or it was cut short ({error}). Send the .ipynb file."
        ) from None
    if not isinstance(_get(notebook, "cells"), list):
        raise UnreadableError("This is JSON but not a notebook: it has no list of cells.")
    return notebook


def _get(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _text(source: Any) -> str:
    text = "".join(map(str, source)) if isinstance(source, list) else str(source or "")
    return text.replace("\r\n", "\n").replace("\N{NO-BREAK SPACE}", " ")
