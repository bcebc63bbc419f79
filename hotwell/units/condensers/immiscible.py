"""What the condensers share in which a vapour meets a liquid that does not mix with it."""

from dataclasses import replace
from typing import Any, ClassVar

import casadi as ca

from hotwell.base.formula import Formula
from hotwell.properties import Phase
from hotwell.units.base import POSITIVE, Equations, Guesses, Limit, Limits, Passage, Rank, Unit, Values, Variable
from hotwell.units.exchangers.balances import cold_side, hot_side

SIZE = Variable("m", bounds=(POSITIVE, None))
SURFACE_TENSION = Variable("N/m", bounds=(POSITIVE, None), default=0.082, doc="of the coolant; that of 25 % brine")


@Formula
def above_zero(difference: Any) -> Any:
    """A temperature difference, kept positive so that a design that crosses can be solved and then refused."""
    return ca.if_else(difference > 0.01, difference, 0.01 / (2 - 100 * ca.fmin(difference, 0.01)))


class ImmiscibleCondenser(Unit):
    """The vapour leaves `hot` as saturated liquid. Superheat is counted with the latent heat.

    The coolant's ports are at the foot of barometric legs, so `cold_pressure_drop` is only the head that cannot
    be recovered. Traces of each fluid in the other are left out of the balances.
    """

    hot = Passage()
    cold = Passage()
    aliases: ClassVar = {"range": "cooling_range"}
    duty = Variable("W", bounds=(0, None), output=True, doc="heat passed")
    T = Variable("K", bounds=(POSITIVE, None), doc="of saturation, at the vapour's mean pressure")
    pinch = Variable(
        "delta_K",
        bounds=(0, None),
        typical=2,
        doc="T less that of the leaving coolant",
        hint="its coolant would leave warmer than the vapour condenses",
    )
    cooling_range = Variable("delta_K", bounds=(POSITIVE, None), typical=5, doc="warming of the coolant")
    effectiveness = Variable("", bounds=(0, 1), output=True, doc="the range over the most that it could be")
    height = replace(SIZE, typical=1, doc="over which the vapour condenses")
    area = Variable("m2", bounds=(POSITIVE, None), typical=100, doc="cross-section of all modules")
    hot_pressure_drop = Variable("delta_Pa", bounds=(0, None), output=True, doc="of the vapour")
    cold_pressure_drop = Variable("delta_Pa", bounds=(0, None), output=True, doc="head that the coolant loses")
    hardware = ("effectiveness",)
    """Its sizes are then those that the present flows would need."""

    def equations(self) -> Equations:
        hot, cold = self.hot, self.cold
        self.state("saturated", hot.inlet, p=(hot.inlet.p + hot.outlet.p) / 2, T=self.T, quality=0, s=None)
        hot.outlet.specify(quality=0)
        yield from hot_side(hot, self.duty, self.hot_pressure_drop)
        yield from cold_side(cold, self.duty, self.cold_pressure_drop)
        yield "warming", self.cooling_range == cold.outlet.T - cold.inlet.T
        yield "terminal_difference", self.pinch == self.T - cold.outlet.T
        yield "approach", self.cooling_range == self.effectiveness * (self.T - cold.inlet.T)

    @property
    def latent_heat(self) -> Any:
        return self.hot.inlet.h - self.hot.outlet.h

    def phases(self) -> tuple[Any, Any, Any]:
        """The transport properties of the vapour, the condensate and the entering coolant."""
        return (
            self.transport(self.hot.inlet, Phase.VAPOR),
            self.transport(self.hot.outlet),
            self.transport(self.cold.inlet),
        )

    def heat(self) -> int:
        return 0

    def limits(self) -> Limits:
        yield Limit(self.hot.inlet.quality >= 0.5, "takes in more liquid than vapour", warning=True)

    def guesses(self, known: Values) -> Guesses:
        hot, cold = self.hot, self.cold
        yield Rank.INFORMED, self.hot_pressure_drop, 0.03 * known[hot.inlet.p], self.vapor_loss
        yield Rank.TYPICAL, self.cold_pressure_drop, 3e4, self.head_loss
        if not known.has(hot.inlet.p):
            T = known[cold.inlet.T] + known.get(self.cooling_range, 10 * known.share) + known.get(self.pinch, 2)
            yield Rank.TYPICAL, hot.inlet.p, 1.015 * known.flash(hot.inlet, T=T, quality=0).p
        yield Rank.ROUGH, self.cooling_range, 0.7 * (known[self.T] - known[cold.inlet.T])
