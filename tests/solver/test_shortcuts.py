"""Each shortcut of a loop or a sweep gives what the long way does: a new flowsheet, or a flash."""

import numpy as np
import pyomo.environ as pyo
import pytest
from readme_plant import in_hotwell

from hotwell import SolveError, SpecificationError
from hotwell.flowsheets import binary
from hotwell.model.between import halfway
from hotwell.properties import get_fluid


def test_a_loop_of_solves_equals_new_flowsheets_through_jumps_and_repeats():
    fs = in_hotwell()
    for T, p in [(300, 20), (301, 20), (302, 20), (303, 20), (303, 20), (290, 20), (290, 12), (291, 13), (320, 30)]:
        settings = {"condenser.T": T, "turbine.inlet.p": p * 1e5}
        fs.specify(settings)
        fresh = in_hotwell().clone()
        fresh.specify(settings)
        assert fs.solve()["net_power"] == pytest.approx(fresh.solve()["net_power"], rel=1e-6)


def test_every_change_to_the_pyomo_model_between_two_solves_is_seen():
    fs = in_hotwell()
    fs.condenser.specify(T=None)
    fs.target, fs.shift = pyo.Param(mutable=True, initialize=300.0), pyo.Expression(expr=0.0)
    fs.rules = pyo.ConstraintList()
    rule = fs.rules.add(fs.target + fs.shift == fs.condenser.T)
    changes = [
        (lambda: None, 300),
        (lambda: fs.target.set_value(301), 301),
        (lambda: fs.shift.set_value(fs.target / 301), 302),
        (lambda: rule.set_value(fs.condenser.T == 303), 303),
        (lambda: (rule.deactivate(), fs.rules.add(fs.condenser.T == 304)), 304),
        (lambda: (fs.rules.__delitem__(2), rule.activate()), 303),
        (lambda: (fs.del_component("rules"), fs.condenser.T.fix(305)), 305),
    ]
    for change, expected in changes:
        change()
        assert [fs.solve()["condenser.T"] for _ in range(2)] == pytest.approx([expected] * 2)
    fs.turbine.power.setub(1e6)
    with pytest.raises(SolveError, match=r"turbine\.power"):
        fs.solve()
    fs.turbine.power.setub(None)
    fs.condenser.T.unfix()
    with pytest.raises(SpecificationError):
        fs.solve()


@pytest.mark.parametrize(("name", "p"), [("isobutane", 20e5), ("isobutane", 37e5), ("water", 1e5), ("R407C.mix", 15e5)])
def test_states_halfway_equal_flashes(name, p):
    fluid = get_fluid(name)
    fractions = fluid.composition or ()
    ends = [fluid.flash(fractions, p=p, T=T).h for T in (280, 440)]
    enthalpies = np.linspace(*ends, 14)
    table = np.array([fluid.flash(fractions, p=p, h=h).entries for h in enthalpies], float)
    expected = [fluid.flash(fractions, p=p, h=h).T for h in (enthalpies[1:] + enthalpies[:-1]) / 2]
    assert halfway(fluid, table[:-1], table[1:])[:, 3] == pytest.approx(expected, abs=1e-5)


def test_an_optimising_sweep_finds_the_best_optimum_on_both_sides_of_a_jump():
    temperatures = np.linspace(425, 445, 21)
    rows = binary().sweep({"resource_temperature": temperatures}, optimize=True, progress=False)
    assert rows.turbine_inlet_pressure.diff().max() > 4e5
    for k in (3, 7, 9, 10, 11, 17):
        best = binary(resource_temperature=temperatures[k]).optimize(vary=binary().study.vary)
        assert rows.net_power[k] == pytest.approx(best["net_power"], rel=1e-4)


def test_an_optimising_sweep_keeps_the_order_of_scattered_points_and_those_that_fail():
    points = binary().sample({"resource_temperature": (410, 420), "condensing_temperature": (298, 308)}, 20)
    points.loc[3], points.loc[7] = (290, 300), points.loc[6]
    found, expected = (binary().sweep(points, optimize=x, progress=False) for x in (True, {"starts": 2}))
    assert list(found.status) == list(expected.status) == ["solved"] * 3 + ["failed"] + ["solved"] * 16
    assert list(found.net_power) == pytest.approx(list(expected.net_power), rel=1e-4, nan_ok=True)
