"""Sharing a study's tasks among processes or machines."""

import itertools
import os
import pickle
import signal
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any, TypeAlias

import cloudpickle

from hotwell.base.errors import InputError, SolveError

Jobs: TypeAlias = int | Executor
"""A number of processes, or an executor."""
MOST_JOBS = 1024
_AHEAD = 256
"""Tasks that wait in an executor of unknown size. It bounds the memory that finished rows can take."""

_thread = threading.local()
"""Each thread of a worker keeps its own unpacked work."""


def worker_count(jobs: Jobs) -> int:
    """How many tasks may run at once, as far as that is known."""
    if hasattr(jobs, "submit"):
        return int(getattr(jobs, "_max_workers", _AHEAD // 16))
    if isinstance(jobs, bool) or not isinstance(jobs, int) or not 1 <= jobs <= MOST_JOBS:
        raise InputError(f"jobs = {jobs!r} must be a whole number from 1 to {MOST_JOBS}, or an executor.")
    return jobs


@contextmanager
def kept_workers(jobs: Jobs) -> Iterator[Jobs]:
    """For several calls of `each`: the same processes serve them all, and keep the fluids that they have loaded."""
    if worker_count(jobs) == 1 or not isinstance(jobs, int):
        yield jobs
        return
    with ProcessPoolExecutor(jobs, initializer=_begin) as executor:
        yield executor


def each(work: Callable[[Any], Any], tasks: Iterable[Any], jobs: Jobs) -> Iterator[Any]:
    """`work(task)` for each task, in order. A worker unpacks `work` once, and keeps what that compiles."""
    workers = worker_count(jobs)
    if jobs == 1:
        yield from map(work, tasks)
        return
    key, packed, tasks = uuid.uuid4().hex, cloudpickle.dumps(work), iter(tasks)
    waiting: deque[Future[Any]] = deque()
    with ExitStack() as stack:
        executor: Any = stack.enter_context(kept_workers(jobs))
        stack.callback(lambda: [future.cancel() for future in waiting])
        ahead = 4 * workers if hasattr(executor, "_max_workers") else _AHEAD
        try:
            while True:
                waiting += (
                    executor.submit(_run, key, packed, task) for task in itertools.islice(tasks, ahead - len(waiting))
                )
                if not waiting:
                    return
                yield waiting.popleft().result()
        except (BrokenExecutor, CancelledError):
            raise SolveError("A worker was lost. If the rows go to a file, the same call resumes from there.") from None


def _begin() -> None:
    """A worker leaves Ctrl-C to its parent, and ends if its parent is killed."""

    def watch(parent: int) -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, args=(os.getppid(),), daemon=True).start()


def _run(key: str, packed: bytes, task: Any) -> Any:
    kept = vars(_thread)
    if key not in kept:
        for old in list(kept)[:-1]:
            del kept[old]
        kept[key] = pickle.loads(packed)
    return kept[key](task)
