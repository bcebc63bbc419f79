"""A flowsheet's specifications as a slider sees them, and the results that could take their place."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from hotwell.base.quantities import to_si
from hotwell.flowsheet import Flowsheet
from hotwell.model.flowsheet import names_of
from hotwell.model.variable import POSITIVE, declaration_of, order_of
from hotwell.properties import Phase
from hotwell.results.result import Result, snapshot_of
from hotwell.solver.workspace import workspace_of

_FROM_ZERO = {"delta_K": 10.0, "delta_Pa": 1e5, "": 0.1}
"""The top of the range of a quantity that is zero."""
_BY_PHASE = {Phase.LIQUID: "subcooling", Phase.TWO_PHASE: "quality", Phase.VAPOR: "superheat"}


@dataclass(frozen=True, eq=False)
class Setting:
    name: str
    variable: Any
    is_ruled: bool
    """Whether a rule gives its value until the user does."""
    is_main: bool
    """Whether it is a plant's parameter or was specified by the user, as opposed to a unit's default."""

    @property
    def unit(self) -> str:
        return declaration_of(self.variable).unit

    @property
    def is_whole(self) -> bool:
        return bool(self.variable.is_variable_type() and self.variable.is_integer())


def settings_of(fs: Flowsheet) -> dict[str, Setting]:
    """The plant's parameters first, and then the rest in the order in which they were specified."""
    model = workspace_of(fs).model()
    fixed = model.read()[1]
    ruled = set(model.ruled(fixed))
    targets = (
        x for target in names_of(fs).parameters.values() for x in (target if isinstance(target, list) else [target])
    )
    places = {id(x): k for k, x in enumerate(targets)}
    chosen, found = model.chosen(), []
    for i in sorted({*np.flatnonzero(fixed[: model.softness]).tolist(), *ruled}):
        leaf = model.leaves[i]
        if i >= model.variable_count and not math.isfinite(leaf(exception=False) or 0):
            continue
        is_main = id(leaf) in places or (i not in ruled and bool(chosen[i]))
        found.append(Setting(model.label(i), leaf, i in ruled, is_main))
    found.sort(key=lambda x: (places.get(id(x.variable), len(places)), order_of(x.variable) or math.inf))
    return {setting.name: setting for setting in found}


def range_of(fs: Flowsheet, setting: Setting, value: float) -> tuple[float, float]:
    """In SI: the range that the plant gives it, or one around its value. Both ends are equal if none can be told."""
    unit, declaration = setting.unit, declaration_of(setting.variable)
    if given := _given_range(fs, setting):
        low, high = given
    elif unit == "K":
        low, high = value - 30, value + 30
    elif value == 0:
        low, high = 0, _FROM_ZERO.get(unit, 0)
    elif unit == "delta_K":
        low, high = sorted((0.1 * value, max(3 * value, 10)))
    else:
        low, high = sorted((0.5 * value, 1.5 * value))
    for least, most in (declaration.bounds, getattr(setting.variable, "bounds", (None, None))):
        low = low if least is None else max(low, 0.05 * value if least == POSITIVE and low <= 0 else least)
        high = high if most is None else min(high, most)
    return min(low, value), max(high, value)


def _given_range(fs: Flowsheet, setting: Setting) -> tuple[float, float] | None:
    vary, base = fs.study.vary if fs.study else None, setting.name.partition("[")[0]
    own = vary.get(setting.name) or vary.get(base) if isinstance(vary, dict) else None
    ends = own or names_of(fs).ranges.get(base)
    if not ends or any(end is None or end in (math.inf, -math.inf) for end in ends):
        return None
    return to_si(ends[0], setting.unit), to_si(ends[1], setting.unit)


@dataclass(frozen=True)
class Outcome:
    """A result that can be specified. A stream's superheat has no variable until it is asked for."""

    variable: Callable[[], Any]
    value: float
    follows: list[Any]
    """Variables of the present equations that it changes with."""


def outcomes_of(fs: Flowsheet, result: Result, settings: dict[str, Setting]) -> dict[str, Outcome]:
    """The summary, each unit's variables, and each stream's properties, but for those that are specifications."""
    taken, found = {id(x.variable) for x in settings.values()}, dict[str, Outcome]()
    for name, outcome in _outcomes(fs, result):
        if math.isfinite(outcome.value) and not (len(outcome.follows) == 1 and id(outcome.follows[0]) in taken):
            found.setdefault(name, outcome)
    return found


def _outcomes(fs: Flowsheet, result: Result) -> Iterator[tuple[str, Outcome]]:
    snapshot, names, model = snapshot_of(result), names_of(fs), workspace_of(fs).model()
    variables = [*names.summary.values(), *(x for unit in snapshot.units for x in unit.variables.values())]
    variables += [model.leaves[i] for i in np.flatnonzero(~model.declared[: model.variable_count])]
    for stream in snapshot.streams:
        variables += [stream.flow, stream.p, stream.T, stream.h, stream.s, *stream.composition]
    for x in (x for x in variables if id(x) in snapshot.values.index and x.is_variable_type()):
        yield names.name_of(x), Outcome(partial(lambda same: same, x), snapshot.values[x], [x])
    for stream in (stream for stream in snapshot.streams if stream.fluid.boils):
        key = _BY_PHASE[Phase(int(snapshot.values[stream.phase]))]
        known = stream.variables.get(key)
        is_solved = known is not None and (known.fixed or key == "quality")
        follows, value = [known] if is_solved else [stream.p, stream.h], result[f"{stream.label}.{key}"]
        name = f"{stream.label}.{key}" if known is None else names.name_of(known)
        yield name, Outcome(partial(stream.variable, key), max(value, 0.0), follows)
