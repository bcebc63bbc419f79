"""The heat sinks that cool a condenser's water. Pump heads are assumed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hotwell import units
from hotwell.base.quantities import ATMOSPHERE
from hotwell.flowsheets.parts.site import Site
from hotwell.units import Mixer, Pump, Sink, Source, Splitter, Valve, WetTower
from hotwell.units.base import Variable, largest

CONDENSER_LOSS = 0.5
"""bar. Assumed, and part of each head."""
_BASINS = {"pond": units.CoolingPond, "phased": units.CoolingStorage, "spray-canal": units.SprayCanal}


@dataclass
class Loop:
    """The water's two open ends, which a heat sink joins."""

    site: Site
    warm: Any
    cold: Any
    pump: Pump
    condensate: Any = None
    """What a direct-contact condenser adds to the water. Its pump draws from the vacuum, before the heat sink."""
    own_loss: Any = None
    """The pressure drop of a condenser that the user chose, which the pump makes up in place of the assumed one."""

    def close(self, *path: Any, head: float) -> None:
        """Return the water through an open basin."""
        self.site.fs.connect(self.warm, *path, self.cold)
        self.lift(head)

    def lift(self, head: float) -> None:
        if self.own_loss is not None:
            self.site.require("pump head", self.pump.pressure_rise == self.own_loss + 1e5 * (head - CONDENSER_LOSS))
        elif self.condensate is None:
            self.pump.specify(pressure_rise=f"{head} bar")
        else:
            self.pump.outlet.specify(p=ATMOSPHERE + 1e5 * head)


def _once_through(site: Site, loop: Loop) -> None:
    """A river that stays an approach above the wet bulb, and above freezing."""
    river, outfall = site.add("river", Source("water")), site.add("outfall", Sink())
    site.fs.connect(river, loop.cold)
    site.fs.connect(loop.warm, outfall)
    loop.lift(0.8)
    if loop.condensate is not None:
        site.require("returned water", outfall.flow == river.flow)
    air = site.blow("site")
    air.specify(flow=0)
    approach = site.fs.add_variable(f"{river.label}_approach", Variable("delta_K"))
    site.set_approach(approach, 3)
    site.fs.add_equation(f"{river.label}.T", largest(air.wet_bulb + approach, 275.15) == river.T)
    site.fs.add_equation(f"{river.label}.p", river.p == site.weather("air_pressure"))


def _open_water(site: Site, loop: Loop) -> None:
    sink = site.add("heat_sink", _BASINS[site.kind]())
    loop.close(sink.water, head=0.8)
    for name in ("air_temperature", "relative_humidity", "air_pressure"):
        sink.specify(**{name: None})
        site.fs.add_equation(f"{sink.label}.{name}", sink.variables[name] == site.weather(name))
    site.fs.expose(site.name("wind_speed"), sink.wind_speed)
    site.set_approach(sink.approach, 10 if site.kind == "spray-canal" else 5)
    if site.kind == "spray-canal":
        site.control("sprays_running", sink.running, (0.02, 1), sink.water.outlet)


def _wet_tower(site: Site) -> Any:
    tower = site.add("tower", units.NaturalDraftTower() if site.kind == "natural-draft" else WetTower(cells=4))
    site.blow("tower", tower.air)
    site.set_approach(tower.approach, 8)
    return tower


def _wet(site: Site, loop: Loop) -> None:
    tower = _wet_tower(site)
    loop.close(tower.water, head=1.5 if site.kind == "wet-tower" else 2)
    if site.kind == "wet-tower":
        site.control_fans(tower, tower.water.outlet)


def _dry_tower(site: Site) -> Any:
    tower = site.add("dry_tower", units.DryTower())
    site.blow("dry_tower", tower.air)
    return tower


def _dry(site: Site, loop: Loop) -> None:
    """The loop is under pressure, so that no air leaks in."""
    tower = _dry_tower(site)
    site.fs.connect(loop.warm, tower.water, loop.cold)
    if loop.condensate is None:
        loop.pump.inlet.specify(p="2 bar")
    else:
        loop.pump.outlet.specify(p="1.8 bar")
    site.set_approach(tower.approach, 12)
    site.control_fans(tower, tower.water.outlet)


def _wet_dry(site: Site, loop: Loop) -> None:
    wet, dry = _wet_tower(site), _dry_tower(site)
    if site.kind == "wet-dry-series":
        loop.close(dry.water, wet.water, head=2)
        share = site.parameter("dry_share", "", 0.4, (0.05, 0.95))
        site.require("dry duty", dry.duty == share * (dry.duty + wet.duty))
        site.fs.when_frozen(free=[share])
    else:
        split, valve = site.add("cooling_split", Splitter()), site.add("dry_valve", Valve())
        merge = site.add("cooling_merge", Mixer())
        loop.close(split, dry.water, valve, merge, head=2)
        site.fs.connect(split, wet.water, merge)
        site.expose("dry_share", split.fraction, 0.5, (0.1, 0.97))
        site.expose("dry_approach", dry.approach, 7, (2, 30))
    site.control_fans(wet, wet.water.outlet)
    site.control_fans(dry, dry.water.outlet, "dry_fan_speed", margin=3)


WATER_COOLED: dict[str, Callable[[Site, Loop], None]] = {
    "once-through": _once_through,
    "pond": _open_water,
    "spray-canal": _open_water,
    "wet-tower": _wet,
    "natural-draft": _wet,
    "dry-tower": _dry,
    "wet-dry-series": _wet_dry,
    "wet-dry-parallel": _wet_dry,
    "phased": _open_water,
    "heller": _dry,
}
