"""Specifications that are right in number, but say the same thing."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from hotwell.base.evaluation import Array
from hotwell.solver.structure import candidates, is_users, scaled_jacobian, shorten, statements

if TYPE_CHECKING:
    from hotwell.solver.simulation import Simulation

_SINGULAR = 1e-11
"""A singular value of the scaled Jacobian that is no more than the error of the solution."""


def explain_dependence(simulation: Simulation, vector: Array, given: Array, anywhere: bool = False) -> str | None:
    """The message, if the Jacobian is singular at this plant, which must meet its balances.

    With `anywhere`, the plant need not meet the specifications. Then only a dependence that does not rest on its phases
    or on the places of its pinches counts, since the solution may have others.
    """
    model, (rows, columns) = simulation.model, simulation.structure.core()
    exact = vector.copy()
    exact[model.softness] = 0
    jacobian = scaled_jacobian(model, exact)[rows]
    if not len(rows) or not np.isfinite(jacobian.data).all():
        return None
    square = sparse.csc_array(jacobian[:, columns])
    left, right = _null_vectors(square)
    if not np.linalg.norm(square @ right) < _SINGULAR:
        return None
    involved = rows[np.abs(left) > 1e-6]
    if anywhere and any(row not in model.system.algebraic or model.equalities[row].is_minimum for row in involved):
        return None
    weights = np.abs(left @ jacobian) * simulation.fixed
    repeated = statements(model, given, np.flatnonzero(weights > 1e-4 * weights.max()))
    repeated += [
        f"the constraint {model.equalities[i].label}" for i in involved if is_users(model.equalities[i].source)
    ]
    if not repeated:
        return None
    which = "This specification has no effect" if len(repeated) == 1 else "These specifications fix the same thing"
    loose = candidates(model, columns[np.abs(right) > 1e-4 * np.abs(right).max()])
    return f"{which} at these values:\n  {shorten(repeated)}\nReplace one with one of these:\n  {loose}"


def _null_vectors(matrix: sparse.csc_array) -> tuple[Array, Array]:
    """The left and right vectors of the least singular value, by inverse iteration."""
    random = np.random.default_rng(0)
    nudged = matrix.copy()  # So that even an exactly singular matrix has factors.
    nudged.data = nudged.data + 1e-14 * random.standard_normal(nudged.nnz)
    right = random.standard_normal(matrix.shape[0])
    try:
        factors = splu(nudged + 1e-16 * sparse.eye_array(len(right), format="csc"))
    except RuntimeError:
        return right, right
    for _ in range(2):
        left = factors.solve(right, "T")
        right = factors.solve(left := left / np.linalg.norm(left))
        right /= np.linalg.norm(right)
    return left, right
