"""Phase equilibrium of ammonia-water in numbers, for flashes and starting values.

A composition is held as its logit, ln(ammonia / water) by mass, which resolves a trace of either. A tie
line is the array [T, ln p, ln liquid density, ln vapour density, liquid logit, vapour logit].
"""

import math
import threading
from bisect import bisect
from functools import cache, lru_cache
from typing import Any, NamedTuple

import casadi as ca
import numpy as np
from scipy.linalg.lapack import dgesv
from scipy.optimize import brentq

from hotwell.base.evaluation import Array, Evaluator
from hotwell.properties.ammonia_water import equation

T_, LOG_P, LIQUID_DENSITY, VAPOR_DENSITY, LIQUID, VAPOR = range(6)
_LONGEST_STEP = np.array([25, 0.7, 0.1, 0.7, 1.5, 2.0])
_TOLERANCE = np.array([1e-8, 1e-9, 1e-9, 1e-9, 1e-8, 1e-8])
_CELL = 0.02
"""The spacing, in ln p and in the logit, of the boundaries that are remembered."""
CELL_MARGIN = 3.0
"""K. No boundary within a cell is this far from that of the cell's centre."""


class OnePhase(NamedTuple):
    p: Any
    u: Any
    s: Any
    affinity: Any
    """The chemical potential of ammonia less that of water, in J/kg."""


def logit(fraction: float) -> float:
    fraction = min(max(fraction, 1e-13), 1 - 1e-13)
    return math.log(fraction / (1 - fraction))


def fractions(y: Any) -> tuple[Any, Any]:
    """The mass fractions of ammonia and of water, for a number, an array or a CasADi symbol."""
    ratio = math.e**y
    return ratio / (1 + ratio), 1 / (1 + ratio)


@cache
def phase_function() -> Any:
    """The CasADi function from [T, density, ammonia, water] to a `OnePhase`."""
    x = ca.SX.sym("x", 4)
    T, density, *_ = symbols = ca.vertsplit(x)
    a = ca.cse(equation.specific_helmholtz(*symbols))
    a_T, a_density, a_ammonia, a_water = ca.vertsplit(ca.gradient(a, x))
    return ca.Function(
        "phase", [x], [ca.vertcat(density**2 * a_density, a - T * a_T, -a_T, a_ammonia - a_water)], {"cse": True}
    )


def one_phase(T: Any, density: Any, ammonia: Any, water: Any) -> OnePhase:
    return OnePhase(*ca.vertsplit(phase_function()(ca.vertcat(T, density, ammonia, water))))


def coexistence(
    T: Any, p: Any, densities: tuple[Any, Any], logits: tuple[Any, Any]
) -> tuple[list[Any], list[Any], list[Any]]:
    """For symbols: four residuals for equal pressure and chemical potentials, and each phase's h and s."""
    pressures, affinities, potentials, enthalpies, entropies = [], [], [], [], []
    for density, y in zip(densities, logits, strict=True):
        ammonia, water = fractions(y)
        phase = one_phase(T, density, ammonia, water)
        h = phase.u + p / density
        pressures.append(phase.p - p)
        affinities.append(phase.affinity)
        potentials.append(h - T * phase.s - ammonia * phase.affinity)
        enthalpies.append(h)
        entropies.append(phase.s)
    return [*pressures, potentials[0] - potentials[1], affinities[0] - affinities[1]], enthalpies, entropies


@cache
def _tie_function() -> Evaluator:
    """From a tie line to its residuals, their Jacobian, and [h liquid, h vapour, s liquid, s vapour]."""
    x = ca.SX.sym("x", 6)
    T, log_p, log_liquid, log_vapor, *logits = ca.vertsplit(x)
    p, densities = ca.exp(log_p), (ca.exp(log_liquid), ca.exp(log_vapor))
    residuals, enthalpies, entropies = coexistence(T, p, densities, (logits[0], logits[1]))
    scaled = ca.vertcat(*residuals) / (480 * T * ca.vertcat(*densities, 1, 1))
    outputs = [scaled, ca.densify(ca.jacobian(scaled, x)).T, ca.vertcat(*enthalpies, *entropies)]
    return Evaluator(ca.Function("tie", [x], outputs, {"cse": True}))


@cache
def _phase_evaluator() -> Evaluator:
    x = ca.SX.sym("x", 4)
    phase = phase_function()(x)
    return Evaluator(ca.Function("phase", [x], [phase, ca.densify(ca.jacobian(phase[:3], x[:2]))], {"cse": True}))


def evaluate(T: float, density: float, y: float) -> tuple[OnePhase, list[float]]:
    """A phase, and the slopes of its [p, u, s] with T and then with density."""
    phase, slopes = _phase_evaluator()((T, density, *fractions(y)))
    return OnePhase(*phase.tolist()), slopes.tolist()


def reduced(T: Any, density: Any, y: Any) -> tuple[Any, Any]:
    """T and density over those of the reducing point, which is near the critical one."""
    x, rest, molar_mass = equation.mole_fractions(*fractions(y))
    temperature, volume = equation.reducing_point(x, rest)
    return T / temperature, density / molar_mass * volume


def density_at(p: float, T: float, y: float, liquid: bool) -> float:
    """The liquid's or the vapour's root, approached from outside so that no false one is met. NaN if none."""
    density = 3.4 / reduced(T, 1, y)[1] if liquid else p / (490 * T)
    for _ in range(100):
        phase, slopes = evaluate(T, density, y)
        if not slopes[3] > 0:
            break
        step = (p - phase.p) / slopes[3]
        density += min(max(step, -0.15 * density), 0.3 * density)
        if abs(step) < 1e-8 * density:
            return density
    return math.nan


def is_tie(line: Any) -> Any:
    """Whether the two phases are a true liquid and vapour. It takes arrays of each entry too."""
    temperature, liquid = reduced(line[T_], np.exp(line[LIQUID_DENSITY]), line[LIQUID])
    _, vapor = reduced(line[T_], np.exp(line[VAPOR_DENSITY]), line[VAPOR])
    gas_like = line[LOG_P] - line[VAPOR_DENSITY] > np.log(0.15 * 480 * line[T_])  # by its compressibility
    distinct = (line[LIQUID_DENSITY] > line[VAPOR_DENSITY] + 0.05) & (line[VAPOR] > line[LIQUID])
    return distinct & (liquid > least_liquid_density(temperature)) & (vapor < 1.2) & gas_like


def least_liquid_density(reduced_temperature: Any) -> Any:
    """Reduced. Between the lightest true liquid and the densest false root, in a scan over all compositions."""
    below_critical = (0.0, 0.01, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.57)
    return np.interp(1 - reduced_temperature, below_critical, (0.8, 1.2, 1.55, 1.95, 2.25, 2.52, 2.76, 2.97, 3.05))


def solve(line: Array, held: int, second: int | tuple[float, float]) -> Array | None:
    """Newton's method on a tie line, with one entry held, and either another or a (logit, quality) to meet."""
    line, matrix, gaps = line.copy(), np.zeros((6, 6)), np.zeros(6)
    matrix[4, held] = 1
    with np.errstate(all="ignore"):
        for _ in range(40):
            residuals, slopes, _ = _tie_function()(line)
            matrix[:4], gaps[:4] = slopes.reshape(4, 6), residuals
            if isinstance(second, int):
                matrix[5, second] = 1
            else:
                gaps[5], matrix[5, LIQUID:] = _lever(line, *second)
            *_, step, singular = dgesv(matrix, gaps)
            sizes = np.abs(step)
            if singular or not sizes.sum() < np.inf:
                return None
            line -= step / max((sizes / _LONGEST_STEP).max(), 1)
            if (sizes < 100 * _TOLERANCE).all():  # The step after this one would be far below the tolerance.
                return line if is_tie(line) else None
    return None


def _lever(line: Array, y: float, quality: float) -> tuple[float, tuple[float, float]]:
    """How far the logit of both phases together is from y, and its slopes with theirs."""
    (a, b), (c, d) = fractions(line[LIQUID]), fractions(line[VAPOR])
    ammonia, water = (1 - quality) * a + quality * c, (1 - quality) * b + quality * d
    both = ammonia * water
    return float(np.log(ammonia / water) - y), ((1 - quality) * a * b / both, quality * c * d / both)


def _estimate(held: int, value: float, y: float, quality: float) -> Array:
    """A tie line from Raoult's law with a Margules term. Its constants serve only to start Newton's method."""

    def volatilities(T: float, liquid: float) -> tuple[float, float]:
        ammonia, water = fractions(liquid)
        pull = min(0.6 - 650 / T, 0)
        return 16.24 + 6.9 * (1 - 405.4 / T) + pull * water**2, 16.91 + 7.7 * (1 - 647.1 / T) + pull * ammonia**2

    def excess(liquid: float, spread: float) -> float:
        return _lever(np.array([0, 0, 0, 0, liquid, liquid + spread]), y, quality)[0]

    def line_at(T: float) -> list[float]:
        liquid = y
        for _ in range(6 if quality else 1):
            ammonia, water = volatilities(T, liquid)
            spread = ammonia - water
            liquid = brentq(excess, y - spread - 1, y + 1, (spread,), xtol=1e-2) if quality else y
        shares = fractions(liquid)
        return [T, math.log(shares[0] * math.exp(ammonia) + shares[1] * math.exp(water)), 0, 0, liquid, liquid + spread]

    T = value if held == T_ else 350.0
    line = line_at(T)
    for _ in range(0 if held == T_ else 4):
        T = min(max(1 / (1 / T + (line[LOG_P] - value) / 4200), 150), 640)
        line = line_at(T)
    line[held] = value
    temperature, per_density = reduced(T, 1, line[LIQUID])
    line[LIQUID_DENSITY] = math.log((1.25 + 2.75 * math.sqrt(max(1 - temperature, 0.01))) / per_density)
    line[VAPOR_DENSITY] = line[LOG_P] - math.log(470 * T * (1 - min(math.exp(line[LOG_P]) / 3e7, 0.3)))
    return np.array(line)


def _from_scratch(held: int, value: float, y: float, quality: float) -> Array | None:
    """From the estimate where that is good, and from there in steps up to high pressures."""
    easy = min(value, math.log(20e5)) if held == LOG_P else min(value, 330.0)
    for start in (easy, math.log(3e5) if held == LOG_P else 300.0):
        line = solve(_estimate(held, start, y, quality), held, (y, quality))
        if line is not None:
            break
    else:
        return None
    longest = 0.4 if held == LOG_P else 25.0
    stride, trend = longest, np.eye(6)[held]
    while line[held] != value:
        if stride < 1e-3 * longest:
            return None
        gap = value - line[held]
        trial = line + trend * min(max(gap, -stride), stride)
        trial[held] = value if abs(gap) <= stride else trial[held]
        found = solve(trial, held, (y, quality))
        if found is None:
            stride = min(stride, abs(gap)) / 2
        else:
            trend, line = (found - line) / (found[held] - line[held]), found
    return line


@lru_cache(maxsize=20_000)
def _cell(column: int, row: int, quality: float) -> Array | None:
    return _from_scratch(LOG_P, column * _CELL, row * _CELL, quality)


def nearby_boundary(p: float, y: float, quality: float) -> Array | None:
    """The bubble (0) or dew (1) point at the centre of the cell that holds p and y."""
    return _cell(round(math.log(p) / _CELL), round(y / _CELL), quality)


@lru_cache(maxsize=256)
def boundary(p: float, y: float, quality: float) -> Array | None:
    """The tie line at the bubble (0) or dew (1) point. None if there is none at this pressure."""
    near = nearby_boundary(p, y, quality)
    found = None if near is None else solve(np.array([near[0], math.log(p), *near[2:]]), LOG_P, (y, quality))
    return _from_scratch(LOG_P, math.log(p), y, quality) if found is None else found


def at_temperature(T: float, y: float, quality: float) -> Array | None:
    """The tie line with a given share of vapour."""
    return _from_scratch(T_, T, y, quality)


def mixture(line: Array, y: float) -> dict[str, float]:
    """T, quality, h and s of the mixture with logit y on a tie line."""
    h_liquid, h_vapor, s_liquid, s_vapor = _tie_function()(line)[2].tolist()
    side = int(y > 0)  # the scarcer species, which keeps its digits
    whole, liquid, vapor = (fractions(each)[side] for each in (y, line[LIQUID], line[VAPOR]))
    x = float((whole - liquid) / (vapor - liquid))
    h, s = h_liquid + x * (h_vapor - h_liquid), s_liquid + x * (s_vapor - s_liquid)
    return {"T": float(line[T_]), "quality": x, "h": h, "s": s}


class Glide:
    """The two-phase states of one mixture at one pressure, by the composition of their liquid.

    That runs smoothly from the bubble to the dew point even where the mixture is almost pure.
    """

    def __init__(self, bubble: Array, dew: Array, y: float) -> None:
        self.y = y
        self.points = [(bubble, mixture(bubble, y) | {"quality": 0.0}), (dew, mixture(dew, y) | {"quality": 1.0})]
        """Each tie line that has been found, in order of temperature."""
        self._lock = threading.Lock()

    def find(self, name: str, value: float) -> tuple[Array, dict[str, float]]:
        """The tie line at which T, quality, h or s has a value between those of the two ends."""
        with self._lock:  # Threads share the points, and each search adds to them.
            return self._find(name, value)

    def _find(self, name: str, value: float) -> tuple[Array, dict[str, float]]:
        above = min(max(bisect(self.points, value, key=lambda point: point[1][name]), 1), len(self.points) - 1)
        low, high = self.points[above][0][LIQUID], self.points[above - 1][0][LIQUID]
        for end in (above - 1, above):
            if (self.points[end][1][name] - value) * (1 if end < above else -1) >= 0:
                return self.points[end]
        found = self._at(brentq(lambda liquid: self._at(liquid)[1][name] - value, low, high, xtol=1e-12))
        if len(self.points) > 400:
            self.points[1:-1] = self.points[1:-1:2]
        return found

    def _at(self, liquid: float) -> tuple[Array, dict[str, float]]:
        above = min(max(bisect(self.points, -liquid, key=lambda point: -point[0][LIQUID]), 1), len(self.points) - 1)
        (a, first), (b, second) = self.points[above - 1 : above + 1]
        if liquid in (a[LIQUID], b[LIQUID]):
            return (a, first) if liquid == a[LIQUID] else (b, second)
        start = a + (b - a) * (liquid - a[LIQUID]) / (b[LIQUID] - a[LIQUID])
        start[LIQUID] = liquid
        line = solve(start, LOG_P, LIQUID)
        if line is None:  # Too far from what is known: fill in from the nearer end first.
            nearer = min(a[LIQUID], b[LIQUID], key=lambda end: abs(end - liquid))
            if abs(nearer - liquid) < 1e-3:
                raise ValueError("no tie line")
            self._at((nearer + liquid) / 2)
            return self._at(liquid)
        line[LIQUID] = liquid
        self.points.insert(above, (line, mixture(line, self.y)))
        return self.points[above]


@lru_cache(maxsize=32)
def glide(p: float, y: float) -> Glide | None:
    bubble, dew = boundary(p, y, 0), boundary(p, y, 1)
    return None if bubble is None or dew is None else Glide(bubble, dew, y)
