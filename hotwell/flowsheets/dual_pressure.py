from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.organic import add_dual_pressure
from hotwell.flowsheets.cycles.ready import (
    BrineFlow,
    Composition,
    CondensingTemperature,
    GasFraction,
    GeneratorEfficiency,
    HasRecuperator,
    InletPressure,
    Pinch,
    ResourcePressure,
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
from hotwell.flowsheets.parts import (
    AirPressure,
    AirTemperature,
    Approach,
    CondenserPinch,
    CoolingRange,
    Costs,
    GasName,
    HeatSink,
    Price,
    RelativeHumidity,
)
from hotwell.flowsheets.plant import plant


@plant
def dual_pressure(
    *,
    resource_temperature: ResourceTemperature = "150 degC",
    resource_pressure: ResourcePressure = None,
    brine_flow: BrineFlow = "100 kg/s",
    salinity: Salinity = 0,
    gas_fraction: GasFraction = 0,
    gas: GasName = "CO2",
    fluid: WorkingFluid = "isopentane",
    composition: Composition = None,
    recuperator: HasRecuperator = False,
    turbine_inlet_pressure: InletPressure = None,
    superheat: Superheat = "2 K",
    heater_pinch: Pinch = "5 K",
    second_turbine_inlet_pressure: InletPressure = None,
    second_superheat: Superheat = "2 K",
    second_heater_pinch: Pinch = "5 K",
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
    """A binary plant whose fluid boils at two pressures, each with its turbine.

    All of the fluid is preheated at the lower pressure, which is the second. The default optimisation finds both
    pressures for most net power.
    """
    given = dict(locals())
    fs, brine = begin(resource_temperature, salinity, gas_fraction, gas)
    cycle = add_dual_pressure(
        fs, brine, cooling_of(given), fluid=fluid, composition=composition, recuperator=recuperator
    )
    return finish(fs, cycle, given)
