"""Calling CasADi functions on NumPy arrays without conversion."""

import threading
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

_CALLS = 100
"""Between two looks for a quicker form of the function."""


class Evaluator(threading.local):
    """A CasADi function of one vector, some thirty times cheaper to call than through CasADi's own types.

    It takes the function, or a `Source` of it. Each result is the flat array of an output's nonzeros, and is
    overwritten by the same thread's next call.
    """

    def __init__(self, source: Any) -> None:
        self._source = (lambda: source) if isinstance(source, ca.Function) else source
        function = self._source()
        self._argument = np.zeros(function.nnz_in(0))
        self._results = [np.zeros(function.nnz_out(i)) for i in range(function.n_out())]
        self._calls = 0
        self._bind(function)

    def _bind(self, function: Any) -> None:
        self._function = function
        self._buffer, self._run = function.buffer()
        self._buffer.set_arg(0, self._argument.data)
        for i, result in enumerate(self._results):
            if result.size:
                self._buffer.set_res(i, result.data)

    def _look(self) -> None:
        self._calls = 0
        if (function := self._source()) is not self._function:
            self._bind(function)

    def __call__(self, argument: Any) -> list[Array]:
        self._calls += 1
        if self._calls > _CALLS:
            self._look()
        self._argument[:] = argument
        self._run()
        return self._results

    def each(self, table: Array, output: int = 0) -> Array:
        """One output at each row of a table, as a new table."""
        self._calls += len(table)
        if self._calls > _CALLS:
            self._look()
        argument, run, result = self._argument, self._run, self._results[output]
        found = np.empty((len(table), len(result)))
        for k, row in enumerate(table):
            argument[:] = row
            run()
            found[k] = result
        return found
