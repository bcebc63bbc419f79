from typing import Annotated, Any

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.parts.costing import Costs, Price, add_economics
from hotwell.flowsheets.parts.gas_removal import GasRemoval, add_gas_removal
from hotwell.flowsheets.parts.heat_sinks import AirPressure, AirTemperature, RelativeHumidity
from hotwell.flowsheets.plant import Number, Numbers, plant
from hotwell.model.study import Study
from hotwell.units import (
    DirectContactCondenser,
    FlashVessel,
    Generator,
    Heater,
    Intercondenser,
    Load,
    Mixer,
    Motor,
    Pipe,
    Pipeline,
    Pump,
    Sink,
    Source,
    Splitter,
    Turbine,
    WetTower,
)

Approach = Annotated[Value, Number("of the cold water to the wet bulb", "delta_K")]
CoolingRange = Annotated[Value, Number("the cooling water's fall in the towers", "delta_K")]
Salinity = Annotated[Value, Number("dissolved solids by mass, taken as sodium chloride", "", 0, 0.25)]
GeneratorEfficiency = Annotated[Value, Number("assumed", high=1)]
ServicePower = Annotated[Value, Number("small pumps and other services, from the study", "W", 0)]
PUMP_EFFICIENCY, _MOTOR_EFFICIENCY = 0.8, 0.95
"""Assumed."""


@plant
def heber_flash(
    *,
    resource_temperature: Annotated[Value, Number("of the liquid, down the well", "K")] = "344 degF",
    brine_flow: Annotated[Value, Number("from the wells", "kg/s")] = "1512 kg/s",
    salinity: Salinity = 0.014,
    gas_fraction: Annotated[Value, Number("by mass, taken as carbon dioxide", "", 1e-5, 0.05)] = 0.003,
    gas_removal: GasRemoval = "hybrid",
    flash_pressures: Annotated[Any, Numbers("of the two stages", "Pa")] = "45 psia,18 psia",
    high_pressure_efficiency: Annotated[Value, Number("of the turbine, to its second admission", high=1)] = 0.77,
    low_pressure_efficiency: Annotated[Value, Number("of the turbine, from there on", high=1)] = 0.79,
    generator_efficiency: GeneratorEfficiency = 0.98,
    condenser_pinch: Annotated[Value, Number("terminal difference", "delta_K")] = "10 degF",
    cooling_range: CoolingRange = "29 degF",
    approach: Approach = "8 degF",
    air_temperature: AirTemperature = "40 degC",
    relative_humidity: RelativeHumidity = 0.335,
    air_pressure: AirPressure = "1013.25 hPa",
    reinjection_pressure: Annotated[Value, Number("at the injection wells", "Pa")] = "315 psia",
    service_power: ServicePower = "440 kW",
    costs: Costs = "turton",
    electricity_price: Price = None,
) -> Flowsheet:
    """Bechtel's 50 MW double-flash design for Heber, from section 6.2 of the Oak Ridge waste heat rejection study.

    A dual-admission turbine exhausts to a low-level direct-contact condenser, whose condensate makes up the ten
    wet cells. The air is assumed, at the design's wet bulb of 26.1 °C. The plant's study finds the flash
    pressures and the cooling range for the lowest cost of energy.
    """
    if flash_pressures is None or len(flash_pressures) != 2 or flash_pressures[0] <= flash_pressures[1]:
        raise InputError("flash_pressures takes two pressures, the higher first.")
    fs = Flowsheet()
    solutes = {"salt_fraction": salinity, "gas_fraction": gas_fraction}
    fs.well = Source("geofluid", T=resource_temperature, quality=0, flow=brine_flow, **solutes)
    fs.vessel_1, fs.vessel_2 = (FlashVessel(p=p) for p in flash_pressures)
    fs.steam_main = Pipe(relative_drop=1 - 41.8 / 45)  # Table 6.1 has 41.8 psia at the throttle.
    fs.turbine_1, fs.admission = Turbine(efficiency=high_pressure_efficiency), Mixer()
    fs.turbine_2 = Turbine(efficiency=low_pressure_efficiency)
    fs.generator = Generator(fs.turbine_1, fs.turbine_2, efficiency=generator_efficiency)
    fs.condenser = condenser = DirectContactCondenser(gas=True, pinch=condenser_pinch)
    fs.connect(fs.well, fs.vessel_1)
    fs.connect(fs.vessel_1.liquid, fs.vessel_2)
    add_reinjection(fs, fs.vessel_2.liquid, reinjection_pressure)
    fs.connect(fs.vessel_2.vapor, fs.admission, fs.turbine_2, condenser.steam)
    fs.connect(fs.steam_main, fs.turbine_1, fs.admission)
    motive = None
    if gas_removal == "vacuum-pumps":
        fs.connect(fs.vessel_1.vapor, fs.steam_main)
    else:
        fs.steam_tap = Splitter()
        fs.connect(fs.vessel_1.vapor, fs.steam_tap, fs.steam_main)
        motive = fs.steam_tap.outlets[1]
    add_gas_removal(fs, condenser.vent, motive, gas_removal)

    fs.bleed, fs.condensate = Splitter(), Sink()
    add_towers(fs, 10, (air_temperature, relative_humidity, air_pressure), approach, cooling_range)
    fs.supply, fs.gas_cooling, fs.hotwell = Splitter(), Heater(pressure_drop=None), Mixer()
    fs.connect(fs.tower.water, fs.supply, condenser.water, fluid="water")
    fs.connect(condenser.liquid, fs.hotwell, fs.cooling_pump, fs.bleed, fs.main)
    fs.connect(fs.supply, fs.gas_cooling, fs.hotwell)
    coolers = [unit for unit in fs.block_data_objects() if isinstance(unit, Intercondenser)]
    for cooler in coolers:
        cooler.cooling_range = None
        fs.add_equation(f"{cooler.name}.range", cooler.cooling_range == fs.tower.range)
    fs.add_equation("intercondensers' heat", fs.gas_cooling.duty == sum(cooler.duty for cooler in coolers))
    fs.add_equation("intercondensers' water", fs.gas_cooling.outlet.T == condenser.liquid.T)
    fs.connect(fs.bleed, fs.condensate)
    fs.tower.specify(cycles=21, makeup_temperature=None)
    fs.add_equation("make-up from condensate", fs.tower.makeup_temperature == fs.condensate.T)

    fs.report("high_pressure_steam", fs.vessel_1.vapor.flow * (1 - fs.vessel_1.vapor.gas_fraction), "kg/s", "gas apart")
    fs.report("low_pressure_steam", fs.vessel_2.vapor.flow * (1 - fs.vessel_2.vapor.gas_fraction), "kg/s", "gas apart")
    fs.report("condenser_pressure", condenser.p)
    condensed = fs.condensate.flow + sum(cooler.liquid.flow for cooler in coolers)
    fs.report("surplus_condensate", condensed - fs.tower.makeup, "kg/s", "left after the towers' make-up")
    report_performance(fs, service_power)

    fs.expose("resource_temperature", fs.well.T)
    fs.expose("brine_flow", fs.well.flow)
    fs.expose("salinity", fs.well.salt_fraction)
    fs.expose("gas_fraction", fs.well.gas_fraction)
    fs.expose("flash_pressures", [fs.vessel_1.p, fs.vessel_2.p], bounds=("0.5 bar", "15 bar"))
    fs.expose("high_pressure_efficiency", fs.turbine_1.efficiency)
    fs.expose("low_pressure_efficiency", fs.turbine_2.efficiency)
    add_economics(fs, costs, electricity_price)
    fs.study = Study(minimize="energy_cost", vary=["flash_pressures", "cooling_range"])
    return fs


def add_towers(fs: Flowsheet, cells: int, weather: tuple[Value, ...], approach: Value, cooling_range: Value) -> None:
    """Wet towers behind `fs.main`, and `fs.cooling_pump` with its motor. The pipes' figures are assumed.

    Once frozen, the water's flow stays, and the fans slow down to keep it above an assumed 10 °C.
    """
    fs.tower = tower = WetTower(cells=cells, approach=approach, range=cooling_range)
    fs.air, fs.plume = Source("moist-air", T=weather[0], relative_humidity=weather[1], p=weather[2]), Sink()
    fs.cooling_pump = Pump(efficiency=PUMP_EFFICIENCY)
    fs.cooling_motor = Motor(fs.cooling_pump, efficiency=_MOTOR_EFFICIENCY)
    fs.main, fs.nozzles = Pipeline(length=200, rise=5.7, fittings=5, velocity=2.5), Pipe(pressure_drop="0.3 bar")
    fs.connect(fs.air, tower.air, fs.plume)
    fs.connect(fs.main, fs.nozzles, tower.water)
    fs.add_equation("open nozzles", fs.nozzles.outlet.p == fs.air.p)
    fs.when_frozen(free=[tower.range], hold=[fs.nozzles.outlet.flow])
    fs.control("fan_speed", tower.fan_speed, (0.05, 1.1), keep_warm=(tower.water.outlet, 283.15))
    fs.expose("air_temperature", fs.air.T)
    fs.expose("relative_humidity", fs.air.relative_humidity)
    fs.expose("air_pressure", fs.air.p)
    fs.expose("approach", tower.approach, bounds=(2.5, 15))
    fs.expose("cooling_range", tower.range, bounds=(6, 25))


def add_reinjection(fs: Flowsheet, brine: Any, pressure: Value) -> None:
    fs.reinjection_pump, fs.reinjection = Pump(efficiency=PUMP_EFFICIENCY), Sink(p=pressure)
    fs.reinjection_motor = Motor(fs.reinjection_pump, efficiency=_MOTOR_EFFICIENCY)
    fs.connect(brine, fs.reinjection_pump, fs.reinjection)
    fs.expose("reinjection_pressure", fs.reinjection.p)


def report_performance(fs: Flowsheet, service_power: Value) -> None:
    """The power and water of a plant with `add_towers` and `add_reinjection`."""
    fs.services = Load(power=service_power)
    fs.expose("service_power", fs.services.power)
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
    fs.expose("generator_efficiency", fs.generator.efficiency)
    fs.expose("condenser_pinch", fs.condenser.pinch, bounds=(1, 15))
