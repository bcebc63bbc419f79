"""The live view without a browser. Expected figures come from `solve` on another flowsheet."""

import re
import socket

import hand_wired
import pyomo.environ as pyo
import pytest
from bokeh.document import Document

from hotwell import Flowsheet, InputError, SolveError, SpecificationError, load_flowsheet
from hotwell.explorer.plant import LivePlant
from hotwell.explorer.sliders import read, scale_of
from hotwell.explorer.view import View
from hotwell.flowsheets import binary, earth_air_pipe, flash, kalina, project, raft_river_flash, tower_fill
from hotwell.flowsheets.case import Case
from hotwell.plot.canvas import Scales
from hotwell.units import Load, Sink, Source


def frozen():
    (fs := binary()).freeze()
    return fs


def bare():
    fs = Flowsheet()
    fs.well, fs.drain = Source("water", T=400, p=1e6, flow=1), Sink()
    fs.connect(fs.well, fs.drain)
    return fs


PLANTS = [flash, kalina, project, raft_river_flash, tower_fill, earth_air_pipe, frozen, bare]


@pytest.mark.parametrize("build", [*PLANTS, hand_wired.heat_pump, hand_wired.orc_with_own_algebra])
def test_any_plant_shows_every_tab_and_follows_a_slider(build):
    view, fs = View(LivePlant.copy_of(build()), "US"), build()
    view.layout.get_root(Document())
    name, row = next((name, row) for name, row in view.sliders.rows.items() if row.scale.si in ("K", "kg/s"))
    row.slider.value -= row.slider.step
    fs.specify({name: f"{row.slider.value} {row.scale.target}"})
    assert view.plant.result.summary == pytest.approx(fs.solve().summary, rel=1e-3, abs=1e-9, nan_ok=True)
    left, right = view.layout.select(type(view._left))
    for left.active in range(4):
        right.active = 1 + left.active % 2
    right.active = 1
    for label in view._unit.options:
        view._unit.value = label
        assert re.search(r"<td>-?\d", view._text["values"].content["html"]), f"{label} shows no figure"
    assert 'class="error"' not in view._text["message"].content["html"]


def test_the_flowsheet_is_left_alone_and_a_unit_may_be_called_explore():
    fs = binary()
    explorer = fs.explore()
    explorer.flowsheet.specify(brine_flow=50)
    assert fs.solve()["brine_flow"] == 100 and explorer.result["net_power"] == pytest.approx(fs.net_power.value)
    fs.explore = Load(power=1e3)
    with pytest.raises(SpecificationError):
        binary(brine_flow=None).explore()


def test_a_bare_number_is_in_the_unit_shown():
    """1 psi is 6894.757 Pa, and a difference of 9 °F is 5 K."""
    pressure, pinch = (scale_of(Scales("US"), unit, 1) for unit in ("Pa", "delta_K"))
    found = [read(text, pressure, "p") for text in ("100", " 100 psia", "2 bar")]
    assert [*found, read("9", pinch, "pinch")] == pytest.approx([689475.7, 689475.7, 2e5, 5])
    assert read("5 mm", scale_of(Scales("SI"), "m", 1), "depth") == 0.005
    for text in ("", "nan", "1e999", "3 kg/s", "__import__('os')"):
        with pytest.raises(InputError):
            read(text, pressure, "p")


def test_an_impossible_value_is_taken_back_with_its_rule():
    plant = LivePlant.copy_of(binary())
    first = plant.result
    with pytest.raises(SolveError):
        plant.set("turbine_inlet_pressure", "2 bar")
    assert plant.result is first and plant.settings["turbine_inlet_pressure"].is_ruled
    plant.set("resource_temperature", 430)
    assert plant.result.summary == pytest.approx(binary(resource_temperature=430).solve().summary, rel=1e-4)


def test_only_what_a_result_depends_on_is_offered_and_another_swap_is_taken_back():
    plant = LivePlant.copy_of(binary())
    outcome = plant.outcomes()["efficiency"]
    assert "turbine_efficiency" in plant.causes(outcome) and not {"brine_flow", "heater_u"} & {*plant.causes(outcome)}
    with pytest.raises(SpecificationError):
        plant.exchange(outcome, plant.settings["heater_u"])
    assert plant.count == 0 and "heater_u" in plant.settings and "efficiency" not in plant.settings


def test_a_property_that_had_no_variable_can_be_specified_and_the_count_follows():
    plant = LivePlant.copy_of(hand_wired.orc())
    plant.exchange(plant.outcomes()["turbine.outlet.superheat"], None)
    assert plant.count == -1 and "too many" in plant.advice
    with pytest.raises(InputError, match="must be zero"):
        plant.case_file()
    plant.exchange(None, plant.settings["turbine.inlet.superheat"])
    plant.set("turbine.outlet.superheat", 30)
    fs = hand_wired.orc()
    fs.specify({"turbine.inlet.superheat": None, "turbine.outlet.superheat": 30})
    assert plant.count == 0 and plant.result["net_power"] == pytest.approx(fs.solve()["net_power"], rel=1e-6)


def test_a_pyomo_parameter_has_a_slider():
    fs = hand_wired.orc()
    fs.condenser.specify(T=None)
    fs.river = pyo.Param(mutable=True, initialize=290.0)
    fs.cooling = pyo.Constraint(expr=fs.river + 12 == fs.condenser.T)
    plant = LivePlant.copy_of(fs)
    plant.set("river", 295)
    assert plant.result["condenser.T"] == pytest.approx(307) and fs.river.value == 290


def test_the_case_file_gives_the_plant_again(tmp_path):
    case, path = Case("flash", {"stages": "2"}), tmp_path / "plant.toml"
    for plant, name in (
        (LivePlant.copy_of(case.build(), case), "resource_temperature"),
        (LivePlant.copy_of(hand_wired.orc()), "well.T"),
    ):
        plant.set(name, "290 degF")
        plant.optimize("maximize", "net_power", {} if plant.case else {"turbine.inlet.p": (1e6, 3e6)})
        path.write_text(plant.case_file(), encoding="utf-8")
        again = Case.read(path).build() if plant.case else load_flowsheet(path)
        assert again.solve().summary == pytest.approx(plant.result.summary, rel=1e-6)
        assert "290 degF" in path.read_text("utf-8") and ('plant = "flash"' in path.read_text("utf-8")) == bool(
            plant.case
        )
    with pytest.raises(InputError, match="cannot be written as data"):
        LivePlant.copy_of(raft_river_flash()).case_file()


def test_a_port_that_is_taken_and_a_plant_with_no_solution_are_refused(hotwell):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another" in hotwell("explore", "binary", "--port", taken.getsockname()[1], status=2).err
    assert "65535" in hotwell("explore", "binary", "--port", 70000, status=2).err
    hotwell("explore", "binary", "--set", "resource_temperature=20 degC", status=3)
