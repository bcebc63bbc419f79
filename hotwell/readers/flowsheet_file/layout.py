"""Laying a flowsheet file out for a person to read."""

import re
from dataclasses import dataclass
from typing import Any

import tomlkit

_HEADING = (
    "A hotwell flowsheet. Run it with `hotwell run FILE`, or open it with hotwell.load_flowsheet.",
    'A bare number is SI. A unit goes inside the quotes, as in "300 degF". "free" leaves a value to the solver.',
)
_SECTIONED = ("units", "fluids", "controls")
"""Each entry of these has its own heading."""


@dataclass
class Noted:
    """A value with a comment beside it."""

    value: Any
    note: str


def as_toml(content: dict[str, Any]) -> str:
    """None, and tables with nothing in them, are left out."""
    document = tomlkit.document()
    for line in _HEADING:
        document.add(tomlkit.comment(line))
    for name, value in content.items():
        if isinstance(value, list):
            if value:
                document[name] = tables = tomlkit.aot()
                for entry in value:
                    tables.append(_table(entry))
        elif name in _SECTIONED and value:
            document[name] = {key: _table(entry, headed=True) for key, entry in value.items()}
        elif isinstance(value, dict):
            if table := _table(value, headed=name == "study"):
                document[name] = table
        elif value is not None:
            document[name] = value
    return re.sub(r"(?<=[^\n])\n(?=\[)", "\n\n", tomlkit.dumps(document)).rstrip() + "\n"


def _table(entries: dict[str, Any], headed: bool = False) -> Any:
    """With `headed`, an inner table has its own heading, and else it stands on one line."""
    table = tomlkit.table()
    for key, value in entries.items():
        if isinstance(value, Noted):
            item = tomlkit.item(value.value)
            table[key] = item.comment(value.note) if value.note else item
        elif isinstance(value, dict) and headed:
            if value:
                table[key] = _table(value, headed=key == "costs")
        elif value is not None:
            table[key] = _inline(value)
    return table


def _inline(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    table = tomlkit.inline_table()
    table.update({key: _inline(item) for key, item in value.items() if item is not None})
    return table
