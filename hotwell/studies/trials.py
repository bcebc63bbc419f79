"""Optimising a copy of a flowsheet again and again, with a row for each optimum."""

import pickle
from collections.abc import Iterable, Mapping
from typing import Any

import cloudpickle

from hotwell.base.errors import InputError, SolveError, StateError, unknown_name
from hotwell.model.assembly import assemble
from hotwell.model.flowsheet import FlowsheetModel, names_of
from hotwell.results.result import Result
from hotwell.solver.workspace import workspace_of
from hotwell.studies.optimize import optimize_with
from hotwell.studies.series import failed_row

_ARGUMENTS = ("maximize", "minimize", "vary", "constraints", "starts", "solver")


def study_arguments(optimize: bool | Mapping[str, Any]) -> dict[str, Any]:
    """What `optimize=` says to pass to `Flowsheet.optimize`."""
    if optimize is True:
        return {}
    if not isinstance(optimize, Mapping):
        raise InputError('optimize takes True, or arguments such as {"maximize": "net_power", "vary": [...]}.')
    for name in optimize.keys() - _ARGUMENTS:
        raise unknown_name("argument of optimize", name, _ARGUMENTS)
    return dict(optimize)


def copy_with(fs: FlowsheetModel, arguments: Any) -> tuple[FlowsheetModel, Any]:
    """A copy of a flowsheet, and of arguments that may hold its variables."""
    return tuple(pickle.loads(cloudpickle.dumps((fs, arguments))))


def varied(fs: FlowsheetModel, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The variables that an optimisation varies, by name."""
    vary = arguments.get("vary") or (fs.study.vary if fs.study else None) or []
    return dict(names_of(fs).results([vary] if hasattr(vary, "is_variable_type") else vary))


def optimum_note(result: Result) -> str:
    """The warnings, and the bounds that the optimum rests on."""
    assert result.active is not None
    bounds = [f"{name} rests on its {limit}." for name, limit in result.active.limit.items() if limit != "constraint"]
    return " ".join([*result.warnings, *bounds])


class Trials:
    """Each trial starts from the design as it was given, so that none depends on another."""

    def __init__(self, fs: FlowsheetModel, arguments: Mapping[str, Any], outputs: Iterable[str]) -> None:
        assemble(fs)
        outputs = list(names_of(fs).results(outputs))
        self.fs, self.arguments = copy_with(fs, dict(arguments))
        decisions = varied(self.fs, self.arguments)
        self.outputs = decisions | names_of(self.fs).summary | names_of(self.fs).results(outputs)
        self._start = [(x, x.value, x.fixed) for x in decisions.values() if x.is_variable_type()]

    def row(self, values: Mapping[str, float], **changes: Any) -> list[Any]:
        """[status, *outputs, message] at some specifications, with some of the arguments changed."""
        self.reset()
        self.fs.specify(values)
        try:
            return self.row_of(optimize_with(self.fs, self.arguments | changes))
        except (SolveError, StateError) as error:
            return failed_row(len(self.outputs), error)

    def reset(self) -> None:
        """Back to the design as it was given."""
        for variable, value, fixed in self._start:
            variable.set_value(value if fixed else None, skip_validation=True)
            variable.fixed = fixed
        workspace_of(self.fs).forget()

    def row_of(self, best: Result) -> list[Any]:
        return ["solved", *(best[x] for x in self.outputs.values()), optimum_note(best)]
