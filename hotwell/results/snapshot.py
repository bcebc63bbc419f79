"""A solution's numbers with the units and streams that they belong to, and nothing of the solver."""

import math
from functools import cached_property

from hotwell.model.variable import stored_name, written_units
from hotwell.solver.workspace import Solved


class Snapshot:
    def __init__(self, solved: Solved) -> None:
        model = solved.model
        self.names, self.units, self.streams, self._leaves = model.names, model.units, model.streams, model.leaves
        self.values = model.values(solved.solution.vector.copy())

    @cached_property
    def preferred_units(self) -> dict[str, str]:
        return written_units(self._leaves)

    @cached_property
    def currency(self) -> str:
        return self.names.currency

    @property
    def start(self) -> dict[str, float]:
        """Every number by its stored name, to start a solve from."""
        pairs = zip(self._leaves, self.values.vector.tolist(), strict=True)
        return {stored_name(leaf): value for leaf, value in pairs if math.isfinite(value)}
