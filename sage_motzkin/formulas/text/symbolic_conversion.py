"""Between written formulas and Sage's symbolic expressions."""

import operator
from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from operator import add, mul, neg, sub, truediv
from typing import Any

from sage.functions.log import exp
from sage.functions.min_max import max_symbolic, min_symbolic
from sage.functions.other import abs_symbolic, binomial, ceil, factorial, floor
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.function_factory import function
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.scalars import is_rounded
from sage_motzkin.formulas.normal.fields import in_smallest_field
from sage_motzkin.formulas.text.evaluation import expanded, operate
from sage_motzkin.formulas.text.notation import Operation, Program, Token

#: Its value is argument number `k` modulo the number of arguments.
cycle = function("cycle", latex_name=r"\operatorname{cycle}")

_FUNCTIONS = {
    "floor": floor,
    "ceil": ceil,
    "abs": abs_symbolic,
    "min": min_symbolic,
    "max": max_symbolic,
    "binomial": binomial,
    "factorial": factorial,
}
ARITHMETIC: dict[str, Callable[..., Any]] = {"+": add, "-": sub, "*": mul, "/": truediv, "~": neg}
_NAMES = {f: name for name, f in _FUNCTIONS.items()}
_NAMES |= {add_vararg: "+", mul_vararg: "*", operator.pow: "^", exp: "^"}


def program_expression(program: Program, stride: int = 1, shift: int = 0) -> Expression:
    """
    Return a formula at ``stride * k + shift`` as a symbolic expression.

    EXAMPLES::

        sage: from sage_motzkin.formulas.text.notation import parse
        sage: from sage_motzkin.formulas.text.symbolic_conversion import program_expression
        sage: program_expression(parse("cycle(factorial(k), 5)"), shift=1)
        cycle(5, factorial(k + 1))
    """

    def leaf(token: Token) -> Expression:
        if not isinstance(token, str):
            return SR(token)
        return stride * SR.var("k") + shift if token == "k" else SR.var(token)

    def apply(name: str, arguments: list[Any]) -> Expression:
        arguments = [*map(SR, arguments)]
        if name == "cycle":
            m = len(arguments)
            return cycle(*(arguments[(stride * r + shift) % m] for r in range(m)))
        if name == "/" and arguments[1].is_trivial_zero():
            return arguments[0] * arguments[1].power(-1, hold=True)
        if name in ARITHMETIC:
            return ARITHMETIC[name](*arguments)
        if name == "sqrt" or (name == "^" and any(x.variables() for x in arguments)):
            return arguments[0].sqrt() if name == "sqrt" else arguments[0] ** arguments[1]
        if name in _FUNCTIONS and any(x.variables() for x in arguments):
            return _FUNCTIONS[name](*arguments, hold=name == "binomial")
        if name in _FUNCTIONS or name == "^":
            with suppress(DoesNotExist, NotKnown, ZeroDivisionError):
                numbers = [x.pyobject() if x.is_numeric() else x for x in arguments]
                return SR(operate(name, [QQ(x) if x.parent() is ZZ else x for x in numbers]))
            held = _FUNCTIONS.get(name, type(arguments[0]).power)
            return held(*arguments, hold=True)
        return expanded(name, arguments, apply)

    return program.run(leaf, apply)


def expression_program(expression: Expression) -> Program | None:
    """
    Return an exact expression in `k` as a formula, if the notation has its functions.

    EXAMPLES::

        sage: from sage_motzkin.formulas.text.symbolic_conversion import expression_program
        sage: k = var("k")
        sage: expression_program(floor(k/2)).operations() == {"floor", "*"}, expression_program(sin(k))
        (True, None)
    """
    if is_rounded(expression):
        return None
    k, tokens, waiting = SR.var("k"), list[Token](), [expression]
    while waiting:
        node = waiting.pop()
        if isinstance(node, Operation):
            tokens.append(node)
        elif node.is_symbol():
            tokens.append(str(node))
        elif not node.has(k):
            field, (constant,) = in_smallest_field([node])
            tokens.append(constant if field is QQ else node)
        elif (name := _NAMES.get(node.operator())) is None:
            return None
        else:
            first, *others = [SR(1).exp()] * (node.operator() is exp) + node.operands()
            if name in "+*":
                waiting += chain(*((Operation(name, 2), x) for x in reversed(others)))
            else:
                waiting += [Operation(name, 1 + len(others)), *reversed(others)]
            waiting.append(first)
    return Program(tuple(tokens), str(expression))
