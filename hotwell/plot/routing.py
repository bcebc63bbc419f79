"""Finds right-angled lines between the ports of placed units, by A* search."""

import heapq
from itertools import count

from hotwell.plot.layout import BEND, CROSSING, Link, Nozzle, Place

_SHARED = 200.0
"""The cost of running along another line, or of blocking another port."""


def route(places: list[Place], links: tuple[Link, ...]) -> list[list[complex]]:
    """Every lattice point of each link's line, from its outlet to its inlet. No line enters a unit."""
    bodies = {place.centre + point for place in places for point in place.pose.body}
    near = {place.centre + point for place in places for point in place.pose.points(1)}
    ends = [(places[a[0]].nozzle(a[1]), places[b[0]].nozzle(b[1])) for a, b in links]
    taken = {point + direction: 0j for pair in ends for point, direction in pair}
    lines = {}
    for k in sorted(range(len(links)), key=lambda k: abs(ends[k][0].point - ends[k][1].point)):
        for point, direction in ends[k]:
            taken.pop(point + direction, None)
        line = lines[k] = _search(*ends[k], bodies, near, taken)
        for before, point, after in zip(line, line[1:], line[2:], strict=False):
            taken[point] = after - point if after - point == point - before else 0j
            near.update((point + 1j * (after - point), point - 1j * (after - point)))
    return [lines[k] for k in range(len(links))]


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
