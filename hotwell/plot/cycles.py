"""Cycles on the charts of their fluid: T-s, p-h, and the T-x diagram of a mixture."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from hotwell.base.errors import InputError
from hotwell.model.stream import Stream
from hotwell.plot.canvas import BLUE, GREEN, GREY, LOOP_COLORS, PALE, RED, Picture, Scale, Scales, digits
from hotwell.plot.processes import Cycle, cycles_of, saturated
from hotwell.plot.streams import mark_streams, numbered
from hotwell.properties import Fluid
from hotwell.properties.mixtures.fluid import Mixture
from hotwell.results.result import Result, snapshot_of
from hotwell.units import Turbine

_AXES = {"T": ("temperature", "K"), "s": ("entropy", "J/kg/K"), "p": ("pressure", "Pa"), "h": ("enthalpy", "J/kg")}


def ts(result: Result, fluid: str | Fluid | None = None, *, units: str | None = None) -> Figure:
    """Temperature against entropy, with the dome. By default it has a chart for each working fluid."""
    return _charts(result, fluid, Scales.of(result, units), "s", "T")


def ph(result: Result, fluid: str | Fluid | None = None, *, units: str | None = None) -> Figure:
    """Pressure against enthalpy, with the dome. By default it has a chart for each working fluid."""
    return _charts(result, fluid, Scales.of(result, units), "h", "p")


def _charts(result: Result, fluid: str | Fluid | None, scales: Scales, x: str, y: str) -> Figure:
    cycles, across, up = cycles_of(result, fluid), scales(_AXES[x][1]), scales(_AXES[y][1])
    if y == "p" and up(0.0) < 0:  # A gauge pressure has no logarithm.
        up = Scale("Pa", up.target[:-1], up.name[:-1])

    def points(line: Any) -> tuple[Any, Any]:
        return across([getattr(state, x) for state in line]), up([getattr(state, y) for state in line])

    figure, places = Picture(height=5), {}
    for k, cycle in enumerate(cycles, start=1):
        labels = across.label(_AXES[x][0]), up.label(_AXES[y][0]), f"{y}-{x} diagram of {cycle.name}"
        if y == "p" and isinstance(cycle.dome[0][0].fluid if cycle.dome else None, Mixture):
            cycle = _levelled(cycle)
        _draw(axes := figure.chart(*labels, (1, len(cycles), k)), cycle, points)
        if y == "p":
            axes.set_yscale("log")
            decades = np.log10(np.divide(*axes.get_ylim()[::-1]))
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 4 else (1,)))
            axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: digits(value)))
            axes.yaxis.set_minor_formatter(NullFormatter())
        axes.margins(0.07)
        places[axes] = dict(zip(cycle.states, np.transpose(points(cycle.states.values())), strict=True))
    mark_streams(figure, places, numbered(snapshot_of(result).units))
    return figure


def _levelled(cycle: Cycle) -> Cycle:
    """A mixture's dew line starts at a far lower pressure than its bubble line. This cuts it off at about the same."""
    least = min(0.95 * cycle.dome[0][0].p, 0.6 * min(state.p for state in cycle.states.values()))
    return replace(cycle, dome=[[state for state in branch if state.p >= least] for branch in cycle.dome])


def _draw(axes: Any, cycle: Cycle, points: Any) -> None:
    if len(cycle.dome) == 1:
        axes.fill(*points(cycle.dome[0]), color=PALE, alpha=0.7, lw=0)
    for k, branch in enumerate(cycle.dome):
        axes.plot(*points(branch), color=GREY, lw=1.2, label=None if k else cycle.dome_name, gid="dome")
    for unit, loop, is_followed, line in cycle.processes:
        style = {"lw": 1.8} if is_followed else {"lw": 1, "ls": "--"}
        axes.plot(*points(line), color=LOOP_COLORS[loop % len(LOOP_COLORS)], gid=f"process {unit}", **style)


def phase_diagram(result: Result, *, units: str | None = None) -> Figure:
    """The bubble and dew lines of a mixture of two fluids at the turbine's two pressures, with the plant's streams."""
    scales, values = Scales.of(result, units), snapshot_of(result).values
    mixed = [x for x in snapshot_of(result).streams if isinstance(x.fluid, Mixture) and len(x.fluid.species) == 1]
    if not mixed:
        raise InputError(
            "A phase diagram is of ammonia-water or another mixture of two fluids, and no stream carries one."
        )
    temperature, fluid = scales("K"), mixed[0].fluid
    streams: list[Stream] = [stream for stream in mixed if stream.fluid is fluid]
    states = {stream: values.state(stream) for stream in streams}
    ends = [x for x in streams if isinstance(x.unit, Turbine) or isinstance(x.destination.unit, Turbine)] or streams
    low, high = (extreme(states[stream].p for stream in ends) for extreme in (min, max))
    figure = Picture(height=5)
    axes = figure.chart(
        f"{fluid.species[0]} mass fraction", temperature.label("temperature"), f"Phase diagram of {fluid.name}"
    )
    fractions = np.clip([*np.linspace(0, 0.9, 19), 0.93, 0.96, 0.98, 0.99, 0.996, 0.999, 1], 1e-5, 1 - 1e-5)
    for p, color in [(high, RED), (low, BLUE)][: 1 + (high > 1.01 * low)]:
        bubble, dew = (
            [state for x in fractions for state in saturated(fluid, (x,), quality, [{"p": p}])] for quality in (0, 1)
        )
        lines = [([x.composition[0] for x in line], temperature([x.T for x in line])) for line in (bubble, dew[::-1])]
        axes.fill(*np.hstack(lines), color=color, alpha=0.07, lw=0)
        for line, name, style in zip(lines, ("bubble", "dew"), ("-", "--"), strict=True):
            axes.plot(*line, style, color=color, lw=1.3, label=f"{name} line at {scales('Pa').show(p)}", gid=name)
    places = {stream: (state.composition[0], temperature(state.T)) for stream, state in states.items()}
    for path in (path for unit in snapshot_of(result).units for path in unit.paths):
        for a, b in product(path.inlets, path.outlets):
            if a.stream in places:
                axes.plot(*np.transpose([places[a.stream], places[b.stream]]), color=GREEN, lw=1.2)
    axes.set_xlim(0, 1.06)
    mark_streams(figure, {axes: places}, numbered(snapshot_of(result).units))
    return figure
