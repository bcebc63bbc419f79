"""Saved results and reports."""

import copy
import json
import pickle
from html.parser import HTMLParser
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from hotwell import InputError, flowsheets, load_result, write_report
from hotwell.flowsheets import binary, flash, solar_pond
from hotwell.units import Load, Sink, Source, Valve

AWKWARD = "=1+1 <script>alert(1)</script> $x_1$ & co"


@pytest.mark.parametrize("plant", [binary, flash, solar_pond])
def test_a_saved_optimum_comes_back_whole(plant, tmp_path):
    best = plant().optimize(starts=1)
    best.save(tmp_path / "best.json")
    saved = load_result(tmp_path / "best.json")
    assert saved.summary == best.summary
    assert saved.parameters == best.to_dict()["parameters"]
    for name in ("streams", "units", "starts"):
        ours, theirs = getattr(saved, name), getattr(best, name).dropna(axis=1, how="all")
        pd.testing.assert_frame_equal(ours, theirs, check_like=True, check_names=False, check_index_type=False)
    turbine = "turbine_1" if plant is flash else "turbine"
    for name, unit in ((f"{turbine}.inlet.T", "degF"), (f"{turbine}.power", "MW"), ("net_power", "kW")):
        assert saved.value(name, unit) == pytest.approx(best.value(name, unit))


def test_a_file_of_format_1_opens_and_starts_a_solve():
    path = Path(__file__).parents[1] / "data" / "result-format-1.json"
    assert load_result(path).value("well.T", "degC") == pytest.approx(150)
    assert flash(stages=1).solve(start=path)["net_power"] == pytest.approx(load_result(path)["net_power"], rel=1e-6)


def test_a_start_saves_iterations_and_cannot_change_the_answer(tmp_path, capsys):
    path, expected = tmp_path / "design.json", solar_pond().solve()
    expected.save(path)
    solar_pond().solve(start=path, verbose=True)
    assert capsys.readouterr().out.count("step") <= 3

    content = json.loads(path.read_text())
    content["start"] = {
        name: 1.2 * x if "transport" in name and "centre" not in name else x for name, x in content["start"].items()
    }
    path.write_text(json.dumps(content))
    assert solar_pond().solve(start=path).summary == pytest.approx(expected.summary)
    binary(fluid="R245fa").solve().save(path)
    assert binary().solve(start=path).summary == pytest.approx(binary().solve().summary)
    with pytest.raises(InputError, match="another flowsheet"):
        flash().solve(start=path)


@pytest.mark.parametrize(
    ("content", "reason"),
    [("", "damaged"), ("[]", "damaged"), ('{"format": 1}', "damaged"), ('{"format": 2}', "format 2")],
)
def test_other_files_are_refused(tmp_path, content, reason):
    (tmp_path / "x.json").write_text(content)
    with pytest.raises(InputError, match=reason):
        load_result(tmp_path / "x.json")


@pytest.fixture(scope="module")
def awkward():
    fs = binary()
    fs.name = AWKWARD
    fs.add_component("=SUM(A1)", Load(power="1 kW"))
    return fs.solve()


def test_a_page_stands_alone_and_keeps_text_as_text(awkward, tmp_path):
    write_report(awkward, tmp_path / "report.html", units="US")
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = (
        lambda tag, attributes: tags.append((tag, dict(attributes))),
        texts.append,
    )
    parser.feed((tmp_path / "report.html").read_text("utf-8"))
    assert {AWKWARD, "302 °F"} <= set(texts)
    assert not {"script", "link", "a"} & {tag for tag, _ in tags}
    sources = [attributes["src"] for _, attributes in tags if "src" in attributes]
    assert len(sources) >= 5
    assert all(source.startswith("data:image/") for source in sources)


def test_a_workbook_has_numbers_and_no_formula(awkward, tmp_path):
    write_report(awkward, tmp_path / "report.xlsx", units="US")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert ("resource_temperature", pytest.approx(302), "°F") in list(book["Parameters"].values)
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert any("=SUM(A1)" in str(cell.value) for cell in cells)
    assert "f" not in {cell.data_type for cell in cells}


def test_a_failed_report_leaves_the_old_one(awkward, tmp_path):
    (tmp_path / "report.html").write_text("old")
    with pytest.raises(InputError, match="system of units"):
        write_report(awkward, tmp_path / "report.html", units="imperial")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_result_can_be_copied_and_pickled(duplicate, tmp_path):
    class Local(Valve):
        pass

    fs = flowsheets.binary()
    fs.a, fs.valve, fs.b = Source("water", T=300, p=2e5, flow=1), Local(pressure_drop=1e4), Sink()
    fs.connect(fs.a, fs.valve, fs.b)
    result = fs.optimize(starts=1)
    twin = duplicate(result)
    fs.specify(brine_flow=50)
    fs.solve()
    assert twin.to_dict() == result.to_dict() and str(twin.view()) == str(result.view())
    assert twin["turbine.inlet.superheat"] == result["turbine.inlet.superheat"]
    assert twin.exergy().efficiency == result.exergy().efficiency
    assert duplicate(twin).summary == result.summary
    write_report(twin, tmp_path / "report.xlsx")
