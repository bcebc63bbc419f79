import math
from dataclasses import replace

from scipy.constants import g

from hotwell.units.base import POSITIVE, Equations, Guesses, Limit, Limits, Rank, Sizes, Values, Variable, largest
from hotwell.units.condensers.immiscible import SIZE, SURFACE_TENSION, ImmiscibleCondenser, above_zero
from hotwell.units.correlations.particles import bubble_size, collapse_fourier_number, rise_velocity
from hotwell.units.correlations.vessel_modules import MODULE_AREA, module_sizes

_STACK, _PIPES = 4, 2
"""Trays in one vessel, and the coolant's outlets from each."""


class BubbleCondenser(ImmiscibleCondenser):
    """Bubbles a vapour through sieve trays under a coolant that flows across them. The condensate floats off.

    The coolant leaves through pipes no faster than a bubble rises. The pool is as deep as those pipes are wide, or
    as the collapse needs, and no bubbles are made within that distance of them.
    """

    bubble_diameter = replace(SIZE, default=6e-3, doc="as it leaves a hole")
    hole_diameter = replace(SIZE, typical=1e-3, doc="in the trays")
    hole_velocity = Variable("m/s", bounds=(POSITIVE, None), typical=9, doc="of the vapour")
    holes = Variable("", bounds=(0, None), doc="in all trays")
    hole_spacing = Variable("", bounds=(0, None), default=1, doc="in bubble diameters, on equilateral triangles")
    weber = Variable("", bounds=(POSITIVE, None), default=2, doc="in the holes; Mersmann's least against weeping")
    orifice_coefficient = Variable("", bounds=(POSITIVE, 1), default=0.8, doc="of the holes; assumed")
    orifice_pressure_drop = Variable("delta_Pa", bounds=(0, None), doc="of the vapour, in the holes")
    surface_tension = SURFACE_TENSION
    rise_velocity = Variable("m/s", bounds=(POSITIVE, None), output=True, doc="of a bubble")
    collapse_height = replace(SIZE, typical=0.05, doc="over which a bubble becomes a drop")
    outlet_diameter = replace(SIZE, typical=0.5, doc="of the coolant's pipes")
    height = replace(SIZE, typical=0.5, doc="depth of the coolant on a tray")

    def equations(self) -> Equations:
        yield from super().equations()
        vapor, film, coolant = self.phases()
        diameter, tension, hole = self.bubble_diameter, self.surface_tension, self.hole_diameter
        hole_flow = self.hole_velocity * math.pi / 4 * hole**2
        jet = vapor.density * self.hole_velocity**2
        yield "weeping", self.hole_velocity == (self.weber * tension / (vapor.density * hole)) ** 0.5
        yield "formation", diameter == bubble_size(hole, hole_flow, coolant.density, tension)
        yield "continuity", self.holes == self.hot.inlet.flow / (vapor.density * hole_flow)
        yield "orifice", self.orifice_pressure_drop == jet / (2 * self.orifice_coefficient**2)
        yield "rise", self.rise_velocity == rise_velocity(diameter, coolant.density, coolant.viscosity, tension)

        # The condensate's film (Nusselt's, on a sphere) and the liquid's (Higbie's) share the temperature difference.
        capacity, difference = coolant.density * coolant.heat_capacity, above_zero(self.pinch + self.cooling_range / 2)
        diffusivity = coolant.conductivity / capacity
        peclet = diameter * self.rise_velocity / diffusivity
        drainage = film.density**2 * g * self.latent_heat * film.conductivity**3 / film.viscosity
        inside = 0.815 * (drainage / (diameter * difference)) ** 0.25
        outside = 1.13 * peclet**0.5 * coolant.conductivity / diameter
        jakob = capacity * difference * inside / (inside + outside) / (film.density * self.latent_heat)
        time = collapse_fourier_number(peclet, jakob, film.density / vapor.density) * diameter**2 / (4 * diffusivity)
        yield "collapse", self.collapse_height == self.rise_velocity * time

        per_pipe = self.cold.inlet.flow / coolant.density * MODULE_AREA / (_PIPES * self.area)
        usable = 1 - _PIPES * math.pi / 2 * self.outlet_diameter**2 / MODULE_AREA
        yield "entrainment", self.outlet_diameter == (4 * per_pipe / (math.pi * self.rise_velocity)) ** 0.5
        yield "depth", self.height == largest(self.outlet_diameter, self.collapse_height)
        yield "spacing", self.area * usable == self.holes * 3**0.5 / 2 * (self.hole_spacing * diameter) ** 2
        yield "vapor_loss", self.hot_pressure_drop == self.orifice_pressure_drop + coolant.density * g * self.height
        yield "head_loss", self.cold_pressure_drop == 0

    def limits(self) -> Limits:
        yield from super().limits()
        yield Limit(self.weber >= 2, "would weep: its holes have a Weber number of {}, below 2", (self.weber,))
        yield Limit(self.hole_spacing >= 1, "would flood: its holes are closer than its bubbles are wide")
        size = self.bubble_diameter
        message = "takes a constant rise velocity for bubbles of {}, outside the tested 4 to 8 mm"
        yield Limit((size - 6e-3) ** 2 <= 4e-6, message, (size,), slack=1e-12, warning=True)

    def guesses(self, known: Values) -> Guesses:
        yield from super().guesses(known)
        yield Rank.INFORMED, self.hole_diameter, known[self.bubble_diameter] / 7, self.formation
        yield Rank.INFORMED, self.area, 1.1 * known[self.holes * self.bubble_diameter**2], self.spacing

    def sizes(self) -> Sizes:
        openings = _STACK * (2 * _PIPES + 2)
        yield from module_sizes(self.area / _STACK, _STACK * (self.height + 0.5), openings, vessel_tray=2 * _STACK)
