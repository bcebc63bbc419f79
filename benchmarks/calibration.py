"""Time and memory of a robust calibration, for a short and a long log. An argument sets the long one's rows."""

import sys
import time
import tracemalloc
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from plant_log import built, clean_log, spoiled


def measure(count: int, traced: bool) -> tuple[float, float]:
    log, fs = spoiled(clean_log(count))[0], built()
    if traced:
        tracemalloc.start()
    start = time.perf_counter()
    fs.calibrate(log, fit=["turbine.efficiency", "heater.UA"], measured=["net_power", "reinjection.T"], loss="huber")
    seconds, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


if __name__ == "__main__":
    short, long = 2_000, int(sys.argv[1]) if sys.argv[1:] else 30_000
    measure(300, traced=False)
    times, peaks = ([measure(count, bool(k))[k] for count in (short, long)] for k in (0, 1))
    ratios = f"{times[1] / times[0]:.1f} times the time and {peaks[1] / peaks[0]:.1f} times the traced memory"
    print(f"{long / short:g} times the rows take {ratios}.")
    each = (peaks[1] - peaks[0]) / (long - short)
    print(f"{long:,} rows: {times[1]:.0f} s and {peaks[1] / 1e6:.1f} MB, or {each:.0f} bytes for each further row.")
