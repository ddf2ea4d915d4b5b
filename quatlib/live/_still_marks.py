"""Draw each kind of mark with Matplotlib, as ``web/marks.js`` does on a canvas."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.patheffects import withStroke

from quatlib.live import _text

Mark = Mapping[str, Any]
DASHES = (0, (4, 3))
_LINE_WIDTH = 1.5


class Painter:
    """Projects marks into one panel, the far before the near where something can hide them."""

    def __init__(
        self, axes: Axes, panel: Mark, camera: np.ndarray, centre: Sequence[float], radius: float
    ) -> None:
        self._axes, self._camera, self._centre, self._radius = axes, camera, centre, radius
        self._dimensions = len(centre)
        has_tubes = any(mark.get("tube") for mark in panel["marks"])
        has_balls = any(mark["kind"] == "ball" for mark in panel["marks"])
        self._sorts = self._dimensions == 3 and (has_tubes or has_balls)
        self._slab = radius / 8 if has_tubes else radius * 1e6

    def paint(self, mark: Mark, samples: np.ndarray) -> None:
        """Draw one mark from its samples."""
        if mark["kind"] == "region":
            return self._region(mark, samples)
        size = samples.shape[-1] // self._dimensions * self._dimensions
        positions = samples[..., :size].reshape(*samples.shape[:2], -1, self._dimensions)
        projected = (positions - self._centre) @ self._camera.T
        if mark["kind"] == "curve" or (mark["kind"] == "point" and not mark["tag"]):
            items, extras = projected[:, :, 0], samples[:, 0, size:]
        else:
            items = projected.reshape(-1, *projected.shape[2:])
            extras = samples[..., size:].reshape(len(items), -1)
        if mark["kind"] == "point" and len(mark["shades"]) > 1:
            items, extras = projected.reshape(-1, 1, 3), np.zeros((projected.size // 3, 0))
        paint = getattr(self, f"_{mark['kind']}")
        for n, (points, extra) in enumerate(zip(items, extras, strict=True)):
            if np.isfinite(points).all(axis=-1).any():
                color = mark["shades"][n * len(mark["shades"]) // len(items)][0]
                paint(mark, points, color, extra)

    def _order(self, points: np.ndarray) -> float:
        depths = points[np.isfinite(points[:, 2]), 2]
        return 2 + np.tanh(depths.mean() / self._radius) / 4 if self._sorts and depths.size else 2

    def _curve(self, mark: Mark, points: np.ndarray, color: str, _: np.ndarray) -> None:
        width, opacity = _LINE_WIDTH * mark["width"], mark["opacity"]
        if mark["fill"]:
            self._axes.fill(*points.T[:2], color=color, alpha=0.2 * opacity, lw=0, zorder=1.6)
        layers = points[:, 2] // self._slab * self._sorts
        cuts = np.flatnonzero(np.diff(np.nan_to_num(layers))) + 1
        style = {"color": color, "lw": width, "alpha": opacity, "solid_capstyle": "butt"}
        for start, end in pairwise([0, *cuts, len(points)]):
            piece, order = points[start : end + 1], self._order(points[start:end])
            if mark.get("tube"):
                halo = {"color": "white", "lw": width + 3, "solid_capstyle": "butt"}
                self._axes.plot(*piece.T[:2], zorder=order, **halo)
                piece = points[max(start - 1, 0) : end + 2]
            if np.isfinite(piece).any():
                dashes = DASHES if mark["dashed"] else "-"
                self._axes.plot(*piece.T[:2], ls=dashes, zorder=order, **style)

    def _line(self, mark: Mark, points: np.ndarray, color: str, extra: np.ndarray) -> None:
        self._curve(mark, np.vstack([points, points[:1]]) if mark["fill"] else points, color, extra)

    def _point(self, mark: Mark, points: np.ndarray, color: str, _: np.ndarray) -> None:
        face, size = "white" if mark["dashed"] else color, 6 * mark["width"]
        style = {"color": color, "mfc": face, "ms": size, "alpha": mark["opacity"]}
        self._axes.plot(*points.T[:2], "o", zorder=self._order(points) + 0.002, **style)
        self._write(mark["tag"], points[0], np.array([0.7, 0.7]), color, 1)

    def _arrow(self, mark: Mark, points: np.ndarray, color: str, _: np.ndarray) -> None:
        tail, tip = points[:, :2]
        if not np.isfinite(points).all() or np.allclose(tail, tip, rtol=1e-9, atol=0):
            return
        arrow = FancyArrowPatch(
            tail, tip, arrowstyle="-|>", mutation_scale=10, shrinkA=0, shrinkB=0, color=color
        )
        arrow.set(lw=_LINE_WIDTH * mark["width"], alpha=mark["opacity"], zorder=self._order(points))
        arrow.set_linestyle(DASHES if mark["dashed"] else "-")
        self._axes.add_artist(arrow)
        self._write(mark["tag"], tip, (tip - tail) / np.hypot(*(tip - tail)), color, 1)

    def _ball(self, mark: Mark, points: np.ndarray, color: str, extra: np.ndarray) -> None:
        x, y, _ = points[0]
        for face, edge in ((("white", 0.72), "none"), ((color, 0.16), (color, 0.7))):
            disc = Circle((x, y), extra[0], fc=face, ec=edge, zorder=self._order(points))
            self._axes.add_artist(disc)

    def _text(self, mark: Mark, points: np.ndarray, color: str, extra: np.ndarray) -> None:
        words = _text.wording(mark["wording"], extra)
        self._write(words, points[0], np.zeros(2), color, mark["width"])

    def _region(self, mark: Mark, samples: np.ndarray) -> None:
        x, y, height = np.moveaxis(samples, -1, 0)
        color, lowest = mark["shades"][0][0], np.nanmin(height, initial=0)
        if lowest < 0:
            self._axes.contourf(x, y, height, [lowest, 0], colors=[color], alpha=0.25)
        if lowest < 0 < np.nanmax(height, initial=0):
            self._axes.contour(x, y, height, [0], colors=[color], linewidths=mark["width"])

    def _write(self, words: str, at: np.ndarray, away: np.ndarray, color: str, size: float) -> None:
        if words:
            text = self._axes.annotate(
                _text.as_mathtext(words),
                (at[0], at[1]),
                (away[0] * (6 + 2.2 * len(words)), away[1] * 9),
                textcoords="offset points",
            )
            halo = [withStroke(linewidth=2, foreground=("white", 0.7))]
            text.set(ha="center", va="center", color=color, size=9.5 * size, path_effects=halo)
            text.set_in_layout(False)
