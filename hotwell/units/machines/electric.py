"""Generators and motors, which take their losses from the plant's net power."""

from typing import Any, ClassVar

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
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
        for machine in machines:
            if vars(machine).get("coupled") or sum(other is machine for other in machines) > 1:
                raise InputError(f"{machine.label} is already on the shaft of a generator or motor.")
        super().__init__(**values)
        self.machines = machines
        for machine in machines:
            machine.coupled = True


class Generator(_OnShaft):
    """Turns the shaft power of turbines, less that of any pump on the same shaft, into electricity."""

    power = Variable("W", bounds=(0, None), output=True, doc="electric power delivered")
    example = "fs.turbine"

    def equations(self) -> Equations:
        yield "shaft", self.shaft_power == sum(machine.work() for machine in self.machines)
        yield "conversion", self.power == self.efficiency * self.shaft_power

    def sizes(self) -> Sizes:
        yield "generator", self.power

    def work(self) -> Any:
        return self.power - self.shaft_power


class Motor(_OnShaft):
    """Drives pumps, compressors or fans with electricity."""

    power = Variable("W", bounds=(0, None), output=True, doc="electric power drawn")
    example = "fs.pump"

    def equations(self) -> Equations:
        yield "shaft", self.shaft_power == -sum(machine.work() for machine in self.machines)
        yield "conversion", self.efficiency * self.power == self.shaft_power

    def sizes(self) -> Sizes:
        yield "motor", self.shaft_power

    def work(self) -> Any:
        return self.shaft_power - self.power
