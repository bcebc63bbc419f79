"""Expected values are from Pope, Pines, Fulton and Doyle (1978)."""

import pytest
from pytest import approx

from hotwell.base.errors import InputError
from hotwell.economics.cleaning import optimum_cleaning_frequency
from hotwell.flowsheets import heber_binary, heber_heater


def equation_4b(result):
    """Its left side over its right."""
    costs = [result[f"annual_{name}_cost"] for name in ("cleaning", "capital", "pumping")]
    return costs[0] / sum(costs) / (result["fouling_rate"] * result["u_design"] / result["cleaning_frequency"])


@pytest.fixture(scope="module")
def best():
    return heber_heater().optimize()


def test_example_1(best):
    assert best["cleaning_frequency"] == approx(0.968, rel=0.25)
    assert best["pinch"] == approx(9.527, abs=2.5)
    assert best["cleaning_share"] / best["fouling_share"] == approx(equation_4b(best))


def test_tube_side_at_the_conditions_of_example_1():
    result = heber_heater(tube_pressure_drop="33 kPa", shell_pressure_drop=None).solve()
    assert result["tube_velocity"] == approx(0.871, rel=0.05)
    assert result["tubes"] == approx(2889, rel=0.05)
    assert result["brine_flow"] == approx(867.24, rel=0.02)


@pytest.mark.parametrize(("multiplier", "cost"), [(1, 1.8), (0.1, 0), (0.1, 100), (10, 0), (10, 100)])
def test_equation_4b_holds_at_the_optimum(multiplier, cost):
    assert equation_4b(heber_heater(fouling_multiplier=multiplier, cleaning_cost=cost).optimize()) == approx(
        1, abs=0.02
    )


@pytest.mark.parametrize("frequency", [0.5, 2])
def test_equation_4b_fails_away_from_it(best, frequency):
    result = heber_heater(cleaning_frequency=frequency, pinch=best["pinch"]).solve()
    assert abs(equation_4b(result) - 1) > 0.3
    assert result["heat_cost"] > best["heat_cost"]


def test_equation_4_gives_the_optimisers_frequency(best):
    area, frequency = best["area"], best["cleaning_frequency"]
    closed_form = optimum_cleaning_frequency(
        fouling_rate=best["fouling_rate"],
        u_clean=best["u_clean"],
        residual_resistance=best["residual_resistance"],
        capital_charge=64.6 * 1.77 * 1.71 * 0.15,
        pumping_ratio=best["annual_pumping_cost"] / best["annual_capital_cost"],
        cleaning_cost=best["annual_cleaning_cost"] / (area * frequency),
    )
    assert closed_form == approx(frequency, rel=0.01)


def test_lost_output_does_not_scale_with_area():
    result = heber_heater(downtime_basis="plant").optimize()
    each = 1.80 * result["area"] * 15.75 / 19.05 + 72 * 50e3 * 0.0352
    assert result["annual_cleaning_cost"] == approx(each * result["cleaning_frequency"])
    assert abs(equation_4b(result) - 1) > 0.02


def test_the_shell_pressure_drop_can_size_the_heater(best):
    fs = heber_heater(tube_pressure_drop=None, shell_pressure_drop="120 kPa")
    assert fs.solve()["baffle_spacing_ratio"] == 1
    assert fs.optimize()["heat_cost"] == approx(best["heat_cost"], rel=1e-6)


def test_the_whole_plants_optimum_beats_its_neighbours():
    fs = heber_binary()
    best = fs.optimize()
    assert best["net_power"] == approx(50e6)
    assert best["capacity_factor"] == approx(0.85 - (best["cleaning_frequency"] - 1) * 3 / 365)
    for name, step in [("turbine_inlet_pressure", 1e5), ("turbine_inlet_temperature", 1), ("cleaning_frequency", 0.2)]:
        around = {key: best[key] for key in ("turbine_inlet_pressure", "turbine_inlet_temperature")}
        around |= {key: best[key] for key in ("pinch", "cleaning_frequency", "tube_pressure_drop")}
        for sign in (-1, 1):
            assert (
                heber_binary(**around | {name: best[name] + sign * step}).solve()["energy_cost"] > best["energy_cost"]
            )


def test_an_overspecified_geometry_is_refused():
    with pytest.raises(InputError, match="baffle_spacing_ratio"):
        heber_heater(shell_pressure_drop="1 bar", baffle_spacing_ratio=0.5)
