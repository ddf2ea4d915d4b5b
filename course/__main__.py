"""Write the problem sets for students, or mark what they send back."""

import argparse
import csv
import sys
import unicodedata
from pathlib import Path

import nbformat

from course import grading, problem_sets, submissions


def assign(folder: Path) -> None:
    notebooks = {
        folder / f"set-{source.stem}.ipynb": nbformat.writes(problem_sets.handout(number)).encode()
        for number, source in problem_sets.sources().items()
    }
    for path, content in notebooks.items():
        if path.exists() and path.read_bytes() != content:
            sys.exit(f"{path} exists and differs. Move it away, or name another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for path, content in notebooks.items():
        path.write_bytes(content)
        print(f"Wrote {path}")


def as_text(words: str) -> str:
    """Stop a spreadsheet from reading a cell as a formula, a number or a date."""
    words = unicodedata.normalize("NFC", words)
    return words if words[:1].isalpha() and "." in words else f"'{words}"


def grade(number: int, folder: Path, out: Path, seconds: int) -> None:
    if not folder.is_dir():
        sys.exit(f"folder: expected a folder of submissions, but {folder} is not one.")
    if out.exists():
        sys.exit(f"--out: {out} exists already. Move it away, or name another file.")
    if seconds < 1:
        sys.exit(f"--timeout: expected 1 second or more, got {seconds}.")
    if not (files := submissions.find(folder)):
        sys.exit(f"folder: there are no files in {folder}.")
    most = grading.available(number)
    # The byte-order mark tells Excel that this is UTF-8.
    with out.open("x", encoding="utf-8-sig", errors="replace", newline="") as stream:
        table = csv.writer(stream)
        headings = [f"{name} (of {marks})" for name, marks in most.items()]
        table.writerow(["submission", f"total (of {sum(most.values())})", *headings, "feedback"])
        for count, path in enumerate(files, 1):
            name = path.relative_to(folder).as_posix()
            print(f"[{count}/{len(files)}] {name!r}: ", end="", flush=True)
            result = grading.grade(path, number, seconds)
            total = sum(result.marks.values()) if result.marks else ""
            marks = [result.marks.get(problem, "") for problem in most]
            table.writerow([as_text(name), total, *marks, as_text(result.feedback)])
            stream.flush()  # an interrupted run keeps what it has marked
            print(total if result.marks else result.feedback)
    print(f"Wrote {out}")


def main(words: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python book.py", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    writing = commands.add_parser("assign", description="Write the students' notebooks.")
    writing.add_argument("folder", type=Path, nargs="?", default=Path("handouts"))
    marking = commands.add_parser("grade", description="Mark submissions. This RUNS their code.")
    marking.add_argument("set", type=int, choices=problem_sets.sources())
    marking.add_argument("folder", type=Path)
    marking.add_argument("--out", type=Path, help="by default marks-set-N.csv")
    marking.add_argument("--timeout", type=int, default=20, help="seconds allowed to each cell")
    given = parser.parse_args(words)
    try:
        if given.command == "assign":
            assign(given.folder)
        else:
            out = given.out or Path(f"marks-set-{given.set}.csv")
            grade(given.set, given.folder, out, given.timeout)
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}.")


if __name__ == "__main__":
    main(sys.argv[1:])
