import math
from typing import Annotated, Any

from hotwell.base.errors import InputError
from hotwell.economics import annuity_factor
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.parts import (
    Costs,
)
from hotwell.flowsheets.plant import (
    Choice,
    Flag,
    Input,
    Number,
    Study,
    Value,
    plant,
)
from hotwell.units import (
    EarthAirPipe,
    Sink,
    Source,
)
from hotwell.units.base import Variable

PETROU_ENERGY, PETROU_HOURS, PETROU_AIR_FLOW = 352_892, 2125, 60
"""The kWh a year that Petrou finds Unterhaching to gain, in so many hours, from three pipes of 20 m³/s each."""


@plant
def earth_air_pipe(
    *,
    air_temperature: Annotated[Value, Number("dry bulb of the outside air", "K", sets="air.T")] = "21 degC",
    relative_humidity: Annotated[
        Value, Number("of the outside air; assumed", "", 0, 1, sets="air.relative_humidity")
    ] = 0.5,
    air_pressure: Annotated[Value, Number("of the outside air", "Pa", sets="air.p")] = "1 bar",
    day_of_year: Annotated[Value, Number("from 1 on 1 January", "", 0, 367, sets="pipes.day_of_year")] = 166,
    air_flow: Annotated[Value, Number("through all pipes and the bypass", "m3/s", sets="air.volume_flow")] = 20,
    length: Annotated[Value, Number("of each pipe", "m", sets="pipes.length", vary=(10, 500))] = 50,
    diameter: Annotated[Value, Number("of each pipe, inside", "m", sets="pipes.diameter", vary=(0.11, 1.2))] = 0.4,
    count: Annotated[Value, Number("pipes in parallel", "", 1)] = 20,
    depth: Annotated[Value, Number("of the pipes; assumed", "m", sets="pipes.depth", vary=(1.5, 6))] = 3,
    soil: Annotated[str, Choice("model of its temperature, in Munich's climate", ("labs", "givoni"))] = "labs",
    soil_temperature: Annotated[Value, Number("undisturbed, in place of the model's", "K")] = None,
    wetness: Annotated[Value, Number("of the surface, for labs: 0.3 if not given, 0.7 irrigated", "", 0, 1)] = None,
    bypass: Annotated[bool, Flag("send the air round the pipes whenever the soil would warm it")] = True,
    duration: Annotated[Value, Number("of the run that results are means over", "s", 1, sets="pipes.duration")] = "1 h",
    fan_efficiency: Annotated[Value, Number("with its motor; assumed", high=1, sets="pipes.fan_efficiency")] = 0.7,
    required_cooling: Annotated[Value, Number("the least that an optimum may give", "delta_K", 0)] = "2 K",
    power_per_duty: Annotated[Value, Input("a plant's gain for each W taken from its air; assumed", "", 0)] = 0.02,
    operating_hours: Annotated[Value, Input("in a year, at these conditions", "", 0, 8784)] = PETROU_HOURS,
    electricity_price: Annotated[Value, Input("of the gain and of the fan's use", "money/kWh", 0)] = 0.25,
    laying_cost: Annotated[Value, Input("for a metre of pipe; assumed", "money/m", 0)] = 50,
    discount_rate: Annotated[Value, Input("real, a year; assumed", "", -0.5, 1)] = 0.07,
    lifetime: Annotated[Value, Input("of the pipes; assumed", "year", 1, 200)] = 30,
    costs: Costs = "turton",
) -> Flowsheet:
    """Buried pipes that cool a wet tower's air, after Petrou (2014), with their fan power counted.

    The default optimisation finds the length, diameter and whole number of pipes that give `required_cooling` at the
    least `lifetime_cost`: the capital and the present worth of the fan's electricity. `net_present_value` adds the
    power that the cooler air gains. `claimed_profit` is Petrou's gain for this air flow, with no fan, and
    `claimed_profit_less_fan` takes these pipes' fan from it.
    """
    if wetness is not None and (soil != "labs" or soil_temperature is not None):
        raise InputError("wetness acts only with soil = labs and no soil_temperature.")
    fs = Flowsheet(overview=False)
    fs.air = Source("moist-air")
    fs.pipes = pipes = EarthAirPipe(soil=soil, soil_temperature=soil_temperature, bypass="auto" if bypass else 0)
    fs.tower = Sink()
    fs.connect(fs.air, pipes, fs.tower)

    fs.expose("count", pipes.count, bounds=(1, max(100, math.ceil(25 * (air_flow or 20)))))
    for name in ("wetness", *(() if pipes.soil else ("soil_temperature",))):
        if name in pipes.variables:
            fs.expose(name, pipes.variables[name])

    fs.report("outlet_temperature", pipes.outlet.T)
    for name in ("cooling", "duty", "condensate", "soil_warming", "velocity", "pressure_loss", "fan_power"):
        fs.report(name, pipes.variables[name])
    fs.report("undisturbed_soil_temperature", pipes.soil_temperature)
    fs.report("bypassed_share", pipes.bypass)
    per_watt, worth = operating_hours * electricity_price / 1e3, annuity_factor(discount_rate, lifetime)
    _add_money(fs, costs, per_watt, worth, laying_cost, power_per_duty)
    fs.expose("required_cooling", fs.add_variable("required_cooling", Variable("delta_K", bounds=(0, None))))
    fs.specify(required_cooling=0)
    fs.study = Study(
        minimize="lifetime_cost",
        vary=["length", "diameter", "count"],
        constraints={"required_cooling": pipes.cooling >= fs.required_cooling},
        whole=["count"],
    )
    return fs


def _add_money(fs: Flowsheet, costs: Any, per_watt: Any, worth: Any, laying_cost: Any, power_per_duty: Any) -> None:
    """`per_watt` is a watt's value for a year, and `worth` the present worth of one unit of money a year."""
    pipes = fs.pipes
    bought = sum(costs.cost(item, size) * (costs.item(item).installation_factor or 1) for item, size in pipes.sizes())
    capital = fs.report("capital_cost", bought + laying_cost * pipes.count * pipes.length, "money", "laid")
    fan = fs.report("fan_cost", per_watt * pipes.fan_power, "money/year", "of its electricity")
    fs.report("lifetime_cost", capital + worth * fan, "money", "capital and the fan's discounted electricity")
    gain = fs.report("net_gain", power_per_duty * pipes.duty - pipes.fan_power, "W", "power gained less the fan's")
    profit = fs.report("net_profit", per_watt * gain, "money/year", "with the fan")
    fs.report("net_present_value", worth * profit - capital, "money", "with the fan")
    claimed = 1e3 * PETROU_ENERGY / PETROU_HOURS * fs.air.volume_flow / PETROU_AIR_FLOW
    claim = fs.report("claimed_profit", per_watt * claimed, "money/year", "Petrou's, for this air flow, with no fan")
    fs.report("claimed_profit_less_fan", claim - fan, "money/year", "Petrou's gain, less these pipes' fan")
