"""Condensing zones at several pressures, with the cooling water passing through them in turn."""

from itertools import pairwise
from typing import Any

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.properties import Phase
from hotwell.units.base import (
    POSITIVE,
    Equations,
    Guesses,
    Limit,
    Limits,
    Passage,
    Rank,
    Sizes,
    Unit,
    Values,
    Variable,
    smallest,
)
from hotwell.units.exchangers.balances import cold_side
from hotwell.units.exchangers.differences import log_mean
from hotwell.units.exchangers.one_sided import PRESSURE_DROP


def palmer_miller(zones: int, rise: Any, terminal_difference: Any) -> Any:
    """By how many kelvin `zones` in series lower the mean condensing temperature of a single condenser.

        ΔT = ITD - TR [(n - 1) / 2n + 1 / (n (1 - (1 - R)^(1/n)))],  ITD = TR + TTD,  R = TR / ITD

    TR is the water's rise and TTD the single condenser's terminal difference. Each zone has 1/n of the duty and
    of the transfer units, so its effectiveness is 1 - (1 - R)^(1/n), and the water enters the zones on average
    TR (n - 1) / 2n warmer than it came. These are Palmer and Miller's assumptions, as section 2.4.3 of the
    Oak Ridge waste heat rejection study states them.

    >>> palmer_miller(2, 15, 5), palmer_miller(2, 10, 0)
    (1.25, 2.5)
    """
    initial = rise + terminal_difference
    effectiveness = 1 - (terminal_difference / initial) ** (1 / zones)
    return initial - rise * ((zones - 1) / (2 * zones) + 1 / (zones * effectiveness))


class MultipressureCondenser(Unit):
    """Condenses a pure vapour in each of its `zones`, which have equal areas and each their own pressure.

    The water of `cold` meets `zones[0]` first. All heat passes at the condensing temperatures, and saturated
    liquid leaves. Specify `pinch` or `area`. For tubes and their films, put SurfaceCondensers in series instead.
    """

    cold = Passage()
    duty = Variable("W", bounds=(0, None), output=True, doc="heat passed in all zones")
    pinch = Variable("delta_K", bounds=(POSITIVE, None), typical=4, doc="least terminal difference of any zone")
    U = Variable("W/m2/K", bounds=(POSITIVE, None), default=2500, typical=2500, doc="by default typical of steam")
    area = Variable("m2", bounds=(POSITIVE, None), doc="of all zones")
    T = Variable("K", bounds=(POSITIVE, None), output=True, doc="mean of the zones' condensing temperatures")
    cold_pressure_drop = PRESSURE_DROP
    hardware = ("area", "U", "cold_pressure_drop")

    def __init__(self, zones: int = 2, **values: Value | None) -> None:
        super().__init__()
        if isinstance(zones, bool) or not isinstance(zones, int) or not 1 <= zones <= 10:
            raise InputError(f"zones = {zones!r} must be a whole number from 1 to 10.")
        self.zones = [self.declare(f"zone_{i}", Passage()) for i in range(zones)]
        self.specify(**values)

    def equations(self) -> Equations:
        inlet, outlet, zones = self.cold.inlet, self.cold.outlet, self.zones
        between = [self.state(f"water[{i}]", inlet, p=outlet.p, s=None) for i in range(1, len(zones))]
        water: list[Any] = [inlet, *between, outlet]
        self.water_states = water
        yield from cold_side(self.cold, self.duty, self.cold_pressure_drop)
        for zone, (before, after) in zip(zones, pairwise(water), strict=True):
            name, T = zone.local_name, zone.outlet.T
            if zone.inlet.fluid.species:
                raise InputError(f"{zone.label} takes a pure fluid, not {zone.inlet.fluid.name}.")
            zone.outlet.stream.require(Phase.TWO_PHASE)
            duty = zone.inlet.flow * (zone.inlet.h - zone.outlet.h)
            yield f"{name}_mass", zone.outlet.flow == zone.inlet.flow
            yield f"{name}_pressure", zone.outlet.p == zone.inlet.p
            yield f"{name}_condensed", zone.outlet.quality == 0
            yield f"{name}_energy", duty == inlet.flow * (after.h - before.h)
            yield f"{name}_transfer", duty == self.U * self.area / len(zones) * log_mean(T - before.T, T - after.T)
        differences = [zone.outlet.T - after.T for zone, after in zip(zones, water[1:], strict=True)]
        yield "closest_approach", self.pinch == smallest(*differences)
        yield "mean", self.T == sum(zone.outlet.T for zone in zones) / len(zones)  # noqa: SIM300

    def heat(self) -> int:
        return 0

    def sizes(self) -> Sizes:
        yield "surface_condenser", self.area

    def limits(self) -> Limits:
        outlet = self.cold.outlet
        yield Limit(outlet.quality <= 0, "needs a liquid as coolant, which leaves at {} and {}", (outlet.p, outlet.T))

    def guesses(self, known: Values) -> Guesses:
        first, count = known[self.cold.inlet.T], len(self.zones)
        rise = known.get(self.cold.outlet.T, first + 10) - first
        for i, zone in enumerate(self.zones, start=1):
            T = first + rise * i / count + known.get(self.pinch, 8 * known.share)
            yield Rank.INFORMED, zone.outlet.T, T, self.closest_approach
        duty = sum(known[zone.inlet.flow * (zone.inlet.h - zone.outlet.h)] for zone in self.zones)
        yield Rank.TYPICAL, self.cold.inlet.flow, duty / (4180 * rise) if rise else 0.0
