"""Adiabatic precooling of the air to a dry surface."""

from typing import Any

from hotwell.model.stream import fraction_of, humidity_of
from hotwell.properties import psychrometrics
from hotwell.units.base import POSITIVE, Equations, Inlet, Limit, Limits, Outlet, Sizes, Unit, Values, Variable
from hotwell.units.heat_rejection.finned_bank import DRIVE_EFFICIENCY, FAN_EFFICIENCY
from hotwell.units.heat_rejection.water_cooler import CYCLES, EVAPORATION, MAKEUP, require_fluid


class AirPrecooler(Unit):
    """Wetted pads that take moist air the share `effectiveness` of the way to saturation at its wet bulb.

    The air leaves at the pressure that it came with. The fan power that this takes is charged here, even when the
    pads are dry, and its heat is not added to the air.
    """

    main_figures = ("effectiveness", "face_area", "fan_power", "makeup")
    exchanges_matter = True
    inlet = Inlet()
    outlet = Outlet()
    effectiveness = Variable("", bounds=(0, 1), default=0.8, typical=0.5, doc="of saturation; 0 with the water off")
    face_velocity = Variable("m/s", bounds=(POSITIVE, None), default=2, typical=2, doc="of the entering air")
    face_area = Variable("m2", bounds=(POSITIVE, None), doc="of the pads")
    loss_coefficient = Variable("", bounds=(0, None), default=15, doc="in face velocity heads")
    pressure_loss = Variable("Pa", doc="across the pads")
    fan_power = Variable("W", doc="electric power that overcomes the loss")
    fan_efficiency = FAN_EFFICIENCY
    drive_efficiency = DRIVE_EFFICIENCY
    cycles = CYCLES
    evaporation = EVAPORATION
    makeup = MAKEUP
    hardware = ("face_area", "effectiveness")

    def equations(self) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        require_fluid(inlet, "moist-air")
        w, dry = humidity_of(inlet.composition[0]), 1 - inlet.composition[0]
        gain = self.effectiveness * (psychrometrics.saturation_humidity(inlet.wet_bulb, inlet.p) - w)
        water = gain * psychrometrics.liquid_enthalpy(inlet.wet_bulb)
        yield "species", [outlet.composition[0] == fraction_of(w + gain)]
        yield "energy", outlet.h == (inlet.h / dry + water) / (1 + w + gain)
        yield "pressure", outlet.p == inlet.p
        yield "humidification", outlet.flow == inlet.flow * (1 + dry * gain)
        yield "evaporation", self.evaporation == inlet.flow * dry * gain
        yield "makeup", self.makeup == self.evaporation * self.cycles / (self.cycles - 1)

        density, efficiency = psychrometrics.density(inlet.T, w, inlet.p), self.fan_efficiency * self.drive_efficiency
        yield "face", inlet.flow == density * self.face_velocity * self.face_area
        yield "loss", self.pressure_loss == self.loss_coefficient * density * self.face_velocity**2 / 2
        yield "fan_power", self.fan_power == self.pressure_loss * inlet.flow / (density * efficiency)

    def work(self) -> Any:
        return -self.fan_power

    def heat(self) -> Any:
        """The enthalpy of the water that evaporates, less the fan's heat."""
        return self.evaporation * psychrometrics.liquid_enthalpy(self.inlet.wet_bulb) - self.fan_power

    def material_balances(self) -> Equations:
        entering, leaving = (port.flow * port.composition[0] for port in (self.inlet, self.outlet))
        yield "dry air", self.inlet.flow - entering == self.outlet.flow - leaving
        yield "water", entering + self.evaporation == leaving

    def sizes(self) -> Sizes:
        yield "precooler", self.face_area

    def limits(self) -> Limits:
        frost = self.effectiveness * (273.15 - self.inlet.wet_bulb)
        yield Limit(frost <= 0, "is wetted at a wet bulb below 0 °C, and may ice up", slack=1e-3, warning=True)

    def freeze(self, design: Values) -> None:
        self.specify(face_velocity=None)
