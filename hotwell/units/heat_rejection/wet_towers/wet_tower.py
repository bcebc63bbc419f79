"""The induced-draught wet cooling tower."""

import math
from typing import Any

from pyomo.environ import sqrt

from hotwell.properties import psychrometrics
from hotwell.units.base import POSITIVE, Equations, Guesses, Limit, Limits, Rank, Sizes, Values, Variable
from hotwell.units.correlations.fan import RATED_DENSITY, fan_power_share, fan_pressure_share
from hotwell.units.correlations.tower_losses import held_flux, inlet_loss, rain_loss
from hotwell.units.heat_rejection.wet_towers.fill import whole_number
from hotwell.units.heat_rejection.wet_towers.tower import Tower

_ABOVE_ZERO = (POSITIVE, None)


class WetTower(Tower):
    """A row of square counterflow cells, each with a variable-speed fan on top and air inlets on two sides.

    Leave the air's flow free. To size the tower, give `approach` or the cold water's temperature: the area follows
    from `air_flux`, and the fans are rated for the duty. To rate it, give `area`, `fan_rated_flow` and
    `fan_rated_pressure`, or freeze a design. Flows, areas and powers are those of all `cells` together.
    """

    fan_speed = Variable("", bounds=(POSITIVE, 1.5), default=1, typical=0.8, doc="share of the rated speed")
    fan_power = Variable("W", doc="electric power of all fans")
    fan_pressure = Variable("Pa", doc="static pressure rise")
    fan_flow = Variable("m3/s", bounds=_ABOVE_ZERO, output=True, doc="volume flow through all fans")
    fan_rated_flow = Variable("m3/s", bounds=_ABOVE_ZERO, doc="of all fans, at full speed and best efficiency")
    fan_rated_pressure = Variable("Pa", bounds=_ABOVE_ZERO, typical=150, doc="static, at that flow and 1.2 kg/m³")
    fan_flow_ratio = Variable("", bounds=_ABOVE_ZERO, default=1, doc="flow over that of best efficiency at its speed")
    fan_efficiency = Variable("", bounds=(POSITIVE, 1), default=0.65, doc="static, at the rated point")
    drive_efficiency = Variable("", bounds=(POSITIVE, 1), default=0.9, doc="of converter, motor and gear")
    fan_shutoff = Variable("", bounds=(1.5, 2.4), default=1.7, doc="pressure at no flow over the rated pressure")
    fan_area_share = Variable("", bounds=(POSITIVE, math.pi / 4), default=0.35, doc="swept area over plan area")
    fan_diameter = Variable("m", bounds=_ABOVE_ZERO, doc="of each fan")
    cell_width = Variable("m", bounds=_ABOVE_ZERO, doc="side of each cell")
    louver_loss = Variable("", bounds=(0, None), default=2.5, doc="loss coefficient, at the speed in the inlets")
    plenum_loss = Variable("", bounds=(0, None), default=0.52, doc="loss coefficient, at the speed in the fan")
    inlet_rounding = Variable("", bounds=(0, 0.1), default=0.025, doc="radius of the inlet's lip over the width")
    hardware = (
        *Tower.hardware,
        "fan_rated_flow",
        "fan_rated_pressure",
        "fan_area_share",
        "fan_speed",
        "fan_efficiency",
    )

    def __init__(self, *, cells: int = 1, **values: Any) -> None:
        given = {name for name, value in values.items() if value is not None}
        defaults: dict[str, Any] = {
            "air_flux": None if given & {"area", "cell_width", "water_flux"} else 2.8,
            "fan_flow_ratio": None if "fan_rated_flow" in given else 1,
            "fan_area_share": None if "fan_diameter" in given else 0.35,
        }
        super().__init__(**defaults | values)
        self.cells = whole_number("cells", cells, 1000)

    def draught(self) -> Equations:
        below, mean, above = self.velocity_heads()
        aspect, density = self.cell_width / self.inlet_height, self.inlet_density
        yield "cell_width", self.cell_width == sqrt(self.area / self.cells)
        yield "fan_diameter", self.fan_diameter == self.cell_width * sqrt(4 / math.pi * self.fan_area_share)

        speed = held_flux(self.air_flux) * (1 + self.column.bottom.w) / density
        viscosity = psychrometrics.viscosity(self.air.inlet.T)
        rain = rain_loss(
            self.water_flux, speed, density, viscosity, self.inlet_height, self.cell_width, self.rain_drop_diameter
        )
        entry = self.louver_loss * (aspect / 2) ** 2 + inlet_loss(self.fill_loss, aspect, self.inlet_rounding) + rain
        plenum = self.plenum_loss / self.fan_area_share**2
        yield "losses", self.pressure_loss == entry * below + self.fill_loss * mean + plenum * above
        # A heavy exhaust would reverse the flow through a slow fan, which a counterflow model cannot follow.
        lift = (self.buoyancy + sqrt(self.buoyancy**2 + 1e-4)) / 2
        yield "draught_balance", self.fan_pressure + lift == self.pressure_loss

        curve = (self.fan_speed, self.fan_flow_ratio * self.fan_speed, self.fan_shutoff)
        rated = self.fan_rated_pressure * self.exhaust_density / RATED_DENSITY
        shaft = rated * self.fan_rated_flow / self.fan_efficiency * fan_power_share(*curve)
        yield "fan_flow", self.fan_flow == self.air.outlet.flow / self.exhaust_density
        yield "fan_similarity", self.fan_flow == self.fan_flow_ratio * self.fan_speed * self.fan_rated_flow
        yield "fan_curve", self.fan_pressure == rated * fan_pressure_share(*curve)
        yield "fan_power", self.fan_power == shaft / self.drive_efficiency

    def work(self) -> Any:
        return -self.fan_power

    def sizes(self) -> Sizes:
        yield "wet_tower", self.area

    def limits(self) -> Limits:
        yield from super().limits()
        message = "needs {} from its fans, and axial fans give 1 kPa at most. Give it more cells, or higher inlets"
        yield Limit(self.fan_pressure <= 1000, message, (self.fan_pressure,))
        yield Limit(
            self.cell_width <= 7.5 * self.inlet_height,
            "uses de Villiers' inlet loss beyond a width of 7.5 inlet heights, at {}: give it more cells",
            (self.cell_width,),
            warning=True,
        )
        yield Limit(
            -self.buoyancy <= 0.1 * self.pressure_loss,
            "overstates its air flow: the exhaust is heavier than the air outside, and {} is left out",
            (self.buoyancy,),
            warning=True,
        )

    def freeze(self, design: Values) -> None:
        """Keep the cells and the fans. The air flow and the cold water then follow from `fan_speed`."""
        super().freeze(design)
        self.specify(fan_flow_ratio=None, fan_diameter=None, cell_width=None, fan_power=None, fan_flow=None)
        self.air.inlet.specify(flow=None)
        for name in self.air.inlet.stream.extras.keys() & {"dry_flow", "volume_flow"}:
            self.air.inlet.specify(**{name: None})

    def guesses(self, known: Values) -> Guesses:
        moved = known[self.fan_rated_flow] * known[self.inlet_density]
        yield Rank.INFORMED, self.air.inlet.flow, moved * math.hypot(0.95 * known[self.fan_speed], 0.1)
        yield from super().guesses(known)
