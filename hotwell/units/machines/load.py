from typing import Any

from hotwell.units.base import Unit, Variable


class Load(Unit):
    """Draws a given electric power, for services that the flowsheet does not model."""

    power = Variable("W", bounds=(0, None), doc="electric power drawn")
    conditions = ("power",)

    def work(self) -> Any:
        return -self.power
