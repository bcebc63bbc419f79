from typing import Any

from hotwell.base.quantities import Value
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


class Turbine(Unit):
    """Expands a vapour at a given isentropic efficiency.

    With `baumann=True`, `efficiency` is that of dry expansion, and each per cent of mean moisture takes
    one per cent off it (Baumann's rule).
    """

    inlet = Inlet()
    outlet = Outlet()
    efficiency = Variable("", bounds=(POSITIVE, 1), typical=0.8, doc="isentropic efficiency")
    power = Variable("W", bounds=(0, None), output=True, doc="shaft power delivered")
    pressure_ratio = Variable(
        "", bounds=(1, None), doc="inlet over outlet pressure", hint="its outlet is above its inlet pressure"
    )

    part_load = Variable("", default=1, typical=1, doc="share of its efficiency that it keeps away from its design")
    hardware = ("efficiency",)

    def __init__(self, *, baumann: bool = False, **values: Value | None) -> None:
        super().__init__(**values)
        self.baumann = baumann

    def equations(self) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        ideal = self.ideal = self.state("ideal", p=outlet.p, s=inlet.s)
        dryness = (inlet.quality + outlet.quality) / 2 if self.baumann else 1
        yield "mass", outlet.flow == inlet.flow
        yield "ratio", inlet.p == self.pressure_ratio * outlet.p
        yield "isentropic", inlet.h - outlet.h == self.efficiency * self.part_load * dryness * (inlet.h - ideal.h)
        yield "energy", self.power == inlet.flow * (inlet.h - outlet.h)

    def work(self) -> Any:
        return self.power

    def heat(self) -> int:
        return 0

    def sizes(self) -> Sizes:
        yield "turbine", self.power

    def limits(self) -> Limits:
        inlet = self.inlet
        expands = largest(inlet.stream.phase - 1, inlet.p / inlet.fluid.critical_pressure - 1) >= 0
        yield Limit(expands, "takes in liquid: at {}, {} is below the boiling point", (inlet.p, inlet.T))

    def freeze(self, design: Values) -> None:
        """Stodola's cone law, and a parabola in the ratio of blade speed to spouting velocity."""
        inlet, outlet = self.inlet, self.outlet
        swallowing = inlet.stream.density * inlet.p * (1 - (outlet.p / inlet.p) ** 2)
        head = inlet.h - self.ideal.h
        design_head = self.as_designed("head", "J/kg", design, head)
        capacity = self.as_designed("capacity", "m**4", design, inlet.flow**2 / swallowing)
        speed_ratio = (design_head / largest(head, 0.3 * design_head)) ** 0.5
        self.specify(part_load=None)
        self.add_equation("cone_law", inlet.flow * abs(inlet.flow) == capacity * swallowing)
        self.add_equation("velocity_ratio", self.part_load == design[self.part_load] * speed_ratio * (2 - speed_ratio))

    def guesses(self, known: Values) -> Guesses:
        inlet, outlet = self.inlet, self.outlet
        if not known.has(inlet.p):
            T = known.temperatures[0] + known.share * (known[inlet.T] - known.temperatures[0])
            yield Rank.TYPICAL, inlet.p, known.flash(inlet, T=T, quality=1).p
        yield Rank.ROUGH, outlet.p, known[inlet.p] / (1 + 6 * known.share)
        if self.baumann:
            yield Rank.INFORMED, outlet.h, 0.25 * known[inlet.h] + 0.75 * known[self.ideal.h]
        elif not known.has(self.efficiency):
            yield Rank.TEAR, outlet.h, 0.2 * known[inlet.h] + 0.8 * known[self.ideal.h]


class HydraulicTurbine(Turbine):
    """Recovers power from a liquid that is let down in pressure."""

    def limits(self) -> Limits:
        outlet = self.outlet
        yield Limit(outlet.quality <= 0, "would flash its liquid, at {} and {}", (outlet.p, outlet.T), slack=1e-5)

    def sizes(self) -> Sizes:
        yield "pump", self.power

    def freeze(self, design: Values) -> None:
        """Its guide vanes follow the flow, so it keeps its efficiency."""

    def guesses(self, known: Values) -> Guesses:
        yield Rank.ROUGH, self.outlet.p, known[self.inlet.p] / (1 + 2 * known.share)
