"""What the view's charts show, in the reader's units. The lines and bars are those of `hotwell.plot`."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hotwell.base.errors import InputError, StateError
from hotwell.plot.breakdowns import EXERGY_COLORS, cost_panels, exergy_bars
from hotwell.plot.canvas import AMBER, BLUE, GREY, INK, LOOP_COLORS, RED, Scale, Scales, digits
from hotwell.plot.heat_curves import Curves, composite_of, curves_of
from hotwell.plot.processes import cycles_of
from hotwell.plot.streams import numbered
from hotwell.results.result import Result, snapshot_of


class Line(NamedTuple):
    x: Any
    y: Any
    color: str
    width: float = 2


class Dot(NamedTuple):
    x: float
    y: float
    label: str
    tip: str


@dataclass
class Lines:
    title: str
    x_label: str
    y_label: str
    lines: list[Line] = field(default_factory=list)
    dots: list[Dot] = field(default_factory=list)


@dataclass
class Bars:
    title: str
    x_label: str
    names: list[str]
    values: Any
    colors: list[str]


Pictures = dict[str, Lines | Bars]
"""By a key that is the same for every result of a plant."""


def pictures_of(result: Result, units: str, like: Result | None = None) -> Pictures:
    """The T-s, T-Q, exergy and cost pictures that apply. Powers and money are scaled as for `like`, if it is given."""
    found: Pictures = {}
    for kind in (_cycles, _exchangers, _exergy, _costs):
        with suppress(InputError, StateError):
            found |= dict(kind(result, Scales(units, result), like or result))
    return found


def _cycles(result: Result, scales: Scales, like: Result) -> Iterator[tuple[str, Lines]]:
    across, up, numbers = scales("J/kg/K"), scales("K"), numbered(snapshot_of(result).units)

    def points(states: Any) -> tuple[Any, Any]:
        return across([state.s for state in states]), up([state.T for state in states])

    for k, cycle in enumerate(cycles_of(result)):
        chart = Lines(f"T-s diagram of {cycle.name}", across.label("entropy"), up.label("temperature"))
        chart.lines += [Line(*points(branch), GREY, 1) for branch in cycle.dome]
        for _, loop, is_followed, states in cycle.processes:
            chart.lines.append(Line(*points(states), LOOP_COLORS[loop % len(LOOP_COLORS)], 2 if is_followed else 0.7))
        places = np.transpose(points(cycle.states.values()))
        near = (np.abs(places[:, None] - places) <= [0.06, 0.03] * np.ptp(places, axis=0)).all(axis=2)
        streams = list(cycle.states)
        for i, (stream, place) in enumerate(zip(streams, places, strict=True)):
            group = sorted(numbers[streams[j]] for j in np.flatnonzero(near[i]))
            label = ", ".join(map(str, group)) if near[i].argmax() == i else ""
            chart.dots.append(Dot(place[0], place[1], label, f"{numbers[stream]}  {stream.label}"))
        yield f"T-s {k}", chart


def _exchangers(result: Result, scales: Scales, like: Result) -> Iterator[tuple[str, Lines]]:
    panels = curves_of(result, None)
    power = scales("W", [curves.heat[-1] for curves in (panels if like is result else curves_of(like, None)).values()])
    for name, curves in panels.items():
        yield f"T-Q {name}", _heat_curves(f"T-Q curves of {name}", curves, power, scales)
    if len(panels) > 1 and len((found := composite_of(result, None))[0]) > 1:
        yield "composite", _heat_curves("Composite curves", found[1], power, scales)


def _heat_curves(title: str, curves: Curves, power: Scale, scales: Scales) -> Lines:
    up, at = scales("K"), np.argmin(curves.hot - curves.cold)
    heat, hot, cold = power(curves.heat), up(curves.hot), up(curves.cold)
    pinch = f"pinch {scales('delta_K').show(round(curves.hot[at] - curves.cold[at], 2))}"
    lines = [Line(heat, hot, RED), Line(heat, cold, BLUE), Line([heat[at]] * 2, [cold[at], hot[at]], INK, 1)]
    dots = [Dot(heat[at], hot[at], "", pinch), Dot(heat[at], cold[at], "", pinch)]
    return Lines(f"{title}: {pinch}", power.label("heat passed"), up.label("temperature"), lines, dots)


def _exergy(result: Result, scales: Scales, like: Result) -> Iterator[tuple[str, Bars]]:
    supplied, used = exergy_bars(result)
    total = sum(bar.value for bar in supplied)
    scale = scales("W", total if like is result else sum(bar.value for bar in exergy_bars(like)[0]))
    names = [bar.name if bar.name == bar.kind else f"{bar.name}, {bar.kind}" for bar in used]
    values, colors = scale([bar.value for bar in used]), [EXERGY_COLORS[bar.kind] for bar in used]
    yield "exergy", Bars(f"Exergy supplied: {scale.show(total)}", scale.label("exergy"), names, values, colors)


def _costs(result: Result, scales: Scales, like: Result) -> Iterator[tuple[str, Bars]]:
    panels = cost_panels(result)
    totals = {panel.title: panel.total for panel in (panels if like is result else cost_panels(like))}
    for title, unit, total, bars in panels:
        scale, names = scales(unit, totals.get(title, total)), [name for name, _ in bars]
        colors = [BLUE if unit == "money" else AMBER] * len(bars)
        yield title, Bars(f"{title}: {scale.show(total)}", scale.name, names, scale([x for _, x in bars]), colors)


def sweep_picture(table: pd.DataFrame, name: str, output: str, result: Result, units: str) -> Lines:
    """Points that failed are gaps, and the dot is the present plant."""
    scales, known = Scales(units, result), table.attrs["units"]
    across, up = (scales(known.get(key, ""), table[key]) for key in (name, output))
    x, y = (float(scale(np.ravel(result[key])[0])) for scale, key in ((across, name), (up, output)))
    line, dot = Line(across(table[name]), up(table[output]), BLUE), Dot(x, y, "now", f"{digits(x)}, {digits(y)}")
    return Lines(f"Sweep of {name}", across.label(name), up.label(output), [line], [dot])
