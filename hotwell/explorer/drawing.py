"""The flowsheet diagram, drawn once, with its figures written over it anew for each result."""

import base64
import io
from html import escape
from typing import Any, ClassVar

import param
from matplotlib.colors import to_hex
from panel.reactive import ReactiveHTML

from hotwell.model.unit import Unit
from hotwell.plot.canvas import AMBER
from hotwell.plot.captions import Captions
from hotwell.plot.diagram import Diagram, caption
from hotwell.results.result import Result

_POINTS = 72
"""To the inch."""


class Canvas(ReactiveHTML):
    """An SVG picture under an SVG overlay. Panel would strip both if they were plain strings."""

    picture, overlay = param.Dict(), param.Dict()
    clicked = param.Integer(-1)
    _template = '<div id="box" style="position: relative" onclick="${script(\'pick\')}"></div>'
    _scripts: ClassVar[dict[str, Any]] = {
        "render": "box.innerHTML = data.picture.svg; self.overlay()",
        "overlay": "box.querySelector('g').innerHTML = data.overlay.svg",
        "pick": "const number = event.target.dataset.unit; if (number) data.clicked = Number(number)",
    }


class Drawing:
    def __init__(self, result: Result, units: str) -> None:
        self._diagram = diagram = Diagram(result, units, has_table=False)
        self.units, self.others = list(diagram.symbols), diagram.others
        self._anchors = {part: self._anchor(part, text) for part, text in diagram.texts.items()}
        for text in diagram.texts.values():
            text.set_visible(False)
        figure, content = diagram.figure, io.BytesIO()
        figure.savefig(content, format="svg", metadata={"Date": None})
        width, self._height = figure.get_size_inches() * _POINTS
        self.width = round(1.1 * width)
        """In pixels, at which its text is easily read."""
        source = f"data:image/svg+xml;base64,{base64.b64encode(content.getvalue()).decode()}"
        svg = (
            f'<svg viewBox="0 0 {width:.1f} {self._height:.1f}" role="img" aria-label="Flowsheet" '
            f'style="width: 100%; max-width: {1.5 * width:.0f}px" font-family="DejaVu Sans, Verdana, sans-serif">'
            f'<image href="{source}" width="100%" height="100%"/><g></g></svg>'
        )
        self.canvas = Canvas(picture={"svg": svg}, overlay={"svg": ""}, sizing_mode="stretch_width")

    def show(self, captions: Captions, chosen: Unit | None) -> None:
        texts = (self._text(part, caption(part, captions)) for part in self._diagram.texts)
        targets = (self._target(k, unit, unit is chosen) for k, unit in enumerate(self.units))
        self.canvas.overlay = {"svg": "".join([*texts, *targets])}

    def _place(self, point: Any) -> tuple[float, float]:
        figure = self._diagram.figure
        x, y = figure.axes[0].transData.transform(point) * _POINTS / figure.dpi
        return x, self._height - y

    def _anchor(self, part: Any, text: Any) -> tuple[str, Any]:
        """What stays in place as a text's figures change: the edge that faces its unit, or else its middle."""
        box = text.get_window_extent().transformed(text.axes.transData.inverted())
        x, y = text.get_position()
        centre = self._diagram.symbols[part][0].real if part in self._diagram.symbols else x
        side, x = ("start", box.x0) if centre < box.x0 else ("end", box.x1) if centre > box.x1 else ("middle", x)
        return side, (x, y)

    def _text(self, part: Any, words: str) -> str:
        text, (side, point) = self._diagram.texts[part], self._anchors[part]
        (x, y), size, lines = self._place(point), text.get_fontsize(), words.splitlines()
        spans = "".join(
            f'<tspan x="{x:.1f}" y="{y + size * (1.15 * (k - (len(lines) - 1) / 2) + 0.35):.1f}">{escape(line)}</tspan>'
            for k, line in enumerate(lines)
        )
        style = f'font-size="{size}" font-weight="{text.get_fontweight()}" fill="{to_hex(text.get_color())}"'
        return f'<text text-anchor="{side}" {style}>{spans}</text>'

    def _target(self, number: int, unit: Unit, is_chosen: bool) -> str:
        centre, half = self._diagram.symbols[unit]
        corners = (centre + way * (half.conjugate() + 0.2 - 0.2j) for way in (-1, 1))
        (left, top), (right, bottom) = (self._place((z.real, z.imag)) for z in corners)
        box = f'x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" height="{bottom - top:.1f}" rx="4"'
        style = f'fill="transparent" stroke="{AMBER if is_chosen else "none"}" stroke-width="1.5" cursor="pointer"'
        return f'<rect data-unit="{number}" {box} {style}><title>{escape(unit.label)}</title></rect>'
