"""A progress bar for terminals and notebooks."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

T = TypeVar("T")
_PATIENCE = 1.0
"""Seconds of work before a bar is worth showing."""


def track(items: Iterable[T], total: int, what: str, count: Callable[[T], int] = lambda item: 1) -> Iterator[T]:
    """The items. If they take long, a bar counts them on standard error, or in a notebook's output."""
    items, done, start = iter(items), 0, time.monotonic()
    for item in items:
        yield item
        done += count(item)
        if time.monotonic() - start > _PATIENCE and done < total:
            break
    else:
        return
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    columns = what, progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn(True, True)
    bar = progress.Progress(*columns, console=console, auto_refresh=False)
    task, shown = bar.add_task(what, total=total, completed=done), time.monotonic()
    refresh = _in_notebook(bar) if console.is_jupyter else bar.refresh
    if not console.is_jupyter:
        bar.start()
    try:
        for item in items:
            yield item
            bar.advance(task, count(item))
            if bar.finished or time.monotonic() - shown > 0.3:
                refresh()
                shown = time.monotonic()
    finally:
        if not console.is_jupyter:
            bar.stop()


def _in_notebook(bar: Any) -> Callable[[], None]:
    """Rich's live display needs ipywidgets in a notebook. An output that is replaced needs nothing."""
    from IPython.display import display

    output = display(bar.make_tasks_table(bar.tasks), display_id=True)
    return lambda: output.update(bar.make_tasks_table(bar.tasks))
