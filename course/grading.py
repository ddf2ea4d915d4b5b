"""Mark one submission: the marks for each problem, and words on what was lost."""

from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader import utils

from course import problem_sets, running, submissions


@dataclass(frozen=True)
class Result:
    marks: dict[str, int]  # by function; empty if the file could not be marked
    feedback: str


def available(number: int) -> dict[str, int]:
    """Return the most that each problem of a set can earn."""
    marks: dict[str, int] = {}
    for cell in filter(utils.is_grade, problem_sets.master(number).cells):
        marks[_function(cell)] = marks.get(_function(cell), 0) + cell.metadata.nbgrader.points
    return marks


def grade(path: Path, number: int, seconds: int) -> Result:
    """Run the student's code against the master copy of the checks."""
    try:
        code = submissions.code_of(path, number)
    except submissions.UnreadableError as error:
        return Result({}, str(error))
    marks = dict.fromkeys(available(number), 0)
    if not any(name in source for name in marks for source in code):
        return Result({}, f"None of set {number}'s functions is here. Is this another notebook?")

    master = problem_sets.master(number)
    set_up = next(cell.source for cell in master.cells if cell.cell_type == "code")
    # A stray copy of an unanswered cell must not overwrite the answer.
    untouched = {cell.source.strip() for cell in problem_sets.handout(number).cells}
    written = [source for source in code if source.strip() not in untouched]
    answers = [nbformat.v4.new_code_cell(source) for source in written]
    checks = list(filter(utils.is_grade, master.cells))
    running.run(set_up, answers, checks, seconds)

    notes = [f"Your cell {_opening(c)} failed: {_error(c)}." for c in answers if c.outputs]
    for check in checks:
        marks[_function(check)] += int(utils.determine_grade(check)[0] or 0)
        notes += [f"{_function(check)}: {_loss(check)}."] if check.outputs else []
    return Result(marks, " ".join(dict.fromkeys(notes)) or "Every check passed.")


def _function(check: NotebookNode) -> str:
    return check.metadata.nbgrader.grade_id.rpartition("-")[0]


def _opening(cell: NotebookNode) -> str:
    return repr(cell.source.strip().partition("\n")[0][:40])


def _error(cell: NotebookNode) -> str:
    error = cell.outputs[0]
    return f"{error.ename}: {' '.join(error.evalue.split())[:120]}".rstrip(": .")


def _loss(check: NotebookNode) -> str:
    """Say why a check failed, without the values that a hidden one expects."""
    error, which = check.outputs[0], check.metadata.nbgrader.grade_id.rpartition("-")[2]
    if (
        error.ename == "NotImplementedError"
        or f"'{_function(check)}' is not defined" in error.evalue
    ):
        return "no working answer was found"
    if error.ename == "AssertionError":
        return f"wrong result in the {which} check"
    return _error(check)
