"""What a design says to its reader."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from hotwell.base.errors import join
from hotwell.base.quantities import show
from hotwell.flowsheets.design import insight
from hotwell.flowsheets.design.brief import OWN, PROJECT
from hotwell.flowsheets.design.choices import Candidate
from hotwell.flowsheets.design.insight import Alternative
from hotwell.flowsheets.design.search import Search
from hotwell.results.tables import Table

_FIGURES = ("net_power", "gross_power", "capital_cost", "levelized_cost", "net_present_value", "rate_of_return")
_MORE_FIGURES = ("heat_sold", "fresh_water", "wellhead_temperature", "brine_outlet_temperature", "silica_saturation")
_SITE = (
    "reservoir_temperature",
    "well_depth",
    "production_wells",
    "injection_wells",
    "productivity_index",
    "air_temperature",
)
_WORDS = {
    "levelized_cost": "levelised cost",
    "axial_turbine": "axial turbines",
    "exchanger": "heat exchangers",
    "finned_bank": "air coolers",
    "large_well": "wells",
    "small_well": "wells",
}
_MOST_RUNNERS = 9


class Wording:
    def __init__(self, search: Search, preferred: Mapping[str, str]) -> None:
        self._search, self._brief, self._preferred = search, search.brief, preferred
        self._ranked = search.ranked()
        self._best = search.outcomes[self._ranked[0]]
        self._goal = _words(self._brief.objective)

    def _show(self, name: str, value: Any) -> str:
        kind = (PROJECT | OWN).get(name, (None,))[0]
        unit = self._best.units.get(name, getattr(kind, "unit", None))
        if isinstance(value, list):
            return ", ".join(self._show(name, x) for x in value)
        if unit is None or isinstance(value, str | bool):
            return str(getattr(value, "name", value)).replace("True", "true").replace("False", "false")
        if name in ("rate_of_return", "discount_rate"):
            return f"{100 * value:.3g} %"
        if unit == "kg/s/Pa":
            return f"{1e5 * value:.3g} kg/s/bar"
        is_large = unit == "money" and abs(value) >= 1e6
        rounded = value if unit == "K" or hasattr(value, "written_in") else float(f"{value:.4g}")
        text = (
            f"{value / 1e6:.1f} million money"
            if is_large
            else show(round(value, 2) if unit == "K" else rounded, unit, self._preferred)
        )
        return text.replace("money", self._brief["costs"].currency)

    def _objective(self, value: float | None) -> str:
        return "none" if value is None or math.isnan(value) else self._show(self._brief.objective, value)

    def _change(self, value: float | None) -> str:
        """Of the objective, against the winner's."""
        best = self._best.objective or 0
        if self._brief.objective in ("net_present_value", "rate_of_return") or not best:
            return "+" * ((value or 0) >= best) + self._objective((value or 0) - best)
        return f"{100 * ((value or 0) - best) / abs(best):+.1f}\xa0%"

    def choice(self) -> Table:
        most = "least" if self._brief.sign > 0 else "greatest"
        lines = [f"The best plant is: {self._ranked[0]}."]
        value = self._objective(self._best.objective)
        lines += [f"Of {len(self._ranked)} plants that were optimised, it has the {most} {self._goal}: {value}."]
        if close := [x for x in self._ranked[1:] if insight.is_too_close(self._search, x)]:
            kinds = [
                name
                for name in ("cycle", "working_fluid", "heat_sink")
                if any(getattr(x, name) != getattr(self._ranked[0], name) for x in close)
            ]
            open_ = f" That leaves the {join([_words(name) for name in kinds])} open." if kinds else ""
            verb = "comes" if len(close) == 1 else "come"
            lines += [f"{len(close)} of the others {verb} closer to it than the cost data can tell apart.{open_}"]
        elif len(self._ranked) > 1:
            lines += ["Its lead is greater than the error of the cost data."]
        if self._best.summary["net_present_value"] < 0:
            price = self._show("electricity_price", self._brief["electricity_price"])
            lines += [f"At {price} it does not pay: its net present value is below zero."]
        return [[""], *([line] for line in [*lines, *[f"Warning: {self._best.message}"] * bool(self._best.message)])]

    def site(self) -> Table:
        names = dict.fromkeys([*_SITE, *self._brief.given, "electricity_price", "costs"])
        values = {**self._brief.given, **self._brief.values}
        return [
            ["", ""],
            *([_words(name), self._show(name, values[name])] for name in names if values[name] is not None),
        ]

    def winner(self) -> Table:
        figures = {name: self._best.summary[name] for name in (*_FIGURES, *_MORE_FIGURES) if name in self._best.summary}
        return [
            ["", ""],
            *([_words(name), self._show(name, x)] for name, x in (figures | self._best.decisions).items()),
        ]

    def runners_up(self) -> Table:
        """The next best, and the best of each other cycle, fluid and heat sink."""
        chosen = dict.fromkeys([*insight.rivals(self._search), *self._ranked[1:]])
        rows = [["rank", "plant", self._goal, "behind by", "why it lost"]]
        for x in sorted(list(chosen)[: max(_MOST_RUNNERS, len(insight.rivals(self._search)))], key=self._ranked.index):
            value = self._search.outcomes[x].objective
            rows.append(
                [
                    str(self._ranked.index(x) + 1),
                    str(x),
                    self._objective(value),
                    self._change(value).lstrip("+-"),
                    self._why(x),
                ]
            )
        return rows

    def _why(self, candidate: Candidate) -> str:
        best, other = self._best, self._search.outcomes[candidate]
        power, capital = (other.summary[x] / best.summary[x] - 1 for x in ("net_power", "capital_cost"))
        reasons = [f"{_share(power)} power for {_share(capital)} capital."]
        dearer: dict[str, float] = {}
        for sign, outcome in ((1, other), (-1, best)):
            for item, cost in outcome.capital.items():
                dearer[_words(item)] = dearer.get(_words(item), 0) + sign * 1e3 * cost / outcome.summary["net_power"]
        if dearer[item := max(dearer, key=dearer.__getitem__)] >= 1 and best.slope:
            reasons += [f"It pays {dearer[item]:,.0f} {self._brief['costs'].currency}/kW more for {item}."]
        if limits := [name for name in other.binding if name not in best.binding]:
            reasons += [f"It is held back by: {', '.join(limits)}."]
        return " ".join(reasons + ["Too close to call."] * insight.is_too_close(self._search, candidate))

    def limits(self, found: list[Alternative] | None) -> Table:
        rows = [["limit", "binds", f"{self._goal} without it", "the best plant then"]]
        for each in found or ():
            name = each.name if each.value is None else f"{each.name} = {self._show(each.name, each.value)}"
            gain = f"{self._objective(each.objective)} ({self._change(each.objective)})"
            rows.append([name, "yes", gain, self._plant(each.candidate)] if each.binds else [name, "no", "", ""])
        named = tuple(each.name for each in found or ())
        return rows + [[name, "yes", "", ""] for name in self._best.binding if not name.startswith(named)]

    def _plant(self, candidate: Candidate | None) -> str:
        return (
            "none of these works"
            if candidate is None
            else "the same"
            if candidate == self._ranked[0]
            else str(candidate)
        )

    def inputs(self, found: list[Alternative]) -> Table:
        """Those that change the choice come first."""
        rows = [
            [f"{x.name} = {self._show(x.name, x.value)}", self._plant(x.candidate), self._objective(x.objective)]
            for x in sorted(found, key=lambda x: not x.binds)
        ]
        for item, change, rival in insight.turning_prices(self._search)[:4]:
            rows.insert(
                sum(row[1] != "the same" for row in rows), [f"{_words(item)} cost {_share(change)}", str(rival), ""]
            )
        return [["if", "the best plant is", self._goal], *rows]

    def left_out(self) -> Table:
        """Each reason once, with the choices that its candidates share."""
        groups: dict[tuple[str, str], list[Candidate]] = {}
        for candidate, outcome in self._search.outcomes.items():
            if outcome.status != "solved":
                kind = "".join(x for x in outcome.message[:40] if x.isalpha())[:22]
                groups.setdefault((outcome.status, kind), []).append(candidate)
        rows = [["count", "for example", "why"]]
        for (status, _), group in groups.items():
            reason = self._search.outcomes[group[0]].message
            rows.append(
                [str(len(group)), str(group[0]), "Not solved, so it may be better. " * (status == "failed") + reason]
            )
        return rows

    def method(self) -> Iterator[str]:
        total = sum(not self._search.choices.obstacle(x) for x in self._search.choices.everything())
        tried = sum(not self._search.choices.obstacle(x) for x in self._search.outcomes)
        if tried < total:
            yield (
                f"{tried} of {total} possible plants were tried. No change of one choice improves the winner. "
                "Set exhaustive = true to try them all."
            )
        costs, error = self._brief["costs"], f"{100 * insight.PRICE_ERROR:.0f} %"
        yield "Plants are compared in their first year, in the design's air and before tax."
        yield (
            f"Prices are from the cost set {costs.name}, for {costs.year}. Two plants are too close to call if errors "
            f"of {error} in the price of each kind of equipment could reverse them."
        )


def _words(name: str) -> str:
    return _WORDS.get(name, name.replace("_", " "))


def _share(change: float) -> str:
    return f"{100 * abs(change):.1f} % {'less' if change < 0 else 'more'}"
