"""A flowsheet as an ordinary Pyomo model, with the same names and nothing but algebra in it."""

import math
import warnings
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.network import Port

from hotwell.base.errors import HotwellError
from hotwell.base.evaluation import Array
from hotwell.base.formula import Call, Kernel
from hotwell.model import stream
from hotwell.solver.model import Model
from hotwell.solver.replay import Sharing, replay
from hotwell.solver.workspace import Workspace


def to_pyomo(workspace: Workspace) -> Any:
    model = workspace.model()
    given, fixed = model.read()
    try:
        solved = workspace.present()
        assert solved.simulation is not None
        vector, rows = solved.solution.vector, solved.simulation.structure.rows.tolist()
    except HotwellError as error:  # That is when diagnostics are wanted most.
        near = workspace.near(model)
        if near is None or np.isnan(near[model.regimes.settings]).any():
            raise
        warnings.warn(f"The Pyomo model has the last solution's values and phases. {error}", stacklevel=3)
        vector = np.where(fixed, given, near)
        idle = [*model.repeated, *(row for i, row in model.rules.items() if i not in model.ruled(fixed))]
        idle += [row for row in range(len(model.equalities)) if _is_unused(model, row, vector)]
        rows = np.setdiff1d(range(len(model.equalities)), idle).tolist()
    return _Copy(model, vector, rows).plain


def _is_unused(model: Model, row: int, vector: Array) -> bool:
    return any(model.declarations[i].optional and np.isnan(vector[i]) for i in model.system.pattern[[row]].indices)


class _Copy:
    """Each state stays in its present phase, and each exchanger keeps its present zones."""

    def __init__(self, model: Model, vector: Array, rows: list[int]) -> None:
        self._model, self._vector = model, vector
        self.plain = pyo.ConcreteModel(name=model.flowsheet.local_name)
        self._twins: dict[int, Any] = {}
        self._spelled: dict[int, Any] = {id(model.leaves[i]): float(vector[i]) for i in model.regimes.settings}
        self._outputs: dict[int, list[Any]] = {}
        self._later: list[tuple[Any, Any]] = []
        self._mirror(model.flowsheet, self.plain)
        self.plain.add_component(self._free_name("shared"), shared := pyo.Block())
        self._share = Sharing(shared, largest=400)
        for component, twin in sorted(self._later, key=lambda pair: pair[0].ctype is not pyo.Expression):
            self._fill(component, twin)
        used = {id(model.equalities[row].source) for row in rows}
        for row in model.equalities:
            if id(row.source) not in used:  # It repeats others, or its variables are not needed.
                self._twins[id(row.source)].deactivate()
        self._name_short()
        self._scale(rows)

    def _free_name(self, name: str) -> str:
        return self._free_name(f"{name}_") if hasattr(self.plain, name) else name

    def _mirror(self, block: Any, twin: Any) -> None:
        self._twins[id(block)] = twin
        for name, component in block.component_map().items():
            index = [pyo.Any] if component.is_indexed() else []
            if component.ctype is pyo.Block:
                twin.add_component(name, copy := pyo.Block(*index))
                for key, data in component.items():
                    self._mirror(data, copy[key])
            elif component.ctype is pyo.Var:
                twin.add_component(name, copy := pyo.Var(*index, dense=not index, doc=component.doc))
                for key, data in component.items():
                    self._copy_variable(data, copy[key])
            elif component.ctype is pyo.Param:
                twin.add_component(name, copy := pyo.Param(*index, mutable=True, within=pyo.Any, doc=component.doc))
                for key, data in component.items():
                    copy[key] = self._spelled.get(id(data), pyo.value(data, exception=False))
                    self._twins[id(data)] = copy[key]
            elif component.ctype in (pyo.Constraint, pyo.Expression, pyo.Objective, Port):
                twin.add_component(name, copy := component.ctype(*index))
                self._later.append((component, copy))
            elif component.ctype in (pyo.Set, pyo.RangeSet) and not index and component.isfinite():
                twin.add_component(name, pyo.Set(initialize=list(component)))
        if not block.active:
            twin.deactivate()

    def _copy_variable(self, variable: Any, twin: Any) -> None:
        self._twins[id(variable)] = twin
        i = self._model.index.get(id(variable))
        value = math.nan if i is None else float(self._vector[i])
        twin.domain, twin.fixed = variable.domain, variable.fixed
        twin.set_value(None if math.isnan(value) else value, skip_validation=True)
        # A declared bound that a solution rests on, such as a quality of 0, is met by an equation. A solver would
        # push the variable off it.
        declared = (None, None) if i is None else self._model.declarations[i].bounds
        twin.bounds = [
            None if bound is not None and bound == own and abs(value - bound) < 1e-6 else bound
            for bound, own in zip(variable.bounds, declared, strict=True)
        ]

    def _fill(self, component: Any, twin: Any) -> None:
        if isinstance(component, stream.Port):
            for name, variable in component.stream.variables.items():
                twin.add(self._twins[id(variable)], name)
        for key, data in () if component.ctype is Port else component.items():
            twin[key] = self._spell(data.expr)
            self._twins[id(data)] = twin[key]
            if component.ctype is pyo.Objective:
                twin[key].sense = data.sense
            if component.ctype is not pyo.Expression and not data.active:
                twin[key].deactivate()

    def _spell(self, node: Any) -> Any:
        if not hasattr(node, "is_expression_type"):
            return node
        if id(node) in self._spelled:
            return self._spelled[id(node)]
        if id(node) in self._twins:
            return self._twins[id(node)]
        if not node.is_expression_type():
            return float(node())
        if node.is_named_expression_type():
            return self._spell(node.expr)
        if isinstance(node, Call):
            found = self._call(node)
        else:
            arguments = [self._spell(argument) for argument in node.args]
            is_number = all(isinstance(argument, int | float) for argument in arguments)
            found = (
                node._apply_operation(arguments)
                if is_number
                else node.create_node_with_local_data(type(node.args)(arguments))
            )
        self._spelled[id(node)] = found
        return found

    def _call(self, node: Call) -> Any:
        """A state's equations share their arguments, and are spelled out together."""
        arguments = [self._spell(argument) for argument in node.args]
        if not isinstance(node.function, Kernel):
            return replay(node.function.compiled(len(arguments)), [[x] for x in arguments], self._share)[0][0]
        if id(node.args) not in self._outputs:
            phase = 0 if math.isnan(arguments[0]) else int(arguments[0])
            self._outputs[id(node.args)] = replay(node.function.branches[phase], [arguments], self._share)[0]
        return self._outputs[id(node.args)][node.output]

    def _name_short(self) -> None:
        """The names that are no components: parameters, the summary, aliases, and a source's or sink's stream."""
        names = self._model.names
        short = [(self.plain, name, x) for name, x in (names.summary | names.parameters).items()]
        for unit in self._model.units:
            twin = self._twins[id(unit)]
            short += [(twin, name, unit.variables[name]) for name in unit.aliases if name in unit.variables]
            short += [(twin, name, getattr(unit, name)) for name in ("inlets", "outlets")]
            if len(unit.ports) == 1:
                short += [(twin, name, x) for name, x in unit.ports[0].stream.variables.items()]
        self._twins |= {id(component): twin for component, twin in self._later if component.ctype is Port}
        for block, name, thing in short:
            items = thing if isinstance(thing, list) else [thing]
            if items and name not in vars(block) and all(id(item) in self._twins for item in items):
                twins = [self._twins[id(item)] for item in items]
                vars(block)[name] = twins if isinstance(thing, list) else twins[0]

    def _scale(self, rows: list[int]) -> None:
        """The scales that hotwell solves with, in the suffix that IPOPT's user scaling and IDAES read."""
        model, vector = self._model, self._vector
        if hasattr(self.plain, "scaling_factor"):
            return
        self.plain.scaling_factor = factors = pyo.Suffix(direction=pyo.Suffix.EXPORT)
        scale = np.fmax(model.shape(vector).scale, np.abs(vector))
        jacobian = model.system.pattern.astype(float)
        jacobian.data = np.nan_to_num(np.abs(model.system.jacobian(vector)[1]))
        sizes = (jacobian * np.nan_to_num(scale)).max(axis=1).toarray().ravel()
        pairs = [(model.leaves[i], scale[i]) for i in range(model.variable_count) if not np.isnan(vector[i])]
        for part, size in (*pairs, *((model.equalities[row].source, sizes[row]) for row in rows)):
            if size > 0:
                factors[self._twins[id(part)]] = float(1 / size)
