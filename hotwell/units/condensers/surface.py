import math
from dataclasses import replace
from typing import Any, ClassVar

from pyomo.environ import log

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.properties import Phase
from hotwell.properties.transport import Transport
from hotwell.units.base import POSITIVE, Equations, Guesses, Limit, Limits, Rank, Sizes, Values, Variable, largest
from hotwell.units.correlations import liquid_water
from hotwell.units.correlations.condenser_tubes import conductivity_of, nusselt_by_loading, wall_of
from hotwell.units.correlations.convection import gnielinski
from hotwell.units.correlations.friction import churchill
from hotwell.units.exchangers.counterflow import HeatExchanger

_GIVEN = Variable("", bounds=(POSITIVE, None))
_FILM = Variable("W/m2/K", bounds=(POSITIVE, None), output=True)
_STEAM_HEAT_CAPACITY = 1900
"""J/kg/K, at low pressure. It errs on the safe side where the vapour is mostly carbon dioxide."""
_HYDRAULICS = ("tube_velocity", "reynolds", "water_film", "cold_pressure_drop", "U", "area", "UA")


class SurfaceCondenser(HeatExchanger):
    """Condenses its hot stream outside horizontal tubes, with a liquid flowing through them.

    Specify the state at the hot outlet, usually quality=0. Then give the pinch or another thermal figure to find
    `tubes` and `tube_length`, or give those two to rate it. `material` and `gauge` set the wall.

    The outside film is Nusselt's, times `enhancement`, and holds for superheat and subcooling too. The inside film
    is Gnielinski's. Where gas or a second vapour makes the temperature glide, the sensible heat of the vapour
    also passes through `vapor_film`, as in the method of Silver, Bell and Ghaly. The default fouling is the
    Oak Ridge waste heat rejection study's for fairly clean water, and is dropped if `cleanliness` is given.
    The other defaults are assumed.
    """

    tubes = replace(_GIVEN, typical=5000, doc="in all passes, not rounded")
    tube_length = replace(_GIVEN, unit="m", typical=10, doc="of one pass")
    tube_diameter = replace(_GIVEN, unit="m", default=0.0254, typical=0.0254, doc="outside")
    tube_wall = replace(_GIVEN, unit="m", typical=1e-3, doc="thickness")
    wall_conductivity = replace(_GIVEN, unit="W/m/K", typical=16, doc="of the tubes")
    roughness = Variable("m", bounds=(0, None), default=1.5e-6, doc="by default of drawn tubing")
    passes = Variable("", bounds=(1, None), default=2, typical=2, doc="of the water")
    rows = Variable("", bounds=(1, None), default=4, doc="tubes that the condensate drips over before it is led off")
    end_loss = Variable("", bounds=(0, None), default=2, doc="velocity heads lost in the water boxes, for each pass")
    enhancement = replace(_GIVEN, default=1, typical=1, doc="of the condensing film: 4 to 7 for fluted tubes")
    fouling = Variable("m2*K/W", bounds=(0, None), default=1.8e-4, typical=0, doc="of both sides, by outside area")
    cleanliness = Variable("", bounds=(POSITIVE, 1), default=1, doc="factor on the overall coefficient")
    vapor_film = replace(_GIVEN, unit="W/m2/K", default=50, doc="of the vapour alone; matters only in a glide")
    tube_velocity = replace(_GIVEN, unit="m/s", default=2, typical=2, doc="in the tubes")
    reynolds = replace(_GIVEN, output=True, typical=5e4, doc="in the tubes")
    water_film = replace(_FILM, typical=8000, doc="film coefficient inside the tubes")
    condensing_film = replace(_FILM, typical=4000, doc="film coefficient outside the tubes")
    U = replace(_FILM, typical=1500, doc="overall heat transfer coefficient")
    area = Variable("m2", bounds=(POSITIVE, None), output=True, doc="outside area of the tubes")
    cold_pressure_drop = Variable("delta_Pa", bounds=(0, None), doc="pressure lost in the tubes and water boxes")
    aliases: ClassVar = {"velocity": "tube_velocity"}
    hardware = (
        "tubes",
        "tube_length",
        "tube_diameter",
        "passes",
        "tube_wall",
        "wall_conductivity",
        "hot_pressure_drop",
    )
    hot_film_exponent = cold_film_exponent = hot_resistance_share = None  # Its correlations follow the flows.

    def __init__(self, *, material: str = "stainless-steel", gauge: int = 20, **values: Any) -> None:
        if values.keys() & {"hot_film", "cold_film"}:
            raise InputError("A SurfaceCondenser finds its own film coefficients. To give them, use a HeatExchanger.")
        defaults: dict[str, Any] = {"wall_conductivity": conductivity_of(material), "tube_wall": wall_of(gauge)}
        if values.get("cleanliness") is not None:
            defaults["fouling"] = 0
        super().__init__(**defaults | values)

    def specify(self, **values: Value | None) -> None:
        if "velocity" not in values and any(values.get(name) is not None for name in ("tubes", "cold_pressure_drop")):
            values.setdefault("tube_velocity", None)
        super().specify(**values)

    def _surface(self, conductances: list[Any]) -> Equations:
        ends = (liquid_water.liquid_transport(self, port) for port in (self.cold.inlet, self.cold.outlet))
        water = Transport(*((a + b) / 2 for a, b in zip(*ends, strict=True)))
        condensate = self._condensate()
        outside, inside = self.tube_diameter, self.tube_diameter - 2 * self.tube_wall
        bore = self.tubes / self.passes * math.pi / 4 * inside**2
        friction = churchill(self.reynolds, self.roughness / inside)
        heads = self.passes * (friction * self.tube_length / inside + self.end_loss)
        condensed = self.hot.inlet.flow * largest(1 - self.hot.outlet.quality, 1e-3)
        loading = self.rows * largest(condensed * math.pi * outside / self.area, 1e-9)
        self._film_reynolds = 2 * loading / condensate.viscosity
        wall = outside * log(outside / inside) / (2 * self.wall_conductivity)
        resistance = 1 / self.condensing_film + wall + self.fouling + outside / inside / self.water_film

        yield "continuity", self.cold.inlet.flow == water.density * self.tube_velocity * bore
        yield "flow_regime", self.reynolds == water.density * self.tube_velocity * inside / water.viscosity
        yield "friction", self.cold_pressure_drop == heads * water.density * self.tube_velocity**2 / 2
        nusselt = gnielinski(self.reynolds, water.prandtl, friction)
        yield "convection", self.water_film == nusselt * water.conductivity / inside
        yield "condensation", self.condensing_film == self.enhancement * nusselt_by_loading(condensate, loading)
        yield "resistances", self.U == self.cleanliness / (resistance + self._glide_resistance(conductances))  # noqa: SIM300
        yield "surface", self.area == self.tubes * math.pi * outside * self.tube_length
        yield "overall", self.UA == self.U * self.area  # noqa: SIM300

    def _condensate(self) -> Transport:
        outlet = self.hot.outlet
        if not _is_steam(outlet):
            return self.transport(outlet)
        T = outlet.T
        density = 1 / (1.49343e-3 - 3.7164e-6 * T + 7.09782e-9 * T**2 - 1.90321e-20 * T**6)  # Kröger 2004
        return Transport(
            liquid_water.viscosity(T), liquid_water.conductivity(T), liquid_water.heat_capacity(T), density
        )

    def _glide_resistance(self, conductances: list[Any]) -> Any:
        """Z / vapor_film, where Z = x cp dT/dh is the vapour's sensible share of the heat, weighted by UA."""
        inlet = self.hot.inlet
        if not (inlet.fluid.glides or "gas" in inlet.fluid.species):
            return 0
        heat_capacity = _STEAM_HEAT_CAPACITY if _is_steam(inlet) else self.transport(inlet, Phase.VAPOR).heat_capacity
        states = self.profile.hot
        shares = [
            middle.quality * heat_capacity * largest(last.T - first.T, 0) / largest(last.h - first.h, 1)
            for first, middle, last in zip(states[::2], states[1::2], states[2::2], strict=False)
        ]
        return sum(a * b for a, b in zip(shares, conductances, strict=True)) * self.mean_difference / self.vapor_film

    def sizes(self) -> Sizes:
        yield "surface_condenser", self.area

    def limits(self) -> Limits:
        yield from super().limits()
        cold, hot = self.cold.outlet, self.hot.outlet
        yield Limit(2 * self.tube_wall <= self.tube_diameter, "has tube walls of {}, with no bore", (self.tube_wall,))
        liquid = largest(-cold.quality, cold.p / cold.fluid.critical_pressure - 1) >= 0
        message = "needs a liquid in its tubes, which leaves at {} and {} after losing {}"
        yield Limit(liquid, message, (cold.p, cold.T, self.cold_pressure_drop))
        condenses = largest(hot.quality - 0.999, hot.p / hot.fluid.critical_pressure - 1) <= 0
        yield Limit(condenses, "condenses nothing: its hot side leaves at {} and {}", (hot.p, hot.T))
        message = "uses Gnielinski's correlation at a Reynolds number of {}, below 2,300"
        yield Limit(self.reynolds >= 2300, message, (self.reynolds,), warning=True)
        message = "uses Nusselt's laminar film at a Reynolds number of {}, above 2,100"
        yield Limit(self._film_reynolds <= 2100, message, ((self._film_reynolds, ""),), warning=True)
        for port in (cold, hot):
            if _is_steam(port):
                message = "uses Pátek's conductivity of water at {}, above its range"
                yield Limit(port.T <= liquid_water.HOTTEST, message, (port.T,), warning=True)

    def guesses(self, known: Values) -> Guesses:
        if not known.has(self.cold.inlet.p, self.cold.outlet.p):
            drop = min(5e4, 0.3 * known.get(self.cold.inlet.p, 1e6))
            yield Rank.INFORMED, self.cold_pressure_drop, drop, self.friction
        yield from super().guesses(known)
        if known.has(self.UA) and not known.has(self.area):
            yield Rank.TYPICAL, self.U, 2000 if _is_steam(self.hot.inlet) else 1000, self.resistances

    def freeze(self, design: Values) -> None:
        """The figures that sized the tubes are results now."""
        self.specify(**dict.fromkeys(_HYDRAULICS))
        super().freeze(design)


def _is_steam(port: Any) -> bool:
    """Whether its condensate is water."""
    return liquid_water.is_water(port) or "salt" in port.fluid.species
