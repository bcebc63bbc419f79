"""Giving any plant any heat sink: the condenser, the water loop or air stream, and the weather."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from hotwell import units
from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.plant import Choice, Number
from hotwell.units import HeatExchanger, Mixer, Pump, Sink, Source, Splitter, Valve, WetTower
from hotwell.units.base import POSITIVE, Variable, largest

_COLDEST = 278.15
"""K. Assumed: the fans of a built plant slow down to keep its water or condensate this warm."""
_FANS = (0.05, 1.1)
_BASINS = {"pond": units.CoolingPond, "phased": units.CoolingStorage, "spray-canal": units.SprayCanal}


@dataclass(frozen=True)
class Cooling:
    """A plant's parameters for its heat sink. The weather is that of the design."""

    heat_sink: str
    air_temperature: Value
    relative_humidity: Value
    air_pressure: Value
    approach: Value
    cooling_range: Value
    condenser_pinch: Value


class Condensing(NamedTuple):
    """Where the working fluid enters the heat sink's condenser, and where its condensate leaves."""

    inlet: Any
    outlet: Any


def add_heat_sink(
    fs: Flowsheet, cooling: Cooling, *, steam: bool = False, saturated: bool = True, sections: int = 5
) -> Condensing:
    """Add `fs.condenser` and all that cools it, so that the condensing pressure is a result.

    `steam` says that the working fluid is water. Unless `saturated` is false, as when gas leaves with the
    condensate, the outlet is specified as saturated liquid. U values and pump heads are assumed.
    """
    kind, before = cooling.heat_sink, {id(unit) for unit in _units(fs)}
    if kind == "heller" and not (steam and saturated):
        raise InputError(
            "heat_sink = heller mixes the exhaust with the cooling water, so it needs steam that is free of gas. "
            "Use dry-tower, which has a surface condenser."
        )
    for name, unit in (("air_temperature", "K"), ("relative_humidity", ""), ("air_pressure", "Pa")):
        _parameter(fs, name, unit, getattr(cooling, name))
    if kind in _AIR_COOLED:
        condensing = _air_cooled(fs, cooling)
    elif kind == "heller":
        condensing = _heller(fs, cooling)
    else:
        fs.condenser = HeatExchanger(sections=sections, U=2500 if steam else 1200, cold_pressure_drop="0.5 bar")
        fs.cooling_pump = Pump(efficiency=0.8)
        fs.connect(fs.cooling_pump, fs.condenser.cold, fluid="water")
        _WATER_COOLED[kind](fs, cooling)
        _size_water_loop(fs, cooling, fs.condenser.cold.inlet, fs.condenser.cold.outlet)
        condensing = Condensing(fs.condenser.hot.inlet, fs.condenser.hot.outlet)
    if saturated and kind != "heller":
        condensing.outlet.specify(quality=0)
    added = [unit for unit in _units(fs) if id(unit) not in before]
    fs.report("makeup_water", sum(unit.makeup for unit in added if "makeup" in unit.variables), "kg/s")
    return condensing


def _units(fs: Flowsheet) -> list[Any]:
    return [block for block in fs.block_data_objects() if hasattr(block, "ports")]


def _parameter(fs: Flowsheet, name: str, unit: str, value: Value, bounds: tuple[float, float] | None = None) -> Any:
    """A specified variable of the flowsheet itself, with a short name."""
    variable = fs.add_variable(name, Variable(unit, bounds=(POSITIVE if unit in ("K", "Pa") else 0, None)))
    fs.expose(name, variable, bounds=bounds)
    fs.specify({name: value})
    return variable


def _blow(fs: Flowsheet, name: str, *path: Any) -> Any:
    """Pass the site's air through some units. Returns its source."""
    source, plume = Source("moist-air"), Sink()
    fs.add_component(f"{name}_air", source)
    fs.add_component(f"{name}_exhaust", plume)
    fs.connect(source, *path, plume)
    for key, parameter in (("T", "air_temperature"), ("relative_humidity", "relative_humidity"), ("p", "air_pressure")):
        fs.add_equation(f"{name}_air.{key}", getattr(source, key) == getattr(fs, parameter))
    return source


def _approach(fs: Flowsheet, cooling: Cooling, variable: Any, typical: float) -> None:
    fs.expose("approach", variable, bounds=(max(typical / 3, 2.5), 3 * typical))
    fs.specify(approach=typical if cooling.approach is None else cooling.approach)


def _size_water_loop(fs: Flowsheet, cooling: Cooling, cold: Any, warm: Any) -> None:
    rise = _parameter(fs, "cooling_range", "delta_K", cooling.cooling_range, (4, 25))
    fs.add_equation("range", cold.T + rise == warm.T)
    fs.when_frozen(free=[rise], hold=[cold.flow])
    fs.expose("condenser_pinch", fs.condenser.pinch, bounds=(1, 15))
    fs.specify(condenser_pinch=cooling.condenser_pinch)
    fs.report("cooling_water_flow", cold.flow)
    fs.report("cold_water_temperature", cold.T)


def _close(fs: Flowsheet, *path: Any, head: str = "1.5 bar") -> None:
    """Return the condenser's water through an open basin, against an assumed head."""
    fs.connect(fs.condenser.cold, *path, fs.cooling_pump)
    fs.cooling_pump.specify(pressure_rise=head)


def _once_through(fs: Flowsheet, cooling: Cooling) -> None:
    """A river that stays an approach above the wet bulb, and above freezing."""
    fs.river, fs.outfall = Source("water"), Sink()
    fs.connect(fs.river, fs.cooling_pump)
    fs.connect(fs.condenser.cold, fs.outfall)
    fs.cooling_pump.specify(pressure_rise="0.8 bar")
    air = _blow(fs, "site")
    air.specify(flow=0)
    approach = fs.add_variable("river_approach", Variable("delta_K"))
    _approach(fs, cooling, approach, 3)
    fs.add_equation("river.T", largest(air.wet_bulb + approach, 275.15) == fs.river.T)
    fs.add_equation("river.p", fs.river.p == fs.air_pressure)


def _open_water(fs: Flowsheet, cooling: Cooling) -> None:
    fs.heat_sink = sink = _BASINS[cooling.heat_sink]()
    _close(fs, sink.water, head="0.8 bar")
    for name in ("air_temperature", "relative_humidity", "air_pressure"):
        sink.specify(**{name: None})
        fs.add_equation(f"heat_sink.{name}", sink.variables[name] == getattr(fs, name))
    fs.expose("wind_speed", sink.wind_speed)
    _approach(fs, cooling, sink.approach, 10 if cooling.heat_sink == "spray-canal" else 5)
    if cooling.heat_sink == "spray-canal":
        fs.control("sprays_running", sink.running, (0.02, 1), keep_warm=(sink.water.outlet, _COLDEST))


def _wet_tower(fs: Flowsheet, cooling: Cooling) -> Any:
    fs.tower = units.NaturalDraftTower() if cooling.heat_sink == "natural-draft" else WetTower(cells=4)
    _blow(fs, "tower", fs.tower.air)
    _approach(fs, cooling, fs.tower.approach, 8)
    return fs.tower


def _wet(fs: Flowsheet, cooling: Cooling) -> None:
    tower = _wet_tower(fs, cooling)
    _close(fs, tower.water, head="1.5 bar" if cooling.heat_sink == "wet-tower" else "2 bar")
    if "fan_speed" in tower.variables:
        fs.control("fan_speed", tower.fan_speed, _FANS, keep_warm=(tower.water.outlet, _COLDEST))


def _dry_tower(fs: Flowsheet) -> Any:
    fs.dry_tower = tower = units.DryTower()
    _blow(fs, "dry_tower", tower.air)
    return tower


def _dry(fs: Flowsheet, cooling: Cooling) -> None:
    tower = _dry_tower(fs)
    fs.connect(fs.condenser.cold, tower.water, fs.cooling_pump)
    fs.cooling_pump.inlet.specify(p="2 bar")
    _approach(fs, cooling, tower.approach, 12)
    fs.control("fan_speed", tower.fan_speed, _FANS, keep_warm=(tower.water.outlet, _COLDEST))


def _wet_dry(fs: Flowsheet, cooling: Cooling) -> None:
    wet, dry = _wet_tower(fs, cooling), _dry_tower(fs)
    if cooling.heat_sink == "wet-dry-series":
        _close(fs, dry.water, wet.water, head="2 bar")
        share = _parameter(fs, "dry_share", "", 0.4, (0.05, 0.95))
        fs.add_equation("dry duty", dry.duty == share * (dry.duty + wet.duty))
        fs.when_frozen(free=[share])
    else:
        fs.cooling_split, fs.dry_valve, fs.cooling_merge = Splitter(fraction=0.5), Valve(), Mixer()
        _close(fs, fs.cooling_split, dry.water, fs.dry_valve, fs.cooling_merge, head="2 bar")
        fs.connect(fs.cooling_split, wet.water, fs.cooling_merge)
        fs.expose("dry_share", fs.cooling_split.fraction, bounds=(0.1, 0.97))
        fs.expose("dry_approach", dry.approach, bounds=(2, 30))
        fs.specify(dry_approach=7)
    fs.control("fan_speed", wet.fan_speed, _FANS, keep_warm=(wet.water.outlet, _COLDEST))
    fs.control("dry_fan_speed", dry.fan_speed, _FANS, keep_warm=(dry.water.outlet, _COLDEST + 3))


def _air_cooled(fs: Flowsheet, cooling: Cooling) -> Condensing:
    """Finned tubes in the air: dry, with their surface wetted, or behind wetted pads."""
    fs.condenser = condenser = units.AirCooledCondenser(deluge=cooling.heat_sink == "deluge")
    if cooling.heat_sink == "precooled":
        fs.precooler = units.AirPrecooler()
        _blow(fs, "condenser", fs.precooler, condenser.air)
        fs.control("wetting", fs.precooler.effectiveness, (0, 0.8))
    else:
        _blow(fs, "condenser", condenser.air)
    if cooling.heat_sink == "deluge":
        fs.control("wetting", condenser.wetting, (0, 1))
    _approach(fs, cooling, condenser.initial_difference, 18)
    fs.control("fan_speed", condenser.fan_speed, _FANS, keep_warm=(condenser.hot.outlet, _COLDEST))
    return Condensing(condenser.hot.inlet, condenser.hot.outlet)


def _heller(fs: Flowsheet, cooling: Cooling) -> Condensing:
    """Condensate is cooled in a dry tower, under pressure so that no air leaks in, and sprayed into the exhaust."""
    fs.condenser, fs.cooling_pump, fs.cooling_split = units.DirectContactCondenser(), Pump(efficiency=0.8), Splitter()
    tower = _dry_tower(fs)
    fs.connect(fs.condenser.liquid, fs.cooling_pump, fs.cooling_split, tower.water, fs.condenser.water)
    fs.cooling_pump.outlet.specify(p="1.8 bar")
    _approach(fs, cooling, tower.approach, 12)
    _size_water_loop(fs, cooling, fs.condenser.water, fs.condenser.liquid)
    fs.control("fan_speed", tower.fan_speed, _FANS, keep_warm=(tower.water.outlet, _COLDEST))
    return Condensing(fs.condenser.steam, fs.cooling_split.outlets[1])


_WATER_COOLED: dict[str, Callable[[Flowsheet, Cooling], None]] = {
    "once-through": _once_through,
    "pond": _open_water,
    "spray-canal": _open_water,
    "wet-tower": _wet,
    "natural-draft": _wet,
    "dry-tower": _dry,
    "wet-dry-series": _wet_dry,
    "wet-dry-parallel": _wet_dry,
    "phased": _open_water,
}
_AIR_COOLED = ("air-cooled", "deluge", "precooled")

HeatSink = Annotated[str, Choice("what cools the condenser", ("none", *_WATER_COOLED, *_AIR_COOLED, "heller"))]
AirTemperature = Annotated[Value, Number("dry bulb, at the heat sink's design", "K", 223.15, 328.15)]
RelativeHumidity = Annotated[Value, Number("at the heat sink's design", "", 0, 1)]
AirPressure = Annotated[Value, Number("at the site", "Pa", 5e4, 1.1e5)]
Approach = Annotated[Value, Number("of the heat sink to its natural limit; by default typical of its kind", "delta_K")]
CoolingRange = Annotated[Value, Number("the cooling water's rise in the condenser", "delta_K")]
CondenserPinch = Annotated[Value, Number("least temperature difference, with a heat sink", "delta_K")]
