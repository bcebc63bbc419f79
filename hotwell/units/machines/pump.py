from collections.abc import Sequence
from typing import Any

from hotwell.properties import Phase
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
    largest,
)
from hotwell.units.off_design import efficiency_curve, follow_curve, share_of_design, warn_outside


class Compressor(Unit):
    """Raises a gas's pressure at a given isentropic efficiency."""

    inlet = Inlet()
    outlet = Outlet()
    efficiency = Variable("", bounds=(POSITIVE, 1), typical=0.8, doc="isentropic efficiency")
    power = Variable("W", bounds=(0, None), output=True, doc="shaft power drawn")
    pressure_rise = Variable(
        "delta_Pa", bounds=(0, None), doc="pressure gained", hint="its outlet is below its inlet pressure"
    )
    pressure_ratio = Variable("", bounds=(1, None), output=True, doc="outlet over inlet pressure")

    part_load = Variable("", default=1, typical=1, doc="share of its efficiency that it keeps away from its design")
    hardware: Sequence[str] = ("efficiency",)
    efficiency_curve: Any = efficiency_curve("volume flow")
    _takes = Phase.VAPOR

    def equations(self) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        inlet.stream.usual_phase = self._takes
        ideal = self.state("ideal", p=outlet.p, s=inlet.s)
        yield "mass", outlet.flow == inlet.flow
        yield "pressure", outlet.p == inlet.p + self.pressure_rise
        yield "ratio", outlet.p == self.pressure_ratio * inlet.p
        yield "isentropic", self.efficiency * self.part_load * (outlet.h - inlet.h) == ideal.h - inlet.h
        yield "energy", self.power == inlet.flow * (outlet.h - inlet.h)

    def work(self) -> Any:
        return -self.power

    def heat(self) -> int:
        return 0

    def sizes(self) -> Sizes:
        yield "compressor", self.power

    def limits(self) -> Limits:
        inlet = self.inlet
        dry = largest(inlet.quality - 0.999, inlet.p / inlet.fluid.critical_pressure - 1) >= 0
        yield Limit(dry, "takes in liquid, at {} and {}", (inlet.p, inlet.T), warning=True)

    def freeze(self, design: Values) -> None:
        """Its speed follows the head that is asked of it, and its efficiency peaks at the design's flow per speed."""
        head = self.pressure_rise / self.inlet.stream.density
        volume = self.inlet.flow / self.inlet.stream.density
        if design[head] > 0 and design[volume] > 0:
            volume_share = share_of_design(self, "volume_flow", "m3/s", design, volume)
            head_share = share_of_design(self, "head", "J/kg", design, head)
            if self.efficiency_curve is None:
                kept = 1 / (1 + (1 - volume_share / largest(head_share, 1e-3) ** 0.5) ** 2)
            else:
                kept = follow_curve(self, self.efficiency_curve, volume_share, "flow")
            self.specify(part_load=None)
            self.add_equation("off_peak", self.part_load == design[self.part_load] * kept)
            warn_outside(self, volume_share, 0.4, 1.4, "flow")
            warn_outside(self, head_share, 0.2, 2, "head")

    def guesses(self, known: Values) -> Guesses:
        ratio = 1 + 3 * known.share
        yield Rank.ROUGH, self.outlet.p, known[self.inlet.p] * ratio
        yield Rank.ROUGH, self.inlet.p, known[self.outlet.p] / ratio


class Pump(Compressor):
    """Raises a liquid's pressure at a given isentropic efficiency."""

    _takes = Phase.LIQUID

    def sizes(self) -> Sizes:
        yield "pump", self.power

    def limits(self) -> Limits:
        inlet = self.inlet
        liquid = largest(-inlet.quality, inlet.p / inlet.fluid.critical_pressure - 1) >= 0
        message = "takes in vapour, at {} and {}. Condense it first, or use a Compressor"
        yield Limit(liquid, message, (inlet.p, inlet.T), slack=1e-5)

    def guesses(self, known: Values) -> Guesses:
        if known.has(self.inlet.T) and not known.has(self.outlet.p):
            T = known[self.inlet.T] + known.share * (known.temperatures[1] - known[self.inlet.T])
            boiling = known.flash(self.inlet, T=T, quality=0).p
            if boiling > known[self.inlet.p]:
                yield Rank.ROUGH, self.outlet.p, boiling
        yield from super().guesses(known)
