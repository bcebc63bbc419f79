"""What lets flowsheets in separate threads share one process, and lets Ctrl-C stop them."""

import gc
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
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


_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGALRM") if hasattr(signal, name)]
_raised: list[BaseException] = []
_watching: list[int] = []
"""The signals that an outer `keeping_interrupts` watches."""


@dataclass
class _Watched:
    """A signal's handler, with what it raises kept."""

    handler: Callable[..., Any]

    def __call__(self, *arguments: Any) -> None:
        try:
            self.handler(*arguments)
        except BaseException as error:
            _raised.append(error)
            raise


@contextmanager
def keeping_interrupts() -> Iterator[None]:
    """CasADi and IPOPT swallow what Ctrl-C raises, or turn it into another error. Here it is raised again."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handlers = {} if _watching else {number: signal.getsignal(number) for number in _SIGNALS}
    ours = {number: _Watched(x) for number, x in handlers.items() if callable(x) and not isinstance(x, _Watched)}
    try:
        _watching.extend(ours)
        for number, watched in ours.items():
            signal.signal(number, watched)
        yield
    finally:
        errors = _raised[:1]
        if ours:
            _raised.clear()
            _watching.clear()
        for number, watched in ours.items():
            if signal.getsignal(number) is watched:
                signal.signal(number, handlers[number])
        for error in errors:
            raise error from None
