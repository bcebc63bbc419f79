"""A solution's numbers with the units and streams that they belong to, and nothing of the solver."""

import math
import pickle
from functools import cached_property
from typing import Any, Self

import cloudpickle
import numpy as np

from hotwell.model.flowsheet import watchers_of
from hotwell.model.stream import Stream
from hotwell.model.values import Values
from hotwell.model.variable import declaration_of, stored_name, written_units
from hotwell.properties import Phase
from hotwell.solver.workspace import Solved

_NOISE = 1e-10


class Snapshot:
    def __init__(self, solved: Solved) -> None:
        model = solved.model
        self.names, self.units, self.streams, self._leaves = model.names, model.units, model.streams, model.leaves
        self.values = model.values(solved.solution.vector.copy())
        self._originals: list[Any] = []
        watchers_of(model.flowsheet).add(self)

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

    def solved(self, variables: dict[str, Any]) -> dict[str, Any]:
        """Without those that a unit has gained since, as it does when it is frozen."""
        return {name: x for name, x in variables.items() if id(x) in self.values.index}

    def quality(self, stream: Stream) -> float:
        """NaN unless the stream is inside the dome or on it."""
        state = self.values.state(stream)
        if state.phase != Phase.TWO_PHASE:
            edge = self.values.flash(stream, p=state.p, quality=state.phase / Phase.VAPOR)
            if not abs(edge.T - state.T) < 1e-6:
                return math.nan
        return float(min(max(state.quality, 0.0), 1.0))

    def tidy(self, value: float, unit: str) -> float:
        """Zero, if the value is only rounding error beside the largest in the same SI unit."""
        return 0.0 if abs(value) < _NOISE * self._largest.get(unit, 0) else value

    @cached_property
    def _largest(self) -> dict[str, float]:
        found: dict[str, float] = {}
        for leaf, size in zip(self._leaves, np.nan_to_num(np.abs(self.values.vector)).tolist(), strict=True):
            unit = declaration_of(leaf).unit
            found[unit] = max(found.get(unit, 0), size)
        return found | {"": 0.01, "delta_K": 10, "delta_Pa": 1e4}

    def has_silica(self, stream: Any) -> bool:
        place = self.values.index.get(id(stream.extras.get("silica_saturation")))
        return place is not None and math.isfinite(self.values.vector[place])

    def move(self, copies: dict[int, Any]) -> None:
        """Read a copy of the flowsheet from now on. The original's variables still find their values."""
        self._originals = self._leaves  # They stay alive, because the index holds their ids.
        self.names = copies[id(self.names)]
        self.units, self.streams, self._leaves = (
            [copies.get(id(x), x) for x in things] for things in (self.units, self.streams, self._leaves)
        )
        self.values = Values(self.values.index | _index(self._leaves), self.values.vector)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self

    def __getstate__(self) -> bytes:
        """By cloudpickle, because a flowsheet may hold units and functions that were written in a notebook."""
        return bytes(cloudpickle.dumps((self.names, self.units, self.streams, self._leaves, self.values.vector)))

    def __setstate__(self, state: bytes) -> None:
        self.names, self.units, self.streams, self._leaves, vector = pickle.loads(state)
        self.values = Values(_index(self._leaves), vector)


def _index(leaves: list[Any]) -> dict[int, int]:
    return {id(leaf): i for i, leaf in enumerate(leaves)}
