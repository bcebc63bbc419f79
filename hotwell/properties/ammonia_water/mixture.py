"""Ammonia-water as a fluid of a flowsheet."""

import math
from typing import Any, ClassVar

import casadi as ca
import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray

from hotwell.base.errors import StateError
from hotwell.base.quantities import show
from hotwell.base.threads import unique
from hotwell.properties.ammonia_water import equation, equilibrium, transport
from hotwell.properties.ammonia_water.equilibrium import T_, fractions, logit
from hotwell.properties.fluid import PHASE_TOLERANCE, Fluid, Phase, State, describe
from hotwell.properties.transport import Transport

_BOUNDARY_TOLERANCE = 1e-5
"""K. How far a single phase may lie past its bubble or dew point."""
_ALWAYS_BOILS, _NEVER_BOILS = 112e5, 221e5
"""The critical pressures of all mixtures lie between these, which are about those of ammonia and water."""


class AmmoniaWater(Fluid):
    """The mixture by IAPWS G4-01. A state takes its `ammonia_fraction` by mass.

    Energy and entropy are zero for each pure saturated liquid at its own triple point, so they do not match
    those of the fluid "ammonia".
    """

    name = "ammonia-water"
    species = ("ammonia",)
    usual_fractions = ((0.3, 0.95),)
    internals: ClassVar = {"liquid_density": "kg/m3", "vapor_density": "kg/m3", "liquid_logit": "", "vapor_logit": ""}
    equation_names: ClassVar = (
        "pressure",
        "vapor_pressure",
        "water_potential",
        "ammonia_potential",
        "lever",
        "enthalpy",
        "entropy",
    )
    temperature_range = (166.0, 700.0)
    highest_pressure = 40e6
    critical_pressure = _NEVER_BOILS
    glides = costly = True

    def residuals(self, state: State, two_phase: bool) -> list[Any]:
        p, T, x, (ammonia,) = state.p, state.T, state.quality, state.composition
        liquid_density, vapor_density, liquid, vapor = state.internals
        if not two_phase:  # The one phase goes by the liquid's name, and the logits are not used.
            phase = equilibrium.one_phase(T, liquid_density, ca.fmax(ammonia, 1e-13), ca.fmax(1 - ammonia, 1e-13))
            h, whole_quality = phase.u + p / liquid_density, x - state.phase / Phase.VAPOR.value
            return [
                phase.p - p,
                vapor_density - liquid_density,
                liquid,
                vapor,
                whole_quality,
                h - state.h,
                phase.s - state.s,
            ]
        gaps, h, s = equilibrium.coexistence(T, p, (liquid_density, vapor_density), (liquid, vapor))
        return [
            *gaps,
            (1 - x) * fractions(liquid)[0] + x * fractions(vapor)[0] - ammonia,
            (1 - x) * h[0] + x * h[1] - state.h,
            (1 - x) * s[0] + x * s[1] - state.s,
        ]

    def density(self, state: State) -> Any:
        return 1 / ((1 - state.quality) / state.internals[0] + state.quality / state.internals[1])

    def phase_compositions(self, state: State) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
        liquid, vapor = (1 / (1 + pyo.exp(-y)) for y in state.internals[2:])
        return (liquid,), (vapor,)

    def glide_progress(self, state: Any) -> Any:
        return -state.internals[2]

    def transport(self, state: State, phase: Phase = Phase.LIQUID) -> Transport:
        wet = state.phase == Phase.TWO_PHASE
        side = int((phase if wet else state.phase) == Phase.VAPOR)
        density, y = state.internals[side], state.internals[2 + side] if wet else logit(state.composition[0])
        _, (p_T, _, s_T, p_density, _, s_density) = equilibrium.evaluate(state.T, density, y)
        x = equation.mole_fractions(*fractions(y))[0]
        viscosity, conductivity = transport.vapor(state.T, x) if side else transport.liquid(state.T, x)
        return Transport(viscosity, conductivity, state.T * (s_T - s_density * p_T / p_density), density)

    def is_stable(self, states: State) -> NDArray[np.bool_]:
        liquid_density, vapor_density, liquid, vapor = states.internals
        with np.errstate(all="ignore"):
            line = (states.T, np.log(states.p), np.log(liquid_density), np.log(vapor_density), liquid, vapor)
            stable = equilibrium.is_tie(line) & (np.abs(states.quality - 0.5) <= 0.5 + PHASE_TOLERANCE)
        single = np.flatnonzero(states.phase != Phase.TWO_PHASE)
        columns = (states.phase, states.p, states.T, states.composition[0], liquid_density)
        stable[single] = [
            self._is_stable(*row) for row in zip(*(column[single].tolist() for column in columns), strict=True)
        ]
        return np.asarray(stable)

    def _is_stable(self, phase: float, p: float, T: float, ammonia: float, density: float) -> bool:
        if not (p > 0 and T > 0 and density > 0 and -1e-9 <= ammonia <= 1 + 1e-9):
            return False
        y, quality, outward = logit(ammonia), phase / 2, phase - 1
        near = equilibrium.nearby_boundary(p, y, quality) if p < _ALWAYS_BOILS else None
        if near is None or outward * (T - near[T_]) < equilibrium.CELL_MARGIN:
            near = equilibrium.boundary(p, y, quality) if near is not None else None
            if near is None:
                try:
                    stable = self.flash((ammonia,), Phase(int(phase)), p=p, T=T)
                except StateError:
                    return True  # `in_range` refuses it.
                return stable.phase == phase and abs(stable.density / density - 1) < 1e-6
            if outward * (T - near[T_]) < -_BOUNDARY_TOLERANCE:
                return False
        # A false root of the equation would lie between the two phases' densities.
        temperature, reduced = equilibrium.reduced(T, density, y)
        if phase == Phase.LIQUID:
            return bool(reduced > equilibrium.least_liquid_density(temperature))
        return density < 1.1 * math.exp(near[equilibrium.VAPOR_DENSITY])

    def in_range(self, states: State) -> Any:
        in_liquid = np.where(states.phase == Phase.TWO_PHASE, fractions(states.internals[2])[0], states.composition[0])
        frozen = (states.phase != Phase.VAPOR) & (equation.freezing_temperature(in_liquid) > states.T)
        return super().in_range(states) & ~frozen

    def range_error(self, where: str) -> StateError:
        return StateError(
            f"{where} is outside the range of {self.name}, which is from its freezing line "
            f"to {show(self.temperature_range[1], 'K')} and up to {show(self.highest_pressure, 'Pa')}."
        )

    def flash(self, composition: tuple[float, ...] = (), phase: Phase | None = None, **pair: float) -> State:
        (ammonia,), (low, high) = composition, self.temperature_range
        where = f"{describe(pair)} with an ammonia fraction of {ammonia:.6g}"
        if not (
            0 < pair.get("p", 1) <= self.highest_pressure and low <= pair.get("T", low) <= high and 0 <= ammonia <= 1
        ):
            raise self.range_error(where)
        try:
            state = self._flash(ammonia, phase, {name: float(value) for name, value in pair.items()})
        except (ValueError, OverflowError):
            state = None
        if state is None and ("quality" in pair or _ALWAYS_BOILS <= pair["p"] <= _NEVER_BOILS):
            raise StateError(
                f"No state of {self.name} was found at {where}: it is too cold, or near or above the critical point."
            )
        if state is None or not super().in_range(state):
            raise self.range_error(where)
        if not self.in_range(state):
            in_liquid = fractions(state.internals[2])[0] if state.phase == Phase.TWO_PHASE else ammonia
            freezing = show(float(equation.freezing_temperature(in_liquid)), "K")
            raise StateError(f"{where} is below the freezing line of {self.name}, where its liquid is at {freezing}.")
        return state

    def _flash(self, ammonia: float, phase: Phase | None, pair: dict[str, float]) -> State | None:
        y = logit(ammonia)
        if "p" not in pair or pair.get("quality") in (0, 1):
            held = (
                equilibrium.boundary(pair["p"], y, pair["quality"])
                if "p" in pair
                else equilibrium.at_temperature(pair["T"], y, pair["quality"])
            )
            return None if held is None else self._two_phase(held, equilibrium.mixture(held, y) | pair, ammonia)
        p = pair["p"]
        ((name, value),) = (item for item in pair.items() if item[0] != "p")
        glide = equilibrium.glide(p, y) if p < _NEVER_BOILS else None
        if glide is None:
            retrograde = _ALWAYS_BOILS <= p < _NEVER_BOILS and any(
                equilibrium.boundary(p, y, x) is not None for x in (0, 1)
            )
            if name == "quality" or (retrograde and not (name == "T" and value < 400)):
                return None
            return self._one_phase(p, name, value, ammonia, None if p >= _ALWAYS_BOILS else Phase.VAPOR, 500.0)
        bubble, dew = glide.points[0][1], glide.points[-1][1]
        slack = 0.0 if name == "quality" else 1e-9 * (dew[name] - bubble[name])
        for side, edge, outward in ((Phase.LIQUID, bubble, -1), (Phase.VAPOR, dew, 1)):
            margin = _BOUNDARY_TOLERANCE if name == "T" and phase == side else slack
            if name != "quality" and outward * (value - edge[name]) >= -margin:
                return self._one_phase(p, name, value, ammonia, side, edge["T"])
        line, found = glide.find(name, value)
        return self._two_phase(line, found | pair, ammonia)

    def _two_phase(self, line: Any, found: dict[str, float], ammonia: float) -> State:
        T, log_p, log_liquid, log_vapor, liquid, vapor = line.tolist()
        internals = (math.exp(log_liquid), math.exp(log_vapor), liquid, vapor)
        p = found.get("p", math.exp(log_p))
        return State(self, Phase.TWO_PHASE, p, found["h"], T, found["s"], found["quality"], (ammonia,), internals)

    def _one_phase(
        self, p: float, name: str, value: float, ammonia: float, side: Phase | None, T: float
    ) -> State | None:
        """By Newton's method in T from the phase boundary, within a bracket. `side` is None above the critical line."""
        y = logit(ammonia)
        low, high = (T if side == Phase.VAPOR and T != 500 else 150.0), (T if side == Phase.LIQUID else 750.0)
        T = value if name == "T" else T
        for _ in range(60):
            density = equilibrium.density_at(p, T, y, side != Phase.VAPOR)
            if math.isnan(density):  # too cold for the equation
                if name == "T" or high - T < 0.5:
                    return None
                low, T = T, (T + high) / 2
                continue
            phase, (p_T, _, s_T, p_density, _, s_density) = equilibrium.evaluate(T, density, y)
            found = {"T": T, "h": phase.u + p / density, "s": phase.s}
            step = (value - found[name]) / ((s_T - s_density * p_T / p_density) * (T if name == "h" else 1))
            if abs(step) < 1e-9 or (high - low < 1e-10 and abs(step) < 1e-5):
                if side is None:
                    side = Phase.LIQUID if equilibrium.reduced(T, density, y)[0] < 1 else Phase.VAPOR
                return State(self, side, p, found["h"], T, phase.s, side / 2, (ammonia,), (density, density, 0.0, 0.0))
            low, high = (T, high) if step > 0 else (low, T)
            T = T + step if low - 1e-6 < T + step < high + 1e-6 else (low + high) / 2
        return None

    def __reduce__(self) -> tuple[Any, ...]:
        return ammonia_water, ()


@unique
def ammonia_water() -> AmmoniaWater:
    return AmmoniaWater()
