"""Places the units of a flowsheet on a lattice, whose points are complex numbers.

Units are added one at a time, a loop after another, and the best few partial drawings are kept (a beam search).
A drawing pays for the length, bends and crossings of its lines, and for those that its open loops will need.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import combinations, pairwise, product
from typing import NamedTuple

import networkx as nx

BEND, CROSSING = 3.0, 14.0
"""What each costs, in steps of length."""
_BLOCKED, _PITCH, _BEAM = 12.0, 5, 30

End = tuple[int, int]
"""The number of a unit, and of one of its ports."""
Link = tuple[End, End]


class Nozzle(NamedTuple):
    """Where a port is, and the direction that leads away from its unit."""

    point: complex
    direction: complex


@dataclass(frozen=True)
class Pose:
    """One way to turn a symbol."""

    nozzles: tuple[Nozzle, ...]
    corner: complex
    """Half the width and height."""
    turn: complex = 1
    mirrored: bool = False
    cost: float = 0.0
    clearance: int = 0
    """How much further than usual it stands from its first neighbour, to leave room for the others."""

    def points(self, margin: int = 0) -> list[complex]:
        x, y = int(self.corner.real) + margin, int(self.corner.imag) + margin
        return [complex(i, j) for i in range(-x, x + 1) for j in range(-y, y + 1)]

    @cached_property
    def body(self) -> list[complex]:
        return self.points()

    @cached_property
    def room(self) -> list[complex]:
        return self.points(2)


class Place(NamedTuple):
    centre: complex
    pose: Pose

    def nozzle(self, port: int) -> Nozzle:
        point, direction = self.pose.nozzles[port]
        return Nozzle(self.centre + point, direction)


@dataclass
class _Drawing:
    places: dict[int, Place] = field(default_factory=dict)
    bodies: frozenset[complex] = frozenset()
    lines: frozenset[complex] = frozenset()
    frame: tuple[float, float, float, float] = (0, 0, 0, 0)
    cost: float = 0.0
    score: float = 0.0
    """The cost, with the sprawl and what is owed."""
    owed: dict[Link, float] = field(default_factory=dict)
    """What each loop that is still open is likely to cost."""


def arrange(poses: tuple[tuple[Pose, ...], ...], links: tuple[Link, ...], first: int) -> list[Place]:
    """A place for each unit, given the poses that it may take. The unit `first` takes its first pose."""
    graph = nx.Graph()
    graph.add_nodes_from(range(len(poses)))
    graph.add_edges_from((a[0], b[0]) for a, b in links)
    beam, done = [_Drawing()], set[int]()
    while len(done) < len(poses):
        for unit in _next_units(graph, links, done) if done else [first]:
            leaves = [other for other in graph[unit] if len(poses[other][0].nozzles) == 1]
            for each in [unit, *leaves]:
                if each not in done:
                    done.add(each)
                    step = _Step(each, poses[each] if len(done) > 1 else poses[each][:1], graph, links, done)
                    if each == unit:
                        beam = step.best(beam, 3 * _BEAM if leaves else _BEAM)
                    else:  # A source or sink takes its best place in each drawing, which keeps them varied.
                        beam = [step.best([drawing], 1)[0] for drawing in beam]
            beam = sorted(beam, key=lambda drawing: drawing.score)[:_BEAM]
    return [beam[0].places[unit] for unit in range(len(poses))]


def widen(places: list[Place]) -> list[Place]:
    """Treble each column that holds no unit, to make room for text. Straight lines stay straight."""
    held = {int(place.centre.real + point.real) for place in places for point in place.pose.body}
    free = set(range(min(held), max(held))) - held
    return [Place(centre + 2 * sum(x < centre.real for x in free), pose) for centre, pose in places]


def _open_loops(graph: nx.Graph, links: tuple[Link, ...], done: set[int]) -> dict[Link, list[int]]:
    """For each port that waits for a unit: the nearest other such port, and the units between them."""
    rest = graph.subgraph(set(graph) - done).copy()
    waiting = [(a, b[0]) for link in links for a, b in (link, link[::-1]) if a[0] in done and b[0] not in done]
    ways = {start: nx.single_source_shortest_path(rest, start) for _, start in waiting}
    found = [((a, b), ways[i][j]) for (a, i), (b, j) in combinations(waiting, 2) if j in ways[i]]
    loops, served = {}, set[End]()
    for ends, between in sorted(found, key=lambda item: len(item[1])):
        if not served.issuperset(ends):
            loops[ends] = between
            served.update(ends)
    return loops


def _next_units(graph: nx.Graph, links: tuple[Link, ...], done: set[int]) -> list[int]:
    """The shortest loop that can be closed, or else a neighbour, or else a unit of another plant."""
    for between in _open_loops(graph, links, done).values():
        return between
    rest = [unit for unit in graph if unit not in done]
    return [next((unit for unit in rest if done.intersection(graph[unit])), rest[0])]


class _Step:
    """Adds one unit to partial drawings."""

    def __init__(
        self, unit: int, poses: tuple[Pose, ...], graph: nx.Graph, links: tuple[Link, ...], done: set[int]
    ) -> None:
        self.unit, self.poses = unit, poses
        self.loops = _open_loops(graph, links, done)
        self.joins = [self._own_first(x) for x in links if unit in (x[0][0], x[1][0]) and {x[0][0], x[1][0]} <= done]
        self.ahead = {x: len(between) for x, between in self.loops.items() if unit in (x[0][0], x[1][0])}
        self.outward = [x for x in [*self.joins, *map(self._own_first, self.ahead)] if x[1][0] != unit]

    def _own_first(self, link: Link) -> Link:
        return link if link[0][0] == self.unit else (link[1], link[0])

    def best(self, beam: list[_Drawing], count: int) -> list[_Drawing]:
        options: list[tuple[float, _Drawing, Place]] = []
        worst = float("inf")
        for drawing in beam:
            owed = sum(drawing.owed.get(x, _PITCH * len(way)) for x, way in self.loops.items() if x not in self.ahead)
            for place in self._places(drawing):
                score = drawing.cost + owed + _sprawl(_framed(drawing.frame, place))
                if drawing.bodies.isdisjoint(map(place.centre.__add__, place.pose.room)):
                    cost, _, ahead = self._price(drawing, place, worst - score)
                    options.append((score + cost + sum(ahead.values()), drawing, place))
            options = sorted(options, key=lambda option: option[0])[:count]
            worst = options[-1][0] if len(options) == count else worst
        return [self._extended(*option) for option in options]

    def _places(self, drawing: _Drawing) -> Iterator[Place]:
        for pose in self.poses:
            for (_, port), (other, its) in [x for x in self.joins if x[1][0] != self.unit][:1]:
                start, out = drawing.places[other].nozzle(its)
                origin, into = start - pose.nozzles[port].point, -pose.nozzles[port].direction
                # The moves that would line another port up with its partner.
                aligned = [
                    drawing.places[b[0]].nozzle(b[1]).point - origin - pose.nozzles[a[1]].point
                    for a, b in self.outward[1:]
                ]
                runs, turns = ({x for move in aligned if (x := (move / way).real) >= 2} for way in (out, into))
                if into == out:
                    moves = [out * run for run in sorted({3, 5, 8} | runs)]
                elif into == -out:
                    moves = [out * side for side in (5j, -5j, 7j, -7j)]
                else:
                    moves = [out * a + into * b for a, b in product(sorted({2, 4, 6} | runs), sorted({2, 4} | turns))]
                yield from (Place(origin + move + into * pose.clearance, pose) for move in moves)
        yield Place(drawing.frame[1] + self.poses[0].corner.real + 5 + 0j if drawing.places else 0j, self.poses[0])

    def _price(
        self, drawing: _Drawing, place: Place, limit: float = float("inf")
    ) -> tuple[float, frozenset[complex], dict[Link, float]]:
        """The cost of a place, all lines once it is taken, and what its open loops owe."""

        def nozzle(end: End) -> Nozzle:
            return (place if end[0] == self.unit else drawing.places[end[0]]).nozzle(end[1])

        centre, pose = place
        body = [centre + point for point in pose.body]
        stubs = [centre + point + direction * k for point, direction in pose.nozzles for k in (1, 2)]
        cost = pose.cost + _BLOCKED * len(drawing.lines.intersection(body)) + 5 * len(drawing.lines.intersection(stubs))
        cost += 0.3 * len(drawing.lines.intersection(map(centre.__add__, pose.room)))
        lines, bodies, ahead = drawing.lines, drawing.bodies.union(body), {}
        for a, b in self.joins:
            price, points = _connection(nozzle(a), nozzle(b), bodies, lines, 0)
            cost, lines = cost + price, lines.union(points)
            if cost > limit:
                return cost, lines, {}
        for (a, b), count in self.ahead.items():
            ahead[a, b] = _connection(nozzle(a), nozzle(b), bodies, lines, _PITCH * count + 3)[0]
        return cost, lines, ahead

    def _extended(self, score: float, drawing: _Drawing, place: Place) -> _Drawing:
        cost, lines, ahead = self._price(drawing, place)
        bodies = drawing.bodies.union(map(place.centre.__add__, place.pose.body))
        places, frame = drawing.places | {self.unit: place}, _framed(drawing.frame, place)
        return _Drawing(places, bodies, lines, frame, drawing.cost + cost, score, drawing.owed | ahead)


def _framed(frame: tuple[float, float, float, float], place: Place) -> tuple[float, float, float, float]:
    low, high = place.centre - place.pose.corner, place.centre + place.pose.corner
    return min(frame[0], low.real), max(frame[1], high.real), min(frame[2], low.imag), max(frame[3], high.imag)


def _sprawl(frame: tuple[float, float, float, float]) -> float:
    """Favours a compact drawing that is wider than it is high."""
    return 0.004 * (frame[1] - frame[0]) ** 2 + 0.012 * (frame[3] - frame[2]) ** 2


def _connection(
    a: Nozzle, b: Nozzle, bodies: frozenset[complex], lines: frozenset[complex], needed: int
) -> tuple[float, list[complex]]:
    """The cost and points of the best simple line between two ports. Units on it need a length of `needed`."""
    best: tuple[float, list[complex]] = (1e3, [])
    for cost, shape in _shapes(b.point - a.point, a.direction, b.direction):
        if cost >= best[0]:
            break
        points = [a.point + point for point in shape]
        cost += 1.5 * max(needed - len(points), 0) + CROSSING * len(lines.intersection(points))
        cost += _BLOCKED * len(bodies.intersection(points))
        if cost < best[0]:
            best = cost, points
    return best


@cache
def _shapes(end: complex, out: complex, back: complex) -> list[tuple[float, tuple[complex, ...]]]:
    """Lines with few bends from the origin to `end`, cheapest first, without their ends."""
    if (end / out).imag == 0 and (end / out).real > 0 and back == -out:
        return [(abs(end), tuple(out * k for k in range(1, int(abs(end)))))]
    a, b, shapes = 2 * out, end + 2 * back, {}
    xs = (a.real, b.real, (a.real + b.real) // 2, min(a.real, b.real) - 4, max(a.real, b.real) + 4)
    ys = (a.imag, b.imag, (a.imag + b.imag) // 2, min(a.imag, b.imag) - 4, max(a.imag, b.imag) + 4)
    middles = [(complex(x, a.imag), complex(x, b.imag)) for x in xs]
    for middle in middles + [(complex(a.real, y), complex(b.real, y)) for y in ys]:
        legs = [(p, (q - p) / abs(q - p), int(abs(q - p))) for p, q in pairwise((0j, a, *middle, b, end)) if p != q]
        turns = [second[1] / first[1] for first, second in pairwise(legs)]
        if -1 not in turns:
            points = tuple(start + way * k for start, way, length in legs for k in range(length))
            shapes[points[1:]] = len(points) + BEND * (len(turns) - turns.count(1))
    return sorted(((cost, points) for points, cost in shapes.items()), key=lambda shape: shape[0])
