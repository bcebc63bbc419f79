"""Values with units: reading them into SI, and writing them for people.

A variable declares its unit as a string that Pint can read. Two are special: `delta_K` and `delta_Pa`
are differences, so "10 degF" means 5.56 K and a gauge unit adds no atmosphere. `money` is the currency
of the study at hand; no exchange rate is applied.
"""

import math
import numbers
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, Self, TypeAlias

from hotwell.base.errors import HotwellError, InputError
from hotwell.base.threads import unique

Value: TypeAlias = Any
"""A bare number in SI, a string such as "150 degC", or a Pint quantity."""

ATMOSPHERE = 101325.0
_PSI = 6894.757293168361
_LONGEST_TEXT = 100

# The everyday units as (SI unit, factor, offset). They spare most runs the second that Pint takes to load.
_EVERYDAY: dict[str, tuple[str, float, float]] = {
    "K": ("K", 1.0, 0.0),
    **dict.fromkeys(("degC", "°C", "C"), ("K", 1.0, 273.15)),
    **dict.fromkeys(("degF", "°F", "F"), ("K", 5 / 9, 459.67 * 5 / 9)),
    **dict.fromkeys(("degR", "°R", "R"), ("K", 5 / 9, 0.0)),
    "Pa": ("Pa", 1.0, 0.0),
    **dict.fromkeys(("hPa", "mbar"), ("Pa", 1e2, 0.0)),
    "atm": ("Pa", ATMOSPHERE, 0.0),
    "kPa": ("Pa", 1e3, 0.0),
    "MPa": ("Pa", 1e6, 0.0),
    **dict.fromkeys(("bar", "bara"), ("Pa", 1e5, 0.0)),
    **dict.fromkeys(("psi", "psia"), ("Pa", _PSI, 0.0)),
    "barg": ("Pa", 1e5, ATMOSPHERE),
    "kPag": ("Pa", 1e3, ATMOSPHERE),
    "MPag": ("Pa", 1e6, ATMOSPHERE),
    "psig": ("Pa", _PSI, ATMOSPHERE),
    "kW": ("W", 1e3, 0.0),
    "MW": ("W", 1e6, 0.0),
    "kJ/kg": ("J/kg", 1e3, 0.0),
    "kJ/kg/K": ("J/kg/K", 1e3, 0.0),
    "kW/K": ("W/K", 1e3, 0.0),
    "mm": ("m", 1e-3, 0.0),
    "%": ("", 0.01, 0.0),
}
_ANY_CASE = {name.lower(): name for name in _EVERYDAY if name.lower().startswith(("deg", "°", "bar", "psi"))}
_DEFINITIONS = (
    "money = [currency] = _ = USD = dollar = EUR = euro",
    "cent = 0.01 * money",
    "lbm = pound",
    "btu = Btu",
    "MMBtu = 1e6 * Btu",
    "gpm = gallon / minute",
    "cfm = foot ** 3 / minute",
    "psia = psi",
    "bara = bar",
)
_KINDS = {
    "": "a plain number",
    "K": "a temperature",
    "delta_K": "a temperature difference",
    "Pa": "a pressure",
    "delta_Pa": "a pressure difference",
    "kg/s": "a mass flow",
    "W": "a power",
    "J/kg": "a specific energy",
    "m": "a length",
    "m2": "an area",
    "m3": "a volume",
    "m3/s": "a volume flow",
}
_CUSTOMARY = {"K": "°C", "delta_K": "K", "Pa": "bar", "delta_Pa": "bar", "J/kg": "kJ/kg", "J/kg/K": "kJ/kg/K"}
_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_UNIT_TEXT = re.compile(r"(?:1?\s*/)?(?:[^\W\d]|[°%/*() ]|\*\*-?\d(?![\d*]))*")


class Amount(float):
    """A number in SI that remembers the unit it was written in, for messages."""

    written_in: str

    def __new__(cls, value: float, written_in: str = "") -> Self:
        amount = super().__new__(cls, value)
        amount.written_in = written_in
        return amount


def to_si(value: Value, unit: str, name: str = "value") -> Amount:
    """Read `value` as a number in `unit`. An error calls it `name`."""
    if isinstance(value, Amount):
        return value
    number, written_in = _split(value, name)
    if not math.isfinite(number):
        raise InputError(f"{name} = {value if isinstance(value, str) else number} is not a finite number.")
    try:
        factor, offset = _conversion(written_in, unit) if written_in else (1.0, 0.0)
    except LookupError:
        raise InputError(f"{name} = {value}: the unit {written_in!r} is not known.") from None
    except TypeError:
        kind = _KINDS.get(unit, f"a quantity in {unit}")
        example = f", such as {number:g} {_CUSTOMARY.get(unit, unit)}" if unit else ""
        raise InputError(f"{name} = {value} has the wrong dimension: it must be {kind}{example}.") from None
    if not math.isfinite(number * factor):
        raise InputError(f"{name} = {value} is not a finite number.")
    return Amount(number * factor + offset, written_in)


def from_si(value: Any, unit: str, target: str) -> Any:
    """Express a number or an array that is in `unit` in `target`."""
    origin = to_si(f"0 {target}", unit, "the unit of a result")
    return (value - origin) / _conversion(target, unit)[0]


def si_factor(unit: str) -> float:
    """What one of a unit is in SI."""
    if unit in _EVERYDAY or unit in _KINDS:
        return _EVERYDAY[unit][1] if unit in _EVERYDAY else 1.0
    try:
        return float(_registry().Quantity(1.0, _parse(unit)).to_base_units().magnitude)
    except LookupError:
        raise InputError(f"The unit {unit!r} is not known.") from None


def display_unit(value: float, unit: str, preferred: Mapping[str, str] | None = None) -> str:
    """The unit to show a value in: the one it was written in, the reader's own, or a customary one."""
    if unit == "m" and abs(value) >= 1 and (preferred or {}).get(unit) == "mm" and not hasattr(value, "written_in"):
        return unit
    chosen = getattr(value, "written_in", "") or (preferred or {}).get(unit)
    if chosen:
        return chosen
    if unit == "W" and abs(value) >= 1e3:
        return "MW" if abs(value) >= 1e6 else "kW"
    return _CUSTOMARY.get(unit, unit)


def show(value: float, unit: str, preferred: Mapping[str, str] | None = None) -> str:
    """A value with its unit, as in "20 bar". `preferred` maps SI units to the reader's own."""
    target = display_unit(value, unit, preferred)
    number = from_si(value, unit, target) if target != unit else value
    if unit == "K" or abs(number) < 1e-18:
        number = round(number, 9) + 0.0
    digits = f"{number:,.0f}" if 1e4 <= abs(number) < 1e12 else f"{number:.5g}"
    return f"{digits} {spell(target)}".strip()


def spell(unit: str) -> str:
    """A unit as it is printed."""
    for plain, printed in (
        ("delta_", ""),
        ("deg", "°"),
        ("m2", "m²"),
        ("m3", "m³"),
        ("ft2", "ft²"),
        ("ft3", "ft³"),
        ("1/", "per "),
    ):
        unit = unit.replace(plain, printed)
    return unit


@contextmanager
def asking_for_celsius(temperatures: Callable[[], Mapping[str, Any]]) -> Iterator[None]:
    """Add a question to an error, if a named temperature has no unit and would be a frost in kelvin."""
    try:
        yield
    except HotwellError as error:
        for name, value in temperatures().items():
            if isinstance(value, Amount) and not value.written_in and value < 273 and "°C meant" not in str(error):
                question = f'{name} = {value:g} has no unit, so it is in kelvin. Was °C meant? Write "{value:g} degC".'
                error.args = (f"{error}\n{question}",)
        raise


def as_float(number: Any) -> float:
    """An integer too large for a float is infinite."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def _split(value: Value, name: str) -> tuple[float, str]:
    if isinstance(value, str):
        if len(value) > _LONGEST_TEXT:
            raise InputError(f"{name} is {len(value)} characters long; a value has at most {_LONGEST_TEXT}.")
        match = _NUMBER_AND_UNIT.fullmatch(value.strip().replace("−", "-"))
        if match and match[2].startswith(","):
            raise InputError(f"{name} = {value}: write one number with a decimal point and no commas.")
        if match:
            try:
                return float(match[1]), match[2]
            except ValueError:
                pass
    elif hasattr(value, "magnitude") and isinstance(value.magnitude, numbers.Real):
        return as_float(value.magnitude), f"{value.units:~C}".replace("Δ°", "delta_deg")
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        return as_float(value), ""
    raise InputError(f"{name} = {value!r} is not a number, with or without a unit.")


@lru_cache(maxsize=1024)
def _conversion(written_in: str, unit: str) -> tuple[float, float]:
    """The factor and offset from `written_in` to `unit`. Raises LookupError or TypeError."""
    if unit in (written_in, written_in.replace("^2", "2").replace("²", "2")):
        return 1.0, 0.0
    base = unit.removeprefix("delta_")
    compact = written_in.replace(" ", "").replace("º", "°").replace("℃", "°C").replace("℉", "°F")
    everyday = _EVERYDAY.get(_ANY_CASE.get(compact.lower(), compact))
    if everyday and everyday[0] == base:
        return everyday[1], everyday[2] if base == unit else 0.0
    if everyday and everyday[0] in _KINDS and base in _KINDS:
        raise TypeError
    target = _parse(base)
    for source in _readings(written_in):
        if source.dimensionality == target.dimensionality:
            quantity = _registry().Quantity
            offset = float(quantity(0.0, source).to(target).magnitude)
            factor = float((quantity(1.0, source) - quantity(0.0, source)).to(target).magnitude)
            if "delta_" in written_in and unit == "K":
                raise TypeError
            return factor, offset if base == unit else 0.0
    raise TypeError


def _readings(text: str) -> list[Any]:
    """The ways to read a unit: as typed, and with all that follows a slash below the line (W/m2 K)."""
    top, slash, bottom = text.partition("/")
    spellings = [text, f"{top}/({bottom})"] if slash and "/" not in bottom else [text]
    readings = []
    for spelling in spellings:
        try:
            readings.append(_parse(spelling))
        except LookupError:
            continue
    if not readings:
        raise LookupError
    return readings


def _parse(text: str) -> Any:
    for typed, meant in (
        ("²", "2"), ("³", "3"), ("^", "**"), ("·", " "), ("$", "money"), ("€", "money"), ("¢", "cent"),
        ("°", " deg"), ("kgK", "kg K"), ("per ", "/"),
    ):  # fmt: skip
        text = text.replace(typed, meant)
    text = re.sub(r"(?<=[a-z])([23])(?!\d)", r"**\1 ", text)
    text = re.sub(r"(?<=[a-z\d ])-(?=[A-Za-z ])", " ", text)
    text = re.sub(r"(?<=[ /(*])([CFR])\b", r"deg\1", text).strip()
    if not _UNIT_TEXT.fullmatch(text):
        raise LookupError
    try:
        return _registry().parse_units("1" + text if text.startswith("/") else text)
    except Exception as error:  # Pint's parser raises half a dozen unrelated types.
        raise LookupError from error


@unique
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    for definition in _DEFINITIONS:
        registry.define(definition)
    return registry
