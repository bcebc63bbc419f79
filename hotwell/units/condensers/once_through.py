from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

from hotwell.units.base import POSITIVE, Equations, Variable
from hotwell.units.condensers.condenser import Condenser
from hotwell.units.exchangers.differences import log_mean

_GIVEN = Variable("", bounds=(POSITIVE, None))


class OnceThroughCondenser(Condenser):
    """A condenser with its surface and the pump of its cooling water (Raft River design study, Eqs. 9 and 10).

    All heat passes at the condensing temperature. The pump's power is not taken from the plant's.
    """

    water_temperature = replace(_GIVEN, unit="K", doc="of the cooling water that enters")
    cooling_range = replace(_GIVEN, unit="delta_K", doc="of the cooling water's temperature")
    cold_pressure_drop = Variable("delta_Pa", bounds=(0, None), doc="that the pump makes up")
    water_heat_capacity = replace(_GIVEN, unit="J/kg/K", default=4190, doc="by default at 13 °C")
    water_density = replace(_GIVEN, unit="kg/m3", default=999.4, doc="by default at 13 °C")
    pump_efficiency = Variable("", bounds=(POSITIVE, 1), default=0.75, doc="of the pump and its motor")
    U = replace(_GIVEN, unit="W/m2/K", doc="overall heat transfer coefficient")
    pinch = Variable(
        "delta_K",
        bounds=(1e-3, None),
        doc="condensing temperature less that of the water that leaves",
        hint="its cooling water would leave warmer than the fluid condenses",
    )
    area = Variable("m2", bounds=(0, None), output=True, doc="heat transfer area")
    water_flow = Variable("kg/s", bounds=(0, None), output=True, doc="of cooling water")
    pump_power = Variable("W", bounds=(0, None), output=True, doc="drawn by the cooling water pump")
    dryness = Variable("", doc="the inlet's quality by its enthalpy: above one if it is superheated")
    aliases: ClassVar[dict[str, Any]] = {
        **Condenser.aliases,
        "approach": "pinch",
        "water_pressure_drop": "cold_pressure_drop",
    }
    hardware = ("pressure_drop", "U", "area", "water_flow", "cold_pressure_drop")
    conditions: Sequence[str] = ("water_temperature",)

    def equations(self) -> Equations:
        yield from super().equations()
        bubble = self.state("bubble", p=self.inlet.p, quality=0, s=None)
        dew = self.state("dew", p=self.inlet.p, quality=1, s=None)
        volume_flow = self.water_flow / self.water_density
        yield "inlet_quality", self.dryness == (self.inlet.h - bubble.h) / (dew.h - bubble.h)
        yield "warm_end", self.pinch == self.T - self.water_temperature - self.cooling_range
        yield "surface", self.area == self.duty / (self.U * log_mean(self.pinch + self.cooling_range, self.pinch))
        yield "water", self.duty == self.water_flow * self.water_heat_capacity * self.cooling_range
        yield "pumping", self.pump_efficiency * self.pump_power == volume_flow * self.cold_pressure_drop
