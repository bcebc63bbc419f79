"""The page: the specifications on the left, the flowsheet in the middle, and the pictures on the right."""

import re
from collections.abc import Callable
from typing import Any, ClassVar

import panel as pn
import param
from panel.reactive import ReactiveHTML

from hotwell.base.errors import HotwellError
from hotwell.explorer import markup
from hotwell.explorer.charts import Charts
from hotwell.explorer.drawing import Drawing
from hotwell.explorer.pictures import Pictures, pictures_of
from hotwell.explorer.plant import LivePlant
from hotwell.explorer.sliders import Sliders
from hotwell.explorer.tools import WIDE, Optimise, Swap, Sweep, button
from hotwell.plot.canvas import Scales
from hotwell.plot.captions import Captions
from hotwell.reports.export import report_page
from hotwell.results.result import snapshot_of

_KEPT = "The plant shown is the last that was valid."


class Downloads(ReactiveHTML):
    """Hands the browser a file when `file` is set. Unlike Panel's own button, it can wait for one that may fail."""

    file = param.Dict()
    _template = '<a id="link" hidden></a>'
    _scripts: ClassVar[dict[str, Any]] = {
        "file": """
            URL.revokeObjectURL(link.href)
            link.href = URL.createObjectURL(new Blob([data.file.text]))
            link.download = data.file.name
            link.click()
        """
    }


class View:
    def __init__(self, plant: LivePlant, units: str) -> None:
        self.plant, self._downloads = plant, Downloads(file={"count": 0}, width=0, height=0, margin=0)
        self._pinned: tuple[Any, Pictures] = None, {}
        self._shown: Any = None
        self._drawing, self._charts = Drawing(plant.result, units), Charts()
        self.sliders = Sliders(plant, self.act)
        self._tools: list[Any] = [self.sliders, Swap(plant, self._act_slowly)]
        self._tools += [kind(plant, self.sliders, self._act_slowly) for kind in (Optimise, Sweep)]
        names = ("freedom", "headline", "message", "losses", "summary", "streams", "equations", "values")
        self._text = {name: markup.Pane(name) for name in names}
        self._units = pn.widgets.RadioButtonGroup(options=["SI", "US"], value=units)
        self._pin = button("Pin this design", lambda: self.act(self._toggle_pin))
        self._known = {unit.label: unit for unit in snapshot_of(plant.result).units}
        self._unit = pn.widgets.Select(label="Unit", options=list(self._known))
        self.layout = self._lay_out()
        for widget, name in ((self._units, "value"), (self._left, "active"), (self._right, "active")):
            widget.param.watch(lambda _: self._show(), name)
        self._unit.param.watch(lambda _: self._show(), "value")
        self._drawing.canvas.param.watch(self._choose, "clicked")
        self._show()

    def _lay_out(self) -> Any:
        text, titles = self._text, ("Specifications", "Swap", "Optimise", "Sweep")
        self._left = pn.Tabs(*zip(titles, (tool.layout for tool in self._tools), strict=True), **WIDE)
        unit = pn.Column(self._unit, text["equations"], text["values"], **WIDE)
        self._right = pn.Tabs(("Pictures", self._charts.layout), ("Unit", unit), ("Streams", text["streams"]), **WIDE)
        files = [
            button("Download the case file", lambda: self._download("toml", self.plant.case_file)),
            button("Download the report", lambda: self._download("html", self._report)),
        ]
        toolbar = pn.FlexBox(self._units, self._pin, *files, self._downloads, **WIDE)
        middle = text["headline"], text["message"], self._drawing.canvas, text["losses"], text["summary"]
        width = min(max(self._drawing.width, 440), 860)
        columns = [  # The charts take the room that is left, in as many columns as fit.
            pn.Column(*parts, styles={"flex": flex, "min-width": "0"})
            for parts, flex in ((middle, f"0 1 {width}px"), ([self._right], "1 1 350px"))
        ]
        styles = {"max-height": "92vh", "overflow": "hidden auto", "position": "sticky", "top": "0"}
        side = pn.Column(text["freedom"], self._left, width=360, styles=styles)
        main = pn.Column(toolbar, pn.FlexBox(*columns, **WIDE), styles={"min-width": "0"}, **WIDE)
        return pn.Row(side, main, styles={"background": "white", "color": "#22303c"}, **WIDE)

    def act(self, action: Callable[[], Any]) -> None:
        """Do something to the plant, and show it. If that fails, show why."""
        try:
            action()
        except HotwellError as error:
            self._show(f"{error}\n{_KEPT}" if not self.plant.count else str(error))
        else:
            self._show()

    def _act_slowly(self, action: Callable[[], Any]) -> None:
        def act() -> None:
            try:
                self.act(action)
            finally:
                self._left.loading = False

        self._left.loading = True
        pn.state.execute(act, schedule=True)  # After the spinner has been sent.

    def _toggle_pin(self) -> None:
        self.plant.pinned = None if self.plant.pinned else self.plant.result

    def _choose(self, event: Any) -> None:
        if 0 <= event.new < len(self._drawing.units):
            self._unit.value, self._right.active = self._drawing.units[event.new].label, 1
            self._drawing.canvas.clicked = -1

    def _report(self) -> str:
        return report_page(self.plant.result, self._units.value)

    def _download(self, suffix: str, write: Callable[[], str]) -> None:
        def hand_over() -> None:
            name, count = re.sub(r"[^\w\-]+", "-", self.plant.fs.local_name).strip("-"), self._downloads.file["count"]
            self._downloads.file = {"name": f"{name or 'plant'}.{suffix}", "text": write(), "count": count + 1}

        self._act_slowly(hand_over)

    def _show(self, error: str = "") -> None:
        """Of the tabs, only those in sight are brought up to date."""
        plant, units, text = self.plant, self._units.value, self._text
        result, captions = plant.result, Captions(plant.result, Scales(units, plant.result))
        unit = self._known[self._unit.value] if self._right.active == 1 else None
        notes = [f"{plant.advice}\n{_KEPT}"] if plant.count and not error else result.warnings
        with pn.io.hold():
            self.sliders.show(units)
            if self._left.active:
                self._tools[self._left.active].show(units)
            if self._right.active == 0:
                self._show_pictures(units)
            elif unit is not None:
                text["equations"].write(markup.equations(plant, unit))
                text["values"].write(markup.values(result, unit, units, captions))
            else:
                text["streams"].write(markup.streams(result, captions))
            self._drawing.show(captions, unit)
            self._pin.label = "Unpin" if plant.pinned else "Pin this design"
            text["freedom"].write(markup.freedom(plant))
            text["summary"].write(markup.summary(plant, units))
            text["losses"].write(markup.paragraph(captions.footnote(self._drawing.others), "quiet"))
            text["message"].write(markup.paragraph(error, "error") + markup.paragraph("\n".join(notes), "note"))
            text["headline"].write(
                markup.heading(": ".join(filter(None, (plant.fs.local_name, captions.headline()))), 2)
            )
        pn.io.push_notebook(self._charts.layout)

    def _show_pictures(self, units: str) -> None:
        """While a design is pinned, its scales hold for both."""
        result, pinned = self.plant.result, self.plant.pinned
        if self._pinned[0] != (pinned, units):
            self._pinned = (pinned, units), pictures_of(pinned, units) if pinned else {}
        if self._shown != (result, pinned, units):
            self._shown = result, pinned, units
            self._charts.show(pictures_of(result, units, pinned), self._pinned[1])
