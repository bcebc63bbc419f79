"""Temperature differences along an exchanger."""

from collections.abc import Sequence
from typing import Any

import casadi as ca

from hotwell.base.formula import Formula, Safeguard

SMALLEST_DIFFERENCE = 1e-5
"""In kelvin. A smaller or negative difference transfers heat as if it were this."""


@Formula
def log_mean(a: Any, b: Any) -> Any:
    """The logarithmic mean (a - b) / ln(a / b) of two temperature differences, in K.

    It is smooth where they are equal, and stays positive where one is zero or negative, so that a solver
    can pass through a temperature cross.

    >>> round(log_mean(20, 10), 4), log_mean(7, 7)
    (14.427, 7.0)
    """
    floor = SMALLEST_DIFFERENCE

    def logarithm(x: Any) -> Any:
        return ca.log(ca.fmax(x, floor)) + ca.fmin(x - floor, 0) / floor

    mean = ca.fmax((a + b) / 2, floor)
    spread = (a - b) / (2 * mean)
    close = ca.fabs(spread) < 1e-3
    series = mean / (1 + spread**2 / 3 + spread**4 / 5)
    return ca.if_else(close, series, (a - b) / ca.if_else(close, 1, logarithm(a) - logarithm(b)))


@Safeguard
def bowed(mean: Any, bulge: Any) -> Any:
    """The mean of a difference that lies `bulge` above a straight line at its middle, by Simpson's rule.

    The correction levels off, so that the mean stays positive.

    >>> round(bowed(10, 0.03), 4), bowed(10, 0)
    (10.02, 10.0)
    """
    return mean * ca.exp(ca.tanh(2 / 3 * bulge / mean))


def cubic_terms(values: Sequence[Any], back: Any, ahead: Any) -> tuple[Any, ...]:
    """For t from 0 at `start` to 1 at `end`: the parabola's term in t², and what each neighbour makes the one in t³."""
    before, start, middle, end, after = values
    b = 2 * (start - 2 * middle + end)

    def term(t: Any, value: Any, width: Any) -> Any:
        missed = value - start - t * (end - start + b * (t - 1))
        return ca.if_else(width > 0, missed / ca.if_else(width > 0, t * (t - 0.5) * (t - 1), 1), 0)

    return b, term(-back / 2, before, back), term(1 + ahead / 2, after, ahead)


@Formula
def lowest(before: Any, start: Any, middle: Any, end: Any, after: Any, back: Any, ahead: Any) -> Any:
    """The lowest point of the cubic through a section's values at its `start`, `middle` and `end`.

    The cubic term comes from the middles of the sections `before` and `after`, which are `back` and `ahead` times as
    wide. One of no width is not used.

    >>> lowest(0, 3, 2, 1, 0, 0, 0), lowest(0, 2, 0, 6, 0, 0, 0), lowest(-2, 0, -10, -8, 30, 1, 1) < -11
    (1.0, -0.25, True)
    """
    parabola, first, second = cubic_terms((before, start, middle, end, after), back, ahead)
    c = (first + second) / ca.fmax((back > 0) + (ahead > 0), 1)
    b = parabola - 1.5 * c
    a = end - start - b - c
    # The minimum of start + a t + b t² + c t³ is at t = -a / (b + sqrt(b² - 3 a c)).
    discriminant = b * b - 3 * a * c
    below = b + ca.sqrt(ca.fmax(discriminant, 1e-30))
    inside = ca.logic_and(discriminant > 0, ca.logic_and(a * below < 0, a * a < below * below))
    t = -a / ca.if_else(inside, below, 1)
    ends = ca.fmin(start, end)
    return ca.if_else(inside, ca.fmin(start + t * (a + t * (b + t * c)), ends), ends)


def bulges(x: Sequence[Any], differences: Sequence[Any], centred: bool) -> list[Any]:
    """For each half of a section, how far the parabola through its three states lies above a straight line."""
    rise = (2 * differences[1] - differences[0] - differences[2]) / 8
    if centred:
        return [rise, rise]
    shift = (2 * x[1] - x[0] - x[2]) / 8
    return [rise - shift * (differences[k + 1] - differences[k]) / (x[k + 1] - x[k] + 1e-9) for k in (0, 1)]
