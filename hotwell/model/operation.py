"""What changes for a whole plant when it is frozen, beyond what its units do for themselves."""

from dataclasses import dataclass, field
from typing import Any

from hotwell.base.formula import smallest
from hotwell.model.values import Values
from hotwell.model.variable import Variable, declaration_of, specify

_MARGIN_PER_RANGE = 30.0
"""Puts a control's range on the scale of a margin in kelvin."""


@dataclass
class Control:
    """Something that an operator sets in a built plant."""

    name: str
    variable: Any
    bounds: tuple[float, float]
    keep_warm: tuple[Any, float] | None = None
    """A port and its least temperature. The control is turned down from its setting as far as that needs."""
    rule: Any = None
    """Once frozen: the constraint that does so."""

    @property
    def margin(self) -> Any:
        return None if self.keep_warm is None else self.keep_warm[0].T - self.keep_warm[1]


@dataclass
class Operation:
    free: list[Any] = field(default_factory=list)
    hold: list[Any] = field(default_factory=list)
    controls: list[Control] = field(default_factory=list)

    def begin(self, fs: Any, design: Values) -> None:
        for variable in self.free:
            specify(variable, None)
        for variable in self.hold:
            specify(variable, design[variable])
        for control in self.controls:
            setting = control.variable
            if control.margin is not None:
                unit = declaration_of(control.variable).unit
                setting = fs.add_variable(f"{control.name} setting", Variable(unit, bounds=(0, None)))
                slack = _MARGIN_PER_RANGE * (setting - control.variable) / (control.bounds[1] - control.bounds[0])
                control.rule = fs.add_equation(f"{control.name} or its limit", smallest(slack, control.margin) == 0)
                specify(control.variable, None)
            specify(setting, design[control.variable])
            fs.expose(control.name, setting, bounds=control.bounds)
