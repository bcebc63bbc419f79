"""Variables that know their unit, their range and how the user specified them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

from pyomo.core.base.var import IndexedVar, ScalarVar, VarData

from hotwell.base.errors import InputError
from hotwell.base.quantities import Amount, Value, asking_for_celsius, show, to_si
from hotwell.model.expressions import check_units

POSITIVE = 1e-30
"""A lower bound that zero does not meet."""


@dataclass(frozen=True)
class Variable:
    """Declares a variable of a unit. On an instance, the attribute is the Pyomo variable."""

    unit: str
    _: KW_ONLY
    doc: str = ""
    bounds: tuple[float | None, float | None] = (None, None)
    default: float | None = None
    """The value it is specified at unless the user gives another, or frees it with None."""
    typical: float | None = None
    """A starting value for when nothing better is known."""
    optional: bool = False
    """Left without a value, and its equations out, when nothing determines or needs it."""
    output: bool = False
    """Its bounds follow from other equations, so an optimiser need not watch it."""
    tolerance: float = 0.0
    """How far past a bound a valid solution may lie, beyond rounding."""
    hint: str = ""
    """What it means when a solution puts it out of bounds."""

    def __get__(self, instance: Any, owner: type) -> Any:
        return self

    def read(self, value: Value, name: str) -> Amount:
        """`value` in SI, refused if it is out of range."""
        amount = to_si(value, self.unit, name)
        low, high = self.bounds
        if (low is None or amount >= low) and (high is None or amount <= high):
            return amount
        own = {self.unit: amount.written_in or self.unit}
        rules = [] if high is None else [f"at most {show(high, self.unit, own)}"]
        if low is not None:
            rules.insert(0, f"{'above' if low == POSITIVE else 'at least'} {show(round(low, 20), self.unit, own)}")
        with asking_for_celsius(lambda: {name: amount} if self.unit == "K" else {}):
            raise InputError(f"{name} = {value} is out of range: it must be {' and '.join(rules)}.")

    def create(self) -> Any:
        """A scalar Pyomo variable."""
        variable = _Scalar(bounds=self.bounds, doc=self.doc)
        variable.records = {None: Record(self)}
        return variable


class _InSI(VarData):
    """Pyomo would drop the units of a value or a bound that is given to a variable with none."""

    __slots__ = ()

    def set_value(self, value: Any, skip_validation: bool = False) -> None:
        if not isinstance(value, float | None):
            check_units(f"The value for {label_of(self)}", 0, value)
        super().set_value(value, skip_validation)

    def _process_bound(self, value: Any, kind: str) -> Any:
        if not isinstance(value, float | int | None):
            check_units(f"The bound for {label_of(self)}", 0, value)
        return super()._process_bound(value, kind)


class _Scalar(_InSI, ScalarVar):
    pass


class KeyedVariables(IndexedVar):
    _ComponentDataClass = _InSI


@dataclass
class Record:
    """What is known of one Pyomo variable beyond its value."""

    declaration: Variable
    amount: Amount | None = None
    """The value as the user wrote it."""
    named: tuple[Any, str] | None = None
    """The port or unit, and the name on it, by which the user specified it."""
    freed: bool = False
    """Whether the user asked for it to be free, so that no default rule may set it."""
    order: int = 0
    """Rises with each specification. Zero for a default."""


_made = 0
_counter = itertools.count(1)
_UNDECLARED = Variable("")


def record_of(variable: Any) -> Record | None:
    """None for a plain Pyomo variable or parameter."""
    records = variable.parent_component().__dict__.get("records")
    return records.get(variable.index()) if records else None


def order_of(variable: Any) -> int:
    """When it was last specified, as a count that rises. Zero for a default, and for a plain Pyomo variable."""
    return getattr(record_of(variable), "order", 0)


def declaration_of(variable: Any) -> Variable:
    record = record_of(variable)
    return record.declaration if record else _UNDECLARED


def label_of(component: Any) -> str:
    """The name of a variable, equation, port or unit in the user's terms."""
    if hasattr(type(component), "label"):
        return str(component.label)
    parent = component.parent_component()
    record = record_of(component)
    if record and record.named:
        owner, name = record.named
    elif parent.__dict__.get("keyed"):
        owner, name = parent.parent_block(), component.index()
    else:
        return str(component.name)
    if owner.parent_block() is None and not hasattr(type(owner), "label"):
        return name
    return f"{label_of(owner)}.{name}"


def specify(variable: Any, value: Value | None, owner: Any = None, name: str = "") -> None:
    """Fix a variable at `value`, or free it if that is None. The user knows it as `name` on `owner`."""
    record = record_of(variable)
    if value is None:
        if not variable.is_variable_type():
            raise InputError(f"{label_of(variable)} is a Pyomo parameter, which cannot be freed.")
        variable.unfix()
        if record:
            record.freed = True
        return
    called = label_of(variable) if owner is None else qualified(owner, name)
    amount = declaration_of(variable).read(value, called)
    if variable.is_variable_type():
        variable.fix(float(amount), skip_validation=True)
    else:
        variable.set_value(float(amount))
    if record:
        global _made
        record.amount, record.order = amount, (_made := next(_counter))
        record.named = (owner, name) if owner is not None else record.named


def clipped(variable: Any, value: float) -> float:
    """A result within its variable's declared range, which rounding may have taken it out of."""
    low, high = declaration_of(variable).bounds
    return min(max(value, -math.inf if low is None else low), math.inf if high is None else high)


def specifications_made() -> int:
    """A count that changes whenever any variable is specified."""
    return _made


def qualified(owner: Any, name: str) -> str:
    """`name` with its owner's before it, unless the owner is the flowsheet."""
    return f"{owner.label}.{name}" if hasattr(type(owner), "label") else name


def show_value(variable: Any, value: float, preferred: Mapping[str, str] | None = None) -> str:
    """A value of a variable, in the unit that the user specified it in."""
    record, unit = record_of(variable), declaration_of(variable).unit
    if record and record.amount is not None and record.amount.written_in:
        value = Amount(value, record.amount.written_in)
    return show(value, unit, preferred) if math.isfinite(value) else "undefined"


def written_units(variables: Iterable[Any]) -> dict[str, str]:
    """The unit that the user last wrote for each kind of quantity."""
    records = [record for record in map(record_of, variables) if record and record.amount]
    written = {
        r.declaration.unit: r.amount.written_in
        for r in sorted(records, key=lambda r: r.order)
        if r.amount and r.amount.written_in not in ("", "hPa")  # The weather's unit does not suit a plant.
    }
    written.pop("", None)
    written.pop("W", None)
    if "Pa" in written:
        written["delta_Pa"] = written["Pa"].removesuffix("g").replace("psia", "psi")
    if "K" in written and "F" in written["K"]:
        written.setdefault("delta_K", written["K"])
    return written


def stored_name(variable: Any) -> str:
    """A name that does not depend on what is specified."""
    part = variable.parent_component()
    return f"{part.name}[{variable.index()}]" if part.is_indexed() else str(part.name)


def as_written(variable: Any) -> float | None:
    """A variable's specified value, which remembers the user's unit. None if it is free."""
    amount = getattr(record_of(variable), "amount", None)
    return None if not variable.fixed else amount if amount == variable.value else variable.value
