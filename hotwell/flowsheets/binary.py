from typing import Annotated, Any

from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.rankine import add_rankine
from hotwell.flowsheets.cycles.surroundings import Brine, Cooling, brine_of, expose_solutes, limit_reinjection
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
    add_economics,
)
from hotwell.flowsheets.plant import Count, Flag, FluidName, Number, Numbers, Study, Value, plant
from hotwell.flowsheets.shared import expose_resource_pressure
from hotwell.units import Sink, Source, Turbine


@plant
def binary(
    *,
    fluid: Annotated[
        Any, FluidName('the working fluid: pure, or a mixture such as "isobutane&isopentane"')
    ] = "isobutane",
    composition: Annotated[
        Value, Numbers("a mixture's mass fractions but the last; by default its name's, or equal parts", "", 0, 1)
    ] = None,
    resource_temperature: Annotated[Value, Number("of the brine", "K", sets="well.T")] = "150 degC",
    resource_pressure: Annotated[Value, Number("by default 10 bar, or more to keep the brine liquid", "Pa")] = None,
    brine_flow: Annotated[Value, Number("from the wells", "kg/s", sets="well.flow")] = "100 kg/s",
    salinity: Annotated[Value, Number("sodium chloride's share of the brine's mass", "", 0, 0.25)] = 0,
    gas_fraction: Annotated[Value, Number("the gas's share of the brine's mass", "", 0, 0.1)] = 0,
    gas: GasName = "CO2",
    turbine_inlet_pressure: Annotated[Value, Number("by default boiling halfway up to the brine", "Pa")] = None,
    turbine_inlet_temperature: Annotated[
        Value, Number("instead of superheat; needed above the critical pressure", "K")
    ] = None,
    superheat: Annotated[Value, Number("at the turbine inlet; 2 K if no temperature is given", "delta_K", 0)] = None,
    condensing_temperature: Annotated[
        Value, Number("of the saturated liquid; 30 degC, or a result with a heat sink", "K")
    ] = None,
    heater_pinch: Annotated[Value, Number("least temperature difference", "delta_K", vary=(1, 30))] = "5 K",
    heater_sections: Annotated[int, Count("they move by themselves to where the curves bend", 5, 200)] = 10,
    turbine_efficiency: Annotated[Value, Number("isentropic", high=1, sets="turbine.efficiency")] = 0.85,
    pump_efficiency: Annotated[Value, Number("isentropic", high=1, sets="pump.efficiency")] = 0.75,
    generator_efficiency: Annotated[
        Value, Number("1 makes the net power a shaft power", high=1, sets="generator.efficiency")
    ] = 1,
    recuperator: Annotated[bool, Flag("preheat the liquid with the turbine's exhaust")] = False,
    recuperator_pinch: Annotated[
        Value,
        Number("least temperature difference", "delta_K", sets="recuperator.pinch", vary=(2, 30), if_present=True),
    ] = "5 K",
    min_reinjection_temperature: Annotated[Value, Number("the brine is not cooled below this", "K")] = None,
    heater_pressure_drop: Annotated[
        Value, Number("of the working fluid", "delta_Pa", 0, sets="heater.cold_pressure_drop")
    ] = 0,
    condenser_pressure_drop: Annotated[Value, Number("of the working fluid", "delta_Pa", 0)] = 0,
    heater_u: Annotated[Value, Number("overall coefficient, for the cost; assumed", "W/m2/K", sets="heater.U")] = 900,
    recuperator_u: Annotated[
        Value, Number("overall coefficient, for the cost; assumed", "W/m2/K", sets="recuperator.U", if_present=True)
    ] = 200,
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
    """A Rankine cycle on any pure fluid or mixture, subcritical or supercritical, heated by brine.

    The working fluid's flow is the most that the pinch and the lowest reinjection temperature allow. The
    default optimisation finds the turbine inlet pressure for most net power. It searches from five
    points, because there can be an optimum on either side of the critical pressure. For a mixture
    whose composition is left open, it finds that too.
    """
    fs = Flowsheet(overview=False)
    fs.well, fs.reinjection = Source(brine_of(salinity, gas_fraction, gas)[0]), Sink()
    cooling = Cooling(
        heat_sink, approach, cooling_range, condenser_pinch, air_temperature, relative_humidity, air_pressure
    )
    brine = Brine(fs.well, fs.reinjection, resource_temperature)
    _, vary = add_rankine(
        fs,
        limit_reinjection(fs, brine, fs.reinjection, min_reinjection_temperature),
        cooling,
        fluid,
        composition=composition,
        pressure=turbine_inlet_pressure,
        temperature=turbine_inlet_temperature,
        superheat=superheat,
        pinch=heater_pinch,
        recuperator=recuperator,
        turbine=Turbine(),
        condensing_temperature=condensing_temperature,
        sections=heater_sections or 10,
    )
    expose_solutes(fs, fs.well)
    expose_resource_pressure(fs, resource_pressure)
    fs.expose("condenser_pressure_drop", fs.condenser.variables["hot_pressure_drop" if cooling else "pressure_drop"])
    fs.specify(condenser_pressure_drop=condenser_pressure_drop)
    add_economics(fs, costs, electricity_price, wells=fs.well)
    fs.study = Study(maximize="net_power", vary=vary, starts=5)
    return fs
