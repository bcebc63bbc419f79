"""Pictures of flowsheets, results and analyses.

Each function returns a Matplotlib figure, which shows itself in Jupyter and has `savefig`. Each takes `units`:
"SI", "US", or None for those that the user wrote. A picture that does not apply raises InputError.
"""

from hotwell.plot.air import psychrometric
from hotwell.plot.breakdowns import costs, exergy
from hotwell.plot.cycles import ph, phase_diagram, ts
from hotwell.plot.diagram import flowsheet
from hotwell.plot.exchangers import composite, tq
from hotwell.plot.gallery import pictures
from hotwell.plot.grassmann import exergy_flow
from hotwell.plot.life import lifetime
from hotwell.plot.ranking import ranking
from hotwell.plot.studies import pareto, tornado, year
from hotwell.plot.sweeps import sweep

__all__ = [
    "composite",
    "costs",
    "exergy",
    "exergy_flow",
    "flowsheet",
    "lifetime",
    "pareto",
    "ph",
    "phase_diagram",
    "pictures",
    "psychrometric",
    "ranking",
    "sweep",
    "tornado",
    "tq",
    "ts",
    "year",
]
