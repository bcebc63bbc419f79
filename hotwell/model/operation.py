"""How a plant is run once it is frozen, beyond what its units say for themselves."""

from dataclasses import dataclass, field
from typing import Any

from hotwell.base.formula import smallest
from hotwell.model.variable import Variable, declaration_of, order_of, specify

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

    def begin(self, fs: Any) -> None:
        """Make it a parameter of the frozen plant, in which its variable is held."""
        setting = self.variable
        if self.margin is not None and self.variable.fixed:
            unit = declaration_of(self.variable).unit
            setting = fs.add_variable(f"{self.name} setting", Variable(unit, bounds=(0, None)))
            slack = _MARGIN_PER_RANGE * (setting - self.variable) / (self.bounds[1] - self.bounds[0])
            self.rule = fs.add_equation(f"{self.name} or its limit", smallest(slack, self.margin) == 0)
            specify(setting, self.variable.value)
            specify(self.variable, None)
        fs.expose(self.name, setting, bounds=self.bounds)


@dataclass
class StandIn:
    """A freed variable which, if it is specified after all, takes the place of one that freezing held."""

    variable: Any
    displaces: Any
    order: int
    """That of the held variable's specification. Once the user has given it another value, it does not give way."""

    @property
    def is_open(self) -> bool:
        return bool(self.displaces.fixed) and order_of(self.displaces) == self.order


@dataclass
class Decision:
    """What freezing held and freed, by name, with the design's values."""

    held: dict[str, float]
    freed: dict[str, float]
    rows: list[list[str]]
    """The same for a reader: a name, its value, and what became of it."""


@dataclass
class Operation:
    free: list[Any] = field(default_factory=list)
    hold: list[Any] = field(default_factory=list)
    controls: list[Control] = field(default_factory=list)
    stand_ins: list[StandIn] = field(default_factory=list)
    decision: Decision | None = None
