"""How an optimum moves with the specifications, from its optimality conditions."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from hotwell.base.errors import SolveError
from hotwell.base.evaluation import Array
from hotwell.solver.newton import Indices
from hotwell.solver.optimization import Optimization
from hotwell.solver.optimum import Optimum


def decision_slopes(problem: Optimization, best: Optimum, inputs: Indices) -> Array:
    """The derivative of each decision (a row) by each input (a column), while the same limits bind.

    The conditions ∇L = 0 and g = 0 are differentiated, with the exact Hessian of the Lagrangian L.
    """
    system, outcome = problem.system, best.outcome
    vector, task = np.nan_to_num(outcome.vector), outcome.task
    # Of a limit's multiplier and its slack, both scaled, the larger is the one that is not zero.
    slack = (task.row_bounds[1] - system.residuals(vector)[0][:-1]) * task.row_weights
    rows = np.flatnonzero((task.row_bounds[0] == 0) | (np.abs(outcome.row_prices / task.row_weights) > slack))
    room = np.minimum(vector[problem.columns] - task.bounds[0], task.bounds[1] - vector[problem.columns])
    is_free = np.abs(outcome.bound_prices * task.scale) < room / np.maximum(np.abs(vector[problem.columns]), 1e-12)
    free, scale, weights = problem.columns[is_free], task.scale[is_free], task.row_weights[rows]

    multipliers = np.zeros(len(slack) + 1)
    multipliers[rows], multipliers[-1] = -outcome.row_prices[rows], best.objective_weight
    hessian = sparse.csr_array(system.hessian_function()(vector, multipliers).sparse())[free] * scale[:, None]
    jacobian = system.pattern.astype(float)
    jacobian.data = system.jacobian(vector)[1].copy()
    jacobian = jacobian[rows] * weights[:, None]
    hessian, jacobian = sparse.csc_array(hessian), sparse.csc_array(jacobian)
    curvature, slopes = hessian[:, free] * scale, jacobian[:, free] * scale
    # The small diagonals settle limits that say the same thing, and results that nothing depends on.
    padding = [1e-13 * sparse.eye_array(size) for size in (len(free), len(rows))]
    matrix = sparse.block_array([[curvature + padding[0], slopes.T], [slopes, -padding[1]]], format="csc")
    try:
        steps = splu(matrix).solve(-sparse.vstack([hessian[:, inputs], jacobian[:, inputs]]).toarray())
    except RuntimeError:
        raise SolveError("The optimum is not isolated, so it has no derivatives. Vary fewer parameters.") from None
    moves = np.zeros((len(vector), len(inputs)))
    moves[free] = steps[: len(free)] * scale[:, None]
    return moves[problem.decisions]
