"""Typeset equations, degrees of freedom, iterations and progress."""

import pytest
from matplotlib.mathtext import MathTextParser

from hotwell import Flowsheet, InputError
from hotwell.base import progress
from hotwell.flowsheets import binary, heber_flash, heber_heater, solar_pond, unterhaching
from hotwell.units import Load, Pump
from hotwell.units.base import Unit, Variable


def test_a_pump_reads_like_a_textbook():
    equations = dict(binary().equations_of("pump").equations)
    assert equations["energy"] == r"P = {\dot m}_{\mathrm{in}}\,\left({h}_{\mathrm{out}} - {h}_{\mathrm{in}}\right)"
    assert Pump()._repr_markdown_() is None


def test_brackets_keep_an_equations_meaning():
    class Example(Unit):
        a, b, c = Variable(""), Variable(""), Variable("")

        def equations(self):
            yield "nested", self.a - (self.b - self.c) == -2 * (self.a * self.b) ** 2 / (1e-6 + self.c) ** 0.5

    fs = Flowsheet()
    fs.example = Example()
    ((_, latex),) = fs.equations_of(fs.example).equations
    expected = r"a - \left(b - c\right) = \frac{-2\,{\left(a\,b\right)}^{2}}{\sqrt{10^{-6} + c}}"
    assert latex.replace(r"\mathrm{a}", "a").replace(r"\mathrm{b}", "b").replace(r"\mathrm{c}", "c") == expected


@pytest.mark.parametrize("plant", [heber_flash, heber_heater, solar_pond, unterhaching])
def test_every_units_equations_are_valid_latex_of_a_readable_length(plant):
    fs, parser = plant(), MathTextParser("path")
    kinds = {type(unit): unit for unit in fs.block_data_objects() if isinstance(unit, Unit)}
    equations = {latex for unit in kinds.values() for _, latex in fs.equations_of(unit).equations}
    assert len(equations) > 20
    assert max(map(len, equations)) <= 900
    for latex in sorted(equations, key=len)[::4]:
        assert parser.parse(f"${latex}$").width > 0


def test_degrees_of_freedom_count_and_advise():
    fs = binary()
    ready = fs.degrees_of_freedom()
    assert (ready.count, ready.advice, ready.fixed["brine_flow"]) == (0, "", "100 kg/s")
    assert "net_power" in ready.free
    fs.specify(brine_flow=None, heater_pinch=None)
    assert fs.degrees_of_freedom().count == 2
    fs.specify(brine_flow=90, heater_pinch=5, net_power="4 MW")
    assert fs.degrees_of_freedom().count == -1
    assert "net_power = 4 MW" in fs.degrees_of_freedom().advice
    assert "too many" in fs._repr_html_()


def test_a_solve_tells_its_iterations_only_when_asked(capsys):
    fs = binary()
    fs.solve()
    assert not capsys.readouterr().out
    fs.specify(condensing_temperature=310)
    fs.solve(verbose=True)
    steps = [float(line.split()[2]) for line in capsys.readouterr().out.splitlines() if " step " in line]
    assert steps[0] > 1e-3 > 1e-9 > steps[-1]


def test_long_work_shows_a_bar(monkeypatch, capfd):
    monkeypatch.setattr(progress, "_PATIENCE", -1)
    assert list(progress.track(range(4), 4, "Points")) == [0, 1, 2, 3]
    assert "4/4" in capfd.readouterr().err


def test_a_unit_cannot_take_a_methods_name():
    with pytest.raises(InputError, match="another name"):
        Flowsheet().load = Load()
