"""The forms beside the sliders: to swap a specification, to optimise, and to sweep."""

from typing import Any

import numpy as np
import panel as pn

from hotwell.base.errors import InputError
from hotwell.explorer import markup
from hotwell.explorer.charts import Charts
from hotwell.explorer.pictures import sweep_picture
from hotwell.explorer.plant import LivePlant
from hotwell.explorer.sliders import Act, Sliders, number_text, read, scale_of
from hotwell.plot.canvas import Scales

WIDE: dict[str, Any] = {"sizing_mode": "stretch_width"}
_OWN = "the plant's own objective"
_POINTS = 21


def button(name: str, action: Any, is_main: bool = False) -> Any:
    return pn.widgets.Button(label=name, color="primary" if is_main else "default", on_click=lambda _: action())


def _help(words: str) -> Any:
    note = markup.Pane("help")
    note.write(markup.paragraph(words, "quiet"))
    return note


def _offer(select: Any, options: list[str], keep: bool = True) -> None:
    chosen = select.value if keep and select.value in options else next(iter(options), None)
    select.param.update(options=options, value=chosen)


class Swap:
    def __init__(self, plant: LivePlant, act: Act) -> None:
        self._plant, self._act = plant, act
        self._outcome = pn.widgets.Select(label="Specify this result", **WIDE)
        self._setting = pn.widgets.Select(label="In exchange for", **WIDE)
        self._outcome.param.watch(lambda _: self._offer_causes(keep=False), "value")
        actions = {"Swap": (True, True), "Only specify": (True, False), "Only free": (False, True)}
        buttons = [button(name, lambda x=x: self._exchange(*x), all(x)) for name, x in actions.items()]
        words = (
            "Any result can be a specification, if another makes way for it. Only those that it depends on "
            "are offered. Take one step at a time to see the degrees of freedom change."
        )
        self.layout = pn.Column(_help(words), self._outcome, self._setting, pn.FlexBox(*buttons), **WIDE)

    def show(self, _: str) -> None:
        self._outcomes = self._plant.outcomes()
        _offer(self._outcome, list(self._outcomes))
        self._offer_causes(keep=True)

    def _offer_causes(self, keep: bool) -> None:
        outcome = self._outcomes.get(self._outcome.value)
        _offer(self._setting, self._plant.causes(outcome) if outcome else [], keep)

    def _exchange(self, specifies: bool, frees: bool) -> None:
        def exchange() -> None:
            plant, name = self._plant, self._outcome.value
            outcome, setting = plant.outcomes().get(name), plant.settings.get(self._setting.value)
            if frees and setting is None:
                raise InputError(f"{name} depends on no specification that can be freed.")
            plant.exchange(outcome if specifies else None, setting if frees else None)

        self._act(exchange)


class Optimise:
    def __init__(self, plant: LivePlant, sliders: Sliders, act: Act) -> None:
        self._plant, self._sliders = plant, sliders
        self._sense = pn.widgets.RadioButtonGroup(options={"Maximise": "maximize", "Minimise": "minimize"})
        self._goal = pn.widgets.Select(label="Objective", **WIDE)
        self._goal.param.watch(lambda event: self._sense.param.update(visible=event.new != _OWN), "value")
        self._vary = pn.widgets.MultiSelect(label="Vary, within each slider's range", size=10, **WIDE)
        self._rests = markup.Pane("optimum")
        words = "Hold Ctrl to choose several." + " With none chosen, the plant's own are varied." * plant.has_study
        run = button("Run the optimiser", lambda: act(self._optimise), True)
        self.layout = pn.Column(self._goal, self._sense, self._vary, _help(words), run, self._rests, **WIDE)

    def show(self, units: str) -> None:
        plant = self._plant
        _offer(self._goal, [_OWN] * plant.has_study + list(plant.outcomes()))
        names = list(self._sliders.rows)
        self._vary.param.update(options=names, value=[name for name in self._vary.value if name in names])
        self._rests.write(markup.optimum(plant.result, units))

    def _optimise(self) -> None:
        ranges = {name: self._sliders.ends(name) for name in self._vary.value}
        if not ranges and not self._plant.has_study:
            raise InputError("Choose at least one specification to vary.")
        self._plant.optimize(self._sense.value, None if self._goal.value == _OWN else self._goal.value, ranges)


class Sweep:
    def __init__(self, plant: LivePlant, sliders: Sliders, act: Act) -> None:
        self._plant, self._sliders, self._units = plant, sliders, ""
        self._input = pn.widgets.Select(label="Sweep this specification", **WIDE)
        self._ends = [pn.widgets.TextInput(**WIDE) for _ in range(2)]
        self._output = pn.widgets.Select(label="And show", **WIDE)
        self._input.param.watch(lambda _: self._offer_ends(), "value")
        self._chart, self._failures, self._swept = Charts(320, 260), markup.Pane("failures"), list[Any]()
        run = button("Run the sweep", lambda: act(self._sweep), True)
        parts = self._input, pn.Row(*self._ends), self._output, run, self._chart.layout, self._failures
        self.layout = pn.Column(*parts, **WIDE)

    def show(self, units: str) -> None:
        has_changed, self._units = units != self._units, units
        _offer(self._input, list(self._sliders.rows))
        _offer(self._output, list(self._plant.outcomes()))
        if has_changed:
            self._offer_ends()
        if self._swept:
            self._chart.show({"sweep": sweep_picture(*self._swept, units)}, {})  # type: ignore[call-arg]

    def _offer_ends(self) -> None:
        if setting := self._plant.settings.get(self._input.value):
            self._scale = scale_of(Scales(self._units, self._plant.result), setting.unit, self._plant.value(setting))
            for field, word, end in zip(self._ends, ("From", "To"), self._sliders.ends(setting.name), strict=True):
                field.param.update(label=self._scale.label(word), value=number_text(float(self._scale(end))))

    def _sweep(self) -> None:
        name, output = self._input.value, self._output.value
        first, last = (read(field.value, self._scale, name) for field in self._ends)
        values = np.linspace(first, last, _POINTS)
        values = np.unique(values.round()) if self._plant.settings[name].is_whole else values
        table = self._plant.sweep(name, values.tolist(), output)
        failed = table.message[table.status == "failed"]
        words = (
            f"{len(failed)} of {len(table)} points have no solution. The first: {failed.iloc[0]}" if len(failed) else ""
        )
        self._swept = [table, name, output, self._plant.result]
        self._failures.write(markup.paragraph(words, "note"))
