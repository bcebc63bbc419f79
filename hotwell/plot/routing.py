"""Finds right-angled lines between the ports of placed units, by A* search."""

import heapq
from collections import Counter
from collections.abc import Collection, Iterable
from itertools import count

from hotwell.plot.layout import BEND, CROSSING, Link, Nozzle, Place

_ATTEMPTS = 4
_SHARED = 200.0
"""The cost of running along another line, or of blocking another port."""


def route(places: list[Place], links: tuple[Link, ...]) -> list[list[complex]]:
    """Every lattice point of each link's line, from its outlet to its inlet. No line enters a unit.

    Short lines go first. Lines that then cross are taken up, and laid again in other orders.
    """
    ends = [(places[a[0]].nozzle(a[1]), places[b[0]].nozzle(b[1])) for a, b in links]
    order = sorted(range(len(links)), key=lambda k: abs(ends[k][0].point - ends[k][1].point))
    best = _lay(places, ends, order, {})
    for attempt in range(_ATTEMPTS):
        crossed = crossings(best.values())
        tangled = [k for k in order if crossed.intersection(best[k])]
        if not tangled:
            break
        turned = tangled[attempt % len(tangled) :] + tangled[: attempt % len(tangled)]
        other = _lay(places, ends, turned[::-1], {k: line for k, line in best.items() if k not in tangled})
        best = min(best, other, key=lambda lines: price(lines.values()))
    return [best[k] for k in range(len(links))]


def crossings(lines: Iterable[list[complex]]) -> set[complex]:
    return {point for point, uses in Counter(p for line in lines for p in line[1:-1]).items() if uses > 1}


def price(lines: Collection[list[complex]]) -> float:
    return sum(map(len, lines)) + 3 * CROSSING * len(crossings(lines))


def _lay(
    places: list[Place], ends: list[tuple[Nozzle, Nozzle]], order: list[int], kept: dict[int, list[complex]]
) -> dict[int, list[complex]]:
    bodies = {place.centre + point for place in places for point in place.pose.body}
    near = {place.centre + point for place in places for point in place.pose.points(1)}
    taken = {point + direction: 0j for pair in ends for point, direction in pair}
    lines = {}
    for k in [*kept, *order]:
        for point, direction in ends[k]:
            taken.pop(point + direction, None)
        line = lines[k] = kept.get(k) or _search(*ends[k], bodies, near, taken)
        for before, point, after in zip(line, line[1:], line[2:], strict=False):
            taken[point] = after - point if after - point == point - before else 0j
            near.update((point + 1j * (after - point), point - 1j * (after - point)))
    return lines


def _search(
    start: Nozzle, end: Nozzle, bodies: set[complex], near: set[complex], taken: dict[complex, complex]
) -> list[complex]:
    """`taken` holds the direction of the line at each point that has one, or zero where none may cross."""
    order, seen = count(), set()
    queue: list[tuple[float, int, float, complex, tuple[complex, ...]]]
    queue = [(0, 0, 0, start.direction, (start.point, start.point + start.direction))]
    while True:  # Units stand apart on an endless lattice, so there is always a way.
        _, _, cost, heading, line = heapq.heappop(queue)
        here = line[-1]
        if here == end.point:
            return list(line)
        if (here, heading) in seen:
            continue
        seen.add((here, heading))
        for way in (heading, heading * 1j, heading * -1j):
            point = here + way
            if point in bodies and (point, way) != (end.point, -end.direction):
                continue
            total = cost + 1 + BEND * (way != heading) + 0.8 * (point in near)
            if point in taken:
                total += CROSSING if taken[point] in (way * 1j, way * -1j) else _SHARED
            left = end.point - point
            heapq.heappush(queue, (total + abs(left.real) + abs(left.imag), next(order), total, way, (*line, point)))
