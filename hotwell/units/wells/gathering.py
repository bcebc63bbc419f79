import math
from typing import Any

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
from hotwell.units.correlations.wellbore import bore_area, friction_gradient
from hotwell.units.wells.well import SURFACE_TEMPERATURE


class GatheringLine(Unit):
    """Level, lagged pipes between the wells and the plant, for water, steam or both.

    Specify `length`, and the `diameter` or the `pressure_drop`. Two phases flow without slip, at their mean density.
    """

    main_figures = ("length", "diameter", "pressure_drop", "heat_loss")
    insulated = True
    inlet = Inlet()
    outlet = Outlet()
    count = Variable("", bounds=(POSITIVE, None), default=1, doc="of like pipes, side by side")
    length = Variable("m", bounds=(POSITIVE, None), typical=750, doc="of each, with an allowance for its fittings")
    diameter = Variable("m", bounds=(POSITIVE, None), doc="inside")
    roughness = Variable("m", bounds=(0, None), default=4.5e-5, doc="by default commercial steel's")
    U = Variable("W/m2/K", bounds=(0, None), default=1, doc="through the lagging, by inside area; assumed")
    surface_temperature = SURFACE_TEMPERATURE
    pressure_drop = Variable("delta_Pa", bounds=(0, None), doc="to friction")
    velocity = Variable("m/s", output=True, doc="at the outlet")
    heat_loss = Variable("W", doc="of all pipes")
    hardware = ("count", "length", "diameter")

    @property
    def _flux(self) -> Any:
        return self.inlet.flow / (self.count * bore_area(self.diameter))

    def equations(self) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        density = (inlet.stream.density + outlet.stream.density) / 2
        gradient = friction_gradient(self._flux, density, inlet.T, inlet.quality, self.diameter, self.roughness)
        surface = self.count * math.pi * self.diameter * self.length
        yield "mass", outlet.flow == inlet.flow
        yield "friction", self.pressure_drop == gradient * self.length
        yield "pressure", outlet.p == inlet.p - self.pressure_drop
        yield "continuity", self.velocity == self._flux / outlet.stream.density
        yield "lagging", self.heat_loss == self.U * surface * ((inlet.T + outlet.T) / 2 - self.surface_temperature)
        yield "energy", outlet.h == inlet.h - self.heat_loss / largest(inlet.flow, 1e-6)

    def heat(self) -> Any:
        return -self.heat_loss

    def sizes(self) -> Sizes:
        yield "gathering_line", self.diameter, self.count * self.length

    def limits(self) -> Limits:
        change = self.outlet.stream.density / self.inlet.stream.density
        message = "is computed at its mean density, but that falls by more than half between {} and {}"
        yield Limit(change >= 0.5, message, (self.inlet.p, self.outlet.p), warning=True)

    def guesses(self, known: Values) -> Guesses:
        inlet = self.inlet
        if known.has(inlet.h) and not known.has(self.outlet.h):
            yield Rank.INFORMED, self.heat_loss, 0.0, self.lagging
            yield Rank.INFORMED, self.outlet.h, known[inlet.h], self.energy
        if known.has(inlet.flow, inlet.stream.phase, self.length, self.count):
            # Darcy's law, with a friction factor of 0.013.
            size = (
                0.0105 * known[self.length] * (known[inlet.flow] / known[self.count]) ** 2 / known[inlet.stream.density]
            )
            if known.has(self.diameter):
                yield (
                    Rank.INFORMED,
                    self.pressure_drop,
                    min(size / known[self.diameter] ** 5, 0.5 * known[inlet.p]),
                    self.friction,
                )
            elif known[self.pressure_drop] > 0:
                yield Rank.INFORMED, self.diameter, (size / known[self.pressure_drop]) ** 0.2 + 1e-3, self.friction
        yield Rank.ROUGH, self.pressure_drop, 3e4, self.friction
