"""Cold starts against results from outside the project."""

import pytest
from cycles import SUPERCRITICAL, through, two_streams

from hotwell.flowsheets import binary, flash
from hotwell.properties import get_fluid
from hotwell.units import HeatExchanger, Source, Turbine

PSI = 6894.757293168361
RAFT_RIVER = {
    "resource_temperature": get_fluid("water").state(p="67 psia", quality=0).T,
    "turbine_efficiency": 0.78,
}


@pytest.mark.parametrize(("condenser", "net_power"), [(315, 57.7593e6), (305, 67.5802e6)])
def test_supercritical_binary(condenser, net_power):
    """TESPy 0.11.3, whose pinch is the least of 21 points and so a little above the true one."""
    result = binary(**SUPERCRITICAL | {"condensing_temperature": condenser}).solve()
    assert result["net_power"] == pytest.approx(net_power, rel=1e-3)
    if condenser == 315:
        assert result["brine_outlet_temperature"] == pytest.approx(341.167, abs=0.1)


@pytest.mark.parametrize(
    ("pressures", "work"),
    [
        ([10.76], 28958),
        ([20.86, 5.20], 37307),
        ([28.45, 10.72, 3.53], 41267),
        ([34.06, 16.07, 6.99, 2.78], 43577),
    ],
)
def test_best_flash_pressures(pressures, work):
    """A direct search over CoolProp."""
    fs = flash(**RAFT_RIVER, stages=len(pressures), condenser_pressures="1 psia", brine_flow=1)
    best = fs.optimize(maximize="turbine_power")
    assert best.value("flash_pressures", "psia") == pytest.approx(pressures, rel=2e-3)
    assert best["turbine_power"] == pytest.approx(work, rel=2e-5)


@pytest.mark.parametrize(
    ("flashes", "condensers", "watts"),
    [
        ([20], [1], 3.300),
        ([30, 10], [1.5], 3.914),
        ([30, 20, 10], [1, 1.5, 0.5], 4.854),
        ([40, 30, 20, 10], [1, 0.5, 0.5, 1.5], 4.982),
    ],
)
def test_raft_river_flash_plants(flashes, condensers, watts):
    """The Raft River design study's Table 1, recomputed directly with CoolProp, in W per lb/h of brine."""
    result = flash(
        **RAFT_RIVER,
        brine_flow="1 lb/h",
        flash_pressures=[p * PSI for p in flashes],
        condenser_pressures=[p * PSI for p in condensers],
    ).solve()
    assert result["turbine_power"] == pytest.approx(watts, abs=6e-4)


@pytest.mark.parametrize(("fluid", "psia", "watts"), [("R12", 700, 6.07), ("R22", 835, 6.94), ("propane", 1000, 7.08)])
def test_raft_river_binary_plants(fluid, psia, watts):
    """The study's Table 2, recomputed directly with CoolProp and given to three digits."""
    result = binary(
        fluid=fluid,
        resource_temperature="300 degF",
        resource_pressure="67.1 psia",
        brine_flow="1 lb/h",
        turbine_inlet_pressure=psia * PSI,
        turbine_inlet_temperature="280 degF",
        condensing_temperature="70 degF",
        heater_pinch="10 degF",
    ).solve()
    assert result["net_power"] == pytest.approx(watts, rel=1.2e-3)


def test_wet_turbine_by_baumanns_rule():
    """Computed with CoolProp."""
    fs = through(Turbine(efficiency=0.85, baumann=True), p="1 MPa", quality=1, flow=1)
    fs.sink.specify(p="10 kPa")
    assert fs.solve()["unit.power"] == pytest.approx(544.98e3, rel=1e-5)


@pytest.mark.parametrize(("area", "duty"), [(0.2, 451.82), (1, 2289.30), (2, 4163.46), (4, 4577.24), (7, 4581.50)])
def test_zoned_evaporator_rated_from_its_area(area, duty):
    """Bell et al. (2015), who take one log mean for each zone."""
    films = {"liquid": 100, "two-phase": 1000, "vapor": 100}
    fs = two_streams(
        HeatExchanger(area=area, lumped_zones=True, hot_film=films, cold_film=films),
        Source("water", flow=0.1, T=330, p="1 atm"),
        Source("propane", flow=0.01, T=275, p="997.683 kPa"),
    )
    assert fs.solve()["exchanger.duty"] == pytest.approx(duty, rel=1e-3)


@pytest.mark.parametrize(
    ("p", "T", "exhaust"), [(7e5, 518.1, 1e4), (7e5, 440, 1e4), (7e5, 700, 3e5), (100e5, 780, 5e3)]
)
def test_baumanns_rule_spares_the_dry_part_as_tespys_steam_turbine_does(p, T, exhaust):
    from tespy import components, connections, networks

    turbine, network = components.SteamTurbine("turbine", eta_s=0.8), networks.Network(iterinfo=False)
    network.add_conns(
        connections.Connection(components.Source("steam"), "out1", turbine, "in1", fluid={"water": 1}, m=1, p=p, T=T),
        connections.Connection(turbine, "out1", components.Sink("exhaust"), "in1", p=exhaust),
    )
    network.solve("design")
    turbine.set_attr(eta_s=None, eta_s_dry=0.85, alpha=1)
    network.solve("design")
    fs = through(Turbine(efficiency=0.85, baumann=True), p=p, T=T, flow=1)
    fs.sink.specify(p=exhaust)
    assert fs.solve()["unit.power"] == pytest.approx(-turbine.P.val_SI, rel=1e-5)
