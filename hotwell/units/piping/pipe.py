from typing import Any

from hotwell.units.base import Equations, Guesses, Inlet, Outlet, Rank, Unit, Values, Variable


class Pipe(Unit):
    """Loses pressure, and heat if asked. Specify one of `pressure_drop`, `relative_drop` and `resistance`."""

    insulated = True
    inlet = Inlet()
    outlet = Outlet()
    pressure_drop = Variable("delta_Pa", bounds=(0, None), typical=0, doc="pressure lost")
    relative_drop = Variable("", bounds=(0, 1), output=True, doc="pressure lost, as a share of the inlet's")
    resistance = Variable("1/m**4", bounds=(0, None), output=True, doc="loss coefficient over the flow area squared")
    heat_loss = Variable("W", default=0, typical=0, doc="heat lost to the surroundings")
    hardware = ("resistance",)
    """Its loss then goes with the square of the flow."""

    def equations(self) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        yield "mass", outlet.flow == inlet.flow
        yield "pressure", outlet.p == inlet.p - self.pressure_drop
        yield "share", self.pressure_drop == self.relative_drop * inlet.p
        yield "friction", self.pressure_drop == self.resistance * inlet.flow**2 / (2 * inlet.stream.density)
        yield "energy", self.heat_loss == inlet.flow * (inlet.h - outlet.h)

    def guesses(self, known: Values) -> Guesses:
        if known[self.heat_loss] == 0:  # The energy balance says so too, but not until the flow is known.
            yield Rank.INFORMED, self.outlet.h, known[self.inlet.h]
            yield Rank.INFORMED, self.inlet.h, known[self.outlet.h]

    def heat(self) -> Any:
        return -self.heat_loss
