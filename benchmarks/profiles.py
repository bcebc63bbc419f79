"""Where the time goes: python benchmarks/profiles.py loop|few|first|line|grid|optimum|optima|year|periods [LEAST SHARE]

Calls that take less than that share of the time, by default 0.02, are left out.
It uses your own cache, so run it twice to see the compiled code. It needs the extra `benchmark`.
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import readme_plant
from against_tespy import FEW
from periods import VARY
from pyinstrument import Profiler, processors
from pyinstrument.renderers import ConsoleRenderer
from supercritical import BOUNDS, PARAMETERS

from hotwell import weather_periods
from hotwell.flowsheets import binary, unterhaching


def prepared(name: str) -> Callable[[], Any]:
    if name in ("loop", "few"):
        plants = [readme_plant.in_hotwell() for _ in range(20)]
        if name == "few":
            return lambda: [fs.sweep({"condenser.T": FEW}, progress=False) for fs in plants]
        return lambda: [(fs.condenser.specify(T=T), fs.solve()) for fs in plants for T in FEW]
    if name == "optimum":
        (fs := binary(**PARAMETERS)).solve()
        return lambda: fs.optimize(maximize="net_power", vary=BOUNDS, starts=1)
    if name == "optima":
        binary().optimize()
        brines = {"resource_temperature": np.linspace(400, 440, 21)}
        return lambda: binary().sweep(brines, optimize=True, progress=False)
    line = {"condensing_temperature": np.linspace(305, 315, 2001)}
    grid = {"turbine_inlet_pressure": np.linspace(38e5, 45e5, 50), "condensing_temperature": np.linspace(305, 315, 101)}
    return {
        "line": lambda: binary(**PARAMETERS).sweep(line, progress=False),
        "grid": lambda: binary(**PARAMETERS).sweep(grid, progress=False),
        "first": lambda: binary(**PARAMETERS).solve(),
        "year": lambda: unterhaching().annual(progress=False),
        "periods": lambda: binary(heat_sink="wet-tower").optimize_over(weather_periods(count=50), vary=VARY),
    }[name]


if __name__ == "__main__":
    work = prepared(sys.argv[1])
    with Profiler(interval=0.0005, use_timing_thread=True) as profiler:
        work()
    least = float(sys.argv[2]) if sys.argv[2:] else 0.02
    renderer = ConsoleRenderer(unicode=True, time="percent_of_total", processor_options={"filter_threshold": least})
    renderer.processors.remove(processors.group_library_frames_processor)  # It would hide an installed hotwell.
    print(profiler.output(renderer))
