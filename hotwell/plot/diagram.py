"""The flowsheet diagram."""

import re
import textwrap
from itertools import cycle, pairwise
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon
from matplotlib.transforms import Bbox

from hotwell.base.errors import InputError
from hotwell.flowsheet import Flowsheet
from hotwell.model.stream import Stream
from hotwell.model.unit import Unit
from hotwell.plot.canvas import AMBER, BLUE, COLORS, GREEN, GREY, INK, PALE, RED, Picture, Scales, digits
from hotwell.plot.labels import Labels
from hotwell.plot.layout import Place, arrange, widen
from hotwell.plot.routing import route
from hotwell.plot.streams import numbered
from hotwell.plot.symbols import draw_symbol, kind_of, poses_of
from hotwell.results.result import Result, snapshot_of
from hotwell.units import FlashVessel, Generator, Turbine

_MOST_INLINE = 8
"""With more streams than this, their values go in a table."""
_WELL_WATER = "well water"
_VALUES = {"T": "K", "p": "Pa", "flow": "kg/s"}


def flowsheet(plant: Result | Flowsheet, *, units: str | None = None) -> Figure:
    """The units and their numbered streams. A result adds each stream's state, and the powers and duties."""
    if not isinstance(plant, Result | Flowsheet):
        raise InputError(f"Give a flowsheet or a result to draw, not a {type(plant).__name__}.")
    result = plant if isinstance(plant, Result) else None
    scales = Scales(units, result)
    blocks = snapshot_of(plant).units if isinstance(plant, Result) else plant.block_data_objects()
    everything = [block for block in blocks if isinstance(block, Unit)]
    drawn = [unit for unit in everything if unit.ports]
    if not drawn:
        raise InputError("The flowsheet has no units with ports to draw.")
    numbers = numbered(drawn)
    fluids = _fluids(drawn, numbers)
    inline = result is not None and len(numbers) <= _MOST_INLINE
    sheet = _Sheet(drawn, numbers, _colors(fluids), inline)
    generators = sheet.draw_generators(everything)
    labels, badges = sheet.labels(), {}
    for stream, line in sheet.lines.items():
        color = sheet.colors[stream]
        ring = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": color, "lw": 0.9}
        badges[stream] = labels.add(
            str(numbers[stream]), _spots(line), inside=True, fontsize=7.5, color=color, bbox=ring
        )
    for unit, place, half in sorted(zip(drawn, sheet.places, sheet.halves, strict=True), key=lambda x: abs(x[2])):
        reach = np.array([half.real, half.imag]) * sheet.step * sheet.figure.dpi
        labels.add(_caption(unit, result, scales), _xy(place.centre), reach, fontsize=9 if inline else 8, weight="bold")
    if result is not None and inline:
        for stream, line in sheet.lines.items():
            text = "\n".join(scales(unit).show(result[getattr(stream, name)]) for name, unit in _VALUES.items())
            labels.add(text, [badges[stream].get_position(), *_spots(line)], 10, color=sheet.colors[stream], ma="left")

    title = "" if result is None else _headline(result, scales)
    others = [unit for unit in everything if not unit.ports and unit.label not in generators]
    key = {name: sheet.colors[stream] for stream, name in fluids.items() if name}
    table = _table(result, numbers, sheet.colors, scales) if result is not None and not inline else []
    return sheet.finish(title, key, table, _footnote(others, result, scales))


class _Sheet:
    """The drawing, on axes whose unit is one step of the lattice."""

    def __init__(self, units: list[Unit], numbers: dict[Stream, int], colors: dict[Stream, str], roomy: bool) -> None:
        self.units, self.colors, self.step = units, colors, 0.3 if roomy else 0.22
        ends = {id(port): (i, k) for i, unit in enumerate(units) for k, port in enumerate(unit.ports)}
        streams = [stream for stream in numbers if id(stream.destination) in ends]
        links = tuple((ends[id(stream.source)], ends[id(stream.destination)]) for stream in streams)
        first = max(range(len(units)), key=lambda i: (kind_of(units[i]) == "turbine", len(units[i].ports)))
        self.places = arrange(tuple(map(poses_of, units)), links, first)
        self.places = widen(self.places) if roomy else self.places
        self.lines = dict(zip(streams, route(self.places, links), strict=True))
        self.figure = Picture(layout="none")
        self.axes: Any = self.figure.add_axes((0, 0, 1, 1))
        self.axes.set_axis_off()
        self._frame(Bbox.from_bounds(0, 0, 10, 10))
        self.halves, self._extra = [], list[complex]()
        for unit, place in zip(units, self.places, strict=True):
            self.halves.append(self._draw_unit(unit, place))
        straight = [p for line in self.lines.values() for p in line[1:-1]]
        for stream, line in self.lines.items():
            self._draw_line(stream, line, {p for p in line if straight.count(p) > 1})

    def _frame(self, box: Bbox) -> None:
        self.figure.set_size_inches(box.width * self.step, box.height * self.step)
        self.axes.set(xlim=box.intervalx, ylim=box.intervaly)

    def _draw_unit(self, unit: Unit, place: Place) -> complex:
        colors = [self.colors.get(port.connected, GREY) for port in unit.ports]  # type: ignore[arg-type]
        for k, color in enumerate(colors):
            point, direction = place.nozzle(k)
            self.axes.plot(*_xy([point, point - direction]).T, color=color, lw=1.8, zorder=2)
        return draw_symbol(self.axes, unit, place, colors)

    def _draw_line(self, stream: Stream, line: list[complex], crossings: set[complex]) -> None:
        color = self.colors[stream]
        self.axes.plot(*_xy(line).T, color=color, lw=1.8, zorder=2, gid=f"stream {stream.label}")
        for a, b in pairwise(line):
            if b in crossings and a.imag == b.imag:  # The level line passes over the upright one.
                self.axes.plot(*_xy([b - 0.1, b + 0.1]).T, color="white", lw=7, zorder=2.1, solid_capstyle="butt")
                self.axes.plot(*_xy([b - 0.2, b + 0.2]).T, color=color, lw=1.8, zorder=2.2)
        head = line[-1] + (line[-1] - line[-2]) * np.array([0, -0.5 + 0.2j, -0.5 - 0.2j])
        self.axes.add_patch(Polygon(_xy(head), color=color, lw=0.5, zorder=2.5))

    def draw_generators(self, everything: list[Unit]) -> set[str]:
        """Put each generator that has one turbine on its shaft, if there is room. Returns their names."""
        used = {point for line in self.lines.values() for point in line}
        names = set()
        for generator in (unit for unit in everything if isinstance(unit, Generator) and len(unit.on_shaft) == 1):
            for unit, (centre, pose) in zip(self.units, self.places, strict=True):
                spot = centre + (-2 if pose.mirrored else 2)
                if unit is generator.on_shaft[0] and kind_of(unit) == "turbine" and spot not in used:
                    self.axes.plot(*_xy([centre, spot]).T, color=INK, lw=2.5, zorder=2)
                    self.axes.add_patch(Circle((spot.real, spot.imag), 0.55, fc="white", ec=INK, lw=1.2, zorder=3))
                    self.axes.text(spot.real, spot.imag - 0.04, "G", ha="center", va="center", size=9, color=INK)
                    self._extra.append(spot)
                    names.add(generator.label)
        return names

    def labels(self) -> Labels:
        labels = Labels(self.axes, bounded=False)
        boxes = [(place.centre, half) for place, half in zip(self.places, self.halves, strict=True)]
        boxes += [(spot, 0.55 + 0.55j) for spot in self._extra]
        boxes += [(0.75 * line[-1] + 0.25 * line[-2], 0.22 + 0.22j) for line in self.lines.values()]
        for centre, half in boxes:
            labels.reserve(*_xy([centre - half, centre + half]))
        return labels

    def _extent(self) -> Bbox:
        boxes = [x.get_window_extent() for x in (*self.axes.texts, *self.axes.lines, *self.axes.patches)]
        return Bbox.union(boxes).transformed(self.axes.transData.inverted())

    def _write(self, x: float, y: float, text: str, **style: Any) -> float:
        """Returns the text's width."""
        style = {"size": 8, "color": INK, "va": "center", **style}
        width = self.axes.text(x, y, text, parse_math=False, **style).get_window_extent().width
        return float(width / self.figure.dpi / self.step)

    def finish(self, title: str, key: dict[str, str], table: list[tuple[str, list[str]]], note: str) -> Figure:
        """Add the title above, and the fluids' key, the table and the note below. Then crop to all of it."""
        box, row = self._extent(), 0.17 / self.step
        if title:
            self._write(box.x0, box.y1 + 1.5 * row, title, size=12)
        x, y = box.x0, box.y0 - 1.7 * row
        for name, color in key.items():
            self.axes.plot([x, x + 1.2 * row], [y, y], color=color, lw=2.5)
            x += 3 * row + self._write(x + 1.7 * row, y, name, size=9)
        if table:
            y = min(y, self._write_table(box, y - 1.8 * row, row, table))
        if note:
            width = int(max(self._extent().width * self.step, 4) / 0.065)
            self._write(box.x0, y - row, textwrap.fill(note, width), va="top", color=GREY)
        self._frame(self._extent().padded(row))
        return self.figure

    def _write_table(self, box: Bbox, top: float, row: float, table: list[tuple[str, list[str]]]) -> float:
        """In blocks below a wide drawing, or beside a narrow one. Returns where it ends."""
        header, *rows = table
        widths = [(0.068 * max(len(cells[k]) for _, cells in table) + 0.14) / self.step for k in range(len(header[1]))]
        pitch = sum(widths) + row
        blocks, margin = int(box.width / pitch + 0.45), box.x0
        if blocks < 2:
            blocks, margin, top = 1, self._extent().x1 + 2 * row, box.y1 - row
        length = -(-len(rows) // blocks)
        for block, start in enumerate(range(0, len(rows), length)):
            left = margin + block * pitch
            for i, (color, cells) in enumerate([header, *rows[start : start + length]]):
                y = top - i * row
                if i % 2 == 0:
                    self.axes.fill_between([left, left + sum(widths)], y - row / 2, y + row / 2, color=PALE, lw=0)
                for k, cell in enumerate(cells):
                    x = left + (widths[0] if k == 1 else sum(widths[: k + 1]) - 0.4 * row)
                    self._write(x, y, cell, ha="left" if k == 1 else "right", color=color if k < 2 else INK)
        return top - length * row


def _xy(points: Any) -> Any:
    return np.column_stack([np.real(points), np.imag(points)])


def _spots(line: list[complex]) -> Any:
    """Places on a line for its number: the middle of the longest straight run first."""
    corners = [b for a, b, c in zip(line, line[1:], line[2:], strict=False) if b - a != c - b]
    runs = sorted(pairwise([line[0], *corners, line[-1]]), key=lambda run: -abs(run[1] - run[0]))
    return _xy([a + share * (b - a) for share in (0.45, 0.35, 0.25, 0.7, 0.1) for a, b in runs[:3]])


def _fluids(units: list[Unit], numbers: dict[Stream, int]) -> dict[Stream, str]:
    """The name of each stream's fluid, from where its circuit names it. Hot water from a well is told apart."""
    graph = nx.Graph()
    graph.add_nodes_from(numbers)
    for path in (path for unit in units for path in unit.paths):
        nx.add_path(graph, [port.connected for port in (*path.inlets, *path.outlets) if port.connected in numbers])
    names: dict[Stream, str] = {}
    for circuit in nx.connected_components(graph):
        name = max(getattr(x.named_fluid or x.unit.named_fluid, "name", "") for x in circuit)
        if name.lower() == "water":
            name = _WELL_WATER if _is_hot_water(circuit) else "water"
        names |= dict.fromkeys(circuit, name)
    return {stream: names[stream] for stream in numbers}


def _is_hot_water(circuit: set[Stream]) -> bool:
    """Whether it comes from a source, and gives heat, flashes or expands."""
    takers = [stream.destination for stream in circuit]
    gives = any(port.key == "hot.inlet" or isinstance(port.unit, FlashVessel | Turbine) for port in takers)
    return gives and any(stream.unit.named_fluid for stream in circuit)


def _colors(fluids: dict[Stream, str]) -> dict[Stream, str]:
    """Brine is red, water blue and air grey. Other fluids take the remaining colours in turn."""
    spare, chosen = cycle((GREEN, *COLORS[4:])), {"": GREY, "moist-air": GREY, "water": BLUE, _WELL_WATER: RED}
    for name in fluids.values():
        if name not in chosen:
            salty = name.startswith(("brine", "geofluid"))
            chosen[name] = (AMBER if RED in map(chosen.get, fluids.values()) else RED) if salty else next(spare)
    return {stream: chosen[name] for stream, name in fluids.items()}


def _caption(unit: Unit, result: Result | None, scales: Scales) -> str:
    name = unit.label
    if len(name) > 12:
        breaks = [match.end() for match in re.finditer(r"[_. ](?=\D)", name)]
        cut = min(breaks, key=lambda k: abs(k - len(name) / 2), default=0)
        name = f"{name[:cut]}\n{name[cut:]}".strip()
    figures = [unit.variables[key] for key in ("duty", "power") if key in unit.variables]
    if result is None or not figures or not np.isfinite(value := result[figures[0]]):
        return name
    return f"{name}\n{scales('W', value).show(round(value, 3))}"


def _headline(result: Result, scales: Scales) -> str:
    power = result.summary["net_power"]
    return f"Net power {scales('W', power).show(power)}" if power else ""


def _footnote(others: list[Unit], result: Result | None, scales: Scales) -> str:
    """The units without ports that take part in the net power."""
    if result is None:
        return f"Not drawn: {', '.join(unit.label for unit in others)}" if others else ""
    losses = {unit.label: -snapshot_of(result).values[unit.work()] for unit in others}
    items = [f"{name} {scales('W', loss).show(loss)}" for name, loss in losses.items() if abs(loss) > 1e-3]
    return f"Other losses and loads: {', '.join(items)}" if items else ""


def _table(
    result: Result, numbers: dict[Stream, int], colors: dict[Stream, str], scales: Scales
) -> list[tuple[str, list[str]]]:
    rows = [(INK, ["", "stream", *(scales(unit).label(name) for name, unit in _VALUES.items())])]
    for stream, number in numbers.items():
        values = [digits(scales(unit)(result[getattr(stream, name)])) for name, unit in _VALUES.items()]
        rows.append((colors[stream], [str(number), stream.label, *values]))
    return rows
