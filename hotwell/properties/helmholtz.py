"""The terms of multiparameter Helmholtz equations, as CoolProp's fluid files describe them.

Each function gives a part of the reduced Helmholtz energy a/RT at the inverse reduced temperature `tau`
and the reduced density `delta`, which are CasADi symbols. All properties follow by differentiation.
"""

from collections.abc import Callable, Sequence
from typing import Any

import casadi as ca
import numpy as np

Terms = dict[str, Any]


def power_sum(
    n: Sequence[Any], d: Sequence[float], t: Sequence[float], c: Sequence[float], tau: Any, delta: Any
) -> Any:
    """Σ n δ^d τ^t exp(-δ^c), with no exponential where c is 0.

    Terms are grouped so that each distinct power and exponential is evaluated once.
    """
    exponents, which_exponent = np.unique(np.asarray(t, float), return_inverse=True)
    groups, which_group = np.unique(np.column_stack([c, d]).astype(float), axis=0, return_inverse=True)
    decays, which_decay = np.unique(groups[:, 0], return_inverse=True)
    coefficients = np.zeros((len(groups), len(exponents)))
    np.add.at(coefficients, (which_group.ravel(), which_exponent), n)
    in_tau = ca.mtimes(ca.sparsify(ca.DM(coefficients)), ca.exp(ca.DM(exponents) * ca.log(tau)))
    in_both = in_tau * delta ** ca.DM(groups[:, 1])
    membership = (np.arange(len(decays))[:, None] == which_decay).astype(float)
    damping = ca.exp(-ca.DM((decays > 0).astype(float)) * delta ** ca.DM(decays))
    return ca.dot(damping, ca.mtimes(ca.sparsify(ca.DM(membership)), in_both))


def _columns(terms: Terms, names: str) -> list[Any]:
    return [ca.DM(np.asarray(terms[name], float)) for name in names.split()]


def _damped(terms: Terms, tau: Any, delta: Any, exponent: Any) -> Any:
    """Σ n δ^d τ^t exp(exponent)."""
    n, d, t = _columns(terms, "n d t")
    return ca.dot(n, delta**d * ca.exp(t * ca.log(tau) + exponent))


def _power(terms: Terms, tau: Any, delta: Any) -> Any:
    return power_sum(terms["n"], terms["d"], terms["t"], terms["l"], tau, delta)


def _gaussian(terms: Terms, tau: Any, delta: Any) -> Any:
    eta, epsilon, beta, gamma = _columns(terms, "eta epsilon beta gamma")
    return _damped(terms, tau, delta, -eta * (delta - epsilon) ** 2 - beta * (tau - gamma) ** 2)


def _exponential(terms: Terms, tau: Any, delta: Any) -> Any:
    g, c = _columns(terms, "g l")
    return _damped(terms, tau, delta, -g * (c > 0) * delta**c)


def _double_exponential(terms: Terms, tau: Any, delta: Any) -> Any:
    gd, ld, gt, lt = _columns(terms, "gd ld gt lt")
    return _damped(terms, tau, delta, -gd * delta**ld - gt * tau**lt)


def _lemmon_2005(terms: Terms, tau: Any, delta: Any) -> Any:
    c, m = _columns(terms, "l m")
    return _damped(terms, tau, delta, -(c > 0) * delta**c - (m > 0) * tau**m)


def _gao(terms: Terms, tau: Any, delta: Any) -> Any:
    eta, epsilon, beta, gamma, b = _columns(terms, "eta epsilon beta gamma b")
    return _damped(terms, tau, delta, eta * (delta - epsilon) ** 2 + 1 / (beta * (tau - gamma) ** 2 + b))


def _non_analytic(terms: Terms, tau: Any, delta: Any) -> Any:
    n, a, b, beta, A, B, C, D = _columns(terms, "n a b beta A B C D")
    square = (delta - 1) ** 2 + 1e-30  # keeps the derivatives finite at the critical density
    theta = 1 - tau + A * square ** (1 / (2 * beta))
    distance = theta**2 + B * square**a
    return delta * ca.dot(n, distance**b * ca.exp(-C * square - D * (tau - 1) ** 2))


def _planck_einstein(n: Any, theta: Any, tau: Any, c: Any = 1, d: Any = -1) -> Any:
    """Σ n ln(c + d exp(θ τ))."""
    return ca.dot(ca.DM(n), ca.log(c + d * ca.exp(ca.DM(theta) * tau)))


def _planck_einstein_generalized(terms: Terms, tau: Any) -> Any:
    # With the growing exponential taken out of the logarithm, which would overflow when cold.
    total = 0
    for n, theta, c, d in zip(terms["n"], terms["t"], terms["c"], terms["d"], strict=True):
        if theta > 0:
            total += n * theta * tau + _planck_einstein(n, -theta, tau, d, c)
        else:
            total += _planck_einstein(n, theta, tau, c, d)
    return total


def heat_capacity_term(c: float, t: float, T: Any, T0: float) -> Any:
    """The part of a/RT that comes from cp0/R = c T^t, with zero enthalpy and entropy at T0."""
    enthalpy = c * ca.log(T / T0) if t == -1 else c * (T ** (t + 1) - T0 ** (t + 1)) / (t + 1)
    entropy = c * ca.log(T / T0) if t == 0 else c * (T**t - T0**t) / t
    return enthalpy / T - entropy


def _polynomial(terms: Terms, tau: Any) -> Any:
    T = terms["Tc"] / tau
    return sum(heat_capacity_term(c, t, T, terms["T0"]) for c, t in zip(terms["c"], terms["t"], strict=True))


def _aly_lee(terms: Terms, tau: Any) -> Any:
    constant, sinh, sinh_temperature, cosh, cosh_temperature = terms["c"]
    total = heat_capacity_term(constant, 0, terms["Tc"] / tau, terms["T0"])
    if sinh:
        total += _planck_einstein(sinh, -2 * sinh_temperature / terms["Tc"], tau)
    if cosh:
        total += _planck_einstein(-cosh, -2 * cosh_temperature / terms["Tc"], tau, d=1)
    return total


RESIDUAL: dict[str, Callable[[Terms, Any, Any], Any]] = {
    "ResidualHelmholtzPower": _power,
    "ResidualHelmholtzGaussian": _gaussian,
    "ResidualHelmholtzExponential": _exponential,
    "ResidualHelmholtzDoubleExponential": _double_exponential,
    "ResidualHelmholtzLemmon2005": _lemmon_2005,
    "ResidualHelmholtzGaoB": _gao,
    "ResidualHelmholtzNonAnalytic": _non_analytic,
}

# The ideal part's dependence on temperature. Its ln(delta) is added by the caller.
IDEAL: dict[str, Callable[[Terms, Any], Any]] = {
    "IdealGasHelmholtzLead": lambda terms, tau: terms["a1"] + terms["a2"] * tau,
    "IdealGasHelmholtzEnthalpyEntropyOffset": lambda terms, tau: terms["a1"] + terms["a2"] * tau,
    "IdealGasHelmholtzLogTau": lambda terms, tau: terms["a"] * ca.log(tau),
    "IdealGasHelmholtzPower": lambda terms, tau: ca.dot(ca.DM(terms["n"]), tau ** ca.DM(terms["t"])),
    "IdealGasHelmholtzPlanckEinstein": lambda terms, tau: _planck_einstein(
        terms["n"], -np.asarray(terms["t"], float), tau
    ),
    "IdealGasHelmholtzPlanckEinsteinFunctionT": lambda terms, tau: _planck_einstein(
        terms["n"], -np.asarray(terms["v"]) / terms["Tcrit"], tau
    ),
    "IdealGasHelmholtzPlanckEinsteinGeneralized": _planck_einstein_generalized,
    "IdealGasHelmholtzCP0Constant": lambda terms, tau: heat_capacity_term(
        terms["cp_over_R"], 0, terms["Tc"] / tau, terms["T0"]
    ),
    "IdealGasHelmholtzCP0PolyT": _polynomial,
    "IdealGasHelmholtzCP0AlyLee": _aly_lee,
}
