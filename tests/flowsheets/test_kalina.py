"""The Kalina plant, and exergy for every plant."""

import json

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from kalina_designs import faults, random_design

from hotwell.flowsheets import binary, kalina
from hotwell.flowsheets.case import plants


def test_reference_point_from_a_cold_start():
    """Computed with teqp."""
    result = kalina(
        resource_temperature="122 degC",
        ammonia_fraction=0.88,
        separator_pressure="19 bar",
        separator_temperature="120 degC",
        condenser_pressure="6 bar",
        turbine_efficiency=0.8,
    ).solve()
    assert result["vapor_fraction"] == pytest.approx(0.920985, abs=1e-6)
    assert result["turbine_power"] / result["working_fluid_flow"] == pytest.approx(139242, abs=0.5)
    assert result["turbine_outlet_temperature"] == pytest.approx(350.74, abs=0.005)
    assert result["turbine.outlet.quality"] == pytest.approx(0.9553, abs=5e-5)
    assert result["condenser.T"] == pytest.approx(286.15, abs=0.005)


@pytest.mark.parametrize("seed", range(8))
def test_random_designs_from_a_cold_start(seed):
    design = random_design(np.random.default_rng(seed))
    assert faults(kalina(**design).solve(), design) == []


def test_recuperator_without_heat_goes_idle():
    result = kalina(ammonia_fraction=0.95, separator_temperature="80 degC", recuperator_pinch=10).solve()
    assert result["mixer.outlet.T"] < result["pump.outlet.T"] + 10
    assert result["low_recuperator.duty"] == pytest.approx(0, abs=1)
    assert result["high_recuperator.duty"] > 1e5


@pytest.mark.parametrize("goal", [{}, {"minimize": "energy_cost"}])
def test_no_neighbour_beats_the_optimum(goal):
    fs = kalina()
    best, name = fs.optimize(**goal), goal.get("minimize", "net_power")
    table = fs.sweep({key: best[key] * np.array([0.99, 1, 1.01]) for key in ("ammonia_fraction", "separator_pressure")})
    assert (table[name].idxmin() if goal else table[name].idxmax()) == 4


@pytest.mark.parametrize("name", plants())
def test_every_plants_exergy_closes_and_none_is_created(name):
    result = plants()[name]().solve()
    exergy = result.exergy()
    totals = exergy.totals
    assert totals.supplied == pytest.approx(
        result["net_power"] + totals.destroyed + totals.rejected, rel=1e-7, abs=1e-3
    )
    assert exergy.units.destroyed.min() > -1e-6 * abs(totals).max() - 1e-3


def test_exergy_of_the_resource_and_destruction_by_gouy_stodola():
    result = binary().solve()
    exergy = result.exergy("10 degC", "1 bar")
    (h, s), (h0, s0) = (PropsSI(["H", "S"], "T", T, "P", p, "Water") for T, p in ((423.15, 1e6), (283.15, 1e5)))
    assert exergy.totals.supplied == pytest.approx(100 * (h - h0 - 283.15 * (s - s0)))
    generated = result["working_fluid_flow"] * (result["turbine.outlet.s"] - result["turbine.inlet.s"])
    assert exergy.units.destroyed["turbine"] == pytest.approx(283.15 * generated)


def test_separating_a_mixture_destroys_nothing_and_mixing_does(hotwell):
    exergy = json.loads(hotwell("run", "kalina", "--exergy", "--json").out)["exergy"]
    assert exergy["separator"]["destroyed"] == pytest.approx(0, abs=1)
    assert exergy["mixer"]["destroyed"] > 100


def test_a_long_step_does_not_end_on_a_false_liquid():
    """From 94 % ammonia, Newton's method leads the pump to a root of the equation with negative compressibility."""
    design = {"resource_temperature": 393.15, "separator_pressure": 25e5, "separator_temperature": 388.14}
    fs = kalina(**design, ammonia_fraction=0.94023906, cooling_water_temperature=289.15)
    fs.solve()
    fs.specify(ammonia_fraction=0.775625)
    result = fs.solve()
    assert result["pump_power"] == pytest.approx(
        result["pump.inlet.volume_flow"] * result["pump.pressure_rise"] / 0.75, rel=2e-3
    )
