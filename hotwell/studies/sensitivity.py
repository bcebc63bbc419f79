"""Exact derivatives of a solution or an optimum, and their ranking."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from pyomo.core.base.var import VarData

from hotwell.base.errors import InputError, SolveError
from hotwell.model.assembly import assemble
from hotwell.model.flowsheet import FlowsheetModel, names_of
from hotwell.model.study import Study
from hotwell.model.variable import declaration_of
from hotwell.solver.optimality import decision_slopes, solution_slopes
from hotwell.solver.workspace import workspace_of
from hotwell.studies.optimize import smooth_optimum
from hotwell.studies.trials import copy_with, study_arguments, varied


def sensitivities(
    fs: FlowsheetModel, outputs: Iterable[str] | None, inputs: Iterable[str] | None, optimize: bool | Mapping[str, Any]
) -> tuple[pd.DataFrame, dict[str, float]]:
    """The derivatives, and the value of each input and output."""
    assemble(fs)
    wanted = list(names_of(fs).summary if outputs is None else names_of(fs).results(outputs))
    asked = None if inputs is None else list(names_of(fs).results(inputs))
    decisions: dict[str, Any] = {}
    if optimize is not False:
        fs, arguments = copy_with(fs, study_arguments(optimize))
        decisions = varied(fs, arguments)
        arguments.pop("solver", None)
    workspace = workspace_of(fs)
    results = (decisions if outputs is None else {}) | names_of(fs).results(wanted)
    if optimize is False:
        model = workspace.model()
        given, fixed = model.read()
        simulation = workspace.simulation(model, given, fixed, results.values())
        vector = simulation.solve(given, workspace.near(model)).accepted().vector
    else:
        problem, best = smooth_optimum(fs, Study(**arguments))
        model, simulation, vector = problem.model, problem.simulation, best.solution.vector
    fixed, ruled = simulation.fixed, model.set_by_rules(simulation.fixed) if optimize is False else []
    allowed = {id(model.leaves[i]) for i in [*np.flatnonzero(fixed), *ruled]} - set(map(id, decisions.values()))
    causes = _inputs(fs, asked, allowed)
    rows, columns = model.positions(results.values()), model.positions(causes.values())

    slopes = np.zeros((len(rows), len(columns)))
    plain = fixed[columns]
    slopes[:, plain] = solution_slopes(simulation, vector, columns[plain], rows)
    for k in np.flatnonzero(~plain):  # A default rule gives way when its variable is the input.
        held = fixed | (np.arange(len(fixed)) == columns[k])
        slopes[:, [k]] = solution_slopes(workspace.simulation(model, vector, held), vector, columns[[k]], rows)
    if optimize is not False:
        slopes += solution_slopes(simulation, vector, problem.decisions, rows) @ decision_slopes(problem, best, columns)
    if not np.isfinite(slopes).all():
        raise SolveError("The equations are singular at this solution, so it has no derivatives.")
    table = pd.DataFrame(slopes.T, index=pd.Index(list(causes), name="input"), columns=list(results))
    return table, dict(zip([*causes, *results], vector[[*columns, *rows]].tolist(), strict=True))


def _inputs(fs: FlowsheetModel, asked: list[str] | None, allowed: set[int]) -> dict[str, Any]:
    names = names_of(fs)
    if asked is not None:
        found = names.results(asked)
        for name in (name for name, variable in found.items() if id(variable) not in allowed):
            raise InputError(f"{name} is a result here. An input must be a specification that is not varied.")
        return dict(found)
    exposed = names.results(name for name, x in names.parameters.items() if isinstance(x, VarData | list))
    if not exposed:  # A flowsheet of one's own: whatever was specified.
        model = workspace_of(fs).model()
        exposed = {model.label(i): model.leaves[i] for i in model.specified()}
    return {name: variable for name, variable in exposed.items() if id(variable) in allowed}


def tornado(fs: FlowsheetModel, output: str, inputs: Any, optimize: bool | Mapping[str, Any]) -> pd.DataFrame:
    if len(names_of(fs).results([output])) != 1:
        raise InputError(f"{output} is a list. Name one of its items, as in {output}[0].")
    slopes, values = sensitivities(fs, [output], inputs, optimize)
    rows = {}
    for name, slope in slopes.iloc[:, 0].items():
        declaration, value = declaration_of(names_of(fs).variables(name)[0]), values[name]
        ends = inputs.get(name) or inputs.get(name.partition("[")[0]) if isinstance(inputs, Mapping) else None
        if ends is None:
            step, (least, most) = 5 if declaration.unit == "K" else 0.1 * abs(value), declaration.bounds
            ends = max(value - step, -np.inf if least is None else least), min(value + step, most or np.inf)
        elif not isinstance(ends, tuple | list) or len(ends) != 2:
            raise InputError(f"The range of {name} must be a pair (low, high), not {ends!r}.")
        low, high = (float(declaration.read(end, name)) for end in ends)
        effects = (values[slopes.columns[0]] + slope * (end - value) for end in (low, high))
        rows[name] = value, low, high, slope, *effects, abs(slope * (high - low))
    columns = ["value", "low", "high", "slope", "at_low", "at_high", "swing"]
    table = pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("input")
    table.attrs = {"output": slopes.columns[0], "value": values[slopes.columns[0]]} | names_of(fs).described(values)
    return table.sort_values("swing", ascending=False)
