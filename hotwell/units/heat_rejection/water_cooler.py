"""What the units that cool circulating water have in common."""

from collections.abc import Sequence
from typing import Any, ClassVar

from pyomo.environ import exp

from hotwell.base.errors import InputError
from hotwell.properties import psychrometrics
from hotwell.properties.psychrometrics import LIQUID_HEAT_CAPACITY
from hotwell.units.base import (
    POSITIVE,
    Equations,
    Guesses,
    Limit,
    Limits,
    Passage,
    Rank,
    Unit,
    Values,
    Variable,
    largest,
)
from hotwell.units.exchangers.rating import flowing
from hotwell.units.heat_rejection.wet_towers.fill import FREEZING

CYCLES = Variable("", bounds=(1.01, None), default=4, doc="cycles of concentration")
EVAPORATION = Variable("kg/s", doc="water taken up by the air")
MAKEUP = Variable("kg/s", doc="water taken in, for evaporation and blowdown")


def require_fluid(port: Any, name: str) -> None:
    if port.fluid.name.lower() != name:
        raise InputError(f"{port.label} takes {name}, not {port.fluid.name}.")


class WaterCooler(Unit):
    """Water in plug flow, whose excess over a limit decays by its number of transfer units."""

    water = Passage()
    aliases: ClassVar = {"range": "cooling_range"}
    approach = Variable("delta_K", doc="cold water above `limit_temperature`")
    cooling_range = Variable("delta_K", doc="hot water above cold water")
    duty = Variable("W", doc="heat given up by the water")
    makeup = MAKEUP
    limit_temperature = Variable("K", bounds=(POSITIVE, None), output=True, doc="that the approach is measured from")
    transfer_units = Variable("", bounds=(0, None), typical=0.7, output=True, doc="conductance over the water's m c")

    @property
    def sink_temperature(self) -> Any:
        """That the water would reach in a unit without end."""
        return self.limit_temperature

    def cooling(self, conductance: Any) -> Equations:
        """The water's side, for a `conductance` in W/K to `sink_temperature`."""
        sink = self.sink_temperature
        inlet, outlet, cold = self.water.inlet, self.water.outlet, self.limit_temperature + self.approach
        require_fluid(inlet, "water")
        yield "water_mass", outlet.flow == inlet.flow
        # Ice has no state, so the outlet stops just short of it, and a limit refuses the solution.
        yield "cold_water", largest(cold, FREEZING - 0.25) == outlet.T
        yield "range", self.cooling_range == inlet.T - outlet.T
        yield "duty", self.duty == inlet.flow * (inlet.h - outlet.h)
        yield "transfer", self.transfer_units * flowing(inlet.flow) * LIQUID_HEAT_CAPACITY == conductance
        yield "decay", cold - sink == (inlet.T - sink) * exp(-self.transfer_units)

    def limits(self) -> Limits:
        hot, cold = self.water.inlet.T, self.limit_temperature + self.approach
        message = "cannot give cold water at {}: that is not between its limit, {}, and the hot water, {}"
        yield Limit(
            (cold - self.sink_temperature) * (hot - cold) >= 0,
            message,
            ((cold, "K"), (self.sink_temperature, "K"), hot),
        )
        message = "would ice up: its water would leave at {}, and must stay above 0.5 °C. Cool it less"
        yield Limit(cold >= FREEZING, message, ((cold, "K"),))
        yield Limit(self.water.inlet.quality <= 0, "takes in steam: at {}, the water boils", (self.water.inlet.p,))

    def freeze(self, design: Values) -> None:
        self.specify(approach=None, transfer_units=None)
        self.water.outlet.specify(T=None)

    def guesses(self, known: Values) -> Guesses:
        inlet, outlet, limit = self.water.inlet, self.water.outlet, known[self.limit_temperature]
        hot, cold = known[inlet.T], known[outlet.T]
        approach = max(self._likely_approach(known), 283 - limit)
        if known.has(self.limit_temperature):
            yield Rank.LAST if known.has(inlet.T) else Rank.TYPICAL, self.approach, approach, self.decay
        yield Rank.ROUGH, inlet.T, cold + 10
        if hot != cold:
            yield Rank.INFORMED, inlet.flow, known[self.duty] / (LIQUID_HEAT_CAPACITY * (hot - cold))

    def _likely_approach(self, known: Values) -> float:
        return 4 + 12 * known.share


class OpenBasin(WaterCooler):
    """Water under the open sky. Make-up replaces evaporation and blowdown, and its own heat is left out."""

    air_temperature = Variable("K", bounds=(200, 340), doc="dry bulb")
    relative_humidity = Variable("", bounds=(0, 1), doc="of the air")
    air_pressure = Variable("Pa", bounds=(POSITIVE, None), default=101325, doc="of the air")
    wind_speed = Variable("m/s", bounds=(0, None), default=2.2, doc="2 m above the water")
    cycles = CYCLES
    evaporation = EVAPORATION
    conditions: Sequence[str] = ("air_temperature", "relative_humidity", "air_pressure", "wind_speed")

    @property
    def humidity(self) -> Any:
        """The air's humidity ratio."""
        return psychrometrics.humidity_ratio(self.air_temperature, self.relative_humidity, self.air_pressure)

    def cooling(self, conductance: Any) -> Equations:
        yield from super().cooling(conductance)
        yield "water_pressure", self.water.outlet.p == self.air_pressure
        yield "makeup", self.makeup == self.evaporation * self.cycles / (self.cycles - 1)

    def heat(self) -> Any:
        """The duty and any pump's power go to the surroundings."""
        return self.work() - self.duty
