"""A printed result is for people."""

import re

import pytest

from hotwell import InputError
from hotwell.base.quantities import show
from hotwell.flowsheets import binary, flash, heber_flash, kalina


def test_a_unit_shows_a_few_figures_and_the_rest_on_request():
    result = heber_flash().solve()
    tower = dict(dict(result.view().sections())["Units"][1:])["tower"]
    assert tower.count(", ") <= 5 and "fan_power" in tower and "louver_loss" not in tower
    ((title, (_, *rows)),) = result.details("tower", units="US").sections()
    assert title == "tower (WetTower)" and len(rows) > 40 and "ft²" in {row[0]: row[1] for row in rows}["area"]
    with pytest.raises(InputError, match="Did you mean 'tower'"):
        result.details("towr")


def test_saturated_streams_are_called_so_and_the_dataframe_keeps_its_words():
    result = flash().solve()
    phases = {row[0]: row[2] for row in dict(result.view().sections())["Streams"]}
    names = "well.outlet", "vessel_1.liquid", "vessel_1.vapor", "turbine_1.outlet"
    assert [phases[name] for name in names] == ["saturated liquid"] * 2 + ["saturated vapor", "two-phase"]
    assert set(result.streams.phase) == {"liquid", "two-phase", "vapor"}


@pytest.mark.parametrize(
    "plant", [heber_flash, lambda: binary(heat_sink="air-cooled"), lambda: kalina(ammonia_fraction=0.95)]
)
def test_rounding_error_is_printed_as_zero(plant):
    result = plant().solve()
    assert re.findall(r".*e-[1-9]\d.*", f"{result.view()}\n{result.details()}") == []
    assert (show(-1.8e-28, "W"), show(1e-12, "m")) == ("0 W", "1e-12 m")


def test_the_command_gives_details(hotwell):
    assert "hot_end_difference" not in hotwell("run", "binary").out
    assert "hot_end_difference" in hotwell("run", "binary", "--details", "heater").out
    assert "economics (Economics)" in hotwell("run", "binary", "--details", "all").out
    hotwell("run", "binary", "--details", "nothing", status=2)
