"""Run a page's code once, and keep what it showed for the site, the PDF and the notebooks."""

import hashlib
import json
import os
import re
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from traitlets.config import Config

import quatlib
from publishing.pages import INLINE, read_page, walk

# Otherwise each kernel prints a warning as it starts.
_ENCRYPTED = Config({"KernelManager": {"transport_encryption": "auto"}})
_COLOUR_CODES = re.compile(r"\x1b\[[\d;]*m")

_Step = tuple[str, str]  # ("code", a cell) or ("eval", an expression)


class ExecutionError(RuntimeError):
    """A page's code failed."""


@dataclass(frozen=True)
class Results:
    outputs: list[list[dict[str, Any]]]  # of each code cell
    values: list[str]  # of each {eval} role
    seconds: float


def library_digest() -> str:
    """A fingerprint of everything outside a page that its outputs depend on."""
    library = Path(quatlib.__file__).parent
    files = [path for path in sorted(library.rglob("*")) if path.suffix in (".py", ".js", ".css")]
    files += library.parent.glob("requirements.txt")
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def results(source: Path) -> Results:
    """Return a page's outputs, running it only if its code or the library has changed."""
    steps = _steps(source)
    if not steps:
        return Results([], [], 0)
    key = hashlib.sha256((json.dumps(steps) + library_digest()).encode()).hexdigest()
    book = source.parents[1] if source.parent.name == "chapters" else source.parent
    cache = book / "_build" / "cache" / "outputs" / f"{source.stem}.json"
    try:
        return Results(**json.loads(cache.read_text(encoding="utf-8"))[key])
    except (OSError, ValueError, KeyError, TypeError):
        found = _execute(source, steps)
    cache.parent.mkdir(parents=True, exist_ok=True)
    cache.write_text(json.dumps({key: vars(found)}), encoding="utf-8")
    return found


def _steps(source: Path) -> list[_Step]:
    steps = []
    for block in walk(read_page(source)):
        if block.kind == "code-cell":
            steps.append(("code", block.text))
            prose = block.figure.get("caption", "")
        else:
            prose = block.text if block.kind in ("prose", "heading") else block.argument
        roles = (match for match in INLINE.finditer(prose) if match["role"] == "eval")
        steps += [("eval", role["content"].replace("\n", " ")) for role in roles]
    return steps


def _execute(source: Path, steps: list[_Step]) -> Results:
    code = [f"print(({text}), end='')" if kind == "eval" else text for kind, text in steps]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, code)))
    client = NotebookClient(notebook, timeout=600, kernel_name="python3", config=_ENCRYPTED)
    started = time.perf_counter()
    try:
        client.execute(cwd=str(source.parent), env={**os.environ, "QUATLIB_FIGURES": "static"})
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        reason = _COLOUR_CODES.sub("", str(error))
        raise ExecutionError(f"{source.name} failed when it was run: {reason}") from None
    ran = [(kind, cell.outputs) for (kind, _), cell in zip(steps, notebook.cells, strict=True)]
    for output in (output for _, outputs in ran for output in outputs):
        if output.get("name") == "stderr" or re.search("(?m)^✗", output.get("text", "")):
            raise ExecutionError(f"{source.name} complained when it was run: {output.text}")
    return Results(
        [outputs for kind, outputs in ran if kind == "code"],
        ["".join(output.text for output in outputs) for kind, outputs in ran if kind == "eval"],
        time.perf_counter() - started,
    )
