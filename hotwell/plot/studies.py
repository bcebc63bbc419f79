"""Pictures of a tornado, a trade-off and a year."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hotwell.base.errors import InputError
from hotwell.plot.canvas import BLUE, GREY, INK, RED, Picture, Scales, digits
from hotwell.studies.annual import Year

_MOST_INPUTS = 15


def tornado(table: pd.DataFrame, *, units: str | None = None) -> Figure:
    """The table of `fs.tornado`: how far each input's range moves the output. The 15 largest are drawn."""
    attrs, scales = _attrs(table, "output", "tornado"), Scales(units, table=table)
    rows = table[table.swing > 1e-3 * table.swing.max()].nlargest(_MOST_INPUTS, "swing")
    if rows.empty:
        raise InputError(f"None of these inputs moves {attrs['output']}.")
    scale = scales(attrs["units"].get(attrs["output"], ""), attrs["value"])
    base, names = float(scale(attrs["value"])), []
    for name, row in rows.iterrows():
        own = scales(attrs["units"].get(name, ""), row.high)
        names.append(f"{name}\n{digits(own(row.low))} to {own.show(row.high)}")
    figure = Picture(7.5, 1.5 + 0.42 * len(rows))
    axes = figure.chart(scale.label(attrs["output"]), "", f"Changes from {scale.show(attrs['value'])}, to first order")
    axes.use_sticky_edges = False
    for end, color in (("low", BLUE), ("high", RED)):
        axes.barh(range(len(rows)), scale(rows[f"at_{end}"]) - base, 0.6, base, color=color, label=f"input {end}")
    axes.axvline(base, color=INK, lw=1)
    axes.set_yticks(range(len(rows)), names, parse_math=False, fontsize=8.5)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.locator_params(axis="x", nbins=6)
    axes.grid(False, axis="y")
    figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    return figure.settle()


def pareto(table: pd.DataFrame, *, units: str | None = None) -> Figure:
    """The table of `fs.pareto`: the first objective against the second. Dominated designs are hollow."""
    attrs, scales = _attrs(table, "objectives", "pareto"), Scales(units, table=table)
    y, x = attrs["objectives"]
    across, up = (scales(attrs["units"].get(name, ""), table[name]) for name in (x, y))
    figure = Picture()
    axes = figure.chart(across.label(x), up.label(y), "Pareto front")
    dominated = table.status == "dominated"
    front, beaten = table[~dominated], table[dominated]
    axes.plot(across(front[x]), up(front[y]), "o-", color=BLUE, label="best trade-offs", gid="front")
    if len(beaten):
        axes.plot(across(beaten[x]), up(beaten[y]), "o", color=GREY, mfc="white", label="dominated")
        figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    return figure.settle()


def year(year: Year, *, units: str | None = None) -> Figure:
    """The outcome of `fs.annual`: net power and air temperature day by day, and the power's duration curve."""
    if not isinstance(year, Year):
        raise InputError(f"Give the outcome of fs.annual(), not a {type(year).__name__}.")
    scales, hours = Scales(units), year.hours.reset_index(drop=True)
    if hours.net_power.isna().all():
        raise InputError("Every hour failed, so there is no power to draw.")
    power, temperature = scales("W", hours.net_power), scales("K")
    series = [("net power", hours.net_power, power, BLUE)]
    weather = [name for name in ("air_temperature", "wet_bulb_temperature") if name in hours]
    series += [(name.replace("_", " "), hours[name], temperature, RED) for name in weather[:1]]
    figure = Picture(9.5, 1 + 2 * len(series))
    grid = figure.add_gridspec(len(series), 2, width_ratios=(2.3, 1))
    step = year.totals.get("hours", len(hours)) / len(hours)
    daily, ends = len(hours) * step > 24 * 21, (hours.index + 1) * step
    for k, (name, values, scale, color) in enumerate(series):
        title = "" if k else "Each day's mean and range" if daily else "Hour by hour"
        axes = figure.chart("day of the run" if daily else "hour of the run", scale.label(name), title, (grid[k, 0],))
        if daily:
            days = values.groupby(hours.index * step // 24 + 1).agg(["min", "mean", "max"])
            axes.fill_between(days.index, scale(days["min"]), scale(days["max"]), color=color, alpha=0.2, lw=0)
            axes.plot(days.index, scale(days["mean"]), color=color, lw=1.1)
        else:
            axes.plot(ends, scale(values), ".-", color=color, lw=1.1, ms=3)
        axes.margins(x=0.01)
    axes = figure.chart("hours at or above", power.label("net power"), "Duration curve", (grid[:, 1],))
    ranked = np.sort(power(hours.net_power.dropna()))[::-1]
    axes.plot(ends[: len(ranked)], ranked, color=BLUE, gid="duration")
    axes.locator_params(axis="x", nbins=4)
    return figure.settle()


def _attrs(table: Any, key: str, study: str) -> dict[str, Any]:
    if not isinstance(table, pd.DataFrame) or key not in table.attrs:
        raise InputError(f"Give the table as fs.{study} returns it. One that is read from a file has lost its units.")
    return dict(table.attrs)
