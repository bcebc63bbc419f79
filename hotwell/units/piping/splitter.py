from collections.abc import Sequence

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.units.base import Equations, Guesses, Inlet, Outlet, Rank, Unit, Values, Variable


class Splitter(Unit):
    """Divides a stream without changing its state. Each connection takes the next of its `outlets`.

    `fraction` is the first outlet's share of the flow. With more than two outlets, `fraction_1`,
    `fraction_2` and so on are the next ones', up to the last but one.
    """

    inlet = Inlet()
    fraction = Variable("", bounds=(0, 1), doc="the first outlet's share of the flow")
    hardware = ()

    def __init__(self, outlets: int = 2, **values: Value | None) -> None:
        super().__init__()
        if not isinstance(outlets, int) or not 2 <= outlets <= 200:
            raise InputError(f"A Splitter's outlets is how many it has, from 2 to 200, not {outlets!r}.")
        for i in range(outlets):
            self.declare(f"outlet_{i}", Outlet(), f"outlets[{i}]")
        for i in range(1, outlets - 1):
            self.declare(f"fraction_{i}", Variable("", bounds=(0, 1), doc=f"the share of outlets[{i}]"))
        self.specify(**values)

    def equations(self) -> Equations:
        inlet, outlets = self.inlet, self.outlets
        shares: Sequence[object] = list(self.variables.values())
        yield "mass", sum(outlet.flow for outlet in outlets) == inlet.flow
        yield (
            "split",
            [outlet.flow == share * inlet.flow for outlet, share in zip(outlets, shares, strict=False)],
        )
        yield "pressure", [outlet.p == inlet.p for outlet in outlets]
        yield "enthalpy", [outlet.h == inlet.h for outlet in outlets]
        yield (
            "species",
            [a == b for outlet in outlets for a, b in zip(outlet.composition, inlet.composition, strict=True)],
        )

    def heat(self) -> int:
        return 0

    def guesses(self, known: Values) -> Guesses:
        for share in self.variables.values():
            yield Rank.ROUGH, share, 2 * known.share / len(self.outlets)
