"""Times hotwell beside TESPy on one plant, on one core: python benchmarks/against_tespy.py

Each figure is the median of several fresh processes, with imports left out.
"""

import json
import os
import statistics
import subprocess
import sys
import time

from supercritical import PARAMETERS, TespyPlant

REPEATS = 5
TEMPERATURES = [305 + 10 * k / 49 for k in range(50)]


def time_hotwell() -> dict[str, float]:
    from hotwell.flowsheets import binary

    start = time.perf_counter()
    fs = binary(**PARAMETERS)
    fs.solve()
    built = time.perf_counter()
    table = fs.sweep({"condensing_temperature": TEMPERATURES})
    point = (time.perf_counter() - built) / len(TEMPERATURES)
    return {"first": built - start, "point": point, "power": table.net_power.mean()}


def time_tespy() -> dict[str, float]:
    import tespy.networks  # noqa: F401

    start = time.perf_counter()
    plant = TespyPlant()
    plant.net_power()
    built = time.perf_counter()
    powers = [plant.net_power(T) for T in TEMPERATURES]
    point = (time.perf_counter() - built) / len(TEMPERATURES)
    return {"first": built - start, "point": point, "power": statistics.mean(powers)}


def main() -> None:
    one_core = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    runs: dict[str, list[dict[str, float]]] = {"hotwell": [], "tespy": []}
    for _ in range(REPEATS):
        for name, found in runs.items():
            printed = subprocess.run([sys.executable, __file__, name], env=one_core, capture_output=True, check=True)
            found.append(json.loads(printed.stdout))
    own, theirs = ({key: statistics.median(run[key] for run in found) for key in found[0]} for found in runs.values())
    print(f"{'':24}{'hotwell':>12}{'TESPy':>12}{'ratio':>8}")
    for key, title in (("first", "Build and first solve"), ("point", "A sweep point")):
        print(f"{title:24}{1e3 * own[key]:9.2f} ms{1e3 * theirs[key]:9.2f} ms{theirs[key] / own[key]:8.1f}")
    print(f"Mean net power differs by {abs(own['power'] / theirs['power'] - 1):.1e}.")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps({"hotwell": time_hotwell, "tespy": time_tespy}[sys.argv[1]]()))
    else:
        main()
