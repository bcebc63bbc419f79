"""A fluid's state as variables and equations of a model."""

from __future__ import annotations

from functools import cache, partial
from typing import TYPE_CHECKING, Any, cast

import casadi as ca
from pyomo.core.base.var import VarData

from hotwell.base.formula import Kernel
from hotwell.base.native import source_digest
from hotwell.base.threads import unique
from hotwell.model.variable import POSITIVE, Variable
from hotwell.properties.fluid import Fluid, Phase, State

if TYPE_CHECKING:
    from hotwell.model.unit import Unit

PROPERTIES = {
    "p": Variable("Pa", bounds=(POSITIVE, None), doc="pressure"),
    "h": Variable("J/kg", doc="specific enthalpy"),
    "T": Variable("K", bounds=(POSITIVE, None), doc="temperature"),
    "s": Variable("J/kg/K", doc="specific entropy"),
    "quality": Variable("", bounds=(0, 1), output=True, doc="vapour's share of the mass"),
}
FRACTION = Variable("", bounds=(0, 1), typical=0.01, doc="mass fraction")


class ModelState:
    """p, h, T, s, quality and composition, tied together by the fluid's equations.

    A property that is `given` is an expression from elsewhere in the model; the others are new variables.
    """

    fluid: Fluid
    p: Any
    h: Any
    T: Any
    s: Any
    quality: Any

    def __init__(self, unit: Unit, name: str, given: dict[str, Any]) -> None:
        self.unit, self.name = unit, name
        self.given = set(given)
        for key, declaration in PROPERTIES.items():
            setattr(self, key, given[key] if key in given else unit.add_variable(f"{name}.{key}", declaration))
        self.phase = unit.add_setting(f"{name}.phase")
        self.composition: tuple[Any, ...] = ()
        self.internals: tuple[Any, ...] = ()
        self.equations: list[Any] = []
        self.required_phase = Phase.TWO_PHASE if "quality" in given else None
        self.usual_phase: Phase | None = None
        """The phase that a guess should give it."""
        self.complaint = ""
        """What it means when the state is not in its required phase."""
        self.causes: list[Any] = [value for value in given.values() if isinstance(value, VarData)]
        """Variables whose specification a message may blame if the state does not exist."""

    @property
    def label(self) -> str:
        return f"{self.unit.label}.{self.name}"

    @property
    def entries(self) -> tuple[Any, ...]:
        """The arguments of the fluid's kernel, in the order of `State.entries`."""
        s = 0.0 if self.s is None else self.s
        return (self.phase, self.p, self.h, self.T, s, self.quality, *self.composition, *self.internals)

    @property
    def density(self) -> Any:
        """kg/m³, as an expression."""
        return self.fluid.density(cast(State, self))

    @property
    def phase_compositions(self) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
        """The compositions of the liquid and the vapour, for a two-phase state."""
        return self.fluid.phase_compositions(cast(State, self))

    def require(self, phase: Phase, complaint: str = "") -> None:
        """Hold the state in one phase. A solution that puts it in another is refused with `complaint`."""
        self.required_phase, self.complaint = phase, complaint

    def phase_rules(self) -> list[tuple[Any, Phase]]:
        """The variables that decide the phase when they are specified."""
        return [] if "quality" in self.given else [(self.quality, Phase.TWO_PHASE)]

    def attach(self, fluid: Fluid, composition: tuple[Any, ...]) -> None:
        """Add the fluid's internal variables and its equations."""
        self.fluid, self.composition = fluid, composition
        self.internals = tuple(
            self.unit.add_variable(f"{self.name}.{key}", _internal(unit)) for key, unit in fluid.internals.items()
        )
        residuals = kernel_of(fluid).equations(self.entries)
        for residual in residuals[:-1] if self.s is None else residuals:
            self.equations.append(self.unit.add_equation(f"{self.name}.{residual.getname()}", residual == 0))
        self.unit.states.append(self)


@cache
def _internal(unit: str) -> Variable:
    return Variable(unit, bounds=(POSITIVE, None) if unit == "kg/m3" else (None, None))


@unique
def kernel_of(fluid: Fluid) -> Kernel:
    """The equations of one state of this fluid, built once."""

    def residuals(arguments: Any, two_phase: bool) -> list[Any]:
        return fluid.residuals(State.unpack(fluid, ca.vertsplit(arguments)), two_phase)

    one, two = partial(residuals, two_phase=False), partial(residuals, two_phase=True)
    return Kernel(
        fluid.equation_names,
        6 + len(fluid.species) + len(fluid.internals),
        [one, two, one],
        (kernel_of, (fluid,)),
        fluid.costly,
        lambda: (text := fluid.equations_digest()) and text + source_digest(__name__),
    )
