"""The exergy flow diagram, or Grassmann diagram. It is drawn in inches, with the flow downwards from y = 0."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from hotwell.plot.breakdowns import EXERGY_COLORS, Bar, add_exergy_key, exergy_bars
from hotwell.plot.canvas import INK, Picture, Scales, digits
from hotwell.plot.streams import numbered
from hotwell.results.result import Result, snapshot_of

_WIDTH, _BEND, _ROW = 2.2, 0.14, 0.21
"""Of the whole flow, of the inside of a branch's bend, and of a line of text."""
_TRUNK = "#c9d3dc"
_QUARTER = np.exp(1j * np.linspace(np.pi, 1.5 * np.pi, 20))


def exergy_flow(result: Result, *, units: str | None = None) -> Figure:
    """The exergy as a band that narrows from what is supplied to what is produced, with a branch for each loss.

    The losses leave it in the order of the streams.
    """
    scales, (supplied, used) = Scales.of(result, units), exergy_bars(result)
    used += [Bar(name, -value, "rejected") for name, value, _ in supplied if value < 0]
    supplied = [bar for bar in supplied if bar.value > 0] + [Bar(x, -value, "") for x, value, _ in used if value < 0]
    used, total = [bar for bar in used if bar.value > 0], sum(bar.value for bar in supplied)
    scale, places = scales("W", total), dict[str, int]()
    for stream, number in numbered(snapshot_of(result).units).items():
        places.setdefault(stream.destination.unit.label, number)

    figure = Picture(layout="none")
    axes: Any = figure.add_axes((0, 0, 1, 1))
    axes.set_axis_off()

    def write(x: float, y: float, bar: Bar, **style: Any) -> None:
        own = scales("W", bar.value)
        text = f"{bar.name}  {digits(own(bar.value), 3)} {own.name} ({bar.value / total:.1%})"
        axes.text(x, y, text, **{"size": 9, "color": INK, "va": "center", "parse_math": False} | style)

    def branch(bar: Bar, y: float, edge: float, way: int, color: str) -> float:
        """Out to the right from the band's edge, or with `way` = -1 in from the left. Returns the y of its middle."""
        width, reach = _WIDTH * bar.value / total, _WIDTH + 0.45 if way > 0 else -0.45
        centre, middle = edge + way * _BEND + 1j * y, y - way * (_BEND + width / 2)
        tip = reach + min(0.05 + width / 4, 0.3) + 1j * middle
        inner, outer = (centre + way * radius * _QUARTER for radius in (_BEND, _BEND + width))
        outline = np.array([*inner, reach + 1j * inner[-1].imag, tip, reach + 1j * outer[-1].imag, *outer[::-1]])
        axes.fill(outline.real, outline.imag, color=color, lw=0.6)
        write((tip.real if way > 0 else reach) + 0.08 * way, middle, bar, ha="left" if way > 0 else "right")
        return width

    left, right, y = _WIDTH * (1 - supplied[0].value / total), _WIDTH, -0.1
    write((left + right) / 2, 0.16, supplied[0], ha="center", weight="bold")
    corners = [left + 0j]
    for bar in supplied[1:]:
        y -= max(_WIDTH * bar.value / total + 0.08, _ROW) + _BEND * (bar is supplied[1])
        width = branch(bar, y, left - _WIDTH * bar.value / total, -1, _TRUNK)
        corners += [left + 1j * y, (left := left - width) + 1j * y]
    sides, y = [right + 0j], y - 0.1
    for bar in sorted(used[1:], key=lambda bar: (bar.kind != "destroyed", places.get(bar.name, len(places) + 1))):
        y -= max(_ROW - (width := _WIDTH * bar.value / total), 0) / 2
        branch(bar, y, right, 1, EXERGY_COLORS[bar.kind])
        sides += [right + 1j * y, (right := right - width) + 1j * y]
        y -= width + max(_ROW - width, 0) / 2 + 0.04
    y -= _BEND
    trunk = np.array([*corners, left + 1j * y, right + 1j * y, *sides[::-1]])
    axes.fill(trunk.real, trunk.imag, color=_TRUNK, lw=0.6, zorder=0.5)
    middle, end = (left + right) / 2, y - 0.5 - min((right - left) / 4, 0.3)
    arrow = [left, left, middle, right, right], [y, y - 0.4, end, y - 0.4, y]
    axes.fill(*arrow, color=EXERGY_COLORS[used[0].kind], lw=0.6)
    write(middle, end - 0.16, used[0], ha="center", weight="bold")
    _crop(figure, axes, end, f"Exergy flow: {scale.show(total)} supplied")
    add_exergy_key(figure, used, "lower center")
    return figure.settle()


def _crop(figure: Picture, axes: Any, bottom: float, title: str) -> None:
    def frame(left: float, right: float) -> None:
        figure.set_size_inches(right - left, 1.55 - bottom)
        axes.set(xlim=(left, right), ylim=(bottom - 0.75, 0.8))

    frame(0, 10)
    ends = np.concatenate([text.get_window_extent().intervalx for text in axes.texts]) / figure.dpi
    left = min(ends.min(), 0) - 0.2
    frame(left, max(ends.max() + 0.2, left + 6.4))
    axes.text(left + 0.2, 0.55, title, size=11, color=INK, va="center")
