"""Times hotwell beside TESPy on one plant, on one core: python benchmarks/against_tespy.py [REPEATS]

Each figure is the median of several fresh processes, with imports left out. A hotwell sweep is the command
`hotwell sweep binary`, with its checks and its CSV file, less the same command for one point. TESPy solves an
evenly spread few of the same points, from its previous solution.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import minimize
from supercritical import BOUNDS, PARAMETERS, TespyPlant

LINE = ["condensing_temperature=305:315:2001"]
GRID = ["turbine_inlet_pressure=38e5:45e5:50", "condensing_temperature=305:315:101"]
EVERY = 100
TITLES = {
    "first": "Build and first solve",
    "again": "The same, with known fluids",
    "line": "A point of a line",
    "grid": "A point of a grid",
    "optimum": "Three-variable optimisation",
}


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    outcome = work()
    return time.process_time() - start, outcome


def time_hotwell() -> dict[str, float]:
    import pandas as pd

    from hotwell.cli import sweeping  # noqa: F401
    from hotwell.cli.main import app
    from hotwell.flowsheets import binary

    def first() -> Any:
        fs = binary(**PARAMETERS)
        fs.solve()
        return fs

    def sweep(vary: list[str]) -> tuple[float, Any]:
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder, "rows.csv")
            options = [f"--set={name}={value}" for name, value in PARAMETERS.items()] + [f"--vary={x}" for x in vary]
            seconds, _ = timed(lambda: app(["sweep", "binary", *options, f"--output={output}"], standalone_mode=False))
            return seconds, pd.read_csv(output)

    found = {}
    found["first"], _ = timed(first)
    found["again"], fs = timed(first)
    found["optimum"], best = timed(lambda: fs.optimize(maximize="net_power", vary=BOUNDS, starts=1))
    one = min(sweep(["condensing_temperature=305:305:1"])[0] for _ in range(2))
    for name, vary in (("grid", GRID), ("line", LINE)):
        seconds, rows = sweep(vary)
        assert (rows.status == "solved").all()
        found[name] = (seconds - one) / (len(rows) - 1)
    return found | {"power": rows.net_power[::EVERY].mean(), "best": best["net_power"]}


def time_tespy() -> dict[str, float]:
    import tespy.networks  # noqa: F401

    def first() -> TespyPlant:
        plant = TespyPlant()
        plant.net_power()
        return plant

    def loss(shares: Any) -> float:
        p, T, condensing = low + shares * (high - low)
        return -plant.net_power(condensing, p=p, T=T) / 6e7

    found = {}
    found["first"], _ = timed(first)
    found["again"], plant = timed(first)
    temperatures = np.linspace(305, 315, 2001)
    seconds, powers = timed(lambda: [plant.net_power(T) for T in temperatures[::EVERY]])
    # TESPy's time depends a little on its step, so it is also timed on neighbours, and the quicker counts.
    near, _ = timed(lambda: [plant.net_power(T) for T in temperatures[: -len(powers) - 1 : -1]])
    found["line"] = min(seconds, near) / len(powers)
    found["grid"] = timed(lambda: [plant.net_power(315 - k / 10) for k in range(20)])[0] / 20
    low, high = np.array(list(BOUNDS.values())).T
    start = (np.array([PARAMETERS[name] for name in BOUNDS]) - low) / (high - low)
    options = {"eps": 1e-5, "ftol": 1e-7}
    found["optimum"], best = timed(lambda: minimize(loss, start, method="SLSQP", bounds=[(0, 1)] * 3, options=options))
    p, T, condensing = low + best.x * (high - low)
    return found | {"power": statistics.mean(powers), "best": -6e7 * best.fun, "p": p, "T": T, "cold": condensing}


def main(repeats: int) -> None:
    from hotwell.flowsheets import binary

    one_core = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    runs: dict[str, list[dict[str, float]]] = {"hotwell": [], "tespy": []}
    for _ in range(repeats):
        for name, found in runs.items():
            printed = subprocess.run([sys.executable, __file__, name], env=one_core, capture_output=True, check=True)
            found.append(json.loads(printed.stdout))
    own, theirs = ({key: statistics.median(run[key] for run in found) for key in found[0]} for found in runs.values())
    print(f"{'':28}{'hotwell':>12}{'TESPy':>12}{'ratio':>8}")
    for key, title in TITLES.items():
        print(f"{title:28}{1e3 * own[key]:9.2f} ms{1e3 * theirs[key]:9.2f} ms{theirs[key] / own[key]:8.1f}")
    print(f"The sweeps' mean net power differs by {abs(own['power'] / theirs['power'] - 1):.1e}.")
    design = dict(zip(BOUNDS, (theirs[key] for key in ("p", "T", "cold")), strict=True))
    again = binary(**PARAMETERS | design).solve()["net_power"]
    print(f"The optima are {own['best']:.0f} and {theirs['best']:.0f} W. hotwell gives TESPy's design {again:.0f} W.")


if __name__ == "__main__":
    if sys.argv[1:] in (["hotwell"], ["tespy"]):
        print(json.dumps({"hotwell": time_hotwell, "tespy": time_tespy}[sys.argv[1]]()))
    else:
        main(int(sys.argv[1]) if sys.argv[1:] else 5)
