"""The air side of dry towers and air-cooled condensers."""

from collections.abc import Sequence
from typing import Any

from pyomo.environ import exp

from hotwell.base.errors import InputError
from hotwell.model.stream import humidity_of
from hotwell.properties import psychrometrics
from hotwell.properties.psychrometrics import AIR_HEAT_CAPACITY, LIQUID_HEAT_CAPACITY, VAPOR_HEAT_CAPACITY
from hotwell.units.base import POSITIVE, Equations, Limit, Limits, Passage, Sizes, Unit, Values, Variable
from hotwell.units.correlations import air_side
from hotwell.units.heat_rejection.water_cooler import CYCLES, EVAPORATION, MAKEUP, require_fluid

_ABOVE_ZERO = (POSITIVE, None)
FAN_EFFICIENCY = Variable("", bounds=(POSITIVE, 1), default=0.65, doc="static")
DRIVE_EFFICIENCY = Variable("", bounds=(POSITIVE, 1), default=0.9, doc="of converter, motor and gear")
_DELUGE = {
    "wetting": Variable("", bounds=(0, 1), default=1, typical=0.5, doc="share of the surface that is wetted"),
    "wet_conductance": Variable("W/m2/K", typical=6000, doc="per wetted face area, from the fluid to the wet bulb"),
    "cycles": CYCLES,
    "evaporation": EVAPORATION,
}


class FinnedBank(Unit):
    """Finned tubes that forced-draught fans blow air across once, so that every part of them meets fresh air.

    The air's volume flow is in proportion to `fan_speed`, and the fans' power ends up in the exhaust. With `deluge`,
    the share `wetting` of the surface passes heat by Merkel's enthalpy difference.
    """

    air = Passage()
    duty = Variable("W", doc="heat given up by the fluid")
    makeup = MAKEUP
    limit_temperature = Variable("K", bounds=_ABOVE_ZERO, output=True, doc="the dry bulb; when wetted, the wet bulb")
    face_area = Variable("m2", bounds=_ABOVE_ZERO, doc="that the air blows through")
    area = Variable("m2", bounds=_ABOVE_ZERO, output=True, doc="of the bare tubes")
    rows = Variable("", bounds=(1, 20), default=5, doc="of tubes, along the air's path")
    face_velocity = Variable("m/s", bounds=_ABOVE_ZERO, default=2.5, typical=2.5, doc="of the air, at full fan speed")
    air_flux = Variable("kg/m2/s", bounds=_ABOVE_ZERO, output=True, doc="moist-air flow per face area")
    tube_film = Variable("W/m2/K", bounds=_ABOVE_ZERO, default=3000, doc="inside, with wall and fouling, by bare area")
    U = Variable("W/m2/K", bounds=_ABOVE_ZERO, output=True, doc="overall coefficient when dry, by bare area")
    dry_conductance = Variable("W/m2/K", typical=2000, doc="per dry face area, from the fluid to the entering air")
    fan_speed = Variable("", bounds=(POSITIVE, 1.5), default=1, typical=0.8, doc="share of the rated speed")
    fan_power = Variable("W", doc="electric power of all fans")
    fan_pressure = Variable("Pa", doc="static pressure rise")
    fan_efficiency = FAN_EFFICIENCY
    drive_efficiency = DRIVE_EFFICIENCY
    casing_loss = Variable("", bounds=(0, None), default=6, doc="of inlet, plenum and exit, in face velocity heads")
    hardware: Sequence[str] = ("face_area", "rows", "face_velocity", "fan_speed")

    def __init__(self, *, deluge: bool = False, **values: Any) -> None:
        super().__init__()
        self.deluge = self.exchanges_matter = bool(deluge)
        if not deluge and "wetting" in values:
            raise InputError(f"{self.label} has a wetting only with deluge=True.")
        for name, declaration in _DELUGE.items() if deluge else ():
            self.declare(name, declaration)
        self.specify(**values)

    @property
    def conductance(self) -> Any:
        """W/K per m² of face, from the fluid to `sink_temperature`."""
        if not self.deluge:
            return self.dry_conductance
        return (1 - self.wetting) * self.dry_conductance + self.wetting * self.wet_conductance

    @property
    def sink_temperature(self) -> Any:
        """Of a fluid that would lose as much heat through the wet part as it gains through the dry part."""
        inlet = self.air.inlet
        if not self.deluge:
            return inlet.T
        return inlet.T - self.wetting * self.wet_conductance / self.conductance * (inlet.T - inlet.wet_bulb)

    @property
    def air_capacity(self) -> Any:
        """W/K of the air through one m² of face."""
        water = self.air.inlet.composition[0]
        return self.air_flux * ((1 - water) * AIR_HEAT_CAPACITY + water * VAPOR_HEAT_CAPACITY)

    def air_side(self, fluid_T: Any) -> Equations:
        """The fans, the air and the conductances, for a fluid at about `fluid_T`."""
        inlet, outlet, flux = self.air.inlet, self.air.outlet, self.air_flux
        require_fluid(inlet, "moist-air")
        density = psychrometrics.density(inlet.T, humidity_of(inlet.composition[0]), inlet.p)
        surface, capacity = self.rows * air_side.BARE_PER_ROW, self.air_capacity
        yield "surface", self.area == surface * self.face_area
        yield "fan_similarity", flux == density * self.face_velocity * self.fan_speed
        yield "air_flow", inlet.flow == flux * self.face_area
        yield "overall", 1 / (1 / air_side.finned_film(flux, inlet.T, 1) + 1 / self.tube_film) == self.U
        yield "dry_transfer", self.dry_conductance == capacity * (1 - exp(-self.U * surface / capacity))

        losses = air_side.finned_loss(flux, inlet.T, density, self.rows) + self.casing_loss * flux**2 / (2 * density)
        efficiency = self.fan_efficiency * self.drive_efficiency
        yield "losses", self.fan_pressure == losses
        yield "fan_power", self.fan_power == self.fan_pressure * inlet.flow / (density * efficiency)
        yield "air_pressure", outlet.p == inlet.p
        yield "air_energy", outlet.flow * outlet.h == inlet.flow * inlet.h + self.duty + self.fan_power + self.heat()
        if self.deluge:
            yield from self._wet_side(fluid_T, surface)
        else:
            yield "air_mass", outlet.flow == inlet.flow
            yield "limit", self.limit_temperature == inlet.T
            yield "makeup", self.makeup == 0

    def _wet_side(self, fluid_T: Any, surface: Any) -> Equations:
        """Wet tubes act as dry ones would in air at the wet bulb, with the heat capacity of saturated air."""
        inlet, outlet, wet = self.air.inlet, self.air.outlet, self.air.inlet.wet_bulb
        warming = LIQUID_HEAT_CAPACITY * psychrometrics.saturation_humidity(fluid_T, inlet.p)  # of the deluge water
        slope = air_side.saturation_slope(wet, fluid_T, inlet.p) + warming
        capacity, gain = self.air_flux * (1 - inlet.composition[0]) * slope, slope / AIR_HEAT_CAPACITY
        film = gain * air_side.finned_film(self.air_flux, inlet.T, gain)
        overall = 1 / (1 / film + 1 / self.tube_film)
        yield "limit", self.limit_temperature == inlet.T - self.wetting * (inlet.T - wet)
        yield "wet_transfer", self.wet_conductance == capacity * (1 - exp(-overall * surface / capacity))

        # The air moves towards saturation at the water film's temperature. What is not sensible heat evaporates.
        mean = self.sink_temperature + self.duty / (self.conductance * self.face_area)
        flux, contact = self.wet_conductance * (mean - wet), 1 - exp(-film * surface / capacity)
        film_T = wet + flux / (capacity * contact)
        latent = flux - self.air_capacity * contact * (film_T - inlet.T)
        per_kg = psychrometrics.vapor_enthalpy(film_T) - psychrometrics.liquid_enthalpy(wet)
        yield "evaporation", self.evaporation == self.wetting * self.face_area * latent / per_kg
        yield "makeup", self.makeup == self.evaporation * self.cycles / (self.cycles - 1)
        yield "air_mass", outlet.flow == inlet.flow + self.evaporation
        yield "air_species", [outlet.flow * (1 - outlet.composition[0]) == inlet.flow * (1 - inlet.composition[0])]

    def work(self) -> Any:
        return -self.fan_power

    def heat(self) -> Any:
        """The enthalpy of the deluge water that evaporates, which enters at the wet bulb."""
        return self.evaporation * psychrometrics.liquid_enthalpy(self.air.inlet.wet_bulb) if self.deluge else 0

    def material_balances(self) -> Equations:
        if not self.deluge:
            yield from super().material_balances()
            return
        for path in self.passages:
            added = self.evaporation if path is self.air else 0
            yield "mass", path.inlet.flow + added == path.outlet.flow

    def sizes(self) -> Sizes:
        yield "finned_bank", self.area
        if self.deluge:
            yield "deluge", self.face_area

    def limits(self) -> Limits:
        yield from super().limits()
        reynolds = air_side.bundle_reynolds(self.air_flux, self.air.inlet.T)
        message = "uses Briggs and Young's correlation at a Reynolds number of {}, outside 1100 to 18000"
        yield Limit((reynolds - 1100) * (18e3 - reynolds) >= 0, message, ((reynolds, ""),), warning=True)
        message = "uses ESDU's pressure loss at a Reynolds number of {}, below 5000"
        yield Limit(reynolds >= 5000, message, ((reynolds, ""),), warning=True)
        if self.deluge:
            frost = self.wetting * (273.15 - self.air.inlet.wet_bulb)
            yield Limit(frost <= 0, "is wetted at a wet bulb below 0 °C, and may ice up", slack=1e-3, warning=True)

    def freeze(self, design: Values) -> None:
        """Keep the tubes and the fans. The cooling then follows from `fan_speed`."""
        super().freeze(design)
        self.specify(area=None, air_flux=None, fan_power=None)
        self.air.inlet.specify(flow=None)
        self.air.outlet.specify(T=None)
