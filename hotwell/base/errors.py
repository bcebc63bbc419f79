"""The errors that hotwell raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class HotwellError(Exception):
    """Base of every error that hotwell raises on purpose."""


class InputError(HotwellError, ValueError):
    """A name, value or connection is wrong. The command line exits with status 2."""


class SpecificationError(InputError):
    """The flowsheet has too many, too few or dependent specifications."""


class StateError(InputError):
    """A state does not exist, or lies outside its fluid's range."""


class SolveError(HotwellError, RuntimeError):
    """The problem is well posed but has no valid solution. The command line exits with status 3."""


class PlantOffError(SolveError):
    """A flow is below the least at which the built plant runs. In a sweep or a year, that is a row with no output."""


def unknown_name(kind: str, name: str, choices: Iterable[str], *, where: str = "") -> InputError:
    """The error for a name that does not exist, with the nearest ones that do."""
    spellings = {choice.lower(): choice for choice in choices}
    nearest = [spellings[match] for match in get_close_matches(name.lower(), spellings, n=3, cutoff=0.6)]
    message = f"{where} has no {kind} {name!r}." if where else f"Unknown {kind} {name!r}."
    if nearest:
        message += f" Did you mean {join([repr(match) for match in nearest], 'or')}?"
    elif 0 < len(spellings) <= 30:
        message += f" Choose from: {', '.join(spellings.values())}."
    return InputError(message)


def join(items: list[str], word: str = "and") -> str:
    """'a, b and c'."""
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if len(items) > 1 else "".join(items)
