"""A field and a slider for each specification."""

import math
from collections.abc import Callable
from typing import Any

import panel as pn

from hotwell.base.quantities import Amount, to_si
from hotwell.explorer.plant import LivePlant
from hotwell.explorer.settings import Setting
from hotwell.plot.canvas import Scale, Scales

_FIELD = "label {white-space: nowrap; font-size: 12px} .bk-input {min-height: 26px; padding: 0 6px}"

Act = Callable[[Callable[[], Any]], None]
"""Does something to the plant, and then shows the plant or the reason why that failed."""


def scale_of(scales: Scales, unit: str, value: float) -> Scale:
    """Not in millions, so that its unit can be typed."""
    scale = scales(unit, value)
    return scale if scale.size == 1 else Scale(unit, unit, scales(unit).name)


def read(text: str, scale: Scale, name: str) -> Amount:
    """A bare number is in the unit that is shown, and any other unit may be typed."""
    number = text.strip().removesuffix(scale.name).strip()
    try:
        float(number)
    except ValueError:
        return to_si(text, scale.si, name)
    return to_si(f"{number} {scale.target}".strip(), scale.si, name)


def number_text(number: float) -> str:
    return f"{number:.0f}" if 1e5 <= abs(number) < 1e12 else f"{number + 0:.5g}"


class _Row:
    def __init__(self, plant: LivePlant, setting: Setting, scales: Scales, act: Act) -> None:
        self._plant, self._name, self._act = plant, setting.name, act
        self.scale = scale_of(scales, setting.unit, plant.value(setting))
        self.ends = plant.range(setting)
        """In SI."""
        self._is_showing = False
        self.field = pn.widgets.TextInput(width=90, margin=(6, 6, 0, 10), stylesheets=[_FIELD])
        self.slider = pn.widgets.FloatSlider(show_value=False, tooltips=False, sizing_mode="stretch_width", align="end")
        self.slider.margin = (0, 14, 4, 8)
        self.layout = pn.Row(self.field, self.slider, sizing_mode="stretch_width", css_classes=["setting"])
        self.show()
        self.field.param.watch(lambda event: self._changed(event.new), "value")
        self.slider.param.watch(lambda event: self._changed(f"{event.new:.12g}"), "value")
        self.slider.param.watch(lambda _: self.show(), "value_throttled")

    def _changed(self, text: str) -> None:
        if not self._is_showing and self._name in self._plant.settings:
            self._act(lambda: self._plant.set(self._name, read(text, self.scale, self._name)))

    def show(self) -> None:
        setting, scale = self._plant.settings.get(self._name), self.scale
        if setting is None:  # It was freed while the browser's message was on its way.
            return
        value = self._plant.value(setting)
        self.ends = min(self.ends[0], value), max(self.ends[1], value)
        number, (low, high) = float(scale(value)), scale(self.ends).tolist()
        step = 1.0 if setting.is_whole else 10 ** math.floor(math.log10((high - low or 1) / 40))
        start, end = step * math.ceil(low / step - 1e-6), step * math.floor(high / step + 1e-6)
        self._is_showing = True
        try:
            label = scale.label(self._name) + ", by a rule" * setting.is_ruled
            self.field.param.update(label=label, value=number_text(number))
            end = max(end, start + step)
            self.slider.param.update(start=start, end=end, step=step, visible=high > low)
            if abs(self.slider.value - number) > step / 2 or not start <= self.slider.value <= end:
                self.slider.value = min(max(number, start), end)
        finally:
            self._is_showing = False


class Sliders:
    """The units' defaults, of which there may be hundreds, get their rows only on request."""

    def __init__(self, plant: LivePlant, act: Act) -> None:
        self._plant, self._act, self._units = plant, act, ""
        self.rows: dict[str, _Row] = {}
        self._list = pn.Column(sizing_mode="stretch_width")
        self._more = pn.widgets.Checkbox(label="Show the units' defaults too", margin=10)
        self._more.param.watch(lambda _: self.show(self._units), "value")
        self.layout = pn.Column(self._list, self._more, sizing_mode="stretch_width")

    def ends(self, name: str) -> tuple[float, float]:
        return self.rows[name].ends if name in self.rows else self._plant.range(self._plant.settings[name])

    def show(self, units: str) -> None:
        plant, kept = self._plant, self.rows if units == self._units else {}
        wanted = {name: x for name, x in plant.settings.items() if x.is_main or self._more.value or name in self.rows}
        is_same, self._units = list(wanted) == list(kept), units
        if not is_same:
            scales = Scales(units, plant.result)
            self.rows = {name: kept.get(name) or _Row(plant, x, scales, self._act) for name, x in wanted.items()}
            self._list.objects = [row.layout for row in self.rows.values()]
        for row in self.rows.values():
            row.show()
