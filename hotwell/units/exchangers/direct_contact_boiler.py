from hotwell.units.base import POSITIVE, Equations, Sizes, Variable
from hotwell.units.exchangers.counterflow import HeatExchanger


class DirectContactBoiler(HeatExchanger):
    """Boils a working fluid in a column of hot brine, in counterflow. The two enter at one pressure.

    Steam in the vapour is left out, as it is by Fisher and Wright. The sizing figures are assumed.
    """

    volumetric_coefficient = Variable("W/m3/K", bounds=(POSITIVE, None), default=1e5, doc="of heat transfer")
    brine_flux = Variable("kg/m2/s", bounds=(POSITIVE, None), default=40, doc="per area of the empty column")
    cross_section = Variable("m2", bounds=(POSITIVE, None), output=True, doc="of all columns")
    height = Variable("m", bounds=(0, None), output=True, doc="over which the fluids touch")

    def equations(self) -> Equations:
        yield from super().equations()
        yield "contact", self.hot.inlet.p == self.cold.inlet.p
        yield "flux", self.hot.inlet.flow == self.brine_flux * self.cross_section
        yield "volume", self.UA == self.volumetric_coefficient * self.cross_section * self.height  # noqa: SIM300

    def sizes(self) -> Sizes:
        yield "direct_contact_boiler", self.cold.inlet.flow
