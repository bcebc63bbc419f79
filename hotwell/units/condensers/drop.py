from dataclasses import replace

from scipy.constants import g

from hotwell.units.base import POSITIVE, Equations, Limit, Limits, Sizes, Variable
from hotwell.units.condensers.immiscible import SIZE, ImmiscibleCondenser, above_zero
from hotwell.units.correlations.particles import drop_fourier_number, fall_height, terminal_velocity
from hotwell.units.correlations.vessel_modules import HEADROOM, module_sizes

SETTLING_TIME = Variable("s", bounds=(0, None), default=120, doc="for the condensate to rise out of the coolant")
SETTLER_VOLUME = Variable("m3", bounds=(0, None), output=True, doc="of the settling tank")


class DropCondenser(ImmiscibleCondenser):
    """Sprays a coolant through a vapour that does not mix with it, and parts the liquids in a settler.

    It is sized for the largest drops, of twice the median. Nozzles are scaled from Fisher and Wright's, which
    makes a median of 0.65 mm from 0.89 kg/s at 68.95 kPa, by Lefebvre's d ∝ m^0.25 Δp^-0.5.
    """

    drop_diameter = replace(SIZE, default=1.3e-3, doc="twice the median")
    nozzle_pressure_drop = Variable("delta_Pa", bounds=(POSITIVE, None), default=68950, doc="of the coolant")
    nozzle_spacing = replace(SIZE, default=0.25, doc="on equilateral triangles")
    velocity_coefficient = Variable("", bounds=(0, 1), default=0.8, doc="a drop's speed over an ideal jet's; assumed")
    nozzles = Variable("", bounds=(0, None), output=True, doc="not rounded")
    residence_time = Variable("s", bounds=(0, None), output=True, doc="that a drop needs")
    terminal_velocity = Variable("m/s", bounds=(POSITIVE, None), output=True, doc="of a drop")
    settling_time = SETTLING_TIME
    settler_volume = SETTLER_VOLUME

    def equations(self) -> Equations:
        yield from super().equations()
        vapor, film, coolant = self.phases()
        diameter, flow = self.drop_diameter, self.cold.inlet.flow
        capacity = coolant.density * coolant.heat_capacity
        film_share = capacity * above_zero(self.cooling_range + self.pinch) / (3 * film.density * self.latent_heat)
        biot = film.conductivity / (coolant.conductivity * film_share)
        fourier = drop_fourier_number(self.effectiveness, biot)
        jet = self.velocity_coefficient * (2 * self.nozzle_pressure_drop / coolant.density) ** 0.5
        nozzle_flow = 0.89 * (diameter / 1.3e-3) ** 4 * (self.nozzle_pressure_drop / 68950) ** 2
        terminal = terminal_velocity(diameter, coolant.density, vapor.density, vapor.viscosity)
        self._carried = terminal_velocity(diameter / 2, coolant.density, vapor.density, vapor.viscosity)

        yield "conduction", self.residence_time == fourier * (diameter / 2) ** 2 * capacity / coolant.conductivity
        yield "drag", self.terminal_velocity == terminal
        yield "fall", self.height == fall_height(self.residence_time, jet, self.terminal_velocity)
        yield "spray", self.nozzles == flow / nozzle_flow
        yield "spacing", self.area == self.nozzles * 3**0.5 / 2 * self.nozzle_spacing**2
        yield "vapor_loss", self.hot_pressure_drop == 0
        yield "head_loss", self.cold_pressure_drop == self.nozzle_pressure_drop + coolant.density * g * self.height
        liquids = flow / coolant.density + self.hot.inlet.flow / film.density
        yield "settler", self.settler_volume == self.settling_time * liquids

    def limits(self) -> Limits:
        yield from super().limits()
        speed = self.hot.inlet.flow / (self.hot.inlet.stream.density * self.area)
        message = "would blow its drops away: the vapour moves at {}, over half their terminal velocity"
        yield Limit(speed <= self._carried / 2, message, ((speed, "m/s"),))
        message = "treats drops of {} as rigid spheres, which holds to about 2 mm"
        yield Limit(self.drop_diameter <= 2e-3, message, (self.drop_diameter,), slack=1e-9, warning=True)
        message = "uses the conduction series at an effectiveness of {}, below 0.2"
        yield Limit(self.effectiveness >= 0.2, message, (self.effectiveness,), warning=True)

    def sizes(self) -> Sizes:
        yield from module_sizes(self.area, self.height + HEADROOM, openings=3, vessel_tray=1)
        yield "spray_nozzle", self.nozzles
        yield "settler", self.settler_volume
