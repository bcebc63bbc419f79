"""Generators and motors, which take their losses from the plant's net power."""

from collections.abc import Sequence
from typing import Any, ClassVar

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.model.unit import refuse_second_shaft
from hotwell.units.base import POSITIVE, Equations, Sizes, Unit, Variable


class _OnShaft(Unit):
    efficiency = Variable("", bounds=(POSITIVE, 1), typical=0.95, doc="of the conversion")
    shaft_power = Variable("W", bounds=(0, None), doc="net power on the shaft")
    example: ClassVar[str]

    def __init__(self, *machines: Unit, **values: Value | None) -> None:
        kind = type(self).__name__
        if not machines or not all(isinstance(machine, Unit) and "power" in machine.variables for machine in machines):
            raise InputError(
                f"A {kind} needs the machines on its shaft, as in {kind}({self.example}, efficiency=0.95)."
            )
        refuse_second_shaft(machines[0].model() or machines[0], machines)
        super().__init__(**values)
        self.on_shaft = machines

    @property
    def machines(self) -> Sequence[Unit]:
        return self.on_shaft


class Generator(_OnShaft):
    """Turns the shaft power of turbines, less that of any pump on the same shaft, into electricity."""

    power = Variable("W", bounds=(0, None), output=True, doc="electric power delivered")
    example = "fs.turbine"
    hardware = ("efficiency",)

    def equations(self) -> Equations:
        yield "shaft", self.shaft_power == sum(machine.work() for machine in self.on_shaft)
        yield "conversion", self.power == self.efficiency * self.shaft_power

    def sizes(self) -> Sizes:
        yield "generator", self.power

    def work(self) -> Any:
        return self.power - self.shaft_power


class Motor(_OnShaft):
    """Drives pumps, compressors or fans with electricity."""

    power = Variable("W", bounds=(0, None), output=True, doc="electric power drawn")
    example = "fs.pump"
    hardware = ("efficiency",)

    def equations(self) -> Equations:
        yield "shaft", self.shaft_power == -sum(machine.work() for machine in self.on_shaft)
        yield "conversion", self.efficiency * self.power == self.shaft_power

    def sizes(self) -> Sizes:
        yield "motor", self.shaft_power

    def work(self) -> Any:
        return self.shaft_power - self.power
