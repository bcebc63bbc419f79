"""The indirect dry cooling tower."""

from hotwell.units.base import POSITIVE, Equations, Guesses, Rank, Values, Variable
from hotwell.units.heat_rejection.finned_bank import FinnedBank
from hotwell.units.heat_rejection.water_cooler import WaterCooler


class DryTower(FinnedBank, WaterCooler):
    """Cools a closed circuit of water in finned tubes, as in Heller's system.

    Leave the air's flow free. Give the `approach` to the dry bulb, or the `face_area`. With `deluge=True` the
    approach is to a temperature that lies the share `wetting` of the way from the dry bulb to the wet bulb.
    """

    pressure_drop = Variable("delta_Pa", bounds=(0, None), default=50e3, doc="of the water, at its rated flow")
    rated_flow = Variable("kg/s", bounds=(POSITIVE, None), doc="of the water")
    flow_ratio = Variable("", bounds=(0, None), default=1, typical=1, doc="the water's flow over its rated flow")
    hardware = (*FinnedBank.hardware, "rated_flow")

    def equations(self) -> Equations:
        inlet, outlet = self.water.inlet, self.water.outlet
        yield from self.cooling(self.conductance * self.face_area)
        yield from self.air_side((inlet.T + outlet.T) / 2)
        yield "rating", inlet.flow == self.flow_ratio * self.rated_flow
        yield "water_pressure", outlet.p == inlet.p - self.pressure_drop * self.flow_ratio**2

    def freeze(self, design: Values) -> None:
        super().freeze(design)
        self.specify(flow_ratio=None)

    def guesses(self, known: Values) -> Guesses:
        yield from super().guesses(known)
        yield Rank.ROUGH, self.flow_ratio, 1.0
        if self.deluge and known.has(self.water.inlet.T, self.air_flux):
            yield Rank.TYPICAL, self.wet_conductance, 3 * known[self.dry_conductance], self.wet_transfer

    def _likely_approach(self, known: Values) -> float:
        return min(super()._likely_approach(known) / known.get(self.fan_speed, 1), 40)
