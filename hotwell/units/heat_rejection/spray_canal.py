"""A canal with floating spray modules."""

from typing import Any

from pyomo.environ import exp

from hotwell.properties import psychrometrics
from hotwell.properties.psychrometrics import AIR_HEAT_CAPACITY, LIQUID_HEAT_CAPACITY
from hotwell.units.base import POSITIVE, Equations, Sizes, Values, Variable
from hotwell.units.correlations.air_side import latent_heat, saturation_slope, spray_transfer_units
from hotwell.units.heat_rejection.water_cooler import OpenBasin

_ABOVE_ZERO = (POSITIVE, None)


class SprayCanal(OpenBasin):
    """Modules that each spray a little of the canal's water, by the NTU model with interference.

    Give the `approach` to the wet bulb or the number of `modules`. The modules and the interference are those of the
    Oak Ridge waste heat rejection study. Its chart of NTU is lost, so `spray_transfer_units` stands in for it; to give
    a maker's `module_ntu`, free `drop_diameter`. The canal's own surface and drift are left out.
    """

    modules = Variable("", bounds=_ABOVE_ZERO, doc="number installed, not rounded")
    running = Variable("", bounds=(POSITIVE, 1), default=1, typical=0.8, doc="share of the modules that run")
    rows = Variable("", bounds=(2, None), default=4, doc="of modules, across the canal")
    module_flow = Variable("kg/s", bounds=_ABOVE_ZERO, default=630, doc="sprayed by one module")
    module_power = Variable("W", bounds=(0, None), default=56e3, doc="electric power of one module")
    drop_diameter = Variable("m", bounds=(1e-3, 0.02), default=5e-3, typical=5e-3, doc="of the spray")
    spray_height = Variable("m", bounds=_ABOVE_ZERO, default=4, doc="to which the water is thrown")
    module_ntu = Variable("", bounds=_ABOVE_ZERO, typical=0.3, doc="transfer units of one spray, by enthalpy")
    interference = Variable("", doc="rise of the local wet bulb, over the water's excess above the upwind one")
    pump_power = Variable("W", doc="electric power of the running modules")
    hardware = ("modules",)

    def equations(self) -> Equations:
        air_T, p, wet, f = self.air_temperature, self.air_pressure, self.limit_temperature, self.interference
        density = psychrometrics.density(air_T, self.humidity, p)
        ntu = spray_transfer_units(self.drop_diameter, self.spray_height, self.wind_speed, air_T, density)
        yield "wet_bulb", psychrometrics.adiabatic_saturation(wet, air_T, self.humidity, p) == 0
        yield "drops", self.module_ntu == ntu
        yield "interference", f == (0.18 + 0.26 * (self.rows - 2)) / self.rows

        mean = wet + (self.water.inlet.T - wet) * exp(-self.transfer_units / 2)
        slope = saturation_slope(wet + f * (mean - wet), mean, p)
        effectiveness = (1 - f) * (1 - exp(-self.module_ntu * slope / LIQUID_HEAT_CAPACITY))
        conductance = self.running * self.modules * self.module_flow * LIQUID_HEAT_CAPACITY * effectiveness
        yield from self.cooling(conductance)
        # What the dry bulb does not take as sensible heat evaporates water.
        sensible = conductance * AIR_HEAT_CAPACITY / slope * (mean - air_T)
        yield "evaporation", self.evaporation == (self.duty - sensible) / latent_heat(mean)
        yield "pumps", self.pump_power == self.running * self.modules * self.module_power

    def work(self) -> Any:
        return -self.pump_power

    def sizes(self) -> Sizes:
        yield "spray_canal", self.modules * self.module_flow

    def freeze(self, design: Values) -> None:
        """Keep the modules. The cold water then follows from the share that is `running`."""
        super().freeze(design)
        self.specify(pump_power=None)
