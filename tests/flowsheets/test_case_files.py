"""Case files: the examples, the commented ones, and those that people's editors write."""

import json
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hotwell import InputError
from hotwell.flowsheets.case import Case, plants

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("plant", plants())
def test_each_plant_has_an_example_that_solves(plant, hotwell):
    assert Case.read(EXAMPLES / f"{plant}.toml").plant == plant
    assert json.loads(hotwell("run", EXAMPLES / f"{plant}.toml", "--json").out)["status"] == "solved"


@pytest.mark.parametrize("plant", plants())
def test_a_commented_case_holds_the_defaults(plant, hotwell, tmp_path):
    hotwell("new", plant, "--output", "case.toml")
    assert "exists already" in hotwell("new", plant, "--output", "case.toml", status=2).err
    path = tmp_path / "case.toml"
    assert Case.read(path).values == {}
    heading, marker, rest = path.read_text("utf-8").partition("[parameters]")
    path.write_text(heading + marker + re.sub(r"(?m)^# ", "", rest), encoding="utf-8")
    assert Case.read(path).build().solve().summary == pytest.approx(plants()[plant]().solve().summary, nan_ok=True)


@given(
    hundredths=st.integers(10_000, 25_000),
    mark=st.sampled_from(".,"),
    unit=st.sampled_from([" degC", " °C", "°C", " DEGC"]),
    spell=st.sampled_from([str.lower, str.upper, str.title]),
    quotes=st.sampled_from(['""', "''", "“”"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r", "\r\n\r\n"]),
)
def test_any_ordinary_spelling_reads_the_same(tmp_path_factory, hundredths, mark, unit, spell, quotes, encoding, end):
    value = quotes[0] + f"{hundredths / 100:.2f}".replace(".", mark) + unit + quotes[1]
    lines = [
        spell("format = 1"),
        spell('plant = "flash"'),
        spell("[parameters]"),
        spell("resource_temperature = ") + value,
    ]
    path = tmp_path_factory.mktemp("case") / "case.toml"
    path.write_bytes(end.join(lines).encode(encoding))
    assert Case.read(path).build().well.T.value == pytest.approx(hundredths / 100 + 273.15)


@given(st.binary(max_size=60) | st.text('plant=binry"[].,\n 0159e-_{}', max_size=60).map(str.encode))
def test_any_content_is_read_or_refused(tmp_path_factory, content):
    path = tmp_path_factory.mktemp("case") / "case.toml"
    path.write_bytes(b'plant = "binary"\nbrine_flow = ' + content)
    try:
        assert Case.read(path).plant == "binary"
    except InputError as error:
        assert "case.toml" in str(error)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ('brine_flow = "1,200 kg/s"', "line 3: brine_flow = 1,200 kg/s: write one number"),
        ("brine_flow = 12,5", "line 3"),
        ("""brine_flow = '__import__("os").getpid()'""", "line 3: .* is not a number"),
        ("brine_flow = 1\nBrine_Flow = 2", "twice"),
        ("brine_flow = " + "[" * 5000, "not valid TOML"),
        ("#" * 1_100_000, "too large"),
    ],
    ids=range(6),
)
def test_what_is_ambiguous_or_wrong_is_refused_with_its_line(tmp_path, line, reason):
    (tmp_path / "case.toml").write_text(f'plant = "binary"\n\n{line}')
    with pytest.raises(InputError, match=reason):
        Case.read(tmp_path / "case.toml")


@pytest.mark.parametrize("plant", plants())
def test_each_plant_has_a_study_of_its_own(plant):
    assert plants()[plant]().study.vary
