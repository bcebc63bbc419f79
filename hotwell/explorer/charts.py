"""Bokeh's charts. Each is made once, and then only its numbers are sent to the browser."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import BasicTicker, ColumnDataSource, HoverTool, PlainText, Range1d
from bokeh.plotting import figure

from hotwell.explorer.pictures import Bars, Lines
from hotwell.plot.canvas import GREY, INK, PALE, digits

_PINNED = "#b48ad0"


class _Chart:
    def __init__(self, width: int, height: int, **options: Any) -> None:
        self.figure: Any = figure(width=width, height=height, tools="", toolbar_location=None, title="", **options)
        self.figure.title.update(text_font_size="12px", text_color=INK)
        self.figure.axis.axis_label_text_font_style, self.figure.axis.axis_label_text_font_size = "normal", "11px"
        self.figure.grid.grid_line_color, self.figure.outline_line_color = PALE, None
        self.figure.xaxis.ticker = BasicTicker(desired_num_ticks=5)
        self.pane = pn.pane.Bokeh(self.figure, margin=4)

    def _name(self, title: str, **labels: str) -> None:
        self.figure.title.text = title
        for side, label in labels.items():
            (axis,) = getattr(self.figure, side)
            if getattr(axis.axis_label, "text", None) != label:
                axis.axis_label = PlainText(text=label)


class _LineChart(_Chart):
    def __init__(self, width: int, height: int) -> None:
        super().__init__(width, height)
        self._lines = ColumnDataSource({"x": [], "y": [], "color": [], "width": []})
        self._dots = ColumnDataSource({"x": [], "y": [], "label": [], "tip": []})
        self.figure.multi_line("x", "y", color="color", line_width="width", source=self._lines)
        dots = self.figure.scatter("x", "y", size=6, color=INK, source=self._dots)
        self.figure.text("x", "y", "label", x_offset=5, y_offset=-2, text_font_size="11px", source=self._dots)
        self.figure.add_tools(HoverTool(renderers=[dots], tooltips="@tip"))

    def show(self, now: Lines, pinned: Lines | None) -> None:
        self._name(now.title, xaxis=now.x_label, yaxis=now.y_label)
        before = (
            [x._replace(color=_PINNED, width=x.width * 0.7) for x in pinned.lines if x.color != GREY] if pinned else []
        )
        x, y, colors, widths = zip(*before, *now.lines, strict=True)
        x, y = ([np.asarray(line, np.float32) for line in lines] for lines in (x, y))
        self._lines.data = {"x": x, "y": y, "color": list(colors), "width": list(widths)}
        self._dots.data = {key: [getattr(dot, key) for dot in now.dots] for key in ("x", "y", "label", "tip")}


class _BarChart(_Chart):
    def __init__(self, width: int, height: int) -> None:
        super().__init__(width, height, x_range=Range1d(0, 1), y_range=Range1d(1, 0))
        self._bars = ColumnDataSource({"y": [], "value": [], "color": [], "text": [], "pinned": []})
        self.figure.hbar(y="y", right="value", height=0.85, color="color", alpha=0.4, line_width=0, source=self._bars)
        self.figure.rect("pinned", "y", 3, 0.85, width_units="screen", color=_PINNED, source=self._bars)
        style = {"x_offset": 3, "text_font_size": "11px", "text_baseline": "middle", "text_color": INK}
        self.figure.text(0, "y", "text", source=self._bars, **style)
        self.figure.yaxis.visible = self.figure.ygrid.visible = False

    def show(self, now: Bars, pinned: Bars | None) -> None:
        self._name(now.title, xaxis=now.x_label)
        before = dict(zip(pinned.names, pinned.values, strict=True)) if pinned else {}
        self._bars.data = {
            "y": np.arange(len(now.names)),
            "value": now.values,
            "color": now.colors,
            "text": [f"{name}  {digits(value, 3)}" for name, value in zip(now.names, now.values, strict=True)],
            "pinned": np.array([before.get(name, np.nan) for name in now.names]),
        }
        ends = [0, *now.values, *before.values()]
        self.figure.x_range.update(start=float(min(ends)), end=1.05 * float(max(ends)))
        self.figure.y_range.update(start=max(len(now.names), 5) - 0.4, end=-0.6)
        self.figure.height = max(self.figure.height, 75 + 14 * len(now.names))


class Charts:
    """As many as there are pictures, side by side. A pinned design's lines and bars are in violet."""

    def __init__(self, width: int = 330, height: int = 270) -> None:
        self._size, self._charts = (width, height), dict[str, Any]()
        self.layout = pn.FlexBox(sizing_mode="stretch_width")

    def show(self, pictures: Mapping[str, Lines | Bars], pinned: Mapping[str, Lines | Bars]) -> None:
        is_same = list(pictures) == list(self._charts)
        kinds = {key: _LineChart if isinstance(picture, Lines) else _BarChart for key, picture in pictures.items()}
        if not is_same:
            self._charts = {key: kind(*self._size) for key, kind in kinds.items()}
        for key, chart in self._charts.items():
            chart.show(pictures[key], pinned.get(key))
        if not is_same:
            self.layout.objects = [chart.pane for chart in self._charts.values()]
