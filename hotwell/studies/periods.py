"""One design for many weather periods at once.

The plant stands in one flowsheet once as a design, which sizes and prices it, and once for each period as a
frozen copy whose hardware equals the design's. IPOPT then chooses the design and every period's operation together.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.cluster.vq import kmeans2, vq

from hotwell.base.errors import HotwellError, InputError, SolveError, unknown_name
from hotwell.base.evaluation import Array
from hotwell.base.formula import largest
from hotwell.base.quantities import Value, to_si
from hotwell.base.threads import paused_gc
from hotwell.economics import Economics
from hotwell.model.flowsheet import FlowsheetModel, names_of, operation_of
from hotwell.model.study import Study
from hotwell.model.unit import Equations, Unit
from hotwell.model.variable import Variable
from hotwell.readers.weather import Weather, read_weather
from hotwell.results.result import Result, snapshot_of
from hotwell.solver.workspace import workspace_of
from hotwell.studies.annual import Year, annual
from hotwell.studies.freezing import freeze
from hotwell.studies.optimize import optimize
from hotwell.studies.series import Series
from hotwell.studies.twins import decide, designed, link, settle_rules

MOST_PERIODS = 1000
_AIR = ["air_temperature", "relative_humidity", "air_pressure"]
_WATER_DENSITY = 1000.0


def weather_periods(weather: Any = None, count: int = 48, *, bridge_hours: float = 0) -> pd.DataFrame:
    """A year as `count` typical conditions, by k-means on dry and wet bulb, with the `hours` that each stands for.

    The last period is the hottest 1 % of the hours, which is what sizes a base-loaded plant.
    """
    weather = weather if isinstance(weather, Weather) else read_weather(weather, bridge_hours)
    points = bulbs_of(weather)
    if not isinstance(count, int) or not 2 <= count <= min(MOST_PERIODS, len(np.unique(points, axis=0)) // 2):
        raise InputError(f"count = {count} must be a whole number from 2 to {MOST_PERIODS}, and under half the hours.")
    hottest = points.sum(axis=1) >= np.quantile(points.sum(axis=1), 0.99)
    groups = np.full(len(points), count - 1)
    groups[~hottest] = kmeans2(points[~hottest], count - 1, iter=20, minit="++", seed=0)[1]
    hours = pd.DataFrame({name: weather[name] for name in _AIR if name in weather}).groupby(groups)
    return hours.mean().assign(hours=weather.duration(hours.size())).sort_values("air_temperature", ignore_index=True)


def bulbs_of(weather: Weather) -> Array:
    """Each hour's dry and wet bulb, by which hours are grouped."""
    return np.column_stack([weather["air_temperature"], weather.wet_bulb()])


@dataclass(repr=False)
class PeriodDesign:
    """The best design over some periods, in SI."""

    summary: dict[str, float]
    """`energy_cost`, `capital_cost`, `annual_energy` (kWh), `annual_water` (m³) and the mean `net_power`."""
    design: dict[str, Any]
    """The varied parameters at their optimum."""
    periods: pd.DataFrame
    """Each period's weather and hours, its best operation, and the plant's summary there."""
    active: pd.DataFrame
    """The limits that the optimum rests on, with their shadow prices."""
    warnings: list[str]
    _plant: FlowsheetModel
    _controls: list[str]

    def annual(self, weather: Any = None, *, progress: bool = True, bridge_hours: float = 0) -> Year:
        """Check the design on every hour of a year, each run as its nearest period is."""
        weather = weather if isinstance(weather, Weather) else read_weather(weather, bridge_hours)
        nearest = vq(bulbs_of(weather), bulbs_of(Weather("the periods", self.periods)))[0]
        settings = {name: self.periods[name].to_numpy()[nearest] for name in self._controls}
        return annual(self._plant.clone(), weather, None, None, progress, settings)

    def __repr__(self) -> str:
        return pd.Series(self.summary | self.design).to_string(float_format="{:.5g}".format)


class _Year(Unit):
    """Adds the periods up."""

    mean_power = Variable("W", doc="net, as sold")
    annual_energy = Variable("kWh/year", doc="sold")
    annual_water = Variable("m3/year", doc="make-up")
    energy_cost = Variable("money/kWh", doc="annual cost over annual energy")

    def __init__(self, economics: Any, periods: list[FlowsheetModel], hours: Array, firm: bool) -> None:
        super().__init__()
        self._parts = economics, periods, (hours / hours.sum()).tolist(), firm

    def equations(self) -> Equations:
        economics, periods, shares, firm = self._parts
        running = 8760 * economics.capacity_factor
        if firm:
            yield "base_load", [self.mean_power <= period.net_power for period in periods]
        else:
            yield "floating", self.mean_power == sum(a * b.net_power for a, b in zip(shares, periods, strict=True))
        makeup = sum(
            share * names_of(period).summary.get("makeup_water", 0)
            for share, period in zip(shares, periods, strict=True)
        )
        yield "water", self.annual_water == 3600 * running * makeup / _WATER_DENSITY
        yield "energy", self.annual_energy == running * self.mean_power / 1e3
        yield "cost", self.energy_cost == economics.annual_cost / largest(self.annual_energy, 1e-6)

    def work(self) -> Any:
        return self.mean_power


@paused_gc()
def optimize_over(
    fs: FlowsheetModel, periods: pd.DataFrame, vary: Any, water_limit: Value | None, base_load: bool
) -> PeriodDesign:
    periods = _checked(fs, periods)
    vary = dict(vary) if isinstance(vary, Mapping) else dict.fromkeys([vary] if isinstance(vary, str) else vary)
    design = fs.clone()
    bounds = {name: names_of(fs).ranges.get(name) if given is None else given for name, given in vary.items()}
    decisions = decide(design, vary)
    copies = list(_frozen_copies(design, periods))

    whole = type(fs)(f"{fs.name} over {len(periods)} periods", overview=False)
    whole.design = design
    settle_rules(design)
    choices: dict[Any, Any] = {f"design.{name}": each for name, each in bounds.items()}
    for k, copy in enumerate(copies):
        whole.add_component(f"period_{k}", copy)
        own = [names_of(copy).parameters[name] for name in periods.columns.drop("hours")]
        own += [control.variable for control in operation_of(copy).controls]
        link(whole, copy, copies[k - 1] if k else None, designed(copy, design, decisions, own))
        for control in operation_of(copy).controls:
            choices[f"period_{k}.{control.name}"] = control.bounds
    whole.year = year = _Year(_economics(design), copies, periods.hours.to_numpy(float), base_load)
    if base_load:
        lowest = min(copy.net_power.value for copy in copies)
        year.mean_power = lowest
        choices["year.mean_power"] = (0.1 * lowest, 10 * lowest)
    limits = (
        {}
        if water_limit is None
        else {"water_limit": year.annual_water <= float(to_si(water_limit, "m3/year", "water_limit"))}
    )
    workspace_of(whole).start_from_values()
    best = optimize(whole, Study(minimize=year.energy_cost, vary=choices, constraints=limits))
    return _outcome(fs, best, periods, copies, list(vary))


def _checked(fs: FlowsheetModel, periods: Any) -> pd.DataFrame:
    if fs.frozen:
        raise InputError("The plant is frozen, so it has no design left to optimise.")
    if not isinstance(periods, pd.DataFrame) or "hours" not in periods or not 1 <= len(periods) <= MOST_PERIODS:
        raise InputError(
            f"The periods are a DataFrame of up to {MOST_PERIODS} rows with `hours`, as from weather_periods."
        )
    for name in periods.columns.drop("hours"):
        if not getattr(names_of(fs).parameters.get(name), "fixed", False):
            if name in _AIR:
                raise InputError(f"This plant does not depend on {name}. Give it a heat_sink.")
            raise unknown_name("specified parameter", name, names_of(fs).parameters, where=fs.name)
    numbers = periods.apply(pd.to_numeric, errors="coerce").astype(float)
    if not np.isfinite(numbers.to_numpy()).all() or (numbers.hours <= 0).any():
        raise InputError("Every period needs a number, in SI, in each column, and hours above zero.")
    return numbers.reset_index(drop=True)


def _economics(fs: FlowsheetModel) -> Any:
    found = [block for block in fs.block_data_objects() if isinstance(block, Economics)]
    if len(found) != 1:
        raise InputError("A design over periods minimises the cost of energy, so the plant needs one Economics.")
    return found[0]


def _frozen_copies(design: FlowsheetModel, periods: pd.DataFrame) -> Iterator[FlowsheetModel]:
    """For each period, the built plant solved in it, with its controls specified and their margins as limits."""
    built = design.clone()
    freeze(built)
    conditions = periods.drop(columns="hours")
    series = Series(workspace_of(built), conditions.columns, (), conditions.iloc[0])
    vectors = []
    for k, point in enumerate(conditions.to_numpy()):
        try:
            vectors.append(series.solve(point).vector)
        except HotwellError as error:
            raise SolveError(f"The design to start from does not work in period {k}. {error}") from None
    settle_rules(built)
    _economics(built).deactivate()
    for control in operation_of(built).controls:
        if control.rule is not None:
            control.rule.deactivate()
            built.add_equation(f"limit of {control.name}", control.margin >= 0)
            built.expose(control.name, control.variable)
    for vector in vectors:
        series.model.write(vector)
        for control in operation_of(built).controls:
            control.variable.fix()
        yield built.clone()


def _outcome(
    fs: FlowsheetModel, best: Result, periods: pd.DataFrame, copies: list[FlowsheetModel], varied: list[str]
) -> PeriodDesign:
    chosen = {name: best[f"design.{name}"] for name in varied}
    fs.specify(chosen)
    workspace_of(fs).solve()
    controls = [control.name for control in operation_of(copies[0]).controls]
    rows = [
        {name: best[names_of(copy).parameters[name]] for name in controls}
        | {name: best[x] for name, x in names_of(copy).summary.items()}
        for copy in copies
    ]
    summary = {name: best[f"year.{name}"] for name in ("energy_cost", "annual_energy", "annual_water")}
    summary |= {
        "capital_cost": best[_economics(snapshot_of(best).names.flowsheet.design).capital_cost],
        "net_power": best["net_power"],
    }
    table = pd.concat([periods, pd.DataFrame(rows).dropna(axis=1, how="all")], axis=1)
    _confirm(fs, table, [*periods.columns.drop("hours"), *controls])
    table = table.drop(columns=[name for name in table if name.endswith("_cost")])
    assert best.active is not None
    return PeriodDesign(summary, chosen, table, best.active, best.warnings, fs.clone(), controls)


def _confirm(fs: FlowsheetModel, table: pd.DataFrame, inputs: list[str]) -> None:
    """Build the best design on its own and run it in each period: it must give what the optimiser saw."""
    built = fs.clone()
    freeze(built)
    series = Series(workspace_of(built), inputs, (), table[inputs].iloc[0])
    for k, point in enumerate(table[inputs].to_numpy()):
        power = series.model.values(series.solve(point).vector)[built.net_power]
        if abs(power - table.net_power[k]) > 1e-4 * table.net_power.abs().max():
            raise SolveError(f"The best design, built on its own, does not give the optimiser's power in period {k}.")
