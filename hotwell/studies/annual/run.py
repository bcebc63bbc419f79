"""Freezing a plant and solving it for every hour, with the rows in a file if it is to resume."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hotwell.base.errors import InputError
from hotwell.base.evaluation import Array
from hotwell.base.files import check_csv
from hotwell.base.progress import track
from hotwell.base.quantities import Value
from hotwell.model.flowsheet import FlowsheetModel, names_of, operation_of
from hotwell.model.variable import Variable, show_value
from hotwell.readers.tables import Source
from hotwell.readers.weather import Weather, read_weather
from hotwell.results.result import Result
from hotwell.solver.workspace import workspace_of
from hotwell.studies.annual.inputs import PRICE, Inputs
from hotwell.studies.annual.links import Links, setting
from hotwell.studies.annual.year import GROSS, Year, totals, troubles
from hotwell.studies.freezing import freeze
from hotwell.studies.journal import Journal, fingerprint, typed
from hotwell.studies.series import Series

Rows = list[list[Any]]
_LOTS = 12
"""A year that goes to a file is written in this many parts."""
_UNLINKED = """Nothing in this plant depends on the weather. Link it in one of these ways:
  cool it with air from a Source("moist-air", ...), or with a Condenser;
  name the variable that the weather sets, as in fs.expose("air_temperature", variable);
  let cooling water follow the wet bulb, with fs.expose("cooling_water_temperature", fs.river.T);
  or give a table of inputs over time."""


def annual(
    fs: FlowsheetModel,
    source: Source | Weather | None,
    price: Value | None,
    design_wet_bulb: Value | None,
    progress: bool,
    settings: dict[str, Array] | None = None,
    table: Any = None,
    file: str | Path | None = None,
    bridge_hours: float = 0,
) -> Year:
    """Run a flowsheet, which is frozen and changed on the way.

    `settings` are further parameters, hour by hour in SI, and `table` is the same as a user gives it.
    """
    if price is not None:
        price = Variable("money/kWh").read(price, PRICE)
    if design_wet_bulb is not None:
        design_wet_bulb = Variable("K", bounds=(233.15, 313.15)).read(design_wet_bulb, "design_wet_bulb")
    if file is not None:
        check_csv(Path(file), source, table)
    weather = source if isinstance(source, Weather) else read_weather(source, bridge_hours)
    if price is not None and setting(fs, PRICE) is not None:
        fs.specify(electricity_price=price)
    own, names = Inputs(fs, table, weather, price is not None), names_of(fs)
    design = freeze(fs, () if fs.frozen else own.held)
    inputs = own.values() | (settings or {})
    if PRICE in inputs and price is not None:
        raise InputError("electricity_price is given twice: as a number and as a column.")
    prices = {PRICE: inputs.pop(PRICE)} if PRICE in inputs else {}
    if "profit" in names.summary and setting(fs, PRICE) is not None:
        inputs |= prices
    notes = [*weather.notes, *own.notes, *design.warnings, *_power_notes(fs, design, inputs)]
    links = Links(fs, design, weather, [x for name in inputs for x in names.variables(name)])
    links.follow_weather(design_wet_bulb)
    inputs, notes = links.inputs | inputs, notes + links.notes
    notes += [f"Not used: {' '.join(fault.split())}" for fault in weather.faults.values()]
    if not inputs and not prices:
        raise InputError(_UNLINKED)

    conditions = weather.hours.assign(**inputs | prices).astype({"day_of_year": int, "hour_of_day": int})
    first = [names.variables(name)[0].value for name in inputs]
    first = [inputs[name][0] if x is None else x for name, x in zip(inputs, first, strict=True)]
    run = _Run(Series(workspace_of(fs), inputs, (), first), conditions, list(inputs), progress)
    hours = run.table() if file is None else run.written(Path(file))
    hours.attrs = names.described(hours.columns)
    sold = prices.get(PRICE, design.parameters.get(PRICE) if price is None else price)
    if "profit" in names.summary and setting(fs, PRICE) is None and sold is not None:
        notes.append("electricity_price is not used: the revenue is the plant's profit, at its own prices.")
    elif "profit" not in names.summary and sold is None:
        notes.append("There is no electricity_price, so no revenue is given.")
    return Year(hours, totals(names, hours, sold, weather), notes + troubles(hours, weather))


def _power_notes(fs: FlowsheetModel, design: Result, inputs: dict[str, Array]) -> Iterator[str]:
    names = names_of(fs)
    for name in (name for name in ("net_power", *GROSS) if name in names.summary and name not in inputs):
        if getattr(names.summary[name], "fixed", False):
            yield f"{name} is specified, so it is the same every hour. To let it vary, specify a flow instead."
        for flow in (x.displaces for x in operation_of(fs).stand_ins if x.variable is names.summary[name]):
            if not names.summary[name].fixed and not any(flow is x for each in inputs for x in names.variables(each)):
                yield f"{names.name_of(flow)} keeps its value, {show_value(flow, design[flow])}, so {name} varies."


class _Run:
    def __init__(self, series: Series, conditions: pd.DataFrame, inputs: list[str], progress: bool) -> None:
        self._series, self._progress = series, progress
        self._points = conditions[inputs].to_numpy(float)
        self._results = ["status", *series.outputs, "message"]
        self._conditions = conditions.drop(columns=self._results, errors="ignore")

    def table(self) -> pd.DataFrame:
        solved = self._solved(self._points)
        return self._joined(
            [row for _, row in sorted(track(solved, len(self._points), "Hours") if self._progress else solved)]
        )

    def written(self, path: Path) -> pd.DataFrame:
        series, conditions, width = self._series, self._conditions, self._conditions.shape[1]
        header = [*conditions.columns, *self._results]
        journal = Journal(path, header, fingerprint(series.model, header, [conditions.to_numpy(float), self._points]))
        done, memory = journal.remembered() if series.remembers else (None, [])
        rows = [
            typed(cells[width:], self._results)
            for cells in journal.finished_rows(conditions.to_numpy(float)[:done].tolist())
        ]
        if done and len(rows) == done:
            series.memory = memory
        elif series.remembers:
            rows = []
        total, size = len(self._points), max(len(self._points) // _LOTS, 12)

        def lots() -> Iterator[Rows]:
            for start in range(len(rows), total, size):
                found = [row for _, row in sorted(self._solved(self._points[start : start + size]))]
                known = conditions[start : start + size].itertuples(index=False)
                yield [[*a, *(x if x == x else "" for x in b)] for a, b in zip(known, found, strict=True)]

        written = journal.write(lots(), resuming=bool(rows))
        for lot in track(written, total - len(rows), "Hours", count=len) if self._progress else written:
            rows += [typed(cells[width:], self._results) for cells in lot]
            if series.remembers:
                journal.remember(len(rows), series.memory)
        return self._joined(rows)

    def _solved(self, points: Array) -> Iterator[tuple[int, list[Any]]]:
        if points.shape[1] or self._series.remembers:
            return self._series.hours(points)
        row = self._series.row(np.zeros(0))  # Only the price changes.
        return ((i, row) for i in range(len(points)))

    def _joined(self, rows: Rows) -> pd.DataFrame:
        return pd.concat([self._conditions, pd.DataFrame(rows, columns=self._results)], axis=1)
