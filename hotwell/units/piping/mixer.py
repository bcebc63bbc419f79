from typing import Any

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.units.base import Equations, Guesses, Inlet, Outlet, Rank, Unit, Values


class Mixer(Unit):
    """Joins streams that are at one pressure. Each connection takes the next of its `inlets`."""

    outlet = Outlet()

    def __init__(self, inlets: int = 2, **values: Value | None) -> None:
        super().__init__()
        if not isinstance(inlets, int) or not 1 <= inlets <= 200:
            raise InputError(f"A Mixer's inlets is how many it has, from 1 to 200, not {inlets!r}.")
        for i in range(inlets):
            self.declare(f"inlet_{i}", Inlet(), f"inlets[{i}]")
        self.specify(**values)

    def equations(self) -> Equations:
        inlets, outlet = self.inlets, self.outlet
        yield "mass", outlet.flow == sum(inlet.flow for inlet in inlets)
        yield "pressure", [inlet.p == outlet.p for inlet in inlets]
        yield "energy", sum(inlet.flow * (inlet.h - outlet.h) for inlet in inlets) == 0

    def heat(self) -> int:
        return 0

    def repeatable_equations(self) -> list[Any]:
        return list(self.pressure.values())

    def guesses(self, known: Values) -> Guesses:
        for inlet in self.inlets:
            yield Rank.LAST, self.outlet.h, known[inlet.h]
            for mixed, entering in zip(self.outlet.composition, inlet.composition, strict=True):
                yield Rank.LAST, mixed, known[entering]
