"""Any mixture with a Helmholtz energy, as a fluid of a flowsheet."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray

from hotwell.base.errors import StateError
from hotwell.base.evaluation import Array
from hotwell.base.quantities import show
from hotwell.properties.fluid import PHASE_TOLERANCE, Fluid, Phase, State, describe
from hotwell.properties.mixtures.envelope import Envelope, Glide
from hotwell.properties.mixtures.miscibility import Miscibility
from hotwell.properties.mixtures.phases import Equation, Fractions, halves, shifted
from hotwell.properties.mixtures.ties import DISTINCT, ENTRIES, LIQUID_DENSITY, QUALITY, SHIFTS, T_, VAPOR_DENSITY
from hotwell.properties.transport import Transport

_BOUNDARY_TOLERANCE = 1e-5
"""K. How far a single phase may lie past its bubble or dew point."""


class Mixture(Fluid):
    """One liquid and one vapour, in equilibrium where they have equal pressure and chemical potentials."""

    glides = costly = True

    def __init__(self, equation: Equation, names: Sequence[str]) -> None:
        """`names` are of every component. The last makes up the rest of a state's composition."""
        self.equation, self.species, self.rest = equation, tuple(names[:-1]), names[-1]
        self.envelope, self._miscibility = Envelope(equation, self.highest_pressure), Miscibility(equation)
        self._splits = lru_cache(maxsize=512)(self._miscibility.splits)
        shifts = {f"{phase}_{name}_shift": "" for phase in ("liquid", "vapor") for name in self.species}
        self.internals = {"liquid_density": "kg/m3", "vapor_density": "kg/m3"} | shifts
        potentials, levers = [f"{name}_potential" for name in names], [f"{name}_lever" for name in self.species]
        self.equation_names = ("pressure", "vapor_pressure", *potentials, *levers, "enthalpy", "entropy")

    @abstractmethod
    def viscosity_and_conductivity(self, T: float, density: float, x: list[float], liquid: bool) -> tuple[float, float]:
        """Of one phase, with the mole fractions x."""

    def residuals(self, state: State, two_phase: bool) -> list[Any]:
        p, whole = state.p, _whole(state.composition)
        liquid_density, vapor_density, *shifts = state.internals
        if not two_phase:  # The one phase goes by the liquid's name, and has no shifts.
            phase = self.equation.phase(state.T, liquid_density, whole)
            same_density, whole_quality = (
                vapor_density - liquid_density,
                state.quality - state.phase / Phase.VAPOR.value,
            )
            h = phase.u + p / liquid_density
            return [phase.p - p, same_density, *shifts, whole_quality, h - state.h, phase.s - state.s]
        gaps, h, s = self.equation.coexistence(state.T, p, state.quality, state.internals[:2], shifts, whole)
        return [*gaps, h - state.h, s - state.s]

    def density(self, state: State) -> Any:
        return 1 / ((1 - state.quality) / state.internals[0] + state.quality / state.internals[1])

    def phase_compositions(self, state: State) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
        liquid, vapor = self._phases(state, pyo.exp)
        return tuple(liquid[:-1]), tuple(vapor[:-1])

    def _phases(self, state: State, exp: Any = math.exp) -> list[list[Any]]:
        return [shifted(each, _whole(state.composition), exp) for each in halves(state.internals[2:])]

    def glide_progress(self, state: Any) -> Any:
        """How far the liquid has shifted away from the vapour."""
        liquid, vapor = halves(state.internals[2:])
        volatilities = [b - a for a, b in zip(liquid, vapor, strict=True)]
        along = sum(a * volatility for a, volatility in zip(liquid, volatilities, strict=True))
        return -along / (sum(volatility**2 for volatility in volatilities) + 0.01) ** 0.5

    def boils_at(self, p: float, composition: tuple[float, ...]) -> bool:
        return _is_sound(p, composition) and self.envelope.boils_at(p, _clipped(composition))

    def is_supercritical(self, p: float, composition: tuple[float, ...]) -> bool:
        return not self.boils_at(p, composition)

    def top_of_dome(self, composition: tuple[float, ...]) -> tuple[float, float]:
        """The highest pressure of two phases, and the temperature there."""
        return self.envelope.top(_clipped(composition))[:2]

    def margins(self, state: Any) -> Iterator[tuple[str, Any]]:
        if len(self.species) > 1:
            yield f"the fraction of {self.rest}", 1 - 1e-6 - sum(state.composition)

    def transport(self, state: State, phase: Phase = Phase.LIQUID) -> Transport:
        side = int((phase if state.phase == Phase.TWO_PHASE else state.phase) == Phase.VAPOR)
        density, fractions = state.internals[side], tuple(max(w, 0) for w in self._phases(state)[side])
        *_, p_T, _, s_T, p_density, _, s_density = self.equation.evaluate(state.T, density, fractions)
        found = self.viscosity_and_conductivity(state.T, density, self.equation.moles(fractions)[0], not side)
        return Transport(*found, state.T * (s_T - s_density * p_T / p_density), density)

    def is_stable(self, states: State) -> NDArray[np.bool_]:
        wet, (liquid, vapor), roots = states.phase == Phase.TWO_PHASE, states.internals[:2], self.equation.roots
        with np.errstate(all="ignore"):
            in_liquid, in_vapor = self._phases(states, np.exp)
            is_liquid, is_vapor, reduced = roots(states.T, liquid, in_liquid)
            stable = np.where(states.phase == Phase.VAPOR, is_vapor, is_liquid) & (states.p > 0) & (liquid > 0)
            is_second = roots(states.T[wet], vapor[wet], [w[wet] for w in in_vapor])[1] & (vapor[wet] > 0)
            stable[wet] &= is_second & (np.log(liquid / vapor)[wet] > DISTINCT)
        stable[wet] &= np.abs(states.quality[wet] - 0.5) <= 0.5 + PHASE_TOLERANCE
        # Each phase of a two-phase state is at its own bubble or dew point, which spares a search for that.
        ties, single = np.flatnonzero(stable & wet & (liquid > 2 * vapor)), np.flatnonzero(stable & ~wet)
        log_p = np.log(np.abs(states.p) + 1e-300)
        edges = [
            np.array([log_p, *own[:-1], 0 * log_p + side])[:, ties] for side, own in enumerate((in_liquid, in_vapor))
        ]
        found = _matches(np.hstack(edges), np.array([log_p, *states.composition, states.quality])[:, single])
        known, unknown = single[found >= 0], single[found < 0]
        beyond = states.T[known] - states.T[np.tile(ties, 2)[found[found >= 0]]]
        stable[known] = (states.phase[known] - 1) * beyond >= -_BOUNDARY_TOLERANCE
        rows = np.array([states.phase, states.p, states.T, liquid, reduced, *states.composition])[:, unknown]
        stable[unknown] = list(map(self._is_outside_envelope, *rows.tolist()))
        return np.asarray(stable)

    def _is_outside_envelope(
        self, phase: float, p: float, T: float, density: float, reduced: float, *fractions: float
    ) -> bool:
        """Whether one phase is on its own side of the envelope."""
        if not _is_sound(p, fractions):
            return True  # `in_range` says what is wrong with such fractions.
        whole, quality, outward = _clipped(fractions), phase / 2, phase - 1
        near = self.envelope.nearby(p, whole, quality)
        if near is not None and outward * (T - near.temperature(p)) > near.margin and near.margin < 5:
            return True
        if (edge := self.envelope.boundary(p, whole, quality)) is not None:
            return bool(outward * (T - edge[T_]) >= -_BOUNDARY_TOLERANCE)
        if self.envelope.is_far_above(p, whole):
            return phase == _name_above(reduced)
        try:
            stable = self.flash(fractions, Phase(int(phase)), p=p, T=T)
        except StateError:
            internals = (density, density, *[0.0] * (len(self.internals) - 2))
            return not self._is_within(
                State(self, phase, p, 0, T, 0, quality, fractions, internals)
            )  # Left to `in_range`.
        return stable.phase == phase and abs(stable.density / density - 1) < 1e-6

    def in_range(self, states: State) -> Any:
        inside = np.atleast_1d(self._is_within(states))
        doubtful = np.flatnonzero(inside & (self._miscibility.doubtful_below > states.T))
        if len(doubtful):
            table = np.array(states.entries).reshape(-1, len(inside))[:, doubtful]
            for k, row, is_stable in zip(
                doubtful, table.T.tolist(), self.is_stable(State.unpack(self, table)), strict=True
            ):
                inside[k] = not (is_stable and self._has_another_phase(State.unpack(self, row)))
        return inside if np.ndim(states.T) else bool(inside[0])

    def _is_within(self, states: State) -> Any:
        """The range of the equation alone."""
        with np.errstate(all="ignore"):
            thawed = self._lowest_temperature(states) <= states.T + 1e-6
            hottest = self.highest_temperature(_whole(states.composition))
        return (
            super().in_range(states)
            & thawed
            & (hottest + 1e-6 >= states.T)
            & (np.min(_whole(states.composition), axis=0) >= -1e-9)
        )

    def _lowest_temperature(self, states: State) -> Any:
        """Of the liquid. A vapour is held only to the range of the fluid as a whole."""
        return np.where(
            states.phase == Phase.VAPOR, 0, self.equation.lowest_temperature(self._phases(states, np.exp)[0])
        )

    def highest_temperature(self, whole: Sequence[Any]) -> Any:
        return self.temperature_range[1]

    def _has_another_phase(self, state: State) -> bool:
        fractions = tuple(max(w, 0) for w in self._phases(state)[0])
        return self._splits(state.T, state.p, state.internals[0], fractions)

    def fault(self, state: State, where: str) -> StateError:
        if sum(state.composition) > 1 + 1e-9:
            return StateError(f"{where} has fractions that sum to {sum(state.composition):.6g}, which is more than 1.")
        if min(state.composition) < -1e-9:
            return StateError(f"{where} has a fraction of {min(state.composition):.6g}, which is below 0.")
        if self._is_within(state):
            return StateError(
                f"{where} would part into two liquids, or three phases. "
                f"hotwell computes {self.name} only as one liquid and one vapour."
            )
        lowest = float(self._lowest_temperature(state))
        if self.temperature_range[0] <= state.T < lowest:
            return self.too_cold(where, lowest)
        if self.temperature_range[1] >= state.T > (hottest := self.highest_temperature(_whole(state.composition))):
            return StateError(f"{where} is outside the range of {self.name}, which ends there at {show(hottest, 'K')}.")
        return self.range_error(where)

    def too_cold(self, where: str, lowest: float) -> StateError:
        return StateError(
            f"{where} is outside the range of {self.name}, whose liquid may freeze below {show(lowest, 'K')}."
        )

    def flash(self, composition: tuple[float, ...] = (), phase: Phase | None = None, **pair: float) -> State:
        composition, (low, high) = tuple(map(float, composition or self.composition or ())), self.temperature_range
        pair = {name: float(value) for name, value in pair.items()}

        def where() -> str:
            shares = (f"{name}_fraction = {w:.6g}" for name, w in zip(self.species, composition, strict=True))
            return ", ".join([describe(pair), *shares])

        if len(composition) != len(self.species):
            raise StateError(f"A state of {self.name} needs its {self.species[0]}_fraction.")
        if sum(composition) > 1 + 1e-9:
            raise StateError(f"{where()}: these fractions sum to more than 1.")
        p = pair.get("p", 1)
        if not (_is_sound(p, composition) and p <= self.highest_pressure and low - 1e-6 <= pair.get("T", low) <= high):
            raise self.range_error(where())
        try:
            with np.errstate(all="ignore"):
                state = self._flash(composition, phase, pair)
        except (ValueError, OverflowError, ZeroDivisionError):
            state = None
        if state is None:
            raise self._absence(pair, _clipped(composition), where())
        if not self._is_within(state) or (self._is_doubtful(state) and self._has_another_phase(state)):
            raise self.fault(state, where())
        return state

    def _is_doubtful(self, state: State) -> bool:
        if self._miscibility.doubtful_below > state.T:
            return True
        whole = _clipped(state.composition)
        return state.phase != Phase.TWO_PHASE and not (
            self.envelope.boils_at(state.p, whole) or self.envelope.is_far_above(state.p, whole)
        )

    def _absence(self, pair: dict[str, float], whole: Fractions, where: str) -> StateError:
        top, start = self.envelope.top(whole), f"No state of {self.name} was found at {where}"
        if "quality" in pair and top.is_certain and (pair.get("p", 0) > 0.5 * top.p or pair.get("T", 0) > 0.8 * top.T):
            return StateError(
                f"{start}: it is near or above the critical point. "
                f"Its two phases end at {show(top.p, 'Pa')} and {show(top.T, 'K')}."
            )
        if "quality" not in pair and self._miscibility.doubtful_below > pair.get("T", self.temperature_range[1]):
            return StateError(f"{start}: it is out of range, or would part into two liquids.")
        if "quality" in pair or abs(pair["p"] / max(top.p, 1) - 1) < 0.05:
            return StateError(f"{start}: it is too cold, or near or above the critical point.")
        return self.range_error(where)

    def _flash(self, composition: tuple[float, ...], phase: Phase | None, pair: dict[str, float]) -> State | None:
        whole, envelope = _clipped(composition), self.envelope
        if "p" not in pair:
            return self._two_phase(envelope.at_temperature(pair["T"], whole, pair["quality"]), composition, pair)
        p = pair["p"]
        ((name, value),) = (item for item in pair.items() if item[0] != "p")
        if name == "quality" and value in (0, 1):
            return self._two_phase(envelope.boundary(p, whole, value), composition, pair)
        glide = self._glide(p, whole)
        if glide is None:
            side = Phase.VAPOR if envelope.boils_at(p, whole) else None  # Too thin to condense, or above the envelope.
            return None if name == "quality" else self._one_phase(p, name, value, composition, side, None)
        entry, first, last = ENTRIES[name], glide.points[0], glide.points[-1]
        slack = 1e-9 * (last[entry] - first[entry])
        sides = [(Phase.LIQUID, first, -1), (Phase.VAPOR, last, 1)]
        for side, edge, outward in [] if name == "quality" else sides[:: -1 if phase == Phase.VAPOR else 1]:
            margin = _BOUNDARY_TOLERANCE if name == "T" and phase == side else slack
            if outward * (value - edge[entry]) >= -margin:
                is_single = glide.has_cold_end or side == Phase.VAPOR
                return self._one_phase(p, name, value, composition, side, edge[T_]) if is_single else None
        return self._two_phase(glide.find(entry, value), composition, pair)

    def _glide(self, p: float, whole: Fractions) -> Glide | None:
        """A bubble point is false where its liquid would not mix, and then the glide is followed from its dew point."""
        glide = self.envelope.glide(p, whole)
        if glide is not None and self._miscibility.doubtful_below > (first := glide.points[0])[T_]:
            density = math.exp(first[LIQUID_DENSITY])
            if first[QUALITY] == 0 and self._splits(first[T_], p, density, whole):
                return self.envelope.glide(p, whole, False) or glide
        return glide

    def _two_phase(self, tie: Array | None, composition: tuple[float, ...], pair: dict[str, float]) -> State | None:
        if tie is None:
            return None
        T, log_p, quality, h, s = tie[:LIQUID_DENSITY].tolist()
        internals = (math.exp(tie[LIQUID_DENSITY]), math.exp(tie[VAPOR_DENSITY]), *tie[SHIFTS:].tolist())
        p, quality = pair.get("p", math.exp(log_p)), min(max(quality, 0.0), 1.0)
        return State(self, Phase.TWO_PHASE, p, h, T, s, quality, composition, internals)

    def _one_phase(
        self, p: float, name: str, value: float, composition: tuple[float, ...], side: Phase | None, edge: float | None
    ) -> State | None:
        """By Newton's method in T, within a bracket, from the temperature of the phase boundary if there is one."""
        whole, equation = _clipped(composition), self.equation
        low, high = 0.9 * self.temperature_range[0], 1.1 * self.temperature_range[1]
        if edge is not None:
            low, high = (edge, high) if side == Phase.VAPOR else (low, edge)
        T = (
            value
            if name == "T"
            else float(edge or min(1.1 * equation.reducing_point(equation.moles(whole)[0])[0], high))
        )
        last = math.inf
        for _ in range(100):
            density = equation.density_at(p, T, whole, side != Phase.VAPOR)
            if math.isnan(density) and (side is None or equation.root(T, 1.0, whole).reduced_temperature > 0.98):
                density = equation.density_at(p, T, whole, side == Phase.VAPOR)
            if math.isnan(density):  # too cold for the equation
                if name == "T" or high - T < 0.5:
                    return None
                low, T = T, (T + high) / 2
                continue
            _, u, s, p_T, _, s_T, p_density, _, s_density = equation.evaluate(T, density, whole)
            found = {"T": T, "h": u + p / density, "s": s}
            step = (value - found[name]) / ((s_T - s_density * p_T / p_density) * (T if name == "h" else 1))
            if abs(step) < 1e-9 or (high - low < 1e-10 and abs(step) < 1e-5):
                side = _name_above(equation.root(T, density, whole).reduced_temperature) if side is None else side
                internals = (density, density, *[0.0] * (len(self.internals) - 2))
                return State(self, side, p, found["h"], T, s, side / 2, composition, internals)
            low, high = (T, high) if step > 0 else (low, T)
            # Over the peak of the heat capacity, Newton's steps may leap to and fro without end.
            is_useful = low - 1e-6 < T + step < high + 1e-6 and (step * last > 0 or abs(step) < 0.5 * abs(last))
            T, last = T + step if is_useful else (low + high) / 2, step
        return None


def _matches(known: Array, wanted: Array) -> Any:
    """For each column of `wanted`, a column of `known` that equals it to nine decimals, or -1."""
    if not (known.size and wanted.size):
        return np.full(wanted.shape[1], -1)
    mixing = np.pi ** np.arange(len(known))
    keys, sought = mixing @ known, mixing @ wanted
    order = keys.argsort()
    nearest = order[np.searchsorted(keys[order], sought - 1e-9 * mixing.sum()).clip(max=len(order) - 1)]
    return np.where((np.abs(known[:, nearest] - wanted) < 1e-9).all(axis=0), nearest, -1)


def _name_above(reduced_temperature: float) -> Phase:
    """Above the envelope there is one phase, which is called liquid while it is colder than its reducing point."""
    return Phase.LIQUID if reduced_temperature < 1 else Phase.VAPOR


def _whole(composition: Sequence[Any]) -> list[Any]:
    return [*composition, 1 - sum(composition)]


@lru_cache(maxsize=1024)
def _clipped(composition: tuple[float, ...]) -> Fractions:
    """Every fraction, with no rounding error below zero."""
    return tuple(min(max(w, 0.0), 1.0) for w in _whole(composition))


def _is_sound(p: float, composition: tuple[float, ...]) -> bool:
    return 0 < p < math.inf and all(-1e-9 <= w <= 1 + 1e-9 for w in _whole(composition))
