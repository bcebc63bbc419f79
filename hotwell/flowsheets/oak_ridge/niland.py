from typing import Annotated

from hotwell.base.errors import InputError
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.oak_ridge.cooling import (
    PUMP_EFFICIENCY,
    AirPressure,
    AirTemperature,
    Approach,
    CondenserPinch,
    CoolingRange,
    GeneratorEfficiency,
    RelativeHumidity,
    Salinity,
    ServicePower,
    add_reinjection,
    add_towers,
    report_performance,
)
from hotwell.flowsheets.parts import Costs, Price, add_economics
from hotwell.flowsheets.plant import Count, Flag, Number, Study, Value, plant, show
from hotwell.units import FlashHeater, Generator, HeatExchanger, Pump, Source, SurfaceCondenser, Turbine


@plant
def niland(
    *,
    regeneration: Annotated[bool, Flag("preheat the feed with the turbine's exhaust", also=("recuperator",))] = True,
    resource_temperature: Annotated[Value, Number("of the liquid, down the well", "K", sets="well.T")] = "550 degF",
    brine_flow: Annotated[Value, Number("from the wells", "kg/s", sets="well.flow")] = "3.7e6 lb/h",
    salinity: Salinity = 0.25,
    stages: Annotated[int, Count("of flashing; assumed", 1, 30)] = 12,
    heater_pinch: Annotated[
        Value, Number("terminal difference of each stage; assumed", "delta_K", sets="heater.pinch", vary=(1, 20))
    ] = "10 degF",
    turbine_inlet_pressure: Annotated[
        Value, Number("of the isopentane", "Pa", sets="turbine.inlet.p", vary=("35 bar", "60 bar"))
    ] = "550 psia",
    turbine_inlet_temperature: Annotated[
        Value, Number("of the isopentane", "K", sets="turbine.inlet.T", vary=("192 degC", "225 degC"))
    ] = "390 degF",
    turbine_efficiency: Annotated[Value, Number("isentropic", high=1, sets="turbine.efficiency")] = 0.85,
    generator_efficiency: GeneratorEfficiency = 0.98,
    regenerator_pinch: Annotated[
        Value,
        Number(
            "least temperature difference",
            "delta_K",
            sets="regenerator.pinch",
            vary=(2, 30),
            if_present=True,
            also=("recuperator_pinch",),
        ),
    ] = "13 degF",
    condenser_pinch: CondenserPinch = "10 degF",
    cooling_range: CoolingRange = "23 degF",
    approach: Approach = "8 degF",
    air_temperature: AirTemperature = "40 degC",
    relative_humidity: RelativeHumidity = 0.335,
    air_pressure: AirPressure = "1013.25 hPa",
    reinjection_pressure: Annotated[
        Value, Number("at the injection wells; assumed as at Heber", "Pa", sets="reinjection.p")
    ] = "315 psia",
    service_power: ServicePower = "490 kW",
    costs: Costs = "turton",
    electricity_price: Price = None,
) -> Flowsheet:
    """Bechtel's 50 MW binary design for Niland, from section 6.3 of the Oak Ridge waste heat rejection study.

    Steam flashed in stages from very salty brine heats supercritical isopentane, which condenses on copper-nickel
    tubes. The feed pump is on the turbine's shaft. The brine's gas is left out, and the air is assumed, at the
    design's wet bulb of 26.1 °C. The default optimisation finds the heater's and the condenser's pinch and the cooling
    range for the lowest cost of energy.
    """
    if (turbine_inlet_temperature or 0) + (heater_pinch or 0) >= (resource_temperature or 1e3):
        raise InputError(
            f"resource_temperature = {show(resource_temperature, 'K')} is too low: it must exceed "
            "turbine_inlet_temperature by heater_pinch and the brine's boiling-point elevation."
        )
    fs = Flowsheet(overview=False)
    fs.well = Source("brine", quality=0)
    fs.heater = FlashHeater(stages, cold_pressure_drop="28 psi")
    fs.turbine, fs.pump = Turbine(), Pump(efficiency=PUMP_EFFICIENCY)
    fs.generator = Generator(fs.turbine, fs.pump)
    fs.condenser = SurfaceCondenser(material="copper-nickel-90-10", gauge=18, sections=5, hot_pressure_drop="3 psi")
    fs.connect(fs.well, fs.heater.hot)
    add_reinjection(fs, fs.heater.hot)
    feed, exhaust = [], []
    if regeneration:
        fs.regenerator = HeatExchanger(sections=5, hot_pressure_drop="4 psi", U=200)
        feed, exhaust = [fs.regenerator.cold], [fs.regenerator.hot]
    fs.connect(fs.pump, *feed, fs.heater.cold, fs.turbine, *exhaust, fs.condenser.hot, fs.pump, fluid="isopentane")
    fs.pump.inlet.specify(quality=0)
    add_towers(fs, 7 if regeneration else 8)
    fs.connect(fs.tower.water, fs.cooling_pump, fs.condenser.cold, fs.main, fluid="water")
    fs.tower.cycles = 3

    fs.report("working_fluid_flow", fs.pump.inlet.flow)
    fs.report("heat_input", fs.heater.duty)
    fs.report("efficiency", fs.net_power / fs.heater.duty, "", "net power over heat input")
    fs.report("condenser_pressure", fs.condenser.hot.inlet.p)
    report_performance(fs)

    add_economics(fs, costs, electricity_price, wells=fs.well)
    fs.study = Study(minimize="energy_cost", vary=["heater_pinch", "condenser_pinch", "cooling_range"])
    return fs
