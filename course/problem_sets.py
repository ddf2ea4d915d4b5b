"""Read a problem set's Markdown as an nbgrader notebook, and make the students' version."""

import re
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode
from nbgrader.preprocessors import ClearHiddenTests, ClearSolutions, ComputeChecksums, LockCells

FORMAT = 1
CHECK = re.compile(r"# Check of (?P<function>\w+): (?P<marks>\d+) marks?(?P<hidden>, hidden)?")


def sources() -> dict[int, Path]:
    """Return each set's file by its number."""
    files = sorted((Path(__file__).parent / "sets").glob("[0-9]*-*.md"))
    return {int(file.name.partition("-")[0]): file for file in files}


def master(number: int) -> NotebookNode:
    """Return a set with its model answers and its hidden tests."""
    text = sources()[number].read_text(encoding="utf-8")
    cells = jupytext.reads(text, fmt="md").cells
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index}"
        if cell.cell_type == "code":
            cell.metadata = nbformat.from_dict({"nbgrader": _role(cell.source)})
    metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "problem_set": {"number": number, "format": FORMAT},
    }
    return nbformat.v4.new_notebook(cells=cells, metadata=nbformat.from_dict(metadata))


def _role(source: str) -> dict[str, object]:
    role = {"schema_version": 3, "grade": False, "solution": False, "task": False, "locked": True}
    if check := CHECK.match(source):
        name = f"{check['function']}-{'hidden' if check['hidden'] else 'visible'}"
        return role | {"grade": True, "grade_id": name, "points": int(check["marks"])}
    if function := re.match(r"def (\w+).*BEGIN SOLUTION", source, re.DOTALL):
        return role | {"solution": True, "locked": False, "grade_id": function[1]}
    return role | {"grade_id": "set-up"}


def handout(number: int) -> NotebookNode:
    """Return a set as students get it."""
    notebook = master(number)
    for step in (LockCells, ClearSolutions, ClearHiddenTests, ComputeChecksums):
        notebook, _ = step().preprocess(notebook, {})
    return notebook
