from typing import Annotated, Any

from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.kalina import add_kalina_cycle
from hotwell.flowsheets.cycles.surroundings import Brine
from hotwell.flowsheets.plant import Count, Input, Number, Study, Value, plant
from hotwell.units import (
    Cooler,
    EarthAirPipe,
    HeatExchanger,
    Motor,
    Pipe,
    Pipeline,
    PlateCondenser,
    Sink,
    Source,
    Splitter,
    VariableSpeedPump,
    WetTower,
)
from hotwell.units.base import Variable, smallest

_SECTIONS = 5
"""Half the usual number, which halves the cost of each hour of a year. The tests bound what that changes."""
_SITE_PRESSURE = 95_600.0
_DISTRICT_RETURN = "60 degC"
"""Assumed: the brine that has heated the network."""


@plant
def unterhaching(
    *,
    air_temperature: Annotated[Value, Number("dry bulb", "K", 223.15, 328.15, sets="air.T")] = "5 degC",
    relative_humidity: Annotated[Value, Number("of the air", "", 0, 1, sets="air.relative_humidity")] = 0.8,
    air_pressure: Annotated[Value, Number("Munich's mean", "Pa", 5e4, 1.1 * 101325, sets="air.p")] = "956 hPa",
    fan_speed: Annotated[
        Value, Input("share of the rated speed, unless icing slows them", "", 0.05, 1.1, vary=(0.2, 1.1))
    ] = 1,
    cooling_water_flow: Annotated[Value, Number("through the condensers; by default the design's", "kg/s")] = None,
    min_water_temperature: Annotated[Value, Input("of the cold water, against icing; assumed", "K", 274.15)] = "6 degC",
    resource_temperature: Annotated[Value, Number("of the brine", "K", sets="well.T")] = "122 degC",
    brine_flow: Annotated[Value, Number("from the well; by default the design's", "kg/s", sets="well.flow")] = None,
    ammonia_fraction: Annotated[
        Value,
        Number("by mass, in the basic solution", "", 0.5, 0.99, sets="pump.inlet.ammonia_fraction", vary=(0.7, 0.95)),
    ] = 0.88,
    earth_air_pipes: Annotated[int, Count("that precool the towers' air", 0, 10_000)] = 0,
    pipe_length: Annotated[
        Value, Number("of each earth-air pipe, as in Petrou (2014)", "m", sets="pipes.length", if_present=True)
    ] = 150,
    pipe_diameter: Annotated[
        Value, Number("inside each earth-air pipe, as in Petrou (2014)", "m", sets="pipes.diameter", if_present=True)
    ] = 0.4,
    pipe_velocity: Annotated[
        Value,
        Number("the most; the rest of the air goes round. Assumed", "m/s", sets="pipes.most_velocity", if_present=True),
    ] = 7,
    day_of_year: Annotated[
        Value, Number("for the soil's temperature", "", 0, 367, sets="pipes.day_of_year", if_present=True)
    ] = 15,
    heat_demand: Annotated[
        Value, Number("of district heating, which takes its brine first; the network is built for 30.4 MW", "W", 0)
    ] = None,
    heat_price: Annotated[Value, Number("of heat sold; assumed", "money/kWh", 0)] = 0.03,
    electricity_price: Annotated[Value, Input("of power sold; assumed", "money/kWh", 0)] = 0.25,
    purchase_price: Annotated[Value, Input("of power bought for its own use; assumed", "money/kWh", 0)] = 0.12,
) -> Flowsheet:
    """The Kalina plant at Unterhaching with its condensers, three wet towers and cooling pump (Petrou 2014).

    The plant is sized once, for its published figures on a January day, and then frozen: the parameters are
    the conditions that this built plant runs in. The default optimisation finds the fan speed and the cooling water
    flow for most net power. Maximise `profit` where power is bought and sold at different prices. With a
    `heat_demand`, district heating takes part of the well's brine, and the profit counts that heat.
    """
    fs = Flowsheet(overview=False)
    _build(fs, earth_air_pipes, sells_heat := heat_demand is not None)
    _size(fs)
    fs.freeze()
    income = electricity_price * fs.gross_power - purchase_price * fs.auxiliary_power
    if sells_heat:
        income += _sell_heat(fs) * fs.heat_sold

    # The plant as it is run.
    fs.tower.fan_speed = None
    margins = 30 * (fan_speed - fs.tower.fan_speed), fs.tower.water.outlet.T - min_water_temperature
    fs.add_equation("fan_speed or min_water_temperature", smallest(*margins) == 0)
    fs.separator.inlet.T = None
    fs.evaporator.hot_end_difference = 2
    fs.report("profit", income / 1e3, "money/h")
    water = fs.cooling_pump.inlet.flow
    fs.expose("cooling_water_flow", water, bounds=(0.4 * water.value, 1.3 * water.value))
    if earth_air_pipes:
        fs.pipes.least_difference = 1
        fs.report("pipe_fan_power", fs.pipes.fan_power)
        fs.report("pipe_cooling", fs.pipes.cooling)
    fs.study = Study(maximize="net_power", vary=["fan_speed", "cooling_water_flow"])
    return fs


def _build(fs: Flowsheet, pipes: int, sells_heat: bool) -> None:
    fs.well, fs.reinjection = Source("water"), Sink()
    supply = fs.well
    if sells_heat:  # No heat is sold while the plant is sized.
        fs.brine_split, fs.district_heater, fs.district_drain = Splitter(fraction=0), Cooler(), Sink()
        fs.connect(fs.well, fs.brine_split, fs.district_heater, fs.district_drain)
        fs.district_drain.specify(T=_DISTRICT_RETURN)
        supply = fs.brine_split
    fs.condenser = PlateCondenser(sections=_SECTIONS)
    add_kalina_cycle(
        fs, Brine(supply, fs.reinjection, None), HeatExchanger(sections=_SECTIONS), fs.condenser.hot, _SECTIONS
    )
    fs.tower, fs.cooling_pump, fs.main, fs.nozzles = WetTower(cells=3), VariableSpeedPump(), Pipeline(), Pipe()
    fs.connect(fs.tower.water, fs.cooling_pump, fs.condenser.cold, fs.main, fs.nozzles, fs.tower.water, fluid="water")
    fs.air, fs.plume = Source("moist-air"), Sink()
    if pipes:  # They are shut while the plant is sized.
        fs.pipes = EarthAirPipe(count=pipes, length=150, diameter=0.4, bypass="auto", least_difference=60)
    fs.connect(fs.air, *([fs.pipes] if pipes else []), fs.tower.air, fs.plume)
    fs.add_equation("open nozzles", fs.nozzles.outlet.p == fs.air.p)
    fs.feed_motor, fs.cooling_motor = Motor(fs.pump), Motor(fs.cooling_pump)
    fs.report("gross_power", fs.generator.power)
    fs.report("auxiliary_power", fs.generator.power - fs.net_power, "W")
    fs.report("fan_power", fs.tower.fan_power)
    fs.report("cooling_pump_power", fs.cooling_motor.power)
    fs.report("gross_efficiency", fs.generator.power / fs.evaporator.duty, "")
    fs.report("heat_rejected", fs.condenser.duty)
    fs.report("makeup_water", fs.tower.makeup)
    fs.report("cold_water_temperature", fs.tower.water.outlet.T)
    fs.report("condenser_pressure", fs.turbine.outlet.p)
    fs.report("running_fan_speed", fs.tower.fan_speed)


def _sell_heat(fs: Flowsheet) -> Any:
    """The demand sets the share of the brine that goes to the network. Returns the variable of the heat's price."""
    fs.specify({"brine_split.fraction": None, "district_heater.duty": 0, "district_drain.T": _DISTRICT_RETURN})
    fs.expose("heat_demand", fs.district_heater.duty)
    fs.report("heat_sold", fs.district_heater.duty)
    fs.price_of_heat = Variable("money/kWh", bounds=(0, None)).create()
    fs.expose("heat_price", fs.price_of_heat)
    return fs.price_of_heat


def _size(fs: Flowsheet) -> None:
    published = {
        "gross_power": "3.4 MW",
        "well.T": "122 degC",
        "pump.inlet.ammonia_fraction": 0.88,
        "separator.inlet.p": "19 bar",
        "separator.inlet.T": "120 degC",
        "turbine.outlet.p": "6 bar",
        "pump.inlet.quality": 0,
        "condenser.units": 5,
        "condenser.hot_pressure_drop": "0.05 bar",
        "tower.water.inlet.T": "18 degC",
        "air.T": "5 degC",
        "air.relative_humidity": 0.8,
    }
    assumed = {
        "air.p": _SITE_PRESSURE,
        "well.p": "10 bar",
        "evaporator.pinch": 1.8,  # It must be under the 2 K between the brine and the separator.
        "low_recuperator.pinch": 5,
        "high_recuperator.pinch": 5,
        "tower.cooling_range": 8,
        "turbine.efficiency": 0.85,
        "generator.efficiency": 0.96,
        "pump.efficiency": 0.75,
        "cooling_pump.efficiency": 0.8,
        "feed_motor.efficiency": 0.93,
        "cooling_motor.efficiency": 0.93,
        "main.rise": 5.7,  # to the nozzles, above 4 m of air inlet, 1.2 m of fill and 0.5 m of spray
        "main.length": 100,
        "main.fittings": 5,
        "main.velocity": 2,
        "nozzles.pressure_drop": "0.3 bar",
    }
    fs.specify(published | assumed)
