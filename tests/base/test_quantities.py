"""Reading quantities, against Pint and the definitions of the units."""

import contextlib

import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hotwell import InputError
from hotwell.base.quantities import from_si, show, to_si

UNITS = pint.UnitRegistry()


@given(
    number=st.floats(-1e6, 1e6),
    pair=st.sampled_from(
        [("degC", "K"), ("degF", "K"), ("degR", "K"), ("kPa", "Pa"), ("MPa", "Pa"), ("bar", "Pa"), ("psi", "Pa"),
         ("inHg", "Pa"), ("MW", "W"), ("Btu/h", "W"), ("lb/h", "kg/s"), ("t/h", "kg/s"), ("kJ/kg", "J/kg"), ("mm", "m")]
    ),
)  # fmt: skip
def test_agrees_with_pint_and_round_trips(number, pair):
    written, unit = pair
    amount = to_si(f"{number!r} {written}", unit)
    assert amount == pytest.approx(UNITS.Quantity(number, written).to(unit).magnitude, rel=1e-12, abs=1e-9)
    assert to_si(UNITS.Quantity(number, written), unit) == pytest.approx(amount, rel=1e-12, abs=1e-9)
    assert from_si(amount, unit, written) == pytest.approx(number, abs=1e-8)


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("2 barg", "Pa", 301325),
        ("2 barg", "delta_Pa", 2e5),
        ("20 PSIA", "Pa", 137895.146),
        ("150°C", "K", 423.15),
        ("300 °F", "K", 422.0389),
        ("10 degF", "delta_K", 50 / 9),
        ("5 degC", "delta_K", 5),
        ("85 %", "", 0.85),
        ("1e3", "W", 1000),
        ("500 W/m2K", "W/m2/K", 500),
        ("0.5 kW/(m² K)", "W/m2/K", 500),
        ("1 Btu/h/ft^2/degF", "W/m2/K", 5.67826),
        ("1 Btu/hr-ft2-F", "W/m2/K", 5.67826),
        ("150 l/s", "m3/s", 0.15),
        ("100 gpm", "m3/s", 0.00630902),
        ("2 $/ft2", "money/m2", 21.52782),
        ("12 ¢/kWh", "money/kWh", 0.12),
        ("1 /month", "1/year", 12),
    ],
)
def test_spellings(text, unit, expected):
    assert to_si(text, unit) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "value",
    [
        "",
        "hot",
        "nan",
        "1e999",
        "1,5 bar",
        "2*3",
        "__import__('os')",
        "1 bar**9**9**9",
        True,
        [1],
        float("inf"),
        "1" * 500,
    ],
)
def test_what_is_not_a_quantity_is_refused(value):
    with pytest.raises(InputError):
        to_si(value, "Pa")


@settings(max_examples=300)
@given(st.text("0123456789.e-+*/^() barKPam°%$", max_size=15))
def test_any_text_gives_a_number_or_an_input_error(text):
    with contextlib.suppress(InputError):
        assert isinstance(to_si(text, "Pa"), float)


def test_shown_as_written():
    assert show(to_si("300 degF", "K"), "K") == "300 °F"
    assert show(4.5e6, "W") == "4.5 MW"
