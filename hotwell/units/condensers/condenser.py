from collections.abc import Sequence
from contextlib import suppress

from hotwell.base.errors import StateError
from hotwell.properties import Phase, get_fluid
from hotwell.units.base import POSITIVE, Equations, Guesses, Rank, Values, Variable
from hotwell.units.exchangers.one_sided import Cooler


class Condenser(Cooler):
    """Condenses a stream fully, at a temperature `T` or a pressure `p`.

    For a condenser with its cooling water, use a HeatExchanger and specify quality=0 at its hot outlet.
    """

    T = Variable("K", bounds=(POSITIVE, None), doc="condensing temperature: the bubble point at the outlet")
    p = Variable("Pa", bounds=(POSITIVE, None), doc="pressure at the outlet")
    subcooling = Variable("delta_K", bounds=(0, None), default=0, typical=0, doc="of the liquid that leaves")
    cooled_by_surroundings = True
    """In an annual run with no model of the air side, `T` follows the wet bulb."""

    @property
    def conditions(self) -> Sequence[str]:  # type: ignore[override]
        return ("T",) if self.T.fixed or self.outlet.T.fixed else ("p",)

    def equations(self) -> Equations:
        yield from super().equations()
        outlet = self.outlet
        self.state("saturated", p=self.p, T=self.T, quality=0, s=None)
        outlet.stream.require(Phase.LIQUID)
        yield "outlet_pressure", outlet.p == self.p
        yield "outlet_temperature", self.T - self.subcooling == outlet.T

    def guesses(self, known: Values) -> Guesses:
        if "salt" in self.outlet.fluid.species and known.has(self.p) and not known.has(*self.outlet.composition):
            with suppress(StateError):  # Steam leaves its salt behind.
                yield Rank.INFORMED, self.T, get_fluid("water").flash(p=known[self.p], quality=0).T
        yield Rank.TYPICAL, self.T, min(known.temperatures[0], 290 + 30 * known.share)
