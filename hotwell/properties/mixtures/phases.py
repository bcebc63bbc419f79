"""One phase of a mixture, and the equations between two.

A phase's composition is held as its *shifts* from the whole mixture's: its mass fraction of component i is in
proportion to z_i exp(shift_i), and the last component's shift is zero. The equations then stay regular where a
component is only a trace, or absent, or at an azeotrope.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from hotwell.base.evaluation import Evaluator
from hotwell.base.native import Routine
from hotwell.properties.coolprop import CoolPropFluid

Fractions = tuple[float, ...]
"""The mass fraction of every component, the last one's too."""
TRACE = 1e-13
"""The least fraction of which a logarithm is taken. The rest of an equation goes on smoothly through zero."""


class OnePhase(NamedTuple):
    p: Any
    u: Any
    s: Any
    potentials: Any
    """Of each component, μ/RT less ln(mass fraction) and less its share of p/density."""


class Root(NamedTuple):
    """What kind of state a temperature and a density make. An equation of state has false roots, which are neither."""

    is_liquid: bool
    is_vapor: bool
    reduced_temperature: float


class Equation(ABC):
    """A mixture's equation of state. A subclass gives its Helmholtz energy, and all else follows here."""

    components: Sequence[CoolPropFluid]
    molar_masses: Sequence[float]
    gas_constant: float

    @abstractmethod
    def reduced_helmholtz(self, T: Any, molar_density: Any, x: Sequence[Any]) -> Any:
        """a/RT without Σ x ln x, at the mole fractions x, for CasADi symbols."""

    @abstractmethod
    def reducing_point(self, x: Sequence[Any]) -> tuple[Any, Any]:
        """The temperature and molar volume that the residual part is reduced with. They are near the critical ones."""

    def lowest_temperature(self, liquid: Sequence[Any]) -> Any:
        """For a phase of these mass fractions: by default the components' lowest, averaged by mole."""
        return self.average([each.temperature_range[0] for each in self.components], liquid)

    def moles(self, fractions: Sequence[Any]) -> tuple[list[Any], Any]:
        """The mole fractions and the molar mass, for numbers, arrays and symbols."""
        amounts = [w / M for w, M in zip(fractions, self.molar_masses, strict=True)]
        molar_mass = 1 / sum(amounts)
        return [amount * molar_mass for amount in amounts], molar_mass

    def average(self, values: Sequence[float], fractions: Sequence[Any]) -> Any:
        """By mole."""
        return sum(x * value for x, value in zip(self.moles(fractions)[0], values, strict=True))

    @cached_property
    def _phase(self) -> Any:
        v = ca.SX.sym("v", 2 + len(self.components))
        T, density, *fractions = ca.vertsplit(v)
        x, M = self.moles(fractions)
        masses, RT = ca.DM(self.molar_masses), self.gas_constant * T
        # Σ x ln x is parted into Σ x ln w, which is differentiated by hand, and a smooth rest.
        smooth = self.reduced_helmholtz(T, density / M, x) + ca.dot(ca.vertcat(*x), ca.log(M / masses))
        a = ca.cse(RT / M * smooth)
        slopes = ca.gradient(a, v)
        mixing = -self.gas_constant * ca.dot(v[2:] / masses, ca.log(ca.fmax(v[2:], TRACE)))
        potentials = masses / RT * (a + slopes[2:] - ca.dot(v[2:], slopes[2:]) - RT / M)
        outputs = [density**2 * slopes[1], a - T * slopes[0], mixing - slopes[0], potentials]
        return ca.Function("phase", [v], outputs, {"cse": True})

    def phase(self, T: Any, density: Any, fractions: Sequence[Any]) -> OnePhase:
        """For CasADi symbols."""
        return OnePhase(*self._phase(ca.vertcat(T, density, *fractions)))

    def coexistence(
        self, T: Any, p: Any, quality: Any, densities: Sequence[Any], shifts: Sequence[Any], whole: Sequence[Any]
    ) -> tuple[list[Any], Any, Any]:
        """For symbols: the residuals of equal pressure, equal potentials and the lever rule, and then h and s."""
        pressures, potentials, levers, h, s = [], [], ca.SX(0), 0, 0
        for share, density, own in zip((1 - quality, quality), densities, halves(shifts), strict=True):
            ratios = ca.vertcat(*enrichment(own, whole, ca.exp))
            phase = self.phase(T, density, ca.vertsplit(ratios * ca.vertcat(*whole)))
            work = p * ca.DM(self.molar_masses) / (density * self.gas_constant * T)
            pressures.append(phase.p - p)
            potentials.append(phase.potentials + work + ca.log(ratios))
            levers += share * (ratios[:-1] - ratios[-1])
            h, s = h + share * (phase.u + p / density), s + share * phase.s
        return [*pressures, *ca.vertsplit(potentials[0] - potentials[1]), *ca.vertsplit(levers)], h, s

    def _compiled(self, outputs: Any) -> Any:
        """A CasADi function of [T, density, *fractions]."""
        v = ca.SX.sym("v", 2 + len(self.components))
        found = outputs(v, self.phase(v[0], v[1], ca.vertsplit(v[2:])))
        return ca.Function("phase", [v], [ca.densify(ca.vertcat(*found))], {"cse": True})

    @cached_property
    def _caloric(self) -> Evaluator:
        return Evaluator(
            Routine.of(self._compiled(lambda v, x: [*x[:3], ca.vec(ca.jacobian(ca.vertcat(*x[:3]), v[:2]))]))
        )

    @cached_property
    def _potentials(self) -> Evaluator:
        return Evaluator(Routine.of(self._compiled(lambda v, phase: [phase.potentials])))

    @cached_property
    def _mechanical(self) -> Evaluator:
        return Evaluator(Routine.of(self._mechanics))

    @cached_property
    def _mechanics(self) -> Any:
        """To p, its slope with density, a `Root`, and a density to search for a liquid from."""

        def outputs(v: Any, phase: OnePhase) -> list[Any]:
            x, M = self.moles(ca.vertsplit(v[2:]))
            temperature, volume = self.reducing_point(x)
            slope, reduced = ca.jacobian(phase.p, v[1]), v[1] / M * volume
            # The false roots lie well inside the dome. Near its top, the reducing point is too rough to tell.
            depth = ca.fmax(0.98 - v[0] / temperature, 0)
            stretch = sum(a * b for a, b in zip(x, self._stretches, strict=True))
            liquid = reduced > 0.85 * (1 + stretch * _swelling(depth))
            gas_like = phase.p * M > 0.15 * v[1] * self.gas_constant * v[0]
            vapor = gas_like * (reduced < ca.fmax(1.2 - 1.8 * ca.sqrt(depth), 0.3))
            sound = (slope > 0) * (reduced < 6)
            kinds = [sound * ca.fmax(kind, depth == 0) for kind in (liquid, vapor)]
            dense = (1.3 + stretch * _swelling(depth + 0.02)) * M / volume
            return [phase.p, slope, *kinds, v[0] / temperature, dense]

        return self._compiled(outputs)

    @cached_property
    def _stretches(self) -> list[float]:
        """How much denser than a simple fluid's each component's liquid is."""
        found = []
        for each in self.components:
            T = max(0.7 * each.critical_temperature, each.temperature_range[0])
            found.append(
                (each.saturation(T)[1] / each.critical_density - 1) / _swelling(1 - T / each.critical_temperature)
            )
        return found

    def evaluate(self, T: float, density: float, fractions: Fractions) -> list[float]:
        """[p, u, s], their slopes with T, and their slopes with density."""
        return list(self._caloric((T, density, *fractions))[0].tolist())

    def potentials(self, T: float, p: float, density: float, fractions: Sequence[float]) -> Any:
        """μ/RT of each component, less ln(mass fraction)."""
        work = p / (density * self.gas_constant * T) * np.array(self.molar_masses)
        return self._potentials((T, density, *fractions))[0] + work

    def root(self, T: float, density: float, fractions: Sequence[float]) -> Root:
        _, _, liquid, vapor, reduced, _ = self._mechanical((T, density, *fractions))[0].tolist()
        return Root(liquid == 1, vapor == 1, reduced)

    def roots(self, T: Any, density: Any, fractions: Sequence[Any]) -> tuple[Any, ...]:
        """Like `root`, for arrays."""
        found = self._mechanical.each(np.array([T, density, *fractions]).T)
        return found[:, 2] == 1, found[:, 3] == 1, found[:, 4]

    def dense(self, T: float, fractions: Sequence[float]) -> float:
        """A little above the density of the saturated liquid."""
        return float(self._mechanical((T, 1.0, *fractions))[0][5])

    def density_at(self, p: float, T: float, fractions: Sequence[float], liquid: bool) -> float:
        """The liquid's or the vapour's root, approached from outside so that no false one is met. NaN if none."""
        density = self.dense(T, fractions)
        if not liquid:
            density = min(p * self.moles(fractions)[1] / (self.gas_constant * T), 0.2 * density)
        for _ in range(100):
            found, slope, is_liquid, is_vapor, *_ = self._mechanical((T, density, *fractions))[0].tolist()
            if not slope > 0:
                break
            step = (p - found) / slope
            density += min(max(step, -0.15 * density), 0.3 * density)
            if abs(step) < 1e-8 * density:
                return density if (is_liquid if liquid else is_vapor) else math.nan
        return math.nan


def _swelling(depth: Any) -> Any:
    """Guggenheim's reduced density of a simple saturated liquid, less one, at 1 - T/Tc."""
    return 0.75 * depth + 1.75 * depth ** (1 / 3)


def halves(shifts: Sequence[Any]) -> tuple[Sequence[Any], Sequence[Any]]:
    """The liquid's shifts and the vapour's."""
    return shifts[: len(shifts) // 2], shifts[len(shifts) // 2 :]


def enrichment(shifts: Sequence[Any], whole: Sequence[Any], exp: Any = math.exp) -> list[Any]:
    """Each component's mass fraction in a phase, over that in the whole."""
    factors = [*map(exp, shifts), 1.0]
    total = sum(z * factor for z, factor in zip(whole, factors, strict=True))
    return [factor / total for factor in factors]


def shifted(shifts: Sequence[Any], whole: Sequence[Any], exp: Any = math.exp) -> list[Any]:
    """A phase's mass fractions."""
    return [z * ratio for z, ratio in zip(whole, enrichment(shifts, whole, exp), strict=True)]
