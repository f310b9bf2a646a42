"""
Series that a formula defines by an equation, or as the inverse of another series

Each is a call of a symbolic function that carries its whole definition among its operands. So an
expression needs no table of definitions beside it. The symbols that such a call binds end in an underscore.
"""

from sage.structure.element import Expression
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.limits import DEEPEST_DEFINITION
from sage_motzkin.definitions.trees import calls_of, operator_name

#: The names of the two symbolic functions.
SOLUTION, REVERSION = "solution_", "reversion_"


def implicit_calls(x: Expression) -> list[Expression]:
    """Return the parts of an expression that are defined by an equation or by a reversion."""
    return calls_of(x, SOLUTION, REVERSION)


def _bound_variable(body: Expression) -> Expression:
    """Return a symbol that no definition inside ``body`` binds."""
    depth = len({repr(call.operands()[-2]) for call in implicit_calls(body)})
    if depth >= DEEPEST_DEFINITION:
        raise ValueError(
            f"its definitions are nested deeper than the limit of {DEEPEST_DEFINITION}"
        )
    return SR.var(f"u{depth}_")


def solution_at(
    body: Expression, value: Expression, variable: Expression, argument: Expression
) -> Expression:
    """Return the series ``value`` in ``variable`` that equals ``body``, taken at ``argument``."""
    u = _bound_variable(body)
    return function(SOLUTION)(body.subs({variable: u}), value, u, argument)


def series_reversion(f: Expression, x: Expression) -> Expression:
    """Return the compositional inverse of the series ``f`` in ``x``."""
    u = _bound_variable(f)
    return function(REVERSION)(f.subs({x: u}), u, x)


def as_typed(formula: Expression, x: Expression) -> tuple[Expression, list[tuple[Expression, ...]]]:
    """
    Return a formula in ``x`` as a user would type it, and the two sides of each equation that it needs.

    EXAMPLES::

        sage: from sage_motzkin.definitions.implicit_functions import as_typed
        sage: from sage_motzkin.definitions.reading.statements import read_statement
        sage: as_typed(read_statement("c(2x), c(x) the g.f. of A000108", "ogf").formula, x)
        (c(2*x), [(c(x), x*c(x)^2 + 1)])
    """
    parts, equations = [formula], dict[str, Expression]()
    # Each round names one call, and outer calls come before those inside them.
    while calls := [call for part in parts for call in implicit_calls(part)]:
        call = calls[0]
        body, *bound, argument = call.operands()
        if operator_name(call) == REVERSION:
            named = function("Series_Reversion")(body.subs({bound[0]: argument}))
        else:
            f = function(str(bound[0]).removesuffix("_"))
            named = f(argument)
            if str(f) not in equations:
                equations[str(f)] = f(x)
                parts.append(body.subs({bound[0]: f(x), bound[1]: x}))
        parts = [part.subs({call: named}) for part in parts]
    return parts[0], [*zip(equations.values(), parts[1:])]
