"""A rough estimate of all of a plant's temperatures together, by linear least squares."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from hotwell.base.evaluation import Array, Mask
from hotwell.model.stream import Stream
from hotwell.model.values import Values
from hotwell.properties.fluid import Phase
from hotwell.solver.least_squares import least_squares
from hotwell.solver.model import Model
from hotwell.solver.newton import Indices

_EQUATION, _ORDER, _CONDENSING, _DIFFERENCE, _SOURCE, _PASSING, _MEAN = 100.0, 10.0, 4.0, 1.0, 0.3, 0.15, 0.01
"""The weight of each kind of term."""

Term = tuple[float, dict[int, float], float]
"""A weight, the factors of a sum of variables by their positions, and what that sum should be."""


@dataclass(frozen=True)
class Course:
    """A unit's hot or cold side."""

    inlet: Stream
    outlet: Stream
    sign: int
    """Of its change of temperature."""


def courses_of(model: Model) -> list[Course]:
    roles: list[tuple[Any, int]] = [
        (getattr(unit, role, None), sign) for unit in model.units for role, sign in (("hot", -1), ("cold", 1))
    ]
    return [Course(side.inlet.stream, side.outlet.stream, sign) for side, sign in roles if hasattr(side, "outlet")]


class Temperatures:
    """Hot sides cool, cold sides warm, an exchanger's ends are some kelvin apart, and what boils together is as hot."""

    def __init__(self, model: Model, values: Values, rows: Indices, solvable: Mask, phases: list[Phase | None]) -> None:
        self._model, self._values, self._rows, self._solvable, self._phases = model, values, rows, solvable, phases
        self._incidence = sparse.csr_array(model.system.pattern[rows] != 0).astype(np.intp)
        self._units = np.array([each.unit for each in model.declarations])
        self._courses = courses_of(model)

    def estimate(self) -> tuple[Array, Array]:
        """The values so far with every temperature filled in, and how doubtful each is, from 0 to 1."""
        vector, (low, high) = self._values.vector, self._values.temperatures
        open_ = np.isnan(vector) & self._solvable & np.isin(self._units, ("K", "delta_K"))
        nominal = np.where(open_, np.where(self._units == "K", (low + high) / 2, 10.0), vector)
        wishes, orders = [*self._equations(nominal, open_), *self._wishes(high)], list(self._orders())
        columns = sorted({i for _, factors, _ in wishes + orders for i in factors if open_[i]})
        doubts = np.full(len(vector), 0.99)
        if columns:
            A, b = _table(wishes, columns, nominal)
            nominal[columns] += least_squares(A, b, *_table(orders, columns, nominal), _MEAN**2)
            variances = np.diag(np.linalg.inv(A.T @ A + _MEAN**2 * np.eye(len(columns))))
            doubts[columns] = variances / (1 + variances)
        return nominal, doubts

    def _equations(self, nominal: Array, open_: Mask) -> Iterator[Term]:
        """The units' own, where only temperatures are unknown."""
        system, others = self._model.system, np.isnan(nominal)
        residuals, slopes = system.algebra(nominal)
        for row in self._rows[(self._incidence @ others == 0) & (self._incidence @ open_ > 0)]:
            k = np.searchsorted(system.algebraic, row)
            part = slice(*system.algebra_pattern.indptr[k : k + 2])
            members = zip(system.algebra_pattern.indices[part].tolist(), slopes[part], strict=True)
            factors = {i: slope for i, slope in members if open_[i]}
            if (size := max(map(abs, factors.values()))) > 0 and not self._model.equalities[row].is_minimum:
                yield _EQUATION / size, factors, sum(x * nominal[i] for i, x in factors.items()) - residuals[k]

    def _wishes(self, hottest: float) -> Iterator[Term]:
        values = self._values
        yield from ((_DIFFERENCE, {i: 1.0}, likely) for i, (_, likely) in self._differences.items())
        for stream in self._model.streams:
            for name in sorted({"superheat", "subcooling"} & stream.extras.keys()):
                yield _DIFFERENCE, self._gap(stream.extras[name]), 3
            if not stream.source.path.inlets:
                yield _SOURCE, self._gap(stream.T), hottest + 100 * values.share
            yield from ((_PASSING, self._gap(stream.T, port.T), 0) for port in stream.source.path.inlets)
        for course in self._courses:  # What condenses heats the other side to about its own temperature.
            heated, outlet = getattr(course.outlet.unit, "cold", None), course.outlet
            if course.sign < 0 and heated is not None and any(values.is_specified(x) for x, _ in outlet.phase_rules()):
                yield _CONDENSING, self._gap(outlet.T, heated.outlet.T), 4
        for first, *others in self._boiling_together():
            yield from ((_EQUATION, self._gap(other, first), 0) for other in others)

    def _orders(self) -> Iterator[Term]:
        """Each sum should be no less than its value."""
        yield from ((_ORDER, {i: 1.0}, least) for i, (least, _) in self._differences.items())
        yield from ((_ORDER, self._gap(*(x.outlet.T, x.inlet.T)[:: x.sign]), 3) for x in self._courses)

    def _gap(self, *ends: Any) -> dict[int, float]:
        """One variable, or one less another."""
        return dict(zip(self._model.positions(ends).tolist(), (1.0, -1.0), strict=False))

    @cached_property
    def _differences(self) -> dict[int, tuple[float, float]]:
        """The least and the likely value of each temperature difference that a unit has."""
        model, values, found = self._model, self._values, {}
        low, high = values.temperatures
        random, spread = np.random.default_rng(round(100 * values.share)), max(40, 0.3 * (high - low))
        for unit in model.units:
            own = [i for i in model.positions(unit.variables.values()).tolist() if self._units[i] == "delta_K"]
            least = min((values.vector[i] for i in own if not self._solvable[i] and values.vector[i] > 0), default=4.0)
            for i in own:
                likely = least + spread * values.share**2 * random.uniform(0.3, 1.7)
                typical = model.declarations[i].typical
                found[i] = (min(least, 10), likely) if typical is None else (0.0, typical)
        return found

    def _boiling_together(self) -> list[list[Any]]:
        """The temperatures of the saturated states at each pressure that is not yet known."""
        index, unknown, pressures = self._model.index, np.isnan(self._values.vector), self._units == "Pa"
        is_link = (self._incidence @ (unknown & ~pressures) == 0) & (self._incidence @ pressures == 2)
        links, level = self._incidence[is_link][:, np.flatnonzero(pressures)], np.zeros(len(pressures), np.intp)
        level[pressures] = connected_components(links.T @ links)[1]
        groups: dict[Any, list[Any]] = {}
        for state, phase in zip(self._model.regimes.states, self._phases, strict=True):
            saturated = phase == Phase.TWO_PHASE and not state.fluid.glides and id(state.T) in index
            if saturated and (p := index.get(id(state.p))) is not None and unknown[p]:
                groups.setdefault((level[p], state.fluid.name), []).append(state.T)
        return list(groups.values())


def _table(terms: list[Term], columns: list[int], nominal: Array) -> tuple[Array, Array]:
    """The terms as a linear system for the change of each column."""
    place, rows, gaps = {i: k for k, i in enumerate(columns)}, [], []
    for weight, factors, value in terms:
        gap = weight * (value - sum(x * nominal[i] for i, x in factors.items()))
        if np.isfinite(gap) and (own := [i for i in factors if i in place]):
            rows.append(row := np.zeros(len(columns)))
            row[[place[i] for i in own]] = [weight * factors[i] for i in own]
            gaps.append(gap)
    return np.reshape(rows, (-1, len(columns))), np.array(gaps)
