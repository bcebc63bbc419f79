"""Turning a design into a built plant."""

from hotwell.model.flowsheet import FlowsheetModel, names_of, operation_of
from hotwell.model.variable import record_of, specify
from hotwell.results.result import Result
from hotwell.solver.workspace import workspace_of


def freeze(fs: FlowsheetModel) -> Result:
    workspace = workspace_of(fs)
    if not fs.frozen:
        solved = workspace.solve()
        design = solved.model.values(solved.solution.vector)
        for variable, _ in names_of(fs).rules:
            if not getattr(record_of(variable), "freed", False):
                specify(variable, design[variable])
        for unit in solved.model.units:
            unit.freeze(design)
        operation_of(fs).begin(fs, design)
        fs.frozen = True
    return Result(workspace.solve())
