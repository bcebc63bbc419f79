from typing import Annotated, Any

from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.ready import (
    BrineFlow,
    Composition,
    CondenserPressure,
    CondensingTemperature,
    GasFraction,
    GeneratorEfficiency,
    HasRecuperator,
    InletPressure,
    Pinch,
    ResourceQuality,
    ResourceTemperature,
    Salinity,
    Superheat,
    TurbineEfficiency,
    TurbineStages,
    WorkingFluid,
    begin,
    cooling_of,
    finish,
)
from hotwell.flowsheets.cycles.steam import add_flash_binary
from hotwell.flowsheets.parts import (
    AirPressure,
    AirTemperature,
    Approach,
    CondenserPinch,
    CoolingRange,
    Costs,
    GasName,
    GasRemoval,
    HeatSink,
    Price,
    RelativeHumidity,
)
from hotwell.flowsheets.plant import Numbers, plant


@plant
def flash_binary(
    *,
    resource_temperature: ResourceTemperature = "220 degC",
    resource_quality: ResourceQuality = 0,
    brine_flow: BrineFlow = "100 kg/s",
    salinity: Salinity = 0,
    gas_fraction: GasFraction = 0,
    gas: GasName = "CO2",
    gas_removal: GasRemoval = "hybrid",
    flash_pressures: Annotated[Any, Numbers("one a stage; by default one, a third of the way down", "Pa")] = None,
    condenser_pressures: CondenserPressure = None,
    fluid: WorkingFluid = "isopentane",
    composition: Composition = None,
    recuperator: HasRecuperator = False,
    turbine_inlet_pressure: InletPressure = None,
    superheat: Superheat = "2 K",
    heater_pinch: Pinch = "5 K",
    condensing_temperature: CondensingTemperature = None,
    turbine_stages: TurbineStages = None,
    turbine_efficiency: TurbineEfficiency = None,
    generator_efficiency: GeneratorEfficiency = 1,
    heat_sink: HeatSink = "none",
    air_temperature: AirTemperature = "20 degC",
    relative_humidity: RelativeHumidity = 0.6,
    air_pressure: AirPressure = "1013.25 hPa",
    approach: Approach = None,
    cooling_range: CoolingRange = "10 K",
    condenser_pinch: CondenserPinch = "4 K",
    costs: Costs = "turton",
    electricity_price: Price = None,
) -> Flowsheet:
    """A flash plant whose separated brine heats a bottoming binary loop.

    The steam and the loop each have a condenser and a heat sink. The default optimisation finds the flash pressure
    and the loop's pressure for most net power.
    """
    given = dict(locals())
    fs, brine = begin(resource_temperature, salinity, gas_fraction, gas)
    cycle = add_flash_binary(
        fs,
        brine,
        cooling_of(given),
        fluid=fluid,
        composition=composition,
        recuperator=recuperator,
        flash_pressures=flash_pressures,
        gas_removal=gas_removal,
    )
    return finish(fs, cycle, given)
