"""A built plant through a year of weather, hour by hour."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pyomo.core.base.var import VarData

from hotwell.base.errors import InputError, join
from hotwell.base.evaluation import Array
from hotwell.base.quantities import ATMOSPHERE, Value, show
from hotwell.model.flowsheet import FlowsheetModel, names_of
from hotwell.model.variable import Variable, declaration_of, label_of, specify
from hotwell.readers.tables import Source
from hotwell.readers.weather import Weather, read_weather
from hotwell.results.result import Result
from hotwell.results.tables import Sectioned
from hotwell.solver.workspace import workspace_of
from hotwell.studies.freezing import freeze
from hotwell.studies.progress import track
from hotwell.studies.series import Series

CONDITIONS = (
    "air_temperature",
    "relative_humidity",
    "air_pressure",
    "wind_speed",
    "solar_irradiance",
    "day_of_year",
    "hour_of_day",
)
"""The parameters that the weather sets, in a plant that has them."""
DESIGN_WET_BULB = 283.15
"""K. Assumed for a plant that names none: about that of air at 15 °C and 55 %."""
COLDEST = 275.15
"""K. Cooling is assumed to be held back below this, so that its water does not freeze."""
_GROSS = ("gross_power", "turbine_power")
_SECONDS, _KILOWATT_HOUR = 3600.0, 3.6e6


@dataclass(repr=False)
class Year(Sectioned):
    """The outcome of an annual run, in SI."""

    hours: pd.DataFrame
    """A row an hour: the weather, what it set, `status`, the summary, and `message` with a reason or warnings."""
    totals: dict[str, float]
    """`hours`, `failed_hours`, `net_energy` (J) and, as far as the plant tells them, `gross_energy` (J),
    `auxiliary_energy` (J), `water` (kg) and `revenue`. A failed hour counts as no output."""
    notes: list[str]
    """What was assumed."""

    def sections(self) -> list[tuple[str, list[list[str]]]]:
        """Titled tables of text."""
        totals = self.totals
        rows = [["", ""], ["hours", f"{totals['hours']:,}"], ["failed_hours", f"{totals['failed_hours']:,}"]]
        energy = ("MWh", 1e3 * _KILOWATT_HOUR)
        units = {"gross_energy": energy, "auxiliary_energy": energy, "net_energy": energy, "water": ("t", 1e3)}
        for name, (unit, size) in (units | {"revenue": ("money", 1.0)}).items():
            rows += [[name, f"{show(totals[name] / size, '')} {unit}"]] if name in totals else []
        return [("Totals", rows), *([("Notes", [[""], *([note] for note in self.notes)])] if self.notes else [])]


def annual(
    fs: FlowsheetModel,
    source: Source | Weather | None,
    price: Value | None,
    design_wet_bulb: Value | None,
    progress: bool,
    settings: dict[str, Array] | None = None,
) -> Year:
    """Run a flowsheet, which is frozen and changed on the way. `settings` are further parameters, hour by hour."""
    if price is not None:
        price = Variable("money/kWh").read(price, "electricity_price")
    if design_wet_bulb is not None:
        design_wet_bulb = Variable("K", bounds=(233.15, 313.15)).read(design_wet_bulb, "design_wet_bulb")
    weather = source if isinstance(source, Weather) else read_weather(source)
    notes = list(weather.notes)
    if price is not None and _setting(fs, "electricity_price") is not None:
        fs.specify(electricity_price=price)
    design = freeze(fs)
    _release_power(fs, design, notes)

    inputs = _conditions(fs, weather, notes) | (settings or {})
    if "air_temperature" not in inputs:
        inputs |= _cooling(fs, design, weather, design_wet_bulb, notes)
    elif design_wet_bulb is not None:
        notes.append("design_wet_bulb is not used: this plant takes the air as it is.")
    notes += [f"Not used: {' '.join(fault.split())}" for fault in weather.faults.values()]
    count = len(weather.hours)
    if inputs:
        points = np.column_stack(list(inputs.values()))
        series = Series(workspace_of(fs), inputs, (), [design[name] for name in inputs])
        solved = series.hours(points)
        rows = [row for _, row in sorted(track(solved, count, "Hours") if progress else solved)]
    else:
        notes.append("Nothing in this plant depends on the weather, so every hour is its design point.")
        rows = [["solved", *design.summary.values(), " ".join(design.warnings)]] * count
    results = pd.DataFrame(rows, columns=["status", *design.summary, "message"])
    conditions = weather.hours.assign(**inputs).astype({"day_of_year": int, "hour_of_day": int})
    hours = pd.concat([conditions.drop(columns=results.columns, errors="ignore"), results], axis=1)
    hours.attrs = names_of(fs).described(hours.columns)
    notes += _troubles(hours)
    return Year(hours, _totals(fs, design, results, price, notes), notes)


def _setting(fs: FlowsheetModel, name: str) -> Any:
    """A parameter's variable, if the plant has it and specifies it."""
    variable = names_of(fs).parameters.get(name)
    return variable if isinstance(variable, VarData) and variable.fixed else None


def _release_power(fs: FlowsheetModel, design: Result, notes: list[str]) -> None:
    """A plant that was sized for its power keeps the flow of its well, and gives what the weather allows."""
    held = [name for name in ("net_power", *_GROSS) if getattr(names_of(fs).summary.get(name), "fixed", False)]
    sources = [unit for unit in workspace_of(fs).model().units if unit.label == "well" and len(unit.ports) == 1]
    if held and sources and not (flow := sources[0].flow).fixed:
        specify(flow, design[flow])
        fs.specify({held[0]: None})
        notes.append(f"The well keeps the design's flow, {show(flow.value, 'kg/s')}, so {held[0]} varies.")
    elif held:
        notes.append(f"{held[0]} is specified, so it is the same every hour. To let it vary, specify a flow instead.")


def _conditions(fs: FlowsheetModel, weather: Weather, notes: list[str]) -> dict[str, Array]:
    """Each hour's value of the plant's own parameters for the weather."""
    wanted = [name for name in CONDITIONS if _setting(fs, name) is not None]
    inputs = {name: weather[name] for name in wanted if name in weather}
    for name in (name for name in wanted if name not in weather):
        variable = _setting(fs, name)
        value = show(variable.value, declaration_of(variable).unit)
        notes.append(f"The weather has no {name}, so the plant keeps its own, {value}.")
    if _setting(fs, "wet_bulb_temperature") is not None:
        inputs["wet_bulb_temperature"] = weather.wet_bulb(getattr(_setting(fs, "air_pressure"), "value", ATMOSPHERE))
    return inputs


def _cooling(
    fs: FlowsheetModel, design: Result, weather: Weather, assumed: float | None, notes: list[str]
) -> dict[str, Array]:
    """Each hour's cooling water and condensing temperatures, for a plant with no model of its air side."""
    names = ["cooling_water_temperature"] if _setting(fs, "cooling_water_temperature") is not None else []
    for unit in workspace_of(fs).model().units:
        if getattr(unit, "cooled_by_surroundings", False):
            # Whichever of these fixes the condenser gives way to its temperature.
            for variable in [x for x in (unit.T, unit.p, unit.outlet.T, unit.outlet.p, unit.inlet.p) if x.fixed][:1]:
                specify(variable, None)
                specify(unit.T, design[unit.T])
                names.append(label_of(unit.T))
    if not names:
        return {}
    own = _setting(fs, "wet_bulb_temperature")
    reference = assumed or getattr(own, "value", DESIGN_WET_BULB)
    change = np.maximum(weather.wet_bulb(), COLDEST) - max(reference, COLDEST)
    notes.append(
        f"{join(names)} {'follow' if len(names) > 1 else 'follows'} the wet bulb at the design's difference, from "
        f"{'a' if assumed or own is not None else 'an assumed'} design wet bulb of {show(reference, 'K')}. "
        f"A wet bulb below {show(COLDEST, 'K')} counts as that, against freezing."
    )
    return {name: np.maximum(design[name] + change, min(COLDEST, design[name])) for name in names}


def _troubles(hours: pd.DataFrame) -> list[str]:
    failed = hours.status != "solved"
    kinds = {"failed, and count as no output": hours[failed], "have warnings": hours[~failed & (hours.message != "")]}
    return [
        f"{len(rows):,} hour(s) {what}. The first, day {first.day_of_year} at {first.hour_of_day}:00: {first.message}"
        for what, rows in kinds.items()
        for first in rows.head(1).itertuples()
    ]


def _totals(
    fs: FlowsheetModel, design: Result, results: pd.DataFrame, price: float | None, notes: list[str]
) -> dict[str, float]:
    sums = results.drop(columns=["status", "message"]).sum()
    net = float(sums.net_power) * _SECONDS
    totals = {"hours": len(results), "failed_hours": int((results.status != "solved").sum()), "net_energy": net}
    for name in [name for name in _GROSS if name in sums][:1]:
        totals["gross_energy"] = float(sums[name]) * _SECONDS
        totals["auxiliary_energy"] = totals["gross_energy"] - net
    if "makeup_water" in sums:
        if declaration_of(names_of(fs).summary["makeup_water"]).unit != "kg/s":
            raise InputError("The summary's makeup_water must be in kg/s.")
        totals["water"] = float(sums.makeup_water) * _SECONDS
    if "profit" in sums:
        totals["revenue"] = float(sums.profit)
        if price is not None and _setting(fs, "electricity_price") is None:
            notes.append("electricity_price is not used: the revenue is the plant's profit, at its own prices.")
    elif (price := design.parameters.get("electricity_price") if price is None else price) is not None:
        totals["revenue"] = net / _KILOWATT_HOUR * price
    else:
        notes.append("There is no electricity_price, so no revenue is given.")
    return totals
