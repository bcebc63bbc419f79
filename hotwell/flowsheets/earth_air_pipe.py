import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

from pyomo.common.collections import ComponentMap

from hotwell.base.errors import InputError, SolveError
from hotwell.base.quantities import Value
from hotwell.economics.finance import annuity_factor
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.parts.costing import Costs
from hotwell.flowsheets.plant import Choice, Flag, Number, plant
from hotwell.model.study import Study
from hotwell.results.result import Result
from hotwell.units import EarthAirPipe, Sink, Source
from hotwell.units.base import Variable

PETROU_ENERGY, PETROU_HOURS, PETROU_AIR_FLOW = 352_892, 2125, 60
"""The kWh a year that Petrou finds Unterhaching to gain, in so many hours, from three pipes of 20 m³/s each."""


@plant
def earth_air_pipe(
    *,
    air_temperature: Annotated[Value, Number("ambient", "K")] = "21 degC",
    relative_humidity: Annotated[Value, Number("ambient; assumed", "", 0, 1)] = 0.5,
    air_pressure: Annotated[Value, Number("ambient", "Pa")] = "1 bar",
    day_of_year: Annotated[Value, Number("from 1 on 1 January", "", 0, 367)] = 166,
    air_flow: Annotated[Value, Number("through all pipes and the bypass", "m3/s")] = 20,
    length: Annotated[Value, Number("of each pipe", "m")] = 50,
    diameter: Annotated[Value, Number("inside", "m")] = 0.4,
    count: Annotated[Value, Number("pipes in parallel", "", 1)] = 20,
    depth: Annotated[Value, Number("of the pipes; assumed", "m")] = 3,
    soil: Annotated[str, Choice("model of its temperature, in Munich's climate", ("labs", "givoni"))] = "labs",
    soil_temperature: Annotated[Value, Number("undisturbed, in place of the model's", "K")] = None,
    wetness: Annotated[Value, Number("of the surface, for labs: 0.3 if not given, 0.7 irrigated", "", 0, 1)] = None,
    bypass: Annotated[bool, Flag("send the air round the pipes whenever the soil would warm it")] = True,
    duration: Annotated[Value, Number("of the run that results are means over", "s", 1)] = "1 h",
    fan_efficiency: Annotated[Value, Number("with its motor; assumed", high=1)] = 0.7,
    required_cooling: Annotated[Value, Number("the least that an optimum may give", "delta_K", 0)] = "2 K",
    power_per_duty: Annotated[Value, Number("a plant's gain for each W taken from its air; assumed", "", 0)] = 0.02,
    operating_hours: Annotated[Value, Number("in a year, at these conditions", "", 0, 8784)] = PETROU_HOURS,
    electricity_price: Annotated[Value, Number("of the gain and of the fan's use", "money/kWh", 0)] = 0.25,
    laying_cost: Annotated[Value, Number("for a metre of pipe; assumed", "money/m", 0)] = 50,
    discount_rate: Annotated[Value, Number("real, a year; assumed", "", -0.5, 1)] = 0.07,
    lifetime: Annotated[Value, Number("assumed", "year", 1, 200)] = 30,
    costs: Costs = "turton",
) -> Flowsheet:
    """Buried pipes that cool a wet tower's air, after Petrou (2014), with their fan power counted.

    The study finds the length, diameter and whole number of pipes that give `required_cooling` at the least
    `lifetime_cost`: the capital and the present worth of the fan's electricity. `net_present_value` adds the
    power that the cooler air gains. `claimed_profit` is Petrou's gain for this air flow, with no fan, and
    `claimed_profit_less_fan` takes these pipes' fan from it.
    """
    if wetness is not None and (soil != "labs" or soil_temperature is not None):
        raise InputError("wetness acts only with soil = labs and no soil_temperature.")
    fs = Flowsheet()
    fs.air = Source(
        "moist-air", T=air_temperature, p=air_pressure, relative_humidity=relative_humidity, volume_flow=air_flow
    )
    fs.pipes = pipes = EarthAirPipe(soil=soil, soil_temperature=soil_temperature, bypass="auto" if bypass else 0)
    pipes.specify(length=length, diameter=diameter, count=count, depth=depth, day=day_of_year)
    pipes.specify(duration=duration, fan_efficiency=fan_efficiency, **({} if wetness is None else {"wetness": wetness}))
    fs.tower = Sink()
    fs.connect(fs.air, pipes, fs.tower)

    fs.expose("air_temperature", fs.air.T)
    fs.expose("relative_humidity", fs.air.relative_humidity)
    fs.expose("air_pressure", fs.air.p)
    fs.expose("day_of_year", pipes.day)
    fs.expose("air_flow", fs.air.volume_flow)
    fs.expose("length", pipes.length, bounds=(10, 500))
    fs.expose("diameter", pipes.diameter, bounds=(0.11, 1.2))
    fs.expose("count", pipes.count, bounds=(1, max(100, math.ceil(25 * (air_flow or 20)))))
    fs.expose("depth", pipes.depth, bounds=(1.5, 6))
    for name in ("duration", "fan_efficiency", "wetness", *(() if pipes.soil else ("soil_temperature",))):
        if name in pipes.variables:
            fs.expose(name, pipes.variables[name])
    for name, unit, value in (
        ("required_cooling", "delta_K", required_cooling or 0),
        ("power_per_duty", "", power_per_duty),
        ("operating_hours", "", operating_hours),
        ("electricity_price", "money/kWh", electricity_price),
        ("laying_cost", "money/m", laying_cost),
        ("discount_rate", "", discount_rate),
        ("lifetime", "year", lifetime),
    ):
        fs.add_component(
            name, variable := Variable(unit, bounds=(-0.5 if name == "discount_rate" else 0, None)).create()
        )
        fs.expose(name, variable)
        fs.specify({name: value})

    fs.report("outlet_temperature", pipes.outlet.T)
    for name in ("cooling", "duty", "condensate", "soil_warming", "velocity", "pressure_loss", "fan_power"):
        fs.report(name, pipes.variables[name])
    fs.report("undisturbed_soil_temperature", pipes.soil_temperature)
    fs.report("bypassed_share", pipes.bypass)
    _add_money(fs, costs)
    fs.study = Study(
        minimize="lifetime_cost",
        vary=["length", "diameter", "count"],
        constraints={"required_cooling": pipes.cooling >= fs.required_cooling},
        search=partial(_whole_pipes, pipes.count),
    )
    return fs


def _add_money(fs: Flowsheet, costs: Any) -> None:
    pipes, worth = fs.pipes, annuity_factor(fs.discount_rate, fs.lifetime)
    per_watt = fs.operating_hours * fs.electricity_price / 1e3
    bought = sum(costs.cost(item, size) * (costs.item(item).installation_factor or 1) for item, size in pipes.sizes())
    capital = fs.report("capital_cost", bought + fs.laying_cost * pipes.count * pipes.length, "money", "laid")
    fan = fs.report("fan_cost", per_watt * pipes.fan_power, "money/year", "of its electricity")
    fs.report("lifetime_cost", capital + worth * fan, "money", "capital and the fan's discounted electricity")
    gain = fs.report("net_gain", fs.power_per_duty * pipes.duty - pipes.fan_power, "W", "power gained less the fan's")
    profit = fs.report("net_profit", per_watt * gain, "money/year", "with the fan")
    fs.report("net_present_value", worth * profit - capital, "money", "with the fan")
    claimed = 1e3 * PETROU_ENERGY / PETROU_HOURS * fs.air.volume_flow / PETROU_AIR_FLOW
    claim = fs.report("claimed_profit", per_watt * claimed, "money/year", "Petrou's, for this air flow, with no fan")
    fs.report("claimed_profit_less_fan", claim - fan, "money/year", "Petrou's gain, less these pipes' fan")


def _whole_pipes(count: Any, study: Study, solve: Callable[[Study], Result]) -> Result:
    """Optimise with any number of pipes, and then with the whole numbers on either side of the best."""
    if count not in study.vary:
        return solve(study)
    low, high = study.vary[count]
    if math.ceil(low) > high:
        raise InputError(f"There is no whole count from {low:g} to {high:g}.")
    relaxed = solve(study)[count]

    def at(number: int) -> Result:
        return solve(replace(study, vary=ComponentMap([*study.vary.items(), (count, (number, number))]), starts=1))

    sign, goal = (1, study.minimize) if study.maximize is None else (-1, study.maximize)
    scores = {}
    for number in sorted({math.floor(relaxed), math.ceil(relaxed)}):
        try:
            if low <= number <= high:
                scores[number] = sign * at(number)[goal]
        except SolveError:
            continue
    if not scores:
        raise SolveError(f"The best count is {relaxed:.2f}, but neither whole number beside it meets the constraints.")
    return at(min(scores, key=scores.__getitem__))
