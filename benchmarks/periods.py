"""How a design over weather periods scales: python benchmarks/periods.py [COUNT...]

Each count has its own process: with a C compiler, after a run that filled the cache, and without one.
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
        figures(machines[WITH], __file__, "measure", 5)
        for name, machine in machines.items():
            for count in sys.argv[1:] or ["5", "50"]:
                found = figures(machine, __file__, "measure", count)
                print(f"{count} periods {name}:", line.format(**found), flush=True)
