"""A progress bar for terminals and notebooks."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")


def track(items: Iterable[T], total: int, what: str) -> Iterator[T]:
    """The items, with a bar on standard error, or in a notebook's output, that counts them."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    columns = what, progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn(True, True)
    bar = progress.Progress(*columns, console=console, refresh_per_second=4)
    if not console.is_jupyter:
        with bar:
            yield from bar.track(items, total)
        return
    # Rich's live display needs ipywidgets in a notebook. An output that is replaced needs nothing.
    from IPython.display import display

    task, shown = bar.add_task(what, total=total), time.monotonic()
    output = display(bar.make_tasks_table(bar.tasks), display_id=True)
    for item in items:
        yield item
        bar.advance(task)
        if bar.finished or time.monotonic() - shown > 0.5:
            output.update(bar.make_tasks_table(bar.tasks))
            shown = time.monotonic()
