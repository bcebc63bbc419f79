from itertools import pairwise
from typing import Annotated, Any

import pyomo.environ as pyo

from hotwell.base.errors import InputError, StateError
from hotwell.base.quantities import Value, show
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.parts.costing import Costs, Price, add_economics
from hotwell.flowsheets.parts.gas_removal import GasName, GasRemoval, add_gas_removal
from hotwell.flowsheets.parts.heat_sinks import (
    AirPressure,
    AirTemperature,
    Approach,
    CondenserPinch,
    Cooling,
    CoolingRange,
    HeatSink,
    RelativeHumidity,
    add_heat_sink,
)
from hotwell.flowsheets.plant import Count, Flag, Number, Numbers, plant
from hotwell.model.study import Study
from hotwell.model.variable import POSITIVE, Variable
from hotwell.properties import coolprop, get_fluid
from hotwell.units import (
    Condenser,
    FlashVessel,
    Generator,
    Intercondenser,
    Mixer,
    Pump,
    Separator,
    Sink,
    Source,
    Splitter,
    Turbine,
)

_VENT_TEMPERATURE = 303.15
"""K. Assumed: as cold as the cooling water gets the gas, where no heat sink is modelled."""


@plant
def flash(
    *,
    resource_temperature: Annotated[Value, Number("of the saturated brine at the wellhead", "K")] = "150 degC",
    resource_quality: Annotated[Value, Number("steam's share of the flow at the wellhead", "", 0, 1)] = 0,
    brine_flow: Annotated[Value, Number("from the wells, steam included", "kg/s")] = "100 kg/s",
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
    turbine_efficiency: Annotated[Value, Number("isentropic; of dry expansion with baumann", high=1)] = 0.8,
    baumann: Annotated[bool, Flag("take moisture off the efficiency by Baumann's rule")] = False,
    generator_efficiency: Annotated[Value, Number("1 makes the net power a shaft power", high=1)] = 1,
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
    fs = Flowsheet()
    fs.well = Source(fluid, T=resource_temperature, quality=resource_quality, flow=brine_flow, **solutes)
    tapped = bool(gas_fraction) and gas_removal != "vacuum-pumps"
    vessels, turbines = add_flash_train(fs, count, flash_pressures, turbine_efficiency, baumann, tapped)
    if heat_sink != "none":
        weather = air_temperature, relative_humidity, air_pressure
        cooling = Cooling(heat_sink, *weather, approach, cooling_range, condenser_pinch)
        condensates = [_add_cooled_condenser(fs, turbines, cooling, bool(gas_fraction))]
        _expose_flash_pressures(fs, vessels, resource_temperature, fs.air_temperature + 25, None)
        fs.expose("condenser_pressures", [fs.exhaust.outlet.p])
    else:
        condensers: list[Any]
        if gas_fraction:
            fs.condenser = Intercondenser(
                p=condenser_pressures[0], vent_temperature=vent_temperature or _VENT_TEMPERATURE
            )
            _join(fs, turbines, fs.condenser)
            condensers, condensates = [fs.condenser], [fs.condenser.liquid]
            fs.expose("vent_temperature", fs.condenser.vent_temperature)
        else:
            condensers = condensates = add_condensers(fs, turbines, condenser_pressures)
        expose_pressures(fs, vessels, condensers, resource_temperature, condenser_pressures)
    for i, condensate in enumerate(condensates):
        pump, drain = Pump(efficiency=0.75, pressure_rise="1 bar"), Sink()
        suffix = f"_{i + 1}" if len(condensates) > 1 else ""
        fs.add_component(f"condensate_pump{suffix}", pump)
        fs.add_component(f"condensate{suffix}", drain)
        fs.connect(condensate, pump, drain)
    fs.generator = Generator(*turbines, efficiency=generator_efficiency)

    fs.report("turbine_power", fs.generator.shaft_power)
    fs.report("steam_flow", sum(vessel.vapor.flow for vessel in vessels), "kg/s")
    fs.report("specific_power", fs.net_power / fs.well.flow, "J/kg", "net power per brine flow")
    fs.report("brine_outlet_temperature", fs.reinjection.T)
    fs.expose("resource_temperature", fs.well.T)
    fs.expose("resource_quality", fs.well.quality)
    fs.expose("brine_flow", fs.well.flow)
    fs.expose("stages", count)
    if solutes:
        fs.expose("salinity", fs.well.salt_fraction)
    if salinity:
        fs.report("brine_outlet_salinity", fs.reinjection.salt_fraction)
    if gas_fraction:
        vent = (fs.condenser if heat_sink == "none" else fs.hotwell).vapor
        add_gas_removal(fs, vent, fs.steam_tap.outlets[1] if tapped else None, gas_removal)
        fs.expose("gas_fraction", fs.well.gas_fraction)
    fs.expose("turbine_efficiency", turbines[0].efficiency)
    fs.expose("generator_efficiency", fs.generator.efficiency)
    add_economics(fs, costs, electricity_price)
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


def count_stages(
    stages: int | None, flash_pressures: list[float] | None, condenser_pressures: list[float] | None
) -> int:
    condensers = len(condenser_pressures or [None])
    count = len(flash_pressures) if flash_pressures else stages or (condensers if condensers > 1 else 2)
    if stages not in (None, count):
        raise InputError(f"stages = {stages}, but flash_pressures has {count}.")
    if condensers not in (1, count):
        raise InputError(
            f"condenser_pressures has {condensers} values: give one, or one for each of the {count} stages."
        )
    for higher, lower in pairwise(flash_pressures or ()):
        if lower > higher:
            raise InputError(
                f"flash_pressures must fall from stage to stage, but {show(lower, 'Pa')} follows {show(higher, 'Pa')}."
            )
    return count


def add_flash_train(
    fs: Flowsheet,
    count: int,
    pressures: list[Any] | None,
    efficiency: Value,
    baumann: bool = False,
    tapped: bool = False,
) -> tuple[list[FlashVessel], list[Turbine]]:
    """Vessels in series from `fs.well` to a reinjection sink, each with a turbine of the same efficiency.

    If `tapped`, the first vessel's steam passes `fs.steam_tap`, whose second outlet is left to connect.
    """
    vessels = [FlashVessel(p=p) for p in pressures or [None] * count]
    turbines = [Turbine(baumann=baumann) for _ in vessels]
    brine = fs.well
    for stage, (vessel, turbine) in enumerate(zip(vessels, turbines, strict=True), start=1):
        fs.add_component(f"vessel_{stage}", vessel)
        fs.add_component(f"turbine_{stage}", turbine)
        fs.connect(brine, vessel)
        if tapped and stage == 1:
            fs.steam_tap = Splitter()
            fs.connect(vessel.vapor, fs.steam_tap, turbine)
        else:
            fs.connect(vessel.vapor, turbine)
        brine = vessel.liquid
        if stage > 1:
            fs.add_equation(f"turbine_{stage}.same_efficiency", turbine.efficiency == turbines[0].efficiency)
    turbines[0].specify(efficiency=efficiency)
    fs.reinjection = Sink()
    fs.connect(brine, fs.reinjection)
    return vessels, turbines


def add_condensers(fs: Flowsheet, turbines: list[Turbine], pressures: list[Any] | None) -> list[Condenser]:
    """One condenser for all turbines, or one each. Their outlets are left to connect."""
    condensers = [Condenser(p=p) for p in pressures or [None]]
    if len(condensers) > 1:
        for stage, (turbine, condenser) in enumerate(zip(turbines, condensers, strict=True), start=1):
            fs.add_component(f"condenser_{stage}", condenser)
            fs.connect(turbine, condenser)
        return condensers
    fs.condenser = condensers[0]
    _join(fs, turbines, fs.condenser)
    return condensers


def _join(fs: Flowsheet, turbines: list[Turbine], condenser: Any) -> None:
    fs.exhaust = Mixer(inlets=len(turbines))
    for turbine in turbines:
        fs.connect(turbine, fs.exhaust)
    fs.connect(fs.exhaust, condenser)


def _add_cooled_condenser(fs: Flowsheet, turbines: list[Turbine], cooling: Cooling, gas: bool) -> Any:
    """Returns the condensate's outlet. Gas leaves `fs.hotwell` an assumed 5 K below the steam's boiling point."""
    condensing = add_heat_sink(fs, cooling, steam=True, saturated=not gas)
    _join(fs, turbines, condensing.inlet)
    if not gas:
        return condensing.outlet
    fs.hotwell = Separator()
    fs.connect(condensing.outlet, fs.hotwell)
    subcooling = fs.add_variable("vent_subcooling", Variable("delta_K", bounds=(POSITIVE, None)))
    fs.expose("vent_subcooling", subcooling, bounds=(1, 15))
    fs.specify(vent_subcooling=5)
    boiling = coolprop.load("Water").log_vapor_pressure(condensing.outlet.T + subcooling)
    fs.add_equation("gas cooling", boiling == pyo.log(condensing.outlet.p))
    fs.expose("vent_temperature", condensing.outlet.T)
    return fs.hotwell.liquid


def expose_pressures(
    fs: Flowsheet,
    vessels: list[FlashVessel],
    condensers: list[Any],
    resource_temperature: float | None,
    lowest: list[float] | None,
) -> None:
    _expose_flash_pressures(fs, vessels, resource_temperature, condensers[-1].T, lowest)
    fs.expose("condenser_pressures", [condenser.p for condenser in condensers], bounds=(3e3, 1e5))


def _expose_flash_pressures(
    fs: Flowsheet,
    vessels: list[FlashVessel],
    resource_temperature: float | None,
    coldest: Any,
    lowest: list[float] | None,
) -> None:
    water = coolprop.load("Water")
    top = (
        water.flash(T=min(resource_temperature or 640, 640), quality=0).p
        if (resource_temperature or 640) > 274
        else 1e5
    )
    step = (fs.well.T - coldest) / (len(vessels) + 1)
    steps = [(vessel, fs.well.T - stage * step) for stage, vessel in enumerate(vessels, start=1)]
    if "gas" in fs.well.named_fluid.species:  # Steps of the steam's boiling point, which do not depend on the gas.
        rule = [water.log_vapor_pressure(T) == pyo.log(vessel.p) for vessel, T in steps]
    else:
        rule = [T == vessel.vapor.T for vessel, T in steps]
    fs.expose(
        "flash_pressures",
        [vessel.p for vessel in vessels],
        bounds=(min(top, *(lowest or [1e3])), top),
        rule=rule,
    )
