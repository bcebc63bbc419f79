"""What an optimisation keeps track of."""

from dataclasses import dataclass, field

import numpy as np

from hotwell.base.evaluation import Array
from hotwell.solver.program import Bounds, Outcome
from hotwell.solver.simulation import Solution


@dataclass(eq=False)
class Optimum:
    solution: Solution
    objective: float
    """Of the expression that is minimised."""
    outcome: Outcome
    objective_weight: float


@dataclass
class Progress:
    """What one local search has learnt so far."""

    vector: Array
    """The solution that IPOPT starts from next."""
    guide: Outcome | None = None
    """A solve close by, whose multipliers IPOPT starts from."""
    best: Optimum | None = None
    settled: bool = False
    radius: float = np.inf
    """How far IPOPT may move each decision, as a share of its range."""
    closing_in: bool = False
    """The radius was cut to home in on the optimum, and not to keep IPOPT out of trouble."""
    visited: set[bytes] = field(default_factory=set)
    tight: set[int] = field(default_factory=set)
    """The arguments of `smallest` that are held equal to it."""
    tried: set[int] = field(default_factory=set)


@dataclass
class Trial:
    """One solve by IPOPT, and the flowsheet's own solution at the decisions that it reached."""

    outcome: Outcome
    weight: float
    solution: Solution | None
    stale: bool
    """A local fit is no longer centred."""
    crossed: bool
    """The solution is in other phases or zones than IPOPT saw."""
    moved: float
    """The most that a decision moved, as a share of its range."""


def spread(count: int, dimensions: int, seed: int) -> Array:
    """A Latin hypercube in the unit cube, with the point nearest its centre first."""
    random = np.random.default_rng(seed)
    shares = (random.permuted(np.tile(np.arange(count), (dimensions, 1)), axis=1).T + 0.5) / count
    return np.asarray(shares[np.argsort(np.abs(shares - 0.5).sum(axis=1), kind="stable")])


def spans_of(box: Bounds, point: Array) -> Array:
    """Each decision's range, or its size if it has none."""
    spans = box[1] - box[0]
    return np.where(np.isfinite(spans) & (spans > 0), spans, np.maximum(np.abs(point), 1e-3))
