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
from hotwell.plot.exchangers import composite, tq
from hotwell.plot.grassmann import exergy_flow
from hotwell.plot.heat_curves import composite_of
from hotwell.results.result import Result


def _composite_of_several(result: Result, units: str | None) -> Figure:
    if len(composite_of(result, None)[0]) == 1:
        raise InputError("The composite curves of one exchanger are its T-Q curves.")
    return composite(result, units=units)


_PICTURES: dict[str, Callable[..., Figure]] = {
    "Flowsheet": flowsheet,
    "T-s diagram": ts,
    "p-h diagram": ph,
    "T-Q curves": tq,
    "Composite curves": _composite_of_several,
    "Phase diagram": phase_diagram,
    "Psychrometric chart": psychrometric,
    "Exergy": exergy,
    "Exergy flow": exergy_flow,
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
