"""A progress bar for terminals and notebooks."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Self, TypeVar

T = TypeVar("T")
_PATIENCE = 1.0
"""Seconds of work before a bar is worth showing."""


class Progress:
    """Counts work. If that takes long, a bar shows the count on standard error, or in a notebook's output."""

    def __init__(self, total: int, what: str, patience: float | None = None, counted: bool = True) -> None:
        self._total, self._what, self._counted, self._done = total, what, counted, 0
        self._due = time.monotonic() + (_PATIENCE if patience is None else patience)
        self._bar: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None and not self._bar.console.is_jupyter:
            self._bar.stop()

    def advance(self, count: int) -> None:
        self._done += count
        finished = self._done >= self._total
        if self._bar is None and (finished or time.monotonic() < self._due):
            return
        if self._bar is None:
            self._open()
        self._bar.update(self._task, completed=self._done)
        if finished or time.monotonic() >= self._due:
            self._refresh()
            self._due = time.monotonic() + 0.3

    def _open(self) -> None:
        from rich import progress
        from rich.console import Console

        console = Console(stderr=True)
        counts = progress.MofNCompleteColumn(), progress.TimeRemainingColumn(True, True)
        columns: list[Any] = [self._what, progress.BarColumn(), *(counts if self._counted else ())]
        self._bar = bar = progress.Progress(*columns, console=console, auto_refresh=False)
        self._task = bar.add_task(self._what, total=self._total, completed=self._done)
        self._refresh = _in_notebook(bar) if console.is_jupyter else bar.refresh
        if not console.is_jupyter:
            bar.start()


def track(items: Iterable[T], total: int, what: str, count: Callable[[T], int] = lambda item: 1) -> Iterator[T]:
    """The items, counted by a `Progress`."""
    with Progress(total, what) as progress:
        for item in items:
            yield item
            progress.advance(count(item))


def _in_notebook(bar: Any) -> Callable[[], None]:
    """Rich's live display needs ipywidgets in a notebook. An output that is replaced needs nothing."""
    from IPython.display import display

    output = display(bar.make_tasks_table(bar.tasks), display_id=True)
    return lambda: output.update(bar.make_tasks_table(bar.tasks))
