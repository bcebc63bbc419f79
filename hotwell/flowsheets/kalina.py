from typing import Annotated, Any

from hotwell.base.errors import InputError
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.cycles.kalina import add_kalina
from hotwell.flowsheets.cycles.surroundings import Brine, Cooling, brine_of, expose_solutes
from hotwell.flowsheets.parts import (
    AirPressure,
    AirTemperature,
    Approach,
    Costs,
    GasName,
    HeatSink,
    Price,
    RelativeHumidity,
    add_economics,
)
from hotwell.flowsheets.plant import Number, Study, Value, plant
from hotwell.flowsheets.shared import expose_resource_pressure
from hotwell.units import (
    Condenser,
    HeatExchanger,
    Pump,
    Sink,
    Source,
)
from hotwell.units.base import Variable


@plant
def kalina(
    *,
    resource_temperature: Annotated[Value, Number("of the brine", "K", sets="well.T")] = "130 degC",
    resource_pressure: Annotated[Value, Number("by default 10 bar, or more to keep the brine liquid", "Pa")] = None,
    brine_flow: Annotated[Value, Number("from the wells", "kg/s", sets="well.flow")] = "100 kg/s",
    salinity: Annotated[Value, Number("sodium chloride's share of the brine's mass", "", 0, 0.25)] = 0,
    gas_fraction: Annotated[Value, Number("the gas's share of the brine's mass", "", 0, 0.1)] = 0,
    gas: GasName = "CO2",
    ammonia_fraction: Annotated[
        Value,
        Number(
            "by mass, in the basic solution", "", 0.01, 0.9999, sets="pump.inlet.ammonia_fraction", vary=(0.5, 0.99)
        ),
    ] = 0.85,
    separator_pressure: Annotated[
        Value, Number("by default, where 85 % of the ammonia fraction boils off", "Pa")
    ] = None,
    separator_temperature: Annotated[Value, Number("by default the pinch and 3 K below the brine", "K")] = None,
    condenser_pressure: Annotated[
        Value,
        Number("in place of the condenser's pinch; alone, it leaves out the cooling water", "Pa", sets="pump.inlet.p"),
    ] = None,
    cooling_water_temperature: Annotated[Value, Number("at the condenser's inlet; by default 15 degC", "K")] = None,
    cooling_range: Annotated[Value, Number("through the condenser", "delta_K")] = "8 K",
    heater_pinch: Annotated[
        Value,
        Number(
            "5 K, or less if the separator is that close to the brine", "delta_K", sets="evaporator.pinch", vary=(1, 30)
        ),
    ] = None,
    recuperator_pinch: Annotated[
        Value, Number("of both recuperators", "delta_K", sets="low_recuperator.pinch", vary=(2, 40))
    ] = "5 K",
    condenser_pinch: Annotated[Value, Number("least temperature difference", "delta_K")] = "4 K",
    turbine_efficiency: Annotated[Value, Number("isentropic", high=1, sets="turbine.efficiency")] = 0.85,
    pump_efficiency: Annotated[Value, Number("isentropic, of the feed pump", high=1, sets="pump.efficiency")] = 0.75,
    generator_efficiency: Annotated[
        Value, Number("1 makes the net power a shaft power", high=1, sets="generator.efficiency")
    ] = 1,
    heat_sink: HeatSink = "none",
    air_temperature: AirTemperature = "20 degC",
    relative_humidity: RelativeHumidity = 0.6,
    air_pressure: AirPressure = "1013.25 hPa",
    approach: Approach = None,
    costs: Costs = "turton",
    electricity_price: Price = None,
) -> Flowsheet:
    """An ammonia-water cycle with a separator and two recuperators (Petrou 2014, Figure 10).

    The default optimisation finds the ammonia fraction and the separator's pressure and temperature for most net
    power. The cooling water's pump works against an assumed 1 bar, and the exchangers' U values, which only
    set their cost, are assumed too.
    """
    if heater_pinch is None:
        room = (resource_temperature or 0) - (separator_temperature or 0)
        heater_pinch = min(5.0, 0.9 * room) if room > 0 else 5.0
    fs = Flowsheet(overview=False)
    fs.well, fs.reinjection = Source(brine_of(salinity, gas_fraction, gas)[0]), Sink()
    condensing: Any
    if heat_sink != "none":
        if (condenser_pressure, cooling_water_temperature) != (None, None):
            raise InputError("With a heat_sink, condenser_pressure and cooling_water_temperature are results.")
        fs.condenser = Condenser()
        sizing = approach, cooling_range, condenser_pinch
        condensing = Cooling(heat_sink, *sizing, air_temperature, relative_humidity, air_pressure).cool(fs, sections=10)
    elif condenser_pressure is not None and cooling_water_temperature is None:
        fs.condenser = condensing = Condenser()
    else:
        fs.condenser = HeatExchanger(pinch=None if condenser_pressure else condenser_pinch, U=1500)
        _add_cooling_water(fs, cooling_water_temperature or 288.15, cooling_range)
        condensing = fs.condenser.hot
        condensing.outlet.specify(quality=0)
        fs.expose("condenser_pinch", fs.condenser.pinch, bounds=(1, 20))
    brine = Brine(fs.well, fs.reinjection, resource_temperature)
    vary = add_kalina(fs, brine, condensing, heater_pinch, separator_pressure, separator_temperature)
    expose_solutes(fs, fs.well)
    expose_resource_pressure(fs, resource_pressure)
    add_economics(fs, costs, electricity_price, wells=fs.well)
    fs.study = Study(maximize="net_power", vary=vary)
    return fs


def _add_cooling_water(fs: Flowsheet, temperature: Value, rise: Value) -> None:
    """Water that is pumped once through the cold side of `fs.condenser`."""
    fs.cooling_water, fs.outfall = Source("water", T=temperature, p=101325), Sink()
    fs.cooling_pump = Pump(efficiency=0.8, pressure_rise="1 bar")
    fs.connect(fs.cooling_water, fs.cooling_pump, fs.condenser.cold, fs.outfall)
    fs.cooling_rise = Variable("delta_K", bounds=(0, None)).create()
    fs.add_equation("range", fs.cooling_water.T + fs.cooling_rise == fs.outfall.T)
    fs.expose("cooling_water_temperature", fs.cooling_water.T)
    fs.expose("cooling_range", fs.cooling_rise, bounds=(2, 30))
    fs.specify(cooling_range=rise)
    fs.when_frozen(free=[fs.cooling_rise])
