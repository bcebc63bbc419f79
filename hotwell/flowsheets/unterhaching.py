from typing import Annotated

from hotwell.base.quantities import ATMOSPHERE, Value
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.kalina import add_kalina_cycle
from hotwell.flowsheets.plant import Count, Number, plant
from hotwell.model.study import Study
from hotwell.units import (
    EarthAirPipe,
    HeatExchanger,
    Motor,
    Pipe,
    Pipeline,
    PlateCondenser,
    Sink,
    Source,
    VariableSpeedPump,
    WetTower,
)
from hotwell.units.base import Variable, smallest

_SECTIONS = 5
"""Half the usual number, which halves the cost of each hour of a year. The tests bound what that changes."""
_SITE_PRESSURE = 95_600.0


@plant
def unterhaching(
    *,
    air_temperature: Annotated[Value, Number("dry bulb", "K", 223.15, 328.15)] = "5 degC",
    relative_humidity: Annotated[Value, Number("of the air", "", 0, 1)] = 0.8,
    air_pressure: Annotated[Value, Number("Munich's mean", "Pa", 5e4, 1.1 * ATMOSPHERE)] = "956 hPa",
    fan_speed: Annotated[Value, Number("share of the rated speed, unless icing slows them", "", 0.05, 1.1)] = 1,
    cooling_water_flow: Annotated[Value, Number("by default the design's", "kg/s")] = None,
    min_water_temperature: Annotated[
        Value, Number("of the cold water, against icing; assumed", "K", 274.15)
    ] = "6 degC",
    resource_temperature: Annotated[Value, Number("of the brine", "K")] = "122 degC",
    brine_flow: Annotated[Value, Number("by default the design's", "kg/s")] = None,
    ammonia_fraction: Annotated[Value, Number("by mass, in the basic solution", "", 0.5, 0.99)] = 0.88,
    earth_air_pipes: Annotated[int, Count("that precool the towers' air", 0, 10_000)] = 0,
    pipe_length: Annotated[Value, Number("of each earth-air pipe; the thesis's", "m")] = 150,
    pipe_diameter: Annotated[Value, Number("the thesis's", "m")] = 0.4,
    pipe_velocity: Annotated[Value, Number("the most; the rest of the air goes round. Assumed", "m/s")] = 7,
    day_of_year: Annotated[Value, Number("for the soil's temperature", "", 0, 367)] = 15,
    electricity_price: Annotated[Value, Number("of power sold; assumed", "money/kWh", 0)] = 0.25,
    purchase_price: Annotated[Value, Number("of power bought for its own use; assumed", "money/kWh", 0)] = 0.12,
) -> Flowsheet:
    """The Kalina plant at Unterhaching with its condensers, three wet towers and cooling pump (Petrou 2014).

    The plant is sized once, for its published figures on a January day, and then frozen: the parameters are
    the conditions that this built plant runs in. Its study finds the fan speed and the cooling water flow
    for most net power. Maximise `profit` where power is bought and sold at different prices.
    """
    fs = Flowsheet()
    _build(fs, earth_air_pipes)
    _size(fs)
    fs.freeze()

    # The plant as it is run.
    fs.tower.fan_speed = None
    for name, unit in (
        ("fan_setting", ""),
        ("coldest_water", "K"),
        ("sold_at", "money/kWh"),
        ("bought_at", "money/kWh"),
    ):
        fs.add_component(name, Variable(unit, bounds=(0, None)).create())
    margins = 30 * (fs.fan_setting - fs.tower.fan_speed), fs.tower.water.outlet.T - fs.coldest_water
    fs.add_equation("fan_speed or min_water_temperature", smallest(*margins) == 0)
    fs.separator.inlet.T = None
    fs.evaporator.hot_end_difference = 2
    fs.report("profit", (fs.sold_at * fs.gross_power - fs.bought_at * fs.auxiliary_power) / 1e3, "money/h")
    water, brine = fs.cooling_pump.inlet.flow, fs.well.flow
    for name, variable, value, bounds in (
        ("air_temperature", fs.air.T, air_temperature, None),
        ("relative_humidity", fs.air.relative_humidity, relative_humidity, None),
        ("air_pressure", fs.air.p, air_pressure, None),
        ("fan_speed", fs.fan_setting, fan_speed, (0.2, 1.1)),
        ("cooling_water_flow", water, cooling_water_flow or water.value, (0.4 * water.value, 1.3 * water.value)),
        ("min_water_temperature", fs.coldest_water, min_water_temperature, None),
        ("resource_temperature", fs.well.T, resource_temperature, None),
        ("brine_flow", brine, brine_flow or brine.value, None),
        ("ammonia_fraction", fs.pump.inlet.ammonia_fraction, ammonia_fraction, (0.7, 0.95)),
        ("electricity_price", fs.sold_at, electricity_price, None),
        ("purchase_price", fs.bought_at, purchase_price, None),
    ):
        fs.expose(name, variable, bounds=bounds)
        fs.specify({name: value})
    if earth_air_pipes:
        fs.pipes.least_difference = 1
        for name, variable, value in (
            ("day_of_year", fs.pipes.day, day_of_year),
            ("pipe_length", fs.pipes.length, pipe_length),
            ("pipe_diameter", fs.pipes.diameter, pipe_diameter),
            ("pipe_velocity", fs.pipes.most_velocity, pipe_velocity),
        ):
            fs.expose(name, variable)
            fs.specify({name: value})
        fs.report("pipe_fan_power", fs.pipes.fan_power)
        fs.report("pipe_cooling", fs.pipes.cooling)
    fs.study = Study(maximize="net_power", vary=["fan_speed", "cooling_water_flow"])
    return fs


def _build(fs: Flowsheet, pipes: int) -> None:
    fs.well, fs.reinjection = Source("water"), Sink()
    fs.condenser = PlateCondenser(sections=_SECTIONS)
    add_kalina_cycle(fs, HeatExchanger(sections=_SECTIONS), fs.condenser.hot, _SECTIONS)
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
        "tower.range": 8,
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
    design = fs.solve()
    # The same design by its flows and the towers' approach, which is how freezing expects to find it.
    fs.specify(dict.fromkeys(("gross_power", "turbine.outlet.p", "tower.water.inlet.T", "tower.range")))
    fs.specify(
        {name: design[name] for name in ("well.flow", "cooling_pump.inlet.flow", "tower.approach", "condenser.pinch")}
    )
