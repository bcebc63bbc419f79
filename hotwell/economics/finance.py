"""Discounting."""

from typing import Any

import casadi as ca

from hotwell.base.formula import Formula


def _log_annuity(force: Any, years: Any) -> Any:
    """ln Σ exp(-force × year) over the years from 1, smooth at a force of zero."""

    def log_sinhc(x: Any) -> Any:
        small = ca.fabs(x) < 1e-3
        size = ca.if_else(small, 1, ca.fabs(x))
        return ca.if_else(small, x * x / 6, size + ca.log((1 - ca.exp(-2 * size)) / (2 * size)))

    return ca.log(years) - force * (years + 1) / 2 + log_sinhc(force * years / 2) - log_sinhc(force / 2)


@Formula
def annuity_factor(rate: Any, years: Any) -> Any:
    """The present worth of one unit of money at the end of each year: Σ (1 + rate)^-year.

    >>> round(annuity_factor(0.08, 30), 4), round(annuity_factor(0, 20), 9)
    (11.2578, 20.0)
    """
    return ca.exp(_log_annuity(ca.log(1 + rate), years))


@Formula
def internal_rate_of_return(capital: Any, cash_flow: Any, years: Any) -> Any:
    """The rate at which an even yearly cash flow just repays the capital. -1 if it is not positive.

    >>> round(internal_rate_of_return(1000, 200, 10), 4)
    0.151
    """
    force, target = ca.SX.sym("force"), ca.SX.sym("target")
    span = ca.SX.sym("span")
    gap = _log_annuity(force, span) - target
    step = ca.Function("step", [force, target, span], [force - gap / ca.gradient(gap, force)])
    payback, found = ca.log(ca.fmax(capital, 1e-9) / ca.fmax(cash_flow, 1e-9)), 0
    for _ in range(8):  # Newton's method, on a convex function that is nearly straight at both ends
        found = step(found, payback, years)
    return ca.if_else(cash_flow > 0, ca.exp(found) - 1, -1)
