"""Symbolic expressions as trees: their evaluation from the leaves up, and their functions."""

from collections.abc import Callable
from operator import methodcaller, pow
from typing import TypeVar

from sage.structure.element import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from sage_motzkin._support.expressions import nodes

Value = TypeVar("Value")
#: The trigonometric functions, as quotients of the sine, the cosine and 1.
_RATIOS = {"sin": "s/", "cos": "c/", "tan": "s/c", "cot": "c/s", "sec": "/c", "csc": "/s"}


def circular_parts(name: str) -> list[str]:
    """Return ``s``, ``c`` or nothing, for above and below the bar of ``tan``, ``tanh`` or their kin."""
    ratio = _RATIOS.get(name.removesuffix("h"))
    return ratio.split("/") if ratio else []


def operator_name(x: Expression) -> str:
    """Return ``+``, ``*``, ``^`` or the name of a function; it is empty for a number or a variable."""
    operator = x.operator()
    signs = {add_vararg: "+", mul_vararg: "*", pow: "^", None: ""}
    return next((sign for f, sign in signs.items() if f is operator), str(operator))


def operands_of(x: Expression, sign: str) -> list[Expression]:
    """Return the summands of an expression for the sign ``+``, and its factors for ``*``; there may be just one."""
    return [*x.operands()] if operator_name(x) == sign else [x]


def evaluated(
    x: Expression,
    parts: Callable[[Expression], list[Expression]],
    combine: Callable[[Expression, list[Value]], Value],
) -> Value:
    """Return ``combine`` of an expression and the values of its ``parts``, with no recursion."""
    values: list[Value] = []
    waiting: list[tuple[Expression, int | None]] = [(x, None)]
    while waiting:
        node, count = waiting.pop()
        if count is None:
            below = parts(node)
            waiting += [(node, len(below)), *((part, None) for part in reversed(below))]
        else:
            start = len(values) - count
            values[start:] = [combine(node, values[start:])]
    return values[0]


def free_names(x: Expression) -> set[str]:
    """
    Return the names of the variables that an expression depends on.

    The index of a sum or a product is left out. So are the symbols that this package binds, whose
    names end in an underscore.

    EXAMPLES::

        sage: from sage_motzkin.definitions.trees import free_names
        sage: k, n, q = var("k, n, q")
        sage: sorted(free_names(sum(q^(k^2), k, 0, n, hold=True)))
        ['n', 'q']
    """

    def combine(node: Expression, parts: list[set[str]]) -> set[str]:
        if operator_name(node) in ("sum", "product"):
            body, index, first, last = parts
            return (body - index) | first | last
        return {str(node)} if node.is_symbol() else set[str]().union(*parts)

    return {
        name for name in evaluated(x, methodcaller("operands"), combine) if not name.endswith("_")
    }


def calls_of(x: Expression, *names: str) -> list[Expression]:
    """Return the parts of an expression that call a function with one of these names."""
    return [node for node in nodes(x) if operator_name(node) in names]
