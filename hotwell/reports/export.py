"""A report to hand on."""

from importlib.metadata import version
from pathlib import Path

from hotwell.base.errors import InputError
from hotwell.base.files import check_writable, replacing
from hotwell.reports.page import page
from hotwell.reports.workbook import workbook
from hotwell.results import text
from hotwell.results.result import Result, snapshot_of


def check_report(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm", ".xlsx"):
        raise InputError(f"A report is an .html page or an .xlsx workbook, not {path.name}.")
    check_writable(path)


def write_report(result: Result, file: str | Path, *, units: str | None = None) -> None:
    """Write one self-contained .html page with the pictures, or an .xlsx workbook.

    `units` is "SI" or "US". By default they are those that the specifications were written in.
    """
    check_report(path := Path(file))
    with replacing(path) as draft:
        if path.suffix.lower() == ".xlsx":
            workbook(result, units).save(draft)
            return
        from hotwell.plot import pictures

        subtitle = f"{'Solved' if result.active is None else 'Optimised'} by hotwell {version('hotwell')}"
        sections, figures = text.sections(result, units=units), pictures(result, units=units)
        draft.write_text(
            page(snapshot_of(result).names.flowsheet.local_name, subtitle, sections, figures), encoding="utf-8"
        )
