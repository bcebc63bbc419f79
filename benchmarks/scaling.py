"""How `hotwell sweep binary` grows with its points and its workers: python benchmarks/scaling.py

The times are of the whole command, less that of the same command for one point.
"""

import filecmp
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def sweep(points: int, jobs: int, output: Path) -> tuple[float, float]:
    """Seconds, and the peak memory of the command's own process in MB."""
    command = [sys.executable, "-c", "from hotwell.cli.main import main; main()", "sweep", "binary"]
    command += [f"--vary=condensing_temperature=295:315:{points}", f"--jobs={jobs}", f"--output={output}"]
    start = time.perf_counter()
    process = subprocess.Popen(command, env=os.environ | {"OMP_NUM_THREADS": "1"}, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss / 1e3


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        alone, shared = Path(folder, "alone.csv"), Path(folder, "shared.csv")
        start_up = min(sweep(1, 1, alone)[0] for _ in range(2))
        small, large, two = sweep(10_000, 1, alone), sweep(100_000, 1, alone), sweep(100_000, 2, shared)
        for title, (seconds, memory) in {"10,000": small, "100,000": large, "100,000, two workers": two}.items():
            print(f"{title:22}{seconds - start_up:7.1f} s{memory:7.0f} MB")
        print(f"Ten times the points: {(large[0] - start_up) / (small[0] - start_up):.1f} times the time.")
        print(f"Two workers: {(large[0] - start_up) / (two[0] - start_up):.2f} times the speed.", end=" ")
        print("The same file." if filecmp.cmp(alone, shared, shallow=False) else "The files differ.")
