"""The pictures' content, against CoolProp and the balances."""

import re
from collections import Counter

import hand_wired
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from test_pictures import assert_cleanly_routed, assert_legible, lines, solved, texts

from hotwell import InputError, plot
from hotwell.flowsheets import flash, kalina


def words(figure):
    return "\n".join(text.get_text() for text in texts(figure))


@pytest.mark.parametrize("result", [lambda: solved("flash-binary"), lambda: hand_wired.two_loops_in_series().solve()])
def test_every_loop_with_a_turbine_is_drawn(result):
    result = result()
    figure = plot.ts(result)
    assert_legible(figure)
    drawn = {line.get_gid() for axes in figure.axes for line in axes.lines}
    turbines = result.units.query("type.str.contains('Turbine')").index
    assert len(turbines) == 2 and {f"process {name}" for name in turbines} <= drawn


def test_an_open_feed_heater_follows_its_isobar():
    result = hand_wired.steam_cycle_with_deaerator().solve()
    (axes,), p = plot.ts(result).axes, result["deaerator.outlet.p"]
    ways = lines(axes, "process deaerator")
    assert len(ways) == 2 and min(map(len, ways)) > 20
    for s, T in (way.T for way in ways):
        assert pytest.approx(PropsSI("T", "P", p, "S", s * 1e3, "water"), abs=0.01) == T + 273.15


@pytest.mark.parametrize("fraction", [0.6, 0.95])
def test_the_kalina_dome_is_one_line_round_the_cycle(fraction):
    result = kalina(ammonia_fraction=fraction).solve()
    (dome,) = lines(plot.ts(result).axes[0], "dome")
    T = result.streams.query("fluid == 'ammonia-water'")["T"] - 273.15
    assert dome[:, 1].max() > T.max() and (T.min() - 16 < dome[[0, -1], 1]).all() and (dome[[0, -1], 1] < T.min()).all()


@pytest.mark.parametrize("case", ["air-cooled", "recuperated", "heber-flash", "project", "unterhaching"])
def test_the_signed_powers_sum_to_the_net(case):
    found = re.findall(r"([+−])([\d.,]+) ([kM]?)W", words(plot.flowsheet(solved(case))))
    watts = [
        float(f"{sign}{x}".replace("−", "-").replace(",", "")) * {"": 1, "k": 1e3, "M": 1e6}[size]
        for sign, x, size in found
    ]
    assert sum(watts) == pytest.approx(solved(case)["net_power"], rel=1e-3)


def test_the_stream_table_has_quality_and_composition():
    shown, result = words(plot.flowsheet(solved("kalina"))).splitlines(), solved("kalina")
    numbers = result["turbine.outlet.quality"], result["separator.liquid.ammonia_fraction"]
    assert {"quality", "ammonia", *(f"{x:.3g}" for x in numbers)} <= set(shown)


def test_a_heat_pumps_heat_is_delivered():
    result = hand_wired.heat_pump().solve()
    for shown in (words(plot.exergy(result)), words(plot.exergy_flow(result))):
        assert "delivered as heat" in shown and "rejected" not in shown
    exergy, (inlet, outlet) = (
        result.exergy(),
        (result.streams.loc[x] for x in ("compressor.outlet", "condenser.outlet")),
    )
    expected = inlet.flow * (inlet.h - outlet.h - 288.15 * (inlet.s - outlet.s))
    assert (
        exergy.breakdown()["delivered as heat"].sum() == pytest.approx(expected) == exergy.units.rejected["condenser"]
    )
    assert "delivered as heat" in repr(exergy) and "efficiency" not in repr(exergy)


@pytest.mark.parametrize("stages", [5, 7])
def test_no_lines_of_a_long_flash_train_cross(stages):
    result = flash(stages=stages).solve()
    assert_cleanly_routed(figure := plot.flowsheet(result), len(result.streams))
    assert max(Counter(map(tuple, np.vstack([x[1:-1] for x in lines(figure.axes[0], "stream")]))).values()) == 1


def test_the_composite_curves_hold_each_streams_enthalpy():
    result = hand_wired.dual_pressure_orc().solve()
    (axes,) = plot.composite(result, units="SI").axes
    (hot,), (cold,) = lines(axes, "hot"), lines(axes, "cold")
    h = PropsSI("H", "T", hot[:, 1] + 273.15, "P", result["well.p"], "water")
    assert hot[:, 0] == pytest.approx(result["well.flow"] * (h - result["reinjection.h"]) / 1e6, abs=0.02)
    assert cold[-1, 0] == pytest.approx(result["heat_input"] / 1e6) and (np.diff(cold[:, 1]) >= 0).all()
    assert (np.diff(cold[:, 0])[np.diff(cold[:, 1]) < 1e-4] > 0.1).any() and (hot[:, 1] > cold[:, 1]).all()


def test_the_composite_leaves_out_recuperators_and_condensers_unless_named():
    result = solved("recuperated")
    for named, units in ((None, ["heater"]), (["heater", "recuperator"], ["heater", "recuperator"])):
        (hot,) = lines(plot.composite(result, named).axes[0], "hot")
        assert hot[-1, 0] == pytest.approx(sum(result[f"{name}.duty"] for name in units) / 1e6)
    for case, named, reason in (("flash", None, "No exchanger"), ("binary", ["condenser"], "only one side")):
        with pytest.raises(InputError, match=reason):
            plot.composite(solved(case), named)


@pytest.mark.parametrize("case", ["binary", "heber-flash"])
def test_the_exergy_flow_sums_to_what_is_supplied(case):
    shares = [float(x) for x in re.findall(r"\(([\d.]+)%\)", words(plot.exergy_flow(solved(case))))]
    assert sum(shares) == pytest.approx(200, abs=0.6)
