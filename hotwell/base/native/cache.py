"""The folder of compiled code: whether it can be trusted, loading from it, and asking for more."""

import hashlib
import os
import platform
import shlex
import shutil
import stat
import subprocess
import sys
import time
import warnings
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import casadi as ca
import platformdirs

from hotwell.base.native import builder

_OFF = ("off", "0", "no", "false", "none")
_LONGEST_QUEUE = 100
_RETRY = 24 * 3600
"""Seconds after which a compiler that failed is tried again."""
_PACKAGE = Path(__file__).parents[2]
_DERIVING = ("base/formula.py", "base/native/builder.py", "solver/part.py", "solver/translate.py")
"""The modules that turn a routine's description into its code."""


class Cache:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._builder: subprocess.Popen[bytes] | None = None
        self._started = 0.0

    def load(self, key: str) -> Any:
        """The compiled function, or None. A file that is damaged, or that others could have written, is removed."""
        library, seal = self.folder / f"{key}.so", self.folder / f"{key}.sum"
        try:
            sealed = seal.read_bytes()
        except OSError:
            return None
        with suppress(OSError, RuntimeError):
            is_own = _is_private(library.lstat()) and _is_private(seal.lstat()) and _is_safe(self.folder)
            if is_own and builder.seal(key, library.read_bytes()) == sealed:
                with suppress(OSError):
                    os.utime(seal)  # What was used longest ago is removed first.
                return ca.external(builder.symbol(key), str(library))
        with suppress(OSError):
            seal.unlink()
        return None

    def has_compiler(self) -> bool:
        return bool(self._compiler)

    def request(self, key: str, function: Any, size: int, is_urgent: bool) -> None:
        """Have a function compiled in the background. A full disk or a long queue only leaves it interpreted."""
        with suppress(OSError):
            queue = builder.queued(self.folder)
            name = builder.job_name(key, size, is_urgent)
            if name not in queue and len(queue) < _LONGEST_QUEUE * (4 if is_urgent else 1):
                builder.enqueue(self.folder, name, builder.sealed(key, function.serialize().encode()))
            self._start_builder()

    @cached_property
    def _compiler(self) -> list[str]:
        with suppress(OSError):
            if time.time() - (self.folder / builder.FAILURE).stat().st_mtime < _RETRY:
                return []
        if not sys.executable or getattr(sys, "frozen", False):
            return []
        with suppress(ValueError):
            for command in [shlex.split(os.environ["CC"])] if os.environ.get("CC") else [["cc"], ["gcc"], ["clang"]]:
                if command and (path := shutil.which(command[0])):
                    return [os.path.abspath(path), *command[1:]]
        return []

    def _start_builder(self) -> None:
        """Unless one is at work, or is so young that it has yet to look at the queue."""
        if self._builder and self._builder.poll() is None and time.monotonic() - self._started < builder.LINGER:
            return
        with builder.locked(self.folder) as is_idle:
            if not is_idle:
                return
        self._started = time.monotonic()
        self._builder = subprocess.Popen(
            [sys.executable, "-P", builder.__file__, str(self.folder), *self._compiler],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            cwd=self.folder,
            process_group=0,  # Out of Ctrl-C's reach. In a session of its own, Linux would ignore its low priority.
        )


def open_cache() -> Cache | None:
    """None if it is turned off, cannot be made, or cannot be trusted."""
    return _open(os.environ.get("HOTWELL_CACHE", "").strip())


@cache
def _open(setting: str) -> Cache | None:
    if setting.lower() in _OFF or os.name != "posix":
        return None
    try:
        root = Path(setting or platformdirs.user_cache_dir("hotwell")).expanduser().resolve()
        folder = root / f"code-{_release()}"
        for each in [*folder.parents[::-1], folder]:
            with suppress(FileExistsError):
                if not each.exists():
                    each.mkdir(0o700)
            if not (_is_private(each.lstat()) if each is folder else _keeps_its_entries(each.lstat())):
                advice = "Set HOTWELL_CACHE to a folder of your own, or to off."
                warnings.warn(f"Compiled code is not used, since others can write to {each}. {advice}", stacklevel=1)
                return None
    except (OSError, RuntimeError):
        return None
    return Cache(folder)


def _release() -> str:
    """Names all that the code depends on besides its own description."""
    library = os.confstr("CS_GNU_LIBC_VERSION") if "CS_GNU_LIBC_VERSION" in os.confstr_names else ""
    made = hashlib.sha256(repr((ca.__version__, sys.platform, platform.machine(), library)).encode())
    for name in _DERIVING:
        made.update((_PACKAGE / name).read_bytes())
    return made.hexdigest()[:16]


def _is_safe(folder: Path) -> bool:
    return _is_private(folder.lstat()) and all(_keeps_its_entries(os.lstat(each)) for each in folder.parents)


def _is_private(status: os.stat_result) -> bool:
    return status.st_uid == os.geteuid() and not status.st_mode & 0o022 and not stat.S_ISLNK(status.st_mode)


def _keeps_its_entries(status: os.stat_result) -> bool:
    """Whether no other user can replace what this user has in a folder. A sticky one, such as /tmp, will do."""
    is_closed = not status.st_mode & 0o022 or bool(status.st_mode & stat.S_ISVTX)
    return status.st_uid in (0, os.geteuid()) and is_closed and not stat.S_ISLNK(status.st_mode)
