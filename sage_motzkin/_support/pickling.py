"""
Pickles that name nothing but the public interface

A pickle made with these helpers is a list of public calls. It mentions no
module of the package, so files that users saved survive any move of the code.
"""

import pkgutil
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from operator import methodcaller
from typing import Any

from sage.functions.hypergeometric import hypergeometric
from sage.misc.persist import dumps, loads
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Expression
from sage.structure.sage_object import SageObject
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import Reduction
from sage_motzkin._support.expressions import nodes
from sage_motzkin._support.isolation import isolation


@dataclass(frozen=True)
class Public:
    """
    A stand-in for ``sage_motzkin.<name>`` that unpickles as the object itself.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin._support.pickling import Public
        sage: loads(dumps(Public("StepWeights"))) is StepWeights
        True
    """

    name: str

    def __call__(self, *args: Any, **keywords: Any) -> Any:
        return getattr(import_module("sage_motzkin"), self.name)(*args, **keywords)

    def __reduce__(self) -> Reduction:
        return pkgutil.resolve_name, (f"sage_motzkin:{self.name}",)


#: While an expression is saved, this symbol stands in each empty list of parameters.
_NO_PARAMETER = "no_parameter_"


def _with_parameters(x: Expression, old: list[Expression], new: list[Expression]) -> Expression:
    """Return an expression in which no hypergeometric function has the list ``old``, but ``new``."""

    def is_old(parameters: Expression) -> bool:
        return repr(parameters.operands()) == repr(old)

    while True:  # each round changes at least one function
        functions = (node for node in nodes(x) if node.operator() is hypergeometric)
        node = next((f for f in functions if any(map(is_old, f.operands()[:2]))), None)
        if node is None:
            return x
        *lists, argument = node.operands()
        upper, lower = (new if is_old(side) else side.operands() for side in lists)
        x = x.parent()(x.subs({node: hypergeometric(upper, lower, argument)}))


@isolation()
def reduce_expression(x: Expression) -> Reduction:
    """
    Return how to pickle a symbolic expression so that it loads as it was.

    Sage saves a hypergeometric function with an empty list of parameters, but then fails to load
    it, or loads another function. Sage also simplifies what it loads by the current assumptions.

    EXAMPLES::

        sage: from sage_motzkin._support.pickling import reduce_expression
        sage: load, arguments = reduce_expression(hypergeometric([1/2], [], x))
        sage: load(*arguments)
        hypergeometric((1/2,), (), x)
    """
    return Public("_saved_expression"), (dumps(_with_parameters(x, [], [SR.var(_NO_PARAMETER)])),)


@isolation()
def saved_expression(data: bytes) -> Expression:
    """Return the expression that :func:`reduce_expression` turned into ``data``."""
    return _with_parameters(loads(data), [SR.var(_NO_PARAMETER)], [])


class _SavedExpression:
    """A stand-in that unpickles as a symbolic expression."""

    def __init__(self, expression: Expression) -> None:
        self.expression = expression

    def __reduce__(self) -> Reduction:
        return reduce_expression(self.expression)


def storable(value: Any) -> Any:
    """Return an argument of a public call with safe stand-ins for the expressions in it."""
    if isinstance(value, Expression):
        return _SavedExpression(value)
    if isinstance(value, Polynomial) and value.base_ring() is SR:
        return Call(value.parent(), "__call__", value.list())
    if type(value) in (list, tuple):
        return type(value)(map(storable, value))
    if type(value) is dict:
        return {key: storable(entry) for key, entry in value.items()}
    if type(value) is partial:
        return partial(value.func, *storable(value.args), **storable(value.keywords))
    return value


class Call:
    """
    A stand-in for ``owner.method(*args)`` that unpickles as the result.

    EXAMPLES::

        sage: from sage_motzkin._support.pickling import Call
        sage: loads(dumps(Call(17, "digits", 2)))
        [1, 0, 0, 0, 1]
    """

    def __init__(self, owner: Any, method: str, *args: Any) -> None:
        self.key = (owner, method, args)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Call) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __reduce__(self) -> Reduction:
        owner, method, args = storable(self.key)
        return methodcaller(method, *args), (owner,)


@dataclass(eq=False, repr=False)
class Derived(SageObject):
    """An object that compares, hashes and pickles as the public call that returned it."""

    _origin: Call

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Derived) and self._origin == other._origin

    def __hash__(self) -> int:
        return hash(self._origin)

    def __reduce__(self) -> Reduction:
        return self._origin.__reduce__()

    def _parameter_names(self) -> set[str]:
        """Return the names of the parameters of the object whose method returned this one."""
        names: set[str] = self._origin.key[0]._parameter_names()
        return names
