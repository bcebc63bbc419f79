"""Serving the claims in their order, until the plant has no freedom left."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, product
from typing import Any

from hotwell.base.evaluation import Array
from hotwell.studies.freezing.claims import Claim, Tier
from hotwell.studies.freezing.tangent import Span, Tangent

_EXACT = 1e-7
"""The least part of a variable's movement that must be new, for hardware and for equations."""
_FIRM, _WEAK = 3e-3, 1e-5
"""The same for the rest. A claim that has only a weak hold on the freedom left waits for those with a firm one.

A condenser's pressure has such a weak hold on that of its cooling water, through the heat of pumping.
"""


@dataclass
class Choice:
    held: list[Claim] = field(default_factory=list)
    equations: list[Any] = field(default_factory=list)
    """Those of the given equations that take a direction."""
    options: list[Any] = field(default_factory=list)
    """Variables of which some must be held, with no rule to say which."""
    wanted: int = 0
    """How many must be."""

    def holds(self, variable: Any) -> bool:
        return any(claim.variable is variable for claim in self.held)


class Chooser:
    def __init__(self, tangent: Tangent, implied: Sequence[Any], freed: Sequence[Any]) -> None:
        """`implied` are equations that may follow from the hardware. `freed` must not follow from it."""
        self._tangent, self._implied, self._freed = tangent, implied, freed
        self._least = _FIRM

    def choose(self, equations: Sequence[Any], claims: Sequence[Claim]) -> Choice:
        self._span, self._choice = Span(self._tangent.size), Choice()
        ordered = sorted(claims, key=lambda claim: (claim.tier, claim.rank))
        self._take_equations(equations)
        for claim in (claim for claim in ordered if claim.tier <= Tier.HARDWARE):
            if claim.tier < Tier.GIVEN_HARDWARE or not self._would_fix_a_freed(claim):
                self._take(claim, _EXACT)
        self._take_equations(self._implied)
        self._hardware = self._span.copy()
        preferred = [claim for claim in ordered if Tier.HARDWARE < claim.tier < Tier.LEFT_OVER]
        rest = [claim for claim in ordered if claim.tier >= Tier.LEFT_OVER]
        for later, self._least in product((preferred, rest), (_FIRM, _WEAK)):
            for (tier, _), group in groupby(later, key=lambda claim: (claim.tier, claim.rank)):
                if (contested := self._serve(list(group))) and tier != Tier.LEFT_OVER:
                    return self._left_open(contested, self._span.rank_of(self._rows(contested), self._least))
        contested = self._serve([claim for claim in rest if claim.tier == Tier.LEFT_OVER])
        return self._left_open(contested, self._tangent.size - self._span.count)

    def _serve(self, group: list[Claim]) -> list[Claim]:
        """Hold what can be held of equal claims. Returns those that cannot all be, where it matters which are."""
        if self._span.is_full:
            return []
        live = [claim for claim in group if self._span.remainder(self._rows([claim])[0], self._least) is not None]
        rank = self._span.rank_of(self._rows(live), self._least) if len(live) > 1 else len(live)
        contested = []
        # Where the hardware alone ties them together, any of them make the same plant.
        if rank < len(live) and rank < self._hardware.rank_of(self._rows(live), self._least):
            others = {claim: self._rows([other for other in live if other is not claim]) for claim in live}
            contested = [claim for claim in live if self._span.rank_of(others[claim], self._least) == rank]
        for claim in live:
            if claim not in contested:
                self._take(claim, self._least)
        return contested

    def _left_open(self, contested: list[Claim], wanted: int) -> Choice:
        self._choice.options = list({id(claim.variable): claim.variable for claim in contested}.values())
        self._choice.wanted = wanted
        return self._choice

    def _would_fix_a_freed(self, claim: Claim) -> bool:
        if not self._freed:
            return False
        rows, trial = [self._tangent.of_variable(x) for x in self._freed], self._span.copy()
        trial.take(self._rows([claim])[0], _EXACT)
        return any(trial.remainder(x, _EXACT) is None and self._span.remainder(x, _EXACT) is not None for x in rows)

    def _rows(self, claims: list[Claim]) -> list[Array]:
        return [self._tangent.of_variable(claim.variable) for claim in claims]

    def _take(self, claim: Claim, tolerance: float) -> None:
        if self._span.take(self._rows([claim])[0], tolerance):
            self._choice.held.append(claim)

    def _take_equations(self, equations: Sequence[Any]) -> None:
        self._choice.equations += [x for x in equations if self._span.take(self._tangent.of_equation(x), _EXACT)]
