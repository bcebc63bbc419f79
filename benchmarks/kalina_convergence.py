"""Seeded cold starts of ammonia-water flashes and Kalina plants: python benchmarks/kalina_convergence.py"""

import sys
from pathlib import Path

import numpy as np

from hotwell import HotwellError
from hotwell.flowsheets import kalina

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from kalina_designs import faults, flash_faults, random_design

FLASHES, DESIGNS = 10_000, 200

if __name__ == "__main__":
    failed = [fault for seed in range(FLASHES) for fault in flash_faults(seed)]
    print(f"{FLASHES} flashes, {len(failed)} faults", *failed, sep="\n  ", flush=True)
    unsolved, wrong = [], []
    for seed in range(DESIGNS):
        design = random_design(np.random.default_rng(seed))
        try:
            wrong += [f"seed {seed}: {fault}" for fault in faults(kalina(**design).solve(), design)]
        except HotwellError as error:
            unsolved.append(f"seed {seed}: {error}")
    print(f"{DESIGNS} designs, {len(unsolved)} unsolved, {len(wrong)} faults", *unsolved, *wrong, sep="\n  ")
