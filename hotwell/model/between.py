"""The states halfway between known ones, for many at once. That is ten times as quick as a flash for each."""

from contextlib import suppress
from typing import Any

import casadi as ca
import numpy as np

from hotwell.base.errors import StateError
from hotwell.base.evaluation import Array, Evaluator, Mask
from hotwell.base.native import Composite
from hotwell.base.threads import unique
from hotwell.model.state import kernel_of
from hotwell.properties.fluid import Fluid, Phase, State

PHASE, P, H, T, QUALITY = 0, 1, 2, 3, 5
"""Columns of a table that has the entries of a state in each row."""
_WET = Phase.TWO_PHASE.value
_LAST_STEP = 1e-5
"""As a share of each value. Newton's method leaves an error of the order of its square."""


def halfway(fluid: Fluid, first: Array, second: Array) -> Array:
    """The stable states at the mean p and h of each pair of rows, without their entropy. NaN where there is none."""
    table = (first + second) / 2
    for k in (first[:, PHASE] != second[:, PHASE]).nonzero()[0].tolist():
        table[k, PHASE], table[k, T:] = (inside := _inside(first[k], second[k]))[PHASE], inside[T:]
    found = _newton(fluid, table)
    found[found] = fluid.is_stable(State.unpack(fluid, table[found].T))
    for k in (~found).nonzero()[0].tolist():
        guess = State.unpack(fluid, ((first[k] + second[k]) / 2).tolist())
        table[k] = np.nan
        with suppress(StateError):
            if np.isfinite([guess.p, guess.h, *guess.composition]).all():
                table[k] = fluid.flash(guess.composition, None, p=guess.p, h=guess.h).entries
    return table


def _inside(a: Array, b: Array) -> Array:
    """Of two states in different phases, the one that is not on the boundary between them."""
    wet, other = (a, b) if a[PHASE] == _WET else (b, a)
    return wet if 1e-6 < wet[QUALITY] < 1 - 1e-6 else other


def _newton(fluid: Fluid, table: Array) -> Mask:
    """Move each row onto the fluid's equations, in its phase. Gives which got there."""
    evaluate, unknowns, is_relative = _linearised(fluid)
    size = len(unknowns)
    found, waiting = np.zeros(len(table), bool), np.flatnonzero(np.isfinite(table).all(axis=1))
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        for _ in range(6):
            rows = table[waiting]
            linear = evaluate.each(rows).reshape(-1, size, size + 1)
            steps, now = np.linalg.solve(linear[:, :, 1:], linear[:, :, :1])[:, :, 0], rows[:, unknowns]
            table[waiting[:, None], unknowns] = now - steps
            sizes = np.abs(steps / np.where(is_relative, now, 1)).max(axis=1)
            found[waiting] = sizes < _LAST_STEP
            if not len(waiting := waiting[(sizes >= _LAST_STEP) & (sizes < 0.9)]):
                break
    return found


@unique
def _linearised(fluid: Fluid) -> tuple[Evaluator, Any, Mask]:
    """From a state to each equation's residual and its slopes by the unknowns; those; and which are positive."""
    kernel = kernel_of(fluid)
    unknowns = [T, QUALITY, *range(kernel.width - len(fluid.internals), kernel.width)]

    def build() -> Any:
        x = ca.MX.sym("x", kernel.width)
        residuals, slopes = kernel.jacobian()(x[PHASE], x)
        return ca.Function("linearised", [x], [ca.densify(ca.horzcat(residuals, slopes[:, unknowns])[:-1, :].T)])

    is_relative = np.array([True, False, *(unit == "kg/m3" for unit in fluid.internals.values())])
    return Evaluator(Composite(build, [kernel.jacobian])), np.array(unknowns), is_relative
