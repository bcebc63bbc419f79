import math

import fluids
import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from ht.conv_tube_bank import baffle_correction_Bell, baffle_leakage_Bell, bundle_bypassing_Bell
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

from hotwell import Flowsheet
from hotwell.base.errors import InputError, SolveError
from hotwell.units import Fouling, ShellAndTube, Sink, Source
from hotwell.units.correlations.bell_delaware import LAYOUTS, Bundle, ideal_bank
from hotwell.units.correlations.convection import gnielinski
from hotwell.units.correlations.friction import churchill

BORE = 0.01905 - 2 * 0.00165


def exchanger(hot_flow=40, cold_flow=40, hot_T=400, cold=("water", 300, 1e6), **options):
    fs = Flowsheet()
    fs.well = Source("water", T=hot_T, p="10 bar", flow=hot_flow)
    fs.feed = Source(cold[0], T=cold[1], p=cold[2], flow=cold_flow)
    fs.hx = ShellAndTube(**options)
    fs.drain, fs.product = Sink(), Sink()
    fs.connect(fs.well, fs.hx.hot, fs.drain)
    fs.connect(fs.feed, fs.hx.cold, fs.product)
    return fs


def bundle(shell=0.6, strips=0, cut=0.25):
    return Bundle(
        LAYOUTS["triangular"],
        shell_diameter=shell,
        tube_diameter=0.01905,
        pitch_ratio=1.25,
        baffle_spacing=shell / 2,
        baffle_cut=cut,
        bundle_clearance=0.015,
        baffle_clearance=0.0048,
        hole_clearance=0.0008,
        sealing_strips=strips,
    )


def water(T):
    return [PropsSI(name, "T", T, "P", 1e6, "water") for name in ("D", "V", "L", "C", "Prandtl")]


@pytest.mark.parametrize("Re", [500, 3e3, 1e4, 1e5, 4e6])
def test_tube_correlations_match_fluids_and_ht(Re):
    f = churchill(Re, 1e-4)
    assert f == approx(fluids.friction.Churchill_1977(Re, 1e-4), rel=1e-12)
    assert gnielinski(Re, 3, f) == approx(ht.turbulent_Gnielinski(Re, 3, f) if Re > 2300 else 3.66, rel=1e-12)


@pytest.mark.parametrize(("shell", "strips", "cut"), [(0.3, 0, 0.2), (0.6, 2, 0.25), (1.5, 1, 0.45)])
def test_shell_corrections_match_ht(shell, strips, cut):
    b = bundle(shell, strips, cut)
    assert b.window_factor == approx(baffle_correction_Bell(1 - 2 * b.window_share, "HEDH"))
    leakage = baffle_leakage_Bell(b.shell_leak_area, b.tube_leak_area, b.crossflow_area, "HEDH")
    assert b.leakage_factor == approx(leakage)
    assert b.bypass_factor == approx(bundle_bypassing_Bell(b.bypass_share, strips, b.crossflow_rows, method="HEDH"))
    assert b.tubes == approx(ht.hx.Ntubes_HEDH(shell - 0.015, 0.01905, 1.25 * 0.01905, angle=30), abs=1, rel=2e-3)


@pytest.mark.parametrize("Re", [2e3, 2e4, 9e4])
def test_ideal_bank_is_near_zukauskas(Re):
    # A different correlation of similar data, so only its scatter can be asked for.
    layout, pitch = LAYOUTS["triangular"], 0.025
    nusselt = ideal_bank(Re, 1.25, layout.colburn) * Re * 3 ** (1 / 3)
    assert nusselt == approx(ht.Nu_Zukauskas_Bejan(Re, 3, 30, 0.866 * pitch, pitch), rel=0.1)
    drop = ht.dP_Zukauskas(Re, 1, pitch, 0.866 * pitch, 0.02, 1000, 1)
    assert 2 * ideal_bank(Re, 1.25, layout.friction) * 1000 == approx(drop, rel=0.2)


@pytest.mark.parametrize("tube_side", ["hot", "cold"])
def test_rating_matches_ht_and_fluids_where_properties_are_constant(tube_side):
    flows = {"hot": 40, "cold": 30}
    shell_side = "cold" if tube_side == "hot" else "hot"
    geometry = {"tubes": 300, "tube_length": 5, "shells_in_series": 2, "residual_resistance": 1e-4}
    result = exchanger(40, 30, 351, ("water", 349, 1e6), tube_side=tube_side, **geometry).solve()
    means = {side: (result[f"hx.{side}.inlet.T"] + result[f"hx.{side}.outlet.T"]) / 2 for side in flows}

    rho, mu, k, cp, Pr = water(means[tube_side])
    V = flows[tube_side] / (300 * math.pi / 4 * BORE**2 * rho)
    Re = rho * V * BORE / mu
    f = fluids.friction.Churchill_1977(Re, 0)
    inner = ht.turbulent_Gnielinski(Re, Pr, f) * k / BORE
    assert result["hx.tube_film"] == approx(inner, rel=1e-3)
    K = fluids.K_from_f(f, 5, BORE) + 0.5 + fluids.exit_normal()
    assert result[f"hx.{tube_side}_pressure_drop"] == approx(2 * fluids.dP_from_K(K, rho, V), rel=1e-3)

    # The shell side, in the form that Taborek prints.
    rho, mu, k, cp, Pr = water(means[shell_side])
    b, m = bundle(result["hx.shell_diameter"]), flows[shell_side]
    G = m / b.crossflow_area
    Re = G * 0.01905 / mu
    j = 0.321 * (1.33 / 1.25) ** (1.45 / (1 + 0.14 * Re**0.519)) * Re**-0.388
    f = 0.372 * (1.33 / 1.25) ** (7 / (1 + 0.14 * Re**0.5)) * Re**-0.123
    outer = j * cp * G * Pr ** (-2 / 3) * b.window_factor * b.leakage_factor * b.bypass_factor
    assert result["hx.shell_film"] == approx(outer, rel=1e-3)
    baffles, ideal = result["hx.baffles"], 2 * f * b.crossflow_rows * G**2 / rho
    across = (baffles - 1) * ideal * b.bypass_drop_factor * b.leakage_drop_factor
    window = (2 + 0.6 * b.window_rows) * m**2 / (2 * rho * b.crossflow_area * b.window_area)
    ends = 2 * ideal * (1 + b.window_rows / b.crossflow_rows) * b.bypass_drop_factor
    drop = 2 * (across + baffles * window * b.leakage_drop_factor + ends)
    assert result[f"hx.{shell_side}_pressure_drop"] == approx(drop, rel=1e-3)

    area = 2 * 300 * math.pi * 0.01905 * 5
    wall = ht.R_cylinder(BORE, 0.01905, 50, 1) * math.pi * 0.01905
    U = 1 / (0.01905 / BORE / inner + wall + 1 / outer + 1e-4)
    assert (result["hx.area"], result["hx.U"]) == approx((area, U), rel=1e-3)
    rated = ht.effectiveness_NTU_method(40, 30, cp, cp, "counterflow", Thi=351, Tci=349, UA=U * area)
    assert result["hx.duty"] == approx(rated["Q"], rel=0.02)  # ht leaves out the heating by friction


@settings(max_examples=8, deadline=None, derandomize=True, phases=[Phase.generate])
@given(
    flow=st.floats(20, 200),
    pinch=st.floats(7, 15),
    tube_side=st.sampled_from(["hot", "cold"]),
    layout=st.sampled_from(list(LAYOUTS)),
)
def test_a_sized_exchanger_rates_to_its_design_and_conserves_energy(flow, pinch, tube_side, layout):
    options = {"tube_side": tube_side, "layout": layout, "shells_in_series": 3, "fouling": Fouling(1e-4)}
    streams = (flow, flow, 440, ("isobutane", 310, 5e6))
    sized = exchanger(*streams, pinch=pinch, tube_velocity=0.4, **options).solve()
    rated = exchanger(*streams, tubes=sized["hx.tubes"], tube_length=sized["hx.tube_length"], **options).solve()
    assert rated["hx.pinch"] == approx(pinch, abs=1e-3)
    leaving = PropsSI("H", "T", rated["product.T"], "P", rated["product.p"], "isobutane")
    assert rated["hx.duty"] == approx(flow * (leaving - PropsSI("H", "T", 310, "P", 5e6, "isobutane")), rel=1e-6)


def test_both_pressure_drops_set_the_baffle_spacing():
    rated = exchanger(tubes=300, tube_length=6, baffle_spacing="0.3 m").solve()
    given = {name: rated[f"hx.{name}"] for name in ("duty", "hot_pressure_drop", "cold_pressure_drop")}
    sized = exchanger(baffle_spacing_ratio=None, **given).solve()
    assert [sized[f"hx.{name}"] for name in ("tubes", "tube_length", "baffle_spacing")] == approx([300, 6, 0.3])


@pytest.mark.parametrize(
    ("fouling", "options", "expected"),
    [
        (Fouling(2e-4), {"residual_resistance": 3e-5}, 3e-5 + 1e-4 * 0.01905 / BORE),  # Pope et al., Eq. 2
        (Fouling(2e-4, side="shell"), {"cleaning_effectiveness": 0.8}, 1e-4 / 0.8),  # Eq. 5a
        (Fouling(2e-4, side="shell", time_constant="3 month"), {}, 5e-5 * (1 - math.exp(-2))),  # Kern and Seaton
    ],
)
def test_fouling_follows_its_closed_form(fouling, options, expected):
    result = exchanger(tubes=300, tube_length=6, fouling=fouling, cleaning_frequency=2, **options).solve()
    assert result["hx.fouling_resistance"] == approx(expected)
    assert 1 / result["hx.U"] - 1 / result["hx.U_clean"] == approx(expected)


def test_stepped_fouling_is_weighted_by_conductance():
    # Equal flows of water keep the temperature difference nearly constant, so each kelvin weighs the same.
    result = exchanger(pinch=25, tubes=600, fouling=Fouling([4e-4, 1e-4], steps=[350])).solve()
    T = np.linspace(result["drain.T"], 400, 1000)
    assert result["hx.fouling_rate"] == approx(np.where(T < 350, 4e-4, 1e-4).mean() * 0.01905 / BORE, rel=0.02)


def test_boiling_is_refused():
    with pytest.raises(SolveError, match="boil or condense on its cold side"):
        exchanger(cold=("isobutane", 300, 1e6), tubes=600, tube_length=4).solve()


def test_a_correlation_out_of_range_is_named():
    assert any("Gnielinski" in text for text in exchanger(hot_flow=1, tubes=300, tube_length=3).solve().warnings)


@pytest.mark.parametrize(
    "make",
    [
        lambda: ShellAndTube(tube_side="left"),
        lambda: ShellAndTube(layout="round"),
        lambda: ShellAndTube(tube_wall="10 mm"),
        lambda: ShellAndTube(cleaning_frequency=2),
        lambda: ShellAndTube(fouling=1e-4),
        lambda: Fouling([1e-4, 2e-4]),
        lambda: Fouling(-1e-4),
    ],
)
def test_bad_input_is_refused(make):
    with pytest.raises(InputError):
        make()
