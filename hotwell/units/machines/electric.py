"""Generators and motors, which take their losses from the plant's net power."""

from collections.abc import Sequence
from typing import Any, ClassVar

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.model.option import Option, level
from hotwell.model.unit import refuse_second_shaft
from hotwell.units.base import POSITIVE, Equations, Sizes, Unit, Values, Variable, smallest
from hotwell.units.off_design import efficiency_curve, follow_curve, new_variable, setting, share_of_design


class _OnShaft(Unit):
    efficiency = Variable("", bounds=(POSITIVE, 1), typical=0.95, doc="of the conversion")
    shaft_power = Variable("W", bounds=(0, None), doc="net power on the shaft")
    efficiency_curve = efficiency_curve("shaft power")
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

    def _part_load_efficiency(self, design: Values) -> Any:
        self.conversion.deactivate()
        load = share_of_design(self, "shaft_power", "W", design, self.shaft_power)
        return self.efficiency * follow_curve(self, self.efficiency_curve, load, "load")


class Generator(_OnShaft):
    """Turns the shaft power of turbines, less that of any pump on the same shaft, into electricity."""

    power = Variable("W", bounds=(0, None), output=True, doc="electric power delivered")
    rating = Option(level("W"), 'the most that it delivers, in W or as in "110 %" of the design power')
    example = "fs.turbine"
    hardware = ("efficiency",)

    def equations(self) -> Equations:
        yield "shaft", self.shaft_power == sum(machine.work() for machine in self.on_shaft)
        yield "conversion", self.power == self.efficiency * self.shaft_power

    def freeze(self, design: Values) -> None:
        if self.efficiency_curve is not None:
            self.add_equation("part_load", self.power == self._part_load_efficiency(design) * self.shaft_power)
        if self.rating is not None:
            if not any(getattr(type(machine), "bypass_pressure", None) for machine in self.on_shaft):
                raise InputError(f"{self.label} has a rating, but no Turbine on its shaft that could shed power.")
            spill, rating = spill_of(self), setting(self, "rating", "W", design, self.power, above=True)
            self.add_equation("power_limit", smallest(1 + 1e-8 - self.power / rating, spill) == 0)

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

    def freeze(self, design: Values) -> None:
        if self.efficiency_curve is not None:
            self.add_equation("part_load", self._part_load_efficiency(design) * self.power == self.shaft_power)

    def sizes(self) -> Sizes:
        yield "motor", self.shaft_power

    def work(self) -> Any:
        return self.shaft_power - self.power


def spill_of(generator: Generator) -> Any:
    """The share of its turbines' work that is given up to keep a generator's rating."""
    if "spill" not in generator.variables:
        new_variable(
            generator, "spill", Variable("", bounds=(0, 1), typical=0, doc="share of the work that is shed"), 0
        )
    return generator.spill
