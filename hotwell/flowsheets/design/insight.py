"""How firm a choice is: what the limits cost, and what would change it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from hotwell.flowsheets.design.brief import Brief
from hotwell.flowsheets.design.choices import Candidate
from hotwell.flowsheets.design.search import Search
from hotwell.flowsheets.design.trial import Outcome

PRICE_ERROR = 0.3
"""Assumed, for each item of the cost set by itself: the usual accuracy of a preliminary estimate."""
MODEL_ERROR = 0.005
"""Assumed: what the exchangers' sections and the optimiser's tolerance leave open."""
_OWN_LIMITS = ("silica", "pump depth")
_OF_KINDS = ("allow_flammable", "max_gwp", "allow_vacuum", "max_water")
"""The limits that can rule out whole kinds of plant."""
_MOST_RIVALS = 3


@dataclass
class Alternative:
    """The best plant under other terms."""

    name: str
    value: Any
    """The limit that is lifted, or the input that is changed, and its value."""
    binds: bool
    candidate: Candidate | None
    objective: float


def rivals(search: Search) -> list[Candidate]:
    """The best plants that differ from the winner in their fluid, in their heat sink, and in their cycle."""
    best, *others = search.ranked()
    found = [
        next((x for x in others if getattr(x, name) != getattr(best, name)), None)
        for name in ("cycle", "heat_sink", "working_fluid")
    ]
    found += {x.cycle: x for x in reversed(others) if x.cycle != best.cycle}.values()
    return [x for x in others if x in found]


def effects(one: Outcome, other: Outcome) -> dict[str, float]:
    """For each item: by how much more the other's objective would rise than one's, if its price doubled."""
    items = one.capital.keys() | other.capital.keys()
    return {k: other.slope * other.capital.get(k, 0) - one.slope * one.capital.get(k, 0) for k in sorted(items)}


def is_too_close(search: Search, candidate: Candidate) -> bool:
    """Whether the error of the prices could reverse its gap to the winner. What both plants buy alike cancels."""
    best, other = search.outcomes[search.ranked()[0]], search.outcomes[candidate]
    doubt = PRICE_ERROR * math.hypot(*effects(best, other).values())
    return search.loss(other) - search.loss(best) <= doubt or search.gap(candidate) <= MODEL_ERROR


def turning_prices(search: Search) -> list[tuple[str, float, Candidate]]:
    """For each item, the least change of its price, as a share, at which another kind of plant wins. To first order."""
    best = search.outcomes[search.ranked()[0]]
    found: dict[str, tuple[float, Candidate]] = {}
    for rival in rivals(search):
        other = search.outcomes[rival]
        for item, effect in effects(best, other).items():
            change = ((best.objective or 0) - (other.objective or 0)) / effect if effect else math.inf
            if abs(change) <= 2 * PRICE_ERROR and abs(change) < abs(found.get(item, (math.inf,))[0]):
                found[item] = change, rival
    return sorted(((item, *rest) for item, rest in found.items()), key=lambda row: abs(row[1]))


def cost_of_limits(search: Search) -> Iterator[Alternative]:
    """The search goes on without each limit in turn, from the winner and from what that limit held back."""
    winner, brief = search.ranked()[0], search.brief
    for limit in [*brief.limits, *(x for x in _OWN_LIMITS if x in search.outcomes[winner].binding)]:
        held = [x for x, outcome in search.outcomes.items() if any(name.startswith(limit) for name in outcome.binding)]
        freer = Search(brief.without(limit).changed(exhaustive=False), search.bench, f"Without {limit}", search.choices)
        freer.outcomes = {x: outcome for x, outcome in search.outcomes.items() if x not in held}
        hopeful = [x for x in dict.fromkeys([*search.leaders(), *search.ranked()[:5]]) if x in held]
        freer.add((x, None) for x in hopeful)
        if held and limit in _OF_KINDS:
            freer.add((x, None) for x in freer.choices.seeds())
        if held:
            freer.climb(freer.leaders if limit in _OF_KINDS else freer.winners)
        best = next(iter(freer.ranked()), winner)
        outcome = min(freer.outcomes.get(best, search.outcomes[winner]), search.outcomes[winner], key=search.loss)
        binds = best != winner or winner in held
        binds &= outcome is not search.outcomes[winner]
        yield Alternative(limit, brief.values.get(limit), binds, best if binds else winner, outcome.objective or 0)


def other_inputs(search: Search) -> Iterator[Alternative]:
    """The winner and its rivals are optimised again with one input changed."""
    field = [search.ranked()[0], *rivals(search)[:_MOST_RIVALS]]
    changes = list(_changes(search.brief, search.outcomes[field[0]])) if len(field) > 1 else []
    tasks = [
        replace(search.task(x, x), brief=search.brief.changed(**{name: value}), starts=1)
        for name, value in changes
        for x in field
    ]
    outcomes = iter(search.bench.run(tasks, "Other inputs"))
    for name, value in changes:
        found = list(zip(field, outcomes, strict=False))
        if found[0][1].status == "failed":  # The solver's failure is no reason to prefer a rival.
            continue
        solved = [(x, outcome) for x, outcome in found if outcome.status == "solved"]
        best, outcome = min(solved, key=lambda pair: search.loss(pair[1]), default=(None, None))
        yield Alternative(name, value, best != field[0], best, math.nan if outcome is None else outcome.objective or 0)


def _changes(brief: Brief, best: Outcome) -> Iterator[tuple[str, float]]:
    """Assumed: about what is not known of a site before its wells are drilled."""
    for name, (low, high) in (("reservoir_temperature", (323.15, 623.15)), ("air_temperature", (223.15, 328.15))):
        yield from ((name, brief[name] + step) for step in (-10, 10) if low <= brief[name] + step <= high)
    yield from (("productivity_index", factor * brief["productivity_index"]) for factor in (0.5, 2))
    if best.slope:
        rate, usual = brief["discount_rate"], brief["costs"].finance.get("discount_rate", 0.07)
        yield "discount_rate", min((usual if rate is None else rate) + 0.04, 1)
        yield "water_price", brief["water_price"] + 1
    if best.slope and brief.objective in ("net_present_value", "rate_of_return"):
        yield from (("electricity_price", factor * brief["electricity_price"]) for factor in (0.7, 1.3))
    if best.slope and "heat_sold" in best.summary:
        yield "heat_price", 0.5 * brief["heat_price"]
