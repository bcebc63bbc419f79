"""Exchangers whose other side is outside the flowsheet."""

from collections.abc import Sequence
from typing import Any, ClassVar

from hotwell.units.base import Equations, Guesses, Inlet, Outlet, Rank, Sizes, Unit, Values, Variable
from hotwell.units.off_design import follow_square_of_flow, pressure_drop_law

PRESSURE_DROP = Variable("delta_Pa", bounds=(0, None), default=0, typical=0, doc="pressure lost")


class Heater(Unit):
    """Adds heat to a stream. Specify the duty, or the state at the outlet."""

    inlet = Inlet()
    outlet = Outlet()
    aliases: ClassVar[dict[str, Any]] = {"cold": ("inlet", "outlet")}
    duty = Variable("W", bounds=(0, None), doc="heat added", hint="its outlet would be colder than its inlet")
    pressure_drop = PRESSURE_DROP
    hardware: Sequence[str] = ("pressure_drop",)
    pressure_drop_law = pressure_drop_law()

    def equations(self) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        yield "mass", outlet.flow == inlet.flow
        yield "pressure", outlet.p == inlet.p - self.pressure_drop
        yield "energy", self.heat() == inlet.flow * (outlet.h - inlet.h)

    def heat(self) -> Any:
        return self.duty

    def freeze(self, design: Values) -> None:
        follow_square_of_flow(self, design, "pressure_drop", self)

    def guesses(self, known: Values) -> Guesses:
        yield Rank.TEAR, self.outlet.T, known.temperatures[1]


class Cooler(Heater):
    """Takes heat from a stream. Specify the duty, or the state at the outlet."""

    duty = Variable("W", bounds=(0, None), doc="heat removed", hint="its outlet would be warmer than its inlet")
    aliases: ClassVar[dict[str, Any]] = {"hot": ("inlet", "outlet")}

    def heat(self) -> Any:
        return -self.duty

    def sizes(self) -> Sizes:
        yield "cooling", self.duty

    def guesses(self, known: Values) -> Guesses:
        yield Rank.TEAR, self.outlet.T, known.temperatures[0]
