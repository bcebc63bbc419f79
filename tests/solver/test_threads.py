"""Each thread has its own flowsheet, and must get what it gets alone."""

import subprocess
import sys
from pathlib import Path

SCRIPT = """
import gc, math, sys
from concurrent.futures import ThreadPoolExecutor
from hand_wired import PLANTS
from hotwell import flowsheets

def work(k):
    fs = [PLANTS["orc"], PLANTS["kalina"], PLANTS["air_cooled_orc"], lambda: flowsheets.flash(salinity=0.05)][k % 4]()
    fs.specify({"well.flow": f"{300 + k} t/h"})
    result = fs.clone().solve()
    figures = [result["net_power"], result.streams.density.sum(), result.exergy().efficiency]
    if k % 4 == 0:
        figures.append(fs.optimize(maximize="net_power", vary={"turbine.inlet.p": (1e6, 3e6)})["net_power"])
        figures.append(fs.sweep({"well.T": [410, 415, 420]}, progress=False).net_power.sum())
    return figures

sys.setswitchinterval(1e-5)
with ThreadPoolExecutor(8) as pool:
    together = list(pool.map(work, range(12)))
sys.setswitchinterval(5e-3)
for k, figures in enumerate(together):
    assert all(map(math.isclose, figures, work(k))), k
assert gc.isenabled()
"""


def test_threads_that_start_together_do_not_disturb_each_other():
    """In a new process, so that they also race to load the fluids."""
    ran = subprocess.run([sys.executable, "-c", SCRIPT], cwd=Path(__file__).parents[1], capture_output=True, text=True)
    assert (ran.returncode, ran.stderr) == (0, "")
