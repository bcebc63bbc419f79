"""The exergy of each stream of a result, and where it goes."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from hotwell.base.errors import StateError
from hotwell.model.stream import Stream
from hotwell.model.topology import circuits
from hotwell.model.values import Values

if TYPE_CHECKING:
    from hotwell.model.unit import Unit

HEAT, COLD = "delivered as heat", "delivered as cold"


@dataclass(frozen=True)
class Exergy:
    """In SI. The exergy supplied equals the net power, plus all that is destroyed, plus all that is rejected."""

    streams: pd.DataFrame
    """Each stream's `specific` exergy and its `flow` of exergy."""
    units: pd.DataFrame
    """What each unit has `supplied` from outside, turned into `power`, `destroyed`, and `rejected` outside."""
    _delivered: dict[str, tuple[str, float]] = field(default_factory=dict)

    def breakdown(self) -> pd.DataFrame:
        """Like `units`. But for a plant that takes power, such as a heat pump, the exergy that it puts into heat or
        cold has columns of its own, and is not counted as rejected.
        """
        table = self.units.copy()
        for name, (kind, exergy) in self._delivered.items():
            table.loc[name, kind], table.loc[name, "rejected"] = exergy, table.rejected[name] - exergy
        return table.fillna(0.0)

    @property
    def totals(self) -> pd.Series:
        return self.units.sum()

    @property
    def efficiency(self) -> float:
        """Net power over the exergy supplied."""
        return float(self.totals.power / self.totals.supplied)

    def __repr__(self) -> str:
        table = self.breakdown()
        table = pd.concat([table, table.sum().to_frame("total").T]) / 1e3
        return f"{title_of(self)}\n{(table.round(1) + 0.0).to_string()}"


def title_of(exergy: Exergy) -> str:
    return "Exergy in kW" + (f", at an efficiency of {exergy.efficiency:.1%}" if exergy.totals.power > 0 else "")


def analyse(units: list[Unit], values: Values, T0: float, p0: float) -> Exergy:
    specific: dict[Stream, float] = {}
    for circuit in circuits(units):
        streams = [port.stream for _, path in circuit for port in path.outlets]
        sources = [path.outlets[0].stream for _, path in circuit if not path.inlets]
        dead = max(sources or streams, key=lambda stream: values[stream.flow])
        gibbs, potentials = _dead_state(dead, values, T0, p0)
        for stream in streams:
            state = values.state(stream)
            changes = (a - values[b] for a, b in zip(state.composition, dead.composition, strict=True))
            chemical = sum(potential * change for potential, change in zip(potentials, changes, strict=True))
            specific[stream] = state.h - T0 * state.s - gibbs - chemical
    flows = {stream: values[stream.flow] * exergy for stream, exergy in specific.items()}
    rows = {}
    for unit in units:
        entering = sum(flows[port.stream] for path in unit.paths for port in path.inlets)
        leaving = sum(flows[port.stream] for path in unit.paths for port in path.outlets)
        power, heat = values[unit.work()], unit.heat()
        lost = entering - leaving - power
        is_end = bool(unit.paths) and not (unit.inlets and unit.outlets) and not unit.passages
        if is_end:
            row = (-lost, power, 0.0, 0.0) if unit.outlets else (0.0, power, 0.0, lost)
        elif heat is None or values[heat] == 0:
            row = (0.0, power, lost, 0.0)
        else:  # Its other side is outside the flowsheet, so what is destroyed there cannot be told apart.
            row = (max(-lost, 0.0), power, 0.0, max(lost, 0.0))
        if unit.paths or power:
            rows[unit.label] = row
    table = {stream.label: (specific[stream], flows[stream]) for stream in specific}
    return Exergy(
        pd.DataFrame.from_dict(table, orient="index", columns=["specific", "flow"]).rename_axis("stream"),
        pd.DataFrame.from_dict(
            rows, orient="index", columns=["supplied", "power", "destroyed", "rejected"]
        ).rename_axis("unit"),
        _delivered(units, values, flows, rows, T0) if _is_driven(units, values) else {},
    )


def _is_driven(units: list[Unit], values: Values) -> bool:
    """Whether the plant takes power. One with a turbine that makes less than its pumps take is still a power plant."""
    works = [values[unit.work()] for unit in units]
    return sum(works) < 0 and sum(work for work in works if work > 0) < 0.5 * -sum(works)


def _delivered(
    units: list[Unit], values: Values, flows: dict[Stream, float], rows: dict[str, Any], T0: float
) -> dict[str, tuple[str, float]]:
    """The exergy that leaves with heat or cold, or in a stream that an exchanger has given more than it brought."""
    found = {}
    for unit in units:
        if unit.paths and (heat := unit.heat()) is not None and not unit.insulated and values[heat] != 0:
            found[unit.label] = COLD if values[heat] > 0 else HEAT, rows[unit.label][3]
    for circuit in circuits(units):
        entering = [path.outlets[0].stream for _, path in circuit if not path.inlets]
        leaving = {unit.label: path.inlets[0].stream for unit, path in circuit if not path.outlets}
        gain = sum(flows[stream] for stream in leaving.values()) - sum(flows[stream] for stream in entering)
        if gain > 0 and any(len(unit.paths) > 1 for unit, _ in circuit):
            for name, stream in leaving.items():
                found[name] = HEAT if values[stream.T] > T0 else COLD, rows[name][3]
    return {name: row for name, row in found.items() if row[1] > 0}


def _dead_state(stream: Stream, values: Values, T0: float, p0: float) -> tuple[float, list[float]]:
    """The Gibbs energy of a stream's mixture in the surroundings, and its slope with each mass fraction."""
    fluid, composition = stream.fluid, [values[fraction] for fraction in stream.composition]

    def gibbs(species: int = -1, change: float = 0.0) -> float:
        shifted = tuple(x + change * (i == species) for i, x in enumerate(composition))
        try:
            state = fluid.flash(shifted, None, p=p0, T=T0)
        except StateError:  # It would freeze. The nearest liquid stands in.
            state = fluid.flash(
                shifted,
                None,
                p=p0,
                T=max(fluid.temperature_range[0], 273.16) if shifted else fluid.temperature_range[0],
            )
        return float(state.h - T0 * state.s)

    steps = [(-min(1e-6, x / 2), min(1e-6, (1 - x) / 2)) for x in composition]
    return gibbs(), [(gibbs(i, up) - gibbs(i, down)) / (up - down) for i, (down, up) in enumerate(steps)]
