"""A result as text, in the units that its user writes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from hotwell.base.errors import unknown_name
from hotwell.base.quantities import display_unit, from_si, show, spell
from hotwell.base.unit_systems import preferred_units
from hotwell.model.stream import STREAM_VARIABLES
from hotwell.model.variable import declaration_of, show_value
from hotwell.results.exergy import title_of
from hotwell.results.tables import Table

if TYPE_CHECKING:
    import pandas as pd

    from hotwell.model.unit import Unit
    from hotwell.results.result import Result

_FEWEST_FIGURES, _MOST_FIGURES = 3, 6


def preferences(result: Result, units: str | None) -> dict[str, str]:
    return preferred_units(units, result._snapshot.preferred_units)


def variable_text(result: Result, units: str | None, variable: Any, value: float) -> str:
    """A value with its unit. Unless `units` names a system, that is the one which it was specified in."""
    unit, preferred = declaration_of(variable).unit, preferences(result, units)
    value = value if getattr(variable, "fixed", True) else result._snapshot.tidy(value, unit)
    is_own = units is None or not math.isfinite(value)
    return with_currency(show_value(variable, value, preferred) if is_own else show(value, unit, preferred), result)


def sections(result: Result, details: bool = True, units: str | None = None) -> Iterator[tuple[str, Table]]:
    """Titled tables. `details` adds the streams and the units. `units` is "SI", "US" or the user's own."""
    preferred = preferences(result, units)

    show_variable = partial(variable_text, result, units)

    def shown(name: str, value: Any) -> str:
        if isinstance(value, list):
            return ", ".join(shown(f"{name}[{i}]", item) for i, item in enumerate(value))
        port, target = result._snapshot.names.locate(name)
        if port is not None:
            target = port.stream.variable(target)
        if hasattr(target, "is_variable_type"):
            return show_variable(target, value)
        if isinstance(value, float):
            return show(value, result._snapshot.names.units.get(name, ""), preferred)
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
                f"{round(row.value, 18) + 0:.5g} {row.unit}",
                with_currency(f"{row.shadow_price:.4g} {row.price_unit}", result),
            ]
            for name, row in result.active.iterrows()
        ]
        yield "The optimum rests on", [["", "limit", "value", "shadow price"], *rows]
    if result._decided:
        rows = [[name, with_currency(value, result), outcome] for name, value, outcome in result._decided]
        yield "The built plant", [["", "design", ""], *rows]
    if details:
        yield "Streams", _streams(result, preferred)
        yield "Units", _units(result, show_variable)
        fluids = result.fluids.dropna(how="all")
        if fluids.index.difference(["Water"]).size:
            rows = [
                [name, kind if isinstance(kind, str) else "", "" if math.isnan(gwp) else f"{gwp:.0f}"]
                for name, kind, gwp in fluids.itertuples()
            ]
            yield "Fluids", [["", "safety class", "warming potential"], *rows]
    if result.warnings:
        yield "Warnings", [[""], *([warning] for warning in result.warnings)]


def exergy_section(result: Result) -> tuple[str, Table]:
    exergy = result.exergy()
    table = exergy.breakdown()
    rows = [*table.iterrows(), ("total", table.sum())]
    cells = [[name, *(f"{value / 1e3:,.1f}" if abs(value) >= 50 else "" for value in row)] for name, row in rows]
    return title_of(exergy), [["", *table.columns], *cells]


def with_currency(text: str, result: Result) -> str:
    """The unit `money` by the name that the flowsheet's cost set gives it."""
    return text.replace("money", result._snapshot.currency)


def streams_in(result: Result, preferred: dict[str, str]) -> pd.DataFrame:
    """The streams, with each column's unit in its name."""
    streams, headers = result.streams.copy(), {}
    for name in streams.columns.intersection(list(STREAM_VARIABLES)):
        unit = STREAM_VARIABLES[name].unit
        target = display_unit(0.0, unit, preferred)
        streams[name] = from_si(streams[name], unit, target) if target != unit else streams[name]
        headers[name] = f"{name} {spell(target)}".strip()
    return streams.rename(columns=headers)


def _streams(result: Result, preferred: dict[str, str]) -> Table:
    streams = streams_in(result, preferred)
    for name in streams.columns[[name.endswith("_fraction") or name == "quality" for name in streams]]:
        streams[name] = streams[name].round(9) + 0.0
    flow = next(name for name in streams if name.split()[0] == "flow")
    streams.loc[[result._snapshot.tidy(x, "kg/s") == 0 for x in result.streams.flow], flow] = 0.0
    for quality, name in enumerate(("saturated liquid", "saturated vapor")):
        streams.loc[streams.quality == quality, "phase"] = name
    streams = streams[[name for name in streams if name.split()[0] not in ("to", "density", "s")]]
    rows = [
        [name, *(x if isinstance(x, str) else "" if math.isnan(x) else show(x, "") for x in row)]
        for name, row in streams.iterrows()
    ]
    return [["", *(name.removesuffix("_fraction") for name in streams)], *rows]


def _units(result: Result, shown: Callable[[Any, float], str]) -> Table:
    table = [["", ""]]
    for unit in result._snapshot.units:
        if figures := main_figures(result, unit):
            table.append([unit.label, ", ".join(f"{name} {shown(x, result[x])}" for name, x in figures.items())])
    return table


def main_figures(result: Result, unit: Unit) -> dict[str, Any]:
    """A unit's few variables that are printed, by name. Those that are zero or have no value are left out."""
    snapshot = result._snapshot
    known = {
        name: x
        for name, x in snapshot.solved(unit.variables).items()
        if abs(snapshot.tidy(result[x], declaration_of(x).unit)) > 0
    }
    main = [name for name in unit.main_figures if name in known]
    others = [name for name in known if name not in main]
    chosen = main[:_MOST_FIGURES] + others[: max(_FEWEST_FIGURES - len(main), 0)]
    return {name: known[name] for name in chosen}


def unit_sections(result: Result, names: Sequence[str], units: str | None) -> Iterator[tuple[str, Table]]:
    """A table of all its variables for each named unit, or for every unit."""
    known = {unit.label: unit for unit in result._snapshot.units}
    for name in (name for name in names if name not in known):
        raise unknown_name("unit", str(name), known)
    for name in names or known:
        variables = result._snapshot.solved(known[name].variables).items()
        rows = [
            [key, variable_text(result, units, x, result[x]), declaration_of(x).doc]
            for key, x in variables
            if math.isfinite(result[x])
        ]
        if rows or names:
            yield f"{name} ({type(known[name]).__name__})", [["", "", ""], *rows]
