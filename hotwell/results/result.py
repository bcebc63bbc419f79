"""The outcome of a solve or an optimisation."""

from __future__ import annotations

import math
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
from pyomo.core.base.var import VarData

from hotwell.base.errors import InputError
from hotwell.base.quantities import ATMOSPHERE, Value, from_si
from hotwell.model.operation import Decision
from hotwell.model.state import PROPERTIES
from hotwell.model.stream import DERIVED, HUMIDITY, SILICA, STREAM_VARIABLES, Stream, humidity_of
from hotwell.model.unit import variables_and_aliases
from hotwell.model.variable import declaration_of
from hotwell.properties import Phase, psychrometrics
from hotwell.properties.hazards import hazards
from hotwell.properties.moist_air import MoistAir
from hotwell.properties.species import fraction_name
from hotwell.results import saved, tables, text
from hotwell.results.exergy import Exergy, analyse
from hotwell.results.snapshot import Snapshot
from hotwell.solver.workspace import Solved


class Result:
    """A checked solution, in SI. It does not change when its flowsheet does.

    `result["turbine.power"]` reads any variable by name, and `result.value(name, "MW")` converts it.
    """

    status = "solved"

    def __init__(
        self,
        solved: Solved,
        *,
        active: pd.DataFrame | None = None,
        starts: pd.DataFrame | None = None,
        decision: Decision | None = None,
    ) -> None:
        self._snapshot = Snapshot(solved)
        self.warnings: list[str] = list(solved.solution.warnings)
        self.summary: dict[str, float] = {
            name: self._snapshot.values[x] for name, x in self._snapshot.names.summary.items()
        }
        """The plant's headline figures."""
        self.parameters: dict[str, Any] = {
            name: self._parameter(x) for name, x in self._snapshot.names.parameters.items()
        }
        """The plant's parameters, and whatever an optimisation varied."""
        self.active = active
        """After an optimisation: the bounds and constraints that the optimum rests on, with their shadow prices."""
        self.starts = starts
        """After an optimisation: where the search from each starting point ended."""
        self.held: dict[str, float] = dict(decision.held) if decision else {}
        """After freezing: the hardware, conditions and controls that the built plant keeps, with their values."""
        self.freed: dict[str, float] = dict(decision.freed) if decision else {}
        """After freezing: the specifications that only sized the plant, and are results now."""
        self._decided = decision.rows if decision else []

    def _parameter(self, target: Any) -> Any:
        if isinstance(target, list):
            return [self._parameter(item) for item in target]
        if isinstance(target, VarData):
            return self._snapshot.values[target] if id(target) in self._snapshot.values.index else math.nan
        return float(target) if isinstance(target, float) else target

    def __getitem__(self, name: Any) -> Any:
        return self.value(name)

    def value(self, name: Any, unit: str | None = None) -> Any:
        """A variable by name, or a Pyomo expression, in SI or in `unit`. A list parameter gives a list."""
        port, target = self._snapshot.names.locate(name) if isinstance(name, str) else (None, name)
        if port is not None:
            number, declaration = self._property(port.stream, target), STREAM_VARIABLES.get(target)
            return number if unit is None else from_si(number, declaration.unit if declaration else "", unit)
        if isinstance(target, list):
            return [self.value(item, unit) for item in target]
        if not hasattr(target, "is_expression_type"):
            if name in self.parameters:
                return self.parameters[name]
            raise InputError(f"{name} is not a variable of the flowsheet.")
        if target.is_variable_type() and id(target) not in self._snapshot.values.index:
            raise InputError(f"{name} was not part of the flowsheet when it was solved.")
        if unit is None:
            return self._snapshot.values[target]
        if not target.is_variable_type():
            raise InputError("Only a variable has a known unit to convert from.")
        return from_si(self._snapshot.values[target], declaration_of(target).unit, unit)

    def _property(self, stream: Stream, name: str) -> float:
        values = self._snapshot.values
        if name.startswith("silica_"):
            if not self._snapshot.has_silica(stream):
                raise stream.lacks(name)
            return values[stream.variable(name)]
        if name not in DERIVED:
            if name not in STREAM_VARIABLES and fraction_name(name)[: -len("_fraction")] not in stream.fluid.species:
                raise stream.lacks(name)
            return values[stream.variable(name)]
        state = values.state(stream)
        if name in HUMIDITY:
            if not isinstance(stream.fluid, MoistAir):
                raise stream.lacks(name)
            w = humidity_of(state.composition[0])
            if name in ("humidity_ratio", "dry_flow"):
                return float(w if name == "humidity_ratio" else values[stream.flow] / (1 + w))
            return float(getattr(psychrometrics, name)(state.T, w, state.p))
        if name in ("density", "volume_flow"):
            return float(state.density if name == "density" else values[stream.flow] / state.density)
        if name == "superheat":
            return float(state.T - values.flash(stream, p=state.p, quality=1).T)
        return float(values.flash(stream, p=state.p, quality=0).T - state.T)

    @cached_property
    def streams(self) -> pd.DataFrame:
        """A row for each stream, by the outlet that it leaves. Quality is NaN outside the two-phase region."""
        rows = {}
        for stream in self._snapshot.streams:
            state = self._snapshot.values.state(stream)
            phase = Phase(int(state.phase))
            supercritical = phase == Phase.VAPOR and stream.fluid.is_supercritical(state.p, state.composition)
            rows[stream.label] = {
                "to": stream.destination.label,
                "fluid": stream.fluid.name,
                "phase": "supercritical" if supercritical else str(phase),
                "flow": self._snapshot.values[stream.flow],
                **{name: getattr(state, name) for name in ("p", "T", "h", "s")},
                "quality": self._snapshot.quality(stream),
                "density": state.density,
                **{f"{name}_fraction": x for name, x in zip(stream.fluid.species, state.composition, strict=True)},
            }
            if self._snapshot.has_silica(stream):
                rows[stream.label] |= {x: self._property(stream, x) for x in (SILICA, "silica_saturation")}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("stream")

    @cached_property
    def units(self) -> pd.DataFrame:
        """A row for each unit, and a column for each variable that any of them has."""
        rows = {
            unit.label: {
                "type": type(unit).__name__,
                **{
                    name: self._snapshot.values[x]
                    for name, x in self._snapshot.solved(variables_and_aliases(unit)).items()
                },
            }
            for unit in self._snapshot.units
        }
        return pd.DataFrame.from_dict(rows, orient="index").dropna(axis=1, how="all").rename_axis("unit")

    @cached_property
    def fluids(self) -> pd.DataFrame:
        """Each fluid's ASHRAE 34 `safety_class` and its 100-year warming potential, `gwp`, where CoolProp has them.

        A mixture's potential is its components' mean by mass, in its largest stream. Its class is theirs, listed.
        """
        values = self._snapshot.values
        rows: dict[str, dict[str, Any]] = {}
        for stream in sorted(self._snapshot.streams, key=lambda stream: -values[stream.flow]):
            rows.setdefault(stream.fluid.name, hazards(stream.fluid, values.state(stream).composition)._asdict())
        order = dict.fromkeys(stream.fluid.name for stream in self._snapshot.streams)
        return pd.DataFrame([rows[name] for name in order], pd.Index(order, name="fluid"), ["safety_class", "gwp"])

    def exergy(self, T: Value | None = None, p: Value | None = None) -> Exergy:
        """Each stream's exergy and each unit's destruction, for surroundings at T and p.

        They default to the plant's air if it has any, and else to 15 °C and one atmosphere. A mixture's exergy is
        counted from the composition of its circuit's largest source or flow, so it includes that of separation.
        """
        air = [
            x
            for x in self._snapshot.streams
            if isinstance(x.fluid, MoistAir) and not x.unit.inlets and not x.unit.passages
        ]
        T = T if T is not None else self._snapshot.values[air[0].T] if air else 288.15
        p = p if p is not None else self._snapshot.values[air[0].p] if air else ATMOSPHERE
        surroundings = PROPERTIES["T"].read(T, "the surroundings' T"), PROPERTIES["p"].read(p, "the surroundings' p")
        return analyse(self._snapshot.units, self._snapshot.values, *surroundings)

    def to_dict(self) -> dict[str, Any]:
        """Plain data that JSON can hold, as `--json` prints it."""
        content: dict[str, Any] = {
            "status": self.status,
            "summary": self.summary,
            "parameters": self.parameters,
        }
        for name, table in (("streams", self.streams), ("units", self.units), ("fluids", self.fluids)):
            content[name] = {label: row.dropna().to_dict() for label, row in table.iterrows()}
        content["warnings"] = self.warnings
        if self.held:
            content |= {"held": self.held, "freed": self.freed}
        if self.active is not None:
            content["active"] = self.active.reset_index().to_dict("records")
        return dict(_plain(content))

    def save(self, file: str | Path) -> None:
        """Write a JSON file that `hotwell.load_result` reads, and that can start a solve."""
        saved.save(self, Path(file))

    def view(self, units: str | None = None) -> tables.View:
        """Its tables, in "SI" or "US" units. By default they are those that the user wrote."""
        return tables.View(list(text.sections(self, units=units)))

    def details(self, *names: str, units: str | None = None) -> tables.View:
        """Every variable of the units with these names, or of all units, with its value and its meaning."""
        return tables.View(list(text.unit_sections(self, names, units)))

    def __repr__(self) -> str:
        return tables.plain(text.sections(self, details=False))

    def _repr_html_(self) -> str:
        return tables.html(text.sections(self), folded=("Parameters", "Streams", "Units", "Fluids"))


def snapshot_of(result: Result) -> Snapshot:
    """What pictures and reports are drawn from."""
    return result._snapshot


def _plain(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _plain(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_plain(item) for item in content]
    if isinstance(content, float):
        return float(content) if math.isfinite(content) else None
    return content if content is None or isinstance(content, str | int) else getattr(content, "name", str(content))
