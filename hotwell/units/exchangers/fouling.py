"""Deposits that grow between cleanings."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from pyomo.environ import exp, tanh

from hotwell.base.errors import InputError
from hotwell.base.quantities import Value
from hotwell.units.base import POSITIVE, Variable

_RATE = Variable("m2*K/W/year", bounds=(0, None))


class Fouling:
    """How fast a deposit's resistance grows on the `side` ("tube" or "shell") that it covers.

    `rate` is in m²K/W a year. For a rate that depends on that side's bulk temperature, give a list from cold
    to hot, with the temperatures of the `steps` between its items. Each step is smoothed by a tanh over
    `smoothing` either way. Growth is linear in time, or with a `time_constant` in years it levels off.

    >>> round(Fouling([6e-4, 2e-4], steps=["80 degC"]).rate_at(353.15), 6)
    0.0004
    """

    def __init__(
        self,
        rate: Value | Sequence[Value],
        *,
        steps: Sequence[Value] = (),
        side: str = "tube",
        time_constant: Value | None = None,
        smoothing: Value = "3 K",
    ) -> None:
        rates = rate if isinstance(rate, list | tuple) else [rate]
        steps = steps if isinstance(steps, list | tuple) else [steps]
        self.rates = [float(_RATE.read(each, "the fouling rate")) for each in rates]
        self.steps = [float(Variable("K", bounds=(POSITIVE, None)).read(T, "a fouling step")) for T in steps]
        self.smoothing = float(Variable("delta_K", bounds=(POSITIVE, None)).read(smoothing, "smoothing"))
        self.side, self.time_constant = side, time_constant
        if side not in ("tube", "shell"):
            raise InputError(f"side = {side!r} must be 'tube' or 'shell'.")
        if len(self.steps) != len(self.rates) - 1 or any(a >= b for a, b in pairwise(self.steps)):
            raise InputError("Fouling takes one more rate than steps, and the steps in rising order.")

    def rate_at(self, T: Any) -> Any:
        """The clean surface's rate at a bulk temperature in K."""
        jumps = zip(self.steps, pairwise(self.rates), strict=True)
        return self.rates[0] + sum((b - a) * (1 + tanh((T - step) / self.smoothing)) / 2 for step, (a, b) in jumps)

    def mean_rate(self, first: Any, last: Any) -> Any:
        """The mean over a stretch whose temperature runs from `first` to `last`."""
        return sum(self.rate_at(first + share * (last - first)) for share in (0.25, 0.75)) / 2


def asymptotic_growth(time: Any, time_constant: Any) -> Any:
    """A deposit that levels off, over its initial rate: tau (1 - exp(-t/tau)), in the unit of the times.

    This is Kern and Seaton's model, in which the flow removes the deposit in proportion to its thickness.

    >>> round(asymptotic_growth(1.0, 0.5), 4)
    0.4323
    """
    return time_constant * (1 - exp(-time / time_constant))
