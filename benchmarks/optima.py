"""An optimising sweep and an optimum's sensitivities, with and without a C compiler: python benchmarks/optima.py

`binary` is swept from 400 to 440 K, across the point where its best pressure jumps to the upper bound. Each
sensitivity is compared with a central difference of four more optimisations.
"""

import json
import sys
from typing import Any

import numpy as np
from timing import WITH, environments, figures, tespy_solve_time, timed


def slope_error(fs: Any, name: str, step: float) -> float:
    """The largest relative error among the decisions that move."""
    decisions = list(fs.study.vary)
    slopes, centre = fs.sensitivities(decisions, [name], optimize=True).loc[name], fs.solve()[name]
    rows = fs.sweep({name: centre + step * np.array([-2, -1, 1, 2])}, optimize=True, progress=False)[slopes.index]
    expected = rows.T @ [1, -8, 8, -1] / (12 * step)
    moving = expected.abs() * step > 1e-5 * rows.iloc[0].abs()
    return float((slopes / expected - 1)[moving].abs().max())


def measure() -> dict[str, float]:
    from hotwell.flowsheets import binary, heber_heater, solar_pond

    def sweep(count: int, optimize: Any) -> tuple[float, Any]:
        points = {"resource_temperature": np.linspace(400, 440, count)}
        seconds, rows = timed(lambda: binary().sweep(points, optimize=optimize, progress=False))
        return seconds / count, rows.net_power.to_numpy()

    binary().optimize()
    unit = tespy_solve_time()
    (cold, expected), (short, _), (long, found) = sweep(21, {"starts": 5}), sweep(21, True), sweep(201, True)
    return {
        "a whole search at each point, in TESPy solves": cold / unit,
        "a point of 21, in TESPy solves": short / unit,
        "a point of 201, in TESPy solves": long / unit,
        "a point of 21, in whole searches": short / cold,
        "a point of 201, in whole searches": long / cold,
        "largest difference in net power": float(np.abs(found[::10] / expected - 1).max()),
        "error of solar-pond's sensitivities": slope_error(solar_pond(), "cooling_water_temperature", 0.4),
        "error of heber-heater's": slope_error(heber_heater(resource_temperature=454), "resource_temperature", 0.3),
    }


if __name__ == "__main__" and sys.argv[1:] == ["measure"]:
    print(json.dumps(measure()))
elif __name__ == "__main__":
    with environments() as machines:
        figures(machines[WITH], __file__, "measure")
        runs = [figures(machine, __file__, "measure") for machine in machines.values()]
    print(f"{'':48}" + "".join(f"{name:>18}" for name in machines))
    for title in runs[0]:
        print(f"{title:48}" + "".join(f"{run[title]:18.2g}" for run in runs))
