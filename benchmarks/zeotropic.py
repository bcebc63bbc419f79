"""Times a zeotropic cycle beside TESPy: OMP_NUM_THREADS=1 python benchmarks/zeotropic.py

It is the README's plant on isobutane and isopentane. Both programs have solved it once before the clock starts.
TESPy has its fastest exchanger that finds the same pinch, and solves an evenly spread few of the sweep's points.
"""

import statistics

import numpy as np
from readme_plant import in_tespy
from timing import timed

from hotwell.flowsheets import binary

FLUID = "IsoButane[0.7]&Isopentane[0.3]|mass"
PRESSURES, EVERY = np.linspace(14e5, 18e5, 1001), 125


def measure() -> tuple[float, float, float]:
    """Seconds a point: TESPy's, and hotwell's in a sweep of the pressure and of the composition."""
    theirs = in_tespy(FLUID, 15e5, 3)
    seconds, expected = timed(lambda: [theirs(p=p) for p in PRESSURES[::EVERY]])
    fs = binary(fluid=FLUID, turbine_inlet_pressure=15e5, superheat=3)
    fs.solve()
    shift = np.random.default_rng().uniform(0, 1)  # So that no run finds the boundaries that an earlier one kept.
    pressure, table = timed(lambda: fs.sweep({"turbine_inlet_pressure": PRESSURES + shift}, progress=False))
    assert np.allclose(table.net_power[::EVERY], expected, rtol=1e-4)
    fractions = np.linspace(0.5, 0.9, len(PRESSURES)) + 1e-4 * shift
    composition, table = timed(lambda: fs.sweep({"isobutane_fraction": fractions}, progress=False))
    assert (table.status == "solved").all()
    return seconds / len(expected), pressure / len(PRESSURES), composition / len(PRESSURES)


if __name__ == "__main__":
    runs = [measure() for _ in range(3)]
    print(f"TESPy: {statistics.median(run[0] for run in runs):.2f} s a point")
    for k, name in ((1, "pressure"), (2, "composition")):
        seconds, ratio = statistics.median(run[k] for run in runs), statistics.median(run[0] / run[k] for run in runs)
        print(f"hotwell, a sweep of the {name}: {1e3 * seconds:.2f} ms a point, {ratio:.0f} times TESPy's speed")
