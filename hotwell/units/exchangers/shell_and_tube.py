"""A shell-and-tube exchanger whose coefficients and pressure drops follow from its geometry."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

from pyomo.environ import log

from hotwell.base.errors import InputError, unknown_name
from hotwell.base.quantities import Value
from hotwell.units.base import POSITIVE, Equations, Guesses, Limit, Limits, Rank, Values, Variable, largest, smallest
from hotwell.units.correlations.bell_delaware import LAYOUTS, Bundle, ideal_bank, shell_diameter_for
from hotwell.units.correlations.convection import gnielinski
from hotwell.units.correlations.friction import churchill
from hotwell.units.exchangers.counterflow import HeatExchanger
from hotwell.units.exchangers.fouling import Fouling, asymptotic_growth

TUBE_END_LOSS = 1.5
"""Velocity heads lost in each shell: 0.5 at the tubes' sharp entry, and 1 at their exit."""
_LENGTH = Variable("m", bounds=(POSITIVE, None))
_NUMBER = Variable("", bounds=(POSITIVE, None), output=True)
_FILM = Variable("W/m2/K", bounds=(POSITIVE, None), output=True)
_FLUX = Variable("kg/m2/s", bounds=(POSITIVE, None), output=True)
_RESISTANCE = Variable("m2*K/W", bounds=(0, None), output=True)
_DROP = Variable("delta_Pa", bounds=(0, None))
_FOULING = {
    "cleaning_frequency": Variable("1/year", bounds=(POSITIVE, None), default=1, typical=1, doc="cleanings a year"),
    "fouling_multiplier": Variable("", bounds=(0, None), default=1, typical=1, doc="scales the rates of fouling"),
    "fouling_rate": Variable("m2*K/W/year", output=True, doc="mean rate on the clean surface"),
    "cleaning_effectiveness": Variable("", bounds=(POSITIVE, 1), output=True, doc="share of the deposit removed"),
}
_TIME_CONSTANT = Variable("year", bounds=(POSITIVE, None), typical=1, doc="of asymptotic fouling")
_LEAST_FLUX = 0.01
"""kg/(m² s). The correlations have no value at no flow, so they take a smaller flux as this."""


class ShellAndTube(HeatExchanger):
    """Single-pass shells with segmental baffles, in series and in parallel, for streams that do not change phase.

    To rate it, give `tubes` and `tube_length`. To size it, give what a HeatExchanger takes, such as the
    pinch, and one of `tubes`, `tube_velocity` or a pressure drop. Free `baffle_spacing_ratio` to give both
    pressure drops. Counts of tubes and baffles are not rounded.

    Each section has its own properties, film coefficients and fouling. The tubes follow Gnielinski and
    Churchill, and the shell Bell-Delaware. The area, U and all mean resistances refer to the tubes' outside,
    just before a cleaning. With `fouling`, give `residual_resistance` or `cleaning_effectiveness`.
    """

    hot_pressure_drop = replace(_DROP, doc="pressure lost on the hot side")
    cold_pressure_drop = replace(_DROP, doc="pressure lost on the cold side")
    shells_in_series = Variable("", bounds=(1, None), default=1, typical=1, doc="shells that each stream passes")
    shells_in_parallel = Variable("", bounds=(1, None), default=1, typical=1, doc="trains that share the flow")
    tubes = Variable("", bounds=(1, None), doc="tubes in each shell")
    tube_length = replace(_LENGTH, doc="of each shell")
    tube_diameter = replace(_LENGTH, default=0.01905, typical=0.01905, doc="outside")
    tube_wall = replace(_LENGTH, default=0.00165, typical=0.00165, doc="thickness")
    roughness = Variable("m", bounds=(0, None), default=0, typical=0, doc="inside, for the pressure drop")
    wall_conductivity = Variable("W/m/K", bounds=(POSITIVE, None), default=50, typical=50, doc="carbon steel's")
    pitch_ratio = Variable("", bounds=(1.05, None), default=1.25, typical=1.25, doc="tube pitch over diameter")
    shell_diameter = replace(_LENGTH, doc="inside")
    baffle_cut = Variable("", bounds=(0.05, 0.49), default=0.25, typical=0.25, doc="window height over shell diameter")
    baffle_spacing_ratio = Variable("", bounds=(POSITIVE, None), default=0.5, doc="spacing over shell diameter")
    baffle_spacing = replace(_LENGTH, doc="between baffles")
    baffles = Variable("", output=True, doc="in each shell")
    bundle_clearance = replace(_LENGTH, default=0.015, typical=0.015, doc="shell less bundle diameter")
    baffle_clearance = replace(_LENGTH, default=0.0048, typical=0.0048, doc="shell less baffle diameter")
    hole_clearance = replace(_LENGTH, default=0.0008, typical=0.0008, doc="baffle hole less tube diameter")
    sealing_strips = Variable("", bounds=(0, None), default=0, typical=0, doc="pairs in the bypass")
    tube_velocity = Variable("m/s", bounds=(POSITIVE, None), doc="at the hot end")
    inside_area = Variable("m2", bounds=(0, None), output=True, doc="of the tubes")
    tube_film = replace(_FILM, doc="mean film coefficient, on the inside area")
    shell_film = replace(_FILM, doc="mean film coefficient")
    U_clean = replace(_FILM, doc="overall coefficient with no deposit")
    fouling_resistance = replace(_RESISTANCE, doc="mean, just before a cleaning")
    residual_resistance = replace(_RESISTANCE, default=0, typical=0, output=False, doc="that cleaning leaves")
    hardware = (
        "tubes",
        "tube_length",
        "baffle_spacing_ratio",
        "shells_in_series",
        "shells_in_parallel",
        "tube_diameter",
        "pitch_ratio",
    )
    hot_film_exponent = cold_film_exponent = hot_resistance_share = None  # Its correlations follow the flows.

    def __init__(
        self,
        *,
        tube_side: str = "hot",
        layout: str = "triangular",
        fouling: Fouling | None = None,
        sections: int = 10,
        **values: Value | None,
    ) -> None:
        super().__init__(sections=sections)
        if tube_side not in ("hot", "cold"):
            raise InputError(f"tube_side = {tube_side!r} must be 'hot' or 'cold'.")
        if layout not in LAYOUTS:
            raise unknown_name("layout", str(layout), LAYOUTS)
        if not isinstance(fouling, Fouling | None):
            raise InputError("fouling takes a Fouling(rate). For a fixed fouling factor, give residual_resistance.")
        self.tube_side, self.shell_side = tube_side, "cold" if tube_side == "hot" else "hot"
        self.layout, self.fouling = LAYOUTS[layout], fouling
        if fouling is not None:
            for name, declaration in _FOULING.items():
                self.declare(name, declaration)
            if fouling.time_constant is not None:
                self.declare("fouling_time_constant", _TIME_CONSTANT)
                values = {"fouling_time_constant": fouling.time_constant} | values
        elif needless := values.keys() & _FOULING.keys():
            raise InputError(f"{min(needless)} needs a deposit that grows: give fouling=Fouling(rate).")
        for given, default in (
            ("cleaning_effectiveness", "residual_resistance"),
            ("baffle_spacing", "baffle_spacing_ratio"),
        ):
            if values.get(given) is not None:
                values.setdefault(default, None)
        self.specify(**values)
        if self.tube_wall.fixed and self.tube_diameter.fixed and 2 * self.tube_wall.value >= self.tube_diameter.value:
            raise InputError(f"{self.label}.tube_wall leaves no bore: it must be under half the tube_diameter.")

    @property
    def _bore(self) -> Any:
        return self.tube_diameter - 2 * self.tube_wall

    def _named(self, name: str, declaration: Variable, expression: Any) -> Any:
        """A variable that stands for an expression, so that it is worked out once and can be read."""
        variable = self.add_variable(name, declaration)
        self.add_equation(name, variable == expression)
        return variable

    def _surface(self, conductances: list[Any]) -> Equations:
        d, bore = self.tube_diameter, self._bore
        perimeter = math.pi * d * self.tubes * self.shells_in_parallel
        diameter = shell_diameter_for(self.layout, self.tubes, d, self.pitch_ratio, self.bundle_clearance)
        yield "shell", self.shell_diameter == diameter
        yield "spacing", self.baffle_spacing == self.baffle_spacing_ratio * self.shell_diameter
        yield "compartments", self.baffles == self.tube_length / self.baffle_spacing - 1
        yield "outside", self.area == perimeter * self.tube_length * self.shells_in_series
        yield "inside", self.inside_area == self.area * bore / d

        # Resistances add up in proportion to each section's UA, since its area is its UA times its resistance.
        weights = [
            self._named(f"conductance_share[{j}]", Variable(""), each * self.mean_difference)
            for j, each in enumerate(conductances)
        ]

        def mean(values: list[Any]) -> Any:
            return sum(weight * value for weight, value in zip(weights, values, strict=True))

        tube_films, tube_drops = self._tube_sections()
        shell_films, shell_drops = self._shell_sections()
        wall = d * log(d / bore) / (2 * self.wall_conductivity)
        rates = self._fouling_rates()
        deposits = [self.residual_resistance + rate * self._growth() for rate in rates]
        resistances = [
            self._named(f"resistance[{j}]", _RESISTANCE, d / bore / inner + wall + 1 / outer + deposit)
            for j, (inner, outer, deposit) in enumerate(zip(tube_films, shell_films, deposits, strict=True))
        ]
        yield "tube_mean", self.tube_film == 1 / mean([1 / film for film in tube_films])
        yield "shell_mean", self.shell_film == 1 / mean([1 / film for film in shell_films])
        yield "clean", self.U_clean == 1 / (d / bore / self.tube_film + wall + 1 / self.shell_film)
        yield "deposit", self.fouling_resistance == mean(deposits)
        yield "fouled", self.U == 1 / mean(resistances)  # noqa: SIM300
        yield "overall", self.UA == self.U * self.area  # noqa: SIM300
        if self.fouling is not None:
            yield "growth", self.fouling_rate == mean(rates)
            # The tiny resistance keeps this defined on a surface that stays clean.
            left = self.residual_resistance / (self.fouling_resistance + 1e-15)
            yield "cleaning", self.cleaning_effectiveness == 1 - left

        # A section loses its share, by area, of what the shells would lose at its own properties.
        for side, drops in ((self.tube_side, tube_drops), (self.shell_side, shell_drops)):
            per_shell = self.U * mean([resistance * drop for resistance, drop in zip(resistances, drops, strict=True)])
            yield f"{side}_friction", self.variables[f"{side}_pressure_drop"] == self.shells_in_series * per_shell
        hottest = getattr(self.profile, self.tube_side)[-1]
        yield "velocity", self.tube_velocity == self._tube_flux() / hottest.density

    def _tube_flux(self) -> Any:
        opening = math.pi / 4 * self._bore**2 * self.tubes * self.shells_in_parallel
        return getattr(self, self.tube_side).inlet.flow / opening

    def _tube_sections(self) -> tuple[list[Any], list[Any]]:
        """Each section's film coefficient, and one shell's pressure drop at its properties."""
        bore = self._bore
        flux = self._named("tube_flux", _FLUX, largest(self._tube_flux(), _LEAST_FLUX))
        films, drops, numbers = [], [], []
        for j, state in enumerate(getattr(self.profile, self.tube_side)[1::2]):
            fluid = self.transport(state)
            Re = self._named(f"tube_reynolds[{j}]", _NUMBER, flux * bore / fluid.viscosity)
            nusselt = gnielinski(Re, fluid.prandtl, churchill(Re, 0))
            films.append(self._named(f"tube_film[{j}]", _FILM, nusselt * fluid.conductivity / bore))
            heads = churchill(Re, self.roughness / bore) * self.tube_length / bore + TUBE_END_LOSS
            drops.append(heads * flux**2 / (2 * fluid.density))
            numbers.append((Re, fluid.prandtl))
        self._tube_numbers = numbers
        return films, drops

    def _shell_sections(self) -> tuple[list[Any], list[Any]]:
        """Each section's film coefficient, and one shell's pressure drop at its properties."""
        bundle = Bundle(
            self.layout,
            shell_diameter=self.shell_diameter,
            tube_diameter=self.tube_diameter,
            pitch_ratio=self.pitch_ratio,
            baffle_spacing=self.baffle_spacing,
            baffle_cut=self.baffle_cut,
            bundle_clearance=self.bundle_clearance,
            baffle_clearance=self.baffle_clearance,
            hole_clearance=self.hole_clearance,
            sealing_strips=self.sealing_strips,
        )
        flow = getattr(self, self.shell_side).inlet.flow / self.shells_in_parallel
        flux = self._named("shell_flux", _FLUX, largest(flow / bundle.crossflow_area, _LEAST_FLUX))
        factors = bundle.window_factor * bundle.leakage_factor * bundle.bypass_factor
        correction = self._named("shell_correction", _NUMBER, factors)
        rows = self._named("rows_crossed", Variable(""), bundle.rows_crossed(self.baffles))
        windows = self._named("window_heads", Variable(""), bundle.window_heads(self.baffles))
        films, drops, numbers = [], [], []
        for j, state in enumerate(getattr(self.profile, self.shell_side)[1::2]):
            fluid = self.transport(state)
            Re = self._named(f"shell_reynolds[{j}]", _NUMBER, flux * self.tube_diameter / fluid.viscosity)
            colburn = ideal_bank(Re, self.pitch_ratio, self.layout.colburn)
            ideal = colburn * flux * fluid.heat_capacity * fluid.prandtl ** (-2 / 3)
            films.append(self._named(f"shell_film[{j}]", _FILM, correction * ideal))
            heads = 4 * ideal_bank(Re, self.pitch_ratio, self.layout.friction) * rows + windows
            drops.append(heads * flux**2 / (2 * fluid.density))
            numbers.append(Re)
        self._shell_numbers = numbers
        return films, drops

    def _fouling_rates(self) -> list[Any]:
        """Each section's rate, referred to the tubes' outside."""
        fouling = self.fouling
        if fouling is None:
            return [0] * self.sections
        inside = fouling.side == "tube"
        states = getattr(self.profile, self.tube_side if inside else self.shell_side)
        halves = [fouling.mean_rate(a.T, b.T) for a, b in pairwise(states)]
        scale = self.fouling_multiplier * (self.tube_diameter / self._bore if inside else 1)
        return [
            self._named(f"fouling_rate[{j}]", _FOULING["fouling_rate"], scale * (a + b) / 2)
            for j, (a, b) in enumerate(zip(halves[::2], halves[1::2], strict=True))
        ]

    def _growth(self) -> Any:
        """The deposit just before a cleaning, over its initial rate."""
        if self.fouling is None:
            return 0
        if self.fouling.time_constant is None:
            return 1 / self.cleaning_frequency
        return asymptotic_growth(1 / self.cleaning_frequency, self.fouling_time_constant)

    def limits(self) -> Limits:
        yield from super().limits()
        for side in ("hot", "cold"):
            two_phase = largest(*(state.phase * (2 - state.phase) for state in getattr(self.profile, side)[1::2]))
            yield Limit(
                two_phase <= 0.5,
                f"would boil or condense on its {side} side, between {{}} and {{}}, and its correlations are for one "
                "phase. Change the pressure or its drop, or use a HeatExchanger with film coefficients for that part",
                (getattr(self, side).inlet.p, getattr(self, side).outlet.p),
            )
        message = "has no bore: its tubes are {} across, with walls of {}"
        yield Limit(self._bore >= 0, message, (self.tube_diameter, self.tube_wall))
        message = "has no room for a baffle: its tubes are {} long and its baffles {} apart"
        yield Limit(self.baffles >= 0, message, (self.tube_length, self.baffle_spacing), slack=1e-6)
        message = "has {} baffles in each shell, and the Bell-Delaware method needs at least one"
        yield Limit(self.baffles >= 1, message, (self.baffles,), slack=1e-6, warning=True)
        reynolds, prandtl = zip(*self._tube_numbers, strict=True)
        for name, what, values, low, high in (
            ("Gnielinski's correlation", "Reynolds number", reynolds, 2300, 5e6),
            ("Gnielinski's correlation", "Prandtl number", prandtl, 0.5, 2000),
            ("the Bell-Delaware method", "Reynolds number", self._shell_numbers, 100, 1e5),
            ("the Bell-Delaware method", "baffle cut", [self.baffle_cut], 0.15, 0.45),
            ("the Bell-Delaware method", "baffle spacing ratio", [self.baffle_spacing_ratio], 0.2, 1),
        ):
            message = f"uses {name} at a {what} of {{}}, outside its range of {low:,.10g} to {high:,.10g}"
            least, most = smallest(*values), largest(*values)
            yield Limit(least >= low, message, ((least, ""),), slack=1e-5 * low, warning=True)
            yield Limit(most <= high, message, ((most, ""),), slack=1e-5 * high, warning=True)

    def freeze(self, design: Values) -> None:
        self.specify(tube_velocity=None, hot_pressure_drop=None, cold_pressure_drop=None, baffle_spacing=None)
        self.specify(area=None, U=None, UA=None)
        super().freeze(design)

    def guesses(self, known: Values) -> Guesses:
        for side in ("hot", "cold"):
            passage = getattr(self, side)
            pressure = known.get(passage.inlet.p, known[passage.outlet.p])
            yield Rank.INFORMED, self.variables[f"{side}_pressure_drop"], 0.01 * pressure
        yield from super().guesses(known)
        yield Rank.TYPICAL, self.baffle_spacing_ratio, 0.7
        inlet = getattr(self, self.tube_side).inlet
        density = known[inlet.stream.density] if known.has(inlet.stream.phase) else math.nan
        if density > 0 and known[self._bore] > 0:
            # The momentum flux of water at about 1 m/s suits gases too.
            flux = known.get(self.tube_velocity * density, 2 * known.share * math.sqrt(1000 * density))
            each = flux * known[math.pi / 4 * self._bore**2 * self.shells_in_parallel]
            yield Rank.TYPICAL, self.tubes, max(known[inlet.flow] / each, 1.0)
