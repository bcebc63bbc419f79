"""Every plant that a flowsheet's equipment allows, whatever its specifications say.

With the specifications let go, there are more unknowns than equations. Such a system has no turning points and is
regular almost everywhere, so Newton's method gets onto it from a rough start.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from hotwell.base.evaluation import Array
from hotwell.model.stream import FLOW
from hotwell.solver.margins import Margins
from hotwell.solver.newton import Indices, Newton, Shape
from hotwell.solver.start import solve_singly
from hotwell.solver.structure import SIZES, peel, without
from hotwell.solver.system import System

if TYPE_CHECKING:
    from hotwell.solver.simulation import Simulation

_STRIDES = {"K": 50.0, "J/kg": 1e5}
"""What counts as a large change of a quantity that has no natural zero."""
_MINOR, _YIELDING, _FIRM, _STIFF = 0.05, 0.5, 5.0, 20.0
"""How hard a variable is to move, where a stream's pressure or enthalpy has a weight of one."""


class Projection(Newton):
    """Newton's method for more unknowns than equations. Each step is the shortest that meets them."""

    tolerance = 1e-6
    strides: Array
    weights: Array
    """How hard each unknown is to move by its stride."""
    origin: Array

    def __init__(self, system: System, rows: Indices, columns: Indices) -> None:
        super().__init__(system, rows, columns)
        equations, unknowns = len(columns) + np.repeat(np.arange(len(rows)), self._lengths), self._transposed.indices
        diagonal = np.arange(len(columns) + len(rows))
        places = np.concatenate([diagonal, equations, unknowns]), np.concatenate([diagonal, unknowns, equations])
        self._bordered = sparse.csc_array((np.arange(1.0, len(places[0]) + 1), places))
        self._order = self._bordered.data.astype(np.intp) - 1
        self._noise = np.random.default_rng(0).standard_normal((len(columns), len(columns) - len(rows)))

    def direction(self, vector: Array, shape: Shape) -> Array | None:
        """A full step."""
        with np.errstate(all="ignore"):
            step = self._factorise(vector, shape, 0.0)
        return None if step is None else step * self._scale

    def tangents(self, vector: Array, shape: Shape) -> Array | None:
        """Columns that span the changes which keep the equations met. Each is about one stride long."""
        if self.direction(vector, shape) is None:
            return None
        pushes = np.vstack([self._noise * self._stiffness[:, None], np.zeros((len(self.rows), self._noise.shape[1]))])
        metric = (np.minimum(self.weights, 1) * self._scale / self.strides)[:, None]
        basis = np.linalg.qr(self._factors.solve(pushes)[: len(self.columns)] * metric)[0]
        return np.asarray(basis * self._scale[:, None] / metric)

    def _factorise(self, vector: Array, shape: Shape, offset: Any) -> Array | None:
        # No flow at all meets every balance. So what has fallen gets harder to move, or the steps would end there.
        fallen = np.clip(self.origin / vector[self.columns], 1, 1e3)
        self._resistance = self.weights * np.where(shape.positive[self.columns], fallen, 1) ** 2
        return super()._factorise(vector, shape, offset)

    def _decompose(self, entries: Array) -> Any:
        self._stiffness = self._resistance * self._scale / self.strides
        diagonal = np.concatenate([self._stiffness**2, np.full(len(self.rows), -1e-16)])
        self._bordered.data = np.concatenate([diagonal, entries, entries])[self._order]
        return splu(self._bordered, "MMD_AT_PLUS_A", relax=1, panel_size=1)

    def _step(self, residuals: Array, offset: Any) -> Array:
        pushes = np.concatenate([np.zeros(len(self.columns)), (offset - residuals[self.rows]) * self._row_scale])
        return np.asarray(self._factors.solve(pushes)[: len(self.columns)])


class Manifold:
    """The solutions of a simulation's equations when `loose` variables are free and `dropped` rows are left out.

    A variable that only follows from the others is left out too, unless it is `kept`.
    """

    def __init__(self, simulation: Simulation, loose: Indices, dropped: Indices, kept: Indices) -> None:
        self.simulation, self.model = simulation, simulation.model
        model, structure = self.model, simulation.structure
        rows, columns = np.setdiff1d(structure.rows, dropped), np.union1d(structure.columns, loose)
        algebraic = np.isin(rows, model.system.algebraic)
        self._outputs = peel(model.system.pattern, rows, columns, algebraic, ~np.isin(columns, kept))
        rows, columns = without(rows, columns, self._outputs)
        self.columns, self.newton = columns, Projection(model.system, rows, columns)
        self.margins = Margins(simulation, columns)
        self._fixed = simulation.fixed.copy()
        self._fixed[loose] = False
        given, units = np.isin(columns, loose), np.array([each.unit for each in model.declarations])[columns]
        streams = model.positions(x for each in model.streams for x in (each.flow, each.p, each.h, *each.composition))
        self.major = given | np.isin(columns, streams)
        """The variables by which the length of a step is measured."""
        self._flows = np.array([each == FLOW for each in model.declarations])
        self._strides = np.array([_STRIDES.get(unit, np.nan) for unit in units])
        self._keeping = np.where(given, _STIFF, np.where(self.major, 1.0, _MINOR))
        # A start's sizes are its least certain part, and an efficiency should not make up for them.
        yielding = (self._flows[columns] & ~given) | (given & np.isin(units, SIZES))
        self._landing = np.select([yielding, given & (units == ""), given], [_YIELDING, 50, _FIRM], self._keeping)

    def land(self, vector: Array) -> bool:
        """Move a rough start to a nearby plant. Its gaps are closed in steps, so that phases can change on the way."""
        for i in self.columns[np.isnan(vector[self.columns])]:
            vector[i] = self.model.declarations[i].typical or 1.0
        system, newton, origin, radius = self.model.system, self.newton, vector[self.columns], 1.0
        balances = np.isin(newton.rows, system.algebraic)
        for _ in range(14):
            self._weigh(vector, self._landing, origin)
            if (step := newton.direction(vector, self._shape(vector))) is None:
                break
            length = np.abs(step / newton.strides)[self.major].max()
            share, trial = min(1.0, radius / max(length, 1e-9)), vector.copy()
            if self.project(trial, 6, (1 - share) * balances * system.residuals(vector)[0][newton.rows]):
                vector[:], radius = trial, min(1.5 * radius, 3.0)
                if share == 1:
                    return True
            elif (radius := share * length / 3) < 0.02:
                break
        return False

    def tangents(self, vector: Array) -> Array | None:
        """The directions in which a plant can change. Until the next call, `project` keeps the specifications."""
        self._weigh(vector, self._keeping, vector[self.columns])
        return self.newton.tangents(vector, self._shape(vector))

    def project(self, vector: Array, iterations: int = 4, gaps: Array | float = 0.0) -> bool:
        """Move a vector to the nearest plant, with each state in its right phase."""

        def correct(vector: Array, shape: Shape) -> bool:
            return self.newton.solve(vector, self._shape(vector), gaps, iterations)

        return self.simulation.settle(vector, correct, self.newton.forget, self._fixed)

    def leap(self, vector: Array) -> bool:
        """Like `project`, with every state flashed afresh. That passes a critical point."""
        self.newton.forget()
        return self.model.regimes.flash_again(vector, self._fixed, self.simulation.held) and self.project(vector)

    def complete(self, vector: Array) -> None:
        """Evaluate what was left out."""
        for rows, columns in self._outputs:
            solve_singly(self.model, vector, rows, columns)

    def _weigh(self, vector: Array, weights: Array, origin: Array) -> None:
        relative = np.fmax(self.model.shape(vector).scale, np.abs(vector))[self.columns]
        self.newton.strides = np.where(np.isnan(self._strides), relative, np.fmax(self._strides, 0.1 * relative))
        self.newton.weights, self.newton.origin = weights, origin

    def _shape(self, vector: Array) -> Shape:
        shape = self.model.shape(vector)
        return Shape(shape.scale, shape.positive | (self._flows & (vector > 0)), shape.reach)
