"""The plants that a site could have: their choices, their neighbours, and what rules some of them out."""

import itertools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from hotwell.base.errors import StateError
from hotwell.base.quantities import show
from hotwell.flowsheets.cycles.district import ARRANGEMENTS
from hotwell.flowsheets.cycles.loop import composition_of, critical_point, highest_temperature
from hotwell.flowsheets.design.brief import Brief
from hotwell.flowsheets.design.wells import Lift, natural_lift
from hotwell.flowsheets.parts.gas_removal import METHODS
from hotwell.flowsheets.projects.cycles import CYCLES, options_of
from hotwell.properties import Fluid, get_fluid
from hotwell.properties.hazards import hazards
from hotwell.units.wells.pumped import HOTTEST_PUMP

FLUIDS = (
    *("R1234yf", "propane", "R134a", "R227ea", "R1234ze(E)", "R152a", "isobutane", "n-butane", "R245fa"),
    *("R1233zd(E)", "R1336mzz(Z)", "isopentane", "n-pentane", "cyclopentane"),
    *("propane&isobutane", "isobutane&isopentane", "R134a&R245fa"),
)
_HEAT_SINKS = ("air-cooled", "wet-tower")
_DRY = ("air-cooled", "dry-tower", "heller", "none")
_STEAM = ("flash", "flash-binary", "dry-steam")
_TWO_LEVELS = ("dual-pressure", "series-binary")
_LEAST_LEAD = 30.0
_WARMEST_CONDENSER = 54.0
"""K above the air: the widest approach that an optimisation gives a heat sink."""


@dataclass(frozen=True)
class Candidate:
    """Each field is a parameter of `project`, and is None where the plant has no such choice."""

    cycle: str
    fluid: str | None = None
    heat_sink: str | None = None
    supercritical: bool | None = None
    recuperator: bool | None = None
    stages: int | None = None
    second_heat_sink: str | None = None
    lift: str | None = None
    gas_removal: str | None = None
    heating: str | None = None

    @property
    def chosen(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    @property
    def working_fluid(self) -> str:
        return self.fluid or ("ammonia-water" if self.cycle == "kalina" else "water")

    def __str__(self) -> str:
        stages = (
            ("single ", "double ", "triple ", f"{self.stages}-stage ")[min(self.stages, 4) - 1] if self.stages else ""
        )
        words = [
            "supercritical " * bool(self.supercritical) + stages + self.cycle + f" on {self.fluid}" * bool(self.fluid)
        ]
        words += ["recuperated"] * bool(self.recuperator)
        words += [" and ".join(dict.fromkeys(filter(None, (self.heat_sink, self.second_heat_sink))))]
        words += [f"{self.lift} wells", *[f"{self.gas_removal} for gas"] * bool(self.gas_removal)]
        return ", ".join(words + [f"heating in {self.heating}"] * bool(self.heating))


CHOICES = [each.name for each in fields(Candidate)]


class Choices:
    def __init__(self, brief: Brief) -> None:
        self.brief = brief
        fluids = brief.fluids or {name: get_fluid(name) for name in FLUIDS}
        self._fluids = dict(sorted(fluids.items(), key=lambda item: _critical(item[1])))
        cycles = brief["cycles"] or [x for x in CYCLES if x != "heat-and-power"]
        cycles = [x for x in cycles if "fluid" in options_of(x)] if brief.holds("fluid") else cycles
        self.cycles = [brief["cycle"]] if brief.holds("cycle") else list(dict.fromkeys(cycles))

    @cached_property
    def lift(self) -> Lift:
        return natural_lift(self.brief)

    def options(self, cycle: str) -> dict[str, list[Any]]:
        """The values of each choice that a cycle has, with the usual one first."""
        brief, kind, takes = self.brief, CYCLES[cycle], options_of(cycle)
        sinks = brief["heat_sinks"] or [*_HEAT_SINKS, *["wet-dry-series"] * bool(brief["max_water"])]
        sinks = [brief["heat_sink"]] if brief.holds("heat_sink") else list(dict.fromkeys(sinks))
        found: dict[str, list[Any]] = {
            "fluid": list(self._fluids),
            "heat_sink": sorted(sinks, key=lambda x: x != kind.heat_sink),
            "supercritical": [False, True],
            "recuperator": [False, True],
            "stages": [len(brief["flash_pressures"])] if brief.holds("flash_pressures") else [2, 1, 3],
            "second_heat_sink": sorted(sinks, key=lambda x: x != "air-cooled"),
            "lift": sorted(("pumped", "flowing"), key=lambda x: x != kind.lift),
            "gas_removal": list(METHODS) * bool(brief["gas_fraction"]),
            "heating": list(ARRANGEMENTS) * bool(brief["heat_demand"] or cycle == "heat-and-power"),
        }
        if cycle == "series-binary" and not brief.holds("second_heat_sink"):  # Like loops have like heat sinks.
            del found["second_heat_sink"]
        found = {name: x for name, x in found.items() if x and name in (*takes, "heat_sink", "lift", "heating")}
        return found | {name: [brief[name]] for name in found if name != "fluid" and brief.holds(name)}

    def everything(self) -> Iterator[Candidate]:
        for cycle in self.cycles:
            options = self.options(cycle)
            for values in itertools.product(*options.values()):
                yield Candidate(cycle, **dict(zip(options, values, strict=True)))

    def seeds(self) -> Iterator[Candidate]:
        """Every fluid in the simplest cycle that has one, and each other cycle on the fluids that suit the brine."""
        simplest = next((cycle for cycle in self.cycles if "fluid" in self.options(cycle)), None)
        for cycle in self.cycles:
            options = self.options(cycle)
            spread = [name for name in ("fluid", "supercritical", "stages") if name in options]
            chosen = itertools.product(*(options[name] for name in spread))
            found = [self._workable(Candidate(cycle, **dict(zip(spread, x, strict=True)))) for x in chosen]
            if "fluid" in options and cycle != simplest:
                # A fluid does best with its critical point a little below the brine, and a bottoming one lower still.
                best = 0.93 * self.brief["reservoir_temperature"] - 40 * (cycle == "flash-binary")
                found.sort(key=lambda x: (bool(self.obstacle(x)), abs(_critical(self._fluids[str(x.fluid)]) - best)))
                found = found[:4]
            yield from found

    def _workable(self, partial: Candidate) -> Candidate:
        """With the first values of its open choices that nothing rules out, or else the usual ones."""
        options = self.options(partial.cycle)
        kept = {name: [x] if (x := getattr(partial, name)) in each else each for name, each in options.items()}
        every = [Candidate(partial.cycle, **dict(zip(kept, x, strict=True))) for x in itertools.product(*kept.values())]
        return next((x for x in every if not self.obstacle(x)), every[0])

    def neighbours(self, candidate: Candidate, widely: bool) -> Iterator[Candidate]:
        """What differs in one choice. Unless `widely`, only the two fluids nearest in critical temperature count."""
        for name, values in self.options(candidate.cycle).items():
            others = [replace(candidate, **{name: value}) for value in values]
            if name == "fluid":  # One that cannot be supercritical here is tried below its critical pressure.
                others = [
                    replace(x, supercritical=False)
                    if x.supercritical and self.obstacle(x) and not self.brief.holds("supercritical")
                    else x
                    for x in others
                ]
            if name == "fluid" and not widely:
                others = [x for x in others if not self.obstacle(x)]
                place = [x.fluid for x in others].index(candidate.fluid)
                others = others[max(place - 1, 0) : place + 2]
            yield from others
        for cycle in self.cycles if widely else ():
            if candidate.fluid or "fluid" not in self.options(cycle):
                yield self._workable(replace(candidate, cycle=cycle))

    def obstacle(self, candidate: Candidate) -> tuple[str, str] | None:
        """Why it cannot work here, if that is plain without solving it, and the user's limit that is the cause."""
        reason = next(self._of_nature(candidate), None)
        return ("", reason) if reason else next(self._of_limits(candidate), None)

    def _of_nature(self, candidate: Candidate) -> Iterator[str]:
        brief, cycle, hot = self.brief, candidate.cycle, self.brief["reservoir_temperature"]
        quality = 1 if brief["cycle"] == "dry-steam" else brief["reservoir_quality"]
        if hot < brief["air_temperature"] + _LEAST_LEAD:
            yield f"The brine is less than {_LEAST_LEAD:g} K above the air, which the exchangers would use up."
        if cycle == "dry-steam" and quality != 1:
            yield "The wells give hot water, and a dry steam plant needs steam alone."
        if cycle in ("flash", "flash-binary", "two-phase-binary") and quality == 1:
            yield "The wells give dry steam, so there is no brine to separate."
        if candidate.lift == "flowing" and self.lift.refusal:
            yield self.lift.refusal
        if candidate.lift == "flowing" and self.lift.has_free_gas and cycle not in (*_STEAM, "two-phase-binary"):
            yield "The wells' gas would collect in the heater, and this cycle has no vent for it."
        if candidate.lift == "pumped" and quality is not None:
            yield "The reservoir boils, and a pump cannot lift steam."
        if candidate.lift == "pumped" and hot > HOTTEST_PUMP and not brief.holds("lift"):
            yield f"Well pumps are not built for water above {show(HOTTEST_PUMP, 'K')}."
        if candidate.lift == "pumped" and cycle == "two-phase-binary":
            yield "Pumped wells give no steam to separate."
        if cycle == "dry-steam" and candidate.heating == "series":
            yield "A dry steam plant leaves only cold condensate, which cannot heat a network."
        if candidate.fluid is None:
            return
        fluid = self._fluids[candidate.fluid]
        critical, hottest = _critical(fluid), min(hot - 2, highest_temperature(fluid))
        if candidate.supercritical and hottest < critical + 15:
            yield f"It is supercritical above {show(critical, 'K')}, and can be heated only to {show(hottest, 'K')}."
        if cycle in _TWO_LEVELS and critical < min(hot - 35, 455):
            yield (
                f"With its critical point at {show(critical, 'K')}, the fluid cools this brine fully at one pressure, "
                "and leaves no heat for a second."
            )
        if critical < brief["air_temperature"] + 25:
            yield f"With its critical point at {show(critical, 'K')}, the fluid cannot be condensed in this air."

    def _of_limits(self, candidate: Candidate) -> Iterator[tuple[str, str]]:
        brief, is_steam = self.brief, candidate.cycle in _STEAM
        if brief["max_water"] == 0 and not is_steam and {candidate.heat_sink} - set(_DRY):
            yield "max_water", "Its heat sink needs water, and max_water is 0."
        if is_steam and not brief["allow_vacuum"]:
            yield "allow_vacuum", "Its steam condenses in a vacuum, and allow_vacuum is false."
        if candidate.working_fluid == "water":
            return
        fluid = self._fluids[candidate.fluid] if candidate.fluid else get_fluid("ammonia")
        mix = composition_of(fluid, None)
        kind, gwp = hazards(fluid, mix)
        if _is_open(fluid) and gwp == gwp:  # Its optimum may have any composition. An unknown one stays so.
            gwp = max(hazards(each, ()).gwp for each in fluid.components)
        if not brief["allow_flammable"] and not (kind and all(x[1:] == "1" for x in kind.split("/"))):
            what = f"is flammable, in class {kind}" if kind and "?" not in kind else "is not classed as non-flammable"
            yield "allow_flammable", f"Its fluid {what}, and allow_flammable is false."
        if brief["max_gwp"] is not None and not gwp <= brief["max_gwp"]:
            what = f"is {gwp:g}, above" if gwp == gwp else "is not known, so it may be above"
            yield "max_gwp", f"Its fluid's warming potential {what} max_gwp."
        if not brief["allow_vacuum"]:
            warmest = brief["air_temperature"] + _WARMEST_CONDENSER
            with suppress(StateError):
                if fluid.flash(mix, T=warmest, quality=0).p < brief["air_pressure"]:
                    yield "allow_vacuum", f"Its fluid condenses in a vacuum even at {show(warmest, 'K')}."


def _is_open(fluid: Fluid) -> bool:
    return bool(fluid.components) and fluid.composition is None


def _critical(fluid: Fluid) -> float:
    return critical_point(fluid, composition_of(fluid, None))[1]
