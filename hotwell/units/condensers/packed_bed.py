from dataclasses import replace
from typing import Any

from pyomo.environ import log
from scipy.constants import g

from hotwell.units.base import POSITIVE, Equations, Guesses, Limit, Limits, Rank, Sizes, Values, Variable
from hotwell.units.condensers.drop import SETTLER_VOLUME, SETTLING_TIME
from hotwell.units.condensers.immiscible import SIZE, SURFACE_TENSION, ImmiscibleCondenser, above_zero
from hotwell.units.correlations.packings import flooding_gradient, jacobs_thomas_boehm, onda, robbins
from hotwell.units.correlations.vessel_modules import HEADROOM, module_sizes
from hotwell.units.exchangers.differences import log_mean


class PackedBedCondenser(ImmiscibleCondenser):
    """A vapour rises through wetted packing, by default 38 mm ceramic Berl saddles. A settler parts the liquids.

    The height goes as the cube of 1 / `wetted_share`, which is Onda's unless it is given, so it is very uncertain.
    The saddles' two packing factors are 65 and 47 (a transcription of Perry's Handbook, 7th edition, table 14-7b).
    For another packing give both: `dry_packing_factor` otherwise keeps that proportion.
    """

    packing_size = replace(SIZE, default=0.0381, doc="nominal")
    specific_area = Variable("1/m", bounds=(POSITIVE, None), default=150, doc="of the packing")
    packing_factor = Variable("", bounds=(POSITIVE, None), default=65, doc="the makers', per foot, for flooding")
    dry_packing_factor = Variable("", bounds=(POSITIVE, None), typical=47, doc="Robbins's, per foot, for the gradient")
    pressure_gradient = Variable("Pa/m", bounds=(POSITIVE, None), default=1200, doc="at the foot, without the margin")
    area_margin = Variable("", bounds=(1, None), default=1.1, doc="factor of safety on the area")
    wetted_share = Variable("", bounds=(POSITIVE, 1), typical=0.7, doc="of the packing's surface")
    surface_tension = SURFACE_TENSION
    volumetric_coefficient = Variable("W/m3/K", bounds=(POSITIVE, None), output=True, doc="of heat transfer")
    settling_time = SETTLING_TIME
    settler_volume = SETTLER_VOLUME

    def equations(self) -> Equations:
        yield from super().equations()
        vapor, film, coolant = self.phases()
        flow, vapor_flow, area = self.cold.inlet.flow, self.hot.inlet.flow, self.area

        def gradient(area: Any) -> Any:
            fluids = coolant.density, vapor.density, coolant.viscosity
            return robbins(flow / area, vapor_flow / area, *fluids, self.dry_packing_factor)

        if not self.dry_packing_factor.fixed:
            yield "packing", self.dry_packing_factor == 47 / 65 * self.packing_factor
        yield "loading", log(self.pressure_gradient) == log(gradient(area / self.area_margin))
        if not self.wetted_share.fixed:
            wetted = onda(flow / area, self.specific_area, coolant.density, coolant.viscosity, self.surface_tension)
            yield "wetting", self.wetted_share == wetted

        vapor_rate, near, far = vapor_flow * vapor.heat_capacity, above_zero(self.pinch), self.cooling_range
        jakob = self.latent_heat / (vapor.heat_capacity * (near + far / 2))
        stanton = jacobs_thomas_boehm(flow * coolant.heat_capacity / vapor_rate, self.height / self.packing_size, jakob)
        conductance = stanton * vapor_rate * self.specific_area * self.wetted_share
        yield "stanton", self.volumetric_coefficient == conductance / area
        yield "transfer", self.duty == conductance * self.height * log_mean(near, near + far)
        # The vapour thins out evenly on its way up, and the gradient goes as its square.
        yield "vapor_loss", self.hot_pressure_drop == gradient(area) * self.height / 3
        yield "head_loss", self.cold_pressure_drop == coolant.density * g * self.height
        liquids = flow / coolant.density + vapor_flow / film.density
        yield "settler", self.settler_volume == self.settling_time * liquids

    def limits(self) -> Limits:
        yield from super().limits()
        most = flooding_gradient(self.packing_factor)
        message = "would flood: its pressure gradient is {}, and the packing takes {}"
        yield Limit(self.pressure_gradient <= most, message, (self.pressure_gradient, (most, "Pa/m")))
        message = "is only {} deep by Jacobs, Thomas and Boehm's correlation, under ten layers of packing"
        yield Limit(self.height >= 10 * self.packing_size, message, (self.height,), warning=True)

    def guesses(self, known: Values) -> Guesses:
        yield from super().guesses(known)
        yield Rank.INFORMED, self.area, known[self.cold.inlet.flow / 35 + self.hot.inlet.flow / 5], self.loading
        yield Rank.INFORMED, self.height, 0.1 / known[self.wetted_share] ** 3, self.transfer

    def sizes(self) -> Sizes:
        yield from module_sizes(self.area, self.height + HEADROOM, openings=3, vessel_bed=1)
        yield "packing", self.area * self.height
        yield "settler", self.settler_volume
