from typing import Annotated

from hotwell.economics import Financing
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.district import ARRANGEMENTS, add_district_heating, sell_heat
from hotwell.flowsheets.cycles.organic import add_binary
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
from hotwell.flowsheets.plant import Choice, Number, Value, plant


@plant
def heat_and_power(
    *,
    resource_temperature: ResourceTemperature = "150 degC",
    resource_pressure: ResourcePressure = None,
    brine_flow: BrineFlow = "100 kg/s",
    salinity: Salinity = 0,
    gas_fraction: GasFraction = 0,
    gas: GasName = "CO2",
    heat_demand: Annotated[Value, Number("of district heating", "W")] = "10 MW",
    heating: Annotated[str, Choice("beside the power cycle, or after it", ARRANGEMENTS)] = "parallel",
    supply_temperature: Annotated[Value, Number("of the network's water", "K", 283.15, 463.15)] = "80 degC",
    return_temperature: Annotated[Value, Number("of the network's water", "K", 278.15)] = "50 degC",
    district_pinch: Pinch = "5 K",
    heat_price: Annotated[Value, Number("assumed", "money/kWh", 0, sets="financing.heat_price")] = "0.03 USD/kWh",
    fluid: WorkingFluid = "isobutane",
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
    """A binary plant that shares its brine with district heating.

    In parallel, the network takes as much of the hot brine as it needs. In series, it takes what the heater leaves,
    and the heater's pinch widens to leave that warm enough. The heat's price is taken off the cost of energy. The
    default optimisation finds the turbine inlet pressure for most net power.
    """
    given = dict(locals())
    fs, brine = begin(resource_temperature, salinity, gas_fraction, gas)
    brine = add_district_heating(fs, brine, heating, supply_temperature, return_temperature)
    cycle = add_binary(fs, brine, cooling_of(given), fluid=fluid, composition=composition, recuperator=recuperator)
    fs.financing = Financing()
    sell_heat(fs)
    return finish(fs, cycle, given)
