"""The table of a sweep as lines, contours or scattered points."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

from hotwell.base.errors import InputError, unknown_name
from hotwell.plot.canvas import AMBER, BLUE, INK, Picture, Scale, Scales
from hotwell.plot.labels import Labels
from hotwell.results.result import Result, snapshot_of

_FEW = 5
"""An input with no more values than this gets a line for each."""


def sweep(
    table: pd.DataFrame, output: str = "net_power", best: Result | None = None, *, units: str | None = None
) -> Figure:
    """An output against the swept inputs, with a star at the optimum. Failed points are gaps.

    The optimum is the result `best`, or else the best row: the least of an output with "cost" in its name,
    and the greatest of any other.
    """
    scales, inputs = Scales(units, table=table) if best is None else Scales.of(best, units), _inputs(table, output)
    names = [*inputs, output]
    data = table[names].apply(pd.to_numeric, errors="coerce").astype(float).reset_index(drop=True)
    data.loc[(table["status"] == "failed").to_numpy(), output] = np.nan
    if data[output].isna().all():
        raise InputError(f"No point of the sweep has a value of {output}.")
    known = table.attrs.get("units") or ({} if best is None else snapshot_of(best).names.units_of(names))
    scale = {name: scales(known.get(name, ""), data[name]) for name in names}
    row = data[output].idxmin() if "cost" in output else data[output].idxmax()
    optimum = {name: data.at[row, name] if best is None else np.ravel(best[name])[0] for name in names}
    star = {name: float(scale[name](value)) for name, value in optimum.items()}
    data = pd.DataFrame({name: scale[name](data[name]) for name in names})

    inputs = [name for name in inputs if data[name].nunique() > 1] or inputs[:1]
    counts = data[inputs].nunique()
    is_grid = len(inputs) == 2 and counts.prod() <= 2 * len(data) and not data.duplicated(inputs).any()
    if len(inputs) == 1 or (is_grid and counts.min() <= _FEW):
        figure, y = _lines(data, sorted(inputs, key=lambda name: -counts[name]), output, scale), output
        across = [counts.idxmax()]
    elif is_grid:
        figure, across, y = _contours(data, inputs, output, scale), inputs[:1], inputs[1]
    else:
        figure, across, y = _scatter(data, inputs, output, scale), inputs, output
    for axes, x in zip(figure.axes, across, strict=False):
        axes.plot(star[x], star[y], "*", ms=15, color=AMBER, mec=INK, mew=0.8, zorder=5, clip_on=False, gid="best")
    figure.settle()
    text = f"{'best' if best is None else 'optimum'}: {scale[output].show(optimum[output])}"
    box = {"facecolor": "white", "alpha": 0.85, "lw": 0, "pad": 2}
    Labels(figure.axes[0]).add(text, (star[across[0]], star[y]), 8, fontsize=9, bbox=box)
    return figure


def _inputs(table: Any, output: str) -> list[str]:
    if not isinstance(table, pd.DataFrame) or "status" not in table.columns[1:]:
        raise InputError("Give the table of a sweep, which has the swept inputs and then a column named status.")
    if output not in table.columns:
        raise unknown_name("column", output, map(str, table.columns), where="The table")
    names = table.attrs.get("inputs") or table.columns[: table.columns.get_loc("status")]
    inputs = [name for name in names if name in table and name != output and not str(name).startswith("Unnamed:")]
    if not inputs:
        raise InputError(f"The table has no swept input to draw {output} against.")
    for name in (name for name in inputs if pd.to_numeric(table[name], errors="coerce").isna().all()):
        raise InputError(f"The input {name} has no numbers to draw.")
    return inputs


def _lines(data: pd.DataFrame, inputs: list[str], output: str, scale: dict[str, Scale]) -> Picture:
    figure, x = Picture(), inputs[0]
    axes = figure.chart(scale[x].label(x), scale[output].label(output))
    groups = list(data.groupby(inputs[1])) if inputs[1:] else [(0, data)]
    colors: Any = colormaps["viridis"](np.linspace(0.1, 0.8, len(groups))) if inputs[1:] else [BLUE]
    for (level, rows), color in zip(groups, colors, strict=True):
        rows = rows.sort_values(x)
        axes.plot(rows[x], rows[output], "o-", ms=3.5 if len(rows) <= 40 else 1.5, color=color, label=f"{level:.6g}")
    axes.update_datalim(np.column_stack([data[x], np.full(len(data), data[output].mean())]))
    axes.margins(0.04, 0.12)
    if inputs[1:]:
        title = scale[inputs[1]].label(inputs[1])
        figure.legend(title=title, loc="outside upper center", ncols=_FEW, frameon=False, fontsize=9)
    return figure


def _contours(data: pd.DataFrame, inputs: list[str], output: str, scale: dict[str, Scale]) -> Picture:
    figure, (x, y) = Picture(7, 5), inputs
    axes = figure.chart(scale[x].label(x), scale[y].label(y))
    grid = data.pivot(index=y, columns=x, values=output)
    filled = axes.contourf(grid.columns, grid.index, np.ma.masked_invalid(grid.to_numpy()), 14, cmap="viridis")
    axes.contour(filled, colors="white", linewidths=0.4)
    figure.colorbar(filled, label=scale[output].label(output)).ax.ticklabel_format(useOffset=False)
    return figure


def _scatter(data: pd.DataFrame, inputs: list[str], output: str, scale: dict[str, Scale]) -> Picture:
    columns = min(len(inputs), 3)
    rows = -(-len(inputs) // columns)
    figure = Picture(3.8 * columns, 3.5 * rows)
    for k, x in enumerate(inputs):
        axes = figure.chart(
            scale[x].label(x), "" if k % columns else scale[output].label(output), "", (rows, columns, k + 1)
        )
        axes.plot(data[x], data[output], "o", ms=3.5, mew=0, color=BLUE, alpha=0.6, rasterized=len(data) > 5000)
        axes.locator_params(axis="x", nbins=5)
        axes.margins(0.06, 0.12)
    return figure
