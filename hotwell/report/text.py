"""A result as text, in the units that its user writes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from hotwell.core.quantities import display_unit, from_si, show, spell
from hotwell.core.stream import STREAM_VARIABLES
from hotwell.core.variable import show_value

if TYPE_CHECKING:
    from hotwell.core.result import Result

Table = list[list[str]]
"""Rows of cells, the first being the header."""


def overview(result: Result) -> str:
    """The summary, the parameters and the warnings."""
    lines = []
    for title, table in sections(result, details=False):
        widths = [max(len(row[k]) for row in table) for k in range(len(table[0]))]
        rows = table if any(table[0]) else table[1:]
        lines += [title, *("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)]
    return "\n".join(lines)


def sections(result: Result, details: bool = True) -> Iterator[tuple[str, Table]]:
    """Titled tables. `details` adds the streams and the units."""
    preferred = result._model.preferred_units()

    def shown(name: str, value: Any) -> str:
        if isinstance(value, list):
            return ", ".join(shown(f"{name}[{i}]", item) for i, item in enumerate(value))
        port, target = result._names.locate(name)
        if port is not None:
            target = port.stream.variable(target)
        if hasattr(target, "is_variable_type"):
            return with_currency(show_value(target, value, preferred), result)
        if isinstance(value, float):
            return show(value, result._names.units.get(name, ""), preferred)
        return str(value).lower() if isinstance(value, bool) else str(getattr(value, "name", value))

    for title, figures in (("Summary", result.summary), ("Parameters", result.parameters)):
        rows = [[name, shown(name, value)] for name, value in figures.items() if value is not None and value == value]
        if rows:
            yield title, [["", ""], *rows]
    if result.active is not None and len(result.active):
        rows = [
            [
                name,
                row.limit,
                f"{row.value:.5g} {row.unit}",
                with_currency(f"{row.shadow_price:.4g} {row.price_unit}", result),
            ]
            for name, row in result.active.iterrows()
        ]
        yield "The optimum rests on", [["", "limit", "value", "shadow price"], *rows]
    if details:
        yield "Streams", _streams(result, preferred)
        yield "Units", _units(result, preferred)
    if result.warnings:
        yield "Warnings", [[""], *([warning] for warning in result.warnings)]


def exergy_section(result: Result) -> tuple[str, Table]:
    exergy = result.exergy()
    rows = [*exergy.units.iterrows(), ("total", exergy.totals)]
    cells = [[name, *(f"{value / 1e3:,.1f}" if abs(value) >= 50 else "" for value in row)] for name, row in rows]
    return f"Exergy in kW, at an efficiency of {exergy.efficiency:.1%}", [["", *exergy.units.columns], *cells]


def with_currency(text: str, result: Result) -> str:
    """The unit `money` by the name that the flowsheet's cost set gives it."""
    currencies = {unit.costs.currency for unit in result._model.units if "costs" in vars(unit)}
    return text.replace("money", currencies.pop()) if len(currencies) == 1 else text


def _streams(result: Result, preferred: dict[str, str]) -> Table:
    streams = result.streams.drop(columns=["to", "density", "s"])
    table = [["", *streams.columns[:2]], *([name, row.fluid, row.phase] for name, row in streams.iterrows())]
    for name in streams.columns[2:]:
        unit = STREAM_VARIABLES[name].unit if name in STREAM_VARIABLES else ""
        target = display_unit(0.0, unit, preferred)
        numbers = from_si(streams[name], unit, target) if target != unit else streams[name]
        cells = ["" if math.isnan(number) else f"{number:.5g}" for number in numbers]
        for row, cell in zip(table, [f"{name.removesuffix('_fraction')} {spell(target)}".strip(), *cells], strict=True):
            row.append(cell)
    return table


def _units(result: Result, preferred: dict[str, str]) -> Table:
    table = [["", ""]]
    for unit in result._model.units:
        values = {name: result[variable] for name, variable in unit.variables.items()}
        cells = [f"{name} {show_value(unit.variables[name], x, preferred)}" for name, x in values.items() if abs(x) > 0]
        if cells:
            table.append([unit.label, with_currency(", ".join(cells), result)])
    return table
