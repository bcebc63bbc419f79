from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from pyomo.core.base.component import Component

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.model.option import Option
from hotwell.properties import Phase
from hotwell.units.base import (
    POSITIVE,
    Equations,
    Guesses,
    Limit,
    Limits,
    Passage,
    Sizes,
    Unit,
    Values,
    Variable,
    largest,
    smallest,
)
from hotwell.units.exchangers.balances import cold_side, hot_side
from hotwell.units.exchangers.differences import log_mean
from hotwell.units.exchangers.one_sided import PRESSURE_DROP
from hotwell.units.exchangers.profile import Profile
from hotwell.units.exchangers.rating import Rating, conductance
from hotwell.units.exchangers.refinement import PINCH_TOLERANCE, UA_TOLERANCE, SectionRefinement
from hotwell.units.exchangers.starting import exchanger_guesses
from hotwell.units.off_design import follow_square_of_flow, new_variable, pressure_drop_law, share_of_design

CROSS_TOLERANCE = 1e-3
"""K. An exchanger so large that its pinch vanishes may cross by this much."""
_DIFFERENCE = Variable("delta_K", bounds=(0, None), output=True, tolerance=CROSS_TOLERANCE)
_TERMINAL = Variable("delta_K", typical=3, doc="hot inlet's saturation less cold outlet temperature")
_FILM = Variable("W/m2/K", bounds=(POSITIVE, None), doc="film coefficient")
_EXPONENT = Variable("", bounds=(0, 1))


class HeatExchanger(Unit):
    """Passes heat between two streams in counterflow, zone by zone.

    Specify one of the pinch, the duty, an end's temperature difference, an outlet's state, UA, or the area
    with U. Instead of U, `hot_film` and `cold_film` give film coefficients, each as one value or as
    {"liquid": ..., "two-phase": ..., "vapor": ...}; U is then their mean over the area.

    The exchanger is divided at its phase boundaries, and into `sections` in all. Each section has states at
    its ends and middle, and the pinch is the lowest point of the cubics through their differences. UA sums
    a log mean for each half section, or with `lumped_zones` one for each zone, as a hand calculation does.
    Where the curves bend, the sections move until the pinch is within 0.02 K and UA within 0.5 %.

    A feed heater or condenser may be given its `terminal_difference` instead: the saturation temperature at the
    hot inlet's pressure, less the cold outlet's temperature. It is a variable once it has been named.
    """

    hot = Passage()
    cold = Passage()
    duty = Variable("W", bounds=(0, None), doc="heat passed", hint="heat would pass from its cold to its hot side")
    pinch = replace(_DIFFERENCE, output=False, typical=5, doc="least temperature difference")
    hot_end_difference = replace(_DIFFERENCE, doc="hot inlet less cold outlet temperature")
    cold_end_difference = replace(_DIFFERENCE, doc="hot outlet less cold inlet temperature")
    mean_difference = Variable("delta_K", bounds=(POSITIVE, None), output=True, doc="duty over UA")
    UA = Variable("W/K", bounds=(0, None), output=True, doc="conductance")
    U = Variable("W/m2/K", bounds=(POSITIVE, None), optional=True, output=True, doc="overall heat transfer coefficient")
    area = Variable("m2", bounds=(0, None), optional=True, output=True, doc="heat transfer area")
    hot_pressure_drop = replace(PRESSURE_DROP, doc="pressure lost on the hot side")
    cold_pressure_drop = replace(PRESSURE_DROP, doc="pressure lost on the cold side")
    hardware: Sequence[str] = ("area", "U", "UA", "hot_pressure_drop", "cold_pressure_drop")
    hot_film_exponent: Any = Option(_EXPONENT.read, "the power of its flow that the hot film coefficient follows", 0)
    cold_film_exponent: Any = Option(_EXPONENT.read, "the same for the cold side; 0.8 is usual for turbulent flow", 0)
    hot_resistance_share: Any = Option(_EXPONENT.read, "the hot film's share of 1/U, unless the films are given", 0.5)
    pressure_drop_law = pressure_drop_law()

    def __init__(
        self,
        *,
        sections: int = 10,
        lumped_zones: bool = False,
        hot_film: Value | Mapping[str, Value] | None = None,
        cold_film: Value | Mapping[str, Value] | None = None,
        **values: Value | None,
    ) -> None:
        super().__init__()
        if not isinstance(sections, int) or not 5 <= sections <= 200:
            raise InputError(f"sections = {sections} is out of range: it must be a whole number from 5 to 200.")
        if (hot_film is None) != (cold_film is None):
            raise InputError("Give both hot_film and cold_film, or neither.")
        self.sections, self.lumped_zones = sections, lumped_zones
        for side, film in (("hot", hot_film), ("cold", cold_film)):
            if film is not None:
                values |= self._declare_films(side, film)
        self.specify(**values)

    def equations(self) -> Equations:
        hot, cold = self.hot, self.cold
        yield from hot_side(hot, self.duty, self.hot_pressure_drop)
        yield from cold_side(cold, self.duty, self.cold_pressure_drop)
        yield "hot_end", self.hot_end_difference == hot.inlet.T - cold.outlet.T
        yield "cold_end", self.cold_end_difference == hot.outlet.T - cold.inlet.T

        self.profile = Profile(self, hot, cold, self.sections)
        SectionRefinement(self, self.profile, judges_UA=not self.lumped_zones)
        if self.lumped_zones:
            means = [log_mean(*ends) for ends in pairwise(self.profile.straightened())]
        else:
            means = self.profile.mean_differences()
        least = smallest(*self._approaches())
        yield "closest_approach", self.pinch == least
        steps = [(b - a) / mean for (a, b), mean in zip(pairwise(self.profile.positions), means, strict=True)]
        per_duty, rated = sum(steps), Rating(self, self._is_rated).rated
        yield "mean", self.mean_difference == 1 / per_duty
        yield "conductance", self.UA == conductance(self.duty * per_duty, self.UA, least, rated)  # noqa: SIM300
        if "terminal_difference" in self.variables:
            yield from self._terminal()
        yield from self._surface([steps[k] + steps[k + 1] for k in range(0, len(steps), 2)])

    def _terminal(self) -> Equations:
        saturated = self.state("saturated", self.hot.inlet, p=self.hot.inlet.p, quality=1, s=None)
        saturated.causes = [self.terminal_difference]
        yield "terminal", self.terminal_difference == saturated.T - self.cold.outlet.T

    def specify(self, **values: Value | None) -> None:
        if "terminal_difference" in values:
            self._name_terminal_difference()
        super().specify(**values)

    def __getattr__(self, name: str) -> Any:
        return self._name_terminal_difference() if name == "terminal_difference" else super().__getattr__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "terminal_difference" and not isinstance(value, Component):
            self._name_terminal_difference()
        super().__setattr__(name, value)

    def _name_terminal_difference(self) -> Any:
        """Most hot sides never condense, so only one that is asked for it gets a saturated state."""
        if "terminal_difference" not in self.variables:
            self.declare("terminal_difference", _TERMINAL)
            if self.built:
                self.build_more(self._terminal())
        return self.variables["terminal_difference"]

    def _approaches(self) -> list[Any]:
        """The temperature differences that the pinch is the least of."""
        return self.profile.approaches()

    def _surface(self, conductances: list[Any]) -> Equations:
        """The area, from each section's UA per watt of the whole duty."""
        yield "overall", self.UA == self.U * self.area  # noqa: SIM300
        if "hot_film_liquid" in self.variables:
            self._conductances = conductances
            yield "surface", self._mean_coefficient(1, 1)

    def _mean_coefficient(self, hot_factor: Any, cold_factor: Any) -> Any:
        """The equation for U, with each side's film coefficients times a factor."""
        middles = zip(self.profile.hot[1::2], self.profile.cold[1::2], strict=True)
        films = [
            (hot_factor * self._film("hot", a.phase), cold_factor * self._film("cold", b.phase)) for a, b in middles
        ]
        areas = [UA * (1 / hot + 1 / cold) for UA, (hot, cold) in zip(self._conductances, films, strict=True)]
        return sum(self._conductances) / sum(areas) == self.U

    def _is_rated(self, values: Values) -> bool:
        given = values.is_specified
        if given(self.UA) or "design_UA" in self.variables or (given(self.area) and given(self.U)):
            return True
        return all(given(self.variables[name]) for name in self.hardware if not name.endswith("pressure_drop"))

    def heat(self) -> int:
        return 0

    def sizes(self) -> Sizes:
        yield "exchanger", self.area

    def limits(self) -> Limits:
        hot, cold = self.hot, self.cold
        for end, a, b in (("hot", hot.inlet, cold.outlet), ("cold", hot.outlet, cold.inlet)):
            sides = f"at its {end} end, the hot side is at {{}} and the cold side at {{}}"
            yield Limit(a.T >= b.T, f"has a temperature cross: {sides}", (a.T, b.T), slack=CROSS_TOLERANCE)
            yield Limit(
                self.pinch <= a.T - b.T,
                f"cannot have a pinch of {{}}: {sides}",
                (self.pinch, a.T, b.T),
                slack=1e-4,
            )
        message = "has a temperature cross: its hot side would be {} colder than its cold side"
        yield Limit(self.pinch >= 0, message, ((-self.pinch, "delta_K"),), slack=CROSS_TOLERANCE)
        message = "cannot have a pinch of {}: its hot side enters at {} and its cold side at {}"
        yield Limit(
            self.pinch <= hot.inlet.T - cold.inlet.T,
            message,
            (self.pinch, hot.inlet.T, cold.inlet.T),
            slack=0.1 * self.pinch + 1e-3,
        )
        message = "has too few sections for its curves, so its pinch may be {} off, or its UA {} %. Give it more"
        error = self.profile.error
        shown = (error * PINCH_TOLERANCE, "delta_K"), (error * 100 * UA_TOLERANCE, "")
        yield Limit(error <= 1, message, shown, warning=True)

    def guesses(self, known: Values) -> Guesses:
        return exchanger_guesses(self, known)

    def freeze(self, design: Values) -> None:
        self.specify(pinch=None, mean_difference=None)
        for side in (self.hot, self.cold):
            if (name := f"{side.local_name}_pressure_drop") in self.hardware:
                follow_square_of_flow(self, design, name, side)
        if (self.hot_film_exponent or self.cold_film_exponent) and design[self.duty] > 1e-3:
            self._follow_flows(design)

    def _follow_flows(self, design: Values) -> None:
        """Each film coefficient goes with a power of its side's flow, down to a hundredth of the design's."""
        factors = []
        for side in (self.hot, self.cold):
            name = f"{side.local_name}_film_exponent"
            exponent = new_variable(self, name, _EXPONENT, getattr(self, name), specified=True)
            share = share_of_design(self, f"{side.local_name}_flow", "kg/s", design, side.inlet.flow)
            factors.append(largest(share, 0.01) ** exponent)
        if "hot_film_liquid" in self.variables:
            self.surface.deactivate()
            self.add_equation("film_law", self._mean_coefficient(*factors))
            return
        hot = new_variable(self, "hot_resistance_share", _EXPONENT, self.hot_resistance_share, specified=True)
        self.specify(U=None, UA=None)
        designed = self.as_designed("UA", "W/K", design, self.UA)
        self.add_equation("film_law", designed / (hot / factors[0] + (1 - hot) / factors[1]) == self.UA)

    def _declare_films(self, side: str, film: Any) -> dict[str, Value]:
        phases = [str(phase) for phase in Phase]
        by_phase = film if isinstance(film, Mapping) else dict.fromkeys(phases, film)
        if set(by_phase) != set(phases):
            raise InputError(f"{side}_film takes one value, or one for each of {', '.join(map(repr, phases))}.")
        values = {f"{side}_film_{phase.name.lower()}": by_phase[str(phase)] for phase in Phase}
        for name in values:
            self.declare(name, _FILM)
        self.hardware = (*values, *(name for name in self.hardware if name not in ("U", "UA")))
        return values

    def _film(self, side: str, phase: Any) -> Any:
        """The film coefficient of the phase whose number is `phase`."""
        liquid, two_phase, vapor = (self.variables[f"{side}_film_{each.name.lower()}"] for each in Phase)
        return (
            liquid * (phase - 1) * (phase - 2) / 2 + two_phase * phase * (2 - phase) + vapor * phase * (phase - 1) / 2
        )
