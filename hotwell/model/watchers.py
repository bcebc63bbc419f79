"""Letting earlier results go on when a flowsheet is taken apart."""

from copy import deepcopy
from typing import Any, Protocol
from weakref import WeakSet


class Watcher(Protocol):
    def move(self, copies: dict[int, Any]) -> None:
        """Refer from now on to the copy of each thing, which `copies` holds by the id of the original."""


class Watchers:
    """Those who read a flowsheet's units and streams as they are now. A copy of the flowsheet has none."""

    def __init__(self) -> None:
        self._present: WeakSet[Any] = WeakSet()

    def add(self, watcher: Watcher) -> None:
        self._present.add(watcher)

    def hand_over(self, flowsheet: Any) -> None:
        """Give them a copy of the flowsheet, before its units or streams change."""
        if watchers := list(self._present):
            copies: dict[int, Any] = {}
            deepcopy(flowsheet, copies)
            for watcher in watchers:
                watcher.move(copies)
            self._present.clear()

    def __reduce__(self) -> tuple[Any, ...]:
        return Watchers, ()
