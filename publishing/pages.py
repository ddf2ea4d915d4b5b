"""Cut a MyST page into blocks, keeping its prose as it was typed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from textwrap import dedent
from typing import Any

import yaml
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.front_matter import front_matter_plugin
from mdit_py_plugins.myst_blocks import myst_block_plugin

_PARSER = (
    MarkdownIt("commonmark")
    .enable("table")
    .disable("inline")
    .use(front_matter_plugin)
    .use(myst_block_plugin)
    .use(colon_fence_plugin)
    .use(dollarmath_plugin)
)

# markdown-it gives no positions inside a paragraph, so roles are found by a scan from the left
# that steps over whatever may hold a look-alike.
INLINE = re.compile(
    r"""
      \\.                                                                 # an escape
    | \{(?P<role>[\w:+-]+)\}(?P<ticks>`+)(?P<content>.+?)(?P=ticks)       # a role
    | (?P<code>`+).+?(?P=code)                                            # code
    | \$\$.+?\$\$(?P<stray_label>[ ]*\([\w:-]+\))? | \$(?:\\.|[^$\\])+\$  # maths
    | \[(?P<text>[^\]]+)\]\((?P<page>[\w./-]+)\.md(?:\#[\w-]*)?\)         # a link to a page
    """,
    re.VERBOSE | re.DOTALL,
)

_LIST_MARKERS = " 0123456789.)*+-"
_CONTAINERS = {"admonition", "exercise", "exercise-start", "solution", "solution-start"}
_OPTIONS = re.compile(r"---+\n(?P<yaml>.*?)\n---+\n|(?P<colons>(?::[\w-]+:.*?\n)+)", re.DOTALL)


class MarkupError(ValueError):
    """A page uses markup that a notebook cannot show. The message starts with file and line."""


@dataclass(frozen=True)
class Block:
    """A directive, whose kind is its name, or a piece of plain Markdown."""

    kind: str
    place: str
    text: str = ""
    argument: str = ""
    indent: str = ""
    options: dict[str, Any] = field(default_factory=dict)
    children: tuple["Block", ...] = ()

    @property
    def figure(self) -> dict[str, str]:
        """The name and caption of the figure that a code cell draws; empty if it draws none."""
        return self.options.get("mystnb", {}).get("figure", {})


def read_page(source: Path) -> tuple[Block, ...]:
    return _parse(source.read_text(encoding="utf-8"), source.name, 1)


def walk(blocks: tuple[Block, ...]) -> Iterator[Block]:
    """Yield every block in reading order, nested ones included."""
    for block in blocks:
        yield block
        yield from walk(block.children)


@lru_cache(maxsize=1024)
def _parse(text: str, name: str, first_line: int) -> tuple[Block, ...]:
    lines = text.split("\n")
    blocks, done = [], 0

    def add_prose(end: int) -> None:
        if filled := [number for number in range(done, end) if lines[number].strip()]:
            prose = "\n".join(lines[filled[0] : filled[-1] + 1])
            blocks.append(Block("prose", f"{name}:{first_line + filled[0]}", prose))

    tokens = _PARSER.parse(text)
    for position, token in enumerate(tokens):
        if token.map is None:
            continue
        start, end = token.map
        place = f"{name}:{first_line + start}"
        indent = " " * (len(lines[start]) - len(lines[start].lstrip(_LIST_MARKERS)))
        if token.type in ("fence", "colon_fence") and token.info.strip().startswith("{"):
            block = _directive(token, name, first_line + start, indent)
        elif token.type in ("fence", "code_block"):
            block = Block("literal", place, "\n".join(lines[start:end]))
        elif token.type in ("math_block", "math_block_label"):
            latex = "\n".join(line.strip() for line in token.content.strip().splitlines())
            block = Block("equation", place, latex, token.info, indent)
        elif token.type == "heading_open":
            block = Block("heading", place, tokens[position + 1].content, "#" * int(token.tag[1]))
        elif token.type == "myst_target":
            block = Block("target", place, argument=token.content)
        elif token.type in ("front_matter", "myst_block_break", "myst_line_comment"):
            block = Block("unseen", place)
        else:
            continue
        add_prose(start)
        if marker := lines[start][: len(indent)].strip() if block.indent else "":
            blocks.append(Block("prose", place, f"{marker} &#8203;"))  # keeps its list item open
        blocks.append(block)
        done = end
    add_prose(len(lines))
    return tuple(blocks)


def _directive(token: Token, name: str, line: int, indent: str) -> Block:
    kind, _, argument = token.info.strip()[1:].partition("}")
    body, options, place = token.content, {}, f"{name}:{line}"
    if header := _OPTIONS.match(body):
        body, line = body[header.end() :], line + header[0].count("\n")
        if kind == "code-cell" or header["yaml"]:
            options = _yaml(header["yaml"] or re.sub(r"(?m)^:", "", header["colons"]), place)
        else:
            options = dict(re.findall(r"(?m)^:([\w-]+): *(.*?) *$", header["colons"]))
    children = _parse(dedent(body), name, line + 1) if kind in _CONTAINERS else ()
    return Block(kind, place, body.strip("\n"), argument.strip(), indent, options, children)


def _yaml(text: str, place: str) -> dict[str, Any]:
    try:
        return dict(yaml.safe_load(text))
    except (yaml.YAMLError, TypeError, ValueError) as error:
        raise MarkupError(f"{place}: the options are not a YAML mapping: {error}") from None
