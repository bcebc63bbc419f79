"""From what the user asks `optimize` for to a numerical problem, and back."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap

from hotwell.base.errors import InputError, SolveError, SpecificationError
from hotwell.base.evaluation import Array, Mask
from hotwell.base.quantities import Amount, display_unit, from_si, spell, to_si
from hotwell.base.threads import keeping_interrupts, paused_gc
from hotwell.model.expressions import check_units, variables_of
from hotwell.model.flowsheet import FlowsheetModel
from hotwell.model.names import Names
from hotwell.model.stream import SILICA
from hotwell.model.study import Study, named_constraints
from hotwell.model.variable import declaration_of, record_of
from hotwell.results.result import Result
from hotwell.solver.branching import Branching
from hotwell.solver.checks import refuse_fractions, side_unit
from hotwell.solver.model import Model, Row, split
from hotwell.solver.newton import Indices
from hotwell.solver.optimization import Optimization
from hotwell.solver.optimum import Optimum
from hotwell.solver.program import Bounds
from hotwell.solver.simulation import Simulation
from hotwell.solver.workspace import Workspace, workspace_of


@dataclass
class _Decision:
    variable: Any
    low: float
    high: float


class Posed(NamedTuple):
    """A study in numbers. What is minimised is `sign` times `objective`."""

    sign: int
    objective: Any
    decisions: list[_Decision]
    constraints: list[Row]
    simulation: Simulation
    given: Array
    near: Array | None
    positions: Indices
    box: Bounds
    whole: Indices


@keeping_interrupts()
def optimize(fs: FlowsheetModel, asked: Study, solver: Any = None) -> Result:
    workspace, own, study = workspace_of(fs), fs.study, _complete(asked, fs)
    if own is None or own.search is None:
        return _optimize(workspace, study, solver)
    vary = ComponentMap((each.variable, (each.low, each.high)) for each in _decisions(workspace.names, study.vary))
    return own.search(replace(study, vary=vary), lambda smooth: _optimize(workspace, smooth, solver))


def smooth_optimum(fs: FlowsheetModel, asked: Study) -> tuple[Optimization, Optimum]:
    refusal = InputError("This plant's optimum has whole-number choices, so it has no derivatives. Sweep it instead.")
    if fs.study is not None and fs.study.search is not None:
        raise refusal
    _, problem, best = _search(workspace_of(fs), _complete(asked, fs), None)
    if len(problem.watched):
        raise refusal
    return problem, best


@keeping_interrupts()
def local_optima(
    fs: FlowsheetModel, arguments: Mapping[str, Any], origins: Sequence[Optimum]
) -> tuple[Result, Optimization]:
    """The best optimum, and the problem with all its `optima`. They are sought from `origins`, if there are any."""
    with paused_gc():
        return _search(workspace_of(fs), _complete(_study(arguments), fs), arguments.get("solver"), origins)[:2]


def _optimize(workspace: Workspace, study: Study, solver: Any) -> Result:
    with paused_gc():
        return _search(workspace, study, solver)[0]


def pose(workspace: Workspace, study: Study) -> Posed:
    names = workspace.names
    sign, goal = (1, study.minimize) if study.maximize is None else (-1, study.maximize)
    objective = _expression(names, goal)
    decisions = list(_decisions(names, study.vary or ()))
    constraints = list(_constraints(study.constraints))
    model = workspace.model(decision.variable for decision in decisions)
    given, fixed = model.read()
    sides = [objective, *(side for row in constraints for side in row.sides)]
    needed = [x for side in sides for x in variables_of(side)]
    for variable in needed:
        names.variables(variable)
    decisions += _loose_variables(model, fixed, needed, decisions)
    if not decisions:
        raise InputError('Say what to vary, as in vary={"turbine.inlet.p": ("5 bar", "30 bar")}.')
    near = _free_up(workspace, model, given, fixed, decisions)
    try:
        simulation = workspace.simulation(model, given, fixed, needed)
    except SpecificationError as error:
        raise SpecificationError(f"What is varied counts as specified. {error}") from None
    positions = model.positions(decision.variable for decision in decisions)
    box = (
        np.array([decision.low for decision in decisions]),
        np.array([decision.high for decision in decisions]),
    )
    asked = [i for name in study.whole for i in model.positions(names.variables(name)) if i in positions]
    whole = np.intersect1d([*simulation.whole, *asked], [*positions, *simulation.structure.columns]).astype(np.intp)
    refuse_fractions(model, np.where(fixed, given, 0), fixed, np.setdiff1d(simulation.whole, whole))
    return Posed(sign, objective, decisions, constraints, simulation, given, near, positions, box, whole)


def _search(
    workspace: Workspace, study: Study, solver: Any, origins: Sequence[Optimum] = ()
) -> tuple[Result, Optimization, Optimum]:
    if solver is not None:
        from hotwell.solver.external import find_solver

        solver = find_solver(solver)
    sign, objective, decisions, constraints, simulation, given, near, positions, box, whole = pose(workspace, study)
    model = simulation.model
    key = (
        simulation,
        sign,
        id(objective),
        positions.tobytes(),
        whole.tobytes(),
        *(id(x) for row in constraints for x in row.sides),
    )
    if key not in workspace.problems:
        problem = Optimization(simulation, sign * objective, positions, box, constraints, solver, whole)
        workspace.problems = {key: (problem, objective)}
    problem = workspace.problems[key][0]
    problem.box, problem.solver = box, solver
    if origins:
        if not problem.follow(given, origins):
            raise SolveError("An optimum of a nearby point was lost.")
        best, ends = problem.optima[0], [(x.solution.vector[positions], x.objective) for x in problem.optima]
    elif len(whole):
        best, ends = Branching(problem, whole, given).solve(near, study.starts or 1)
    else:
        best, ends = problem.solve(given, near, study.starts or 1)
    labels = [model.label(i) for i in positions]
    starts = pd.DataFrame([[*point, sign * value] for point, value in ends], columns=[*labels, "objective"])
    active = _active(problem, best, sign, objective)
    result = Result(workspace.keep(simulation, best.solution), active=active, starts=starts)
    for label, decision in zip(labels, decisions, strict=True):
        variable = decision.variable
        if variable.is_variable_type() and not variable.fixed and record_of(variable):
            variable.fix()
        if label.partition("[")[0] not in result.parameters:
            result.parameters[label] = result[variable]
    return result, problem, best


def _complete(asked: Study, fs: FlowsheetModel) -> Study:
    """Fill in what was left out from the flowsheet's Pyomo objective or the plant's own study."""
    own = fs.study
    if asked.maximize is not None and asked.minimize is not None:
        raise InputError("Give maximize or minimize, not both.")
    if asked.starts is not None and not (isinstance(asked.starts, int) and 1 <= asked.starts <= 1000):
        raise InputError(f"starts = {asked.starts} is out of range: it must be a whole number from 1 to 1000.")
    if asked.maximize is None and asked.minimize is None:
        objectives = list(fs.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            raise InputError("The flowsheet has more than one active objective. Deactivate all but one.")
        if objectives:
            sense = "minimize" if objectives[0].is_minimizing() else "maximize"
            asked = replace(asked, **{sense: objectives[0].expr})
        elif own:
            asked = replace(asked, maximize=own.maximize, minimize=own.minimize)
        else:
            raise InputError("Say what to optimise, as in maximize=fs.net_power.")
    if own:
        constraints = {**named_constraints(own.constraints), **named_constraints(asked.constraints)}
        asked = replace(
            asked,
            vary=asked.vary or own.vary,
            constraints=constraints,
            starts=asked.starts or own.starts,
            whole=own.whole,
        )
    return asked


def _expression(names: Names, goal: Any) -> Any:
    if isinstance(goal, str):
        port, target = names.locate(goal)
        goal, name = (target if port is None else getattr(port, target)), goal
    else:
        name = str(goal)
    if not getattr(goal, "is_potentially_variable", bool)():
        raise InputError(f"The objective {name} is not a variable or an expression of the flowsheet.")
    return goal


def _constraints(constraints: Any) -> Iterator[Row]:
    for name, relation in named_constraints(constraints).items():
        for equal, row in split(relation, name):
            if equal:
                raise InputError(f"{name} is an equality. Add it to the flowsheet, in place of a specification.")
            check_units(f"The constraint {name}", *row.sides)
            yield row


def _decisions(names: Names, vary: Any) -> Iterator[_Decision]:
    if isinstance(vary, str) or hasattr(vary, "is_variable_type"):
        vary = [vary]
    seen = set()
    for name, bounds in vary.items() if isinstance(vary, Mapping) else ((name, None) for name in vary):
        for variable in names.variables(name):
            label, unit = names.name_of(variable), declaration_of(variable).unit
            label = name if isinstance(name, str) else label
            if id(variable) in seen:
                raise InputError(f"{label} is varied twice.")
            seen.add(id(variable))
            asked = names.ranges.get(names.name_of(variable).partition("[")[0]) if bounds is None else bounds
            natural = getattr(variable, "bounds", (None, None))
            if asked is None and None in natural:
                raise InputError(f"{label} needs bounds to be varied within, as in (low, high).")
            asked = natural if asked is None else asked
            if not isinstance(asked, tuple | list) or len(asked) != 2:
                raise InputError(f"The bounds of {label} must be a pair (low, high), not {asked!r}.")
            low, high = (
                infinity if bound is None or bound == infinity else to_si(bound, unit, f"a bound of {label}")
                for bound, infinity in zip(asked, (-np.inf, np.inf), strict=True)
            )
            if low > high:
                raise InputError(f"The bounds of {label} are the wrong way round: {asked[0]} is above {asked[1]}.")
            if natural[0] is not None and natural[0] > low:
                low = natural[0]
            if natural[1] is not None and natural[1] < high:
                high = natural[1]
            if low > high:
                raise InputError(f"The bounds of {label}, {asked[0]} to {asked[1]}, are outside its possible range.")
            yield _Decision(variable, low, high)


def _loose_variables(model: Model, fixed: Mask, needed: list[Any], decisions: list[_Decision]) -> list[_Decision]:
    """The user's own free Pyomo variables that are in no equation: the optimiser's to choose."""
    limited = [x for row in model.inequalities for side in row.sides for x in variables_of(side)]
    loose = np.zeros(len(fixed), bool)
    loose[model.positions(needed + limited)] = True
    loose[model.system.pattern.indices] = False
    loose[model.positions(decision.variable for decision in decisions)] = False
    low, high = model.limits()[0]
    return [_Decision(model.leaves[i], low[i], high[i]) for i in np.flatnonzero(loose & ~fixed & ~model.declared)]


def _free_up(workspace: Workspace, model: Model, given: Array, fixed: Mask, decisions: list[_Decision]) -> Array | None:
    """Count every decision as given, with a value to start from. Returns a solution near it, if one is known."""
    near = workspace.near(model)
    positions = model.positions(decision.variable for decision in decisions)
    ruled = [i for i in positions if i in model.set_by_rules(fixed)]
    for i, decision in zip(positions, decisions, strict=True):
        if np.isnan(given[i]):
            ends = [end for end in (decision.low, decision.high) if np.isfinite(end)]
            given[i] = np.mean(ends) if len(ends) == 2 else declaration_of(decision.variable).typical or sum(ends) + 1
        fixed[i] = i not in ruled
    if ruled:
        try:
            near = workspace.simulation(model, given, fixed.copy()).solve(given, near).vector
            given[ruled] = near[ruled]
        except (InputError, RuntimeError):  # The rule's value does not work; the optimiser will try others.
            pass
        fixed[ruled] = True
    return near


def _active(problem: Optimization, best: Optimum, sign: int, objective: Any) -> pd.DataFrame:
    """A shadow price is the change of the objective when the limit is raised by one of its unit."""
    model, vector = problem.model, best.solution.vector if best.outcome.priced_at is None else best.outcome.priced_at
    values = model.values(vector)
    scale = np.fmax(model.shape(vector).scale, np.abs(vector))

    def in_users_units(value: float, unit: str) -> tuple[float, float, str]:
        target = display_unit(value, unit, model.preferred_units())
        if target == unit:
            return value, 1.0, spell(unit)
        return (
            from_si(value, unit, target),
            from_si(1.0, unit, target) - from_si(0.0, unit, target),
            spell(target),
        )

    rows = []

    def add(name: str, limit: str, value: float, unit: str, price: float) -> None:
        _, per_objective, objective_unit = in_users_units(values[objective], side_unit(model, (objective, 0)))
        shown, per_limit, shown_unit = in_users_units(value, unit)
        price = sign * price / best.objective_weight * per_objective / per_limit
        rows.append((name, limit, shown, shown_unit, price, f"{objective_unit} per {shown_unit or 'unit'}".strip()))

    low, high = (side.copy() for side in problem.simulation.bounds)
    written = {int(i): bounds for i, *bounds in zip(problem.decisions, *problem.box, strict=True)}
    # A stream that holds none of a species, as steam holds no salt, is at that bound whatever the design.
    absent = set(model.positions(x for stream in model.streams for x in stream.composition).tolist()) - set(written)
    absent |= set(model.positions(x.extras[SILICA] for x in model.streams if SILICA in x.extras).tolist())
    priced = np.abs(best.outcome.bound_prices) * scale[problem.columns] > 1e-6
    for i, price in zip(problem.columns[priced], best.outcome.bound_prices[priced], strict=True):
        if i in absent and abs(vector[i]) < 1e-6:
            continue
        for limit, bound in zip(("lower bound", "upper bound"), written.get(i, (low[i], high[i])), strict=True):
            if abs(vector[i] - bound) <= 1e-6 * scale[i]:
                record = record_of(model.leaves[i])
                own = record.amount.written_in if record and record.amount is not None else ""
                add(model.label(i), limit, Amount(bound, own), model.declarations[i].unit, price)
    held = problem.simulation.fixed.copy()
    held[problem.decisions] = False
    for row, price in zip(problem.inequalities, best.outcome.row_prices[problem.limit_rows], strict=True):
        left, right = (values[side] for side in row.sides)
        if right - left <= 1e-5 * max(abs(left), abs(right), 1):
            is_lower = held[model.positions(variables_of(row.sides[0]))].all()
            add(row.label, "constraint", right, side_unit(model, row.sides), -price if is_lower else price)
    index = pd.Index([row[0] for row in rows], name="name")
    return pd.DataFrame([row[1:] for row in rows], index, ["limit", "value", "unit", "shadow_price", "price_unit"])


def optimize_with(fs: FlowsheetModel, arguments: Mapping[str, Any]) -> Result:
    """With the arguments of `Flowsheet.optimize`."""
    return optimize(fs, _study(arguments), arguments.get("solver"))


def _study(arguments: Mapping[str, Any]) -> Study:
    return Study(**{key: x for key, x in arguments.items() if key != "solver"})
