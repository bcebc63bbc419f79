"""What all wells have in common."""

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
    Sizes,
    Unit,
    Values,
    Variable,
    largest,
)
from hotwell.units.correlations.wellbore import YEAR, bore_area, friction_gradient, ramey_loss, ramey_resistance

AGE = Variable("year", bounds=(0, None), default=0, doc="since production began")
SURFACE_TEMPERATURE = Variable("K", bounds=(POSITIVE, None), default=288.15, doc="of the ground, over the year")
ROCK_CONDUCTIVITY = Variable("W/m/K", bounds=(POSITIVE, None), default=3, doc="thermal")
ROCK_HEAT_CAPACITY = Variable("J/m3/K", bounds=(POSITIVE, None), default=2.7e6, doc="by volume")
COUNT = Variable("", bounds=(POSITIVE, None), default=1, typical=3, doc="of like wells, side by side")
WELL_FLOW = Variable("kg/s", bounds=(0, None), doc="of one well")
MAKEUP_WELLS = Variable("", bounds=(0, 100), default=0, doc="the most that a lifetime may add")
MAKEUP_THRESHOLD = Variable("", bounds=(0, 1), default=0.9, doc="share of the first year's power that calls for one")
PUMP_EFFICIENCY = Variable("", bounds=(POSITIVE, 1), default=0.75, typical=0.75, doc="of the pump with its motor")
PUMP_ROUNDING = 2e3
"""Pa. A pump that is hardly needed fades out over about this much head."""
_SMALL_BORE, _LARGE_BORE = 0.2159, 0.31115
"""m. The 8.5 and 12.25 inch wells of the cost curves."""


class Well(Unit):
    """Vertical bores that share a flow."""

    main_figures = (
        "count",
        "well_flow",
        "depth",
        "wellhead_temperature",
        "wellhead_pressure",
        "power",
        "pressure_rise",
        "drawdown",
    )
    insulated = True
    inlet = Inlet()
    count = COUNT
    well_flow = WELL_FLOW
    depth = Variable("m", bounds=(POSITIVE, None), typical=2000, doc="to the feed zone")
    diameter = Variable("m", bounds=(POSITIVE, None), default=_LARGE_BORE, typical=0.3, doc="of the bore")
    roughness = Variable("m", bounds=(0, None), default=1e-4, doc="of its wall")
    success_rate = Variable("", bounds=(POSITIVE, 1), default=1, doc="share of the holes drilled that are not dry")

    @property
    def flux(self) -> Any:
        """kg/m²/s in a bore."""
        return self.well_flow / bore_area(self.diameter)

    def friction(self, density: Any, T: Any) -> Any:
        """Pa/m, for a liquid."""
        return friction_gradient(self.flux, density, T, 0, self.diameter, self.roughness)

    def sizes(self) -> Sizes:
        """Between the two bores that have curves, and beyond them, the cost is linear in the diameter."""
        holes, large = self.count / self.success_rate, (self.diameter - _SMALL_BORE) / (_LARGE_BORE - _SMALL_BORE)
        yield "large_well", self.depth, holes * large
        yield "small_well", self.depth, holes * (1 - large)


class Producer(Well):
    """Wells that bring a reservoir's water up, and lose heat to the rock by Ramey's model."""

    outlet = Outlet()
    productivity_index = Variable("kg/s/Pa", bounds=(POSITIVE, None), typical=5e-5, doc="flow of one well per drawdown")
    drawdown = Variable("delta_Pa", doc="the reservoir's pressure less that at the bottom")
    wellhead_pressure = Variable("Pa", bounds=(POSITIVE, None), doc="before any valve")
    wellhead_temperature = Variable("K", bounds=(POSITIVE, None), output=True, doc="before any valve")
    heat_loss = Variable("W", doc="of all wells, to the rock")
    rock_temperature = Variable("K", bounds=(POSITIVE, None), doc="at the bottom; by default the design's inflow's")
    surface_temperature = SURFACE_TEMPERATURE
    rock_conductivity = Variable("W/m/K", bounds=(0, None), default=3, doc="thermal; 0 for no heat loss")
    rock_heat_capacity = ROCK_HEAT_CAPACITY
    age = AGE
    makeup_wells = MAKEUP_WELLS
    makeup_threshold = MAKEUP_THRESHOLD
    ages = True
    hardware = ("count", "depth", "diameter", "productivity_index", "rock_temperature")
    conditions = ("age",)

    def inflow(self) -> Equations:
        self.set_default("rock", self.rock_temperature, self.inlet.T)
        yield "mass", self.outlet.flow == self.inlet.flow
        yield "shared", self.inlet.flow == self.count * self.well_flow
        yield "productivity", self.well_flow == self.productivity_index * self.drawdown

    @property
    def leakage(self) -> Any:
        """J/kg lost in a metre for each kelvin above the rock. Ramey's time is at least a year, as in GETEM."""
        diffusivity = largest(self.rock_conductivity, 0.1) / self.rock_heat_capacity
        resistance = ramey_resistance(self.diameter / 2, diffusivity, largest(self.age, 1) * YEAR)
        return 2 * math.pi * self.rock_conductivity / (resistance * largest(self.well_flow, 1e-3))

    def rock(self, height: Any) -> Any:
        """Its temperature, this far above the bottom."""
        return self.rock_temperature + (self.surface_temperature - self.rock_temperature) * height / self.depth

    def liquid_loss(self, height: Any) -> Any:
        """J/kg that a liquid has lost this far above the bottom. It hardly depends on the heat capacity."""
        capacity, rock = 4200.0, self.rock_temperature
        return capacity * ramey_loss(self.leakage * height / capacity, rock - self.rock(height), rock - self.inlet.T)

    def heat(self) -> Any:
        """Streams carry no potential energy, so what the water gains of it leaves the balance here."""
        return -self.heat_loss - self.inlet.flow * g * self.depth

    def limits(self) -> Limits:
        source, onward = self.inlet.stream.unit, self.outlet.stream.destination.unit
        if not source.inlets and "depth" in source.variables and not isinstance(onward, Producer):
            message = f"is {{}} deep, but takes the pressure that {source.label} has at {{}}. Give both one depth"
            gap = (self.depth - source.depth) / self.depth
            yield Limit(gap**2 <= 1e-4, message, (self.depth, source.depth), warning=True)

    def guesses(self, known: Values) -> Guesses:
        if not known.has(self.well_flow):
            modest = known.get(self.productivity_index, 5e-5) * 15e5 * known.share
            yield Rank.FLOW - 0.1, self.well_flow, min(modest, 100 * known.share)  # type: ignore[misc]
