"""What a flowsheet keeps between solves: its compiled model and its last good solution."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from hotwell.base.errors import HotwellError, InputError
from hotwell.base.evaluation import Array, Mask
from hotwell.base.threads import paused_gc
from hotwell.model.assembly import assemble
from hotwell.model.flowsheet import FlowsheetModel, names_of, operation_of
from hotwell.model.operation import StandIn
from hotwell.model.variable import order_of, specify, stored_name
from hotwell.solver.checks import refuse_fractions
from hotwell.solver.model import Model
from hotwell.solver.narration import Narrator, narrating
from hotwell.solver.newton import Indices
from hotwell.solver.program import square_corrector
from hotwell.solver.simulation import Simulation, Solution
from hotwell.solver.structure import MiscountError
from hotwell.solver.trail import Trail


@dataclass
class Solved:
    model: Model
    solution: Solution
    simulation: Simulation | None = None


class Workspace:
    """Compiles a flowsheet when its equations have changed, and never because a number has."""

    def __init__(self, fs: FlowsheetModel) -> None:
        self.flowsheet, self.names = fs, names_of(fs)
        self._model: Model | None = None
        self._simulations: dict[bytes, Simulation] = {}
        self.problems: dict[Any, Any] = {}
        """The last optimisation, compiled."""
        self._last: Solved | None = None
        self._studied: set[int] = set()
        self._trail = Trail()

    def model(self, specified: Iterable[Any] = ()) -> Model:
        """The compiled model. `specified` are variables that a study will give values to."""
        is_untouched = self._model is not None and self._model.is_untouched()
        assembly = assemble(self.flowsheet, has_same_units=is_untouched)
        self._studied = {id(variable) for variable in specified}
        is_untouched &= not assembly.define_extras(self._studied)
        if self._model is None or not (is_untouched or self._model.is_current()):
            self._model = Model(self.names, assembly.units, assembly.repeated)
            self._simulations.clear()
        return self._model

    def simulation(self, model: Model, given: Array, fixed: Mask, needed: Iterable[Any] = ()) -> Simulation:
        """The model with these variables given, and with values for the `needed` ones.

        In a frozen plant that is given one too many, a variable whose stand-in is given is taken out of `fixed`.
        """
        positions = model.positions(needed)
        try:
            return self._simulation(model, given, fixed, positions)
        except MiscountError as error:
            displaced = self._displaced(model, fixed)
            if error.count >= 0 or len(displaced) < -error.count:
                raise
            for chosen in combinations(displaced, -error.count):
                trial = fixed.copy()
                trial[list(chosen)] = False
                with suppress(MiscountError):
                    simulation = self._simulation(model, given, trial, positions)
                    fixed[:] = trial
                    return simulation
            raise

    def _simulation(self, model: Model, given: Array, fixed: Mask, needed: Indices) -> Simulation:
        key = fixed.tobytes() + repr((needed.tolist(), model.ruled(fixed))).encode()
        if key not in self._simulations:
            self._simulations[key] = Simulation(model, given, fixed, needed)
        simulation = self._simulations[key]
        simulation.bounds, simulation.whole = model.limits()
        return simulation

    def _displaced(self, model: Model, fixed: Mask) -> list[int]:
        pairs = [
            x for x in operation_of(self.flowsheet).stand_ins if x.is_open and id(x.displaces) not in self._studied
        ]
        return sorted({model.index[id(x.displaces)] for x in pairs if fixed[model.index[id(x.variable)]]})

    def near(self, model: Model) -> Array | None:
        """The last solution, if there is one. Variables that are new since then are NaN."""
        if self._last is None:
            return None
        old, vector = self._last.model, self._last.solution.vector
        if old is model:
            return vector
        return np.append(vector, np.nan)[[old.index.get(id(leaf), -1) for leaf in model.leaves]]

    def start_from_values(self) -> None:
        """Take the values now in Pyomo as the last solution, and never start without them."""
        model = self.model()
        model.too_large_to_start = True
        self._last = Solved(model, Solution(model.read()[0]))

    def start_from(self, model: Model, vector: Array) -> None:
        """Take this as the last solution, after units were given new limits."""
        self._simulations.clear()
        self._last = Solved(model, Solution(vector))

    @contextmanager
    def kept_on_failure(self) -> Iterator[None]:
        """If the block raises, the last solution is the one from before it."""
        last = self._last
        try:
            yield
        except BaseException:
            self._last = last
            raise

    def keep(self, simulation: Simulation, solution: Solution) -> Solved:
        operation = operation_of(self.flowsheet)
        for k, each in enumerate(operation.stand_ins):
            if (
                each.is_open
                and each.variable.fixed
                and not simulation.fixed[simulation.model.index[id(each.displaces)]]
            ):
                specify(each.displaces, None)
                operation.stand_ins[k] = StandIn(each.displaces, each.variable, order_of(each.variable))
        simulation.model.write(solution.vector)
        self._last = Solved(simulation.model, solution, simulation)
        return self._last

    def present(self) -> Solved:
        """The solution at the present specifications: the last one, such as an optimum, if they have not changed."""
        model, last = self.model(), self._last
        if last is not None and last.model is model and last.simulation is not None:
            given, fixed = model.read()
            if (last.simulation.fixed | ~fixed).all() and (given == last.solution.vector)[fixed].all():
                return last if not (last.simulation.fixed & ~fixed & model.declared).any() else self.solve()
        return self.solve()

    def forget(self) -> None:
        """Start the next solve from nothing."""
        self._last = None

    def solve(self, solver: Any = None, start: Mapping[str, float] | None = None, verbose: bool = False) -> Solved:
        with paused_gc():
            model = self.model()
            with narrating(Narrator(model.label) if verbose else None):
                return self._solve(model, solver, self.near(model) if start is None else _starting(model, start))

    def _solve(self, model: Model, solver: Any, near: Array | None) -> Solved:
        given, fixed = model.read()
        simulation = self.simulation(model, given, fixed)
        if solver is None:
            solution = simulation.solve(given, near, self._trail.predict(simulation, given, near))
        else:
            from hotwell.solver.external import find_solver

            corrector = square_corrector(model, *simulation.structure.core(), simulation.bounds, find_solver(solver))
            solution = simulation.solve_with(given, corrector)
        refuse_fractions(model, solution.accepted().vector, fixed, simulation.whole)
        self._trail.add(simulation, solution.vector)
        return self.keep(simulation, solution)

    def __getstate__(self) -> dict[str, Any]:
        """A copy compiles for itself."""
        return vars(self) | {"_model": None, "_simulations": {}, "problems": {}, "_last": None, "_trail": Trail()}


def _starting(model: Model, start: Mapping[str, float]) -> Array | None:
    """A stored solution as a vector. If it does not fit the model whole, the solve starts from nothing."""
    start = dict(start)
    for unit in model.units:  # An earlier release may have stored a variable under what is now its alias.
        stored = {alias: f"{unit.name}.{alias}" for alias in unit.aliases}
        start |= {stored_name(unit.variables[alias]): start[name] for alias, name in stored.items() if name in start}
    names = [stored_name(leaf) for leaf in model.leaves]
    if sum(name in start for name in names) < len(names) / 2:
        raise InputError("The result to start from is of another flowsheet.")
    vector, regimes = np.array([start.get(name, np.nan) for name in names]), model.regimes
    renewed = model.positions(x for each in regimes.adjustments for x in each.outputs)
    vector[np.intersect1d(renewed[np.isnan(vector[renewed])], regimes.settings)] = 0  # An earlier release had fewer.
    if not (np.isfinite(vector[regimes.settings]).all() and np.isin(vector[regimes.phases], (0, 1, 2)).all()):
        return None
    try:  # Settings shape the equations, so none is taken on trust.
        for adjustment in regimes.adjustments:
            adjustment.adjust(model.values(vector, model.read()[1]))
    except (HotwellError, ArithmeticError, ValueError):
        return None
    return vector


def workspace_of(fs: FlowsheetModel) -> Workspace:
    if "_workspace" not in vars(fs):
        fs._workspace = Workspace(fs)
    return fs._workspace
