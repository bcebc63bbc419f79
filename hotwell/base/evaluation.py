"""Calling CasADi functions on NumPy arrays without conversion."""

import threading
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


class Evaluator(threading.local):
    """A CasADi function of one vector, some thirty times cheaper to call than through CasADi's own types.

    Each result is the flat array of an output's nonzeros. It is overwritten by the same thread's next call.
    """

    def __init__(self, function: Any) -> None:
        self._buffer, self._run = function.buffer()
        self._argument = np.zeros(function.nnz_in(0))
        self._results = [np.zeros(function.nnz_out(i)) for i in range(function.n_out())]
        self._buffer.set_arg(0, self._argument.data)
        for i, result in enumerate(self._results):
            if result.size:
                self._buffer.set_res(i, result.data)

    def __call__(self, argument: Any) -> list[Array]:
        self._argument[:] = argument
        self._run()
        return self._results
