"""Starting values without the user's help.

What the specifications determine is worked out one equation or one flash at a time. When that gets stuck,
the best guess that any unit offers is taken, and it goes on. Each guess leaves one equation unmet in the
end, which Newton's method then mends.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from hotwell.base.errors import StateError
from hotwell.base.evaluation import Array, Mask
from hotwell.model.state import ModelState
from hotwell.model.stream import FLOW
from hotwell.model.unit import Unit
from hotwell.model.values import Rank, Values
from hotwell.model.variable import POSITIVE, order_of
from hotwell.properties.fluid import PAIRS, Phase, State
from hotwell.solver.checks import phase_fault
from hotwell.solver.model import Model
from hotwell.solver.newton import Indices
from hotwell.solver.structure import MOST_LISTED, Structure, shorten

_SLOTS = {"p": 1, "h": 2, "T": 3, "s": 4, "quality": 5}
_SHARES = (0.5, 0.25, 0.8, 0.1, 0.95)
_YIELD = 1e5
"""J/kg. A generous net power per flow of brine, so that a large plant starts a little below its size."""


def solve_singly(model: Model, vector: Array, rows: Indices, columns: Indices) -> Mask:
    """Solve each algebraic row for its one unknown, all at once. Returns where that worked."""
    system = model.system
    rows = np.searchsorted(system.algebraic, rows)
    entries = np.asarray(system.algebra_pattern[rows, columns]).ravel() - 1
    vector[columns] = np.where(np.isfinite(vector[columns]), vector[columns], 1.0)
    positive = np.array([(model.declarations[i].bounds[0] or 0) > 0 for i in columns])
    done = np.zeros(len(rows), bool)
    with np.errstate(all="ignore"):
        for _ in range(40):
            residuals, slopes = system.algebra(vector)
            old = vector[columns]
            step = -residuals[rows] / slopes[entries]
            vector[columns] = np.where(positive & (old + step <= 0), old / 10, old + step)
            done = np.isfinite(step) & (np.abs(step) <= 1e-9 * np.abs(old) + 1e-13)
            if (done | ~np.isfinite(step)).all():
                break
    return done


class Start:
    """One attempt at starting values. Attempts differ in how bold their guesses are."""

    def __init__(self, model: Model, given: Array, fixed: Mask, structure: Structure, attempt: int = 0) -> None:
        self.model, self.fixed, self.attempt = model, fixed, attempt
        self.vector = np.where(fixed, given, np.nan)
        self.guessed = np.zeros(len(given), bool)
        """Which values rest on a guess."""
        self._given = given
        self._values = Values(model.index, self.vector, fixed, _SHARES[attempt % len(_SHARES)])
        self._solvable = np.zeros(len(given), bool)
        self._solvable[structure.columns] = True
        self._wanted = structure.core()[1]
        system, regimes = model.system, model.regimes
        self._rows = np.intersect1d(system.algebraic, np.concatenate([structure.rows, structure.implied]))
        self._incidence = sparse.csr_array(system.pattern[self._rows] != 0).astype(np.intp)
        self._open = np.ones(len(self._rows), bool)
        # Copies first, then each unit's own equations. Sums over the plant come last, or a guess in one
        # place would be made up for in another.
        self._turn = np.where(self._incidence @ self._solvable <= 2, 0, 1)
        self._turn[[not isinstance(model.equalities[row].source.parent_block(), Unit) for row in self._rows]] = 2
        self._turn[np.isin(self._rows, list(model.rules.values()))] = 0
        self._depends = sparse.csr_array(system.arguments_pattern != 0).astype(np.intp)
        self._required = regimes.required(fixed)
        self._offsets = np.array(regimes.offsets, np.intp)
        self._waiting = np.ones(len(regimes.states), bool)
        self._adjustments = [(each, model.positions(each.inputs)) for each in regimes.adjustments]
        self._flashed: list[float] = []
        self.faults: list[tuple[str, Indices]] = []
        """What is wrong with states that rest on no guess, each with the variables that it follows from."""
        self.doubts: list[str] = []
        """What the units suspect, from values that rest on no guess."""
        self.is_impossible = False
        """Whether a state that rests on no guess does not exist."""
        self._parents: dict[int, Indices] = {}

    def run(self) -> Array:
        """The starting values. Raises StateError if the specifications alone give an impossible state."""
        while True:
            if (
                self._solve_rows(0)
                or self._flash_states()
                or self._solve_rows(1)
                or self._adjust()
                or self._solve_rows(2)
            ):
                continue
            if not np.isnan(self.vector[self._wanted]).any():
                return self.vector
            self._guess()

    def _solve_rows(self, turn: int) -> bool:
        unknown = np.isnan(self.vector)
        ready = self._ready(turn, unknown)
        if not len(ready):
            return False
        columns = (self._incidence @ (unknown * np.arange(len(unknown))))[ready]
        columns, first = np.unique(columns, return_index=True)
        ready = ready[first]
        self._open[ready[~self._solvable[columns]]] = False
        ready, columns = ready[self._solvable[columns]], columns[self._solvable[columns]]
        if len(ready):
            self._open[ready] = False
            self.vector[columns] = [self._first_try(i) for i in columns]
            good = solve_singly(self.model, self.vector, self._rows[ready], columns)
            guessed = (self._incidence @ self.guessed)[ready] > 0
            for k in np.flatnonzero(guessed):
                low, high = self.model.declarations[columns[k]].bounds
                value = self.vector[columns[k]]
                good[k] &= (low is None or value >= low - 1e-9) and (high is None or value <= high + 1e-9)
                # A balance such as 0 = flow × (h_in - h_out) is met by no flow, but that is not what it means.
                good[k] &= self.model.declarations[columns[k]] != FLOW or value > 1e-9
            self.vector[columns[~good]] = np.nan
            self.guessed[columns[good]] = guessed[good]
            pointers, members = self._incidence.indptr, self._incidence.indices
            for k in np.flatnonzero(good & ~guessed):
                self._parents[columns[k]] = members[pointers[ready[k]] : pointers[ready[k] + 1]]
        return True

    def _ready(self, turn: int, unknown: Mask) -> Indices:
        """The rows that have one unknown."""
        return np.flatnonzero(self._open & (self._turn == turn) & (self._incidence @ unknown == 1))

    def _first_try(self, column: int) -> float:
        declaration = self.model.declarations[column]
        return declaration.typical or {"K": 300.0, "Pa": 1e5}.get(declaration.unit, 1.0)

    def _flash_states(self) -> bool:
        known = self._depends @ np.isnan(self.vector) == 0
        p, T = known[self._offsets + _SLOTS["p"]], known[self._offsets + _SLOTS["T"]]
        progress = False
        for i in np.flatnonzero(self._waiting & (p | T)):
            state, offset = self.model.regimes.states[i], self._offsets[i]
            if not math.isnan(self._values[state.phase]):  # placed by its unit
                self._waiting[i] = False
            elif known[offset + 6 : offset + 6 + len(state.composition)].all():
                names = [
                    name for name, slot in _SLOTS.items() if known[offset + slot] and getattr(state, name) is not None
                ]
                if pairs := self._pairs(state, names, self._required[i]):
                    self._flash(state, offset, pairs, self._required[i])
                    self._waiting[i], progress = False, True
        return progress

    def _pairs(self, state: ModelState, known: list[str], phase: Phase | None) -> list[tuple[str, str]]:
        """The pairs of known properties that a state may be flashed from."""
        usable = set(known) - ({"quality"} if phase in (Phase.LIQUID, Phase.VAPOR) else set())
        return [pair for pair in PAIRS if usable.issuperset(pair)]

    def _flash(self, state: ModelState, offset: int, pairs: list[tuple[str, str]], phase: Phase | None) -> None:
        values, index = self._values, self.model.index
        guessed = self._depends @ self.guessed > 0

        def firmness(name: str) -> int:
            return 2 * (not guessed[offset + _SLOTS[name]]) + (name in state.given)

        pair = {name: values[getattr(state, name)] for name in max(pairs, key=lambda pair: sum(map(firmness, pair)))}
        composition = tuple(values[fraction] for fraction in state.composition)
        slots = [offset + slot for slot in (*map(_SLOTS.__getitem__, pair), *range(6, 6 + len(composition)))]
        doubtful, pointers = bool(guessed[slots].any()), self._depends.indptr
        parents = np.concatenate([self._depends.indices[pointers[k] : pointers[k + 1]] for k in slots])
        try:
            numbers = state.fluid.flash(composition, phase, **pair)
        except StateError as error:
            if not doubtful:
                self.is_impossible = True
                raise StateError(self._blame(state, parents, error)) from None
            numbers = self._nearest(state, pair, phase)
        if phase is not None and numbers.phase != phase:
            edge = self._at_boundary(state, numbers, phase)
            if not doubtful and state.complaint and abs(edge.h - numbers.h) > 100:
                self.faults.append((phase_fault(self.model, state, numbers, phase), parents))
                parents, doubtful = parents[:0], True
            numbers = edge
        elif (
            doubtful
            and phase is None
            and state.usual_phase is not None
            and _is_unusual(numbers.phase, state.usual_phase)
        ):
            numbers = self._at_boundary(state, numbers, state.usual_phase)
        entries = [(getattr(state, name), getattr(numbers, name), name in state.given) for name in _SLOTS]
        entries += [
            (x, value, False)
            for x, value in zip((state.phase, *state.internals), (numbers.phase, *numbers.internals), strict=True)
        ]
        for variable, value, shared in entries:
            i = index.get(id(variable))
            if i is not None and (math.isnan(self.vector[i]) or (self.guessed[i] and not shared)):
                self.vector[i], self.guessed[i], self._parents[i] = value, doubtful, parents
        self._flashed.append(numbers.T)

    def _blame(self, state: ModelState, parents: Indices, error: StateError) -> str:
        own = self.model.positions(state.causes)
        causes = self.causes(np.concatenate([np.setdiff1d(parents, own), own]))
        if self.fixed[parents].all():
            return f"{shorten(causes) or state.label}: {error}"
        return f"{state.label}: {error}\nThis follows from {shorten(causes)}."

    def causes(self, variables: Indices) -> list[str]:
        """The specifications that these values follow from, the most direct first. A long list ends with its ratios."""
        model, chosen, found = self.model, self.model.chosen(), list(dict.fromkeys(variables.tolist()))
        for i in found:
            found += [j for j in dict.fromkeys(self._parents.get(i, variables[:0]).tolist()) if j not in found]
        given = [i for i in found if self.fixed[i] and chosen[i]]
        if len(given) > MOST_LISTED:
            newest = max(given, key=lambda i: order_of(model.leaves[i]))
            given.sort(key=lambda i: (i != newest, model.declarations[i].unit == ""))
        return [model.statement(i, self._given) for i in given]

    def _nearest(self, state: ModelState, pair: dict[str, float], phase: Phase | None) -> State:
        """A state that exists, in place of one that a guess led to."""
        values, (low, high) = self._values, state.fluid.temperature_range
        ends = [min(max(T, low + 1), high - 1) for T in self._temperatures()]
        if "quality" in pair:
            x = min(max(pair["quality"], 0), 1)
            options = [values.flash(state, T=T, quality=x) for T in ends]
            options.append(values.flash(state, p=(0.4 + values.share / 2) * state.fluid.critical_pressure, quality=x))
        else:
            p = min(max(pair["p"], 1e3), state.fluid.highest_pressure / 2)
            options = [values.flash(state, phase, p=p, T=T) for T in ends]
        name = next(name for name in ("h", "s", "T", "p") if name in pair)
        options = [option for option in options if not math.isnan(option.T)]
        if not options:
            raise StateError(f"{state.label}: no starting value was found within the range of {state.fluid.name}.")
        return min(options, key=lambda option: abs(getattr(option, name) - pair[name]))

    def _at_boundary(self, state: ModelState, numbers: State, phase: Phase) -> State:
        """The nearest state in the required phase, at the same pressure."""
        quality = phase / 2 if phase != Phase.TWO_PHASE else float(numbers.phase == Phase.VAPOR)
        edge = self._values.flash(state, p=numbers.p, quality=quality)
        if phase != Phase.TWO_PHASE:
            edge = self._values.flash(state, phase, p=numbers.p, T=edge.T)
        return numbers if math.isnan(edge.T) else edge

    def _adjust(self) -> bool:
        """All that are ready at once, or a sum over their results would be solved for the last of them."""
        waiting = len(self._adjustments)
        for entry in self._adjustments:
            adjustment, inputs = entry
            if not np.isnan(self.vector[inputs]).any():
                unknown = np.isnan(self.vector)
                try:
                    if (doubt := adjustment.adjust(self._values)) and not self.guessed[inputs].any():
                        self.doubts.append(doubt)
                except StateError as error:
                    if not adjustment.certain or self.guessed[inputs].any():
                        raise
                    self.is_impossible = True
                    raise StateError(f"{error}\nThis follows from {shorten(self.causes(inputs))}.") from None
                self.guessed[unknown & ~np.isnan(self.vector)] = adjustment.rough or self.guessed[inputs].any()
                self._parents |= dict.fromkeys(np.flatnonzero(unknown & ~np.isnan(self.vector)).tolist(), inputs)
                self._adjustments = [other for other in self._adjustments if other is not entry]
        return len(self._adjustments) < waiting

    def _temperatures(self) -> tuple[float, float]:
        given = [self.vector[i] for i in np.flatnonzero(self.fixed) if self.model.declarations[i].unit == "K"]
        known = self._flashed + given
        low, high = (min(known), max(known)) if known else (300.0, 420.0)
        return (low, high) if high - low > 20 else (low, low + 100) if high < 330 else (300.0, high)

    def _guess(self) -> None:
        self._values.temperatures = self._temperatures()
        best = self._best(self._offers())
        assert best is not None
        rank, i, value, replaced = best
        if not self._values.sized and self.model.declarations[i] == FLOW and Rank.INFORMED < rank < Rank.FLOW:
            # The first flow sets the size of the plant, which a guess at a small side stream must not do.
            _, i, value, replaced = self._best(offer for offer in self._offers() if offer[0] >= Rank.FLOW) or best
        if not self._values.sized and self.model.declarations[i] == FLOW and rank > Rank.INFORMED:
            # This guess stands in for the plant's given power, so no one machine is made to make up the difference.
            powers = self.fixed & np.array([each.unit == "W" for each in self.model.declarations])
            self._open[(self._turn == 2) & (self._incidence @ powers > 0)] = False
            value = float(np.fmax(value, self._values[self.model.names.flowsheet.net_power] / _YIELD))
        self._take(i, value, replaced)

    def _take(self, i: int, value: float, replaced: list[Any]) -> None:
        self._open[np.isin(self._rows, [self.model.row_of.get(id(each), -1) for each in replaced])] = False
        self.vector[i], self.guessed[i] = value, True

    def _best(self, offers: Iterator[tuple[Any, ...]]) -> tuple[float, int, float, list[Any]] | None:
        best: tuple[float, int, float, list[Any]] | None = None
        for rank, variable, value, *replaced in offers:
            i = self.model.index.get(id(variable))
            if i is None or not (self._solvable[i] and math.isnan(self.vector[i]) and math.isfinite(value)):
                continue
            if best is None or rank < best[0] or (rank == best[0] and self.attempt % 2):
                best = (rank, i, value, replaced)
            if rank == Rank.INFORMED and not self.attempt % 2:
                break
        return best

    def _offers(self) -> Iterator[tuple[Any, ...]]:
        model, values = self.model, self._values
        flows = self.vector[model.positions(stream.flow for stream in model.streams)]
        values.sized = bool(np.isfinite(flows).any())
        for unit in model.units:
            yield from unit.guesses(values)
        low, high = values.temperatures
        flow = np.fmax.reduce(flows, initial=0.0) or 10.0
        for stream in model.streams:
            yield (Rank.LAST + 1 if values.sized else Rank.FLOW + 0.5), stream.flow, flow
        for stream in model.streams:
            T = values.get(stream.T, low + values.share * (high - low))
            boiling = values.flash(stream, T=T, quality=0).p if math.isnan(values[stream.p]) else math.nan
            yield Rank.LAST + 2, stream.p, 1e6 if math.isnan(boiling) else boiling * (0.5 + 2 * values.share)
            yield Rank.LAST + 3, stream.T, T
        for i in self._wanted[np.isnan(self.vector[self._wanted])]:
            declaration = model.declarations[i]
            if declaration.typical is not None:
                # What is usually given, such as an efficiency, comes early. A size or a result waits for the
                # streams, or they would be made to fit it.
                usual = declaration.default is not None or declaration.bounds == (POSITIVE, 1)
                yield (Rank.ROUGH if usual else Rank.TEAR) + 0.5, model.leaves[i], declaration.typical
            elif not model.declared[i] and math.isfinite(self._given[i]):
                yield Rank.TYPICAL, model.leaves[i], self._given[i]
            else:
                lower, upper = model.leaves[i].bounds
                inside = (lower + upper) / 2 if None not in (lower, upper) else max(1.0, 2 * (lower or 0))
                yield (
                    Rank.LAST + 4,
                    model.leaves[i],
                    {"K": (low + high) / 2, "Pa": 1e5}.get(declaration.unit, inside),
                )


def _is_unusual(phase: Phase, usual: Phase) -> bool:
    """Wet vapour will do for vapour."""
    return (phase == Phase.LIQUID) != (usual == Phase.LIQUID)
