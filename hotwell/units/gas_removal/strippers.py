"""Vacuum columns that take a dissolved gas out of a brine."""

from dataclasses import replace
from typing import Any

from pyomo.environ import exp, log
from scipy.constants import R, g

from hotwell.base.quantities import ATMOSPHERE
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
)
from hotwell.units.correlations.packings import golshani_chen
from hotwell.units.correlations.vessel_modules import HEADROOM, module_sizes

_ABOVE_ZERO = Variable("", bounds=(POSITIVE, None))
_PRESSURE = replace(_ABOVE_ZERO, unit="Pa")
_MOST_FLUX = 47.5
"""kg/(m² s), the loading point of 25 mm plastic Pall rings."""
_STEAM_HEAT_CAPACITY = 33.6
"""J/(mol K)."""
LOWER_EXPLOSIVE_LIMIT = 0.015
"""Pentane's share of the air, by volume."""
PENTANE_SOLUBILITY = 0.0818e-6 / (LOWER_EXPLOSIVE_LIMIT * ATMOSPHERE)
"""Mass fraction per Pa in 25 % brine: Fisher and Wright's 0.0818 ppm is in equilibrium with the explosive limit."""


class _Stripper(Unit):
    """The ports are at the foot of barometric legs, so only the fall through the packing is lost.

    Concentrations are given as the partial pressures that they are in equilibrium with, by Henry's law. The gas
    and the steam that goes with it are traces, and are left out of the brine's balances.
    """

    inlet = Inlet()
    outlet = Outlet()
    saturated_at = replace(_PRESSURE, doc="partial pressure of the gas in the entering brine")
    stripped_to = replace(_PRESSURE, doc="and in the leaving brine")
    discharge_pressure = replace(_PRESSURE, doc="of the compressor")
    solubility = replace(_ABOVE_ZERO, unit="1/Pa", doc="Henry's constant, as a mass fraction")
    diffusivity = replace(_ABOVE_ZERO, unit="m2/s", doc="of the gas in water")
    vacuum = Variable("", bounds=(POSITIVE, 0.999), default=0.5, doc="the gas's pressure over stripped_to; assumed")
    loading = replace(_ABOVE_ZERO, default=1 / 1.1, typical=0.9, doc="brine flux over the packing's most")
    compressor_efficiency = Variable("", bounds=(POSITIVE, 1), default=0.7, doc="adiabatic")
    p = replace(_PRESSURE, typical=2500, doc="in the column")
    area = replace(_ABOVE_ZERO, unit="m2", doc="cross-section of all modules")
    transfer_units = Variable("", bounds=(0, None), typical=5, hint="its brine enters with less gas than it may keep")
    transfer_height = replace(_ABOVE_ZERO, unit="m", output=True, doc="of one transfer unit")
    height = Variable("m", bounds=(0, None), doc="of the packing")
    pressure_drop = Variable("delta_Pa", bounds=(0, None), doc="head that the brine loses")
    removed = Variable("kg/s", bounds=(0, None), output=True, doc="gas that is vented")
    remaining = Variable("kg/s", bounds=(0, None), output=True, doc="gas that leaves with the brine")
    power = Variable("W", bounds=(0, None), output=True, doc="of the vent compressor")

    hardware = ("area", "height", "solubility", "diffusivity")
    conditions = ("saturated_at", "discharge_pressure")

    molar_mass: float
    molar_heat_capacity: float

    def equations(self) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        brine, gas_pressure = self.transport(inlet), self.vacuum * self.stripped_to
        boiling = self.state("boiling", T=inlet.T, quality=0, s=None)
        flux = self.loading * _MOST_FLUX
        yield "mass", outlet.flow == inlet.flow
        yield "energy", outlet.h == inlet.h
        yield "pressure", outlet.p == inlet.p - self.pressure_drop
        yield "head_loss", self.pressure_drop == brine.density * g * self.height
        yield "dalton", self.p == boiling.p + gas_pressure
        yield "flux", inlet.flow == flux * self.area
        driving_forces = (self.saturated_at - gas_pressure) / (self.stripped_to - gas_pressure)
        yield "desorption", self.transfer_units == log(driving_forces)
        yield "packing", self.transfer_height == golshani_chen(flux, brine.density, brine.viscosity, self.diffusivity)
        yield "depth", self.height == self.transfer_units * self.transfer_height
        yield "gas_vented", self.removed == inlet.flow * self.solubility * (self.saturated_at - self.stripped_to)
        yield "gas_kept", self.remaining == inlet.flow * self.solubility * self.stripped_to

        share = gas_pressure / self.p
        heat_capacity = share * self.molar_heat_capacity + (1 - share) * _STEAM_HEAT_CAPACITY
        warming = inlet.T * (exp(R / heat_capacity * log(self.discharge_pressure / self.p)) - 1)
        moles = self.removed / (self.molar_mass * share)
        yield "compression", self.power == moles * heat_capacity * warming / self.compressor_efficiency

    def work(self) -> Any:
        return -self.power

    def heat(self) -> Any:
        """The compressor's power leaves with the vent."""
        return -self.power

    def limits(self) -> Limits:
        yield Limit(self.loading <= 1, "would flood: its loading is {}, above 1", (self.loading,))

    def guesses(self, known: Values) -> Guesses:
        yield Rank.TYPICAL, self.pressure_drop, 9e4, self.head_loss

    def sizes(self) -> Sizes:
        yield from module_sizes(self.area, self.height + HEADROOM, openings=3, vessel_bed=1)
        yield "packing", self.area * self.height
        yield "vent_compressor", self.power

    def freeze(self, design: Values) -> None:
        """The column stays, so how far it strips is a result."""
        self.specify(loading=None, stripped_to=None)


class Deaerator(_Stripper):
    """Takes the air out of a brine under vacuum, on 25 mm plastic Pall rings, and vents it to the atmosphere.

    Give `stripped_to`, the air's partial pressure that the brine may keep. The solubility is that of 25 % brine.
    """

    saturated_at = replace(_Stripper.saturated_at, default=ATMOSPHERE)
    discharge_pressure = replace(_Stripper.discharge_pressure, default=ATMOSPHERE)
    solubility = replace(_Stripper.solubility, default=4.18e-6 / ATMOSPHERE)
    diffusivity = replace(_Stripper.diffusivity, default=2.0e-9)
    molar_mass, molar_heat_capacity = 0.02897, 29.1


class Degasser(_Stripper):
    """Recovers pentane from a brine under vacuum, on 25 mm plastic Pall rings.

    Give `saturated_at` and `discharge_pressure`, which are usually both the condenser's pressure. By default it
    strips until still air over the brine cannot burn. `remaining` is the pentane that is lost.
    """

    stripped_to = replace(_Stripper.stripped_to, default=LOWER_EXPLOSIVE_LIMIT * ATMOSPHERE)
    solubility = replace(_Stripper.solubility, default=PENTANE_SOLUBILITY)
    diffusivity = replace(_Stripper.diffusivity, default=0.84e-9)
    molar_mass, molar_heat_capacity = 0.07215, 120.0

    def limits(self) -> Limits:
        yield from super().limits()
        share = self.stripped_to / ATMOSPHERE
        message = "leaves enough pentane for a share of {} in still air, above the explosive limit of 0.015"
        yield Limit(share <= LOWER_EXPLOSIVE_LIMIT, message, ((share, ""),), warning=True)
