"""Labels and numbers as text. ``web/text.js`` follows the same rules."""

import html
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

_SUBSCRIPT = re.compile(r"_\{([^{}]+)\}|_([^\s{])")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def as_html(label: str) -> str:
    """Escape a label, and set its subscripts."""
    pieces = _SUBSCRIPT.split(label)
    return "".join(
        f"<sub>{html.escape(piece)}</sub>" if n % 3 else html.escape(piece)
        for n, piece in enumerate(pieces)
        if piece
    )


def as_mathtext(label: str) -> str:
    """Escape a label for Matplotlib, and set its subscripts."""

    def lowered(match: re.Match[str]) -> str:
        subscript = match[1] or match[2]
        is_safe = re.fullmatch(r"[^\W_]+|[*+−,-]", subscript)
        return rf"$_\mathregular{{{subscript}}}$" if is_safe else match[0]

    return _SUBSCRIPT.sub(lowered, label.replace("$", r"\$"))


def format_number(value: float, digits: int, scientific: bool) -> str:
    """Write a number with true minus signs. Negative ``digits`` asks for as few as it needs."""
    if not np.isfinite(value):
        return "–"
    if scientific and value != 0:
        mantissa, exponent = f"{value:.{digits}e}".split("e")
        return f"{mantissa.replace('-', '−')}×10{str(int(exponent)).translate(_RAISED)}"
    text = f"{value:zg}" if digits < 0 or scientific else f"{value:z.{digits}f}"
    return text.replace("-", "−")


def with_unit(text: str, unit: str) -> str:
    """Append a unit; the degree sign takes no space."""
    return text if text == "–" or not unit else f"{text}{'' if unit == '°' else ' '}{unit}"


def wording(rule: Mapping[str, Any], values: np.ndarray) -> str:
    """Write the numbers of a read-out or a text mark."""
    if "options" in rule:
        index = np.round(values[0])
        return rule["options"][int(index)] if 0 <= index < len(rule["options"]) else "–"
    numbers = [format_number(value, rule["digits"], rule["scientific"]) for value in values]
    return rule["prefix"] + (f"({', '.join(numbers)})" if len(numbers) > 1 else "".join(numbers))


def setting(control: Mapping[str, Any], value: float) -> str:
    """Write a control's value."""
    if control["options"]:
        return control["options"][int(value)]
    if control["log"] and 0.001 <= value < 100_000:
        return with_unit(format_number(float(f"{value:.3g}"), -1, False), control["unit"])
    return with_unit(format_number(value, control["digits"], control["log"]), control["unit"])
