"""A year of Unterhaching beside TESPy solves of the supercritical plant: python benchmarks/year.py [WEATHER]

It runs with a C compiler, after a run that filled the cache, and without one.
"""

import json
import sys

from timing import WITH, environments, figures, megabytes, tespy_solve_time, timed


def measure(weather: str | None = None) -> dict[str, float]:
    from hotwell.flowsheets import unterhaching

    before = tespy_solve_time()
    seconds, year = timed(lambda: unterhaching().annual(weather, progress=False))
    solves, solved = 2 * seconds / (before + tespy_solve_time()), int((year.hours.status == "solved").sum())
    return {"solved": solved, "hours": len(year.hours), "seconds": seconds, "solves": solves, "memory": megabytes()}


if __name__ == "__main__" and sys.argv[1:2] == ["measure"]:
    print(json.dumps(measure(*sys.argv[2:])))
elif __name__ == "__main__":
    line = "{solved} of {hours} hours in {seconds:.0f} s, as long as {solves:.0f} TESPy solves; {memory:.0f} MB"
    with environments() as machines:
        for title, name in [("first run", WITH), *zip(machines, machines, strict=True)]:
            print(f"{title:16}", line.format(**figures(machines[name], __file__, "measure", *sys.argv[1:])), flush=True)
