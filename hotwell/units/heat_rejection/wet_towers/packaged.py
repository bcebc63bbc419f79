from typing import Any, ClassVar

from scipy.constants import g

from hotwell.base.quantities import ATMOSPHERE
from hotwell.units.base import POSITIVE, Equations, Limit, Limits, Passage, Sizes, Unit, Variable


class PackagedTower(Unit):
    """A wet tower by Vatavuk and Neveril's (1981) price and power, for studies that state no weather.

    Give the cold water's temperature `T`. The line is that of Fisher and Wright's two readings for a range of 5 K,
    and its growth with the range is assumed to follow the six-tenths rule. `WetTower` models the air and the fans.
    """

    water = Passage()
    aliases: ClassVar = {"range": "cooling_range"}
    T = Variable("K", bounds=(POSITIVE, None), doc="of the cold water")
    cooling_range = Variable("delta_K", bounds=(POSITIVE, None), typical=5, doc="hot water above cold water")
    duty = Variable("W", bounds=(0, None), output=True, doc="heat given up by the water")
    weather_factor = Variable("", bounds=(POSITIVE, None), default=1.54 * 1.6, doc="for the approach and the wet bulb")
    height = Variable("m", bounds=(0, None), doc="that the water falls, in proportion to the range")
    pressure_drop = Variable("delta_Pa", bounds=(0, None), doc="head that the water loses")
    rating = Variable("", bounds=(0, None), output=True, doc="its price in dollars of 1977")
    fan_power = Variable("W", bounds=(0, None), output=True, doc="electric")
    conditions = ("T",)

    def equations(self) -> Equations:
        inlet, outlet = self.water.inlet, self.water.outlet
        yield "water_mass", outlet.flow == inlet.flow
        yield "basin", [outlet.p == ATMOSPHERE, outlet.T == self.T]
        yield "cooling", self.cooling_range == inlet.T - outlet.T
        yield "energy", self.duty == inlet.flow * (inlet.h - outlet.h)
        yield "fall", self.height == 3.5 * self.cooling_range / 5
        yield "head_loss", self.pressure_drop == outlet.stream.density * g * self.height
        yield "pressure", inlet.p == outlet.p + self.pressure_drop
        yield "price", self.rating == 34500 + 69.5 * inlet.flow * (self.cooling_range / 5) ** 0.6 * self.weather_factor
        yield "fans", self.fan_power == 0.497 * self.rating

    def work(self) -> Any:
        return -self.fan_power

    def heat(self) -> Any:
        return -self.fan_power - self.duty

    def limits(self) -> Limits:
        message = "scales Vatavuk and Neveril's price to a range of {}, beyond 3 to 15 K"
        yield Limit((self.cooling_range - 9) ** 2 <= 36.001, message, (self.cooling_range,), warning=True)

    def sizes(self) -> Sizes:
        yield "packaged_tower", self.rating
