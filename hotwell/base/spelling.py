"""Matching the names that people type."""

import re
from collections.abc import Iterable


def plain(name: str) -> str:
    """A name without its letter case, and with spaces, hyphens and underscores alike.

    >>> plain(" Brine-flow "), plain("Wet  tower")
    ('brine_flow', 'wet_tower')
    """
    return re.sub(r"[\s_-]+", "_", name.strip().lower())


class Spellings:
    """Finds the known name that a typed one means."""

    def __init__(self, known: Iterable[str]) -> None:
        self.known = dict.fromkeys(known)
        self._by_plain: dict[str, str | None] = {}
        for name in self.known:
            self._by_plain[plain(name)] = None if plain(name) in self._by_plain else name

    def find(self, typed: str) -> str | None:
        """None if no name is meant, or if two differ only in their spelling and this is neither."""
        return typed if typed in self.known else self._by_plain.get(plain(typed))


def means_free(value: object) -> bool:
    """Whether a value leaves its variable to the solver."""
    return value is None or (isinstance(value, str) and plain(value) in ("none", "free"))
