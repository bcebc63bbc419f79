"""Importing the large libraries quickly, in a process that runs nothing but hotwell's command.

It changes how they behave, so it is never done where a user's own code runs.
"""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

_SWITCH = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"
_UNUSED = ("scipy.stats", "scipy.integrate")
"""Pyomo imports these with SciPy, in case they are needed."""
_skipped: list[str] = []


def import_libraries() -> None:
    """CoolProp reads the saturation curves of all its fluids, which takes seconds. Here it reads none."""
    if "CoolProp" not in sys.modules and _SWITCH not in os.environ:
        os.environ[_SWITCH] = "1"
        try:
            with _silenced():
                import_module("CoolProp.CoolProp")
        finally:
            del os.environ[_SWITCH]
        _skipped.append("curves")
    import_module("scipy.sparse")
    absent = [name for name in _UNUSED if name not in sys.modules]
    sys.modules.update({name: ModuleType(name) for name in absent})
    try:
        import_module("pyomo.environ")
    finally:
        for name in absent:
            del sys.modules[name]


def lacks_saturation_curves() -> bool:
    """Whether each of CoolProp's fluids must be loaded again before it is used."""
    return bool(_skipped)


@contextmanager
def lasting() -> Iterator[None]:
    """What is made within lasts to the end, so the garbage collector need never look at it."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@contextmanager
def _silenced() -> Iterator[None]:
    """CoolProp announces the switch on standard output, from C++."""
    try:
        kept = os.dup(1)
    except OSError:  # It is closed.
        yield
        return
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
