from typing import Annotated, Any

from hotwell.base.errors import InputError, StateError
from hotwell.flowsheet import Flowsheet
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
    add_economics,
    add_flash_train,
    add_gas_removal,
    add_heat_sink,
)
from hotwell.flowsheets.plant import Count, Flag, Number, Numbers, Study, Value, plant, show
from hotwell.flowsheets.shared import add_condensers, count_stages, expose_flash_pressures, join_exhausts
from hotwell.properties import get_fluid
from hotwell.units import Condenser, Generator, Intercondenser, Pump, Sink, Source

_VENT_TEMPERATURE = 303.15
"""K. Assumed: as cold as the cooling water gets the gas, where no heat sink is modelled."""


@plant
def flash(
    *,
    resource_temperature: Annotated[
        Value, Number("of the saturated brine at the wellhead", "K", sets="well.T")
    ] = "150 degC",
    resource_quality: Annotated[
        Value, Number("steam's share of the flow at the wellhead", "", 0, 1, sets="well.quality")
    ] = 0,
    brine_flow: Annotated[Value, Number("from the wells, steam included", "kg/s", sets="well.flow")] = "100 kg/s",
    salinity: Annotated[Value, Number("sodium chloride's share of the wells' flow, by mass", "", 0, 0.25)] = 0,
    gas_fraction: Annotated[Value, Number("the gas's share of the wells' flow, by mass", "", 0, 0.1)] = 0,
    gas: GasName = "CO2",
    gas_removal: GasRemoval = "hybrid",
    vent_temperature: Annotated[
        Value, Number("of the gas that leaves the condenser; 30 degC, or a result with a heat sink", "K", 274)
    ] = None,
    stages: Annotated[int | None, Count("as many as there are flash pressures, or else two")] = None,
    flash_pressures: Annotated[Any, Numbers("one a stage; by default at equal steps of temperature", "Pa")] = None,
    condenser_pressures: Annotated[
        Any, Numbers("one for all stages, or one a stage; 0.1 bar, or a result with a heat sink", "Pa")
    ] = None,
    turbine_efficiency: Annotated[
        Value, Number("isentropic; of dry expansion with baumann", high=1, sets="turbine_1.efficiency")
    ] = 0.8,
    baumann: Annotated[bool, Flag("take moisture off the efficiency by Baumann's rule")] = False,
    generator_efficiency: Annotated[
        Value, Number("1 makes the net power a shaft power", high=1, sets="generator.efficiency")
    ] = 1,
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
    """Flashes hot water in stages, with a turbine for each stage's steam.

    The condensate is pumped up by one bar. Gas is drawn from the condenser, and ejectors take their steam from the
    first vessel. The plant's study finds the flash pressures for most net power.
    """
    if heat_sink == "none":
        condenser_pressures = condenser_pressures or [1e4]
    count = count_stages(stages, flash_pressures, condenser_pressures)
    _check_pairing(salinity, gas_fraction, vent_temperature, condenser_pressures, heat_sink)
    fluid, solutes = ("brine", {"salt_fraction": salinity}) if salinity else ("water", {})
    if gas_fraction:
        fluid, solutes = f"geofluid-{gas}", {"salt_fraction": salinity, "gas_fraction": gas_fraction}
        _check_gas_dissolves(fluid, resource_temperature, resource_quality, salinity, gas_fraction)
    fs = Flowsheet(overview=False)
    fs.well = Source(fluid, **solutes)
    tapped = bool(gas_fraction) and gas_removal != "vacuum-pumps"
    train = add_flash_train(fs, fs.well, flash_pressures or [None] * count, baumann=baumann, tapped=tapped)
    fs.reinjection = Sink()
    fs.connect(train.brine, fs.reinjection)
    if heat_sink != "none":
        fs.condenser = Intercondenser() if gas_fraction else Condenser()
        weather = {
            "air_temperature": air_temperature,
            "relative_humidity": relative_humidity,
            "air_pressure": air_pressure,
        }
        sizing = {"approach": approach, "cooling_range": cooling_range, "pinch": condenser_pinch}
        condensing = add_heat_sink(fs, fs.condenser, heat_sink, steam=True, **sizing, **weather)
        join_exhausts(fs, train.turbines, condensing.inlet)
        condensates, coldest = [condensing.outlet], fs.air_temperature + 25
        fs.expose("condenser_pressures", [fs.exhaust.outlet.p])
        if gas_fraction:
            fs.expose("vent_temperature", fs.condenser.hot.outlet.T)
    else:
        if gas_fraction:
            fs.condenser = Intercondenser(p=condenser_pressures[0], vent_temperature=_VENT_TEMPERATURE)
            join_exhausts(fs, train.turbines, fs.condenser)
            fs.expose("vent_temperature", fs.condenser.vent_temperature)
        condensers = [fs.condenser] if gas_fraction else add_condensers(fs, train.turbines, condenser_pressures)
        condensates, coldest = [condenser.hot.outlet for condenser in condensers], condensers[-1].T
        fs.expose("condenser_pressures", [condenser.p for condenser in condensers], bounds=(3e3, 1e5))
    expose_flash_pressures(fs, train.vessels, resource_temperature, coldest, condenser_pressures)
    for i, condensate in enumerate(condensates):
        pump, drain = Pump(efficiency=0.75, pressure_rise="1 bar"), Sink()
        suffix = f"_{i + 1}" if len(condensates) > 1 else ""
        fs.add_component(f"condensate_pump{suffix}", pump)
        fs.add_component(f"condensate{suffix}", drain)
        fs.connect(condensate, pump, drain)
    fs.generator = Generator(*train.turbines)

    fs.report("turbine_power", fs.generator.shaft_power)
    fs.report("steam_flow", sum(vessel.vapor.flow for vessel in train.vessels), "kg/s")
    fs.report("specific_power", fs.net_power / fs.well.flow, "J/kg", "net power per brine flow")
    fs.report("brine_outlet_temperature", fs.reinjection.T)
    fs.expose("stages", count)
    if solutes:
        fs.expose("salinity", fs.well.salt_fraction)
    if salinity:
        fs.report("brine_outlet_salinity", fs.reinjection.salt_fraction)
    if gas_fraction:
        vent = (fs.condenser if heat_sink == "none" else fs.hotwell).vapor
        add_gas_removal(fs, vent, train.motive, gas_removal)
        fs.expose("gas_fraction", fs.well.gas_fraction)
    add_economics(fs, costs, electricity_price, wells=fs.well)
    fs.study = Study(maximize="net_power", vary=["flash_pressures"])
    return fs


def _check_pairing(
    salinity: float | None, gas: float | None, vent: float | None, pressures: list[float] | None, heat_sink: str
) -> None:
    if salinity is None or gas is None:
        raise InputError("salinity and gas_fraction choose the fluid, so each needs a number. Give 0 for none.")
    if heat_sink != "none":
        if pressures is not None:
            raise InputError("With a heat_sink there is one condenser, and its pressure is a result. Set approach.")
        if vent is not None:
            raise InputError("With a heat_sink, vent_temperature is a result. Set its approach instead.")
    elif gas and pressures:
        if len(pressures) > 1:
            raise InputError("With gas there is one condenser to draw it from: give one of condenser_pressures.")
        vent = vent or _VENT_TEMPERATURE
        if pressures[0] <= (lowest := get_fluid("water").flash(T=vent, quality=0).p):
            raise InputError(
                f"condenser_pressures = {show(pressures[0], 'Pa')} condenses nothing at a vent_temperature of "
                f"{show(vent, 'K')}. Raise it above {show(lowest, 'Pa')}, or lower vent_temperature."
            )


def _check_gas_dissolves(name: str, T: float | None, quality: float | None, salinity: float, gas: float) -> None:
    if T is None or quality != 0:
        return
    fluid = get_fluid(name)
    try:
        fluid.flash((salinity, 0.0), T=T, quality=0)
    except StateError:
        return  # The gas is not to blame, and the solve will say what is.
    try:
        fluid.flash((salinity, gas), T=T, quality=0)
    except StateError:
        raise InputError(
            f"gas_fraction = {gas:g} does not dissolve at {show(T, 'K')} below {show(fluid.highest_pressure, 'Pa')}. "
            "It is a share of the wells' whole flow, not of the steam. Lower it, or give a resource_quality."
        ) from None
