import math
from typing import Any

from scipy.constants import g

from hotwell.units.base import (
    POSITIVE,
    Equations,
    Guesses,
    Inlet,
    Limit,
    Limits,
    Outlet,
    Rank,
    Unit,
    Values,
    Variable,
    largest,
)
from hotwell.units.correlations.friction import churchill
from hotwell.units.correlations.liquid_water import is_water, liquid_transport


class Pipeline(Unit):
    """An insulated round pipe with friction, fittings and a change of height, at its inlet's density.

    Specify `length` and one of `diameter`, `velocity` and `friction_loss`. Water must be liquid. The flow may
    be laminar or turbulent.
    """

    main_figures = ("length", "diameter", "velocity", "pressure_drop")
    insulated = True
    inlet = Inlet()
    outlet = Outlet()
    length = Variable("m", bounds=(0, None), typical=100, doc="along the pipe")
    diameter = Variable("m", bounds=(POSITIVE, None), typical=0.3, doc="inside")
    roughness = Variable("m", bounds=(0, None), default=4.5e-5, typical=4.5e-5, doc="by default commercial steel's")
    fittings = Variable("", bounds=(0, None), default=0, doc="sum of the loss coefficients of bends and valves")
    rise = Variable("m", default=0, doc="height of the outlet above the inlet")
    velocity = Variable("m/s", bounds=(0, None), typical=2, doc="mean")
    friction_loss = Variable("delta_Pa", bounds=(0, None), doc="pressure lost to the wall and the fittings")
    pressure_drop = Variable("delta_Pa", doc="friction loss and static head")
    hardware = ("length", "diameter", "roughness", "fittings", "rise")

    def equations(self) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        density, viscosity = inlet.stream.density, liquid_transport(self, inlet).viscosity
        # So slow a flow is laminar, and its loss is in proportion to the velocity, through zero and backwards too.
        speed = largest(abs(self.velocity), 1e-3 * viscosity / (density * self.diameter))
        reynolds = density * speed * self.diameter / viscosity
        heads = churchill(reynolds, self.roughness / self.diameter) * self.length / self.diameter + self.fittings
        yield "mass", outlet.flow == inlet.flow
        yield "continuity", inlet.flow == density * self.velocity * math.pi / 4 * self.diameter**2
        yield "friction", self.friction_loss == heads * density * speed * self.velocity / 2
        yield "head", self.pressure_drop == self.friction_loss + density * g * self.rise
        yield "pressure", outlet.p == inlet.p - self.pressure_drop
        yield "energy", outlet.h == inlet.h - g * self.rise

    def heat(self) -> Any:
        """Streams carry no potential energy, so what the fluid gains of it leaves the balance here."""
        return -self.inlet.flow * g * self.rise

    def limits(self) -> Limits:
        inlet, outlet = self.inlet, self.outlet
        if is_water(inlet):
            message = "holds for liquid water only, and takes in steam at {} and {}. Use a Pipe"
            yield Limit(inlet.quality <= 0, message, (inlet.p, inlet.T), slack=1e-5)
        wet = inlet.quality * (1 - inlet.quality)
        yield Limit(wet <= 0, "takes in two phases, for which Churchill's friction factor does not hold", warning=True)
        change = outlet.stream.density / inlet.stream.density - 1
        message = "assumes one density, but it changes by more than 10 % between {} and {}"
        yield Limit(change**2 <= 0.01, message, (inlet.p, outlet.p), warning=True)

    def guesses(self, known: Values) -> Guesses:
        static = known.get(self.inlet.stream.density, 1000) * g * known.get(self.rise, 0)
        yield Rank.TYPICAL, self.pressure_drop, static + known.get(self.friction_loss, 1e4), self.head
        if known.has(self.inlet.flow, self.inlet.stream.phase) and not known.has(self.diameter):
            yield Rank.TYPICAL, self.velocity, 2
