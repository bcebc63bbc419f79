from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.ready import (
    BrineFlow,
    CondenserPressure,
    GasFraction,
    GeneratorEfficiency,
    ResourceQuality,
    ResourceTemperature,
    TurbineEfficiency,
    begin,
    cooling_of,
    finish,
)
from hotwell.flowsheets.cycles.steam import add_dry_steam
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
from hotwell.flowsheets.plant import plant


@plant
def dry_steam(
    *,
    resource_temperature: ResourceTemperature = "180 degC",
    resource_quality: ResourceQuality = 1,
    brine_flow: BrineFlow = "50 kg/s",
    gas_fraction: GasFraction = 0.01,
    gas: GasName = "CO2",
    gas_removal: GasRemoval = "hybrid",
    condenser_pressures: CondenserPressure = None,
    turbine_efficiency: TurbineEfficiency = None,
    generator_efficiency: GeneratorEfficiency = 1,
    heat_sink: HeatSink = "wet-tower",
    air_temperature: AirTemperature = "20 degC",
    relative_humidity: RelativeHumidity = 0.6,
    air_pressure: AirPressure = "1013.25 hPa",
    approach: Approach = None,
    cooling_range: CoolingRange = "10 K",
    condenser_pinch: CondenserPinch = "4 K",
    costs: Costs = "turton",
    electricity_price: Price = None,
) -> Flowsheet:
    """The wells' steam goes straight to a turbine, and its gas is drawn from the condenser.

    Ejectors take their steam from before the turbine. Moisture lowers its efficiency by Baumann's rule. The
    default optimisation sizes the heat sink for the least levelised cost.
    """
    given = dict(locals())
    fs, brine = begin(resource_temperature, 0, gas_fraction, gas)
    cycle = add_dry_steam(fs, brine, cooling_of(given), gas_removal=gas_removal)
    return finish(fs, cycle, given)
