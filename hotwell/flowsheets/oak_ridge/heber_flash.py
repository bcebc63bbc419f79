from typing import Annotated, Any

from hotwell.base.errors import InputError
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.oak_ridge.cooling import (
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
from hotwell.flowsheets.parts import Costs, GasRemoval, Price, add_economics, add_gas_removal
from hotwell.flowsheets.plant import Number, Numbers, Study, Value, plant
from hotwell.units import (
    DirectContactCondenser,
    FlashVessel,
    Generator,
    Heater,
    Intercondenser,
    Mixer,
    Pipe,
    Sink,
    Source,
    Splitter,
    Turbine,
)


@plant
def heber_flash(
    *,
    resource_temperature: Annotated[Value, Number("of the liquid, down the well", "K", sets="well.T")] = "344 degF",
    brine_flow: Annotated[Value, Number("from the wells", "kg/s", sets="well.flow")] = "1512 kg/s",
    salinity: Salinity = 0.014,
    gas_fraction: Annotated[
        Value, Number("by mass, taken as carbon dioxide", "", 1e-5, 0.05, sets="well.gas_fraction")
    ] = 0.003,
    gas_removal: GasRemoval = "hybrid",
    flash_pressures: Annotated[Any, Numbers("of the two stages", "Pa")] = "45 psia,18 psia",
    high_pressure_efficiency: Annotated[
        Value, Number("of the turbine, to its second admission", high=1, sets="turbine_1.efficiency")
    ] = 0.77,
    low_pressure_efficiency: Annotated[
        Value, Number("of the turbine, from there on", high=1, sets="turbine_2.efficiency")
    ] = 0.79,
    generator_efficiency: GeneratorEfficiency = 0.98,
    condenser_pinch: CondenserPinch = "10 degF",
    cooling_range: CoolingRange = "29 degF",
    approach: Approach = "8 degF",
    air_temperature: AirTemperature = "40 degC",
    relative_humidity: RelativeHumidity = 0.335,
    air_pressure: AirPressure = "1013.25 hPa",
    reinjection_pressure: Annotated[Value, Number("at the injection wells", "Pa", sets="reinjection.p")] = "315 psia",
    service_power: ServicePower = "440 kW",
    costs: Costs = "turton",
    electricity_price: Price = None,
) -> Flowsheet:
    """Bechtel's 50 MW double-flash design for Heber, from section 6.2 of the Oak Ridge waste heat rejection study.

    A dual-admission turbine exhausts to a low-level direct-contact condenser, whose condensate makes up the ten
    wet cells. The air is assumed, at the design's wet bulb of 26.1 °C. The default optimisation finds the flash
    pressures and the cooling range for the lowest cost of energy.
    """
    if flash_pressures is None or len(flash_pressures) != 2 or flash_pressures[0] <= flash_pressures[1]:
        raise InputError("flash_pressures takes two pressures, the higher first.")
    fs = Flowsheet(overview=False)
    fs.well = Source("geofluid", quality=0)
    fs.vessel_1, fs.vessel_2 = FlashVessel(), FlashVessel()
    fs.steam_main = Pipe(relative_drop=1 - 41.8 / 45)  # Table 6.1 has 41.8 psia at the throttle.
    fs.turbine_1, fs.admission = Turbine(), Mixer()
    fs.turbine_2 = Turbine()
    fs.generator = Generator(fs.turbine_1, fs.turbine_2)
    fs.condenser = condenser = DirectContactCondenser(gas=True)
    fs.connect(fs.well, fs.vessel_1)
    fs.connect(fs.vessel_1.liquid, fs.vessel_2)
    add_reinjection(fs, fs.vessel_2.liquid)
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
    add_towers(fs, 10)
    fs.supply, fs.gas_cooling, fs.hotwell = Splitter(), Heater(pressure_drop=None), Mixer()
    fs.connect(fs.tower.water, fs.supply, condenser.water, fluid="water")
    fs.connect(condenser.liquid, fs.hotwell, fs.cooling_pump, fs.bleed, fs.main)
    fs.connect(fs.supply, fs.gas_cooling, fs.hotwell)
    coolers = [unit for unit in fs.block_data_objects() if isinstance(unit, Intercondenser)]
    for cooler in coolers:
        cooler.cooling_range = None
        fs.add_equation(f"{cooler.name}.range", cooler.cooling_range == fs.tower.cooling_range)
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
    report_performance(fs)

    fs.expose("flash_pressures", [fs.vessel_1.p, fs.vessel_2.p], bounds=("0.5 bar", "15 bar"))
    add_economics(fs, costs, electricity_price, wells=fs.well)
    fs.study = Study(minimize="energy_cost", vary=["flash_pressures", "cooling_range"])
    return fs
