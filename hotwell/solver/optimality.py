"""How a solution or an optimum moves with the specifications."""

from contextlib import suppress

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from hotwell.base.errors import SolveError, StateError
from hotwell.base.evaluation import Array
from hotwell.solver.newton import Indices
from hotwell.solver.optimization import Optimization
from hotwell.solver.optimum import Optimum
from hotwell.solver.simulation import Simulation

_STEP = 1e-3
"""Of a central difference: the most that any variable changes, as a share of its size."""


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
    pushes = sparse.csc_array(sparse.vstack([hessian, jacobian]))
    fits, refits = _fit_slopes(problem.simulation, best.solution.vector, np.concatenate([inputs, problem.decisions]))
    try:
        steps = -splu(matrix).solve(np.hstack([pushes[:, inputs].toarray(), pushes[:, fits] @ refits]))
    except RuntimeError:
        raise SolveError("The optimum is not isolated, so it has no derivatives. Vary fewer parameters.") from None
    moves = np.zeros((len(vector), steps.shape[1]))
    moves[free] = steps[: len(free)] * scale[:, None]
    direct, by_inputs, by_decisions = np.split(moves[problem.decisions], [len(inputs), 2 * len(inputs)], axis=1)
    # The decisions move the fits, and the fits move the decisions.
    return np.asarray(np.linalg.solve(np.eye(len(problem.decisions)) - by_decisions, direct + by_inputs))


def solution_slopes(simulation: Simulation, vector: Array, inputs: Indices, outputs: Indices) -> Array:
    """The derivative of each output (a row) by each given input (a column), at a solution."""
    model = simulation.model
    fractions = model.positions(x for each in model.regimes.fits for x in each.unfitted)
    slopes, mixing = np.split(simulation.sensitivities(vector, inputs, np.append(outputs, fractions)), [len(outputs)])
    if (moving := np.abs(mixing * np.fmax(np.abs(vector[inputs]), 1e-3)).max(axis=0, initial=0) > 1e-9).any():
        fits, refits = _fit_slopes(simulation, vector, inputs[moving])
        slopes[:, moving] += simulation.sensitivities(vector, fits, outputs) @ refits
    return slopes


def _fit_slopes(simulation: Simulation, vector: Array, inputs: Indices) -> tuple[Indices, Array]:
    """The settings of the local fits, and how they follow a solution as each input (a column) changes.

    A fit of a transport property has the fluid's value and slopes at its centre, but not its curvature, nor its
    change with composition. Both are in these derivatives, which are central differences.
    """
    model, fits = simulation.model, simulation.model.regimes.fits
    settings = model.positions(x for each in fits for x in each.outputs)
    found = np.zeros((len(settings), len(inputs)))
    if not fits:
        return settings, found
    shape = model.shape(vector)
    tangents = simulation.sensitivities(vector, inputs, np.arange(len(vector)))
    sizes = np.fmax(shape.scale, np.abs(vector))
    shares = np.abs(tangents[sizes > 0]) / sizes[sizes > 0, None]

    def refitted(moved: Array) -> list[Array]:
        with suppress(StateError):  # At the edge of a fluid's range, the difference is taken on one side.
            if simulation.newton.solve(moved, shape):
                for each in fits:
                    each.adjust(model.values(moved, simulation.fixed))
                return [moved]
        return []

    centre = refitted(vector.copy())
    for k, step in enumerate(_STEP / np.fmax.reduce(shares, initial=1e-30)):
        ends = centre + refitted(vector + step * tangents[:, k]) + refitted(vector - step * tangents[:, k])
        if len(ends) > 1:
            found[:, k] = (ends[-1] - ends[-2])[settings] / (ends[-1] - ends[-2])[inputs[k]]
    return settings, found
