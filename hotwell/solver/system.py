"""Residuals with exact first and second derivatives."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np

from hotwell.base.evaluation import Array, Evaluator
from hotwell.base.formula import Call, Kernel
from hotwell.base.native import Composite
from hotwell.solver.expressions import Expressions, pattern_of, take
from hotwell.solver.translate import Sides, Translator


@dataclass
class Batch:
    """Every use of one kernel."""

    kernel: Kernel
    uses: list[Sequence[Any]]
    start: int = 0
    """Where their arguments begin in the vector of all kernels' arguments."""

    @property
    def arguments(self) -> slice:
        return slice(self.start, self.start + self.kernel.width * len(self.uses))

    @property
    def size(self) -> int:
        return len(self.kernel.names) * len(self.uses)


class System:
    """The residuals of some relations, as compiled functions of the translator's vector.

    Plain algebra is differentiated as it stands. A kernel brings its own derivatives, built once for each
    fluid, and the chain rule joins the two. So compiling costs little however many states there are.
    `blocks` holds the Pyomo block of each relation, or None.
    """

    def __init__(self, translate: Translator, relations: Sequence[Sides], blocks: Sequence[Any] | None = None) -> None:
        batches: dict[Kernel, Batch] = {}
        use_of: dict[int, tuple[int, Any]] = {}
        sides: list[Sides] = []
        owners: list[Any] = []
        places: list[tuple[Kernel | None, int]] = []
        for (left, right), block in zip(relations, blocks or [None] * len(relations), strict=True):
            if isinstance(left, Call) and isinstance(left.function, Kernel):
                batch = batches.setdefault(left.function, Batch(left.function, []))
                if id(left.args) not in use_of:
                    use_of[id(left.args)] = len(batch.uses), block
                    batch.uses.append(left.args)
                places.append((left.function, use_of[id(left.args)][0] * len(left.function.names) + left.output))
            else:
                places.append((None, len(sides)))
                sides.append((left, right))
                owners.append(block)
        self.batches = list(batches.values())
        first_row: dict[Kernel | None, int] = {None: 0}
        self._count = self._stacked = len(sides)
        for batch in self.batches:
            batch.start, first_row[batch.kernel] = len(sides) - self._count, self._stacked
            sides += [(argument, 0) for use in batch.uses for argument in use]
            owners += [use_of[id(use)][1] for use in batch.uses for _ in use]
            self._stacked += batch.size
        self.order = np.array([first_row[kernel] + place for kernel, place in places], np.intp)
        """Where each relation's residual is among the algebra's and then the batches'."""
        self.algebraic = np.flatnonzero([kernel is None for kernel, _ in places])
        """The relations that are plain algebra."""
        self.inner = inner = Expressions(translate, sides, owners)
        """The algebra's residuals, and then the kernels' arguments."""
        kernels = [batch.kernel for batch in self.batches]
        self.value_function = inner.composite("value", self._value, [each.value for each in kernels])
        self.jacobian_function = inner.composite("jacobian", self._jacobian, [each.jacobian for each in kernels])
        """To the residuals and their Jacobian. That is transposed, so that its nonzeros come row by row."""
        self.hessian_function = Composite(
            self._hessian, [x.hessian for x in inner.parts] + [x.hessian for x in kernels]
        )
        """(vector, multipliers) to the Hessian of the weighted sum of the residuals."""

    def _split(self, column: Any) -> list[Any]:
        return list(ca.vertsplit(column, [0, self._count, self.inner.shape[0]]))

    def _split_slopes(self, transposed: Any) -> list[Any]:
        return list(ca.horzsplit(transposed, [0, self._count, self.inner.shape[0]]))

    def _value(self, v: Any) -> list[Any]:
        algebra, arguments = self._split(self.inner.value(v))
        outputs = [ca.vec(_map(batch.kernel.value(), batch, arguments)) for batch in self.batches]
        return [take(ca.vertcat(algebra, *outputs), self.order)]

    def _jacobian(self, v: Any) -> list[Any]:
        column, slopes = self.inner.jacobian(v)
        (residuals, arguments), (jacobian, inner) = self._split(column), self._split_slopes(slopes)
        if self.batches:
            values, blocks = zip(*(_map(b.kernel.jacobian(), b, arguments) for b in self.batches), strict=True)
            residuals = ca.vertcat(residuals, *map(ca.vec, values))
            jacobian = ca.horzcat(jacobian, ca.mtimes(inner, self._diagonal(blocks).T))
        return [take(residuals, self.order), jacobian[:, self.order.tolist()]]

    def _hessian(self) -> Any:
        v, multipliers = ca.MX.sym("v", self.inner.shape[1]), ca.MX.sym("multipliers", len(self.order))
        if not self.batches:
            return ca.Function("hessian", [v, multipliers], [self.inner.hessian(v, multipliers)])
        stacked = ca.MX.zeros(self._stacked)
        stacked[self.order.tolist()] = multipliers
        edges = np.cumsum([0, self._count, *(batch.size for batch in self.batches)]).tolist()
        own_weights, *kernel_weights = ca.vertsplit(stacked, edges)
        column, slopes = self.inner.jacobian(v)
        arguments, inner = self._split(column)[1], self._split_slopes(slopes)[1]
        gradients, blocks = zip(
            *(
                _map(batch.kernel.hessian(), batch, arguments, ca.reshape(part, -1, len(batch.uses)))
                for batch, part in zip(self.batches, kernel_weights, strict=True)
            ),
            strict=True,
        )
        outer = ca.vertcat(own_weights, *(ca.vec(ca.densify(gradient)) for gradient in gradients))
        hessian = self.inner.hessian(v, outer) + ca.mtimes([inner, self._diagonal(blocks), inner.T])
        return ca.Function("hessian", [v, multipliers], [hessian])

    def _diagonal(self, blocks: Sequence[Any]) -> Any:
        """Each batch's blocks come side by side; this sets them all along one diagonal."""
        diagonals = []
        for batch, block in zip(self.batches, blocks, strict=True):
            one = block.sparsity().sub(list(range(block.size1())), list(range(batch.kernel.width)))[0]
            diagonals.append(ca.sparsity_cast(block, ca.kron(ca.Sparsity.diag(len(batch.uses)), one)))
        return ca.diagcat(*diagonals)

    @cached_property
    def residuals(self) -> Evaluator:
        return Evaluator(self.value_function)

    @cached_property
    def jacobian(self) -> Evaluator:
        """Gives the residuals and the nonzeros of `pattern`."""
        return Evaluator(self.jacobian_function)

    @cached_property
    def pattern(self) -> Any:
        """The Jacobian's structure. Each entry holds its place among the nonzeros, counted from one."""
        return pattern_of(self.jacobian_function().sparsity_out(1))

    def linearised(self, row: int, vector: Array) -> tuple[float, Array]:
        """One residual, and its slope with every entry of the vector."""
        (residuals, slopes), pattern, gradient = self.jacobian(vector), self.pattern, np.zeros(len(vector))
        entries = slice(pattern.indptr[:-1][row], pattern.indptr[1:][row])
        gradient[pattern.indices[entries]] = slopes[pattern.data[entries] - 1]
        return residuals.item(row), gradient

    @property
    def algebra(self) -> Evaluator:
        """Like `jacobian`, with `algebra_pattern`. The plain algebra comes first in both results."""
        return self.inner.slopes

    @cached_property
    def algebra_pattern(self) -> Any:
        return self.inner.pattern[: self._count]

    @cached_property
    def arguments(self) -> Evaluator:
        return Evaluator(self.inner.composite("value", lambda v: self._split(self.inner.value(v))[1:]))

    @cached_property
    def arguments_pattern(self) -> Any:
        return self.inner.pattern[self._count :]


def _map(function: Any, batch: Batch, arguments: Any, *others: Any) -> Any:
    table = ca.reshape(arguments[batch.arguments], batch.kernel.width, -1)
    return function.map(len(batch.uses))(table[0, :], table, *others)
