"""The live view of a flowsheet, in a notebook or a browser. It needs the extra `explore`."""

from importlib.util import find_spec

from hotwell.base.errors import InputError

if not all(map(find_spec, ("panel", "latex2mathml"))):
    raise InputError('The live view needs Panel. Install it with: pip install "hotwell[explore]"')

from hotwell.explorer.hosting import Explorer

__all__ = ["Explorer"]
