"""A pure fluid, from its Helmholtz energy."""

from abc import abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from hotwell.base.errors import StateError
from hotwell.base.evaluation import Evaluator
from hotwell.base.formula import Formula, chebyshev, largest
from hotwell.base.native import Routine
from hotwell.base.quantities import show
from hotwell.properties import transport
from hotwell.properties.fluid import PHASE_TOLERANCE, Fluid, Phase, State, describe
from hotwell.properties.transport import Transport

GAS_CONSTANT = 8.31446261815324
_TABLE = 400
"""Points in the table of the saturation line, which spares many states at once a call each."""
_LIQUID, _WET, _VAPOR = map(float, Phase)


class PureFluid(Fluid):
    """One substance in any phase. Saturation is equal pressure and Gibbs energy in both phases."""

    internals: Mapping[str, str] = {"liquid_density": "kg/m3", "vapor_density": "kg/m3"}
    equation_names = ("pressure", "vapor_pressure", "phase", "enthalpy", "entropy")

    critical_temperature: float
    critical_density: float
    molar_mass: float
    highest_density: float
    """Above any true state, and below the false roots that an equation has at high density."""

    @abstractmethod
    def helmholtz(self, T: Any, density: Any) -> Any:
        """The specific Helmholtz energy in J/kg, for CasADi symbols."""

    @abstractmethod
    def saturation(self, T: float) -> tuple[float, float, float]:
        """The pressure and the liquid's and the vapour's densities, below the critical temperature."""

    def boiling_point(self, p: float) -> float:
        """The saturation temperature at a pressure between the lowest and the critical one."""
        low, high = self.temperature_range[0], self.critical_temperature * (1 - 1e-12)
        return float(brentq(lambda T: self.saturation(T)[0] - p, low, high, xtol=1e-12))

    def top_of_dome(self, composition: tuple[float, ...]) -> tuple[float, float]:
        """The highest pressure of two phases, and the temperature there."""
        return self.critical_pressure, self.critical_temperature

    def log_vapor_pressure(self, T: Any) -> Any:
        """ln(p / Pa) on the saturation line, as a smooth fit that takes numbers and Pyomo expressions.

        Above the critical temperature it climbs steeply, so that any pressure soon counts as vapour.
        """
        return self._vapor_pressure(T)

    @cached_property
    def _vapor_pressure(self) -> "VaporPressure":
        return VaporPressure(self)

    @cached_property
    def properties(self) -> Any:
        """The CasADi function from [T, density] to [p, u, s]."""
        T, density = ca.SX.sym("T"), ca.SX.sym("density")
        both = ca.vertcat(T, density)
        a = self.helmholtz(T, density)
        a_T, a_density = ca.vertsplit(ca.gradient(a, both))
        return ca.Function("properties", [both], [ca.cse(ca.vertcat(density**2 * a_density, a - T * a_T, -a_T))])

    def residuals(self, state: State, two_phase: bool) -> list[Any]:
        p, T, x = state.p, state.T, state.quality
        liquid_density, vapor_density = state.internals
        p_liquid, u_liquid, s_liquid = ca.vertsplit(self.properties(ca.vertcat(T, liquid_density)))
        h_liquid = u_liquid + p / liquid_density
        if not two_phase:  # The one phase goes by the liquid's name.
            same_density, whole_quality = vapor_density - liquid_density, x - state.phase / Phase.VAPOR.value
            return [p_liquid - p, same_density, whole_quality, h_liquid - state.h, s_liquid - state.s]
        p_vapor, u_vapor, s_vapor = ca.vertsplit(self.properties(ca.vertcat(T, vapor_density)))
        h_vapor = u_vapor + p / vapor_density
        return [
            p_liquid - p,
            p_vapor - p,
            (h_liquid - T * s_liquid) - (h_vapor - T * s_vapor),
            (1 - x) * h_liquid + x * h_vapor - state.h,
            (1 - x) * s_liquid + x * s_vapor - state.s,
        ]

    def density(self, state: State) -> Any:
        liquid, vapor = state.internals
        return 1 / ((1 - state.quality) / liquid + state.quality / vapor)

    def transport(self, state: State, phase: Phase = Phase.LIQUID) -> Transport:
        """By corresponding states, with Eucken's relation, as modified by Svehla, for the dilute gas."""
        T, density = state.T, state.internals[phase == Phase.VAPOR]
        M, Tc, pc = constants = self.molar_mass, self.critical_temperature, self.critical_pressure
        R, reduced = GAS_CONSTANT / M, self.reduced_density(density)
        viscosity = transport.dilute_viscosity(T / Tc, *constants)
        conductivity = viscosity * (1.32 * (self.heat_capacity_at(T, 1e-6) - R) + 1.77 * R)
        return Transport(
            transport.dense_viscosity(viscosity, reduced, *constants),
            transport.dense_conductivity(conductivity, reduced, *constants, pc * reduced / (density * R * Tc)),
            self.heat_capacity_at(T, density),
            density,
        )

    @property
    def transport_note(self) -> str:
        return f"uses estimates of the viscosity and conductivity of {self.name}, which may be 30 % off"

    def __getstate__(self) -> dict[str, Any]:
        """What is compiled is made again."""
        compiled = ("_evaluate", "_slopes", "_vapor_pressure")
        return {name: value for name, value in vars(self).items() if name not in compiled}

    def reduced_density(self, density: float) -> float:
        """Over the critical density."""
        return density / self.critical_density

    def heat_capacity_at(self, T: float, density: float) -> float:
        """cp in J/kg/K."""
        p_T, _, s_T, p_density, _, s_density = self._slopes((T, density))[0].tolist()
        return float(T * (s_T - s_density * p_T / p_density))

    @cached_property
    def _slopes(self) -> Evaluator:
        both = ca.SX.sym("both", 2)
        return Evaluator(ca.Function("slopes", [both], [ca.densify(ca.jacobian(self.properties(both), both))]))

    def two_phase_bounds(self) -> dict[str, tuple[float, float]]:
        return {
            "liquid_density": (1.1 * self.critical_density, np.inf),
            "vapor_density": (0.0, 0.9 * self.critical_density),
        }

    def is_stable(self, states: State) -> NDArray[np.bool_]:
        columns = np.array([states.phase, states.p, states.T, states.quality, *states.internals])
        if len(states.p) < (_TABLE // 8 if "_saturation_table" in vars(self) else _TABLE):
            return np.array(list(map(self._is_stable, *columns.tolist())), dtype=bool)
        stable = self._is_clearly_stable(*columns)
        stable[~stable] = [self._is_stable(*row) for row in columns[:, ~stable].T.tolist()]
        return stable

    @cached_property
    def _saturation_table(self) -> tuple[Any, ...]:
        temperatures = np.linspace(self.temperature_range[0], self.critical_temperature, _TABLE, endpoint=False)
        table = np.array([self.saturation(T) for T in temperatures.tolist()]).T
        bends = np.pad(np.abs(np.diff(table[1:], 2) / table[1:, 1:-1]).max(axis=0), 1, constant_values=1)
        return temperatures, *table, np.maximum(bends, np.roll(bends, 1)) < 2e-3

    def _is_clearly_stable(self, phase: Any, p: Any, T: Any, x: Any, liquid: Any, vapor: Any) -> Any:
        """True for single phases that would be stable at both of the tabulated temperatures around their own.

        Two phases must lie on the straight lines between those, where the table bends too little to mislead.
        """
        temperatures, pressures, liquids, vapors, is_straight = self._saturation_table
        above = np.clip(np.searchsorted(temperatures, T), 1, _TABLE - 1)
        below = above - 1
        listed = (temperatures[0] <= T) & (temperatures[-1] >= T)
        compressed = (p >= pressures[above]) & (liquid >= np.maximum(liquids[above], liquids[below]) * 0.9991)
        superheated = (p <= pressures[below]) & (vapor <= vapors[below])
        gas = (phase == _VAPOR) & ((listed & superheated) | (self.critical_temperature <= T))
        wet = (phase == _WET) & listed & is_straight[above] & (np.abs(x - 0.5) <= 0.5 + 0.5 * PHASE_TOLERANCE)
        for found, line in ((liquid, liquids), (vapor, vapors)):
            wet[wet] = np.abs(found[wet] / np.interp(T[wet], temperatures, line) - 1) < 5e-4
        sane = (liquid > 0) & (liquid < self.highest_density) & (p > 0)
        return sane & (gas | wet | ((phase == _LIQUID) & listed & compressed))

    def _is_stable(self, phase: float, p: float, T: float, x: float, liquid: float, vapor: float) -> bool:
        if not (0 < liquid < self.highest_density and p > 0):
            return False
        if self.critical_temperature <= T:
            return phase == _VAPOR
        if not self.temperature_range[0] - 1e-6 <= T:
            return T > 0  # No saturation line to compare with: `in_range` refuses the state.
        p_saturated, saturated_liquid, saturated_vapor = self.saturation(T)
        if phase == _LIQUID:
            return p >= p_saturated * (1 - PHASE_TOLERANCE) and liquid >= 0.999 * saturated_liquid
        if phase == _VAPOR:
            return p <= p_saturated * (1 + PHASE_TOLERANCE) and vapor <= 1.001 * saturated_vapor
        return (
            -PHASE_TOLERANCE <= x <= 1 + PHASE_TOLERANCE
            and abs(liquid / saturated_liquid - 1) < 1e-3
            and abs(vapor / saturated_vapor - 1) < 1e-3
        )

    def flash(self, composition: tuple[float, ...] = (), phase: Phase | None = None, **pair: float) -> State:
        low, high = self.temperature_range
        if not (0 < pair.get("p", 1) <= self.highest_pressure and low - 1e-6 <= pair.get("T", low) <= high + 1e-6):
            raise self.range_error(describe(pair))
        if "quality" in pair:
            return self._saturated(self._saturation_temperature(pair), pair["quality"], pair.get("p"))
        p = pair["p"]
        if "T" in pair:
            return self._single_phase(p, pair["T"], phase)
        name = "h" if "h" in pair else "s"
        side = None
        if self._boils_at(p):
            T = self.boiling_point(p)
            bubble, dew = (getattr(self._saturated(T, x, p), name) for x in (0, 1))
            x = (pair[name] - bubble) / (dew - bubble)
            if 1e-9 < x < 1 - 1e-9:
                return self._saturated(T, x, p)
            side, low, high = (Phase.LIQUID, low, T) if x < 0.5 else (Phase.VAPOR, T, high)
            if -1e-9 <= x <= 1 + 1e-9:
                return self._single_phase(p, T, side)
        try:
            return self._search(p, name, pair[name], low, high, side)
        except ValueError:
            raise self.range_error(describe(pair)) from None

    def _search(self, p: float, name: str, value: float, low: float, high: float, side: Phase | None) -> State:
        """The single-phase state between two temperatures whose h or s has a value."""
        T = brentq(lambda T: getattr(self._single_phase(p, T, side), name) - value, low, high, xtol=1e-11)
        return self._single_phase(p, T, side)

    def _boils_at(self, p: float) -> bool:
        return self._lowest_boiling_pressure <= p < self.critical_pressure * (1 - 1e-9)

    @cached_property
    def _lowest_boiling_pressure(self) -> float:
        return self.saturation(self.temperature_range[0])[0]

    def _saturation_temperature(self, pair: dict[str, float]) -> float:
        if pair.get("T", np.inf) < self.critical_temperature:
            return max(pair["T"], self.temperature_range[0])
        if "p" in pair and self._boils_at(pair["p"]):
            return self.boiling_point(pair["p"])
        name, unit = ("p", "Pa") if "p" in pair else ("T", "K")
        if name == "p" and pair["p"] < self._lowest_boiling_pressure:
            reason = f"it has no liquid below {show(self._lowest_boiling_pressure, unit)}"
        else:
            critical = self.critical_pressure if name == "p" else self.critical_temperature
            reason = f"its critical point is at {show(critical, unit)}"
        raise StateError(f"{self.name} does not boil or condense at {show(pair[name], unit)}: {reason}.")

    @cached_property
    def _evaluate(self) -> Evaluator:
        def describe() -> str:
            return f"properties {self.equations_digest() or self.properties.serialize()}"

        return Evaluator(Routine(lambda: self.properties, describe))

    def _state(self, p: float, T: float, density: float) -> State:
        _, u, s = self._evaluate((T, density))[0].tolist()
        liquid = self.critical_temperature > T and density > self.critical_density
        phase = Phase.LIQUID if liquid else Phase.VAPOR
        return State(self, phase, p, u + p / density, T, s, 0.0 if liquid else 1.0, (), (density, density))

    def _saturated(self, T: float, x: float, p: float | None) -> State:
        p_saturated, *densities = self.saturation(T)
        p = p or p_saturated
        liquid, vapor = (self._state(p, T, density) for density in densities)
        h, s = liquid.h + x * (vapor.h - liquid.h), liquid.s + x * (vapor.s - liquid.s)
        return State(self, Phase.TWO_PHASE, p, h, T, s, x, (), tuple(densities))

    def _single_phase(self, p: float, T: float, side: Phase | None) -> State:
        """At (p, T). `side` is followed only on the saturation line itself."""
        low, high = p * self.molar_mass / (8.3 * T) / 100, self.highest_density
        if self.critical_temperature > T:
            p_saturated, liquid, vapor = self.saturation(max(T, self.temperature_range[0]))
            if side is None or abs(p / p_saturated - 1) > PHASE_TOLERANCE:
                side = Phase.LIQUID if p >= p_saturated else Phase.VAPOR
            edge = liquid if side == Phase.LIQUID else vapor
            if (self._evaluate((T, edge))[0][0] >= p) == (side == Phase.LIQUID):
                return self._state(p, T, edge)
            low, high = (edge, high) if side == Phase.LIQUID else (low, edge)
        return self._state(p, T, self._density(p, T, low, high))

    def _density(self, p: float, T: float, low: float, high: float) -> float:
        """The lowest density between two bounds that gives the pressure."""

        def excess(density: float) -> float:
            return float(self._evaluate((T, density))[0][0] - p)

        # Widened in steps, because an equation may turn over between the true root and `high`.
        upper = min(max(1.05 * low, self.critical_density), high)
        while excess(upper) < 0 and upper < high:
            low, upper = upper, min(1.1 * upper, high)
        try:
            return float(brentq(excess, low, upper, xtol=1e-300, rtol=1e-14))
        except ValueError:
            raise self.range_error(describe({"p": p, "T": T})) from None


class VaporPressure(Formula):
    def __init__(self, fluid: PureFluid) -> None:
        def exact(reciprocals: Any) -> Any:
            return np.log([fluid.saturation(1 / reciprocal)[0] for reciprocal in reciprocals])

        domain = [1 / fluid.critical_temperature, 1 / fluid.temperature_range[0]]
        fit = np.polynomial.Chebyshev.interpolate(exact, 30, domain)
        offset, slope = map(float, fit.mapparms())

        def log_vapor_pressure(T: Any) -> Any:
            beyond = largest(T - fluid.critical_temperature, 0)
            return chebyshev(offset + slope / (T - beyond), *fit.coef.tolist()) + beyond**2 + 0.01 * beyond

        super().__init__(log_vapor_pressure)
        self.fluid = fluid

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self.fluid, "_vapor_pressure")
