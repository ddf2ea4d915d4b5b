"""Number equations, figures and exercises as the site does, and resolve references to them."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from publishing.pages import Block, read_page, walk

_FOLDER = Path(__file__).resolve().parents[2] / "chapters"
_NAMES = {"equation": "({})", "figure": "Fig. {}", "exercise": "Exercise {}"}


@dataclass(frozen=True)
class Target:
    """What a label points to. Only a whole chapter has a notebook to link to."""

    name: str
    number: str = ""
    notebook: str = ""

    def link(self, text: str) -> str:
        return f"[{text}]({self.notebook})" if self.notebook else text


def chapters(folder: Path = _FOLDER) -> list[Path]:
    """Return the sources of the chapters, in order."""
    return sorted(folder.glob("[0-9][0-9]-*.md"))


def chapter_number(source: Path) -> str:
    return str(int(source.name[:2])) if re.match(r"\d\d-", source.name) else ""


def targets(folder: Path) -> dict[str, Target]:
    """Return every label of the book, and every page under the key "name.md"."""
    book = folder.parent
    pages = [*folder.glob("*.md"), *book.glob("index.md"), *book.glob("course/guide.md")]
    return {label: target for page in sorted(pages) for label, target in _page_targets(page)}


def _page_targets(page: Path) -> Iterator[tuple[str, Target]]:
    chapter = chapter_number(page)
    counts: Counter[str] = Counter()
    waiting = [page.name]
    for block in walk(read_page(page)):
        if block.kind == "target":
            waiting.append(block.argument)
        elif block.kind == "heading":
            whole = chapter and block.argument == "#"
            rest = (chapter, f"{page.stem}.ipynb") if whole else ()
            yield from ((label, Target(block.text, *rest)) for label in waiting)
            waiting = []
        elif numbered := _numbered(block):
            kind, label = numbered
            counts[kind] += 1
            number = f"{chapter}.{counts[kind]}".lstrip(".")
            yield label, Target(_NAMES[kind].format(number), number)


def label_of(block: Block) -> str:
    """Return the key of a numbered block: its label, or its place when it has none."""
    if block.kind == "equation":
        return f"equation {block.argument}"  # as in Sphinx, equations have names of their own
    return block.figure.get("name") or block.options.get("label") or block.place


def _numbered(block: Block) -> tuple[str, str] | None:
    if block.kind == "equation" and block.argument:
        return "equation", label_of(block)
    if block.kind in ("exercise", "exercise-start"):
        return "exercise", label_of(block)
    return ("figure", label_of(block)) if block.figure else None
