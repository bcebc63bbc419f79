"""Expected values are from the Raft River design study, by table or section, unless another source is named."""

import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from hotwell.base.errors import InputError, SolveError
from hotwell.flowsheets import raft_river_binary, raft_river_flash
from hotwell.flowsheets.raft_river.routing import routings
from hotwell.units.exchangers.supercritical import bringer_smith, dittus_boelter_cooled

PSI, LB_PER_H, FT, BTU_FILM = 6894.757293, 0.45359237 / 3600, 0.3048, 5.678263
FLASH_CENTS = {1: 1.73, 2: 1.42, 3: 1.12, 4: 1.09}


@pytest.mark.parametrize(("stages", "turbines"), [(1, 7_239_000), (2, 5_297_800), (3, 3_477_000), (4, 3_477_000)])
def test_flash_plants_match_table_1_and_the_optimiser_beats_them(stages, turbines):
    fs = raft_river_flash(stages=stages)
    design = fs.solve()
    assert design["energy_cost"] == pytest.approx(FLASH_CENTS[stages] / 100, rel=0.02)
    assert design["economics.turbogenerators_cost"] == pytest.approx(turbines, rel=5e-4)

    best = fs.optimize()
    assert best["energy_cost"] < 0.97 * design["energy_cost"]
    assert best.starts.relaxed.count() == len(routings(stages))
    assert best["energy_cost"] == pytest.approx(best.starts.objective.min(), rel=1e-6)
    assert best["energy_cost"] >= best.starts.relaxed.min() * (1 - 1e-6)
    pressures = {name: best.parameters[name] for name in ("flash_pressures", "condenser_pressures")}
    assert raft_river_flash(**pressures).solve()["energy_cost"] == pytest.approx(best["energy_cost"], rel=1e-8)
    assert min(pressures["condenser_pressures"]) >= PropsSI("P", "T", 283.15 + 29.5 / 1.8, "Q", 0, "Water") - 0.01


def test_routings_are_the_bell_numbers():
    assert [len(set(routings(stages))) for stages in (1, 2, 3, 4)] == [1, 2, 5, 15]


@pytest.mark.parametrize("rule", ["printed", "volumetric"])
def test_whole_numbers_follow_section_9_4_at_random_pressures(rule):
    random, fs = np.random.default_rng(3), raft_river_flash(stages=3, end_rule=rule)
    for _ in range(12):
        flashes, exhausts = np.sort(random.uniform(5, 60, 3))[::-1], random.choice([0.5, 1.0, 1.5, 2.0], 3)
        fs.specify(flash_pressures=list(flashes * PSI), condenser_pressures=list(exhausts * PSI))
        result = fs.solve()
        steam = np.array([result[f"turbine_{i}.inlet.flow"] for i in (1, 2, 3)])
        assert steam.sum() + result["reinjection.flow"] == pytest.approx(result["brine_flow"])
        base, cost = 2_396_000 * (100 / len(set(exhausts)) / 135) ** 0.7, 0
        for p in set(exhausts):
            loads = steam[exhausts == p].sum() / LB_PER_H / 494_000
            extra = max(int(((loads - 1) * 2 / p if rule == "printed" else loads * 2 / p - 1) + 0.5), 0)
            cost += base * (1 + extra // 7 + 0.288 * (extra - extra // 7))
        assert result["economics.turbogenerators_cost"] == pytest.approx(cost, rel=1e-6)


@pytest.mark.parametrize("rule", ["printed", "volumetric"])
def test_no_point_of_a_grid_beats_the_search(rule):
    fs = raft_river_flash(stages=1, end_rule=rule)
    grid = {"flash_pressures": np.linspace(10, 30, 9) * PSI, "condenser_pressures": np.linspace(0.5, 2.5, 21) * PSI}
    lowest = fs.sweep(grid).energy_cost.min()
    assert 0.97 * lowest < fs.optimize()["energy_cost"] <= lowest


def test_given_condenser_pressures_keep_their_routing():
    best = raft_river_flash(stages=2).optimize(vary=["flash_pressures"])
    assert best["condenser_pressures"] == pytest.approx([1.5 * PSI] * 2)
    assert list(best.starts.index) == ["1+2"]
    assert best["energy_cost"] < 0.0142


def test_the_cooling_waters_shadow_price_is_the_slope_of_the_optimum():
    best, warmer = (raft_river_flash(stages=2, cooling_water_temperature=f"{T} degF").optimize() for T in (52, 52.02))
    price = best.active.shadow_price.filter(like="cooling water").sum()
    assert price == pytest.approx((warmer["energy_cost"] - best["energy_cost"]) / 0.02, rel=0.05)


def test_a_failed_search_leaves_the_plant_as_it_was():
    fs = raft_river_flash(stages=2)
    before = fs.solve()["energy_cost"]
    with pytest.raises(SolveError, match="cooling water"):
        fs.optimize(vary={"condenser_pressures": ("0.2 psia", "0.3 psia")})
    assert fs.solve()["energy_cost"] == pytest.approx(before)


def test_bad_input_is_refused():
    with pytest.raises(SolveError, match="cooling water"):
        raft_river_flash(condenser_pressures="0.3 psia").solve()
    with pytest.raises(InputError, match="1 to 4 stages"):
        raft_river_flash(flash_pressures="5 bar,4 bar,3 bar,2 bar,1 bar")
    with pytest.raises(InputError, match="turbine prices"):
        raft_river_binary(fluid="isobutane")


def test_binary_plants_match_table_3_and_the_optimiser_beats_them():
    costs = {}
    for fluid, cents in {"R22": 1.06, "R12": 1.09, "propane": 1.17, "R13B1": 1.54}.items():
        fs = raft_river_binary(fluid=fluid)
        costs[fluid] = fs.solve()["energy_cost"]
        assert costs[fluid] == pytest.approx(cents / 100, rel=0.1)
        best = fs.optimize()
        assert best["energy_cost"] < 0.995 * costs[fluid]
        assert best.streams.phase["turbine.outlet"] == "vapor"
    assert max(costs, key=costs.get) == "R13B1"


def test_the_r22_exchangers_match_tables_3_and_7():
    result = raft_river_binary().solve()
    assert result["heater.tube_film"] == pytest.approx(693 * BTU_FILM, rel=0.15)  # from estimated properties
    assert result["heater.U"] == pytest.approx(220 * BTU_FILM, rel=0.05)
    ends = ht.LMTD(*(result[f"heater.{side}.{port}.T"] for side in ("hot", "cold") for port in ("inlet", "outlet")))
    assert result["heater_area"] == pytest.approx(result["heater.duty"] / (result["heater.U"] * ends * 0.8))  # Eq. 2
    assert result["condenser_area"] == pytest.approx(22 * 30_000 * FT**2, rel=0.05)
    assert result["cooling_pump_power"] == pytest.approx(4400 * 745.7, rel=0.05)


def test_the_films_match_ht_and_section_9_9():
    assert dittus_boelter_cooled(3e4, 2.5) == pytest.approx(ht.turbulent_Dittus_Boelter(3e4, 2.5, heating=False))
    k, cp, mu, bore = 0.058, 0.4, 0.255, 0.0479  # section 9.8.2, where their group is 0.227, in the study's units
    film = bringer_smith(1.06e6 * bore / mu, cp * mu / k) * k / bore
    assert film == pytest.approx(693 * 0.227 / 0.297, rel=5e-3)


def test_a_subcritical_pressure_names_the_correlation():
    result = raft_river_binary(fluid="R12", turbine_inlet_pressure="450 psia").solve()
    assert any("Bringer-Smith" in warning for warning in result.warnings)
