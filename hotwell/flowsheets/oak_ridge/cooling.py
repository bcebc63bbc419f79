"""The towers, the reinjection and the summary that both designs have, with their parameters."""

from typing import Annotated, Any

from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.plant import Number, Value
from hotwell.units import Load, Motor, Pipe, Pipeline, Pump, Sink, Source, WetTower

AirTemperature = Annotated[Value, Number("dry bulb, at the heat sink's design", "K", 223.15, 328.15, sets="air.T")]
RelativeHumidity = Annotated[Value, Number("at the heat sink's design", "", 0, 1, sets="air.relative_humidity")]
AirPressure = Annotated[Value, Number("at the site", "Pa", 5e4, 1.1e5, sets="air.p")]
Approach = Annotated[
    Value, Number("of the cold water to the wet bulb", "delta_K", sets="tower.approach", vary=(2.5, 15))
]
CoolingRange = Annotated[
    Value, Number("the cooling water's fall in the towers", "delta_K", sets="tower.cooling_range", vary=(6, 25))
]
CondenserPinch = Annotated[
    Value, Number("the condenser's least temperature difference", "delta_K", sets="condenser.pinch", vary=(1, 15))
]
Salinity = Annotated[
    Value, Number("dissolved solids by mass, taken as sodium chloride", "", 0, 0.25, sets="well.salt_fraction")
]
GeneratorEfficiency = Annotated[
    Value, Number("electric over shaft power; assumed", high=1, sets="generator.efficiency")
]
ServicePower = Annotated[Value, Number("small pumps and other services, from the study", "W", 0, sets="services.power")]
PUMP_EFFICIENCY, _MOTOR_EFFICIENCY = 0.8, 0.95
"""Assumed."""


def add_towers(fs: Flowsheet, cells: int) -> None:
    """Wet towers behind `fs.main`, and `fs.cooling_pump` with its motor. The pipes' figures are assumed.

    Once frozen, the water's flow stays, and the fans slow down to keep it above an assumed 10 °C.
    """
    fs.tower = tower = WetTower(cells=cells)
    fs.air, fs.plume = Source("moist-air"), Sink()
    fs.cooling_pump = Pump(efficiency=PUMP_EFFICIENCY)
    fs.cooling_motor = Motor(fs.cooling_pump, efficiency=_MOTOR_EFFICIENCY)
    fs.main, fs.nozzles = Pipeline(length=200, rise=5.7, fittings=5, velocity=2.5), Pipe(pressure_drop="0.3 bar")
    fs.connect(fs.air, tower.air, fs.plume)
    fs.connect(fs.main, fs.nozzles, tower.water)
    fs.add_equation("open nozzles", fs.nozzles.outlet.p == fs.air.p)
    fs.when_frozen(free=[tower.cooling_range], hold=[fs.nozzles.outlet.flow])
    fs.control("fan_speed", tower.fan_speed, (0.05, 1.1), keep_warm=(tower.water.outlet, 283.15))


def add_reinjection(fs: Flowsheet, brine: Any) -> None:
    fs.reinjection_pump, fs.reinjection = Pump(efficiency=PUMP_EFFICIENCY), Sink()
    fs.reinjection_motor = Motor(fs.reinjection_pump, efficiency=_MOTOR_EFFICIENCY)
    fs.connect(brine, fs.reinjection_pump, fs.reinjection)


def report_performance(fs: Flowsheet) -> None:
    """The power and water of a plant with `add_towers` and `add_reinjection`."""
    fs.services = Load()
    fs.report("gross_power", fs.generator.power)
    fs.report("auxiliary_power", fs.generator.power - fs.net_power, "W")
    fs.report("reinjection_pump_power", fs.reinjection_motor.power)
    fs.report("cooling_pump_power", fs.cooling_motor.power)
    fs.report("fan_power", fs.tower.fan_power)
    fs.report("heat_rejected", fs.tower.duty)
    fs.report("cooling_water_flow", fs.tower.water.inlet.flow)
    fs.report("evaporation", fs.tower.evaporation)
    fs.report("makeup_water", fs.tower.makeup)
    fs.report("brine_outlet_temperature", fs.reinjection_pump.inlet.T)
