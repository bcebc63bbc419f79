"""The flowsheet among Pyomo's tools: as plain algebra, with other solvers, whole numbers and units."""

import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pyomo.environ as pyo
import pyomo_pounce  # noqa: F401
import pytest
from hand_wired import PLANTS, orc, orc_with_own_algebra
from pyomo.environ import units as u
from pyomo.opt import SolverResults, TerminationCondition

from hotwell import InputError, SolveError, flowsheets

TESPY_POWER = 4414532
"""Of `orc`, by TESPy 0.11.3."""
PRESSURES = {"turbine.inlet.p": ("5 bar", "33 bar")}


@pytest.mark.parametrize(
    ("build", "flow"),
    [(PLANTS[name], "well.flow") for name in ("orc", "air_cooled_orc", "single_flash", "parallel_heat_and_power")]
    + [(flowsheets.binary, "brine_flow"), (flowsheets.flash, "brine_flow")],
)
def test_the_plain_model_solves_to_the_flowsheets_answer_at_another_flow(build, flow):
    fs = build()
    plain, new = fs.to_pyomo(), 0.9 * fs.solve()[flow]
    assert type(plain) is pyo.ConcreteModel and plain.net_power.value == pytest.approx(fs.net_power.value)
    plain.find_component(flow).fix(new)
    assert pyo.check_optimal_termination(pyo.SolverFactory("pounce").solve(plain))
    fs.specify({flow: new})
    assert plain.net_power.value == pytest.approx(fs.solve()["net_power"], rel=1e-6)


@pytest.mark.parametrize("build", [orc_with_own_algebra, lambda: flowsheets.binary(heat_sink="wet-tower")])
def test_the_plain_model_has_the_same_names_and_is_met_and_square(build, tmp_path):
    from idaes.core.util.model_statistics import degrees_of_freedom

    fs = build()
    plain = fs.to_pyomo()
    for kind in (pyo.Var, pyo.Constraint):
        assert {x.name for x in plain.component_data_objects(kind)} >= {x.name for x in fs.component_data_objects(kind)}
    assert plain.turbine.inlet.p.value == fs.turbine.inlet.p.value and plain.well.T is plain.well.outlet.T
    for each in plain.component_data_objects(pyo.Constraint, active=True):
        if each.equality:
            assert abs(each.uslack()) * plain.scaling_factor.get(each, 1) < 1e-6, each.name
    assert degrees_of_freedom(plain) == 0
    plain.clone().write(str(tmp_path / "plant.nl"))
    assert (tmp_path / "plant.nl").stat().st_size > 1e4


def test_idaes_diagnoses_the_plain_model_even_when_it_has_no_solution():
    from idaes.core.util import DiagnosticsToolbox

    def report(fs):
        DiagnosticsToolbox(fs.to_pyomo()).report_structural_issues(text := io.StringIO())
        return text.getvalue()

    fs = PLANTS["dry_steam"]()
    found = report(fs)
    assert not any(words in found for words in ("of Freedom", "singularity", "inconsistent units"))
    fs.turbine.power = 3e7
    with pytest.warns(UserWarning, match="last solution"):
        assert "-1 Degree of Freedom" in report(fs)


def test_the_plain_model_can_be_optimised():
    fs = orc()
    fs.goal = pyo.Objective(expr=fs.net_power / 1e6, sense=pyo.maximize)
    plain = fs.to_pyomo()
    plain.turbine.inlet.p.unfix()
    plain.turbine.inlet.p.bounds = 15e5, 25e5
    pyo.SolverFactory("pounce").solve(plain)
    assert plain.net_power.value == pytest.approx(fs.optimize(vary=PRESSURES)["net_power"], rel=1e-6)


@pytest.mark.parametrize("solved", [False, True])
def test_tools_that_get_the_flowsheet_itself_point_to_the_plain_model(solved, tmp_path):
    from idaes.core.util import DiagnosticsToolbox

    fs = orc()
    if solved:
        fs.solve()
    for tool in (pyo.SolverFactory("pounce").solve, DiagnosticsToolbox, lambda x: x.write(str(tmp_path / "a.nl"))):
        with pytest.raises(InputError, match=r"fs\.to_pyomo\(\)"):
            tool(fs)


def test_idaes_as_the_solver_in_a_process_that_has_not_imported_it(tmp_path):
    """With the real package. pounce takes the same files and options as the IPOPT that IDAES downloads."""
    script = (
        "from hand_wired import orc\nfrom hotwell import InputError\nimport os, pyomo.common as common\n"
        "try:\n    orc().solve(solver='idaes')\nexcept InputError as error:\n    print(error)\n"
        f"os.environ['PATH'] = {str(tmp_path)!r}\ncommon.Executable('ipopt').rehash()\n"
        "print(orc().solve(solver='idaes')['net_power'])"
    )
    pounce = shutil.which("pounce", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    (tmp_path / "ipopt").write_text(f'#!/bin/sh\nexec "{pounce}" "$@"\n')
    (tmp_path / "ipopt").chmod(0o755)
    folders = os.pathsep.join(map(str, Path(__file__).parents[1:3]))
    environment = os.environ | {"PYTHONPATH": folders, "PATH": "", "IDAES_DATA": str(tmp_path / "none")}
    ran = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    *_, refusal, power = ran.stdout.splitlines() or [ran.stderr]
    assert "idaes get-extensions" in refusal, ran.stderr
    assert float(power) == pytest.approx(TESPY_POWER, rel=1e-5)


@pytest.mark.parametrize("solver", [None, "pounce"])
def test_shadow_prices_are_the_optimums_slopes_by_every_solver(solver):
    def best(coldest=353.15, lowest=300, solver=None):
        fs = orc()
        vary = PRESSURES | {"condenser.T": (lowest, 320)}
        return fs.optimize(
            maximize="net_power", vary=vary, constraints={"scaling": coldest <= fs.reinjection.T}, solver=solver
        )

    prices = best(solver=solver).active.shadow_price
    assert set(prices.index) == {"scaling", "condenser.T"}
    for name, moved in (("scaling", best(coldest=353.16)), ("condenser.T", best(lowest=300.01))):
        assert prices[name] == pytest.approx((moved["net_power"] - best()["net_power"]) / 0.01 / 1e6, rel=5e-3)


class Idle:
    """Says that it has solved the model, and has not touched it."""

    def solve(self, model, **options):
        results = SolverResults()
        results.solver.termination_condition = TerminationCondition.optimal
        return results


class Broken:
    def solve(self, model, **options):
        raise NotImplementedError("only linear models")


def test_a_solver_is_not_taken_on_trust():
    assert orc().solve(solver=Idle())["net_power"] == pytest.approx(TESPY_POWER, rel=1e-4)
    with pytest.raises(SolveError, match="better point"):
        orc().optimize(maximize="net_power", vary={"condenser.T": (300, 320)}, solver=Idle())


@pytest.mark.parametrize(
    ("solver", "words"),
    [("nonesuch", "'nonesuch' is not available"), (Broken(), "cannot solve a flowsheet.*only linear"), (3, "must be")],
)
def test_an_unusable_solver_is_named(solver, words):
    with pytest.raises(InputError, match=words):
        orc().solve(solver=solver)
    with pytest.raises(InputError, match=words):
        orc().optimize(maximize="net_power", vary=PRESSURES, solver=solver)


def in_whole_bars(fixed):
    fs = orc()
    fs.bars = pyo.Var(within=pyo.Integers, initialize=20)
    fs.whole = pyo.Constraint(expr=fs.turbine.inlet.p == 1e5 * fs.bars)
    if fixed:
        fs.bars.fix()
        fs.turbine.inlet.p = None
    return fs


@pytest.mark.parametrize("fixed", [True, False])
def test_a_whole_number_is_the_best_of_all_whether_it_is_varied_or_follows(fixed):
    table = orc().sweep({"turbine.inlet.p": [1e5 * bar for bar in range(10, 30)]}, progress=False)
    fs = in_whole_bars(fixed)
    best = fs.optimize(maximize="net_power", vary={"bars": (5, 33)} if fixed else PRESSURES)
    assert best["bars"] == fs.bars.value == 10 + table.net_power.argmax()
    assert best["net_power"] == pytest.approx(table.net_power.max(), rel=1e-7) and best.active.empty


def test_a_knapsack_where_rounding_is_wrong():
    fs = orc()
    fs.x, fs.y = pyo.Var(within=pyo.NonNegativeIntegers, bounds=(0, 9)), pyo.Var(within=pyo.Integers, bounds=(0, 9))
    fs.z = pyo.Var(within=pyo.Binary)
    fs.first, fs.second = pyo.Constraint(expr=fs.x + fs.y <= 6), pyo.Constraint(expr=5 * fs.x + 9 * fs.y + fs.z <= 45)
    best = fs.optimize(maximize=5 * fs.x + 8 * fs.y + 0.5 * fs.z)
    assert [best[name] for name in "xyz"] == [0, 5, 0]  # With real numbers it is near 2.25 and 3.75.


def test_fractions_are_refused():
    fs = in_whole_bars(False)
    fs.turbine.inlet.p = "19.5 bar"
    with pytest.raises(SolveError, match=r"bars would be 19\.5"):
        fs.solve()
    with pytest.raises(SolveError, match="none with whole numbers"):
        fs.optimize(maximize="net_power", vary={"turbine.inlet.p": ("19.2 bar", "19.8 bar")})
    fs = in_whole_bars(True)
    assert list(fs.sweep({"bars": [18, 18.5, 19, 19.5, 20]}, progress=False).status) == ["solved", "failed"] * 2 + [
        "solved"
    ]
    with pytest.raises(InputError, match="no derivatives"):
        fs.sensitivities(optimize={"maximize": "net_power", "vary": {"bars": (5, 33)}})
    fs.specify(bars=18.5)
    with pytest.raises(InputError, match=r"bars = 18\.5 must be a whole number"):
        fs.solve()


def constrained(right):
    fs = orc()
    fs.well.flow = None
    fs.tonnes = pyo.Param(initialize=360, units=u.metric_ton / u.hour, mutable=True)
    fs.given = pyo.Constraint(expr=fs.well.flow == right(fs))
    return fs.solve()["well.flow"]


def test_pyomos_units_stand_where_they_come_to_si():
    assert constrained(lambda fs: 100 * u.kg / u.s) == pytest.approx(100)
    assert constrained(lambda fs: u.convert(fs.tonnes, u.kg / u.s)) == pytest.approx(100)


@pytest.mark.parametrize(
    "action",
    [
        lambda fs: constrained(lambda fs: 360 * u.metric_ton / u.hour),
        lambda fs: constrained(lambda fs: fs.tonnes),
        lambda fs: fs.optimize(maximize="net_power", vary=PRESSURES, constraints=[fs.turbine.power <= 4 * u.MW]),
        lambda fs: (setattr(fs, "warm", pyo.Constraint(expr=600 * u.degR <= fs.reinjection.T)), fs.solve()),
        lambda fs: (fs.report("kilowatts", fs.net_power / u.kW, ""), fs.solve()),
        lambda fs: fs.turbine.inlet.p.fix(18 * u.bar),
        lambda fs: fs.turbine.power.setub(4 * u.MW),
    ],
)
def test_other_pyomo_units_are_refused(action):
    with pytest.raises(InputError, match="Pyomo's units"):
        action(orc())
