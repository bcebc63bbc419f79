"""Guessing the next solution in a loop of `specify` and `solve`."""

import numpy as np

from hotwell.base.evaluation import Array
from hotwell.solver.prediction import Predictor
from hotwell.solver.simulation import Simulation

_MOST_INPUTS = 5


class Trail:
    """The last solutions of one simulation, for as long as they differ in the same few specifications."""

    def __init__(self) -> None:
        self._simulation: Simulation | None = None
        self._last: Array | None = None
        self._predictor: Predictor | None = None
        self._inputs: list[int] = []
        self._piece = 0

    def predict(self, simulation: Simulation, given: Array, near: Array | None) -> Array | None:
        if near is None or near is not self._last or simulation is not self._simulation:
            self._predictor = None
            return None
        changed = (simulation.fixed & (given != near)).nonzero()[0].tolist()
        if self._predictor is not None and set(changed).issubset(self._inputs):
            return self._predictor.predict(given[self._inputs], near, simulation.structure.columns, self._piece)
        together = sorted({*changed, *(self._inputs if self._predictor else ())})
        self._inputs, self._predictor = together if len(together) <= _MOST_INPUTS else changed, None
        if 0 < len(self._inputs) <= _MOST_INPUTS:
            sizes = np.fmax(np.abs(near), simulation.model.shape(near).scale)[self._inputs]
            self._predictor = Predictor(len(given), np.diag(1 / sizes), kept=24)
            self._predictor.add(near[self._inputs], near, self._piece)
        return None

    def add(self, simulation: Simulation, vector: Array) -> None:
        """The solution that was last predicted."""
        self._simulation, self._last, self._piece = simulation, vector, simulation.model.regimes.piece(vector)
        if self._predictor is not None:
            self._predictor.add(vector[self._inputs], vector, self._piece)
