"""A year of Unterhaching beside TESPy solves of the supercritical plant: python benchmarks/year.py [WEATHER...]"""

import resource
import sys
import time

from supercritical import TespyPlant

from hotwell.flowsheets import unterhaching


def tespy_solve_time() -> float:
    plant = TespyPlant()
    plant.net_power()
    start = time.process_time()
    for k in range(50):
        plant.net_power(305 + k / 5)
    return (time.process_time() - start) / 50


if __name__ == "__main__":
    for weather in sys.argv[1:] or [None]:
        before, start = tespy_solve_time(), time.process_time()
        hours = unterhaching().annual(weather, progress=False).hours
        seconds = time.process_time() - start
        solves = seconds / ((before + tespy_solve_time()) / 2)
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
        solved = (hours.status == "solved").sum()
        print(
            f"{solved} of {len(hours)} hours in {seconds:.0f} s, as long as {solves:.0f} TESPy solves; {memory:.0f} MB",
            flush=True,
        )
