"""Linear least squares with one-sided terms."""

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import nnls

from hotwell.base.evaluation import Array


def least_squares(A: Array, b: Array, C: Array, d: Array, damping: float) -> Array:
    """The y that minimises |A y - b|² + |min(C y - d, 0)|² + damping |y|²."""
    upper = np.linalg.qr(np.vstack([A, np.sqrt(damping) * np.eye(A.shape[1])]), mode="r")
    inverse = solve_triangular(upper, np.eye(len(upper)), check_finite=False)
    y = inverse @ (inverse.T @ (A.T @ b))
    if (C @ y < d).any():  # The one-sided terms' multipliers solve a non-negative problem.
        G = (C @ inverse).T
        dual = np.vstack([G, np.eye(len(d))]), np.concatenate([np.zeros(len(G)), d - C @ y])
        y = y + inverse @ (G @ nnls(*dual, maxiter=50 * len(d))[0])
    return np.asarray(y)
