"""What the user's own equations and variables mean for a built plant."""

from collections import Counter
from collections.abc import Iterator

from hotwell.model.assembly import sums_of
from hotwell.model.expressions import variables_of
from hotwell.model.flowsheet import FlowsheetModel
from hotwell.model.unit import Unit
from hotwell.solver.model import Model
from hotwell.studies.freezing.claims import Claim, Tier


class OwnAlgebra:
    """The equations that stand on a flowsheet and not on a unit. One that only defines a figure is left out."""

    def __init__(self, model: Model) -> None:
        figures = {id(x) for x in model.names.summary.values()}
        variables = model.leaves[: model.variable_count]
        self.own = {id(x): x for x in variables if not isinstance(x.parent_block(), Unit) and id(x) not in figures}
        plants = [x for x in model.flowsheet.block_data_objects() if isinstance(x, FlowsheetModel)]
        automatic = {id(x) for plant in plants for x in sums_of(plant)} | {id(x) for _, x in model.names.rules}
        rows = [x for x in model.equalities if not isinstance(x.source.parent_block(), Unit)]
        members = {
            row.source: {id(x): x for side in row.sides for x in variables_of(side)}
            for row in rows
            if id(row.source) not in automatic
        }
        defined = {key for key, x in self.own.items() if not x.fixed}
        defined |= {id(x) for x in model.names.reported.values() if not isinstance(x.parent_block(), Unit)}
        defined -= {id(plant.net_power) for plant in plants}
        while True:
            counts = Counter(key for each in members.values() for key in each if key in defined)
            idle = [row for row, each in members.items() if any(counts[key] == 1 for key in each)]
            if not idle:
                break
            for row in idle:
                del members[row]
        self._members = members
        self.equations = list(members)
        self.mentioned = {key for each in members.values() for key in each}

    def claims(self, computed: set[int]) -> Iterator[Claim]:
        """Each variable of the user's own that is specified.

        One that sets hardware or a condition, which are among `computed`, comes before what it sets.
        """
        reached, grown = set(computed), True
        feeding: set[int] = set()
        while grown:
            feeding = {key for each in self._members.values() if reached & each.keys() for key in each}
            between = {key for key in feeding if key in self.own and not self.own[key].fixed}
            grown, reached = bool(between - reached), reached | between
        for key, variable in self.own.items():
            if variable.fixed:
                yield Claim(Tier.OWN_INPUT if key in feeding else Tier.FALLBACK, variable)
