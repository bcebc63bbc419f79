"""A user's own plant in a Python file, given as my_plant.py:function."""

import inspect
import re
import sys
import traceback
from collections.abc import Callable
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

from hotwell.base.errors import InputError, unknown_name

_folders: list[Path] = []
"""Where the files that were run lie. An error in code from there is the user's."""


def split(case: str) -> tuple[Path, str] | None:
    """The file and the name in it, if that is what `case` gives."""
    match = re.fullmatch(r"(.+\.py)(?::([^:/\\]*))?", case.strip(), re.IGNORECASE)
    return None if match is None else (Path(match[1]), match[2] or "")


def load(path: Path, name: str) -> Callable[..., Any]:
    """Run the file as an imported module would be, and give the function that builds the flowsheet."""
    import cloudpickle

    from hotwell.flowsheet import Flowsheet

    if not path.is_file():
        raise InputError(f"There is no file {path}.")
    module = ModuleType(f"hotwell_own_{len(_folders)}")
    module.__file__ = str(path.resolve())
    _folders.append(path.resolve().parent)
    sys.path.insert(0, str(_folders[-1]))
    sys.modules[module.__name__] = module
    cloudpickle.register_pickle_by_value(module)  # Workers on other machines do not have the file.
    loader = SourceFileLoader(module.__name__, module.__file__)
    try:
        exec(loader.source_to_code(path.read_bytes(), module.__file__), vars(module))
    except SyntaxError as error:
        raise InputError(f"{error.filename or path}, line {error.lineno}: {error.msg}.") from None
    except SystemExit:
        raise InputError(f'{path} ends the program. Put that under `if __name__ == "__main__":`.') from None
    own = [key for key, x in vars(module).items() if inspect.isfunction(x) and x.__module__ == module.__name__]
    if not name:
        raise InputError(f"Name the function that returns the flowsheet, as in {path}:{own[-1] if own else 'plant'}.")
    found = getattr(module, name, None)
    if isinstance(found, Flowsheet):
        return lambda: found.clone()
    if not callable(found):
        raise unknown_name("function", name, own, where=str(path))
    return found


def place_of(error: BaseException) -> str | None:
    """The last line of the user's own code that an error passed through."""
    package = Path(__file__).parents[1]
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        file = Path(frame.filename)
        if file.parent in _folders and not file.is_relative_to(package):
            return f"{file.name}, line {frame.lineno}"
    return None
