from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.organic import add_two_phase_binary
from hotwell.flowsheets.cycles.ready import (
    BrineFlow,
    Composition,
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
def two_phase_binary(
    *,
    resource_temperature: ResourceTemperature = "180 degC",
    resource_quality: ResourceQuality = 0.15,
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
    """A binary plant on wells that give steam and brine. The steam boils the fluid, and the brine preheats it.

    The condensate joins the brine, which dilutes its silica. Gas is vented under its own pressure. The default
    optimisation finds the turbine inlet pressure for most net power.
    """
    given = dict(locals())
    fs, brine = begin(resource_temperature, salinity, gas_fraction, gas)
    cycle = add_two_phase_binary(
        fs, brine, cooling_of(given), fluid=fluid, composition=composition, recuperator=recuperator
    )
    return finish(fs, cycle, given)
