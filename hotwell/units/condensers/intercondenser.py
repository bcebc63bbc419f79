from collections.abc import Sequence
from typing import Any, ClassVar

import pyomo.environ as pyo

from hotwell.base.errors import InputError
from hotwell.properties import Phase, get_fluid
from hotwell.properties.pure import PureFluid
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
from hotwell.units.exchangers.one_sided import PRESSURE_DROP

_HEAT_CAPACITY = 4180
"""J/kg/K, of cooling water."""


class Intercondenser(Unit):
    """Cools steam and gas to `vent_temperature`, and parts the condensate from the gas, which leaves saturated.

    It serves between the stages of gas removal, and as a main condenser whose coolant is outside the flowsheet.
    """

    inlet = Inlet()
    vapor = Outlet()
    liquid = Outlet()
    aliases: ClassVar = {"hot": ("inlet", "liquid")}
    p = Variable("Pa", bounds=(POSITIVE, None), doc="pressure at the outlets")
    T = Variable("K", bounds=(POSITIVE, None), typical=320, doc="at which steam with no gas would condense at p")
    vent_temperature = Variable("K", bounds=(POSITIVE, None), doc="of the gas and the condensate that leave")
    pressure_drop = PRESSURE_DROP
    duty = Variable("W", bounds=(0, None), doc="heat removed", hint="its outlet would be warmer than its inlet")
    cooling_range = Variable("delta_K", bounds=(POSITIVE, None), default=10, doc="the cooling water's rise; assumed")
    water_flow = Variable("kg/s", output=True, doc="the flow that takes the duty away")
    hardware = ("pressure_drop",)

    @property
    def conditions(self) -> Sequence[str]:  # type: ignore[override]
        return "T" if self.T.fixed else "p", "vent_temperature"

    def equations(self) -> Equations:
        inlet, vapor, liquid, water = self.inlet, self.vapor, self.liquid, get_fluid("water")
        assert isinstance(water, PureFluid)
        if "gas" not in inlet.fluid.species:
            raise InputError(f"{self.label} needs a geofluid, but {inlet.fluid.name} has no gas. Use a Condenser.")
        cooled = self.state("cooled", p=self.p, T=self.vent_temperature, s=None)
        cooled.require(Phase.TWO_PHASE, "would not part gas from condensate: none condenses, or all the gas dissolves")
        vapor.stream.require(Phase.VAPOR)
        liquid.stream.require(Phase.LIQUID)
        in_liquid, in_vapor = cooled.phase_compositions
        yield "friction", self.p == inlet.p - self.pressure_drop
        yield "saturation", water.log_vapor_pressure(self.T) == pyo.log(self.p)
        yield "vapor_flow", vapor.flow == cooled.quality * inlet.flow
        yield "mass", vapor.flow + liquid.flow == inlet.flow
        yield "energy", self.duty == inlet.flow * (inlet.h - cooled.h)
        yield "coolant", self.duty == self.water_flow * _HEAT_CAPACITY * self.cooling_range
        yield "pressure", [vapor.p == self.p, liquid.p == self.p]
        yield "temperature", [self.vent_temperature == vapor.T, self.vent_temperature == liquid.T]
        yield (
            "species",
            [a == b for a, b in zip(vapor.composition + liquid.composition, in_vapor + in_liquid, strict=True)],
        )

    def heat(self) -> Any:
        return -self.duty

    def sizes(self) -> Sizes:
        yield "cooling", self.duty

    def limits(self) -> Limits:
        message = "condenses nothing: at {}, steam condenses below {}, but its vent_temperature is {}"
        yield Limit(self.vent_temperature <= self.T, message, (self.p, self.T, self.vent_temperature))

    def guesses(self, known: Values) -> Guesses:
        yield Rank.TYPICAL, self.vent_temperature, max(known[self.T] - 25 * known.share, 278)
        yield Rank.TYPICAL, self.T, known[self.vent_temperature] + 25 * known.share
