"""What lets flowsheets in separate threads share one process."""

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

PYOMO = threading.RLock()
"""Pyomo's cloning and its solver interfaces keep their state in the process, so one thread uses them at a time."""


def unique(make: Callable[P, T]) -> Callable[P, T]:
    """Like `functools.cache`, but threads that ask at once get the very same object too."""
    made: dict[Any, T] = {}

    @wraps(make)
    def get(*arguments: P.args, **named: P.kwargs) -> T:
        if arguments not in made:
            made.setdefault(arguments, make(*arguments, **named))
        return made[arguments]

    return get


@contextmanager
def paused_gc() -> Iterator[None]:
    """Compiling makes many objects and no garbage, and one full collection takes longer than it."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
