from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import pyplot
from matplotlib.text import Text

from hotwell import Flowsheet, InputError, plot
from hotwell.flowsheets import binary
from hotwell.flowsheets.case import plants
from hotwell.studies.annual import Year
from hotwell.units import HeatExchanger, Mixer, MultipressureCondenser, Pump, Sink, Source, Splitter, Turbine
from hotwell.units.base import Passage, Unit

CASES = {
    **{name: (name, {}) for name in plants()},
    "recuperated": ("binary", {"recuperator": True, "heat_sink": "wet-tower"}),
    "supercritical": ("binary", {"fluid": "R134a", "turbine_inlet_pressure": "50 bar"}),
    "air-cooled": ("binary", {"heat_sink": "air-cooled"}),
    "gassy": ("flash", {"stages": 3, "gas_fraction": 0.01}),
    "surface": ("solar-pond", {"condenser": "shell-and-tube"}),
}


@cache
def solved(case):
    name, parameters = CASES[case]
    return plants()[name](**parameters).solve()


@cache
def pictures(case):
    return plot.pictures(solved(case), "SI")


def texts(figure):
    """Every text that is drawn. An axis also keeps labels for ticks beyond its ends."""
    figure.draw_without_rendering()
    hidden = set()
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            drawn = axis._update_ticks() if axes.axison else []
            hidden |= {id(x) for tick in axis.majorTicks + axis.minorTicks if tick not in drawn for x in tick.findobj()}
    return [x for x in figure.findobj(Text) if x.get_visible() and x.get_text().strip() and id(x) not in hidden]


def assert_legible(figure):
    boxes = [(text.get_text(), text.get_window_extent().padded(-0.5)) for text in texts(figure)]
    assert [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []
    assert [text for text, box in boxes if figure.bbox.count_contains(box.corners()) < 4] == []


def lines(axes, gid):
    return [line.get_xydata() for line in axes.lines if (line.get_gid() or "").startswith(gid)]


def assert_cleanly_routed(figure, count):
    (axes,) = figure.axes
    symbols = [x.get_path().get_extents() for x in axes.patches if (x.get_gid() or "").startswith("unit")]
    streams = lines(axes, "stream")
    assert len(streams) == count
    assert not any(a.overlaps(b) for a, b in combinations(symbols, 2))
    for line in streams:
        assert (np.abs(np.diff(line, axis=0)).sum(axis=1) == 1).all()
        assert not any(symbol.count_contains(line[1:-1]) for symbol in symbols)


@pytest.mark.parametrize("case", CASES)
def test_every_picture_of_every_plant_is_legible(case):
    assert {"Flowsheet", "Exergy"} <= pictures(case).keys()
    for figure in pictures(case).values():
        assert_legible(figure)
    assert_cleanly_routed(pictures(case)["Flowsheet"], len(solved(case).streams))


def test_the_pictures_that_apply_are_drawn():
    assert list(pictures("binary")) == [
        "Flowsheet",
        "T-s diagram",
        "p-h diagram",
        "T-Q curves",
        "Exergy",
        "Exergy flow",
        "Costs",
    ]
    assert {"Phase diagram", "Psychrometric chart", "T-s diagram", "T-Q curves"} <= pictures("unterhaching").keys()
    assert {"T-s diagram", "p-h diagram"} <= pictures("gassy").keys()


@settings(max_examples=6)
@given(st.lists(st.sampled_from([Pump, Turbine, HeatExchanger, Mixer, Splitter]), min_size=1, max_size=6), st.randoms())
def test_any_connections_are_drawn_before_a_solve(kinds, random):
    fs, inlets, outlets = Flowsheet(), [], []
    for k, kind in enumerate([*kinds, Sink, lambda: Source("water")]):
        fs.add_component(f"unit_{k}", unit := kind())
        inlets += [port for path in unit.paths for port in path.inlets]
        outlets += [port for path in unit.paths for port in path.outlets]
    random.shuffle(inlets)
    for outlet, inlet in zip(outlets, inlets, strict=False):
        fs.connect(outlet, inlet)
    figure = plot.flowsheet(fs)
    assert_legible(figure)
    assert_cleanly_routed(figure, min(len(inlets), len(outlets)))


def test_the_dome_and_the_boiling_line_are_coolprops():
    (axes,) = pictures("binary")["T-s diagram"].axes
    (dome,) = lines(axes, "dome")
    for k, (s, T) in enumerate(dome):
        quality = k >= len(dome) / 2
        assert s * 1e3 == pytest.approx(PropsSI("S", "T", T + 273.15, "Q", quality, "IsoButane"), rel=1e-5)
    p = solved("binary")["turbine.inlet.p"]
    (heater,) = lines(axes, "process heater")
    assert heater[:, 1] + 273.15 == pytest.approx(PropsSI("T", "P", p, "S", heater[:, 0] * 1e3, "IsoButane"), abs=1e-3)
    assert np.abs(heater[:, 0] * 1e3 - PropsSI("S", "P", p, "Q", 0, "IsoButane")).min() < 1e-3


def test_us_units():
    """1 psi is 6894.757 Pa and 1 Btu/lb is 2326 J/kg."""
    (axes,) = plot.ph(solved("binary"), units="US").axes
    expected = solved("binary").streams.query("fluid == 'IsoButane'")[["h", "p"]] / [2326, 6894.757]
    assert np.sort(lines(axes, "streams")[0], axis=0) == pytest.approx(np.sort(expected, axis=0), rel=1e-5)
    assert axes.get_ylabel() == "pressure [psia]"
    assert any("302 °F" in text.get_text() for text in texts(plot.flowsheet(solved("binary"), units="US")))


@pytest.mark.parametrize("case", CASES)
def test_the_marked_pinch_and_the_heat_are_the_units(case):
    result = solved(case)
    for axes in getattr(pictures(case).get("T-Q curves"), "axes", []):
        name, (pinch,) = axes.get_title("left"), lines(axes, "pinch")
        assert pinch[1, 1] - pinch[0, 1] == pytest.approx(result[f"{name}.pinch"], abs=0.02)
        unit = axes.get_xlabel().split("[")[1][:-1]
        assert lines(axes, "hot")[0][-1, 0] == pytest.approx(result.value(f"{name}.duty", unit))


def test_a_separators_outlets_lie_on_the_bubble_and_dew_lines():
    result, (axes,) = solved("kalina"), pictures("kalina")["Phase diagram"].axes
    for outlet, gid in (("liquid", "bubble"), ("vapor", "dew")):
        x, T = lines(axes, gid)[0].T
        drawn = np.interp(result[f"separator.{outlet}.ammonia_fraction"], x[np.argsort(x)], T[np.argsort(x)])
        assert drawn == pytest.approx(result.value(f"separator.{outlet}.T", "degC"), abs=1)


def test_saturated_air_is_coolprops_and_the_path_joins_the_streams():
    result, (axes,) = solved("tower-fill"), pictures("tower-fill")["Psychrometric chart"].axes
    for T, w in lines(axes, "saturation")[0][::10]:
        assert w == pytest.approx(HAPropsSI("W", "T", T + 273.15, "R", 1, "P", result["ambient.p"]), rel=3e-3)
    (path,) = lines(axes, "process fill")
    assert len(path) > 10
    assert path[[0, -1]] == pytest.approx(lines(axes, "streams")[0])


def test_the_bars_add_up():
    result = solved("heber-flash")
    panels = [*pictures("heber-flash")["Exergy"].axes, *pictures("heber-flash")["Costs"].axes]
    totals = result.exergy().totals.supplied, result["economics.equipment_cost"], result["economics.annual_cost"]
    assert [1e6 * sum(bar.get_width() for bar in axes.patches) for axes in panels] == pytest.approx(totals, rel=1e-5)


class Exchanger(Unit):
    first = Passage()
    second = Passage()

    def equations(self):
        for side, duty in ((self.first, 1e5), (self.second, -1e5)):
            yield f"{side.local_name}_mass", side.outlet.flow == side.inlet.flow
            yield f"{side.local_name}_pressure", side.outlet.p == side.inlet.p
            yield f"{side.local_name}_energy", side.inlet.flow * (side.outlet.h - side.inlet.h) == duty


def test_a_users_unit_is_drawn_and_its_name_stays_text():
    fs, name = Flowsheet(), r"$\bad{$"
    fs.add_component(name, unit := Exchanger())
    fs.cold, fs.hot = Source("water", T=300, p=2e5, flow=1), Source("water", T=360, p=2e5, flow=2)
    fs.warmed, fs.cooled = Sink(), Sink()
    fs.connect(fs.cold, unit.first, fs.warmed)
    fs.connect(fs.hot, unit.second, fs.cooled)
    result = fs.solve()
    drawn = plot.pictures(result)
    for figure in (*drawn.values(), plot.ts(result, "water")):
        assert any(unit.label in text.get_text() for text in texts(figure))
    (pinch,) = lines(drawn["T-Q curves"].axes[0], "pinch")
    assert pinch[:, 1] + 273.15 == pytest.approx([result["warmed.T"], 360])


def test_each_zone_of_a_multipressure_condenser_is_a_step():
    fs = Flowsheet()
    fs.condenser = MultipressureCondenser(3, pinch=4)
    fs.intake, fs.outfall = Source("water", T=293.15, p="3 bar"), Sink(T=303.15)
    fs.connect(fs.intake, fs.condenser.cold, fs.outfall)
    for k, zone in enumerate(fs.condenser.zones):
        fs.add_component(f"exhaust_{k}", exhaust := Source("water", flow=20, quality=0.9))
        fs.add_component(f"hotwell_{k}", hotwell := Sink())
        fs.connect(exhaust, zone, hotwell)
    result = fs.solve()
    (axes,) = plot.tq(result).axes
    assert len(set(lines(axes, "hot")[0][:, 1])) == 3
    assert np.diff(lines(axes, "pinch")[0][:, 1]) == pytest.approx(4)
    assert_cleanly_routed(plot.flowsheet(result), 8)


def hill(xs, ys):
    """A table as read from CSV, whose power is greatest at (3, 1) and whose first point failed."""
    table = pd.DataFrame([(x, y, "solved") for x in xs for y in ys], columns=["x", "y", "status"])
    table["net_power"] = 50.0 - (table.x - 3) ** 2 - (table.y - 1) ** 2
    table["energy_cost"] = 1 / table.net_power
    table.loc[0, ["status", "net_power", "energy_cost"]] = "failed", np.nan, np.nan
    return table


@pytest.mark.parametrize(
    ("table", "output", "star"),
    [
        (hill(range(7), [1]), "net_power", [3, 50]),
        (hill(range(7), [0, 1]), "energy_cost", [3, 0.02]),
        (hill(range(7), range(6)), "net_power", [3, 1]),
        (hill(range(7), range(6)).iloc[[1, 8, 19, 27, 34]], "net_power", [3, 50]),
    ],
)
def test_a_sweep_marks_its_best_row(table, output, star):
    figure = plot.sweep(table, output)
    assert_legible(figure)
    assert lines(figure.axes[0], "best")[0][0] == pytest.approx(star)


def test_studies_of_a_plant():
    fs = binary()
    table = fs.sweep({"turbine_inlet_pressure": ["10 bar", "16 bar", "25 bar", "100 bar"]}, progress=False)
    best, ranking = binary().optimize(starts=1), fs.tornado("net_power")
    front = fs.pareto(maximize="net_power", minimize="capital_cost", vary=["heater_pinch"], count=3, progress=False)
    figures = plot.sweep(table, best=best), plot.tornado(ranking), plot.pareto(front)
    for figure in figures:
        assert_legible(figure)
    swept, bars, designs = (figure.axes[0] for figure in figures)
    assert np.isnan(swept.lines[0].get_ydata()).tolist() == [False, False, False, True]
    assert lines(swept, "best")[0][0] == pytest.approx([best["turbine_inlet_pressure"] / 1e5, best["net_power"] / 1e6])
    assert bars.patches[0].get_x() + bars.patches[0].get_width() == pytest.approx(ranking.at_low.iloc[0] / 1e6)
    assert lines(designs, "front")[0] == pytest.approx(front[["capital_cost", "net_power"]].to_numpy() / 1e6)


@pytest.mark.parametrize("count", [48, 8760])
def test_a_year_leaves_failed_hours_out(count):
    power = np.append(np.nan, np.linspace(2e6, 3e6, count - 1))
    figure = plot.year(Year(pd.DataFrame({"air_temperature": 400 - power / 2e4, "net_power": power}), {}, []))
    assert_legible(figure)
    assert lines(figure.axes[-1], "duration")[0][[0, -1]].tolist() == [[1, 3], [count - 1, 2]]


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda result: plot.phase_diagram(result), "ammonia-water"),
        (lambda result: plot.psychrometric(result), "moist air"),
        (lambda result: plot.ts(result, "propane"), "Water and IsoButane"),
        (lambda result: plot.tq(result, "heatr"), "Did you mean 'heater'"),
        (lambda result: plot.tq(result, "pump"), "pump has no T-Q curves"),
        (lambda result: plot.pictures(result, "imperial"), "SI, US"),
        (lambda result: plot.sweep(result.streams), "table of a sweep"),
        (lambda result: plot.tornado(result.streams), "fs.tornado"),
        (lambda _: plot.sweep(hill([1, 2], [1]), "net_powr"), "Did you mean 'net_power'"),
        (lambda _: plot.ts(binary()), "fs.solve"),
        (lambda _: plot.exergy(None), "fs.solve"),
        (lambda _: plot.costs(solved("tower-fill")), "no Economics"),
        (lambda _: plot.flowsheet(Flowsheet()), "no units"),
    ],
)
def test_a_picture_that_does_not_apply_says_why(draw, message):
    with pytest.raises(InputError, match=message):
        draw(solved("binary"))


def test_a_picture_shows_itself_and_leaves_nothing_in_pyplot():
    before = pyplot.get_fignums()
    assert plot.flowsheet(binary())._repr_png_().startswith(b"\x89PNG")
    assert pyplot.get_fignums() == before
