from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

from scipy.constants import g

from hotwell.base.errors import InputError
from hotwell.base.quantities import ATMOSPHERE, Value
from hotwell.properties import Phase
from hotwell.units.base import (
    POSITIVE,
    Equations,
    Guesses,
    Inlet,
    Limit,
    Limits,
    Outlet,
    Rank,
    Sizes,
    Unit,
    Values,
    Variable,
)
from hotwell.units.correlations.liquid_water import is_water


@dataclass(eq=False)
class _Path:
    local_name: str
    inlets: list[Any]
    outlets: list[Any]


class DirectContactCondenser(Unit):
    """Condenses `steam` on a spray of `water`. Both leave as `liquid`, `pinch` below the saturation temperature.

    A low-level condenser's liquid leaves at its own pressure, and needs a pump. With `barometric=True` it stands
    `height` above its ports and drains down a leg to `discharge_pressure`. The water must arrive with enough
    pressure for that height and the nozzles: `nozzle_pressure_drop` is what it has left.

    With `gas=True` the steam is geofluid, and all its gas leaves by `vent`, saturated with vapour at
    `vent_approach` above the entering water. The water and the liquid are plain water.
    """

    steam = Inlet()
    water = Inlet()
    liquid = Outlet()
    aliases: ClassVar = {"hot": ("steam", "liquid"), "cold": ("water", "liquid"), "range": "cooling_range"}
    p = Variable("Pa", bounds=(POSITIVE, None), doc="pressure in the shell")
    T = Variable("K", bounds=(POSITIVE, None), doc="saturation temperature at that pressure")
    pinch = Variable(
        "delta_K",
        bounds=(0, None),
        typical=3,
        doc="terminal difference: T less that of the liquid",
        hint="its water would leave warmer than the steam condenses",
    )
    cooling_range = Variable(
        "delta_K", bounds=(POSITIVE, None), doc="warming of the water", hint="its water is too warm to condense steam"
    )
    effectiveness = Variable("", bounds=(0, 1), output=True, doc="the range over the most that it could be")
    duty = Variable("W", bounds=(0, None), output=True, doc="heat taken up by the cooling water")
    condensate = Variable("kg/s", bounds=(0, None), output=True, doc="steam and moisture that join the water")
    nozzle_pressure_drop = Variable(
        "delta_Pa", bounds=(0, None), doc="of the water", hint="its water has too little pressure to reach the sprays"
    )
    hardware = ("effectiveness",)
    """The sprays keep their transfer units."""
    controls = ("water.flow",)

    def __init__(self, *, barometric: bool = False, gas: bool = False, **values: Value | None) -> None:
        super().__init__()
        self.barometric, self.exchanges_matter = barometric, gas
        if barometric:
            positive = (POSITIVE, None)
            self.declare("height", Variable("m", bounds=positive, default=12, doc="of the sprays above the seal pit"))
            self.declare("leg", Variable("m", bounds=(0, None), output=True, doc="height of water in the tail pipe"))
            self.declare("discharge_pressure", Variable("Pa", bounds=positive, default=ATMOSPHERE, doc="on the pit"))
        if gas:
            self.declare("vent", Outlet())
            self.declare(
                "vent_approach",
                Variable("delta_K", bounds=(0, None), default=3, typical=3, doc="above the entering water; assumed"),
            )
            self._paths = [_Path("steam", [self.steam], [self.vent]), _Path("water", [self.water], [self.liquid])]
        self.specify(**values)

    @property
    def paths(self) -> list[Any]:
        return self._paths if self.exchanges_matter else super().paths

    def equations(self) -> Equations:
        steam, water, liquid = self.steam, self.water, self.liquid
        if water.fluid.species:
            raise InputError(f"{water.label} takes a pure fluid, not {water.fluid.name}. For geofluid, give gas=True.")
        self.state("saturated", water, p=self.p, T=self.T, quality=0, s=None)
        liquid.stream.require(Phase.LIQUID)
        weight = water.stream.density * g
        yield "shell_pressure", steam.p == self.p
        yield "sprays", self.nozzle_pressure_drop == water.p - self.p - (weight * self.height if self.barometric else 0)
        if self.barometric:
            yield "outlet_pressure", liquid.p == self.discharge_pressure
            yield "tail_pipe", liquid.stream.density * g * self.leg == liquid.p - self.p
        else:
            yield "outlet_pressure", liquid.p == self.p
        yield "terminal_difference", self.pinch == self.T - liquid.T
        yield "warming", self.cooling_range == liquid.T - water.T
        yield "approach", self.cooling_range == self.effectiveness * (self.T - water.T)
        yield "collection" if self.exchanges_matter else "mass", liquid.flow == water.flow + self.condensate
        yield "water_energy", self.duty == water.flow * (liquid.h - water.h)
        if self.exchanges_matter:
            yield from self._venting()
        else:
            yield "condensation", self.condensate == steam.flow
            yield "steam_energy", self.duty == steam.flow * (steam.h - liquid.h)

    def _venting(self) -> Equations:
        steam, vent = self.steam, self.vent
        if "gas" not in steam.fluid.species or not is_water(self.water):
            found = f"{steam.fluid.name} and {self.water.fluid.name}"
            raise InputError(f"{self.label} has gas=True, so it takes geofluid as steam and water, not {found}.")
        gas = steam.fluid.species.index("gas")
        # The vapour over water at a given p and T does not depend on how much there is of each.
        sample = [0.03 * (name == "gas") for name in steam.fluid.species]
        cooled = self.state("cooled", steam, p=self.p, T=vent.T, s=None, composition=sample)
        cooled.require(Phase.TWO_PHASE, "would vent almost pure steam: its vent is too warm for its pressure")
        vent.stream.require(Phase.VAPOR)
        yield "vent_pressure", vent.p == self.p
        yield "vent_temperature", vent.T == self.water.T + self.vent_approach  # noqa: SIM300
        yield "steam_species", [a == b for a, b in zip(vent.composition, cooled.phase_compositions[1], strict=True)]
        yield "venting", vent.flow * vent.composition[gas] == steam.flow * steam.composition[gas]
        yield "condensation", self.condensate == steam.flow - vent.flow
        yield "steam_energy", self.duty == steam.flow * steam.h - vent.flow * vent.h - self.condensate * self.liquid.h

    def material_balances(self) -> Equations:
        yield "mass", sum(port.flow for port in self.inlets) == sum(port.flow for port in self.outlets)
        if self.exchanges_matter:
            steam, vent = self.steam, self.vent
            for name, a, b in zip(steam.fluid.species, steam.composition, vent.composition, strict=True):
                yield name, steam.flow * a == vent.flow * b

    def heat(self) -> int:
        return 0

    def heat_flows(self) -> Iterator[tuple[list[Any], Any]]:
        yield [self.steam, *([self.vent] if self.exchanges_matter else [])], self.duty
        yield [self.water, self.liquid], -self.duty

    def sizes(self) -> Sizes:
        yield "direct_contact_condenser", self.duty

    def limits(self) -> Limits:
        steam, liquid = self.steam, self.liquid
        message = "cannot warm its water to {} with steam at {}"
        yield Limit(liquid.T <= steam.T, message, (liquid.T, steam.T), slack=1e-4)
        if self.barometric:
            message = "would flood: its water stands {} high in the tail pipe, and its height is {}"
            yield Limit(self.leg <= self.height, message, (self.leg, self.height))

    def guesses(self, known: Values) -> Guesses:
        water, liquid = self.water, self.liquid
        if not known.has(self.T):
            yield Rank.INFORMED, self.T, known[liquid.T] + known.get(self.pinch, 3)
            yield Rank.TYPICAL, self.T, known[water.T] + 24 * known.share + known.get(self.pinch, 3)
            yield Rank.ROUGH, self.T, known.temperatures[0] + 50 * known.share
        yield Rank.ROUGH, liquid.T, known[self.T] - 3
        yield Rank.TEAR, water.T, known[liquid.T] - 10
