"""Panels, and the marks that can be drawn in them."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from quatlib.live._arguments import coordinates, number, number_format
from quatlib.live._model import Model
from quatlib.live._style import shades
from quatlib.symbolic import _scalar


class Panel:
    """One pair or triple of axes, from :meth:`Scene.plane`, `Scene.graph` or `Scene.space`.

    A position is any sequence of expressions, a SymPy matrix or a pure ``Quat``; a flat panel
    shows a three-component one from above. A mark that mentions a sweep is repeated along it.

    Every mark takes these keywords:

    label : str
        Its entry in the legend. Labels are plain text; ``h_z`` and ``r_{cm}`` make subscripts.
    color : str
        A name in ``COLORS``, or ``"wheel"`` to spread colours over a family.
    when : condition
        Draw it only where this holds, as in ``when=e < 1``.
    width, opacity : float
        Thickness or size, relative to the usual, and opacity from 0 to 1.
    dashed : bool
        Dash a line; leave a point hollow.
    """

    def __init__(self, model: Model, layout: dict[str, Any]) -> None:
        self._model, self._layout = model, layout
        self._dimensions = 3 if layout["kind"] == "space" else 2
        self._marks: list[dict[str, Any]] = []

    def curve(
        self,
        position: Any,
        *,
        along: sp.Symbol | None = None,
        fill: bool = False,
        tube: bool = False,
        **style: Any,
    ) -> None:
        """Draw the curve that ``position`` traces as a sweep or a path runs.

        With two sweeps it draws a family, each member running ``along`` one of them (by default
        the one with more samples). ``fill`` tints the inside. In space, ``tube`` shows which
        strand passes in front at each crossing.
        """
        self._add("curve", [position], {"fill": bool(fill), "tube": bool(tube)}, (), along, **style)
        if not self._model.quantities[-1].axes:
            self._marks.pop()
            raise ValueError(f"curve: cannot draw {position}: it depends on no sweep or path")

    def line(self, *positions: Any, fill: bool = False, **style: Any) -> None:
        """Join two or more positions by straight lines; ``fill`` makes a tinted polygon."""
        if len(positions) < 2:
            raise ValueError(f"line: expected two or more positions, got {len(positions)}")
        self._add("line", positions, {"fill": bool(fill)}, **style)

    def point(self, position: Any, *, tag: str = "", **style: Any) -> None:
        """Draw a dot, with a short ``tag`` beside it."""
        self._add("point", [position], {"tag": str(tag)}, **style)

    def arrow(self, vector: Any, *, start: Any = (0, 0, 0), tag: str = "", **style: Any) -> None:
        """Draw ``vector`` as an arrow from ``start``, with a short ``tag`` at its tip."""
        tail, shaft = (coordinates(value, self._dimensions, "arrow") for value in (start, vector))
        tip = [a + b for a, b in zip(tail, shaft, strict=True)]
        self._add("arrow", [tail, tip], {"tag": str(tag)}, **style)

    def ball(self, radius: Any, *, centre: Any = (0, 0, 0), **style: Any) -> None:
        """Draw a disc, or in space a globe that veils what lies behind it."""
        self._add("ball", [centre], {}, [radius], **{"color": "frame"} | style)

    def text(
        self,
        position: Any,
        words: str | Sequence[str],
        *,
        value: Any = None,
        format: str = ".2f",
        **style: Any,
    ) -> None:
        """Write ``words``, followed by the number ``value`` if there is one.

        If ``words`` is a list, ``value`` is instead the index of the entry to write.
        """
        wording = {"wording": describe(words, format, value is not None, "text")}
        extra = [] if value is None else [value]
        self._add("text", [position], wording, extra, **{"color": "ink"} | style)

    def region(self, height: Any, x: sp.Symbol, y: sp.Symbol, **style: Any) -> None:
        """Shade where ``height`` is negative, and outline it. ``x`` and ``y`` are two sweeps."""
        if self._dimensions != 2 or len({str(x), str(y)} & set(self._model.sweeps)) != 2:
            raise ValueError(f"region: expected a flat panel and two sweeps, got {x} and {y}")
        self._add("region", [(x, y)], {}, [height], x, **{"color": "faint"} | style)

    def _add(
        self,
        kind: str,
        positions: Sequence[Any],
        details: dict[str, Any],
        extra: Sequence[Any] = (),
        along: sp.Symbol | None = None,
        /,
        *,
        label: str = "",
        color: str = "position",
        when: Any = True,
        width: float = 1,
        opacity: float = 1,
        dashed: bool = False,
    ) -> None:
        what = f"{kind} {label!r}" if label else kind
        terms = [term for at in positions for term in coordinates(at, self._dimensions, what)]
        terms += [_scalar(term, what) for term in extra]
        width, opacity = number(width, f"{what}: width"), number(opacity, f"{what}: opacity")
        if width <= 0 or not 0 <= opacity <= 1:
            raise ValueError(
                f"{what}: expected width > 0 and opacity from 0 to 1, got {width:g} and {opacity:g}"
            )
        style = {"shades": shades(color), "width": width, "opacity": opacity}
        self._marks.append(
            {"kind": kind, "label": str(label), "dashed": bool(dashed), **style, **details}
            | {"quantity": self._model.add(terms, when, what, along)}
        )


def describe(words: str | Sequence[str], format: str, has_value: bool, what: str) -> dict[str, Any]:
    """Say how numbers become text: by picking one of several words, or after a prefix."""
    if isinstance(words, str):
        return {"prefix": words, **number_format(format, what)}
    if not has_value or not words:
        raise ValueError(f"{what}: expected words and a value to pick one by, got {words!r}")
    return {"options": [str(word) for word in words]}


def draw_space_axes(panel: Panel, labels: Sequence[str], radius: sp.Expr) -> None:
    """Draw three labelled axes, and rings in the xy plane that give the scale."""
    decade = 10 ** sp.floor(sp.log(radius * 0.8) / sp.log(10))
    ring = decade * sp.floor(radius * 0.8 / decade)
    for direction, label in zip(sp.eye(3).tolist(), labels, strict=True):
        tip = sp.Matrix(direction) * radius
        panel.line(-0.85 * tip, 0.85 * tip, color="faint", width=0.45)
        panel.text(0.93 * tip, str(label), width=0.95)
    turn = sp.Symbol("_turn", real=True)
    for size in (ring / 2, ring):
        circle = (size * sp.cos(turn), size * sp.sin(turn), 0)
        panel.curve(circle, color="faint", width=0.4, opacity=0.5)
    panel.text((0.707 * ring, 0.707 * ring, 0), "", value=ring, format=".0f", width=0.8)
    panel._marks[-1]["wording"] = {"prefix": "", "digits": -1, "scientific": False}
