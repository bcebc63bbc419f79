import sys
from pathlib import Path

from hotwell.flowsheets import tower_fill
from validation import table

sys.path.append(str(Path(__file__).parents[2] / "tests"))
import tower_data


def section() -> str:
    poppe, merkel = (tower_fill(method=m, water_outlet_temperature="27.77 degC").solve() for m in ("poppe", "merkel"))
    example = [
        ["Merkel number by Poppe", 0.7367, f"{poppe['merkel_number']:.4f}"],
        ["Evaporation, kg/s", 0.06277, f"{poppe['evaporation']:.5f}"],
        ["Fogged air leaving, K", 297.85, f"{poppe['air_outlet_temperature']:.2f}"],
        ["Merkel number by Merkel", 0.685, f"{merkel['merkel_number']:.4f}"],
    ]
    tests, measured = [], tower_data.kloppers_tests() if tower_data.KLOPPERS.exists() else tower_data.SOME_TESTS
    few = "" if tower_data.KLOPPERS.exists() else f"\nThese are only 6 of its 48 tests. {tower_data.MISSING}"
    for method in ("poppe", "merkel"):
        errors = tower_data.kloppers_errors(method, measured).water
        tests.append([f"{method.title()} †", len(errors), f"{_rms(errors):.3f}", f"{errors.abs().max():.3f}"])
    return f"""## Wet cooling towers

The fill in Appendix G of Kloppers (2003), whose figures are quoted second-hand. The Poppe references are his equations
and properties integrated to convergence; with two intervals he prints 0.7341. hotwell's moist air has constant heat
capacities.

{table(["", "Reference", "hotwell"], example)}

His film-fill tests (Appendix T): the cold water that his Merkel numbers give here, less the measured one.
He worked those numbers out from the same measurements, so this compares two integrations of the same equations.{few}

{table(["Method", "Tests", "rms, K", "Largest, K"], tests)}

{_almeria()}
"""


def _rms(errors) -> float:
    return float((errors**2).mean() ** 0.5)


def _almeria() -> str:
    if not tower_data.ALMERIA.exists():
        return "The Almería tower is left out: set `HOTWELL_TOWER_DATA` to a folder with its measurements."
    fit, predicted = tower_data.almeria()
    halves = {"Fitted †": fit.residuals["cold.T"], "Held out": predicted["cold.T residual"]}
    rows = [
        [name, e.count(), f"{_rms(e):.2f}", f"{e.mean():.2f}", f"{e.abs().max():.2f}"] for name, e in halves.items()
    ]
    c, a, b = (f"{row.estimate:.2f} ± {row.high - row.estimate:.2f}" for row in fit.parameters.itertuples())
    return f"""The 200 kW pilot tower at the Plataforma Solar de Almería (Palenzuela, Roca and Serrano, as published
with SOLhycool), as one Poppe fill with Me = c m_w^a m_a^b in kg/s. `Flowsheet.calibrate` on every other point gives
c = {c}, a = {a} and b = {b} (95 %). The errors are those of the cold water.

{table(["Points", "Number", "rms, K", "Mean, K", "Largest, K"], rows)}

The table has no air flow, so that comes from SOLhycool's correlation with the fan's frequency for the same tower.
This tests the fill and the calibration. The drop zones, losses and fan of `WetTower` are not compared with a measured
tower."""
