"""The compiled functions of one tape, which every unit and flowsheet with that tape shares."""

from functools import cached_property, lru_cache
from typing import Any

import casadi as ca
import numpy as np

from hotwell.base.native import Routine, digest
from hotwell.solver.translate import Tape

_RUN = 30
"""Rows are differentiated so many at a time. All at once, each sweep that the densest needs would visit them all."""


class Part:
    def __init__(self, tape: Tape) -> None:
        self.tape = tape
        self.value = Routine(lambda: self.plain, lambda: f"value {self.digest}")
        """The inputs to the outputs."""
        self.jacobian = Routine(self._jacobian, lambda: f"jacobian {self.digest}")
        """The inputs to the outputs and their transposed Jacobian."""
        self.hessian = Routine(self._hessian, lambda: f"hessian {self.digest}")
        """(inputs, weights) to the Hessian of the weighted sum of the outputs."""

    @cached_property
    def digest(self) -> str:
        return digest(self.tape.description())

    @cached_property
    def plain(self) -> Any:
        """Like `value`, and never machine code."""
        x, y = self._symbolic
        return ca.Function("part", [x], [y])

    @cached_property
    def slope_places(self) -> Any:
        """The input and the output of each of the Jacobian's nonzeros."""
        return np.array(self.jacobian().sparsity_out(1).get_triplet(), np.intp)

    @cached_property
    def curvature_places(self) -> Any:
        """The two inputs of each of the Hessian's nonzeros."""
        return np.array(self.hessian().sparsity_out(0).get_triplet(), np.intp)

    @cached_property
    def _symbolic(self) -> tuple[Any, Any]:
        return self.tape.symbolic()

    def _jacobian(self) -> Any:
        x, y = self._symbolic
        return ca.Function("part", [x], [y, ca.vertcat(*(ca.jacobian(y[rows, :], x) for rows in self._runs())).T])

    def _hessian(self) -> Any:
        x, y = self._symbolic
        weights = ca.SX.sym("weights", y.numel())
        pieces = [ca.hessian(ca.dot(weights[rows, :], y[rows, :]), x)[0] for rows in self._runs()]
        return ca.Function("part", [x, weights], [sum(pieces[1:], pieces[0])])

    def _runs(self) -> list[slice]:
        count = len(self.tape.outputs)
        return [slice(first, min(first + _RUN, count)) for first in range(0, count, _RUN)]


@lru_cache(maxsize=200)
def part_of(tape: Tape) -> Part:
    return Part(tape)
