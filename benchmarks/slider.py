"""How soon the live view of `binary` follows a slider in Chromium: python benchmarks/slider.py

The clock runs in the browser, from a key press on the slider until the figures have changed and every chart that
changes has been painted. It is set beside TESPy's solve of the supercritical plant.
"""

import statistics

from browser import chromium, opened, serving, setting
from timing import WITH, environments, printed, tespy_solve_time

_STEP = """handle => new Promise(done => {
    const views = [...Bokeh.index.all_views()]
    const summary = views.find(x => x.model.css_classes?.includes("summary")).model.data
    const plots = views.filter(x => x.model.type == "Figure")
    const painted = new Set(), before = summary.content.html, start = performance.now()
    const notes = plots.map(plot => [plot, () => painted.add(plot)])
    notes.forEach(([plot, note]) => plot.repainted.connect(note))
    handle.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight"}))
    const look = () => {
        if (summary.content.html == before || painted.size < plots.length) return requestAnimationFrame(look)
        notes.forEach(([plot, note]) => plot.repainted.disconnect(note))
        done([performance.now() - start, plots.length])
    }
    look()
})"""


def seconds(environment: dict[str, str]) -> float:
    with serving("binary", env=environment) as (address, _), chromium() as browser:
        page = opened(browser, address)
        handle, steps = setting(page, "turbine_inlet_pressure").locator(".noUi-handle"), []
        for _ in range(21):
            page.wait_for_timeout(300)
            milliseconds, charts = handle.evaluate(_STEP)
            steps.append(milliseconds / 1e3)
        assert charts == 5 and not page.strays
    return statistics.median(steps)


if __name__ == "__main__":
    with environments() as machines:
        printed(machines[WITH], "-m", "hotwell", "run", "binary")
        for name, machine in machines.items():
            before, found = tespy_solve_time(), seconds(machine)
            solves = 2 * found / (before + tespy_solve_time())
            print(f"{name:16}{1e3 * found:5.0f} ms, as long as {solves:.1f} TESPy solves")
