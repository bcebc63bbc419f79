"""Correlations for single drops and bubbles. All are in SI."""

import math
from typing import Any

import casadi as ca
from scipy.constants import g

from hotwell.base.formula import Formula


@Formula
def drop_fourier_number(effectiveness: Any, biot: Any) -> Any:
    """α t / R² at which a rigid drop, under a growing film of condensate, has taken up a share φ of its heat.

    Conduction alone needs the Fo of φ = 1 - (6/π²) Σ exp(-n²π² Fo) / n² (Carslaw and Jaeger). The film, whose
    thickness is in proportion to φ, adds (-φ - ln(1 - φ)) / (3 Bi), where Bi is that of the final film. This
    is Jacobs and Cook's (1978) problem, with the two resistances in series. That is within 10 % of its
    numerical solution for φ from 0.5 to 0.9.

    >>> round(drop_fourier_number(0.75, 5), 3)
    0.134
    """
    share = ca.fmin(ca.fmax(effectiveness, 0.02), 1 - 1e-9)
    x = -ca.log(1 - share**2)
    for _ in range(3):
        terms = [(n, ca.exp(-(n**2) * x)) for n in range(1, 13)]
        left = 6 / math.pi**2 * sum(term / n**2 for n, term in terms)
        x *= ca.exp(ca.log(left / (1 - share)) * left / (6 / math.pi**2 * x * sum(term for _, term in terms)))
    return x / math.pi**2 - (share + ca.log(1 - share)) / (3 * biot)


@Formula
def terminal_velocity(diameter: Any, density: Any, gas_density: Any, gas_viscosity: Any) -> Any:
    """Of a rigid sphere: u* = ((18 / d*²)^0.824 + (0.321 / d*)^0.412)^-1.214, by Turton and Clark (1987).

    It is good to 8 %, for drops up to an Eötvös number of about 0.5.

    >>> round(terminal_velocity(1e-3, 998, 1.2, 1.8e-5), 1)
    3.9
    """
    weight = g * (density - gas_density)
    size = diameter * (gas_density * weight / gas_viscosity**2) ** (1 / 3)
    speed = ((18 / size**2) ** 0.824 + (0.321 / size) ** 0.412) ** -1.214
    return speed * (gas_viscosity * weight / gas_density**2) ** (1 / 3)


@Formula
def fall_height(time: Any, speed: Any, terminal: Any) -> Any:
    """How far a drop that starts at `speed` falls, at a constant drag coefficient.

    z = (u_t² / g) ln(cosh(g t / u_t) + (u_0 / u_t) sinh(g t / u_t)).

    >>> round(fall_height(2, 3, 3), 6)
    6.0
    """
    ratio, decay = speed / terminal, ca.exp(-2 * g * time / terminal)
    return terminal * time + terminal**2 / g * ca.log((1 + ratio + (1 - ratio) * decay) / 2)


@Formula
def bubble_size(hole: Any, volume_flow: Any, density: Any, surface_tension: Any) -> Any:
    """The diameter of bubbles from one hole: d³ = a + √(a² + 15 V² D / g), with a = 3 σ D / (ρ g).

    Beer's equation as Mersmann (1978) gives it, for thin liquids. At no flow it is Tate's law.

    >>> round(1e3 * bubble_size(1e-3, 0, 998, 0.072), 2)
    3.53
    """
    static = 3 * surface_tension * hole / (density * g)
    return (static + ca.sqrt(static**2 + 15 * volume_flow**2 * hole / g)) ** (1 / 3)


@Formula
def rise_velocity(diameter: Any, density: Any, viscosity: Any, surface_tension: Any) -> Any:
    """Of a bubble in a liquid that is not exceptionally pure, by Grace, Wairegi and Nguyen (1976).

    u = μ M^-0.149 (J - 0.857) / (ρ d), where J is the lesser of 0.94 H^0.757 and 3.42 H^0.441, and
    H = (4/3) Eo M^-0.149 (μ / 0.0009)^-0.14. For H above 2 and Eo below 40.

    >>> round(rise_velocity(6e-3, 998, 1e-3, 0.072), 2)
    0.24
    """
    morton = (g * viscosity**4 / (density * surface_tension**3)) ** -0.149
    h = 4 / 3 * g * density * diameter**2 / surface_tension * morton * (viscosity / 9e-4) ** -0.14
    return viscosity / (density * diameter) * morton * (ca.fmin(0.94 * h**0.757, 3.42 * h**0.441) - 0.857)


def collapse_fourier_number(peclet: Any, jakob: Any, density_ratio: Any) -> Any:
    """α t / R² for a rising bubble to shrink to a drop, by Jacobs, Fannar and Beggs (1978).

    (R / R0)^1.5 = 1 - 0.6049 √Pe Ja (ρ_c / ρ_v - 1) Fo. Ja is ρ c ΔT / (ρ_c Δh), for the share of the
    temperature difference that lies in the liquid, and `density_ratio` is ρ_c / ρ_v.

    >>> round(collapse_fourier_number(1e4, 0.01, 100), 4)
    0.015
    """
    return (1 - density_ratio**-0.5) / (0.6049 * peclet**0.5 * jakob * (density_ratio - 1))
