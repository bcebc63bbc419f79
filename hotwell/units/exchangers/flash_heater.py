from itertools import pairwise
from typing import Any

from pyomo.environ import log

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.properties import Phase, get_fluid
from hotwell.properties.pure import PureFluid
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
from hotwell.units.correlations.liquid_water import is_water
from hotwell.units.exchangers.balances import cold_side, hot_side
from hotwell.units.exchangers.differences import log_mean
from hotwell.units.exchangers.one_sided import PRESSURE_DROP

_STEAM = Variable("K", bounds=(POSITIVE, None), doc="at which a stage's steam condenses")
_AREA = Variable("m2", bounds=(0, None), output=True, doc="of a stage's tubes")


class FlashHeater(Unit):
    """Heats its cold stream with steam flashed from the hot one, so that no brine touches a tube.

    In each of its `stages` the brine flashes, its steam condenses on the tubes, and the condensate falls back.
    A stage is well mixed, so its brine leaves saturated. The steam is pure, and condenses below the brine's
    temperature by the boiling point's elevation. Every stage is sized for the same terminal difference.
    Specify that as `pinch`, or give `cold_end_difference`, the hot outlet's temperature or the area.
    Each stage takes a log mean, which is rough where the cold fluid boils.
    """

    hot = Passage()
    cold = Passage()
    duty = Variable("W", bounds=(0, None), doc="heat passed", hint="heat would pass from its cold to its hot side")
    pinch = Variable(
        "delta_K",
        bounds=(POSITIVE, None),
        doc="terminal difference of each stage; their mean once frozen",
        hint="it needs more stages, or brine that leaves warmer",
    )
    cold_end_difference = Variable("delta_K", bounds=(0, None), doc="hot outlet less cold inlet temperature")
    U = Variable("W/m2/K", bounds=(POSITIVE, None), default=1500, typical=1500, doc="by default assumed")
    area = Variable("m2", bounds=(0, None), output=True, doc="of all stages")
    cold_pressure_drop = PRESSURE_DROP
    hardware = ("U", "cold_pressure_drop")

    def __init__(self, stages: int = 10, **values: Value | None) -> None:
        super().__init__(**values)
        if isinstance(stages, bool) or not isinstance(stages, int) or not 1 <= stages <= 50:
            raise InputError(f"stages = {stages!r} must be a whole number from 1 to 50.")
        self.stages = stages

    def equations(self) -> Equations:
        hot, cold, count, water = self.hot, self.cold, self.stages, get_fluid("water")
        assert isinstance(water, PureFluid)
        if not is_water(hot.inlet) and hot.inlet.fluid.species != ("salt",):
            raise InputError(f"{hot.label} takes water or brine, not {hot.inlet.fluid.name}.")
        inner, drop = range(1, count), self.cold_pressure_drop / count
        flashed = [self.state(f"brine[{i}]", hot.inlet, quality=0, s=None) for i in inner]
        heated = [self.state(f"tubes[{i}]", cold.inlet, p=cold.outlet.p + i * drop, s=None) for i in inner]
        brine: list[Any] = [hot.inlet, *flashed, hot.outlet]
        tubes: list[Any] = [cold.outlet, *heated, cold.inlet]
        steam = [self.add_variable(f"steam_temperature[{i}]", _STEAM) for i in range(count)]
        areas = [self.add_variable(f"stage_area[{i}]", _AREA) for i in range(count)]
        duties = [hot.inlet.flow * (a.h - b.h) for a, b in pairwise(brine)]
        gains = [cold.inlet.flow * (a.h - b.h) for a, b in pairwise(tubes)]
        terminal = [T - leaving.T for T, leaving in zip(steam, tubes, strict=False)]
        means = [log_mean(T - a.T, T - b.T) for T, (a, b) in zip(steam, pairwise(tubes), strict=True)]
        self._brine, self._areas, self._terminal = brine, areas, terminal
        self.tube_states, self.steam_temperatures = tubes, steam
        """From the hot end to the cold."""
        hot.outlet.stream.require(Phase.TWO_PHASE)

        yield from hot_side(hot, self.duty)
        yield from cold_side(cold, self.duty, self.cold_pressure_drop)
        yield "saturated", hot.outlet.quality == 0
        yield "stage_energy", [a == b for a, b in zip(duties[:-1], gains[:-1], strict=True)]
        yield "condensation", [water.log_vapor_pressure(T) == log(b.p) for T, b in zip(steam, brine[1:], strict=True)]
        yield (
            "transfer",
            [area == duty / (self.U * mean) for area, duty, mean in zip(areas, duties, means, strict=True)],
        )
        yield "even", [a == b for a, b in pairwise(terminal)]
        yield "terminal_difference", self.pinch == sum(terminal) / count
        yield "cold_end", self.cold_end_difference == hot.outlet.T - cold.inlet.T
        yield "surface", self.area == sum(areas)

    def heat(self) -> int:
        return 0

    def sizes(self) -> Sizes:
        yield "surface_condenser", self.area

    def limits(self) -> Limits:
        inlet, first = self.hot.inlet, self._brine[1]
        message = "cannot heat its cold side to {}: the first stage would need brine at {}, and it enters at {}"
        yield Limit(first.T <= inlet.T, message, (self.cold.outlet.T, first.T, inlet.T))
        yield Limit(smallest(*self._terminal) >= 0, "has a temperature cross: it needs more stages or warmer brine")

    def guesses(self, known: Values) -> Guesses:
        """With constant heat capacities, each stage's step of temperature is the last one's times a fixed ratio."""
        hot, cold, count = self.hot, self.cold, self.stages
        if known.has(hot.inlet.h, cold.inlet.T) and not known.has(*(state.T for state in self._brine[1:])):
            pinch, feed = known.get(self.pinch, 10 * known.share), known[cold.inlet.T]
            heated = known.get(cold.outlet.T, known[hot.inlet.T] - 30)
            elevation = 0.1 * (known.get(hot.inlet.composition[0], 0) if hot.inlet.composition else 0)
            top = min((heated + pinch) * (1 + elevation), known[hot.inlet.T] - 1)
            step = max(known[hot.inlet.h] - known.flash(hot.inlet, T=top, quality=0).h, 4e3) / 4e3
            ratio = 0.05
            while ratio < 20 and step * sum(ratio**i for i in range(1, count + 1)) < heated - feed:
                ratio *= 1.01
            falls = [step * sum(ratio**k for k in range(1, i + 1)) for i in range(count)]
            stretch = known.get((top - hot.outlet.T) / falls[-1], 1) if count > 1 else 1
            replaced = [*(self.even.values() if count > 1 else ()), self.terminal_difference]
            for state, fall, equation in zip(self._brine[1:], falls, replaced, strict=True):
                yield Rank.INFORMED, state.T, top - stretch * fall, equation
        yield Rank.TEAR, self.cold.inlet.T, known.temperatures[0] + 20

    def freeze(self, design: Values) -> None:
        """Each stage keeps its own area."""
        self.specify(area=None)
        if self.stages > 1:
            self.even.deactivate()
        self.hold(design, *self._areas)
