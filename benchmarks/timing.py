"""What the speed benchmarks share: a clock, and fresh processes on one core, with and without a C compiler."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from supercritical import TespyPlant

Environment = dict[str, str]
WITH, WITHOUT = "with a compiler", "without"


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    outcome = work()
    return time.process_time() - start, outcome


def megabytes() -> float:
    """The most memory that this process has held."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3


def tespy_solve_time() -> float:
    """Of the supercritical plant, from its last solution."""
    plant = TespyPlant()
    plant.net_power()
    return timed(lambda: [plant.net_power(305 + k / 3) for k in range(30)])[0] / 30


@contextmanager
def environments() -> Iterator[dict[str, Environment]]:
    """Each has an empty cache of its own. Python keeps its bytecode, as it does after pip has installed a package."""
    shared = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    shared |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        yield {
            WITH: shared | {"HOTWELL_CACHE": f"{folder}/with"},
            WITHOUT: shared | {"HOTWELL_CACHE": f"{folder}/without", "CC": f"{folder}/no-compiler"},
        }


def printed(environment: Environment, *arguments: Any) -> str:
    """What Python prints with these arguments. It returns once the compiler has done what it was asked for."""
    command = [sys.executable, *map(str, arguments)]
    text = subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout
    while any(Path(environment["HOTWELL_CACHE"]).glob("*/queue/*.job")):
        time.sleep(0.2)
    return text


def figures(environment: Environment, *arguments: Any) -> dict[str, float]:
    """Of a script that prints them as JSON."""
    return dict(json.loads(printed(environment, *arguments)))
