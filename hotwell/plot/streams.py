"""The numbers that streams have in every picture."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from hotwell.model.stream import Stream
from hotwell.model.unit import Unit
from hotwell.plot.canvas import INK, Picture
from hotwell.plot.labels import Labels


def numbered(units: Iterable[Unit]) -> dict[Stream, int]:
    """Number the streams along the flow, one circuit after another, from a source if there is one."""
    paths = [path for unit in units for path in unit.paths]
    onward = {id(port): path.outlets for path in paths for port in path.inlets}
    numbers: dict[Stream, int] = {}
    first = [path for path in paths[:1] if not path.inlets]
    fed = {id(port) for path in paths if not path.inlets for port in _downstream(path.outlets, onward)}
    for path in first + [path for path in paths if not path.inlets or not fed & set(map(id, path.outlets))]:
        for port in _downstream(path.outlets, onward):
            numbers.setdefault(port.stream, len(numbers) + 1)
    return numbers


def _downstream(outlets: list[Any], onward: dict[int, list[Any]]) -> list[Any]:
    found, waiting = {}, outlets[::-1]
    while waiting:
        port = waiting.pop()
        if port.connected is not None and id(port) not in found:
            found[id(port)] = port
            waiting += onward.get(id(port.stream.destination), [])[::-1]
    return list(found.values())


def mark_streams(figure: Picture, charts: dict[Any, dict[Stream, Any]], numbers: dict[Stream, int]) -> list[Labels]:
    """Finish charts that stand side by side with a numbered dot for each stream, and one key."""
    lines: dict[str, Any] = {}
    for axes, points in charts.items():
        places = np.array([points[stream] for stream in sorted(points, key=numbers.__getitem__)], dtype=float)
        axes.plot(*places.T, "o", ms=4.5, color=INK, mec="white", mew=0.6, zorder=5, gid="streams")
        lines |= dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))
    streams = sorted((stream for points in charts.values() for stream in points), key=numbers.__getitem__)
    handles = [*lines.values(), *[Line2D([], [], ls="none")] * len(streams)]
    names = [*lines, *(f"{numbers[stream]}  {stream.label}" for stream in streams)]
    columns = 1 + (len(names) - 1) // 28
    figure.set_figwidth(0.8 + 5 * len(charts) + columns * (0.6 + 0.062 * max(map(len, names))))
    style: dict[str, Any] = {"fontsize": 8, "frameon": False, "labelspacing": 0.35, "handlelength": 1.5}
    figure.legend(handles, names, loc="outside right upper", ncols=columns, **style)
    figure.settle()
    return [_number(axes, {numbers[stream]: xy for stream, xy in points.items()}) for axes, points in charts.items()]


def _number(axes: Any, points: dict[int, Any]) -> Labels:
    """Dots that coincide share a label."""
    pixels, groups = {k: axes.transData.transform(xy) for k, xy in points.items()}, dict[int, list[int]]()
    for k in sorted(points):
        groups.setdefault(next((j for j in groups if np.hypot(*(pixels[j] - pixels[k])) < 5), k), []).append(k)
    labels = Labels(axes)
    for k, group in groups.items():
        rows = [", ".join(map(str, group[i : i + 4])) for i in range(0, len(group), 4)]
        labels.add(",\n".join(rows), points[k])
    return labels
