from hotwell.units.base import Equations, Guesses, Inlet, Outlet, Rank, Unit, Values, Variable


class Valve(Unit):
    """Throttles a stream at constant enthalpy."""

    inlet = Inlet()
    outlet = Outlet()
    pressure_drop = Variable(
        "delta_Pa", bounds=(0, None), doc="pressure lost", hint="a valve cannot raise the pressure"
    )
    hardware = ()

    def equations(self) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        yield "mass", outlet.flow == inlet.flow
        yield "pressure", outlet.p == inlet.p - self.pressure_drop
        yield "energy", outlet.h == inlet.h

    def heat(self) -> int:
        return 0

    def guesses(self, known: Values) -> Guesses:
        yield Rank.ROUGH, self.outlet.p, known.share * known[self.inlet.p]
