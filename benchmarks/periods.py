"""How a design over weather periods scales: python benchmarks/periods.py [COUNT...]. Each count has its own process."""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

from hotwell import weather_periods
from hotwell.flowsheets import binary

VARY = ["turbine_inlet_pressure", "approach", "cooling_range", "heater_pinch", "condenser_pinch"]


def megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3


def measure(count: int) -> tuple[float, float, float]:
    """Seconds, peak memory above that of one solved plant, and the cost of energy."""
    periods = weather_periods(count=count)
    binary(heat_sink="wet-tower").solve()
    before, start = megabytes(), time.process_time()
    best = binary(heat_sink="wet-tower").optimize_over(periods, vary=VARY)
    return time.process_time() - start, megabytes() - before, best.summary["energy_cost"]


if __name__ == "__main__":
    counts = [int(count) for count in sys.argv[1:]] or [5, 48, 50]
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        runs = list(pool.map(measure, counts))
    for count, (seconds, memory, cost) in zip(counts, runs, strict=True):
        ratios = f"{seconds / runs[0][0]:.1f} and {memory / runs[0][1]:.1f} times the first"
        print(f"{count} periods: {cost:.5f} $/kWh in {seconds:.0f} s and {memory:.0f} MB, {ratios}")
