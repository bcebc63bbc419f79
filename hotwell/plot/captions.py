"""The figures that stand in a flowsheet diagram."""

import re

import numpy as np

from hotwell.model.stream import Stream
from hotwell.model.unit import Unit
from hotwell.plot.canvas import Scales, digits
from hotwell.results.result import Result, snapshot_of

_VALUES = {"T": "K", "p": "Pa", "flow": "kg/s"}
_LEAST = 1e-3
"""W. Less is none."""


class Captions:
    """Of one result. Every power has the sign with which it counts in the net power, so together they sum to that."""

    def __init__(self, result: Result, scales: Scales) -> None:
        self._result, self._scales, self._values = result, scales, snapshot_of(result).values

    def headline(self) -> str:
        power = self._result.summary["net_power"]
        return f"Net power {self._power(power)}".replace("-", "−") if power else ""

    def of_unit(self, unit: Unit) -> list[str]:
        """The heat that it passes, and the power that it makes or takes."""
        duty = self._values[unit.variables["duty"]] if "duty" in unit.variables else np.nan
        work = self._work(unit)
        if not np.isfinite(duty):
            return [work] * bool(work)
        return [f"heat {self._power(round(duty, 3))}"] + [f"power {work}"] * bool(work)

    def footnote(self, others: list[Unit]) -> str:
        """Of the units without ports."""
        items = [f"{unit.label} {work}" for unit in others if (work := self._work(unit))]
        return f"Other losses and loads: {', '.join(items)}" if items else ""

    def of_stream(self, stream: Stream) -> list[str]:
        lines = [self._scales(unit).show(self._values[getattr(stream, name)]) for name, unit in _VALUES.items()]
        return lines + [f"{name} {text}" for name, text in self._make_up(stream).items() if text]

    def table(self, streams: list[Stream]) -> list[list[str]]:
        """A header, and a row for each stream."""
        further = [self._make_up(stream) for stream in streams]
        names = list(dict.fromkeys(["quality", *(name for row in further for name, text in row.items() if text)]))
        rows = [[*(self._scales(unit).label(name) for name, unit in _VALUES.items()), *names]]
        for stream, more in zip(streams, further, strict=True):
            numbers = (self._scales(unit)(self._values[getattr(stream, name)]) for name, unit in _VALUES.items())
            rows.append([*map(digits, numbers), *(more.get(name, "") for name in names)])
        return rows

    def _make_up(self, stream: Stream) -> dict[str, str]:
        """The quality, on and inside the dome, and the mass fractions."""
        state = self._values.state(stream)
        shares = {"quality": quality} if np.isfinite(quality := snapshot_of(self._result).quality(stream)) else {}
        shares |= dict(zip(stream.fluid.species, state.composition, strict=True))
        return {name: digits(round(min(max(share, 0), 1), 7), 3) for name, share in shares.items()}

    def _work(self, unit: Unit) -> str:
        work = self._values[unit.work()]
        return f"{'+' if work > 0 else '−'}{self._power(abs(work))}" if abs(work) > _LEAST else ""

    def _power(self, value: float) -> str:
        return self._scales("W", value).show(value)


def name_of(unit: Unit) -> str:
    """In two lines if it is long."""
    name = unit.label
    breaks = [match.end() for match in re.finditer(r"[_. ](?=\D)", name)] if len(name) > 12 else []
    cut = min(breaks, key=lambda k: abs(k - len(name) / 2), default=0)
    return f"{name[:cut]}\n{name[cut:]}".strip()
