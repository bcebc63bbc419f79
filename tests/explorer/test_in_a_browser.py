"""The live view, driven in Chromium. Each expected figure comes from `solve` or `optimize` on another flowsheet."""

import os
import re
import sys
from pathlib import Path
from urllib.parse import urlparse

import pytest
from browser import CHROMIUM, chromium, opened, serving, setting
from playwright.sync_api import expect

from hotwell.flowsheets import binary
from hotwell.flowsheets.case import Case

pytestmark = pytest.mark.skipif(not CHROMIUM and not os.environ.get("CI"), reason="needs Chromium on the PATH")
expect.set_options(timeout=90_000)
NAME = "<img src=x onerror=alert(1)>$$x$$"
OWN = f"""
from hand_wired import orc
from hotwell.units import Load

def plant():
    fs = orc()
    fs.name = {NAME!r} + "</title>"
    fs.add_component({NAME!r}, Load(power=1e4))
    return fs
"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


def shows(page, name, text):
    row = page.locator(".summary tr").filter(has=page.get_by_text(name, exact=True))
    expect(row.locator("td").nth(1)).to_have_text(text)


def megawatts(result):
    return f"{result['net_power'] / 1e6:.5g} MW"


def enter(page, name, text):
    field = setting(page, name).get_by_role("textbox")
    field.fill(text)
    field.press("Enter")


def tab(page, title):
    page.locator(".bk-tab").get_by_text(title, exact=True).click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def downloaded(page, name):
    with page.expect_download() as waiting:
        press(page, name)
    return Path(waiting.value.path()).read_text("utf-8"), waiting.value.suggested_filename


def test_a_visitor_slides_swaps_fails_optimises_and_downloads(browser, tmp_path):
    with serving("binary", "--set", "brine_flow=80") as (address, server):
        page, fs = opened(browser, address), binary(brine_flow=80)
        shows(page, "net_power", first := megawatts(fs.solve()))
        chart = page.locator(".bk-Figure").first.screenshot()

        track = setting(page, "turbine_inlet_pressure").locator(".noUi-base").bounding_box()
        setting(page, "turbine_inlet_pressure").locator(".noUi-handle").hover()
        page.mouse.down()
        page.mouse.move(track["x"] + 0.6 * track["width"], track["y"], steps=4)
        page.mouse.up()
        bar = float(setting(page, "turbine_inlet_pressure").locator(".noUi-handle").get_attribute("aria-valuenow"))
        assert 20 < bar < 26
        fs.specify(turbine_inlet_pressure=f"{bar} bar")
        shows(page, "net_power", megawatts(fs.solve()))
        expect(page.get_by_role("img", name="Flowsheet")).to_contain_text(f"{bar:g} bar")
        assert page.locator(".bk-Figure").first.screenshot() != chart

        other = opened(browser, address)
        shows(other, "net_power", first)
        other.close()

        tab(page, "Swap")
        page.get_by_label("Specify this result").select_option("net_power")
        page.get_by_label("In exchange for").select_option("brine_flow")
        press(page, "Only free")
        expect(page.locator(".freedom")).to_contain_text("Degrees of freedom: 1")
        press(page, "Only specify")
        expect(page.locator(".freedom")).to_contain_text("Degrees of freedom: 0")
        tab(page, "Specifications")
        enter(page, "net_power", "5000 kW")
        fs.specify(brine_flow=None, net_power=5e6)
        shows(page, "working_fluid_flow", flow := f"{fs.solve()['working_fluid_flow']:.5g} kg/s")
        expect(setting(page, "brine_flow")).to_have_count(0)

        enter(page, "condensing_temperature", "140")
        expect(page.locator(".message")).to_contain_text(re.compile("critical.*last that was valid", re.DOTALL))
        expect(setting(page, "condensing_temperature").get_by_role("textbox")).to_have_value("30")
        shows(page, "working_fluid_flow", flow)

        press(page, "Pin this design")
        tab(page, "Optimise")
        page.get_by_label("Objective").select_option("brine_flow")
        press(page, "Minimise")
        page.get_by_label("Vary, within").select_option("turbine_inlet_pressure")
        press(page, "Run the optimiser")
        best = fs.optimize(minimize="brine_flow", vary=["turbine_inlet_pressure"])
        shows(page, "turbine_inlet_pressure", re.compile(f"{best['turbine_inlet_pressure'] / 1e5:.2f}"[:-1]))
        expect(page.locator(".summary")).to_contain_text("pinned")

        text, name = downloaded(page, "Download the case file")
        (tmp_path / name).write_text(text, encoding="utf-8")
        assert Case.read(tmp_path / "binary.toml").build().solve().summary == pytest.approx(best.summary, rel=1e-3)
        press(page, "US")
        shows(page, "working_fluid_flow", re.compile("lb/h"))
        text, name = downloaded(page, "Download the report")
        assert name == "binary.html" and "psia" in text and "Exergy flow" in text

        tab(page, "Sweep")
        page.get_by_label("Sweep this specification").select_option("heater_pinch")
        press(page, "Run the sweep")
        expect(page.locator(".bk-Figure")).to_have_count(6)
        page.locator("rect", has_text="turbine").click()
        expect(page.locator(".equations math").first).to_be_visible()
        expect(page.locator(".values")).to_contain_text("pressure_ratio")
        assert page.strays == []
    assert server.returncode == 130


def test_a_users_text_stays_text_and_only_this_computer_is_served(browser, tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[1]), *sys.path])}
    with serving(f"{tmp_path / 'own.py'}:plant", env=environment) as (address, _):
        page = opened(browser, address)
        expect(page.locator(".headline")).to_contain_text(NAME)
        expect(page.locator(".losses")).to_contain_text("onerror")
        enter(page, "condenser.T", NAME)
        expect(page.locator(".message")).to_contain_text(NAME)
        tab(page, "Unit")
        page.get_by_label("Unit").select_option(index=6)
        expect(page.locator(".equations")).to_contain_text("Load")
        assert "onerror" in page.title() and page.locator("img").count() == 0 and page.strays == []

        if (sockets := Path("/proc/net/tcp")).exists():  # Its address is in hexadecimal, with the bytes reversed.
            rows = [line.split() for line in sockets.read_text().splitlines()]
            listening = [row[1] for row in rows if row[3] == "0A" and row[1].endswith(f":{urlparse(address).port:04X}")]
            assert [place.partition(":")[0] for place in listening] == ["0100007F"]
