"""Pictures of temperature against heat."""

import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from hotwell.base.errors import join
from hotwell.model.unit import Unit
from hotwell.plot.canvas import BLUE, INK, PALE, RED, Picture, Scales
from hotwell.plot.heat_curves import Curves, composite_of, curves_of
from hotwell.plot.labels import Labels
from hotwell.results.result import Result


def tq(result: Result, unit: str | Unit | None = None, *, units: str | None = None) -> Figure:
    """Both sides' temperatures against the heat passed, with the pinch: for one unit, or for every exchanger."""
    return _draw(Scales.of(result, units), curves_of(result, unit))


def composite(result: Result, exchangers: Iterable[str | Unit] | None = None, *, units: str | None = None) -> Figure:
    """The composite curves of the brine and the working fluid: their heat in all the heaters, summed by temperature.

    Recuperators and condensers are left out, unless they are among the `exchangers` that you name.
    """
    scales, (names, curves) = Scales.of(result, units), composite_of(result, exchangers)
    return _draw(scales, {textwrap.fill(f"Composite curves of {join(names)}", 64): curves})


def _draw(scales: Scales, panels: dict[str, Curves]) -> Figure:
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = -(-len(panels) // columns)
    figure = Picture(6.4, 4.4) if len(panels) == 1 else Picture(4.2 * columns, 3.6 * rows)
    temperature, marks = scales("K"), list[Any]()
    degrees = "K" if "C" in temperature.name else temperature.name
    for k, (name, curves) in enumerate(panels.items(), start=1):
        power = scales("W", curves.heat)
        axes = figure.chart(power.label("heat passed"), temperature.label("temperature"), name, (rows, columns, k))
        heat, hot, cold = power(curves.heat), temperature(curves.hot), temperature(curves.cold)
        axes.fill_between(heat, cold, hot, color=PALE, lw=0)
        axes.margins(0.04, 0.14)
        if np.isfinite(gaps := curves.hot - curves.cold).any():
            at = np.nanargmin(gaps)
            axes.plot([heat[at]] * 2, [cold[at], hot[at]], "o-", color=INK, lw=1.2, ms=3.5, zorder=4, gid="pinch")
            text = f"pinch {hot[at] - cold[at]:.1f} {degrees}"
            marks.append((axes, text, [(heat[at], hot[at]), (heat[at], cold[at])], INK))
        for side, line, color, fluid in zip(("hot", "cold"), (hot, cold), (RED, BLUE), curves.names, strict=True):
            if fluid:
                axes.plot(heat, line, color=color, lw=1.8, gid=side)
                spots = heat[-1] * np.array([0.5, 0.65, 0.35, 0.8, 0.2])
                marks.append((axes, fluid, np.column_stack([spots, np.interp(spots, heat, line)]), color))
    figure.settle()
    labels = {axes: Labels(axes) for axes in figure.axes}
    for axes, text, points, color in marks:
        labels[axes].add(text, points, up={RED: 1, BLUE: -1}.get(color, 0), color=color, fontsize=9)
    return figure
