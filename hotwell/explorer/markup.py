"""The view's text, as HTML. Whatever a user wrote is escaped here, and nowhere else is HTML made from it."""

import inspect
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from typing import Any, ClassVar

import param
from latex2mathml.converter import convert
from panel.reactive import ReactiveHTML

from hotwell.explorer.plant import LivePlant
from hotwell.model.variable import declaration_of
from hotwell.plot.canvas import AMBER, GREY, PALE, RED, Scales
from hotwell.plot.captions import Captions
from hotwell.plot.streams import numbered
from hotwell.results import text
from hotwell.results.result import Result, snapshot_of

_STYLE = f"""
h2 {{font-size: 20px; margin: 0}} h3 {{font-size: 14px; margin: 10px 0 4px}} p {{margin: 2px 0}}
table {{border-collapse: collapse; font-variant-numeric: tabular-nums}}
td, th {{padding: 2px 12px 2px 4px; text-align: left}} tr:nth-child(even) {{background: {PALE}}}
math {{font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", "DejaVu Math TeX Gyre", "DejaVu Sans", math}}
math {{font-size: 16px; margin: 5px 0; width: fit-content}} .scroll {{overflow-x: auto}} .quiet {{color: {GREY}}}
.error, .note {{white-space: pre-wrap; padding: 6px 10px; border-left: 4px solid {AMBER}; background: #fdf6e7}}
.error {{border-color: {RED}; background: #fcefec}}
"""


class Pane(ReactiveHTML):
    """A place for this module's HTML. In a notebook, Panel's own would fetch its styles from the internet anew."""

    content = param.Dict({"html": ""})
    _template = '<div id="box"></div>'
    _scripts: ClassVar[dict[str, Any]] = {"render": "self.content()", "content": "box.innerHTML = data.content.html"}

    def __init__(self, css_class: str) -> None:
        super().__init__(css_classes=[css_class], stylesheets=[_STYLE], sizing_mode="stretch_width", margin=(2, 10))

    def write(self, html: str) -> None:
        self.content = {"html": html}


def paragraph(words: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(words)}</p>' if words else ""


def heading(words: str, level: int = 3) -> str:
    return f"<h{level}>{escape(words)}</h{level}>"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    lines = [line("th", header)] * any(header) + [line("td", row) for row in rows]
    return f'<div class="scroll"><table>{"".join(lines)}</table></div>'


def freedom(plant: LivePlant) -> str:
    counted = f"{len(plant.settings)} specifications, where the equations need {len(plant.settings) + plant.count}"
    return heading(f"Degrees of freedom: {plant.count}") + paragraph(counted, "quiet")


def summary(plant: LivePlant, units: str) -> str:
    """Beside a pinned design, it also has the specifications that differ from that."""
    result, pinned = plant.result, plant.pinned
    figures = dict(snapshot_of(result).names.summary)
    if pinned is None:
        return table((), ([name, text.variable_text(result, units, x, result[x])] for name, x in figures.items()))
    known = snapshot_of(pinned).values.index
    for name, x in ((name, setting.variable) for name, setting in plant.settings.items()):
        if (
            id(x) in known
            and id(x) in snapshot_of(result).values.index
            and abs(pinned[x] - result[x]) > 1e-9 * abs(result[x])
        ):
            figures[name] = x
    return table(["", "now", "pinned", "change"], _compared(result, pinned, figures, units))


def _compared(result: Result, pinned: Result, figures: dict[str, Any], units: str) -> Iterator[list[str]]:
    for name, x in figures.items():
        now, then = result[x], pinned[x]
        if declaration_of(x).unit == "K":
            change = f"{'+' * (now > then)}{Scales(units)('delta_K').show(round(now - then, 6))}"
        else:
            change = f"{round(100 * (now - then) / abs(then), 2) + 0:+g} %" if then else ""
        yield [name, *(text.variable_text(result, units, x, value) for value in (now, then)), change]


def streams(result: Result, captions: Captions, chosen: Iterable[Any] | None = None) -> str:
    numbers = numbered(snapshot_of(result).units)
    listed = list(numbers if chosen is None else chosen)
    header, *rows = captions.table(listed)
    return table(
        ["", "stream", *header], ([str(numbers[x]), x.label, *row] for x, row in zip(listed, rows, strict=True))
    )


def equations(plant: LivePlant, unit: Any) -> str:
    """As MathML, which a browser typesets by itself. The LaTeX holds only the letters and digits of a user's names."""
    about = (inspect.getdoc(type(unit)) or "").partition("\n\n")[0]
    rows = "".join(
        f'<tr><td class="quiet">{escape(name)}</td><td>{convert(latex, display="block")}</td></tr>'
        for name, latex in plant.fs.equations_of(unit).equations
    )
    return f'{heading(type(unit).__name__)}{paragraph(about)}<div class="scroll"><table>{rows}</table></div>'


def values(result: Result, unit: Any, units: str, captions: Captions) -> str:
    ((_, (header, *rows)),) = text.unit_sections(result, [unit.label], units)
    own = heading("Values") + table(header, rows) if rows else ""
    ports = dict.fromkeys(port.stream for port in unit.ports)
    return own + (heading("Streams") + streams(result, captions, ports) if ports else "")


def optimum(result: Result, units: str) -> str:
    if result.active is None:
        return ""
    header, *rows = dict(text.sections(result, details=False, units=units)).get("The optimum rests on", [[]])
    return (
        heading("The optimum rests on") + table(header, rows) if rows else paragraph("The optimum rests on no limit.")
    )
