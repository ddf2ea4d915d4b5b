"""The numbers that a chapter's prose quotes by {eval}: kept from the site's build, or computed."""

import hashlib
import json
import re
from collections.abc import Sequence
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from traitlets.config import Config

import quatlib
from publishing.notebooks._blocks import INLINE, read_page, walk

# Only the quoted values are wanted, and drawing the figures is most of a chapter's work.
_NO_DRAWING = """\
get_ipython().ast_node_interactivity = "none"
get_ipython().display_formatter.formatters["image/png"].enabled = False
"""
# Otherwise each kernel prints a warning as it starts.
_ENCRYPTED = Config({"KernelManager": {"transport_encryption": "auto"}})

_Step = tuple[str, str]  # ("code", a cell) or ("eval", an expression)


class ExecutionError(RuntimeError):
    """A chapter could not be run to find the numbers that its prose quotes."""


def remember(source: Path, values: Sequence[str]) -> None:
    """Keep the text of a chapter's {eval} roles, in page order, so that it need not run again."""
    source = source.resolve()
    steps = _steps(source)
    if len(values) != _count(steps):
        raise ValueError(f"values: {source.name} quotes {_count(steps)}, got {len(values)}")
    _store(source, _key(steps), values)


def quoted_values(source: Path) -> list[str]:
    steps = _steps(source)
    if not steps:
        return []
    key = _key(steps)
    try:
        return json.loads(_cache(source).read_text(encoding="utf-8"))[key]
    except (OSError, ValueError, KeyError, TypeError):
        values = _execute(source, steps)
    _store(source, key, values)
    return values


def _steps(source: Path) -> list[_Step]:
    """Return the cells and the quoted expressions in reading order, up to the last of those."""
    steps = []
    for block in walk(read_page(source)):
        if block.kind == "code-cell":
            steps.append(("code", block.text))
            prose = block.figure.get("caption", "")
        else:
            prose = block.text if block.kind in ("prose", "heading") else block.argument
        roles = (match for match in INLINE.finditer(prose) if match["role"] == "eval")
        steps += [("eval", role["content"].replace("\n", " ")) for role in roles]
    while steps and steps[-1][0] == "code":
        steps.pop()
    return steps


def _count(steps: list[_Step]) -> int:
    return sum(kind == "eval" for kind, _ in steps)


def _key(steps: list[_Step]) -> str:
    digest = hashlib.sha256(json.dumps(steps).encode())
    for module in sorted(Path(quatlib.__file__).parent.rglob("*.py")):
        digest.update(module.read_bytes())
    return digest.hexdigest()


def _cache(source: Path) -> Path:
    return source.parents[1] / "_build" / "cache" / "values" / f"{source.stem}.json"


def _store(source: Path, key: str, values: Sequence[str]) -> None:
    _cache(source).parent.mkdir(parents=True, exist_ok=True)
    _cache(source).write_text(json.dumps({key: list(values)}), encoding="utf-8")


def _execute(source: Path, steps: list[_Step]) -> list[str]:
    cells = [
        nbformat.v4.new_code_cell(f"display(({text}))" if kind == "eval" else text)
        for kind, text in steps
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(_NO_DRAWING), *cells])
    client = NotebookClient(notebook, timeout=600, kernel_name="python3", config=_ENCRYPTED)
    try:
        client.execute(cwd=str(source.parent))
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        raise ExecutionError(f"{source.name} failed when it was run: {error}") from None
    ran = zip(steps, notebook.cells[1:], strict=True)
    return [_as_markdown(cell.outputs[-1].data) for (kind, _), cell in ran if kind == "eval"]


def _as_markdown(data: dict[str, str]) -> str:
    formatted = data.get("text/markdown") or data.get("text/latex")
    return formatted or re.sub(r"""^(['"])(.*)\1$""", r"\2", data["text/plain"])
