"""Whatever a reader is given, it ends in a result or an InputError."""

import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_weather import IN_UTC, SAMPLES

from hotwell import Flowsheet, InputError
from hotwell.base.quantities import to_si
from hotwell.flowsheets import binary
from hotwell.flowsheets.case import Case
from hotwell.readers.summaries import drop_summaries
from hotwell.readers.tables import read_table
from hotwell.readers.weather import read_weather
from hotwell.units import Mixer, Splitter

ODD = [
    "",
    "0",
    "-1",
    "24",
    "1e400",
    "9" * 400,
    "nan",
    "inf",
    "1,5",
    "²",
    "٣",
    "24:00",
    "0001-01-01",
    "+99:00",
    "Total",
    "free",
]
ODD += ["true", "[]", "{}", "[[1]]", "1979-05-27", "%", "degC", "bar", "**9", "/0", "dB", *'\n\t,;"[](){}=.:#\\ ']
MANY = 150
PIECES = st.sampled_from(ODD) | st.text(max_size=3)
TABLE = "Log\ndate;T [°C];p\n;;bar\n1.3.2024;20,5;1,1\n2.3.2024;21;1,2\n3.3.2024;22;1\n4.3.2024;19;1\nMin;19;1\n"
CASES = [
    'format = 1\nplant = "binary"\n[parameters]\nfluid = "R134a"\nbrine_flow = 50\nturbine.efficiency = "0,8"\n',
    'plant = "flash"\nstages = 2\nflash_pressures = ["3 bar", "1 bar"]\nbaumann = true\ncosts = "turton"\n',
]


@st.composite
def damaged(draw, texts):
    """One of the texts, with a few of its words or marks replaced."""
    parts = re.findall(r"\w+|\W", draw(st.sampled_from(texts)))
    for _ in range(draw(st.integers(1, 3))):
        parts[draw(st.integers(0, len(parts) - 1))] = draw(PIECES)
    return "".join(parts)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    file = tmp_path_factory.mktemp("texts") / "file.toml"
    return lambda text: (file.write_bytes(text.encode(errors="replace")), file)[1]


@settings(max_examples=MANY)
@given(st.lists(PIECES, max_size=5).map("".join), st.sampled_from(["", "K", "delta_K", "Pa", "W/m2/K"]))
def test_quantities(text, unit):
    for value in (text, f"1 {text}"):
        with suppress(InputError):
            assert abs(to_si(value, unit)) < float("inf")


@settings(max_examples=MANY)
@given(damaged([TABLE]))
def test_tables(saved, text):
    with suppress(InputError):
        table = read_table(saved(text), lambda name: name in ("T", "p"), "T and p")
        drop_summaries(table)
        assert all(len(table.numbers(x, "K" if x.name == "T" else "Pa")) == len(table.lines) for x in table.columns)


@settings(max_examples=MANY)
@given(damaged([*SAMPLES.values(), *(text for text, _ in IN_UTC.values())]), st.sampled_from([0, 3]))
def test_weather(saved, text, bridged):
    with suppress(InputError):
        assert read_weather(saved(text), bridged).hours.notna().all(axis=None)


@settings(max_examples=MANY)
@given(damaged(CASES))
def test_cases(saved, text):
    with suppress(InputError):
        assert isinstance(Case.read(saved(text)).build(), Flowsheet)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: binary(brine_flow=10**400), "not a finite number"),
        (lambda: Splitter(outlets=10**7), "from 2 to 200"),
        (lambda: Mixer(inlets=10**7), "from 1 to 200"),
    ],
)
def test_an_absurd_number_is_refused_at_once(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()


def test_slips_on_the_command_line_and_in_a_case(hotwell, tmp_path):
    free = hotwell("run", "binary", "--set", "heat_sink=wet-tower", "--set", "air_temperature=free", status=2)
    assert "lacks one specification" in free.err
    assert (
        'Was °C meant? Write "150 degC"' in hotwell("run", "binary", "--set", "resource_temperature=150", status=3).err
    )
    (tmp_path / "case.toml").write_text(CASES[0])
    assert Case.read(tmp_path / "case.toml").build().turbine.efficiency.value == 0.8
