from typing import Any

from hotwell.base.quantities import ATMOSPHERE
from hotwell.units.base import POSITIVE, Equations, Inlet, Outlet, Sizes, Unit, Variable


class SolarPond(Unit):
    """A salt-gradient pond as a steady heat source, at a year's mean sunshine. Give its temperature `T`.

    It stores a fixed share of the sunlight. The defaults are Fisher and Wright's.
    """

    inlet = Inlet()
    outlet = Outlet()
    T = Variable("K", bounds=(POSITIVE, None), typical=353, doc="of the storage layer")
    p = Variable("Pa", bounds=(POSITIVE, None), default=ATMOSPHERE, doc="at which the brine leaves and returns")
    solar_irradiance = Variable("W/m2", bounds=(POSITIVE, None), default=250, doc="on level ground, as a yearly mean")
    efficiency = Variable("", bounds=(POSITIVE, 1), default=0.16, doc="share of the sunlight that can be drawn")
    duty = Variable("W", bounds=(0, None), doc="heat drawn", hint="its brine returns warmer than it left")
    area = Variable("m2", bounds=(0, None), doc="of the pond")
    hardware = ("area", "efficiency")
    """The temperature is then that at which the plant draws all that is collected."""
    conditions = ("solar_irradiance",)

    def equations(self) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        yield "mass", outlet.flow == inlet.flow
        yield "pressure", [inlet.p == self.p, outlet.p == self.p]
        yield "storage", outlet.T == self.T
        yield "energy", self.duty == inlet.flow * (outlet.h - inlet.h)
        yield "collection", self.duty == self.efficiency * self.solar_irradiance * self.area

    def heat(self) -> Any:
        return self.duty

    def sizes(self) -> Sizes:
        yield "solar_pond", self.area
