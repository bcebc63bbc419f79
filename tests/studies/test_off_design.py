"""Frozen plants under other conditions."""

import pytest
from CoolProp.CoolProp import PropsSI
from cycles import rankine_cycle

from hotwell.flowsheets import binary, flash
from hotwell.flowsheets.case import plants


@pytest.mark.parametrize("name", plants())
def test_freezing_changes_nothing_at_the_design_point(name):
    fs = plants()[name]()
    design = fs.solve().summary
    assert fs.freeze().summary == pytest.approx(design, rel=1e-5, abs=1e-6)


def test_built_binary_plant_keeps_its_size_and_follows_the_cone_law():
    fs = rankine_cycle()
    design = fs.freeze()
    fs.well.specify(T="135 degC", flow=80)
    result = fs.solve()

    def swallowing(result):
        p, h, exhaust = (result[name] for name in ("turbine.inlet.p", "turbine.inlet.h", "turbine.outlet.p"))
        return (
            result["turbine.inlet.flow"]
            / (PropsSI("D", "P", p, "H", h, "IsoButane") * p * (1 - (exhaust / p) ** 2)) ** 0.5
        )

    assert swallowing(result) == pytest.approx(swallowing(design))
    assert result["heater.UA"] == design["heater.UA"]
    assert result["turbine.inlet.p"] < 17e5 and result["heater.pinch"] < 5
    assert 0.9 < result["turbine.part_load"] < 1 and 0.9 < result["pump.part_load"] < 1


@pytest.mark.parametrize(
    "build", [flash, lambda: binary(recuperator=True, min_reinjection_temperature=350), plants()["kalina"]]
)
def test_less_brine_gives_less_from_the_same_capital(build):
    fs = build()
    design = fs.freeze()
    table = fs.sweep({"brine_flow": [90, 80, 60]})
    assert list(table.status) == ["solved"] * 3
    assert list(table.capital_cost) == pytest.approx([design["capital_cost"]] * 3)
    assert design["net_power"] > table.net_power[0] > table.net_power[1] > table.net_power[2]
