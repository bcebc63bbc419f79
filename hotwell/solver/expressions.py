"""A column of expressions in a model's vector, with exact first and second derivatives.

The column is cut into parts along the blocks that its rows belong to. Equal parts are differentiated once, so a
second exchanger, or a plant's fiftieth period, costs almost nothing to compile.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np
from scipy import sparse

from hotwell.base.evaluation import Evaluator
from hotwell.base.native import Composite, Source, digest
from hotwell.solver.part import Part, part_of
from hotwell.solver.translate import Sides, Translator

_FEWEST, _MOST = 100, 600
"""Rows of a part. A block with fewer joins the block that holds it, and one with more is cut."""


class _Uses:
    """Every use of one part: a row of places in the vector for each, and one of places in the column."""

    def __init__(self, part: Part, uses: list[tuple[list[int], list[int]]]) -> None:
        self.part = part
        self.inputs, self.outputs = (np.array(each, np.intp) for each in zip(*uses, strict=True))

    def call(self, source: Source, v: Any, *others: Any) -> list[Any]:
        """The nonzeros of each output, one use after another."""
        count = len(self.inputs)
        arguments = [
            ca.reshape(take(whole, places.ravel()), places.shape[1], count)
            for whole, places in zip((v, *others), (self.inputs, self.outputs), strict=False)
        ]
        found = (source() if count == 1 else source().map(count)).call(arguments)
        return [ca.sparsity_cast(x, ca.Sparsity.dense(x.nnz(), 1)) for x in found]


class Expressions:
    """The residuals of some relations. `blocks` holds the Pyomo block of each, or None."""

    def __init__(self, translate: Translator, relations: Sequence[Sides], blocks: Sequence[Any] | None = None) -> None:
        self.shape = len(relations), translate.size
        uses: dict[Part, list[tuple[list[int], list[int]]]] = {}
        for rows in _grouped(blocks or [None] * len(relations)):
            tape, places = translate([relations[k] for k in rows])
            uses.setdefault(part_of(tape), []).append((places, rows))
        self._uses = [_Uses(part, each) for part, each in uses.items()]
        self._order = np.argsort(_joined([each.outputs for each in self._uses]))
        self.parts = list(uses)

    def value(self, v: Any) -> Any:
        """The column, at a CasADi vector."""
        return take(_stacked(each.call(each.part.value, v)[0] for each in self._uses), self._order)

    def jacobian(self, v: Any) -> tuple[Any, Any]:
        """The column and its transposed Jacobian."""
        found = [each.call(each.part.jacobian, v) for each in self._uses]
        order, structure = self._slopes
        slopes = ca.sparsity_cast(take(_stacked(x[1] for x in found), order), structure)
        return take(_stacked(x[0] for x in found), self._order), slopes

    def hessian(self, v: Any, weights: Any) -> Any:
        """Of the weighted sum of the rows."""
        size = self.shape[1]
        rows, columns = (
            _joined([each.inputs[:, each.part.curvature_places[k]] for each in self._uses]) for k in (0, 1)
        )
        places, targets = np.unique(columns * size + rows, return_inverse=True)
        if not len(places):
            return ca.MX(size, size)
        adding = ca.DM(_sparsity(len(places), len(targets), targets, np.arange(len(targets))), 1)
        nonzeros = ca.mtimes(adding, _stacked(each.call(each.part.hessian, v, weights)[0] for each in self._uses))
        return ca.sparsity_cast(nonzeros, _sparsity(size, size, places % size, places // size))

    @cached_property
    def _slopes(self) -> tuple[Any, Any]:
        """The order that sorts the parts' nonzeros by row, and the transposed Jacobian's structure."""
        columns = _joined([each.inputs[:, each.part.slope_places[0]] for each in self._uses])
        rows = _joined([each.outputs[:, each.part.slope_places[1]] for each in self._uses])
        order = np.lexsort((columns, rows))
        return order, _sparsity(*self.shape[::-1], columns[order], rows[order])

    @cached_property
    def pattern(self) -> Any:
        return pattern_of(self._slopes[1])

    def composite(self, kind: str, outputs: Callable[[Any], Sequence[Any]], others: Sequence[Source] = ()) -> Composite:
        """A function of the vector that calls each part's "value" or "jacobian", and `others`."""

        def build() -> Any:
            v = ca.MX.sym("v", self.shape[1])
            return ca.Function(kind, [v], list(outputs(v)))

        return Composite(build, [*(getattr(part, kind) for part in self.parts), *others])

    @cached_property
    def values(self) -> Evaluator:
        return Evaluator(self.composite("value", lambda v: [self.value(v)]))

    @cached_property
    def slopes(self) -> Evaluator:
        """Gives the column and the nonzeros of `pattern`."""
        return Evaluator(self.composite("jacobian", self.jacobian))

    def digest(self) -> str:
        """The same in every process for the same expressions."""
        return digest(*(f"{x.part.digest} {x.inputs.tolist()} {x.outputs.tolist()}" for x in self._uses))

    def spelled(self, entries: Sequence[Any], spell: Callable[[Any, list[Any]], list[Any]]) -> list[Any]:
        """The column in other terms than CasADi's. `spell` takes a part's function and its inputs."""
        column: list[Any] = [None] * self.shape[0]
        for each in self._uses:
            for inputs, outputs in zip(each.inputs.tolist(), each.outputs.tolist(), strict=True):
                for row, found in zip(outputs, spell(each.part.plain, [entries[i] for i in inputs]), strict=True):
                    column[row] = found
        return column


def _grouped(blocks: Sequence[Any]) -> Iterator[list[int]]:
    counts, members = Counter(map(id, blocks)), {id(block): block for block in blocks}
    holders = {
        key: key
        if counts[key] >= _FEWEST or block is None or block.parent_block() is None
        else id(block.parent_block())
        for key, block in members.items()
    }
    holders |= {key: key for key in holders.values()}  # A flowsheet within another keeps its own few rows.
    groups: dict[int, list[int]] = {}
    for k, block in enumerate(blocks):
        groups.setdefault(holders[id(block)], []).append(k)
    for rows in groups.values():
        yield from (rows[first : first + _MOST] for first in range(0, len(rows), _MOST))


def take(column: Any, places: Any) -> Any:
    """Some entries of a dense column of CasADi's."""
    return ca.vec(column.nz[places.tolist()]) if len(places) else ca.MX(0, 1)


def pattern_of(transposed: Any) -> Any:
    """A SciPy matrix by rows, from the CasADi sparsity of its transpose. It counts its nonzeros from one."""
    places = np.arange(1, transposed.nnz() + 1)
    return sparse.csr_array((places, transposed.row(), transposed.colind()), shape=transposed.shape[::-1])


def _sparsity(height: int, width: int, rows: Any, columns: Any) -> Any:
    """From nonzeros that are sorted by column, and then by row."""
    return ca.Sparsity(height, width, np.searchsorted(columns, np.arange(width + 1)).tolist(), rows.tolist())


def _joined(tables: list[Any]) -> Any:
    return np.concatenate([np.zeros(0, np.intp), *(table.ravel() for table in tables)])


def _stacked(columns: Any) -> Any:
    return ca.vertcat(ca.MX(0, 1), *columns)
