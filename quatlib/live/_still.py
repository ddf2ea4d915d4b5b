"""Lay a figure out with Matplotlib: for print, for pages without scripts, for notebook viewers."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from quatlib.live import _text
from quatlib.live._markup import legend_marks
from quatlib.live._model import Evaluation
from quatlib.live._still_marks import DASHES, Painter
from quatlib.live._style import COLORS, PLOT_SETTINGS

Spec = Mapping[str, Any]
_WIDTH, _ROW, _WIDE_ROW, _LINE = 7.2, 3.3, 1.9, 0.2  # inches
_LINE_LENGTH = 105  # characters that fit across the foot


def draw(spec: Spec, evaluation: Evaluation) -> Figure:
    """Return the panels above a legend, the sliders' settings and the read-outs."""
    rows, marks, notes = _rows(spec["panels"]), legend_marks(spec), _notes(spec, evaluation)
    longest = max((len(mark["label"]) for mark in marks), default=0)
    columns = max(1, min(len(marks), _LINE_LENGTH // (longest + 9)))
    notes_height = _LINE * len(notes) + 0.05
    foot = notes_height + _LINE * -(-len(marks) // columns) + 0.1
    heights = [_WIDE_ROW if row[0]["wide"] else _ROW + 0.4 * (len(row) == 1) for row in rows]
    height = sum(heights) + foot
    with mpl.rc_context(PLOT_SETTINGS):  # type: ignore[arg-type]
        figure = Figure(figsize=(_WIDTH, height), facecolor="white")
        figure.set_layout_engine("constrained", rect=(0, foot / height, 1, 1 - foot / height))
        grid = figure.add_gridspec(len(rows), 2, height_ratios=heights)
        flat = []
        for n, row in enumerate(rows):
            for column, panel in enumerate(row):
                axes = figure.add_subplot(grid[n, :] if len(row) == 1 else grid[n, column])
                _draw_panel(axes, panel, evaluation)
                flat += [axes] * (panel["kind"] != "graph")
        if marks:
            labels = [_text.as_mathtext(mark["label"]) for mark in marks]
            place: dict[str, Any] = {
                "loc": "lower center",
                "bbox_to_anchor": (0.5, notes_height / height),
            }
            keys = [_legend_key(mark) for mark in marks]
            figure.legend(keys, labels, ncols=columns, fontsize=8.5, borderaxespad=0, **place)
        text = _text.as_mathtext("\n".join(notes))
        figure.text(0.5, 0.05 / height, text, ha="center", va="bottom", size=8.5, linespacing=1.5)
        _equalize(figure, flat)
    return figure


def _equalize(figure: Figure, panels: Sequence[Axes]) -> None:
    """Widen whichever range leaves room to spare, so that both axes share one scale."""
    for _ in range(2):  # new ranges bring new tick labels, which move the axes a little
        figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
        for axes in panels:
            box, view = axes.bbox, axes.viewLim.frozen()
            scale = max(view.width / box.width, view.height / box.height)
            x, y = (view.p0 + view.p1) / 2
            axes.set_xlim(x - scale * box.width / 2, x + scale * box.width / 2)
            axes.set_ylim(y - scale * box.height / 2, y + scale * box.height / 2)
    figure.set_layout_engine("none")


def _rows(panels: Sequence[Spec]) -> list[list[Spec]]:
    rows: list[list[Spec]] = []
    for panel in panels:
        if rows and len(rows[-1]) == 1 and not rows[-1][0]["wide"] and not panel["wide"]:
            rows[-1].append(panel)
        else:
            rows.append([panel])
    return rows


def _notes(spec: Spec, evaluation: Evaluation) -> list[str]:
    settings = [
        f"{control['label']}: {_text.setting(control, evaluation.setting(control['name']))}"
        for control in spec["controls"]
    ]
    readouts = []
    for readout in spec["readouts"]:
        rows = evaluation.samples(readout["quantity"])
        rows = rows.reshape(-1, rows.shape[-1])
        values = rows[0] if len(rows) == 1 else np.fmax.reduce(abs(rows))
        text = _text.with_unit(_text.wording(readout["wording"], values), readout["unit"])
        readouts.append(f"{readout['label']}: {text}")
    return _wrapped(settings) + _wrapped(readouts)


def _wrapped(items: Sequence[str]) -> list[str]:
    lines: list[str] = []
    for item in items:
        if lines and len(lines[-1]) + len(item) < _LINE_LENGTH:
            lines[-1] += f"      {item}"
        else:
            lines.append(item)
    return lines


def _legend_key(mark: Spec) -> Line2D | Patch:
    color, opacity = mark["shades"][0][0], max(mark["opacity"], 0.45)
    if mark.get("fill") or mark["kind"] in ("region", "ball"):
        return Patch(facecolor=(color, 0.25), edgecolor=color)
    if mark["kind"] in ("point", "text"):
        face = "white" if mark["dashed"] else color
        return Line2D([], [], color=color, marker="o", mfc=face, ls="", ms=5, alpha=opacity)
    return Line2D([], [], color=color, ls=DASHES if mark["dashed"] else "-", alpha=opacity)


def _draw_panel(axes: Axes, panel: Spec, evaluation: Evaluation) -> None:
    limits = [evaluation.samples(quantity).ravel() for quantity in panel["limits"]]
    axes.set_title(_text.as_mathtext(panel["title"]), color=COLORS["ink"])
    if panel["kind"] == "space":
        radius, *centre = limits[0]
        painter = Painter(axes, panel, _camera(*np.radians(panel["view"])), centre, radius)
        limits = [np.array([-radius, radius])] * 2
    else:
        painter = Painter(axes, panel, np.eye(3)[:, :2], [0, 0], 1)
        x_scale, y_scale = ("log" if log else "linear" for log in panel["log"])
        x_label, y_label = map(_text.as_mathtext, panel["labels"])
        axes.set(xscale=x_scale, yscale=y_scale, xlabel=x_label, ylabel=y_label)
    axes.set(xlim=limits[0], ylim=limits[1])
    if not panel.get("axes"):
        axes.set_axis_off()
    for mark in panel["marks"]:
        painter.paint(mark, evaluation.samples(mark["quantity"]))


def _camera(azimuth: float, elevation: float) -> np.ndarray:
    """Return the directions right, up and towards the eye, as rows."""
    right = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
    ahead = np.array([np.cos(azimuth), np.sin(azimuth), np.tan(elevation)]) * np.cos(elevation)
    return np.array([right, np.cross(ahead, right), ahead])
