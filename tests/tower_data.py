"""Measured fills and towers, and the flowsheets that are compared with them.

The whole tables are not part of this repository. HOTWELL_TOWER_DATA names a folder that has them.
"""

import os
from pathlib import Path

import pandas as pd

from hotwell import Flowsheet
from hotwell.flowsheets import tower_fill
from hotwell.units import Characteristic, Fill, Sink, Source

FOLDER = Path(os.environ.get("HOTWELL_TOWER_DATA", Path(__file__).parent / "data" / "towers"))
KLOPPERS, ALMERIA = FOLDER / "kloppers2003_film_fill.csv", FOLDER / "psa_wct_exp2.csv"
_ABSENT = " and ".join(path.name for path in (KLOPPERS, ALMERIA) if not path.exists())
MISSING = _ABSENT and f"Set HOTWELL_TOWER_DATA to a folder with {_ABSENT}."

# Kloppers (2003), Appendix T, in m, Pa, °C and kg/s. The Merkel numbers are per metre.
SOME_TESTS = pd.DataFrame(
    [
        [0.6, 100620, 23.941, 19.912, 47.597, 37.007, 2.685, 6.297, 0.908, 1.011, 39.922],
        [0.6, 100620, 22.082, 17.316, 45.908, 30.437, 7.990, 10.438, 1.687, 1.847, 36.053],
        [0.9, 100950, 20.504, 15.632, 45.674, 26.476, 6.634, 6.123, 1.580, 1.711, 33.606],
        [0.9, 100950, 20.282, 16.572, 40.882, 32.243, 5.368, 14.470, 0.908, 1.038, 37.660],
        [1.2, 101020, 23.077, 17.833, 41.347, 31.968, 3.935, 9.928, 0.801, 0.924, 38.391],
        [1.2, 101020, 23.952, 16.772, 37.295, 25.726, 9.341, 12.972, 1.380, 1.534, 32.980],
    ],
    columns=["L_fi", "p_a", "T_ai", "T_wb", "T_wi", "T_wo", "m_a", "m_w", "Me_M", "Me_P", "T_ao_P"],
)


def kloppers_tests():
    return pd.read_csv(KLOPPERS, comment="#")


def kloppers_errors(method, tests):
    """Model less Kloppers, in K, for the cold water and for the air that leaves."""
    fs, rows = tower_fill(method=method), []
    for test in tests.itertuples():
        fs.specify(
            merkel_number=test.L_fi * (test.Me_P if method == "poppe" else test.Me_M),
            water_flow=test.m_w,
            water_inlet_temperature=test.T_wi + 273.15,
            dry_air_flow=test.m_a,
            air_temperature=test.T_ai + 273.15,
            wet_bulb_temperature=test.T_wb + 273.15,
            air_pressure=test.p_a,
        )
        result = fs.solve()
        water, air = (result[f"{side}_outlet_temperature"] - 273.15 for side in ("water", "air"))
        rows.append([water - test.T_wo, air - test.T_ao_P])
    return pd.DataFrame(rows, columns=["water", "air"])


def almeria():
    """Fit a fill to every other point of the pilot tower. Returns the fit, and its predictions of the rest.

    The air flow was not logged. It is SOLhycool's correlation with the fan's frequency.
    """
    points = pd.read_csv(ALMERIA)
    hertz = points.w_fan / 2
    table = pd.DataFrame(
        {
            "ambient.T": points.Tamb + 273.15,
            "ambient.relative_humidity": points.HR / 100,
            "ambient.dry_flow": -0.0433
            + 0.165 * hertz
            - 0.0013 * hertz**2
            + points.Tamb * (3e-4 * points.Tamb - 0.0273),
            "hot.T": points.Tin + 273.15,
            "hot.volume_flow": points.q / 3600,
            "cold.T": points.Tout + 273.15,
        }
    )
    fs = Flowsheet()
    fs.hot = Source("water", T="35 degC", p="1 atm", volume_flow="12 m3/h")
    fs.ambient = Source("moist-air", T="25 degC", p="1 atm", relative_humidity=0.4, dry_flow=3)
    fs.fill = Fill(fill=Characteristic({"poppe": [1, -0.5, 0.5, 0]}), area=1, fill_height=1, elements=2)
    fs.cold, fs.exhaust = Sink(), Sink()
    fs.connect(fs.hot, fs.fill.water, fs.cold)
    fs.connect(fs.ambient, fs.fill.air, fs.exhaust)
    names = ["fill.fill_coefficient", "fill.fill_water_exponent", "fill.fill_air_exponent"]
    fit = fs.calibrate(table[::2], fit=names, measured=["cold.T"])
    return fit, fit.predict(table[1::2])
