"""The symbol of each kind of unit: where its ports may be, and its outline. Points are complex numbers."""

from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np
from matplotlib.patches import Polygon

from hotwell import units
from hotwell.model.unit import Unit
from hotwell.plot.canvas import INK, PALE
from hotwell.plot.layout import Nozzle, Place, Pose

_KINDS = (
    (units.Turbine, "turbine"),
    (units.Pump, "pump"),
    (units.Compressor, "compressor"),
    (units.Valve, "valve"),
    ((units.Pipe, units.Pipeline, units.EarthAirPipe, units.GatheringLine), "pipe"),
    (units.PumpedWell, "pumped well"),
    (units.FlowingWell, "well"),
    (units.Heater, "heater"),
    ((units.FlashVessel, units.Intercondenser), "vessel"),
    ((units.Deaerator, units.Degasser), "drum"),
    (units.DirectContactCondenser, "spray"),
    (units.SteamEjector, "ejector"),
    ((units.Mixer, units.Splitter), "junction"),
    ((units.SolarPond, units.CoolingPond, units.SprayCanal), "pond"),
    (units.PackagedTower, "cooler"),
    ((units.Fill, units.DryTower), "tower"),
)
_TURNS = (1 + 0j, -1j, -1 + 0j, 1j)
_CIRCLE = np.exp(2j * np.pi * np.linspace(0, 1, 49))
_SQUARE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])
_DRUM = np.concatenate([0.62 * _CIRCLE[:25] + 0.45j, 0.62 * _CIRCLE[24:] - 0.45j])
_TOWER = np.array(
    [-1.6 - 1.6j, 1.6 - 1.6j, 1.6 - 0.5j, 0.95 + 1.2j, 0.95 + 1.7j, -0.95 + 1.7j, -0.95 + 1.2j, -1.6 - 0.5j]
)
_FILL = [np.array([-1.2 + 0.3 * k + 1j * (-0.35 + side * 0.25 * (-1) ** k) for k in range(9)]) for side in (1, -1)]
_FAN = 0.7 * _CIRCLE.real + 0.3j * _CIRCLE.real * _CIRCLE.imag + 1.3j
_WAVES = np.linspace(-0.9, 0.9, 49) + 0.25j + 0.07j * (_CIRCLE**4).imag
_BORE = [[-0.8 + 0.3j * side, 0.8 + 0.3j * side] for side in (1, -1)]
_ROCK = [[x + 0.3j * side, x - 0.3 + 0.8j * side] for x in (-0.4, 0, 0.4, 0.8) for side in (1, -1)]
_SHAPES: dict[str, tuple[Any, list[Any]]] = {
    "turbine": ([-0.95 - 0.45j, 0.95 - 1j, 0.95 + 1j, -0.95 + 0.45j], []),
    "pump": (0.7 * _CIRCLE, [[0.7j, 0.7, -0.7j]]),
    "compressor": (0.7 * _CIRCLE, [[-0.35 + 0.6j, 0.66 + 0.22j], [-0.35 - 0.6j, 0.66 - 0.22j]]),
    "valve": ([-0.65 - 0.4j, 0.65 + 0.4j, 0.65 - 0.4j, -0.65 + 0.4j], []),
    "pipe": (0.85 * _SQUARE.real + 0.2j * _SQUARE.imag, [[x - 0.33j, x + 0.33j] for x in (-0.85, 0.85)]),
    "well": (0.8 * _SQUARE, [*_BORE, *_ROCK]),
    "pumped well": (0.8 * _SQUARE, [*_BORE, *_ROCK, 0.3 * _CIRCLE, [0.3j, 0.3, -0.3j]]),
    "heater": (0.85 * _CIRCLE, [[-0.85, -0.5, -0.25 + 0.4j, 0.25 - 0.4j, 0.5, 0.85]]),
    "vessel": (_DRUM, [[-0.62 - 0.35j, 0.62 - 0.35j]]),
    "drum": (_DRUM * 1j, []),
    "spray": (0.95 * _CIRCLE, [[0.55j, x - 0.1j] for x in (-0.45, 0, 0.45)] + [[-0.83 - 0.45j, 0.83 - 0.45j]]),
    "ejector": ([-0.9 - 0.4j, -0.3 - 0.4j, 0.1 - 0.15j, 1 - 0.4j, 1 + 0.4j, 0.1 + 0.15j, -0.3 + 0.4j, -0.9 + 0.4j], []),
    "junction": (0.2 * _CIRCLE, []),
    "pond": ([-1 + 0.6j, -0.7 - 0.6j, 0.7 - 0.6j, 1 + 0.6j], [_WAVES]),
    "tower": (_TOWER, [*_FILL, _FAN]),
    "cooler": (0.6 * _TOWER, [0.6 * line for line in (*_FILL, _FAN)]),
    "end": ([-0.6 - 0.38j, 0.2 - 0.38j, 0.65, 0.2 + 0.38j, -0.6 + 0.38j], []),
    "box": (0.8 * _SQUARE, []),
}  # fmt: skip


def kind_of(unit: Unit) -> str:
    """A subclass has its parent's symbol, and any other unit one that suits its ports."""
    count = len(unit.ports)
    kind = next((name for classes, name in _KINDS if isinstance(unit, classes)), "box")
    usual = {"vessel": (3,), "ejector": (3,), "tower": (4,), "junction": (2, 3, 4), "spray": (3, 4)}.get(kind, (2,))
    if count == 1:
        return "end"
    if kind != "box" and count in usual:
        return kind
    if len(unit.passages) > 1 and count == 2 * len(unit.passages):
        return "exchanger"
    return "box" if count <= 4 else "manifold"


def poses_of(unit: Unit, stretch: int = 1) -> tuple[Pose, ...]:
    """The ways to draw a unit, with a nozzle for each of `unit.ports`. `stretch` sets a manifold's further apart."""
    kind, count = kind_of(unit), len(unit.ports)
    if kind == "end":
        side = 1 if unit.outlets else -1
        return _turned([(side, side)], 1 + 1j, _TURNS, (False,))
    if kind == "turbine":
        return _turned([(-1, -1), (-1j, -1j)], 1 + 1j, (1,))
    if kind == "vessel":
        return _turned([(-1, -1), (1j, 1j), (-1j, -1j)], 1 + 1j, (1,))
    if kind == "ejector":
        return _turned([(-1j, -1j), (-1, -1), (1, 1)], 1 + 1j, _TURNS)
    if kind == "tower":
        sides = {"water.inlet": (-2, -1), "water.outlet": (-2j, -1j), "air.inlet": (2 - 1j, 1), "air.outlet": (2j, 1j)}
        return _turned([sides[port.key] for port in unit.ports], 2 + 2j, (1,))
    if kind == "exchanger":
        lanes = [(2 * k - len(unit.passages) + 1, -1j if k else 1j) for k in range(len(unit.passages))]
        nozzles = [(x + 2 * way, way) for x, up in lanes for way in (up, -up)]
        return _turned(nozzles, len(lanes) + 2j if len(lanes) > 2 else 1 + 2j, _TURNS)
    if kind == "manifold":
        inlets = [k for k, port in enumerate(unit.ports) if any(port is x for path in unit.paths for x in path.inlets)]
        groups = {-1: inlets, 1: [k for k in range(count) if k not in inlets]}
        spots = {k: (x + 1j * stretch * (len(ks) - 1 - 2 * i), x) for x, ks in groups.items() for i, k in enumerate(ks)}
        gaps = max(map(len, groups.values())) - 1
        poses = _turned([spots[k] for k in range(count)], 1 + 1j * (1 + stretch * gaps), _TURNS)
        return poses if stretch == 1 else tuple(replace(x, clearance=stretch * gaps) for x in poses if not x.turn.imag)
    if count == 2:
        return _turned([(-1, -1), (1, 1)], 1 + 1j, *(((1,),) if kind in ("pond", "cooler") else (_TURNS, (False,))))
    orders = permutations((-1 + 0j, 1 + 0j, 1j, -1j), count)
    return tuple(Pose(tuple(Nozzle(side, side) for side in order), 1 + 1j) for order in orders)


def _turned(
    nozzles: list[Any], corner: complex, turns: tuple[complex, ...], mirrors: tuple[bool, ...] = (False, True)
) -> tuple[Pose, ...]:
    poses = []
    for turn in turns:
        for mirrored in mirrors:
            moved = tuple(Nozzle(*(complex(_move(z, turn, mirrored)) for z in nozzle)) for nozzle in nozzles)
            size = complex(corner.imag, corner.real) if turn.imag else corner
            poses.append(Pose(moved, size, turn, mirrored, 0.3 * (turn != 1) + 0.2 * mirrored))
    return tuple(poses)


def _move(points: Any, turn: complex, mirrored: bool) -> Any:
    return (-np.conjugate(points) if mirrored else np.asarray(points)) * turn


def draw_symbol(axes: Any, unit: Unit, place: Place, colors: list[str]) -> complex:
    """Draw a unit, whose ports have these colours. Returns half its width and height."""
    kind, (centre, pose) = kind_of(unit), place

    def moved(points: Any) -> Any:
        points = centre + _move(np.asarray(points, dtype=complex), pose.turn, pose.mirrored)
        return np.column_stack([points.real, points.imag])

    if kind == "exchanger":
        lanes = len(unit.passages)
        outline, strokes = (lanes - 0.35) * _SQUARE.real + 1.55j * _SQUARE.imag, list[Any]()
        coil = np.array([1.6j, 1.1j, *(0.33 * (-1) ** k + 1j * (0.9 - 0.36 * k) for k in range(6)), -1.1j, -1.6j])
        for k in range(lanes):
            axes.plot(*moved(coil + 2 * k - lanes + 1).T, color=colors[2 * k], lw=1.6, zorder=4)
    elif kind == "manifold":
        outline, strokes = 0.5 * _SQUARE.real + 1j * (max(pose.corner.real, pose.corner.imag) - 0.4) * _SQUARE.imag, []
    else:
        outline, strokes = _SHAPES[kind]
    face, edge = (colors[0], colors[0]) if kind in ("end", "junction") else (PALE, INK)
    corners = moved(outline)
    axes.add_patch(Polygon(corners, facecolor=face, edgecolor=edge, lw=1.2, zorder=3, gid=f"unit {unit.label}"))
    for stroke in strokes:
        axes.plot(*moved(stroke).T, color=INK, lw=1, zorder=4)
    return complex(*np.abs(corners - (centre.real, centre.imag)).max(axis=0))
