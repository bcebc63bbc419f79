"""Moist air on a psychrometric chart."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from hotwell.base.errors import InputError
from hotwell.model.stream import humidity_of
from hotwell.plot.canvas import BLUE, GREEN, GREY, RED, Picture, Scales
from hotwell.plot.streams import mark_streams, numbered
from hotwell.properties import psychrometrics
from hotwell.properties.moist_air import MoistAir
from hotwell.results.result import Result, snapshot_of
from hotwell.units import Fill


def psychrometric(result: Result, *, units: str | None = None) -> Figure:
    """The air's humidity against its temperature, with its path through a tower's fill. Fog lies above saturation."""
    scales, values = Scales.of(result, units), snapshot_of(result).values
    streams = [stream for stream in snapshot_of(result).streams if isinstance(stream.fluid, MoistAir)]
    if not streams:
        raise InputError("A psychrometric chart is of moist air, and no stream carries it.")
    temperature, p = scales("K"), values[streams[0].p]
    air = {stream: (values[stream.T], humidity_of(values[stream.composition[0]])) for stream in streams}
    figure = Picture(height=5)
    title = f"Moist air at {scales('Pa').show(p)}"
    axes = figure.chart(temperature.label("dry-bulb temperature"), "humidity ratio, water per dry air", title)
    shown = list(air.values())

    def draw(points: Any, *style: str, **more: Any) -> None:
        T, w = np.transpose(points)
        axes.plot(temperature(T), w, *style, **more)

    for unit in snapshot_of(result).units:
        for path in unit.paths:
            ties = [[air[a.stream], air[b.stream]] for a in path.inlets for b in path.outlets if a.stream in air]
            if ties and isinstance(unit, Fill):
                levels = unit.column.levels
                inside = [(values[level.T], values[level.w]) for level in levels if level.T is not None]
                ties = [[*inside, ties[0][1]]]
                waters = [values[level.water_T] for level in levels]
                surface = [(T, psychrometrics.saturation_humidity(T, p)) for T in waters]
                draw(surface, color=RED, lw=4, alpha=0.45, label=f"air at the water's surface\nin {unit.label}")
                shown += inside + surface
            for tie in ties:
                draw(tie, "-" if len(tie) > 2 else "--", color=GREEN, lw=1.8, zorder=3, gid=f"process {unit.label}")
    (coldest, _), (warmest, wettest) = np.min(shown, axis=0), np.max(shown, axis=0)
    grid = np.linspace(coldest - 6, warmest + 5, 60)
    top = 1.2 * max(wettest, psychrometrics.saturation_humidity(min(coldest, 320), p))
    possible = [T for T in grid if psychrometrics.saturation_pressure(T) < 0.9 * p]
    marks = []
    for share in (0.2, 0.4, 0.6, 0.8, 1.0) if possible else ():
        line = [(T, psychrometrics.humidity_ratio(T, share, p)) for T in possible]
        if share == 1:
            draw(line, color=BLUE, lw=1.4, label="saturation", gid="saturation")
        else:
            draw(line, color=GREY, lw=0.6, label="relative humidity" if share == 0.2 else None)
            marks.append((f"{share:.0%}", [(temperature(T), w) for T, w in line[:-2] if w < 0.95 * top][::-3][:6]))
    axes.set(xlim=temperature(grid[[0, -1]]), ylim=(0, top))
    places = {stream: (temperature(T), w) for stream, (T, w) in air.items()}
    (labels,) = mark_streams(figure, {axes: places}, numbered(snapshot_of(result).units))
    for text, points in marks:
        if points:
            labels.add(text, points, inside=True, color=GREY, fontsize=8, bbox={"fc": "white", "lw": 0, "pad": 1})
    return figure
