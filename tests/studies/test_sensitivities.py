"""Derivatives against central differences, and fronts against a search."""

import numpy as np
import pytest

from hotwell import Flowsheet, InputError
from hotwell.flowsheets import binary, flash, heber_heater, kalina, raft_river_flash, solar_pond, unterhaching
from hotwell.units import ShellAndTube, Sink, Source


@pytest.mark.parametrize(
    "build",
    [binary, lambda: flash(stages=2), kalina, lambda: solar_pond(condenser="drop"), unterhaching],
    ids=["binary", "flash", "kalina", "solar-pond", "unterhaching"],
)
def test_every_slope_matches_a_central_difference(build):
    fs = build()
    slopes, base = fs.sensitivities(), fs.solve()
    sizes = np.abs([base[name] for name in slopes.columns])
    values = {name: np.ravel(base[name])[0] for name in slopes.index}
    inputs = {name: value for name, value in values.items() if value not in (0, 1)}
    assert len(inputs) >= 5
    for name, value in inputs.items():
        step = (6e-5 if name.endswith("temperature") else 5e-4) * value
        rows = fs.sweep({name: value + step * np.array([-2, -1, 1, 2])}, outputs=slopes.columns)[slopes.columns]
        expected = rows.T @ [1, -8, 8, -1] / (12 * step)
        error = (slopes.loc[name] - expected).abs() - 1e-5 * expected.abs()
        assert (error <= 1e-6 * (sizes + 1e-3) / value).all(), (name, slopes.loc[name], expected)


@pytest.mark.parametrize(
    ("plant", "study", "name", "step"),
    [
        (binary, {"starts": 1}, "resource_temperature", 0.02),
        (lambda: flash(stages=2), {}, "resource_temperature", 0.05),
        (binary, {"minimize": "energy_cost", "vary": ["turbine_inlet_pressure", "heater_pinch"]}, "heater_u", 1.0),
        (solar_pond, {}, "cooling_water_temperature", 0.4),
        (lambda: heber_heater(resource_temperature=454), {}, "resource_temperature", 0.3),
    ],
)
def test_an_optimums_slopes_match_optimising_again(plant, study, name, step):
    fs = plant()
    slopes, centre = fs.sensitivities(inputs=[name], optimize=study), fs.solve()[name]
    rows = fs.sweep({name: centre + step * np.array([-2, -1, 1, 2])}, optimize=study)[slopes.columns]
    expected, sizes = rows.T @ [1, -8, 8, -1] / (12 * step), rows.iloc[0].abs() / centre
    errors = (slopes.loc[name] - expected).abs() - 1e-3 * sizes
    assert (errors <= 2e-3 * expected.abs()).all(), (slopes.T, expected)
    goal = study.get("minimize") or fs.study.minimize or fs.study.maximize
    assert slopes.loc[name, goal] == pytest.approx(expected[goal], rel=1e-5)


def test_a_tornado_ranks_by_swing():
    table = binary().tornado("net_power", {"brine_flow": (90, 110), "pump_efficiency": None, "heater_u": None})
    assert list(table.index) == ["brine_flow", "pump_efficiency", "heater_u"]
    assert table.at_high["brine_flow"] == pytest.approx(binary(brine_flow=110).solve()["net_power"])
    assert table.swing["heater_u"] == pytest.approx(0, abs=1e-6)


def test_what_has_no_derivative_is_refused():
    with pytest.raises(InputError, match="is a result"):
        binary().sensitivities(inputs=["working_fluid_flow"])
    with pytest.raises(InputError, match="whole-number"):
        raft_river_flash().sensitivities(optimize=True)


def test_no_point_of_a_grid_beats_the_pareto_front():
    fs, vary = binary(), {"turbine_inlet_pressure": (12e5, 28e5), "heater_pinch": (2, 20)}
    front = fs.pareto(maximize="net_power", minimize="capital_cost", vary=vary, count=6)
    assert (front.status == "solved").all()
    assert front.net_power.is_monotonic_decreasing and front.capital_cost.is_monotonic_decreasing
    grid = fs.sweep({name: np.linspace(*bounds, 40) for name, bounds in vary.items()})
    for design in front.itertuples():
        rivals = grid.net_power[grid.capital_cost <= design.capital_cost * (1 + 1e-5)]
        assert 0.98 * design.net_power < rivals.max() <= design.net_power * (1 + 1e-5)


def test_a_slope_by_composition_includes_that_of_the_transport_properties():
    fs = Flowsheet()
    fs.well = Source("brine", T=400, p=1e6, flow=40, salt_fraction=0.08)
    fs.feed = Source("water", T=300, p=1e6, flow=40)
    fs.heater = ShellAndTube(tubes=300, tube_length=6, baffle_spacing="0.3 m")
    fs.drain, fs.product = Sink(), Sink()
    fs.connect(fs.well, fs.heater.hot, fs.drain)
    fs.connect(fs.feed, fs.heater.cold, fs.product)
    slope = fs.sensitivities(["heater.U"], ["well.salt_fraction"]).iloc[0, 0]
    low, high = fs.sweep({"well.salt_fraction": [0.079, 0.081]}, outputs=["heater.U"])["heater.U"]
    assert slope == pytest.approx((high - low) / 0.002, rel=1e-3)
