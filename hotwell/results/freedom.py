"""What is fixed in a flowsheet, what is free, and whether they balance."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hotwell.base.errors import InputError, SpecificationError
from hotwell.model.unit import units_in
from hotwell.results.tables import Sectioned, Table, html
from hotwell.solver.structure import MiscountError
from hotwell.solver.workspace import Workspace


@dataclass(repr=False)
class Freedom(Sectioned):
    """A flowsheet's degrees of freedom."""

    count: int
    """Unknowns less equations: above zero, specifications are missing, and below zero there are too many."""
    advice: str
    """What to specify or to free. Empty if the flowsheet is ready to solve."""
    fixed: dict[str, str]
    """Each specification with its value."""
    defaults: dict[str, str]
    """What is fixed unless it is given another value, or freed."""
    free: list[str]
    """The variables of the units, and the flow, pressure and temperature of the streams, that are results."""

    def sections(self) -> Iterator[tuple[str, Table]]:
        advice = (self.advice or "The specifications determine every variable.").splitlines()
        yield f"Degrees of freedom: {self.count}", [[""], *([line.strip()] for line in advice)]
        for title, values in (("Fixed", self.fixed), ("Fixed by default", self.defaults)):
            if values:
                yield title, [["", ""], *map(list, values.items())]
        owners: dict[str, list[str]] = {}
        for name in self.free:
            owner, dot, rest = name.partition(".")
            owners.setdefault(owner if dot else "", []).append(rest or name)
        yield "Free", [["", ""], *([owner, ", ".join(names)] for owner, names in owners.items())]


def degrees_of_freedom(workspace: Workspace) -> Freedom:
    model = workspace.model()
    given, fixed = model.read()
    count, advice = 0, ""
    try:
        workspace.simulation(model, given, fixed)
    except SpecificationError as error:
        count, advice = error.count if isinstance(error, MiscountError) else 0, str(error)
    own = model.specified()
    defaults = [i for i in np.flatnonzero(fixed[: model.variable_count]) if i not in own]
    shown = [x for unit in model.units for x in unit.variables.values()] + list(model.names.summary.values())
    shown += [x for stream in model.streams for x in (stream.flow, stream.p, stream.T)]
    ruled = model.ruled(fixed)
    free = [model.label(i) for i in dict.fromkeys(model.positions(shown).tolist()) if not fixed[i] and i not in ruled]
    values = ({model.label(i): model.show(i, given[i]) for i in group} for group in (own, defaults))
    return Freedom(count, advice, next(values), next(values) | {model.label(i): "by a rule" for i in ruled}, free)


def outline(workspace: Workspace) -> str:
    """How a notebook shows a flowsheet: its units, where each flows to, and its degrees of freedom."""
    fs, rows = workspace.flowsheet, [["unit", "type", "flows to"]]
    for unit in units_in(fs):
        streams = [port.connected for path in unit.paths for port in path.outlets if port.connected]
        rows.append([unit.label, type(unit).__name__, ", ".join(stream.destination.label for stream in streams)])
    try:
        freedom = list(degrees_of_freedom(workspace).sections())
    except InputError as error:
        freedom = [("Not ready to solve", [[""], [str(error)]])]
    return html([(fs.local_name, rows), *freedom], ("Fixed by default", "Free"))
