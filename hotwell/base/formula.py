"""Functions that stay one node in a Pyomo expression.

Spelling out an equation of state for every state makes a model slow to build and unreadable. These nodes
keep it compact. The in-process solver maps each to a prebuilt CasADi function, and the route through an
NL file spells that same function out.
"""

import inspect
import sys
from collections.abc import Callable, Sequence
from functools import cached_property, update_wrapper
from typing import Any

import casadi as ca
import cloudpickle
from pyomo.core.expr.numeric_expr import NumericExpression
from pyomo.core.expr.numvalue import native_numeric_types

from hotwell.base.evaluation import Evaluator
from hotwell.base.native import Routine, digest


class Call(NumericExpression):
    """One output of a `Formula` or a `Kernel`, at some arguments."""

    __slots__ = ("_args_", "function", "output")
    PRECEDENCE = None

    def __init__(self, function: "Formula | Kernel", arguments: Sequence[Any], output: int = 0) -> None:
        self._args_ = arguments
        self.function = function
        self.output = output

    @property
    def args(self) -> Sequence[Any]:
        return self._args_

    def nargs(self) -> int:
        return len(self._args_)

    def create_node_with_local_data(self, args: Sequence[Any], classtype: Any = None) -> "Call":
        return Call(self.function, args, self.output)

    def getname(self, *args: Any, **kwargs: Any) -> str:
        return self.function.output_name(self.output)

    def _apply_operation(self, result: Sequence[float]) -> float:
        return self.function.evaluate(result, self.output)

    def _to_string(self, values: list[str], verbose: bool, smap: Any) -> str:
        return f"{self.getname()}({', '.join(values)})"


class Formula:
    """Decorates a function of CasADi symbols so that it also takes numbers and Pyomo expressions."""

    __name__: str

    def __init__(self, body: Callable[..., Any]) -> None:
        self._body = body
        self._signature = inspect.signature(body)
        self._compiled: dict[int, Any] = {}
        self._evaluators: dict[int, Evaluator] = {}
        self._digests: dict[int, str] = {}
        update_wrapper(self, body)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if named:
            arguments = self._signature.bind(*arguments, **named).args
        if any(isinstance(argument, ca.SX) for argument in arguments):
            return self._body(*arguments)
        if all(type(argument) in native_numeric_types or isinstance(argument, float) for argument in arguments):
            return self.evaluate(arguments)
        return Call(self, arguments)

    def compiled(self, count: int) -> Any:
        """The CasADi function of `count` scalars."""
        if count not in self._compiled:
            symbols = ca.vertsplit(ca.SX.sym("x", count))
            self._compiled[count] = ca.Function("formula", symbols, [self._body(*symbols)])
        return self._compiled[count]

    def digest(self, count: int) -> str:
        """The same in every process for the same arithmetic."""
        if count not in self._digests:
            self._digests[count] = digest(self.compiled(count).serialize())
        return self._digests[count]

    def evaluate(self, arguments: Sequence[float], output: int = 0) -> float:
        count = len(arguments)
        if count not in self._evaluators:
            x = ca.SX.sym("x", count)
            self._evaluators[count] = Evaluator(
                ca.Function("formula", [x], [ca.densify(self.compiled(count)(*ca.vertsplit(x)))])
            )
        return float(self._evaluators[count](arguments)[0][0])

    def output_name(self, output: int) -> str:
        return self.__name__

    def __reduce__(self) -> str | tuple[Any, ...]:
        """By name if another process can import it, and else by its body."""
        module = sys.modules.get(self.__module__)
        travels = self.__module__ in cloudpickle.list_registry_pickle_by_value()
        return (
            self.__name__
            if getattr(module, self.__name__, None) is self and not travels
            else (type(self), (self._body,))
        )

    def __deepcopy__(self, memo: dict[int, Any]) -> "Formula":
        return self


class Safeguard(Formula):
    """A formula that is its first argument except in a degenerate case, and is typeset as that argument."""


class Kernel:
    """A block of equations with several regimes, shared by every state of one fluid.

    The first argument picks the regime at run time, so a change of phase recompiles nothing. Only the
    chosen regime is evaluated. `regimes[i]` maps the vector of arguments to the residuals.
    `origin` is the function and arguments that give this kernel again, for pickling. `describe` may give a text that
    differs whenever the equations would, which spares building them to find their compiled code.
    """

    def __init__(
        self,
        names: Sequence[str],
        width: int,
        regimes: Sequence[Callable[[Any], Any]],
        origin: tuple[Any, ...],
        simplify: bool = False,
        describe: Callable[[], str | None] = lambda: None,
    ) -> None:
        self._origin, self._simplify, self._describe = origin, simplify, describe
        self.names = names
        self.width = width
        self._regimes = regimes
        self._arguments = ca.SX.sym("arguments", width)
        self.value = Routine(lambda: _conditional(self.branches), lambda: f"value {self._digest}")
        """(regime, arguments) to the residuals."""
        self.jacobian = Routine(self._jacobian, lambda: f"jacobian {self._digest}")
        """(regime, arguments) to the residuals and their Jacobian."""
        self.hessian = Routine(self._hessian, lambda: f"hessian {self._digest}")
        """(regime, arguments, multipliers) to the gradient and Hessian of the weighted residuals."""

    def equations(self, arguments: Sequence[Any]) -> list[Call]:
        """The residuals, as Pyomo expressions."""
        return [Call(self, arguments, output) for output in range(len(self.names))]

    @cached_property
    def _residuals(self) -> dict[Any, Any]:
        return {regime: ca.vertcat(*regime(self._arguments)) for regime in dict.fromkeys(self._regimes)}

    @cached_property
    def branches(self) -> list[Any]:
        """The CasADi function of each regime."""
        return self._functions([self._arguments], lambda residuals: [residuals])

    @cached_property
    def _digest(self) -> str:
        if description := self._describe():
            return digest(description, str(self._simplify))
        plain = {x: ca.Function("regime", [self._arguments], [y]).serialize() for x, y in self._residuals.items()}
        return digest(*(plain[regime] for regime in self._regimes), str(self._simplify))

    def _jacobian(self) -> Any:
        x = self._arguments
        return _conditional(self._functions([x], lambda residuals: [residuals, ca.jacobian(residuals, x)]))

    def _hessian(self) -> Any:
        x, weights = self._arguments, ca.SX.sym("weights", len(self.names))
        return _conditional(
            self._functions([x, weights], lambda residuals: ca.hessian(ca.dot(weights, residuals), x)[::-1])
        )

    def _functions(self, inputs: list[Any], outputs: Callable[[Any], Sequence[Any]]) -> list[Any]:
        built = {
            regime: ca.Function("regime", inputs, list(outputs(residuals)), {"cse": self._simplify})
            for regime, residuals in self._residuals.items()
        }
        return [built[regime] for regime in self._regimes]

    def evaluate(self, arguments: Sequence[float], output: int) -> float:
        return float(self.branches[int(arguments[0])](list(arguments))[output])

    def output_name(self, output: int) -> str:
        return self.names[output]

    def __deepcopy__(self, memo: dict[int, Any]) -> "Kernel":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return self._origin


def _conditional(branches: list[Any]) -> Any:
    return ca.Function.conditional("kernel", branches[:-1], branches[-1])


@Formula
def smallest(*values: Any) -> Any:
    """The least of its arguments.

    In an equation `x == smallest(...)`, the optimiser treats each argument as a limit of its own, so an
    optimum may have several of them equal.
    """
    return ca.mmin(ca.vertcat(*values))


@Formula
def largest(*values: Any) -> Any:
    """The greatest of its arguments."""
    return ca.mmax(ca.vertcat(*values))


@Formula
def middle(low: Any, value: Any, high: Any) -> Any:
    """The middle one of three, of which `low` is at most `high`."""
    return ca.fmin(ca.fmax(low, value), high)


@Formula
def chebyshev(x: Any, *coefficients: Any) -> Any:
    """A Chebyshev series, by Clenshaw's recurrence."""
    ahead, further, twice = 0, 0, 2 * x
    for coefficient in coefficients[:0:-1]:
        ahead, further = twice * ahead - further + coefficient, ahead
    return x * ahead - further + coefficients[0]
