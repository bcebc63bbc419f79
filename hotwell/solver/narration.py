"""Telling a solve's iterations as they happen."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar["Narrator | None"] = ContextVar("listener", default=None)
listener = _listener.get


class Narrator:
    def __init__(self, label: Callable[[int], str]) -> None:
        self._label, self._steps = label, 0

    def run(self, equations: int, gaps: bool) -> None:
        self._steps = 0
        print(f"Newton's method on {equations} equations" + (", part of the way from the start" if gaps else ""))

    def step(self, size: float, position: int, fresh: bool) -> None:
        self._steps += 1
        jacobian = "new Jacobian" if fresh else "same Jacobian"
        print(f"{self._steps:5}  step {size:8.1e}  {jacobian:13}  largest in {self._label(position)}")

    def end(self, converged: bool) -> None:
        print("       converged" if converged else "       not converged")


def note(text: str) -> None:
    if listener():
        print(text)


@contextmanager
def narrating(narrator: Narrator | None) -> Iterator[None]:
    token = _listener.set(narrator)
    try:
        yield
    finally:
        _listener.reset(token)
