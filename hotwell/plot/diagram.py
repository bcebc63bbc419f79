"""The flowsheet diagram."""

import textwrap
from functools import lru_cache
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
from hotwell.plot.canvas import AMBER, BLUE, GREY, INK, LOOP_COLORS, PALE, RED, Picture, Scales
from hotwell.plot.captions import Captions, name_of
from hotwell.plot.labels import Labels
from hotwell.plot.layout import Link, Place, Pose, arrange, widen
from hotwell.plot.routing import crossings, price, route
from hotwell.plot.streams import numbered
from hotwell.plot.symbols import draw_symbol, kind_of, poses_of
from hotwell.results.result import Result, snapshot_of
from hotwell.units import FlashVessel, Generator, Turbine

_MOST_INLINE = 8
"""With more streams than this, their values go in a table."""
_WELL_WATER = "well water"
_STRETCH = 4
"""Of a manifold whose lines would cross. Its ports are then as far apart as the stages of a flash plant."""


def flowsheet(plant: Result | Flowsheet, *, units: str | None = None) -> Figure:
    """The units and their numbered streams. A result adds each stream's state, and the powers and duties."""
    if not isinstance(plant, Result | Flowsheet):
        raise InputError(f"Give a flowsheet or a result to draw, not a {type(plant).__name__}.")
    return Diagram(plant, units).figure


class Diagram:
    """The figure, and which of its texts belongs to what. Without `has_table`, it has only the drawing and its key."""

    def __init__(self, plant: Result | Flowsheet, units: str | None, has_table: bool = True) -> None:
        scales = Scales(units, plant if isinstance(plant, Result) else None)
        captions = Captions(plant, scales) if isinstance(plant, Result) else None
        blocks = snapshot_of(plant).units if isinstance(plant, Result) else plant.block_data_objects()
        everything = [block for block in blocks if isinstance(block, Unit)]
        drawn = [unit for unit in everything if unit.ports]
        if not drawn:
            raise InputError("The flowsheet has no units with ports to draw.")
        self.others = [unit for unit in everything if not unit.ports]
        self.numbers = numbers = numbered(drawn)
        fluids, inline = _fluids(drawn, numbers), captions is not None and len(numbers) <= _MOST_INLINE
        sheet = _Sheet(drawn, numbers, _colors(fluids), inline)
        generators = sheet.draw_generators(everything)
        self.symbols = dict(zip(drawn, zip((x.centre for x in sheet.places), sheet.halves, strict=True), strict=True))
        """The centre of each unit's symbol, and half its width and height."""
        self.texts: dict[Unit | Stream, Any] = {}
        self._label(sheet, captions, inline)
        key = {name: sheet.colors[stream] for stream, name in fluids.items() if name}
        if captions is None:
            absent = [unit.label for unit in self.others if unit.label not in generators]
            self.figure = sheet.finish("", key, [], f"Not drawn: {', '.join(absent)}" * bool(absent))
        elif not has_table:
            self.figure = sheet.finish("", key, [], "")
        else:
            firsts = [(INK, "", "stream"), *((sheet.colors[x], str(number), x.label) for x, number in numbers.items())]
            rows = zip(firsts, captions.table(list(numbers)), strict=True)
            table = [] if inline else [(color, [number, name, *cells]) for (color, number, name), cells in rows]
            self.figure = sheet.finish(captions.headline(), key, table, captions.footnote(self.others))

    def _label(self, sheet: "_Sheet", captions: Captions | None, inline: bool) -> None:
        labels, badges = sheet.labels(), {}
        for stream, line in sheet.lines.items():
            color = sheet.colors[stream]
            ring = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": color, "lw": 0.9}
            number = str(self.numbers[stream])
            badges[stream] = labels.add(number, _spots(line), inside=True, fontsize=7.5, color=color, bbox=ring)
        for unit, (centre, half) in sorted(self.symbols.items(), key=lambda item: abs(item[1][1])):
            reach = np.array([half.real, half.imag]) * sheet.step * sheet.figure.dpi
            text = caption(unit, captions)
            self.texts[unit] = labels.add(text, _xy(centre), reach, fontsize=9 if inline else 8, weight="bold")
        for stream, line in sheet.lines.items() if inline else ():
            spots, color = [badges[stream].get_position(), *_spots(line)], sheet.colors[stream]
            self.texts[stream] = labels.add(caption(stream, captions), spots, 10, color=color, ma="left")


def caption(part: Unit | Stream, captions: Captions | None) -> str:
    if isinstance(part, Stream):
        return "\n".join(captions.of_stream(part) if captions else ())
    return "\n".join([name_of(part), *(captions.of_unit(part) if captions else ())])


class _Sheet:
    """The drawing, on axes whose unit is one step of the lattice."""

    def __init__(self, units: list[Unit], numbers: dict[Stream, int], colors: dict[Stream, str], roomy: bool) -> None:
        self.units, self.colors, self.step = units, colors, 0.3 if roomy else 0.22
        ends = {id(port): (i, k) for i, unit in enumerate(units) for k, port in enumerate(unit.ports)}
        streams = [stream for stream in numbers if id(stream.destination) in ends]
        links = tuple((ends[id(stream.source)], ends[id(stream.destination)]) for stream in streams)
        first = max(range(len(units)), key=lambda i: (kind_of(units[i]) == "turbine", len(units[i].ports)))
        usual, stretched = (tuple(poses_of(unit, stretch) for unit in units) for stretch in (1, _STRETCH))
        self.places, lines = _laid_out(usual, links, first, roomy)
        if crossings(lines) and stretched != usual:
            other = _laid_out(stretched, links, first, roomy)
            self.places, lines = min((self.places, lines), other, key=lambda layout: price(layout[1]))
        self.lines = dict(zip(streams, lines, strict=True))
        self.figure = Picture(layout="none")
        self.axes: Any = self.figure.add_axes((0, 0, 1, 1))
        self.axes.set_axis_off()
        self._frame(Bbox.from_bounds(0, 0, 10, 10))
        self.halves, self._extra = [], list[complex]()
        for unit, place in zip(units, self.places, strict=True):
            self.halves.append(self._draw_unit(unit, place))
        for stream, line in self.lines.items():
            self._draw_line(stream, line, crossings(lines))

    def _frame(self, box: Bbox) -> None:
        self.figure.set_size_inches(box.width * self.step, box.height * self.step)
        self.axes.set(xlim=box.intervalx, ylim=box.intervaly)

    def _draw_unit(self, unit: Unit, place: Place) -> complex:
        colors = [self.colors.get(port.connected, GREY) for port in unit.ports]  # type: ignore[arg-type]
        for k, color in enumerate(colors):
            point, direction = place.nozzle(k)
            self.axes.plot(*_xy([point, point - direction]).T, color=color, lw=1.8, zorder=2)
        return draw_symbol(self.axes, unit, place, colors)

    def _draw_line(self, stream: Stream, line: list[complex], crossed: set[complex]) -> None:
        color = self.colors[stream]
        self.axes.plot(*_xy(line).T, color=color, lw=1.8, zorder=2, gid=f"stream {stream.label}")
        for a, b in pairwise(line):
            if b in crossed and a.imag == b.imag:  # The level line passes over the upright one.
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


@lru_cache(maxsize=64)
def _laid_out(
    poses: tuple[tuple[Pose, ...], ...], links: tuple[Link, ...], first: int, roomy: bool
) -> tuple[list[Place], list[list[complex]]]:
    places = arrange(poses, links, first)
    places = widen(places) if roomy else places
    return places, route(places, links)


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
    spare, chosen = cycle(LOOP_COLORS), {"": GREY, "moist-air": GREY, "water": BLUE, _WELL_WATER: RED}
    for name in fluids.values():
        if name not in chosen:
            salty = name.startswith(("brine", "geofluid"))
            chosen[name] = (AMBER if RED in map(chosen.get, fluids.values()) else RED) if salty else next(spare)
    return {stream: chosen[name] for stream, name in fluids.items()}
