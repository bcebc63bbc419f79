"""Which equations determine which variables, and what to say when the specifications do not fit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from hotwell.base.errors import SpecificationError, join
from hotwell.base.evaluation import Array, Mask
from hotwell.model.container import is_keyed
from hotwell.model.expressions import variables_of
from hotwell.model.stream import FLOW
from hotwell.model.unit import Unit
from hotwell.model.variable import Variable, record_of
from hotwell.solver.model import Model
from hotwell.solver.newton import Indices

_WORDS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
MOST_LISTED = 7
SIZES = ("W", "W/K", "m2")
"""The units of what sizes a plant."""


class MiscountError(SpecificationError):
    count = 0
    """Unknowns less equations."""


@dataclass
class Structure:
    """The square system that a set of specifications leaves."""

    rows: Indices
    columns: Indices
    outputs: list[tuple[Indices, Indices]]
    """(rows, columns) that nothing else depends on, in an order in which they can be evaluated."""
    implied: Indices
    """The rows that were left out because the others imply them. They are checked instead."""

    def core(self) -> tuple[Indices, Indices]:
        """The rows and columns without the outputs."""
        return without(self.rows, self.columns, self.outputs)


def without(rows: Indices, columns: Indices, layers: list[tuple[Indices, Indices]]) -> tuple[Indices, Indices]:
    """What is left when some (rows, columns) have been peeled off."""
    if not layers:
        return rows, columns
    peeled_rows, peeled_columns = map(np.concatenate, zip(*layers, strict=True))
    return rows[~np.isin(rows, peeled_rows)], columns[~np.isin(columns, peeled_columns)]


def analyse(model: Model, vector: Array, fixed: Mask, needed: Indices) -> Structure:
    """The structure when `fixed` are given. `needed` must get values even if they are optional."""
    pattern = model.system.pattern
    used = np.ones(pattern.shape[0], bool)
    used[model.repeated] = False
    ruled = set(model.ruled(fixed))
    for variable, row in model.rules.items():
        used[row] = variable in ruled
    free = ~fixed
    free[model.variable_count :] = False
    wanted = np.zeros(len(free), bool)
    wanted[needed] = True
    for limit in model.inequalities:
        wanted[model.positions(x for side in limit.sides for x in variables_of(side))] = True
    _drop_optional(model, used, free, wanted)
    appears = np.zeros(len(free), bool)
    appears[pattern[np.flatnonzero(used)].indices] = True
    free &= appears | (wanted & model.declared)
    implied = list(model.repeated)
    if not _is_square(pattern, used, free):
        implied += _drop_repeated_pressures(model, used, free)
        if not _is_square(pattern, used, free):
            error = MiscountError(_explain(model, vector, fixed, used, free))
            error.count = int(free.sum() - used.sum())
            raise error
    rows, columns = np.flatnonzero(used), np.flatnonzero(free)
    algebraic = np.isin(rows, model.system.algebraic)
    return Structure(
        rows,
        columns,
        peel(pattern, rows, columns, algebraic, np.array([model.declarations[i] != FLOW for i in columns], bool)),
        np.array(implied, np.intp),
    )


def peel(
    pattern: Any, rows: Indices, columns: Indices, loose_rows: Mask, loose_columns: Mask
) -> list[tuple[Indices, Indices]]:
    """Take off, layer by layer, each loose variable that is in one equation only, if that is loose too."""
    part = sparse.csc_array(pattern[rows][:, columns] != 0).astype(np.intp)
    remaining = np.ones(len(rows), np.intp)
    layers: list[tuple[Indices, Indices]] = []
    while True:
        single = np.flatnonzero((remaining @ part == 1) & loose_columns)
        owners = ((remaining * np.arange(len(rows))) @ part)[single]
        owners, first, counts = np.unique(owners, return_index=True, return_counts=True)
        keep = loose_rows[owners] & (counts == 1)
        if not keep.any():
            return layers[::-1]
        layers.append((rows[owners[keep]], columns[single[first[keep]]]))
        remaining[owners[keep]] = 0


def _is_square(pattern: Any, used: Mask, free: Mask) -> bool:
    if used.sum() != free.sum():
        return False
    part = sparse.csr_matrix(pattern[np.flatnonzero(used)][:, np.flatnonzero(free)])
    return bool((maximum_bipartite_matching(part) >= 0).all())


def _drop_optional(model: Model, used: Mask, free: Mask, wanted: Mask) -> None:
    """Leave out each group of optional variables that its equations do not determine and nothing needs."""
    optional = np.flatnonzero(free & [declaration.optional for declaration in model.declarations])
    if not len(optional):
        return
    rows = np.flatnonzero(used)
    part = sparse.csc_array(model.system.pattern[rows][:, optional])
    count, groups = connected_components(part.T @ part)
    for members in (np.flatnonzero(groups == group) for group in range(count)):
        touched = rows[np.unique(part[:, members].indices)]
        own = all(getattr(model.equalities[row].source.parent_block(), "built", False) for row in touched)
        if len(touched) < len(members) and own and not wanted[optional[members]].any():
            used[touched], free[optional[members]] = False, False


def _partition(model: Model, used: Mask, free: Mask) -> tuple[Indices, Indices, int, int]:
    """The over-determined rows and the under-determined columns, and by how many each is so."""
    from pyomo.contrib.incidence_analysis.dulmage_mendelsohn import dulmage_mendelsohn

    rows, columns = np.flatnonzero(used), np.flatnonzero(free)
    by_row, by_column = dulmage_mendelsohn(sparse.coo_matrix(model.system.pattern[rows][:, columns]))
    over = rows[by_row.unmatched + by_row.overconstrained]
    under = columns[by_column.unmatched + by_column.underconstrained]
    return over, under, len(by_row.unmatched), len(by_column.unmatched)


def _drop_repeated_pressures(model: Model, used: Mask, free: Mask) -> list[int]:
    """Branches that part and meet again give the mixer one pressure twice. Leave out the second."""
    is_pressure = np.array([declaration.unit in ("Pa", "delta_Pa") for declaration in model.declarations])
    pattern = model.system.pattern
    relations = [row for row in np.flatnonzero(used) if is_pressure[pattern[[row]].indices].all()]
    repeatable = {id(each) for unit in model.units for each in unit.repeatable_equations()}
    points = np.flatnonzero([declaration.unit == "Pa" for declaration in model.declarations])
    group = {int(point): int(point) for point in points}

    def root(point: int) -> int:
        while group[point] != point:
            point = group[point]
        return point

    dropped = []
    for row in sorted(relations, key=lambda row: id(model.equalities[row].source) in repeatable):
        members = pattern[[row]].indices.tolist()
        ends = [root(member) for member in members if member in group]
        if len(ends) != 2 or any(free[member] for member in members if member not in group):
            continue
        if ends[0] == ends[1] and id(model.equalities[row].source) in repeatable:
            used[row] = False
            dropped.append(int(row))
        group[ends[0]] = ends[1]
    return dropped


def _explain(model: Model, vector: Array, fixed: Mask, used: Mask, free: Mask) -> str:
    for stream in model.streams:
        if fixed[model.index[id(stream.quality)]] and not stream.fluid.boils:
            return str(stream.lacks("quality"))
    over, under, extra, missing = _partition(model, used, free)
    paragraphs = []
    if extra:
        involved = np.unique(model.system.pattern[over].indices)
        paragraphs.append(_too_many(model, vector, involved[fixed[involved]], over, extra))
    if missing:
        start = "Elsewhere it lacks" if extra else "The flowsheet lacks"
        paragraphs.append(
            f"{start} {_count(missing, 'specification')}. Specify {_count(missing)} of these:\n"
            f"  {candidates(model, under)}"
        )
        if absent := _solutes_left_out(model, under):
            paragraphs.append(f"A source needs each of its fluid's fractions. If it has none, give {join(absent)}.")
    return "\n".join(paragraphs)


def _solutes_left_out(model: Model, undetermined: Indices) -> list[str]:
    return [
        f"{stream.unit.label} {name}_fraction=0"
        for stream in model.streams
        for name in stream.fluid.solutes
        if not stream.source.path.inlets and model.index[id(stream.variable(f"{name}_fraction"))] in undetermined
    ]


def _too_many(model: Model, vector: Array, given: Indices, rows: Indices, extra: int) -> str:
    own = [model.equalities[row] for row in rows]
    equations = [f"the constraint {row.label}" for row in own if is_users(row.source)]
    equations += [f"the default of {model.label(i)}" for i, row in model.rules.items() if row in rows]
    listed = equations + statements(model, vector, given)
    start = f"The flowsheet has {_count(extra, 'specification')} too many."
    if not listed:
        said = f"These equations determine the same thing:\n  {shorten([row.label for row in own])}"
    elif len(listed) == 1:
        said = f"The equations already determine this; remove it:\n  {listed[0]}"
    elif len(listed) <= MOST_LISTED:
        said = f"These {_count(len(listed))} fix the same thing; remove {_count(extra)}:\n  {shorten(listed)}"
    else:
        likely = ", ".join(listed[: MOST_LISTED + extra - 1])
        said = (
            f"Remove {_count(extra)} of the {len(listed)} that are tied together. The likeliest come first:\n  {likely}"
        )
    return "\n".join([f"{start} {said}", *valve_advice(model, rows)])


def valve_advice(model: Model, rows: Indices) -> list[str]:
    """What to do if these rows, which cannot all be met, hold two pressures together and say nothing of flows."""
    pattern, kinds = model.system.pattern, model.declarations
    if any(kinds[i] == FLOW for i in pattern[rows].indices):
        return []
    sources = {id(model.equalities[row].source) for row in rows}
    if junctions := [x.label for x in model.units if not sources.isdisjoint(map(id, x.repeatable_equations()))]:
        return [
            f"Streams enter {join(junctions)} at one pressure. Put a Valve before any that comes from a higher one."
        ]
    members = ([kinds[i].unit for i in pattern[[row]].indices] for row in rows)
    is_linked = any(units.count("Pa") == 2 and "delta_Pa" in units for units in members)
    return ["If the pressure is meant to fall on the way, put a Valve there."] if is_linked else []


def is_users(constraint: Any) -> bool:
    return not is_keyed(constraint.parent_component()) and not isinstance(constraint.parent_block(), Unit)


def statements(model: Model, vector: Array, given: Indices) -> list[str]:
    """Specifications as the user wrote them, with defaults last. A long list starts with the likeliest to be wrong."""
    records = {int(i): record_of(model.leaves[i]) for i in given if i < model.variable_count}
    order = {i: record.order if record else 1 for i, record in records.items()}
    written = sorted((i for i in order if order[i]), key=order.__getitem__, reverse=len(order) > 5)
    if len(order) > 5:  # The newest two, and then what sizes the plant, since one size is enough.
        written[2:] = sorted(written[2:], key=lambda i: not _is_size(model.declarations[i]))
    defaults = [f"{model.statement(i, vector)} (by default)" for i in order if not order[i]]
    return [model.statement(i, vector) for i in written] + defaults


def _is_size(declaration: Variable) -> bool:
    is_difference = declaration.unit == "delta_K" and (declaration.output or declaration.typical is not None)
    return declaration == FLOW or declaration.unit in SIZES or is_difference


def candidates(model: Model, columns: Indices) -> str:
    """The variables among `columns` that a user is most likely to specify."""
    ranks = {
        id(x): (0 if (kind := model.declarations[model.index[id(x)]]).typical else 2 - 1.5 * kind.optional)
        for unit in model.units
        for x in unit.variables.values()
    }
    for stream in model.streams:
        ranks |= {id(stream.flow): 1, id(stream.p): 1, id(stream.T): 1, id(stream.h): 4}
        ranks |= {id(x): 1 for x in stream.extras.values()}
    ranks |= {id(x): 3 for x in model.names.summary.values() if id(x) not in ranks}
    ranked = [(ranks.get(id(model.leaves[i]), 9 if model.declared[i] else -1), int(i)) for i in columns]
    best = [i for rank, i in sorted(ranked) if rank < 9 or min(ranked)[0] == 9]
    kinds = [id(model.declarations[i]) for i in best]
    repeats = {i: kinds[:k].count(kinds[k]) >= 2 for k, i in enumerate(best[:100])}  # A loop has one flow many times.
    return shorten([model.label(i) for i in sorted(best, key=lambda i: repeats.get(i, True))])


def scaled_jacobian(model: Model, vector: Array) -> Any:
    """With each variable in its own scale, and each row's absolute values summing to one."""
    jacobian = model.system.pattern.astype(float)
    scale = np.fmax(model.shape(vector).scale, np.abs(vector))
    jacobian.data = model.system.jacobian(vector)[1] * scale[jacobian.indices]
    norms = abs(jacobian).sum(axis=1)
    return sparse.csr_array(sparse.diags_array(1 / np.where(norms > 0, norms, 1)) @ jacobian)


def shorten(items: list[str]) -> str:
    if len(items) <= MOST_LISTED:
        return ", ".join(items)
    return join([", ".join(items[:MOST_LISTED]), f"{len(items) - MOST_LISTED} more"])


def _count(number: int, noun: str = "") -> str:
    word = _WORDS[number] if number < len(_WORDS) else str(number)
    return f"{word} {noun}{'' if number == 1 else 's'}" if noun else word
