"""Giving any condenser any heat sink: the water loop or air stream, and the weather."""

from typing import Annotated, Any

import pyomo.environ as pyo

from hotwell import units
from hotwell.base.errors import InputError, unknown_name
from hotwell.base.quantities import Value
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.parameters import Choice, Number
from hotwell.flowsheets.parts.site import WEATHER, Site
from hotwell.flowsheets.parts.water_loops import CONDENSER_LOSS, WATER_COOLED, Loop
from hotwell.model.flowsheet import names_of
from hotwell.model.replacing import replace, reroute
from hotwell.model.stream import Side
from hotwell.model.topology import named_fluid
from hotwell.model.unit import units_in
from hotwell.model.variable import as_written
from hotwell.properties import coolprop
from hotwell.units import AirCooledCondenser, DirectContactCondenser, HeatExchanger, Intercondenser, Pump, Splitter
from hotwell.units.base import POSITIVE, Unit, Variable

_AIR_COOLED = ("air-cooled", "deluge", "precooled")
KINDS = (*(kind for kind in WATER_COOLED if kind != "heller"), *_AIR_COOLED, "heller")
_DIFFERENCE = Variable("delta_K", bounds=(POSITIVE, None))


def add_heat_sink(
    fs: Flowsheet,
    condenser: Unit,
    kind: str,
    *,
    approach: Value | None = None,
    cooling_range: Value | None = "10 K",
    pinch: Value | None = "auto",
    steam: bool | None = None,
    sections: int = 5,
    **weather: Value | None,
) -> Side:
    """Add all that cools a condenser, so that its pressure is a result. Returns its hot side.

    A condenser whose cold side suits the heat sink is kept. Any other, such as a plain `Condenser`, is replaced by
    one that does, under the same name, with `sections`, an assumed U and by default a `pinch` of 4 K.
    `weather` is the
    design's `air_temperature`, `relative_humidity` and `air_pressure`: by default 20 °C, 60 % and one atmosphere.
    `steam` says that the condensate is water, which is needed only while the condenser is not connected.
    """
    kind = Choice("", KINDS).read(kind, "heat sink")
    inlet = _vapor_inlet(fs, condenser)
    for name, value in weather.items():
        if name not in WEATHER:
            raise unknown_name("argument", name, ["approach", "cooling_range", "pinch", *WEATHER])
        Number("", WEATHER[name][0].unit, *WEATHER[name][0].bounds).read(value, name)
    for name, value in (("approach", approach), ("cooling_range", cooling_range), ("pinch", pinch)):
        Number("", "delta_K").read(None if value == "auto" else value, name)
    if steam is None:
        fluid = None if inlet.connected is None else named_fluid(inlet.connected)
        steam = fluid is not None and (fluid.name == "Water" or "salt" in fluid.species)
    has_gas = isinstance(condenser, Intercondenser)
    if kind == "heller" and not isinstance(condenser, DirectContactCondenser) and (not steam or has_gas):
        raise InputError(
            "heat_sink = heller mixes the exhaust with the cooling water, so it needs steam that is free of gas. "
            "Use dry-tower, which has a surface condenser."
        )

    site = Site(fs, condenser.label, kind, approach)
    fitted = _suitable(condenser, kind, steam, sections)
    pinch = (4 if fitted is not condenser else as_written(fitted.pinch)) if pinch == "auto" else pinch
    side, split = _install(site, condenser, fitted)
    site.set_weather(weather)
    if kind in _AIR_COOLED:
        _air_cooled(site, fitted)
    else:
        _water_cooled(site, fitted, split, is_own=fitted is condenser)
        _size_water_loop(site, fitted, cooling_range, pinch)
    _report_makeup(fs)
    return side


def _vapor_inlet(fs: Flowsheet, condenser: Any) -> Any:
    if not isinstance(condenser, Unit) or condenser.parent_block() is not fs:
        raise InputError("Give a condenser of the flowsheet, as in add_heat_sink(fs, fs.condenser, ...).")
    if fs.frozen:
        raise InputError("The plant is frozen. Give its design the heat sink, and freeze that.")
    if isinstance(condenser, units.MultipressureCondenser):
        hot = condenser.zones[0]
    elif (hot := getattr(condenser, "hot", None)) is None:
        raise InputError(f"{condenser.label} is a {type(condenser).__name__}, which has no hot side to cool.")
    if (cold := getattr(condenser, "cold", None)) is not None and cold.inlet.connected is not None:
        raise InputError(f"{condenser.label} is cooled already: {cold.inlet.label} is connected.")
    return hot.inlet


def _suitable(condenser: Unit, kind: str, steam: bool, sections: int) -> Any:
    """The condenser itself, or the one that this heat sink needs in its place."""
    is_finned = isinstance(condenser, AirCooledCondenser)
    if kind in _AIR_COOLED:
        fits = is_finned and condenser.deluge == (kind == "deluge")
        return condenser if fits else AirCooledCondenser(deluge=kind == "deluge")
    if kind == "heller":
        return condenser if isinstance(condenser, DirectContactCondenser) else DirectContactCondenser()
    if hasattr(condenser, "cold") and not is_finned:
        return condenser
    return HeatExchanger(sections=sections, U=2500 if steam else 1200, cold_pressure_drop=f"{CONDENSER_LOSS} bar")


def _install(site: Site, old: Any, new: Any) -> tuple[Side, Splitter | None]:
    """Put the condenser in place. Returns its hot side, and the splitter that parts condensate from cooling water."""
    if isinstance(old, units.MultipressureCondenser) and new is old:
        return Side(old.zones[0].inlet, old.zones[0].outlet), None
    if new is not old:
        _inherit(old, new)
    extra: Any = None
    outlet, ports = new.hot.outlet, []
    same = {"p": (outlet, "p")} | ({} if _is_specified(outlet) else {"T": (outlet, "T")})
    if isinstance(new, DirectContactCondenser):
        extra = site.add("cooling_split", Splitter())
        ports, same = [(old.hot.outlet, extra.outlets[1])], {}
    elif isinstance(old, Intercondenser):
        extra = site.add("hotwell", units.Separator())
        ports = [(old.vapor, extra.vapor), (old.liquid, extra.liquid)]
        same = {"p": (extra.vapor, "p"), "vent_temperature": (extra.vapor, "T")}
    if "hot_pressure_drop" in new.variables:
        same["pressure_drop"] = (new, "hot_pressure_drop")
    try:
        if new is not old:
            replace(site.fs, old.local_name, new, ports, **same)
        elif ports:
            reroute(site.fs, *ports[0])
    except InputError:
        if extra is not None:
            site.fs.del_component(extra)
        raise
    if isinstance(old, Intercondenser):
        _cool_gas(site, outlet, extra)
    elif isinstance(new, HeatExchanger | AirCooledCondenser) and not _is_specified(outlet):
        outlet.specify(quality=0)
    return Side(new.hot.inlet, ports[-1][1] if ports else outlet), extra if isinstance(extra, Splitter) else None


def _inherit(old: Unit, new: Unit) -> None:
    """The pressure drop and the subcooling that the user gave the condenser hold for its successor."""
    drop = next((old.variables[x] for x in ("pressure_drop", "hot_pressure_drop") if x in old.variables), None)
    for variable, name in ((drop, "hot_pressure_drop"), (old.variables.get("subcooling"), "subcooling")):
        if variable is None or not (value := as_written(variable)):
            continue
        if isinstance(new, DirectContactCondenser):
            raise InputError(f"A direct-contact condenser has no {variable.local_name}. Leave out {old.label}'s.")
        (new if name in new.variables else new.hot.outlet).specify(**{name: value})


def _is_specified(outlet: Any) -> bool:
    """Whether the user has said how far the condensate is cooled."""
    names = ("quality", "subcooling")
    if outlet.connected is None:
        return any(outlet.waiting.get(name) is not None for name in names)
    return any(variable.fixed for variable, _ in outlet.stream.phase_rules())


def _cool_gas(site: Site, outlet: Any, hotwell: Any) -> None:
    """Gas leaves the hotwell an assumed 5 K below the steam's boiling point."""
    site.fs.connect(outlet, hotwell)
    subcooling = site.fs.add_variable(site.name("vent_subcooling"), _DIFFERENCE)
    site.expose("vent_subcooling", subcooling, 5, (1, 15))
    site.fs.when_frozen(hold=[subcooling])
    site.require("gas cooling", coolprop.load("Water").log_vapor_pressure(outlet.T + subcooling) == pyo.log(outlet.p))


def _water_cooled(site: Site, condenser: Any, split: Splitter | None, is_own: bool) -> None:
    fs, pump, water = site.fs, site.add("cooling_pump", Pump(efficiency=0.8)), condenser.cold
    if split is None:
        fs.connect(pump, water, fluid="water")
        loop = Loop(site, water.outlet, pump.inlet, pump, own_loss=condenser.cold_pressure_drop if is_own else None)
    else:
        fs.connect(water.outlet, pump, split, fluid="water" if condenser.exchanges_matter else None)
        loop = Loop(site, split.outlets[0], water.inlet, pump, condenser.condensate)
    WATER_COOLED[site.kind](site, loop)


def _size_water_loop(site: Site, condenser: Any, rise: Value | None, pinch: Value | None) -> None:
    fs, water = site.fs, condenser.cold
    warming = site.parameter("cooling_range", "delta_K", rise, (4, 25))
    site.require("range", water.inlet.T + warming == water.outlet.T)
    fs.when_frozen(free=[warming], hold=[water.inlet.flow])
    site.expose("condenser_pinch", condenser.pinch, pinch, (1, 15))
    site.report("cooling_water_flow", water.inlet.flow)
    site.report("cold_water_temperature", water.inlet.T)


def _air_cooled(site: Site, condenser: Any) -> None:
    """Finned tubes in the air: dry, with their surface wetted, or behind wetted pads."""
    if site.kind == "precooled":
        pads = site.add("precooler", units.AirPrecooler())
        site.blow(condenser.label, pads, condenser.air)
        site.control("wetting", pads.effectiveness, (0, 0.8))
    else:
        site.blow(condenser.label, condenser.air)
    if site.kind == "deluge":
        site.control("wetting", condenser.wetting, (0, 1))
    sizes = ("initial_difference", "pinch", "face_area", "area")
    if site.approach is not None or not any(condenser.variables[name].fixed for name in sizes):
        site.set_approach(condenser.initial_difference, 18)
    site.control_fans(condenser, condenser.hot.outlet)


def _report_makeup(fs: Flowsheet) -> None:
    total = sum(unit.makeup for unit in units_in(fs) if "makeup" in unit.variables)
    if "makeup_water" not in names_of(fs).reported:
        fs.report("makeup_water", total, "kg/s")
    elif fs.component("makeup_water") is not None:
        fs.add_equation("makeup_water", fs.makeup_water == total)


HeatSink = Annotated[str, Choice("what cools the condenser", ("none", *KINDS))]
AirTemperature = Annotated[Value, Number("dry bulb, at the heat sink's design", "K", 223.15, 328.15)]
RelativeHumidity = Annotated[Value, Number("at the heat sink's design", "", 0, 1)]
AirPressure = Annotated[Value, Number("at the site", "Pa", 5e4, 1.1e5)]
Approach = Annotated[Value, Number("of the heat sink to its natural limit; by default typical of its kind", "delta_K")]
CoolingRange = Annotated[Value, Number("the cooling water's rise in the condenser", "delta_K")]
CondenserPinch = Annotated[Value, Number("least temperature difference, with a heat sink", "delta_K")]
