"""Replace the roles in a chapter's sentences by the words and numbers that the site shows."""

import re
from collections.abc import Iterator
from pathlib import Path

from publishing import execution
from publishing.notebooks._citations import Citations
from publishing.notebooks._references import Target, targets
from publishing.pages import INLINE, MarkupError


def _computed_values(source: Path) -> Iterator[str]:
    """A generator, so that a chapter is run only if its prose quotes a result."""
    yield from execution.results(source).values


class Prose:
    """The sentences of one chapter, which must be converted in reading order."""

    def __init__(self, source: Path) -> None:
        self.citations = Citations(source.with_name("references.bib"))
        self._targets = targets(source.parent)
        self._values = _computed_values(source)

    def target(self, label: str, place: str) -> Target:
        if label not in self._targets:
            raise MarkupError(f"{place}: nothing in the book is labelled {label!r}")
        return self._targets[label]

    def convert(self, text: str, place: str) -> str:
        return INLINE.sub(lambda match: self._replace(match, place), text)

    def _replace(self, match: re.Match[str], start: str) -> str:
        name, _, line = start.rpartition(":")
        below = match.string.count("\n", 0, match.start())
        place = f"{name}:{int(line) + below}"
        if match["stray_label"]:
            raise MarkupError(f"{place}: a numbered equation needs a blank line before its $$")
        if match["page"]:
            page = self.target(f"{Path(match['page']).name}.md", place)
            return page.link(self.convert(match["text"], place))
        if match["role"]:
            return self._role(match["role"], " ".join(match["content"].split()), place)
        return match[0]

    def _role(self, role: str, content: str, place: str) -> str:
        if role == "eval":
            return next(self._values)
        if role == "eq":
            return self.target(f"equation {content}", place).name
        if role in ("ref", "numref"):
            return self._reference(role, content, place)
        if role not in ("cite:t", "cite:p"):
            raise MarkupError(f"{place}: the role {{{role}}} has no notebook form")
        try:
            return self.citations.cite(content, in_text=role == "cite:t")
        except KeyError as error:
            raise MarkupError(f"{place}: references.bib has no entry {error}") from None

    def _reference(self, role: str, content: str, place: str) -> str:
        titled = re.fullmatch(r"(.+?) ?<(.+)>", content)
        target = self.target(titled[2] if titled else content, place)
        if role == "numref" and not target.number:
            raise MarkupError(f"{place}: {content!r} has no number; refer to it by {{ref}}")
        text = titled[1] if titled else target.name
        return target.link(re.sub(r"%s|\{number\}", target.number, text))
