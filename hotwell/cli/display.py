"""Tables on a terminal."""

from collections.abc import Iterable

from rich.console import Console
from rich.table import Table
from rich.text import Text


def show(sections: Iterable[tuple[str, list[list[str]]]]) -> None:
    console = Console()
    if not console.is_terminal:
        console.width = 160
    for title, (header, *rows) in sections:
        table = Table(box=None, show_header=any(header), header_style="dim", padding=(0, 0, 0, 2))
        for k, name in enumerate(header):
            table.add_column(Text(name), overflow="fold", no_wrap=k == 0 and len(header) > 1)
        for row in rows:
            table.add_row(*map(Text, row))
        console.print(Text(title, style="bold"))
        lines = console.render_lines(table, pad=False)
        for line in lines:
            text = Text.assemble(*((segment.text, segment.style or "") for segment in line))
            text.rstrip()
            console.print(text, soft_wrap=True)
        console.print()
