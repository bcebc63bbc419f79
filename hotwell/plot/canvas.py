"""What all pictures share: the figure, the colours, and the units of the axes."""

from dataclasses import dataclass
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

from hotwell.base.errors import InputError
from hotwell.base.quantities import display_unit, from_si, spell
from hotwell.base.unit_systems import preferred_units
from hotwell.results.result import Result, snapshot_of

INK, GREY, PALE = "#22303c", "#7b8794", "#eef1f4"
RED, BLUE, GREEN, AMBER = "#c8452c", "#2470b3", "#168a6a", "#d99114"
COLORS = (BLUE, RED, GREEN, AMBER, "#8456a8", "#8a5a3c", "#c2569b", "#2aa5b8")
LOOP_COLORS = (GREEN, *COLORS[4:])


class Picture(Figure):
    """A figure that Jupyter shows without pyplot."""

    def __init__(self, width: float = 7.0, height: float = 4.6, layout: Any = "constrained") -> None:
        super().__init__(figsize=(width, height), dpi=100, layout=layout, facecolor="white")
        FigureCanvasAgg(self)

    def _repr_png_(self) -> bytes:
        self.savefig(content := BytesIO(), format="png")
        return content.getvalue()

    def chart(self, x: str, y: str, title: str = "", place: tuple[Any, ...] = (1, 1, 1)) -> Any:
        """Add axes with these labels."""
        axes = self.add_subplot(*place, xlabel=x, ylabel=y, axisbelow=True)
        axes.set_title(title, loc="left", fontsize=11, color=INK)
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_color(GREY)
        axes.tick_params(labelsize=9, color=GREY)
        axes.ticklabel_format(useOffset=False, scilimits=(-5, 7))
        axes.grid(color=PALE)
        return axes

    def settle(self) -> "Picture":
        """Take all text literally, and fix the axes in place, so that labels can be set between the lines."""
        for text in self.findobj(Text):
            text.set_parse_math(False)
        if isinstance(engine := self.get_layout_engine(), ConstrainedLayoutEngine):
            engine.set(w_pad=0.16, h_pad=0.1)
            engine.execute(self)
            self.set_layout_engine("none")
        return self


@dataclass(frozen=True)
class Scale:
    """Converts numbers from an SI unit to the one that is shown."""

    si: str
    target: str
    name: str
    size: float = 1.0

    def __call__(self, values: Any) -> Any:
        numbers = np.asarray(values, dtype=float)
        return (numbers if self.si == self.target else from_si(numbers, self.si, self.target)) / self.size

    def label(self, quantity: str) -> str:
        return f"{quantity} [{self.name}]" if self.name else quantity

    def show(self, value: float) -> str:
        return f"{digits(self(value))} {self.name}".strip()


class Scales:
    """The reader's unit for each kind of quantity."""

    def __init__(self, units: str | None, result: Result | None = None, table: Any = None) -> None:
        self._currency = (
            getattr(table, "attrs", {}).get("currency", "money") if result is None else snapshot_of(result).currency
        )
        self._preferred = preferred_units(units, None if result is None else snapshot_of(result).preferred_units)

    @classmethod
    def of(cls, result: Any, units: str | None) -> "Scales":
        """For a picture that cannot do without a result."""
        if not isinstance(result, Result):
            raise InputError(f"This picture needs a result, as from fs.solve(), not a {type(result).__name__}.")
        return cls(units, result)

    def __call__(self, unit: str, values: Any = 0.0) -> Scale:
        """The scale for an SI unit. The size of `values` decides between kW and MW."""
        largest = float(np.nanmax(np.abs(np.append(np.asarray(values, dtype=float), 0.0))))
        target = display_unit(largest, unit, self._preferred)
        name = spell(target).replace("money", self._currency)
        if unit.startswith("money") and largest >= 1e6:
            return Scale(unit, target, f"million {name}".replace("million money", "millions"), 1e6)
        return Scale(unit, target, name)


def digits(number: float, count: int = 4) -> str:
    """A number to `count` significant digits, or to a whole number if it is larger."""
    return f"{number:,.0f}" if 10 ** (count - 1) <= abs(number) < 1e12 else f"{round(float(number), 12) + 0:.{count}g}"
