"""Times hotwell beside TESPy on one core, with and without a C compiler: python benchmarks/against_tespy.py [REPEATS]

Each figure is the median of several fresh processes, after one that filled the cache. Imports are left out, except in
the whole command. A supercritical sweep is `hotwell sweep binary`, with its checks and its CSV file, less the same
command for one point. TESPy solves an evenly spread few of the same points, from its previous solution.
"""

import json
import resource
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import readme_plant
from supercritical import BOUNDS, PARAMETERS, TespyPlant
from timing import WITH, WITHOUT, Environment, environments, figures, printed, timed

FEW, MANY = np.linspace(293.15, 313.15, 21), np.linspace(293.15, 313.15, 5001)
LINE = ["condensing_temperature=305:315:2001"]
GRID = ["turbine_inlet_pressure=38e5:45e5:50", "condensing_temperature=305:315:101"]
EVERY = 100
TITLES = {
    "loop": "README: specify and solve in a loop",
    "few": "README: a point of 21",
    "many": "README: a point of 5,001",
    "command": "hotwell run binary, whole process",
    "first": "Supercritical: build and first solve",
    "again": "Supercritical: a second plant",
    "line": "Supercritical: a point of a line",
    "grid": "Supercritical: a point of a grid",
    "optimum": "Supercritical: an optimisation",
}


def readme_in_hotwell() -> dict[str, float]:
    def one(T: float) -> float:
        fs.condenser.specify(T=T)
        return float(fs.solve()["net_power"])

    def sweep(points: Any) -> float:
        fresh = readme_plant.in_hotwell()
        return timed(lambda: fresh.sweep({"condenser.T": points}, progress=False))[0] / len(points)

    runs = []
    for _ in range(3):
        fs = readme_plant.in_hotwell()
        seconds, powers = timed(lambda: [one(T) for T in FEW])
        runs.append((seconds / len(FEW), sweep(FEW)))
    loop, few = np.median(runs, axis=0)
    return {"loop": loop, "few": few, "many": sweep(MANY), "readme power": statistics.mean(powers)}


def readme_in_tespy() -> dict[str, float]:
    net_power = readme_plant.in_tespy()
    runs = [timed(lambda: [net_power(T) for T in FEW]) for _ in range(3)]
    each = statistics.median(seconds for seconds, _ in runs) / len(FEW)
    return {"loop": each, "few": each, "many": each, "readme power": statistics.mean(runs[0][1])}


def supercritical_in_hotwell() -> dict[str, float]:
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


def supercritical_in_tespy() -> dict[str, float]:
    import tespy.networks  # noqa: F401
    from scipy.optimize import minimize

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
    return found | {"power": statistics.mean(powers), "best": -6e7 * best.fun}


def whole_process(environment: Environment, *arguments: str) -> float:
    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = used()
    printed(environment, *arguments)
    return used() - before


def one_round(library: str, environment: Environment) -> dict[str, float]:
    script = ["-m", "hotwell", "run", "binary"] if library == "hotwell" else [readme_plant.__file__]
    found = {"command": whole_process(environment, *script)}
    for plant in ("readme", "supercritical"):
        found |= figures(environment, __file__, f"{plant}_in_{library}")
    return found


def main(repeats: int) -> None:
    with environments() as machines:
        one_round("hotwell", machines[WITH])
        entries = [("hotwell", machines[WITH]), ("tespy", machines[WITHOUT]), ("hotwell", machines[WITHOUT])]
        rounds = [[one_round(*entry) for entry in entries] for _ in range(repeats)]
    own, theirs, plain = (
        {key: statistics.median(run[key] for run in runs) for key in runs[0]} for runs in zip(*rounds, strict=True)
    )
    print(f"{'':38}{'TESPy':>12}{WITH:>20}{WITHOUT:>20}")
    for key, title in TITLES.items():
        cells = "".join(f"{1e3 * each[key]:9.3f} ms{theirs[key] / each[key]:7.1f}x" for each in (own, plain))
        print(f"{title:38}{1e3 * theirs[key]:9.1f} ms{cells}")
    for key, title in (("readme power", "README's net power"), ("power", "line's net power"), ("best", "optimum")):
        assert own[key] == plain[key], "The compiler changed an answer."
        print(f"The {title} differs from TESPy's by {abs(own[key] / theirs[key] - 1):.1e}.")


if __name__ == "__main__":
    if sys.argv[1:] and not sys.argv[1].isdigit():
        print(json.dumps(globals()[sys.argv[1]]()))
    else:
        main(int(sys.argv[1]) if sys.argv[1:] else 5)
