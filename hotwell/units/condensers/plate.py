import math
from dataclasses import replace
from typing import Any

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.properties.transport import Transport
from hotwell.units.base import POSITIVE, Equations, Guesses, Limit, Limits, Rank, Values, Variable, largest
from hotwell.units.correlations.chevron import MARTIN_REYNOLDS, martin_friction, martin_nusselt
from hotwell.units.correlations.liquid_water import HOTTEST, is_water, liquid_transport
from hotwell.units.exchangers.counterflow import HeatExchanger

_LENGTH = Variable("m", bounds=(POSITIVE, None))
_FILM = Variable("W/m2/K", bounds=(POSITIVE, None))
_HYDRAULICS = ("velocity", "port_velocity", "reynolds", "water_film", "cold_pressure_drop", "U")


class PlateCondenser(HeatExchanger):
    """Condenses its hot stream between chevron plates, in `units` equal frames in parallel.

    The cold side is a liquid in one pass. Its film coefficient and friction follow Martin, at the mean of
    its inlet's and outlet's properties. The condensing side has one given film coefficient for all its zones.
    Specify the pinch or another thermal figure to find `plates`, or `plates` to rate it. Free `plate_length`
    to meet a `cold_pressure_drop` too. The defaults are assumed, for a large frame with stainless plates.
    """

    units = Variable("", bounds=(1, None), default=1, typical=1, doc="frames in parallel")
    plates = Variable("", bounds=(3, None), typical=300, doc="in each frame, not rounded")
    plate_length = replace(_LENGTH, default=2, typical=2, doc="from port to port")
    plate_width = replace(_LENGTH, default=1, typical=1, doc="between the gaskets")
    plate_thickness = replace(_LENGTH, default=6e-4, doc="of the metal")
    plate_conductivity = Variable("W/m/K", bounds=(POSITIVE, None), default=15, doc="of the metal")
    gap = replace(_LENGTH, default=3e-3, typical=3e-3, doc="mean distance between plates: the corrugations' depth")
    enlargement = Variable("", bounds=(1, 2), default=1.2, doc="corrugated over projected area")
    chevron_angle = Variable(
        "rad", bounds=(math.radians(5), math.radians(80)), default=math.pi / 4, typical=0.8, doc="from the flow"
    )
    port_diameter = replace(_LENGTH, typical=0.3, doc="on the cold side")
    port_velocity = Variable("m/s", bounds=(POSITIVE, None), default=3, typical=3, doc="unless the diameter is given")
    port_loss = Variable("", bounds=(0, None), default=1.5, doc="velocity heads lost in both ports together")
    condensing_film = replace(_FILM, default=6000, typical=6000, doc="film coefficient of the hot side")
    fouling = Variable("m2*K/W", bounds=(0, None), default=0, typical=0, doc="resistance of both sides together")
    water_film = replace(_FILM, output=True, typical=1e4, doc="film coefficient of the cold side")
    velocity = Variable("m/s", bounds=(POSITIVE, None), typical=0.4, doc="in the cold channels")
    reynolds = Variable("", bounds=(POSITIVE, None), output=True, typical=2500, doc="in the cold channels")
    U = Variable("W/m2/K", bounds=(POSITIVE, None), output=True, typical=3000, doc="overall heat transfer coefficient")
    area = Variable("m2", bounds=(0, None), output=True, doc="corrugated area of all frames")
    cold_pressure_drop = Variable("delta_Pa", bounds=(0, None), doc="pressure lost in the cold channels and ports")
    hardware = (
        "units",
        "plates",
        "plate_length",
        "plate_width",
        "gap",
        "chevron_angle",
        "port_diameter",
        "hot_pressure_drop",
    )
    hot_film_exponent = cold_film_exponent = hot_resistance_share = None  # Its correlations follow the flows.

    def __init__(self, **values: Any) -> None:
        if values.keys() & {"hot_film", "cold_film"}:
            raise InputError("A PlateCondenser finds its cold film coefficient. Give the hot one as condensing_film.")
        super().__init__(**values)

    def specify(self, **values: Value | None) -> None:
        if values.get("port_diameter") is not None:
            values.setdefault("port_velocity", None)
        super().specify(**values)

    def _surface(self, conductances: list[Any]) -> Equations:
        ends = (liquid_transport(self, port) for port in (self.cold.inlet, self.cold.outlet))
        water = Transport(*((a + b) / 2 for a, b in zip(*ends, strict=True)))
        volume_flow = self.cold.inlet.flow / water.density / self.units
        diameter = 2 * self.gap / self.enlargement
        friction = martin_friction(self.reynolds, self.chevron_angle)
        nusselt = martin_nusselt(self.reynolds, water.prandtl, friction, self.chevron_angle)
        heads = friction * self.plate_length / diameter * self.velocity**2 + self.port_loss * self.port_velocity**2
        wall = self.plate_thickness / self.plate_conductivity + self.fouling
        one_plate = self.enlargement * self.plate_length * self.plate_width
        yield "channels", volume_flow == self.velocity * (self.plates - 1) / 2 * self.gap * self.plate_width
        yield "port_flow", volume_flow == self.port_velocity * math.pi / 4 * self.port_diameter**2
        yield "flow_regime", self.reynolds == water.density * self.velocity * diameter / water.viscosity
        yield "friction", self.cold_pressure_drop == water.density / 2 * heads
        yield "convection", self.water_film == nusselt * water.conductivity / diameter
        yield "resistances", self.U == 1 / (1 / self.water_film + wall + 1 / self.condensing_film)  # noqa: SIM300
        yield "surface", self.area == self.units * (self.plates - 2) * one_plate
        yield "overall", self.UA == self.U * self.area  # noqa: SIM300

    def limits(self) -> Limits:
        yield from super().limits()
        outlet, (low, high) = self.cold.outlet, MARTIN_REYNOLDS
        liquid = largest(-outlet.quality, outlet.p / outlet.fluid.critical_pressure - 1) >= 0
        yield Limit(liquid, "needs a liquid on its cold side, which leaves at {} and {}", (outlet.p, outlet.T))
        message = f"uses Martin's correlation at a Reynolds number of {{}}, outside its range of {low} to {high:,}"
        yield Limit(largest(low - self.reynolds, self.reynolds - high) <= 0, message, (self.reynolds,), warning=True)
        if is_water(outlet):
            message = "uses Pátek's conductivity of water at {}, above its range"
            yield Limit(outlet.T <= HOTTEST, message, (outlet.T,), warning=True)

    def guesses(self, known: Values) -> Guesses:
        if not known.has(self.cold.inlet.p, self.cold.outlet.p):
            yield (
                Rank.INFORMED,
                self.cold_pressure_drop,
                min(4e4, 0.3 * known.get(self.cold.inlet.p, 1e6)),
                self.friction,
            )
        yield from super().guesses(known)

    def freeze(self, design: Values) -> None:
        """The figures that sized the plates and ports are results now."""
        self.specify(**dict.fromkeys(_HYDRAULICS), area=None, UA=None)
        super().freeze(design)
