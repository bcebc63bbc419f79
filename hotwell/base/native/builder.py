"""The process that compiles what is queued in a cache: python builder.py FOLDER COMPILER...

One runs at a time for each cache, at a low priority, and it ends when the queue is empty. It is run as a script, so it
imports nothing from hotwell.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

FAILURE = "compiler-failed.txt"
LINGER = 0.5
"""Seconds that it waits for more work."""
# No operations are fused or reordered, so the numbers equal those of CasADi's interpreter to the last bit.
_FLAGS = ("-ffp-contract=off", "-fno-math-errno", "-fno-builtin-pow", "-shared", "-fPIC", "-w")
_LONG = 40_000
"""Operations. Optimised code is two to four times as quick, but the compiler would take over ten seconds on a longer
function, so that is compiled plainly.
"""
_MOST_BYTES = 300_000_000
_UNUSED = 30 * 24 * 3600
"""Seconds after which the code of another release is removed."""


def symbol(key: str) -> str:
    return f"routine_{key}"


def seal(key: str, content: bytes) -> bytes:
    """What shows that a file is whole, and is the one for this key."""
    return hashlib.sha256(key.encode() + content).hexdigest().encode()


def sealed(key: str, content: bytes) -> bytes:
    return seal(key, content) + b"\n" + content


def job_name(key: str, size: int, is_urgent: bool) -> str:
    """Names sort in the order of work: the urgent first, and the shortest of those."""
    return f"{int(not is_urgent)}{size:09}-{key}.job"


def queued(folder: Path) -> list[str]:
    with suppress(FileNotFoundError):
        return sorted(name for name in os.listdir(folder / "queue") if name.endswith(".job"))
    return []


def enqueue(folder: Path, name: str, content: bytes) -> None:
    (folder / "queue").mkdir(0o700, exist_ok=True)
    _write(folder / "queue" / name, content)


@contextmanager
def locked(folder: Path) -> Iterator[bool]:
    """Whether this process has the cache's lock, which the system releases however a process ends."""
    import fcntl

    descriptor = os.open(folder / "lock", os.O_CREAT | os.O_RDWR, 0o600)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            is_held = True
        except BlockingIOError:
            is_held = False
        yield is_held
    finally:
        os.close(descriptor)


def _write(path: Path, content: bytes) -> None:
    descriptor, draft = tempfile.mkstemp(dir=path.parent, suffix=".draft")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)


def _compile(folder: Path, job: Path, compiler: list[str]) -> None:
    import casadi as ca

    size, _, key = job.stem[1:].partition("-")
    stated, _, text = job.read_bytes().partition(b"\n")
    if stated != seal(key, text) or (folder / f"{key}.sum").exists():
        return
    function = ca.Function.deserialize(text.decode())
    inputs = function.mx_in()
    generator = ca.CodeGenerator("routine.c")
    generator.add(ca.Function(symbol(key), inputs, function.call(inputs)))
    with tempfile.TemporaryDirectory(dir=folder, suffix=".draft") as work:
        Path(work, "routine.c").write_text(generator.dump())
        command = [*compiler, "-O0" if int(size) > _LONG else "-O1", *_FLAGS, "routine.c", "-o", "routine.so", "-lm"]
        subprocess.run(command, cwd=work, check=True, capture_output=True, timeout=3600)
        content = Path(work, "routine.so").read_bytes()
    _write(folder / f"{key}.so", content)
    _write(folder / f"{key}.sum", seal(key, content))


def _work(folder: Path, compiler: list[str]) -> None:
    if sys.platform == "darwin" and compiler[0].startswith("/usr/bin/"):
        # Without Apple's developer tools, its `cc` only opens a dialogue that offers them.
        subprocess.run(["xcode-select", "--print-path"], check=True, capture_output=True)
    done = 0
    while queue := queued(folder):
        job = folder / "queue" / queue[0]
        try:
            _compile(folder, job, compiler)
        finally:
            job.unlink(missing_ok=True)
        if (done := done + 1) % 50 == 0:
            with suppress(OSError):
                _tidy(folder)
        if not queued(folder):
            time.sleep(LINGER)


def _tidy(folder: Path) -> None:
    """Keep the cache within its size, and remove what other releases and killed builders left."""
    total = 0
    for used in sorted(folder.glob("*.sum"), key=lambda path: -path.stat().st_mtime):
        total += used.with_suffix(".so").stat().st_size
        if total > _MOST_BYTES:
            used.unlink()
            used.with_suffix(".so").unlink()
    for draft in folder.glob("*.draft"):
        shutil.rmtree(draft) if draft.is_dir() else draft.unlink()
    for other in folder.parent.glob("code-" + "[0-9a-f]" * 16):
        if time.time() - max(each.stat().st_mtime for each in [other, *other.iterdir()]) > _UNUSED:
            shutil.rmtree(other)


def main(folder: Path, compiler: list[str]) -> None:
    os.umask(0o077)
    os.nice(10)
    refusals = 0
    while queued(folder) and refusals < 3:  # A job may come just as the lock is given up.
        with locked(folder) as is_held:
            if is_held:
                try:
                    _work(folder, compiler)
                except (OSError, RuntimeError, subprocess.SubprocessError) as error:
                    _write(folder / FAILURE, f"{error}\n".encode() + (getattr(error, "stderr", None) or b""))
                    shutil.rmtree(folder / "queue", ignore_errors=True)
                    return
                with suppress(OSError):
                    _tidy(folder)
        if not is_held:  # Its holder may only have been looking for a builder.
            refusals += 1
            time.sleep(0.05)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
