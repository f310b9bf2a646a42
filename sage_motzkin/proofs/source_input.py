"""From the arguments of ``recognize`` to a source."""

from collections.abc import Sequence
from contextlib import suppress
from operator import eq
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import nodes
from sage_motzkin._support.isolation import isolation
from sage_motzkin._support.letter_swap import LetterSwap, names_in
from sage_motzkin._support.limits import LONGEST_CONSTANT
from sage_motzkin._support.rings import CONVERSION_ERRORS
from sage_motzkin._support.scalars import as_element, is_rounded
from sage_motzkin._support.term_lists import is_endless
from sage_motzkin.formulas.weight_input import read_constant
from sage_motzkin.proofs.formula_text import check_reading, read_formula
from sage_motzkin.proofs.of_equations import Equation, as_polynomial, unknown_series
from sage_motzkin.proofs.of_series import ExponentialSeries, OrdinarySeries
from sage_motzkin.proofs.of_terms import Term
from sage_motzkin.proofs.sources import Source

#: The kinds of source, by their keywords.
SOURCES: dict[str, type[Source]] = {
    "ogf": OrdinarySeries,
    "egf": ExponentialSeries,
    "term": Term,
    "equation": Equation,
}
#: The letters that are taken for the variable beside parameters, by the keywords.
USUAL_VARIABLES = {"ogf": "xzt", "egf": "xzt", "term": "n"}
#: A source as plain data, which a pickle may hold: its keyword, formula, variable and first terms.
Given = tuple[str, Expression, Expression, tuple[Any, ...]]


def _expression(keyword: str, value: Any) -> Expression:
    """Return a formula as an exact symbolic expression."""
    formula = None
    if isinstance(value, str):
        formula = None if keyword == "equation" else read_formula(value)
    elif isinstance(value, Expression) or not is_endless(value):
        element = as_element(value)
        with suppress(*CONVERSION_ERRORS):
            formula = SR(element)
    if formula is None or (
        formula.is_relational() and (keyword != "equation" or formula.operator() is not eq)
    ):
        wanted = (
            "an equation such as F(x) == 1 + x*F(x)^2"
            if keyword == "equation"
            else "a symbolic expression"
        )
        raise TypeError(
            f"{keyword} must be {wanted}, not {value!r}; for a list or a function, give the first terms"
        )
    if any(is_rounded(node) for node in nodes(formula) if node.is_numeric()):
        raise ValueError(f"{keyword} = {formula} has a float; write it as a fraction")
    numbers = (node.pyobject() for node in nodes(formula) if node.is_numeric())
    if any(c.parent() in (ZZ, QQ) and QQ(c).height() > 10**LONGEST_CONSTANT for c in numbers):
        raise ValueError(
            f"{keyword} has a number over the limit of {LONGEST_CONSTANT} digits; make it a parameter"
        )
    return formula


def _variable_name(keyword: str, formula: Expression, variable: Any) -> str:
    """Return the name of the variable: the given one, the only letter, or the only usual letter."""
    names = sorted(map(str, formula.variables()))
    if variable is None and len(names) > 1:
        usual = [name for name in USUAL_VARIABLES[keyword] if name in names]
        if len(usual) != 1:
            raise ValueError(
                f"{keyword} has the letters {', '.join(names)}; say which is the variable, "
                f"as in variable={usual[0] if usual else names[-1]}"
            )
        return usual[0]
    name = str(variable) if variable is not None else names[0] if names else "x"
    if not name.isidentifier() or (names and name not in names):
        raise ValueError(
            f"the variable {name} does not occur in {formula}; choose one of {', '.join(names)}"
        )
    return name


@isolation()
def given_source(keyword: str, value: Any, variable: Any, first: Sequence[Any]) -> Given:
    """Return what the user gave, with its variable decided."""
    formula = _expression(keyword, value)
    if keyword == "equation":
        variable = variable if variable is not None else unknown_series(formula).operands()[0]
    elif variable is None and isinstance(value, Expression) and value.is_callable():
        variable = value.arguments()[0]
    name = _variable_name(keyword, formula, variable)
    if isinstance(value, str):
        check_reading(value, name, is_index=keyword == "term")
    if keyword == "equation":
        formula = as_polynomial(formula, SR.var(name))
    swap = LetterSwap.for_names(names_in(first))  # a constant is read without the letter k
    terms = [swap(read_constant(swap(term), "a first term")) for term in first]
    return keyword, formula, SR.var(name), tuple(terms)


@isolation()
def without_parameter_k(given: Given) -> tuple[Given, LetterSwap]:
    """Return a source in which no parameter is called `k`, and the swap that renamed it."""
    keyword, formula, x, first = given
    parameters = names_in([*formula.free_variables(), *first]) - {str(x)}
    swap = LetterSwap.for_names(names_in([formula, *first])) if "k" in parameters else LetterSwap()
    return (keyword, swap(formula), x, swap(first)), swap


def source_of(given: Given, offset: int) -> Source:
    """Return the source of some plain data."""
    keyword, formula, x, first = given
    return SOURCES[keyword](formula, x, offset, first)
