"""Marks for model answers, blanks, typical mistakes, and files as students really send them."""

import csv
import json
import unicodedata

import nbformat
import pytest

from course import grading, problem_sets
from course.__main__ import main

SETS = list(problem_sets.sources())


def answered(number, *edits):
    """The handout with the model answers typed in, and then some text replaced."""
    notebook = problem_sets.handout(number)
    for cell, model in zip(notebook.cells, problem_sets.master(number).cells, strict=True):
        if "BEGIN SOLUTION" in model.source:
            cell.source = model.source
    text = nbformat.writes(notebook)
    for old, new in edits:
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text


def graded(tmp_path, number, text, seconds=60):
    path = tmp_path / "work.ipynb"
    path.write_text(text, encoding="utf-8")
    return grading.grade(path, number, seconds)


@pytest.mark.parametrize("number", SETS)
def test_model_answers_get_full_marks_and_a_blank_none(tmp_path, number):
    full = graded(tmp_path, number, answered(number))
    assert (full.marks, full.feedback) == (grading.available(number), "Every check passed.")
    blank = graded(tmp_path, number, nbformat.writes(problem_sets.handout(number)))
    assert blank.marks == dict.fromkeys(full.marks, 0)


def test_typical_mistakes_lose_their_own_hidden_marks(tmp_path):
    wrong_side = [
        ("(quaternion.conjugate(q), quaternion.pure(star))", "(q, quaternion.pure(star))"),
        ("(turned_back, q)", "(turned_back, quaternion.conjugate(q))"),
    ]
    constant = ("2 * np.arccos(min(abs(q1 @ q2), 1))", "2 * np.pi / 3")
    result = graded(tmp_path, 1, answered(1, *wrong_side, constant))
    assert list(result.marks.values()) == [1, 1, 3, 3]
    assert result.feedback.startswith("in_the_picture: wrong result in the hidden check. slew")

    coriolis, no_sweep = ("a + 2 * np.cross", "a - 2 * np.cross"), (" - np.cross(omega, r0)", "")
    result = graded(tmp_path, 5, answered(5, coriolis, no_sweep))
    assert list(result.marks.values()) == [1, 1, 3, 3]


def with_cells(text, change):
    notebook = json.loads(text)
    notebook["cells"] = change(notebook["cells"])
    return json.dumps(notebook, ensure_ascii=False)


def code(source):
    return {"cell_type": "code", "source": source, "metadata": {}, "outputs": []}


def test_accidents_cost_only_their_own_problem(tmp_path):
    stubborn = "while True:\n        try:\n            while True: print('x')\n"
    stubborn += "        except BaseException: pass"
    extras = [
        code("name = input()"),
        code("exit()"),
        code("import os; os._exit(1)"),
        code(f"def slew_angle(q1, q2):\n    {stubborn}"),
    ]
    text = answered(1, ("def whole_vector(a, b):", "def whole_vector(a, b)"))
    result = graded(tmp_path, 1, with_cells(text, lambda cells: cells + extras), seconds=4)
    assert list(result.marks.values()) == [3, 0, 3, 0]
    for cause in (
        "SyntaxError",
        "endless loop",
        "Python itself stopped",
        "'name = input()' failed",
    ):
        assert cause in result.feedback


def test_edited_checks_and_saved_outputs_earn_nothing(tmp_path):
    blank = problem_sets.handout(2)
    for cell in blank.cells:
        if cell.source.startswith("# Check"):
            cell.source, cell.metadata.nbgrader.points = "pass", 100
            cell.outputs = [nbformat.v4.new_output("execute_result", {"text/plain": "100"})]
    assert sum(graded(tmp_path, 2, nbformat.writes(blank)).marks.values()) == 0


def test_a_folder_as_students_send_it(tmp_path, capsys):
    good, folder = answered(3), tmp_path / "sent in"
    blanks = json.loads(nbformat.writes(problem_sets.handout(3)))["cells"]

    def shuffled(cells):
        kept = [cell for cell in cells if "def gauge_between" not in "".join(cell["source"])]
        return [code("# é\nnp = None"), *[c | {"metadata": {}} for c in kept[::-1]], *blanks]

    windows = good.replace('"python3"', '"conda-base"').replace("\n", "\r\n")
    files = {
        unicodedata.normalize("NFD", "Zoë Núñez (2).IPYNB"): windows.encode("utf-8-sig"),
        "late/=1+1.ipynb": good.encode("utf-16"),
        "=SUM(A1).ipynb": with_cells(good, shuffled).encode("cp1252"),
        "007": b"",
        "essay.ipynb": b"%PDF-1.7",
        "half.ipynb": good[:500].encode(),
        "other set.ipynb": answered(2).encode(),
        "script.py": b"def least_distance(): pass",
        ".ipynb_checkpoints/copy.ipynb": good.encode(),
    }
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)

    out = tmp_path / "marks.csv"
    main(["grade", "3", str(folder), "--out", str(out)])
    with out.open(encoding="utf-8-sig", newline="") as stream:
        rows = {row[0]: (row[1], row[-1]) for row in list(csv.reader(stream))[1:]}
    assert (
        rows.pop("Zoë Núñez (2).IPYNB")
        == rows.pop("late/=1+1.ipynb")
        == ("12", "Every check passed.")
    )
    assert rows.pop("'=SUM(A1).ipynb") == ("9", "gauge_between: no working answer was found.")
    causes = {
        "'007": "empty",
        "essay.ipynb": "a PDF",
        "half.ipynb": "cut short",
        "other set.ipynb": "problem set 2",
        "script.py": "not a notebook",
    }
    assert rows.keys() == causes.keys()
    assert all(rows[name][0] == "" and cause in rows[name][1] for name, cause in causes.items())
    assert "[8/8]" in capsys.readouterr().out
    assert all((folder / name).read_bytes() == content for name, content in files.items())
    with pytest.raises(SystemExit, match="exists already"):
        main(["grade", "3", str(folder), "--out", str(out)])
