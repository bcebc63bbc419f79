"""Titled tables of text, for a terminal and for a notebook."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape

Table = list[list[str]]
"""Rows of cells, the first being the header."""
Sections = Iterable[tuple[str, Table]]


def plain(sections: Sections) -> str:
    lines = []
    for title, rows in sections:
        widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
        lines += [title, *(("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows if any(row)), ""]
    return "\n".join(lines).rstrip()


def html(sections: Sections, folded: Iterable[str] = ()) -> str:
    """The sections whose titles are in `folded` open on a click."""
    parts = []
    for title, (header, *rows) in sections:
        lines = [*([_row("th", header)] if any(header) else []), *(_row("td", row) for row in rows)]
        opened = "" if title in folded else " open"
        parts.append(
            f"<details{opened}><summary><b>{escape(title)}</b></summary><table>{''.join(lines)}</table></details>"
        )
    # The class keeps a notebook from reading dollar signs as mathematics.
    return '<div class="tex2jax_ignore mathjax_ignore">' + "\n".join(parts) + "</div>"


def _row(tag: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells) + "</tr>"


class Sectioned:
    """Shows itself by its `sections`."""

    def sections(self) -> Sections:
        """Titled tables of text."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return plain(self.sections())

    def _repr_html_(self) -> str:
        return html(self.sections())


@dataclass(repr=False)
class View(Sectioned):
    """Tables to look at: print it, or leave it as the last line of a notebook's cell."""

    _sections: list[tuple[str, Table]]

    def sections(self) -> Sections:
        return self._sections
