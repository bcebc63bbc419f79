"""Fisher and Wright's (1984) plant, and the correlations that stand in for its charts."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids import Robbins, v_terminal
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from hotwell import InputError, SolveError
from hotwell.economics import CostSet
from hotwell.flowsheets import solar_pond
from hotwell.units.correlations import packings, particles
from hotwell.units.correlations.vessel_modules import MODULE_AREA, module_sizes

TABLE_8_2 = {"drop": (8.43, 27.8), "bubble": (8.94, 25.7), "packed-bed": (8.75, 26.5), "shell-and-tube": (8.98, 27.2)}


@pytest.mark.parametrize("kind", TABLE_8_2)
def test_the_studys_design_and_a_cheaper_optimum(kind):
    fs = solar_pond(condenser=kind)
    design, (efficiency, capital) = fs.solve(), TABLE_8_2[kind]
    assert design["net_power"] == pytest.approx(5e6)
    # Its pentane data give 3 % more work. Its brine pumps, 5 % of the power, rest on unstated data.
    assert 100 * design["efficiency"] == pytest.approx(efficiency, rel=0.08)
    # Most of the prices are the study's own, so the capital follows the size, and that the efficiency.
    assert design["capital_cost"] == pytest.approx(1e6 * capital, rel=0.08)
    best = fs.optimize()
    assert best["capital_cost"] < 0.99 * design["capital_cost"]
    assert best["net_power"] == pytest.approx(5e6)

    fs.freeze()
    seasons = fs.sweep({"cooling_water_temperature": ["12 degC", "20 degC", "27 degC"]})
    assert seasons.net_power[1] == pytest.approx(5e6)
    assert seasons.net_power[0] > 5e6 > seasons.net_power[2]


def test_the_strippers_and_the_spray_match_section_6_1():
    fs = solar_pond(condenser="drop", net_power=None)
    fs.pump.inlet.specify(flow=115)
    result = fs.solve()
    assert result["heat_input"] == pytest.approx(51.27e6, rel=2e-3)  # by CoolProp
    printed = {"deaerator.height": 6.5, "degasser.height": 8.4, "deaerator.area": 62, "deaerator.power": 48.7e3}
    printed |= {"condenser.area": 163, "condenser.height": 1.98, "deaerator.transfer_units": 5.7}
    # The study reads its correlations from logarithmic charts, which give a tenth at best.
    assert {name: result[name] for name in printed} == pytest.approx(printed, rel=0.1)


def test_a_module_costs_what_table_6_3_says():
    parts = [*module_sizes(MODULE_AREA, 7.5, openings=3, vessel_bed=1), ("packing", 6.5 * MODULE_AREA)]
    assert sum(CostSet.load("fisher-wright").cost(*part) for part in parts) == pytest.approx(100_700, rel=0.01)


def test_the_what_ifs():
    assert solar_pond(condenser="shell-and-tube", cooling_pond=True).solve()["efficiency"] == pytest.approx(
        0.0955, abs=0.002
    )
    bare = solar_pond(strippers=False).solve()
    assert 2e6 < bare["economics.pentane_cost"] < 3e6  # "over two million dollars", section 2.2
    assert "can explode" in bare.warnings[0]
    with pytest.raises(InputError, match="replaces the tower"):
        solar_pond(condenser="drop", cooling_pond=True)


@pytest.mark.parametrize(
    ("kind", "change", "reason"),
    [
        ("drop", {"cooling_range": 8}, "would leave warmer"),
        ("bubble", {"cooling_range": 8}, "would leave warmer"),
        ("drop", {"drop_diameter": "2.3 mm"}, "blow its drops away"),
        ("bubble", {"condenser.weber": 1}, "would weep"),
        ("packed-bed", {"pressure_gradient": 2500}, "would flood"),
    ],
)
def test_a_design_past_a_limit_is_refused_with_the_reason(kind, change, reason):
    fs = solar_pond(condenser=kind)
    fs.specify(change)
    with pytest.raises(SolveError, match=reason):
        fs.solve()


@settings(max_examples=12)
@given(st.sampled_from(list(TABLE_8_2)), st.floats(0.5e6, 2e7), st.floats(3, 6), st.floats(78e3, 100e3))
def test_any_design_starts_cold_and_its_heat_is_accounted_for(kind, power, rise, pressure):
    result = solar_pond(condenser=kind, net_power=power, cooling_range=rise, condenser_pressure=pressure).solve()
    shaft = result["turbine.power"] - result["pump.power"]
    assert result["heat_input"] - result["condenser.duty"] == pytest.approx(shaft)
    pumping = result["brine_pump.power"] - result["brine_turbine.power"]
    assert 40 * result["pond_area"] + pumping == pytest.approx(result["heat_input"])


@pytest.mark.parametrize(("share", "biot"), [(0.5, 5), (0.75, 5), (0.9, 2), (0.75, 1e6)])
def test_a_drops_time_is_that_of_conduction_under_a_growing_film(share, biot):
    edges = np.linspace(0, 1, 61)
    volumes, step = np.diff(edges**3), edges[1]

    def rates(_, T):
        inward = np.concatenate([[0], edges[1:-1] ** 2 * np.diff(T) / step, [0]])
        inward[-1] = (1 - T[-1]) / (step / 2 + volumes @ T / biot)
        return 3 * np.diff(inward) / volumes

    solution = solve_ivp(rates, (0, 2), np.zeros(60), "BDF", events=lambda _, T: volumes @ T - share, rtol=1e-6)
    assert particles.drop_fourier_number(share, biot) == pytest.approx(solution.t_events[0][0], rel=0.1)


def test_drag_fall_and_packing_agree_with_fluids_and_an_integration():
    for diameter in (3e-4, 1.3e-3, 2e-3):
        expected = v_terminal(diameter, 1182, 2.2, 7e-6)
        assert particles.terminal_velocity(diameter, 1182, 2.2, 7e-6) == pytest.approx(
            expected, rel=0.1
        )  # two fits of drag
    fall = solve_ivp(lambda _, y: [y[1], 9.80665 * (1 - (y[1] / 4) ** 2)], (0, 0.43), [0, 9], rtol=1e-9)
    assert particles.fall_height(0.43, 9, 4) == pytest.approx(fall.y[0, -1], rel=1e-5)
    expected = Robbins(L=29, G=1.2, rhol=1182, rhog=2.2, mul=1.8e-3, H=1, Fpd=47)
    assert packings.robbins(29, 1.2, 1182, 2.2, 1.8e-3, 47) == pytest.approx(expected, rel=2e-3)
    tate = (6 * 0.072 * 1e-3 / (998 * 9.80665)) ** (1 / 3)
    assert math.isclose(particles.bubble_size(1e-3, 0, 998, 0.072), tate)


def test_the_beds_gradient_is_robbinss_with_his_own_packing_factor():
    """154 per metre for 38 mm Berl saddles, where the makers give 215 (Perry's Handbook, 7th edition, table 14-7b)."""
    fs = solar_pond(condenser="packed-bed")
    result = fs.solve()
    area = result["condenser.area"] / result["condenser.area_margin"]
    brine = fs.condenser.cold.inlet.fluid
    state = brine.state(p=1e5, T=result["condenser.cold.inlet.T"], salt_fraction=0.25)
    L, G = (result[f"condenser.{side}.inlet.flow"] / area for side in ("cold", "hot"))
    vapor = PropsSI("D", "P", result["condenser.hot.inlet.p"], "T", result["condenser.hot.inlet.T"], "n-Pentane")
    gradient = Robbins(L, G, state.density, vapor, brine.transport(state).viscosity, H=1, Fpd=154 * 0.3048)
    assert gradient == pytest.approx(result["condenser.pressure_gradient"], rel=0.015)  # the factor has three figures
