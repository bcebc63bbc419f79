"""A report to hand on."""

from importlib.metadata import version
from pathlib import Path
from typing import Any

from hotwell.base.errors import HotwellError, InputError
from hotwell.base.files import check_writable, replacing
from hotwell.flowsheets.design import Design
from hotwell.reports.page import first_things_first, page
from hotwell.reports.workbook import design_workbook, lifetime_workbook, workbook
from hotwell.results import text
from hotwell.results.result import Result, snapshot_of
from hotwell.studies.lifetime import Lifetime


def check_report(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm", ".xlsx"):
        raise InputError(f"A report is an .html page or an .xlsx workbook, not {path.name}.")
    check_writable(path)


def write_report(result: Result | Lifetime | Design, file: str | Path, *, units: str | None = None) -> None:
    """Write a result, a lifetime or a design as one self-contained .html page with pictures, or as an .xlsx workbook.

    `units` is "SI" or "US". By default they are those that the specifications were written in.
    """
    check_report(path := Path(file))
    with replacing(path) as draft:
        if path.suffix.lower() == ".xlsx":
            _workbook(result, units).save(draft)
        else:
            draft.write_text(report_page(result, units), encoding="utf-8")


def _workbook(result: Result | Lifetime | Design, units: str | None) -> Any:
    if isinstance(result, Design):
        return design_workbook(result.sections(units), result.table)
    return lifetime_workbook(result, units) if isinstance(result, Lifetime) else workbook(result, units)


def report_page(result: Result | Lifetime | Design, units: str | None) -> str:
    from hotwell import plot

    author = f"by hotwell {version('hotwell')}"
    if isinstance(result, Lifetime):
        figures = {"Year by year": plot.lifetime(result, units=units)}
        parts = first_things_first(result.sections(units), figures)
        return page(result.years.attrs["title"], f"A lifetime, {author}", parts)
    if isinstance(result, Design):
        return page("The plant for this site", f"A choice of plant, {author}", _design_parts(result, units))
    subtitle = f"{'Solved' if result.active is None else 'Optimised'} {author}"
    sections, figures = text.sections(result, units=units), plot.pictures(result, units=units)
    details = dict(text.unit_sections(result, (), units))
    parts = first_things_first(sections, figures) | details
    return page(snapshot_of(result).names.flowsheet.local_name, subtitle, parts, folded=details)


def _design_parts(found: Design, units: str | None) -> dict[str, Any]:
    from hotwell import plot

    tables, fs = dict(found.sections(units)), found.flowsheet()
    parts: dict[str, Any] = {name: tables.pop(name) for name in list(tables)[:3]}
    parts["Its flowsheet"] = plot.flowsheet(fs.solve(), units=units)
    try:
        life = fs.lifetime(progress=False)
    except HotwellError as error:
        parts["Its whole life"] = [[""], [f"It could not be followed through the years. {error}"]]
    else:
        years = dict(life.sections(units))
        parts["Its cash flow"] = plot.lifetime(life, units=units)
        parts["Its whole life"] = years["Summary"] + [["note", *row] for row in years.get("Notes", [])[1:]]
    return parts | {"Cost against power": plot.ranking(found, units=units)} | tables
