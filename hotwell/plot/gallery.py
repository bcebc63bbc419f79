"""Every picture of a result."""

from collections.abc import Callable
from contextlib import suppress

from matplotlib.figure import Figure

from hotwell.base.errors import InputError, StateError
from hotwell.plot.air import psychrometric
from hotwell.plot.breakdowns import costs, exergy
from hotwell.plot.canvas import Scales
from hotwell.plot.cycles import ph, phase_diagram, ts
from hotwell.plot.diagram import flowsheet
from hotwell.plot.exchangers import tq
from hotwell.results.result import Result

_PICTURES: dict[str, Callable[..., Figure]] = {
    "Flowsheet": flowsheet,
    "T-s diagram": ts,
    "p-h diagram": ph,
    "T-Q curves": tq,
    "Phase diagram": phase_diagram,
    "Psychrometric chart": psychrometric,
    "Exergy": exergy,
    "Costs": costs,
}


def pictures(result: Result, units: str | None = None) -> dict[str, Figure]:
    """Every picture that applies to a result, by its title."""
    Scales.of(result, units)  # Refuses bad arguments, which below would pass for pictures that do not apply.
    found = {}
    for title, draw in _PICTURES.items():
        with suppress(InputError, StateError):
            found[title] = draw(result, units=units)
    return found
