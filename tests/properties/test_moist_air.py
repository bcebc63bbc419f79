"""Moist air against CoolProp's real-gas formulation."""

import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI
from cycles import through
from hypothesis import given
from hypothesis import strategies as st

from hotwell import InputError
from hotwell.properties import get_fluid, psychrometrics
from hotwell.units import Cooler, Heater

AIR = get_fluid("moist air")


@given(T=st.floats(243, 323), humidity=st.floats(0.02, 0.99), p=st.floats(80e3, 105e3))
def test_matches_coolprop(T, humidity, p):
    state = AIR.state(T=T, p=p, relative_humidity=humidity)
    w, h, wet, volume = (HAPropsSI(name, "T", T, "P", p, "R", humidity) for name in ("W", "Hha", "B", "Vha"))
    assert state.composition[0] == pytest.approx(w / (1 + w), rel=2e-3)
    assert state.h == pytest.approx(h, rel=2e-3, abs=120)
    assert state.density == pytest.approx(1 / volume, rel=1.5e-3)
    # Within a kelvin of freezing, the wick may be either water or ice, whose wet bulbs differ by up to 0.8 K.
    assert psychrometrics.wet_bulb(T, w, p) == pytest.approx(wet, abs=0.8 if abs(wet - 273) < 1 else 0.03)
    for again in (
        AIR.state(p=p, water_fraction=state.composition[0], **pair) for pair in ({"h": state.h}, {"s": state.s})
    ):
        assert pytest.approx(T, abs=1e-7) == again.T


@pytest.mark.parametrize("T", [250, 290, 330])
def test_transport_matches_coolprop(T):
    found = AIR.transport(AIR.state(T=T, p=1e5, humidity_ratio=0))
    assert found == pytest.approx(PropsSI(list("VLCD"), "T", T, "P", 1e5, "Air"), rel=0.012)


@pytest.mark.parametrize("given", [{"relative_humidity": 0.6}, {"wet_bulb": "15 degC"}, {"humidity_ratio": 0.004}])
def test_any_measure_of_humidity_specifies_a_port(given):
    fs = through(Heater(), "moist-air", T="20 degC", p="950 hPa", dry_flow=2, **given)
    fs.sink.T = "40 degC"
    result = fs.solve()
    w = result["source.humidity_ratio"]
    assert result["source.water_fraction"] == pytest.approx(AIR.state(T=293.15, p=95e3, **given).composition[0])
    assert result["sink.relative_humidity"] == pytest.approx(HAPropsSI("R", "T", 313.15, "P", 95e3, "W", w), rel=2e-3)
    change = HAPropsSI("H", "T", 313.15, "P", 95e3, "W", w) - HAPropsSI("H", "T", 293.15, "P", 95e3, "W", w)
    assert result["unit.duty"] == pytest.approx(2 * change, rel=2e-3)


def test_fog_gives_up_its_latent_heat():
    fs = through(Cooler(), "moist-air", T=303.15, p=1e5, relative_humidity=0.9, dry_flow=1)
    fs.sink.T = 288.15
    (w, h), (saturated, cold) = (
        [HAPropsSI(name, "T", T, "P", 1e5, "R", humidity) for name in "WH"]
        for T, humidity in ((303.15, 0.9), (288.15, 1))
    )
    fog = (w - saturated) * PropsSI("H", "T", 288.15, "P", 1e5, "Water")
    assert fs.solve()["unit.duty"] == pytest.approx(h - cold - fog, rel=2e-3)


def test_only_moist_air_has_a_humidity():
    with pytest.raises(InputError, match="carries Air, which has no wet_bulb"):
        through(Heater(duty=1), "air", p=1e5, flow=1, wet_bulb=290).solve()
