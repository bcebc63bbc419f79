"""A result as one HTML page."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from hotwell.core.errors import InputError
from hotwell.core.files import check_writable, replacing
from hotwell.report import text

if TYPE_CHECKING:
    from hotwell.core.result import Result

_STYLE = "body{font-family:sans-serif;margin:2em}td,th{padding:.15em .8em;text-align:left}"


def check_path(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"A report is an .html file, not {path.name}.")
    check_writable(path)


def write(result: Result, path: Path) -> None:
    title = escape(result._names.flowsheet.name)
    parts = [f'<!DOCTYPE html><meta charset="utf-8"><title>{title}</title><style>{_STYLE}</style><h1>{title}</h1>']
    for heading, (header, *rows) in text.sections(result):
        lines = [_row("th", header), *(_row("td", row) for row in rows)]
        parts.append(f"<h2>{escape(heading)}</h2><table>{''.join(lines)}</table>")
    with replacing(path) as draft:
        draft.write_text("\n".join(parts), encoding="utf-8")


def _row(tag: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
