import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, ClassVar

import casadi as ca
from pyomo.environ import exp, log

from hotwell.base.errors import InputError, unknown_name
from hotwell.base.quantities import Value
from hotwell.model.stream import humidity_of
from hotwell.properties import psychrometrics as air
from hotwell.properties.moist_air import MoistAir
from hotwell.units.base import (
    POSITIVE,
    Equations,
    Formula,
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
    largest,
    smallest,
)
from hotwell.units.correlations.convection import gnielinski
from hotwell.units.correlations.friction import churchill
from hotwell.units.correlations.soil_response import MODES, advance, mean_remainder, mean_response
from hotwell.units.correlations.soil_temperature import Surface, givoni, labs

HOUR = 3600.0
_TEMPERATURE = Variable("K", bounds=(200, 373), typical=285)
_SWING = Variable("delta_K", bounds=(0, None), typical=10)
_DAY = Variable("", bounds=(0, 367))
_SHARE = Variable("", bounds=(0, 1))
_RESISTANCE = Variable("m*K/W", bounds=(0, None), output=True, typical=0.05)
_SOILS = {
    "labs": {
        "mean_air_temperature": replace(_TEMPERATURE, default=282.65, doc="over the year"),
        "air_amplitude": replace(_SWING, default=9.5, doc="half the range of the monthly means"),
        "coldest_day": replace(_DAY, default=17, doc="of the air's yearly wave"),
        "mean_irradiance": Variable("W/m2", bounds=(0, None), default=135, doc="on level ground, over the year"),
        "irradiance_amplitude": Variable("W/m2", bounds=(0, None), default=100, doc="half its monthly means' range"),
        "darkest_day": replace(_DAY, default=355, doc="of the sunlight's yearly wave"),
        "mean_humidity": replace(_SHARE, default=0.75, doc="relative, over the year"),
        "wind_speed": Variable("m/s", bounds=(0, None), default=2.5, doc="over the year"),
        "albedo": replace(_SHARE, default=0.23, doc="share of the sunlight that is reflected or shaded off"),
        "wetness": replace(_SHARE, default=0.3, doc="share of a wet surface's evaporation; irrigation raises it"),
    },
    "givoni": {
        "surface_temperature": replace(_TEMPERATURE, default=283.15, doc="mean over the year"),
        "surface_amplitude": replace(_SWING, default=11, doc="half the surface's yearly range"),
        "warmest_day": replace(_DAY, default=194, doc="of the surface"),
        "damping": Variable("1/m", bounds=(0, None), default=0.4, doc="Givoni's F"),
        "lag": Variable("1/m", bounds=(0, None), default=22, doc="Givoni's L, in degrees of the year"),
    },
}


@Formula
def _excess(x: Any) -> Any:
    """A humidity ratio's positive part, with its corner rounded over 1e-5 kg/kg."""
    return ca.fmax(x, 0) ** 2 / (ca.fabs(x) + 1e-5)


@Formula
def _opening(x: Any) -> Any:
    """Rises smoothly from 0 to 1 as x does."""
    x = ca.fmin(ca.fmax(x, 0), 1)
    return x**2 * (3 - 2 * x)


class EarthAirPipe(Unit):
    """Draws moist air through `count` buried pipes in parallel, after Petrou (2014), chapter 7.

    `soil` is "labs" or "givoni", for the undisturbed soil's temperature at `depth` on `day_of_year`; the
    climate's defaults are assumed, for Munich. Give `soil_temperature` to use neither. With `bypass="auto"`, the air
    goes round the pipes unless it is warmer than the soil beside them by `least_difference`.

    Results are means over `duration`. The soil starts undisturbed, and an annual run carries its warming from
    hour to hour in each of the `segments`. Pipes lie too far apart to warm each other. The fan that makes up
    the pressure loss stands downstream, as a tower's does, so its heat does not reach the outlet.
    """

    main_figures = ("count", "length", "cooling", "duty", "fan_power")
    inlet = Inlet()
    outlet = Outlet()
    aliases: ClassVar = {"day": "day_of_year"}
    count = Variable("", bounds=(1, None), default=1, typical=10, doc="pipes in parallel")
    length = Variable("m", bounds=(POSITIVE, None), typical=50, doc="of each pipe")
    diameter = Variable("m", bounds=(POSITIVE, None), typical=0.4, doc="inside")
    depth = Variable("m", bounds=(POSITIVE, None), default=3, doc="of the pipes' axis")
    wall_ratio = Variable("", bounds=(0, 1), default=0.0383, doc="wall over diameter; by default Petrou's PVC pipes'")
    wall_conductivity = Variable("W/m/K", bounds=(POSITIVE, None), default=0.33, doc="by default Petrou's, for PVC")
    roughness = Variable("m", bounds=(0, None), default=1.5e-6, doc="by default that of drawn plastic")
    fittings = Variable("", bounds=(0, None), default=2, doc="velocity heads lost at entry, bends and exit; assumed")
    fan_efficiency = Variable("", bounds=(POSITIVE, 1), default=0.7, doc="with its motor; assumed")
    soil_conductivity = Variable("W/m/K", bounds=(POSITIVE, None), default=1.5, doc="assumed, for moist soil")
    soil_diffusivity = Variable("m2/s", bounds=(POSITIVE, None), default=6e-7, doc="assumed, for moist soil")
    soil_temperature = replace(_TEMPERATURE, doc="undisturbed, at the pipes' depth")
    day_of_year = replace(_DAY, default=196, doc="from 1 on 1 January")
    duration = Variable("s", bounds=(1, None), default=HOUR, doc="of the run that the results are means over")
    bypass = replace(_SHARE, default=0, typical=0.5, output=True, doc="share of the air that goes round the pipes")
    velocity = Variable("m/s", bounds=(0, None), output=True, typical=5, doc="at the pipes' inlet")
    film_resistance = replace(_RESISTANCE, doc="from the air to the wall, for a metre of pipe")
    ground_resistance = replace(_RESISTANCE, doc="of the wall and the soil, for a metre of pipe")
    soil_warming = Variable("delta_K", doc="beside the pipes, left from earlier hours")
    cooling = Variable("delta_K", doc="inlet less outlet temperature, with the bypassed air mixed in")
    duty = Variable("W", doc="heat given to the soil")
    condensate = Variable("kg/s", doc="water drained from the pipes")
    pressure_loss = Variable("delta_Pa", bounds=(0, None), output=True, doc="along the pipes")
    fan_power = Variable("W", bounds=(0, None), output=True, doc="drawn to make up the pressure loss")
    hardware = ("length", "diameter", "count")
    conditions: Sequence[str] = ("day_of_year",)

    def __init__(self, *, soil: str = "labs", segments: int = 4, **values: Value | None) -> None:
        super().__init__()
        if soil not in _SOILS:
            raise unknown_name("soil", str(soil), _SOILS)
        if not isinstance(segments, int) or not 1 <= segments <= 100:
            raise InputError(f"segments = {segments} is out of range: it must be a whole number from 1 to 100.")
        self.soil = soil if values.get("soil_temperature") is None else None
        for name, declaration in _SOILS[soil].items() if self.soil else ():
            self.declare(name, declaration)
        self.conditions = (*self.conditions, *(_SOILS[soil] if self.soil else ["soil_temperature"]))
        self.automatic = isinstance(values.get("bypass"), str) and values["bypass"] == "auto"
        if self.automatic:
            doc = "of the air over the soil at which the pipes start to open; they are fully open 1 K above it"
            self.declare("least_difference", replace(_SWING, default=0, doc=doc))
            doc = "at which the damper stops opening, and leaves the rest of the air to the bypass"
            self.declare("most_velocity", Variable("m/s", bounds=(POSITIVE, None), default=340, doc=doc))
            values["bypass"] = None
        self.memory = [
            [self.add_variable(f"memory[{j},{i}]", Variable("delta_K")) for i in range(MODES)] for j in range(segments)
        ]
        """For each segment, the amplitudes of the soil's modes at the start of the run."""
        for row in self.memory:
            for amplitude in row:
                amplitude.fix(0.0)
        self.specify(**values)

    def equations(self) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        if not isinstance(inlet.fluid, MoistAir):
            raise InputError(f"{self.label} takes moist-air, not {inlet.fluid.name}.")
        (water_in,), (water_out,) = inlet.composition, outlet.composition
        through, density = (1 - self.bypass) * inlet.flow, inlet.stream.density
        viscosity, conductivity = air.viscosity(inlet.T), air.conductivity(inlet.T)
        reynolds = self._reynolds = largest(density * self.velocity * self.diameter / viscosity, 1e-3)
        brisk = largest(reynolds, 1000)  # Gnielinski's formula has a pole in creeping air.
        prandtl = viscosity * air.AIR_HEAT_CAPACITY / conductivity
        nusselt = gnielinski(brisk, prandtl, churchill(brisk, self.roughness / self.diameter))
        heads = churchill(reynolds, self.roughness / self.diameter) * self.length / self.diameter + self.fittings
        wall = log(1 + 2 * self.wall_ratio) / (2 * math.pi * self.wall_conductivity)
        soil = mean_response(self._fourier(self.duration), self.depth / self._radius) / self.soil_conductivity
        yield "continuity", through == self.count * density * self.velocity * math.pi / 4 * self.diameter**2
        yield "convection", self.film_resistance == 1 / (math.pi * nusselt * conductivity)
        yield "conduction", self.ground_resistance == wall + soil
        yield "friction", self.pressure_loss == heads * density * self.velocity**2 / 2
        yield "fan", self.fan_power * self.fan_efficiency == self.pressure_loss * through / density
        if self.soil:
            yield "season", self.soil_temperature == self._undisturbed()
        if self.automatic:
            margin = inlet.T - self.soil_temperature - self.soil_warming - self.least_difference
            capacity = density * self.most_velocity * self.count * math.pi / 4 * self.diameter**2
            yield "damper", self.bypass == 1 - _opening(margin) * smallest(1, capacity / inlet.flow)

        # For each kg that enters the pipes: the heat to the soil, the water drained, and that water's enthalpy.
        given, drained, drained_heat = yield from self._along(largest(through / self.count, 1e-12), 1 - water_in)
        self._drained_heat = through * drained_heat
        left = 1 - (1 - self.bypass) * drained
        yield "soil_heat", self.duty == through * given
        yield "drain", self.condensate == through * drained
        yield "mass", outlet.flow == inlet.flow * left
        yield "species", (1 - water_out) * left == 1 - water_in
        yield "energy", outlet.h * left == inlet.h - (1 - self.bypass) * (given + drained_heat)
        yield "pressure", outlet.p == inlet.p
        yield "temperature_drop", self.cooling == inlet.T - outlet.T

    def _along(self, flow: Any, dry_share: Any) -> Any:
        """The equations of one pipe, whose segments each see one soil temperature.

        The air approaches it exponentially. Vapour condenses at the wall's mean temperature with a Lewis
        factor of one, and its heat enters the wall evenly. Fog passes through.
        """
        step, p, fourier = self.length / len(self.memory), self.inlet.p, self._fourier(self.duration)
        T, w = self.inlet.T, air.vapor_humidity(self.inlet.T, humidity_of(self.inlet.composition[0]), p)
        dry_flow, ground = flow * dry_share, self.ground_resistance
        self._nodes: list[tuple[Any, ...]] = []
        given = drained = drained_heat = 0
        for j, amplitudes in enumerate(self.memory):
            T_out, soil, wall = (self.add_variable(f"{name}[{j}]", _TEMPERATURE) for name in ("air", "soil", "wall"))
            lost = self.add_variable(f"condensed[{j}]", Variable("", typical=1e-3))
            heat_capacity = air.AIR_HEAT_CAPACITY + w * air.VAPOR_HEAT_CAPACITY
            reach = step / (dry_flow * heat_capacity)
            latent = lost * (air.vapor_enthalpy(T_out) - air.liquid_enthalpy(wall))
            heat = heat_capacity * (T - T_out) + latent
            sink = soil + ground * dry_flow * latent / step
            surplus = _excess(w - air.saturation_humidity(wall, p))
            yield f"remainder_{j}", soil == self.soil_temperature + mean_remainder(fourier, *amplitudes)
            yield f"sensible_{j}", T_out == sink + (T - sink) * exp(-reach / (self.film_resistance + ground))
            yield f"condensation_{j}", lost == surplus * (1 - exp(-reach / self.film_resistance))
            yield f"wall_{j}", wall == soil + ground * dry_flow * heat / step
            given, drained, drained_heat = given + heat, drained + lost, drained_heat + lost * air.liquid_enthalpy(wall)
            self._nodes.append((soil, wall, lost, T_out))
            T, w = T_out, w - lost
        beside = sum(node[0] for node in self._nodes) / len(self._nodes)
        yield "mean_warming", self.soil_warming == beside - self.soil_temperature
        return dry_share * given, dry_share * drained, dry_share * drained_heat

    def _undisturbed(self) -> Any:
        if self.soil == "givoni":
            return givoni(self.depth, self.day_of_year, *(self.variables[name] for name in _SOILS["givoni"]))
        surface = Surface(
            wind_speed=self.wind_speed, humidity=self.mean_humidity, wetness=self.wetness, albedo=self.albedo
        )
        mean, lead = surface.mean(self.mean_air_temperature, self.mean_irradiance), self.coldest_day - self.darkest_day
        amplitude, lag = surface.wave(
            self.air_amplitude, self.irradiance_amplitude, lead, self.soil_conductivity, self.soil_diffusivity
        )
        return labs(self.depth, self.day_of_year, mean, amplitude, self.coldest_day + lag, self.soil_diffusivity)

    @property
    def _radius(self) -> Any:
        """Outside."""
        return self.diameter * (0.5 + self.wall_ratio)

    def _fourier(self, time: Any) -> Any:
        return self.soil_diffusivity * time / self._radius**2

    def carry(self, values: Values) -> Iterator[tuple[Any, float]]:
        resistance = values[self.ground_resistance] * values[self.soil_conductivity]
        loads = [(values[wall] - values[soil]) / resistance for soil, wall, _, _ in self._nodes]
        now = [[values[amplitude] for amplitude in row] for row in self.memory]
        later = advance(now, loads, values[self._fourier(self.duration)], values[self.depth / self._radius])
        for row, numbers in zip(self.memory, later.tolist(), strict=True):
            yield from zip(row, numbers, strict=True)

    def work(self) -> Any:
        return -self.fan_power

    def heat(self) -> Any:
        return -self.duty - self._drained_heat - self.fan_power

    def material_balances(self) -> Equations:
        inlet, outlet = self.inlet, self.outlet
        yield "mass", inlet.flow == outlet.flow + self.condensate
        yield "water", inlet.flow * inlet.composition[0] == outlet.flow * outlet.composition[0] + self.condensate

    def sizes(self) -> Sizes:
        yield "buried_pipe", self.count * self.length * math.pi / 4 * self.diameter**2

    def limits(self) -> Limits:
        message = "is not buried: its depth of {} is less than its diameter of {}"
        yield Limit(self.depth >= self.diameter, message, (self.depth, self.diameter))
        message = "loses {} at {}, too much to take the air as incompressible, so its fan power is only a rough figure"
        yield Limit(
            self.pressure_loss <= 0.1 * self.inlet.p, message, (self.pressure_loss, self.velocity), warning=True
        )
        message = "uses Gnielinski's correlation above its range, which ends at a Reynolds number of 5e6"
        yield Limit(self._reynolds <= 5e6, message, warning=True)

    def guesses(self, known: Values) -> Guesses:
        T = known[self.inlet.T]
        for soil, wall, lost, leaving in self._nodes:
            if known.has(self.film_resistance, self.ground_resistance, self.length):
                yield Rank.INFORMED, lost, 0.0
                yield Rank.INFORMED, wall, (T + known[soil]) / 2
            yield Rank.LAST, leaving, T
        for variable in (self.length, self.diameter, self.count):
            if known.has(self.inlet.flow, T):
                yield Rank.TYPICAL, variable, variable.records[None].declaration.typical * 2 * known.share
        yield Rank.TEAR, self.outlet.p, known[self.inlet.p]
        if not known.has(self.inlet.flow):  # What follows draws the air, and needs to know roughly what it is.
            yield Rank.INFORMED, self.outlet.composition[0], known[self.inlet.composition[0]]
            yield Rank.INFORMED, self.outlet.h, known[self.inlet.h]
            yield Rank.INFORMED, self.inlet.flow, known[self.outlet.flow], self.mass
