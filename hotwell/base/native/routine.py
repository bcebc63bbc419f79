"""CasADi functions that give way to their compiled form when that is ready.

Compiled code does the same arithmetic in the same order, so a result never depends on which form gave it.
"""

import hashlib
import sys
import time
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from operator import is_
from pathlib import Path
from typing import Any, Self

from hotwell.base.native.cache import Cache, open_cache

Source = Callable[[], Any]
"""Gives the quickest form that a CasADi function has at present."""

_SMALLEST = 300
"""Operations. A shorter function is quick as it is."""
_LARGEST = 150_000
"""Operations. A longer one would keep a compiler busy for minutes."""
_PAUSE = 0.25
"""Seconds between two looks for code that is being compiled."""


def digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:32]


@cache
def source_digest(*modules: str) -> str:
    """Of the code of some imported modules."""
    return digest(*(Path(sys.modules[name].__file__ or "").read_text("utf-8") for name in modules))


class Routine:
    """A function that is loaded from the cache, or else built, interpreted and handed to the compiler.

    `describe` gives a text that differs whenever the function would, for the same release of hotwell.
    """

    def __init__(self, build: Callable[[], Any], describe: Callable[[], str]) -> None:
        self._build, self._describe = build, describe
        self._function: Any = None
        self._awaited: Cache | None = None
        self._next_look, self._is_urgent = 0.0, False

    @classmethod
    def of(cls, function: Any) -> Self:
        """For a function that is built already."""
        return cls(lambda: function, function.serialize)

    @cached_property
    def _key(self) -> str:
        return digest(self._describe())

    def __call__(self) -> Any:
        if self._function is None:
            self._begin(open_cache())
        elif (store := self._awaited) and time.monotonic() > self._next_look:
            self._next_look = time.monotonic() + _PAUSE
            if (loaded := store.load(self._key)) is not None:
                self._function, self._awaited = loaded, None
            elif not self._is_urgent:  # It is still in use, so it goes before those that were used once.
                self._is_urgent = True
                store.request(self._key, self._function, _size(self._function), is_urgent=True)
        return self._function

    def _begin(self, store: Cache | None) -> None:
        if store and (loaded := store.load(self._key)) is not None:
            self._function = loaded
            return
        self._function = built = self._build()
        if store and store.has_compiler() and _SMALLEST <= (size := _size(built)) <= _LARGEST:
            store.request(self._key, built, size, is_urgent=False)
            self._awaited, self._next_look = store, time.monotonic() + _PAUSE


class Composite:
    """A function that calls routines. It is put together again when one of them has been compiled."""

    def __init__(self, build: Callable[[], Any], parts: Sequence[Source]) -> None:
        self._build, self._parts = build, parts
        self._made: tuple[Any, list[Any]] | None = None

    def __call__(self) -> Any:
        forms = [part() for part in self._parts]
        if self._made is None or not all(map(is_, forms, self._made[1])):
            self._made = self._build(), forms
        return self._made[0]


def _size(function: Any) -> int:
    if function.is_a("SXFunction"):
        return int(function.n_instructions())
    return sum(each.n_instructions() for each in function.find_functions() if each.is_a("SXFunction"))
