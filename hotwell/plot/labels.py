"""Sets labels near their points, clear of each other and of the lines."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hotwell.plot.canvas import GREY, INK

_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_GAPS = np.array([3, 6, 12, 19, 28, 40, 56, 80, 120, 180])
"""Pixels between a label and what it names. Beyond `_NEAR`, a thin line joins them."""
_NEAR = 15


class Labels:
    """The free space of axes whose limits and position are final. With `bounded`, labels stay inside them."""

    def __init__(self, axes: Any, bounded: bool = True) -> None:
        self._axes, self._bounded = axes, bounded
        self._boxes = np.empty((0, 4))
        self._ink = np.empty((0, 2))
        for line in axes.lines:
            points = axes.transData.transform(line.get_xydata())
            joined = line.get_linestyle() != "None" and len(points) > 1
            self._ink = np.vstack([self._ink, _along(points) if joined else points])

    def reserve(self, low: Sequence[float], high: Sequence[float]) -> None:
        """Keep labels out of a rectangle, given by two corners in the data's coordinates."""
        self._boxes = np.vstack([self._boxes, self._axes.transData.transform([low, high]).ravel()])

    def add(self, text: str, points: Any, reach: Any = 3, inside: bool = False, up: int = 0, **style: Any) -> Any:
        """Write beside the best of `points`, which cover `reach` pixels each way, or `inside` on top of it.

        `up` is 1 to prefer a place above, and -1 to prefer one below.
        """
        style = {"fontsize": 8.5, "color": INK, "ha": "center", "va": "center", "zorder": 6} | style
        label = self._axes.text(0, 0, text, parse_math=False, in_layout=False, **style)
        half = label.get_window_extent().size / 2 + (4 if "bbox" in style else 1.5)
        anchors = self._axes.transData.transform(np.reshape(points, (-1, 2)))
        gaps, sides = np.repeat(_GAPS, len(_SIDES)), np.tile(_SIDES, (len(_GAPS), 1))
        corner = np.abs(sides).sum(axis=1) - 1
        shifts = sides * (half + np.outer(1 - 0.4 * corner, np.ones(2) * reach) + (gaps * (1 - 0.3 * corner))[:, None])
        penalty = gaps + 2.0 * corner + 12 * (up * sides[:, 1] < abs(up))
        if inside:
            shifts, gaps, penalty = np.vstack([(0, 0), shifts]), np.append(0, gaps), np.append(-1e3, penalty)
        centres = (anchors[:, None] + shifts).reshape(-1, 2)
        penalties = (penalty + 0.3 * np.arange(len(anchors))[:, None]).ravel()
        best, least = 0, np.inf
        for k in np.argsort(penalties, kind="stable"):
            if penalties[k] >= least:
                break
            if (cost := penalties[k] + self._crowding(centres[k] - half, centres[k] + half)) < least:
                best, least = int(k), cost
        centre, anchor = centres[best], anchors[best // len(shifts)]
        to_data = self._axes.transData.inverted().transform
        label.set_position(to_data(centre))
        kept = half if inside else half + np.array([8, 0])  # Neighbours on one row must not read as one label.
        self._boxes = np.vstack([self._boxes, [*(centre - kept), *(centre + kept)]])
        if gaps[best % len(shifts)] > _NEAR:
            leader = np.array([anchor, np.clip(anchor, centre - half, centre + half)])
            self._axes.plot(*to_data(leader).T, color=GREY, lw=0.5, zorder=1, scalex=False, scaley=False)
            self._ink = np.vstack([self._ink, _along(leader)])
        return label

    def _crowding(self, low: Any, high: Any) -> float:
        frame = self._axes.bbox
        outside = self._bounded and ((low < frame.min).any() or (high > frame.max).any())
        covered = ((self._boxes[:, :2] < high) & (self._boxes[:, 2:] > low)).all(axis=1).sum()
        crossed = ((self._ink > low - 2) & (self._ink < high + 2)).all(axis=1).sum()
        return float(1e4 * (outside + covered) + (90 + crossed if crossed else 0))


def _along(points: Any) -> Any:
    """Points every few pixels along a line."""
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return points
    distance = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
    steps = np.linspace(0, distance[-1], int(min(distance[-1] / 4, 2000)) + 2)
    return np.column_stack([np.interp(steps, distance, column) for column in points.T])
