"""What each command does."""

import inspect
import json
import sys
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hotwell.base.errors import InputError, SolveError
from hotwell.base.files import check_csv, check_writable, replacing
from hotwell.base.quantities import spell
from hotwell.base.spelling import Spellings
from hotwell.base.unit_systems import preferred_units
from hotwell.cli import arguments, display
from hotwell.flowsheets.case import commented_case, plants
from hotwell.flowsheets.plant import REQUIRED, is_plant, parameters_of
from hotwell.results import text
from hotwell.results.result import Result

_NEEDED = "(needed)"


@dataclass
class Output:
    """How a result is to be given."""

    as_json: bool
    report: Path | None
    exergy: bool
    save: Path | None
    units: str | None
    details: list[str] | None = None

    def __post_init__(self) -> None:
        preferred_units(self.units)
        if self.report:
            from hotwell.reports.export import check_report

            check_report(self.report)
        if self.save:
            if self.save.suffix.lower() != ".json":
                raise InputError(f"A saved result is a .json file, not {self.save.name}.")
            check_writable(self.save)

    def write_report(self, outcome: Any) -> None:
        if self.report:
            from hotwell.reports.export import write_report

            write_report(outcome, self.report, units=self.units)

    def present(self, result: Result) -> None:
        is_all = self.details == ["all"] and "all" not in result.units.index
        details = list(text.unit_sections(result, () if is_all else self.details, self.units)) if self.details else []
        if self.save:
            result.save(self.save)
        self.write_report(result)
        if self.as_json:
            extra = {"exergy": result.exergy().units.to_dict("index")} if self.exergy else {}
            print(json.dumps(result.to_dict() | extra, indent=2))
        else:
            exergy = [text.exergy_section(result)] if self.exergy else []
            display.show([*text.sections(result, units=self.units), *details, *exergy])


def list_plants(name: str | None) -> None:
    if name is None:
        rows = [[title, (inspect.getdoc(build) or "").splitlines()[0]] for title, build in plants().items()]
        display.show([("Plants", [["", ""], *rows])])
        return
    case = arguments.case_with(name, [])
    rows = [
        [key, spell(kind.kind), _default(default), kind.doc]
        for key, (kind, default) in parameters_of(case.function).items()
    ]
    if description := inspect.getdoc(case.function):
        print(description, end="\n\n")
    if rows:
        display.show([("Parameters", [["name", "unit", "default", "meaning"], *rows])])
    if not is_plant(case.function) and all(row[2] != _NEEDED for row in rows):
        specified = case.build().degrees_of_freedom().fixed
        display.show([("Specifications", [["name", "value"], *map(list, specified.items())])])


def _default(value: object) -> str:
    if value is REQUIRED:
        return _NEEDED
    return "" if value is None else str(value).replace("True", "true").replace("False", "false")


def new(plant: str, settings: list[str], output: Path | None) -> None:
    """A case file can only name a ready plant, so any other is written out whole."""
    from hotwell.readers.flowsheet_file.write import flowsheet_text

    case = arguments.case_with(plant, settings)
    is_named = Spellings(plants()).find(plant) and not settings
    content = commented_case(plant) if is_named else flowsheet_text(case.build())
    if output is None:
        print(content, end="")
        return
    if output.exists():
        raise InputError(f"{output} exists already. Give another name.")
    with replacing(output) as draft:
        draft.write_text(content, encoding="utf-8")


def run(case: str, settings: list[str], start: Path | None, verbose: bool, output: Output) -> None:
    fs = arguments.case_with(case, settings).build()
    with redirect_stdout(sys.stderr):
        result = fs.solve(start=start, verbose=verbose)
    output.present(result)


def optimize(
    case: str,
    settings: list[str],
    maximize: str | None,
    minimize: str | None,
    vary: list[str],
    starts: int | None,
    output: Output,
) -> None:
    ranges = arguments.ranges(vary, "LOW:HIGH", optional=True)
    fs = arguments.case_with(case, settings).build_varying({name: parts and parts[1] for name, parts in ranges.items()})
    bounds = {name: arguments.ends(fs, name, *parts) if parts else None for name, parts in ranges.items()}
    output.present(fs.optimize(maximize=maximize, minimize=minimize, vary=bounds, starts=starts))


def annual(
    case: str,
    settings: list[str],
    weather: Path | None,
    inputs: Path | None,
    price: str | None,
    design_wet_bulb: str | None,
    output: Path,
    bridge_hours: float,
) -> None:
    check_csv(output, weather, inputs, arguments.file_of(case))
    fs = arguments.case_with(case, settings).build()
    year = fs.annual(
        weather,
        electricity_price=price,
        design_wet_bulb=design_wet_bulb,
        inputs=inputs,
        file=output,
        bridge_hours=bridge_hours,
    )
    count, failed = year.totals["hours"], year.totals["failed_hours"]
    if failed == count:
        raise SolveError(f"No hour solved; {output} has each one's reason. The first: {year.hours.message[0]}")
    display.show(year.sections())
    print(f"{count - failed:.10g} of {count:.10g} hours solved. Wrote {output}.", file=sys.stderr)


def lifetime(
    case: str,
    settings: list[str],
    weather: Path | None,
    uncertain: list[str],
    file: Path,
    output: Output,
    **options: Any,
) -> None:
    check_csv(file, weather, arguments.file_of(case))
    ranges = {name: parts or [] for name, parts in arguments.ranges(uncertain, "LOW:HIGH", flag="--uncertain").items()}
    fs = arguments.case_with(case, settings).build()
    spreads = {name: arguments.ends(fs, name, *parts) for name, parts in ranges.items()}
    run_life: Any = type(fs).lifetime  # The plant may have a parameter of that name.
    life = run_life(fs, weather, uncertain=spreads or None, **options)
    with replacing(file) as draft:
        life.years.to_csv(draft, index=False)
    output.write_report(life)
    if output.as_json:
        print(json.dumps(life.to_dict(), indent=2))
    else:
        display.show(life.sections(output.units))
    years = int((life.years.year > 0).sum())
    print(f"{years - life.summary['failed_years']:g} of {years} years solved. Wrote {file}.", file=sys.stderr)


def calibrate(
    case: str,
    settings: list[str],
    measurements: Path,
    fit: list[str],
    measured: list[str],
    frozen: bool,
    loss: str,
    as_json: bool,
    output: Path | None,
) -> None:
    ranges = arguments.ranges(fit, "LOW:HIGH", optional=True, flag="--fit")
    deviations = arguments.ranges(measured, "DEVIATION", optional=True, flag="--measured")
    if output:
        check_csv(output, measurements, arguments.file_of(case))
    fs = arguments.case_with(case, settings).build()
    if frozen:
        fs.freeze()
    found = fs.calibrate(
        measurements,
        fit={name: arguments.ends(fs, name, *parts) if parts else None for name, parts in ranges.items()},
        measured={name: parts and parts[0] for name, parts in deviations.items()},
        loss=loss,
    )
    if output:
        with replacing(output) as draft:
            found.predict(measurements).to_csv(draft, index_label="line")
    if as_json:
        print(json.dumps(found.to_dict(), indent=2))
    else:
        display.show(found.sections())
