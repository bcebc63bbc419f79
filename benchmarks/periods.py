"""How a design over weather periods scales: python benchmarks/periods.py [COUNT...]

Each run has its own process: a first one that fills the cache, a second with a C compiler, and one without.
"""

import json
import sys

from timing import WITH, environments, figures, megabytes, tespy_solve_time, timed

VARY = ["turbine_inlet_pressure", "approach", "cooling_range", "heater_pinch", "condenser_pinch"]


def measure(count: int) -> dict[str, float]:
    """The memory is the peak above that of one solved plant."""
    from hotwell import weather_periods
    from hotwell.flowsheets import binary

    periods, unit = weather_periods(count=count), tespy_solve_time()
    binary(heat_sink="wet-tower").solve()
    before = megabytes()
    seconds, best = timed(lambda: binary(heat_sink="wet-tower").optimize_over(periods, vary=VARY))
    found = {"seconds": seconds, "memory": megabytes() - before, "cost": best.summary["energy_cost"]}
    return found | {"solves": 2 * seconds / (unit + tespy_solve_time())}


if __name__ == "__main__" and sys.argv[1:2] == ["measure"]:
    print(json.dumps(measure(int(sys.argv[2]))))
elif __name__ == "__main__":
    line = "{cost:.5f} $/kWh in {seconds:.0f} s, as long as {solves:.0f} TESPy solves; {memory:.0f} MB"
    with environments() as machines:
        for count in sys.argv[1:] or ["50"]:
            for title, name in [("first run", WITH), *zip(machines, machines, strict=True)]:
                found = figures(machines[name], __file__, "measure", count)
                print(f"{count} periods, {title}:", line.format(**found), flush=True)
