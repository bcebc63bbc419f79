"""The natural-draught wet cooling tower."""

import math
from typing import Any

from pyomo.environ import sqrt

from hotwell.units.base import POSITIVE, Equations, Guesses, Limit, Limits, Rank, Sizes, Values, Variable
from hotwell.units.heat_rejection.wet_towers.tower import Tower


class NaturalDraftTower(Tower):
    """A round counterflow tower whose shell draws the air, by the buoyancy of its warm, moist exhaust.

    Leave the air's flow free. To size the tower, give `approach` or the cold water's temperature: the area follows
    from `air_flux`, and the shell is as tall as that flux needs. To rate it, give `area` and `stack_height`, or freeze
    a design. The loss coefficients are assumed, and the densities do not change with height.
    """

    diameter = Variable("m", bounds=(POSITIVE, None), doc="at the fill")
    height = Variable("m", bounds=(POSITIVE, None), output=True, doc="of the shell's top above the basin")
    exit_ratio = Variable("", bounds=(0.2, 1), default=0.6, doc="diameter at the top over that at the fill")
    inlet_loss = Variable("", bounds=(0, None), default=1.5, doc="loss coefficient, at the speed in the inlet")
    rain_loss = Variable("", bounds=(0, None), default=5, doc="loss coefficient, at the speed below the fill")
    hardware = (*Tower.hardware, "exit_ratio")

    def __init__(self, **values: Any) -> None:
        given = {name for name, value in values.items() if value is not None}
        shaped = given & {"stack_height", "height", "area", "diameter", "water_flux"}
        defaults: dict[str, Any] = {"air_flux": None if shaped else 1.6, "stack_height": None, "inlet_height": 6}
        super().__init__(**defaults | values)

    def draught(self) -> Equations:
        below, mean, above = self.velocity_heads()
        entry = self.inlet_loss * (self.diameter / (4 * self.inlet_height)) ** 2 + self.rain_loss
        yield "diameter", self.diameter == sqrt(4 / math.pi * self.area)
        yield "height", self.height == self.nozzle_height + self.stack_height
        yield "losses", self.pressure_loss == entry * below + self.fill_loss * mean + above / self.exit_ratio**4
        yield "draught_balance", self.buoyancy == self.pressure_loss

    def sizes(self) -> Sizes:
        yield "natural_draft_fill", self.area
        yield "tower_shell", math.pi * self.diameter * (1 + self.exit_ratio) / 2 * self.height

    def limits(self) -> Limits:
        yield Limit(
            self.exhaust_density <= self.inlet_density,
            "has no draught: its exhaust is heavier than the air outside. It needs hotter water, or fans",
        )
        yield from super().limits()
        message = "is {} tall, more than the 200 m or so that have been built: give it a lower air_flux"
        yield Limit(self.height <= 200, message, (self.height,), warning=True)

    def freeze(self, design: Values) -> None:
        """Keep the fill and the shell. The air flow and the cold water then follow from the weather and the load."""
        super().freeze(design)
        self.specify(diameter=None, height=None)
        self.air.inlet.specify(flow=None)

    def guesses(self, known: Values) -> Guesses:
        if known.has(self.area) or known.has(self.stack_height):
            yield Rank.INFORMED, self.air_flux, 0.8 + 1.6 * known.share, self.draught_balance
        yield from super().guesses(known)
