"""From the arguments that a user gives to a source."""

from collections.abc import Sequence
from contextlib import suppress
from operator import eq
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.expressions import nodes
from sage_motzkin._support.isolation import isolation
from sage_motzkin._support.letter_swap import LetterSwap, names_in
from sage_motzkin._support.limits import LARGEST_OFFSET, LONGEST_CONSTANT
from sage_motzkin._support.rings import CONVERSION_ERRORS
from sage_motzkin._support.scalars import as_element, is_rounded
from sage_motzkin._support.term_lists import is_endless
from sage_motzkin.definitions.general_equations import unknown_calls
from sage_motzkin.definitions.reading.statements import (
    IMPLICIT,
    Statement,
    chosen_variable,
    read_statement,
)
from sage_motzkin.definitions.term_values import TermValues, in_usual_ring
from sage_motzkin.definitions.trees import free_names
from sage_motzkin.formulas.weight_input import read_constant
from sage_motzkin.proofs.sources.of_equations import as_polynomial
from sage_motzkin.proofs.sources.of_recurrences import RecurrenceSource, lags, solved
from sage_motzkin.proofs.sources.of_relations import PolynomialEquation, Relation
from sage_motzkin.proofs.sources.of_series import ExponentialSeries, OrdinarySeries
from sage_motzkin.proofs.sources.of_terms import Term
from sage_motzkin.proofs.sources.source import Source

#: The kinds of source. A saved match holds its equation as a polynomial, under the key "equation".
SOURCES: dict[str, type[Source]] = {
    "ogf": OrdinarySeries,
    "egf": ExponentialSeries,
    "term": Term,
    "equation": PolynomialEquation,
    "relation": Relation,
    "recurrence": RecurrenceSource,
}
_EXAMPLES = {
    "equation": "an equation such as F(x) == 1 + x*F(x)^2",
    "recurrence": "an equation such as a(n) == n*a(n - 1)",
    "claim": "an equation such as a(n) == n*a(n - 1), or another sequence",
}
#: A source as plain data, which a pickle may hold: its kind, formula, variable and first terms.
Given = tuple[str, Expression, Expression, tuple[Any, ...]]


def _symbolic_statement(keyword: str, value: Any, variable: Any) -> Statement:
    """Return a formula that is given as an expression, with its variable."""
    formula = None
    if isinstance(value, Expression) or not is_endless(value):
        element = as_element(value)
        with suppress(*CONVERSION_ERRORS):
            formula = SR(element)
    if formula is None or (
        formula.is_relational() and (keyword not in IMPLICIT or formula.operator() is not eq)
    ):
        wanted = _EXAMPLES.get(keyword, "a symbolic expression")
        advice = "" if keyword == "claim" else "; for a list or a function, give the first terms"
        raise TypeError(f"{keyword} must be {wanted}, not {value!r}{advice}")
    if variable is None and keyword in IMPLICIT:
        arguments = [call.operands()[0] for call in unknown_calls(formula)]
        names = {str(x) for x in arguments if x.is_symbol()} & free_names(formula)
        variable = names.pop() if len(names) == 1 else None
    elif variable is None and isinstance(value, Expression) and value.is_callable():
        variable = value.arguments()[0]
    return Statement(formula, chosen_variable(keyword, free_names(formula), variable), {})


def statement_of(keyword: str, value: Any, variable: Any = None) -> Statement:
    """Return what a text or an expression states; its numbers must be exact."""
    if isinstance(value, str):
        statement = read_statement(value, keyword, variable)
    else:
        statement = _symbolic_statement(keyword, value, variable)
    formula = statement.formula
    if any(is_rounded(node) for node in nodes(formula) if node.is_numeric()):
        raise ValueError(f"{keyword} = {formula} has a float; write it as a fraction")
    numbers = (node.pyobject() for node in nodes(formula) if node.is_numeric())
    if any(c.parent() in (ZZ, QQ) and QQ(c).height() > 10**LONGEST_CONSTANT for c in numbers):
        raise ValueError(
            f"{keyword} has a number over the limit of {LONGEST_CONSTANT} digits; make it a parameter"
        )
    return statement


def _first_values(
    statement: Statement, first: Sequence[Any], offset: int
) -> dict[int, RingElement]:
    """Return the values that the text states and those that are listed from ``offset`` on, by their indices."""
    swap = LetterSwap.for_names(names_in(first))  # a constant is read without the letter k
    values = {n: swap(read_constant(swap(x), "a first term")) for n, x in enumerate(first, offset)}
    for n, value in values.items():
        if is_rounded(value):
            raise ValueError(f"the first term a({n}) = {value} is a float; write it as a fraction")
    for n, formula in statement.values.items():
        (value,) = in_usual_ring([TermValues(formula, statement.variable)(0)])
        if not vanishes(SR(values.setdefault(n, value)) - SR(value), "a first term"):
            raise ValueError(
                f"the text says a({n}) = {value}, and the terms say {values[n]}; correct one"
            )
    return values


def _listed_from(values: dict[int, RingElement], begin: int, stop: int) -> tuple[RingElement, ...]:
    """Return the values from index ``begin`` on, which must reach to before ``stop`` with no gap."""
    stop = max(stop, max(values, default=begin - 1) + 1)
    if (missing := next((n for n in range(begin, stop) if n not in values), None)) is not None:
        raise ValueError(
            f"a({missing}) is not given, and the formula is not stated for it; give the first values "
            f"up to a({stop - 1}), or a later offset"
        )
    return tuple(values[n] for n in range(begin, stop))


def _check_overlap(given: Given, offset: int, count: int) -> None:
    """Raise if the formula, which is stated for all but ``count`` first terms, contradicts the later ones."""
    keyword, formula, x, first = given
    if count < len(first):
        computed = source_of((keyword, formula, x, first[:count]), offset).terms(len(first))
        for n, (ours, theirs) in enumerate(zip(computed, first), offset):
            if not vanishes(SR(ours) - SR(theirs), "a first term"):
                raise ValueError(
                    f"the formula gives a({n}) = {ours}, but the value {theirs} is given; correct one, "
                    f"or state the formula from a later {x} on"
                )


def _given_recurrence(
    statement: Statement, values: dict[int, RingElement], offset: int
) -> tuple[Given, int]:
    """Return a recurrence with its first values, and the index of the first of them."""
    n, begin = statement.variable, min(values, default=offset)
    formula, shift = solved(statement.formula, n)
    found = lags(formula, n)
    order = max(found or [0])
    start = (
        begin + order if statement.start is None else max(statement.start + shift, begin + order)
    )
    given = "recurrence", formula, n, _listed_from(values, begin, start)
    if statement.start is not None:
        _check_overlap(given, begin, start - begin)
    if offset <= begin:
        if offset not in (0, begin):
            _listed_from(values, offset, start)
        return given, begin
    if found is None or offset - begin > LARGEST_OFFSET:
        raise ValueError(f"the recurrence needs its terms from a({begin}) on; give offset={begin}")
    count = max(len(given[3]), offset - begin + order)
    return (*given[:3], tuple(source_of(given, begin).terms(count)[offset - begin :])), offset


@isolation()
def given_source(
    keyword: str, value: Any, variable: Any, first: Sequence[Any], offset: int
) -> tuple[Given, int]:
    """Return what the user gave, with its variable decided, and the index of its first term."""
    statement = statement_of(keyword, value, variable)
    formula, x, _, start = statement
    values = _first_values(statement, first, offset)
    if keyword == "recurrence":
        return _given_recurrence(statement, values, offset)
    if keyword == "term":
        offset = offset or max(min(values, default=start or 0), 0)
        given = (
            keyword,
            formula,
            x,
            _listed_from(values, offset, offset if start is None else start),
        )
        if start is not None:
            _check_overlap(given, offset, max(start - offset, 0))
        return given, offset
    if values and (keyword != "equation" or any(c for n, c in values.items() if n < offset)):
        raise ValueError(
            f"first values such as a({min(values)}) cannot be given with this {keyword}"
        )
    return (
        "relation" if keyword == "equation" else keyword,
        formula,
        x,
        _listed_from(values, offset, offset),
    ), offset


@isolation()
def with_polynomial_equation(given: Given) -> Given:
    """Return a source in the form that a match holds, in which an equation is a polynomial."""
    keyword, formula, x, first = given
    return ("equation", as_polynomial(formula, x), x, first) if keyword == "relation" else given


@isolation()
def without_parameter_k(given: Given) -> tuple[Given, LetterSwap]:
    """Return a source in which no parameter is called `k`, and the swap that renamed it."""
    keyword, formula, x, first = given
    parameters = (free_names(formula) | names_in(first)) - {str(x)}
    swap = LetterSwap.for_names(names_in([formula, *first])) if "k" in parameters else LetterSwap()
    return (keyword, swap(formula), x, swap(first)), swap


def source_of(given: Given, offset: int) -> Source:
    """Return the source of some plain data."""
    keyword, formula, x, first = given
    return SOURCES[keyword](formula, x, offset, first)
