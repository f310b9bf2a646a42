"""Guesses for sequences that grow like determinants: a rational ratio of ratios, or a recurrence of Somos."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.function_factory import function

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import factored, polynomial_expression
from sage_motzkin._support.relations import prefixes, residue
from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.smallest_rings import rational_functions
from sage_motzkin.definitions.term_values import in_usual_ring
from sage_motzkin.guessing.equation_search import LEAST_CONFIRMED, confirmations_needed
from sage_motzkin.hankel.by_tails import somos_relation
from sage_motzkin.hankel.evaluated_sequence import Evaluation, running_products
from sage_motzkin.hankel.finished_products import Letters, finished_product, started_early
from sage_motzkin.sequences.evidence import Guess
from sage_motzkin.series.least_order import guessed_operator
from sage_motzkin.series.linear_recurrence import past_zeros

#: So many first terms may stand outside a guess, and at most so many are fitted.
MOST_SKIPPED, MOST_FITTED = 2, 60
#: The equations that must confirm a recurrence of Somos, beyond the two that fix it.
SOMOS_CONFIRMED = 3

#: A function that gives a symbolic variable for a letter.
Symbols = Callable[[str], Expression]


def _product_from(
    terms: list[RingElement], offset: int, first: int, symbol: Symbols
) -> Evaluation | None:
    """Return the guess of a rational ratio of ratios for the nonzero terms from place ``first`` on."""
    ratios = [terms[0]] * (first + 1) + [b / a for a, b in zip(terms[first:], terms[first + 1 :])]
    indices, ring = range(first + 2, min(len(terms), MOST_FITTED)), terms[0].parent()["n_"]
    if (degree := (len(indices) + 1 - LEAST_CONFIRMED) // 2 - 1) < 0:
        return None
    operator = guessed_operator(
        ring, prefixes(ratios), prefixes([*map(residue, ratios)]), (1, degree), indices
    )
    if not operator or len(operator) != 2:
        return None
    bottom, top = operator[0], -operator[1]
    unknowns = top.degree() + bottom.degree() + 1
    confirmed = len(terms) - indices.start - unknowns
    if confirmed < confirmations_needed(unknowns) or max(map(past_zeros, operator)) > indices.start:
        return None
    if any(
        bottom(i) * ratios[i] != top(i) * ratios[i - 1] for i in range(indices.start, len(terms))
    ):
        return None

    def continued(N: int) -> list[RingElement]:
        return in_usual_ring(running_products(terms, lambda i: top(i) / bottom(i), 0, N))

    def value(index: int) -> RingElement:
        return continued(index - offset + 1)[-1]

    def ratio(index: Expression) -> Expression:
        return factored(
            polynomial_expression(top, index - offset)
            / polynomial_expression(bottom, index - offset)
        )

    letters, a, start = (
        Letters(*map(symbol, "nkj")),
        function(str(symbol("a"))),
        offset + indices.start,
    )
    formula, begin = finished_product([ratio(letters.outer)], start, value, letters, symbol("i"))
    n = letters.n
    relation = a(n) * a(n - 2) == ratio(n) * a(n - 1) ** 2
    begin = started_early(formula, begin, offset, value)
    return Evaluation(
        (formula, begin),
        None,
        (relation, start),
        terms=continued,
        guess=Guess(int(confirmed), "product formula"),
    )


def _somos_from(
    terms: list[RingElement], offset: int, first: int, symbol: Symbols
) -> Evaluation | None:
    """Return the guess of a Somos-4 recurrence for the terms from place ``first`` on."""
    h, field = terms, terms[0].parent()
    rows = [
        [h[n - 1] * h[n - 3], h[n - 2] ** 2, h[n] * h[n - 4]]
        for n in range(first + 4, min(len(h), MOST_FITTED))
    ]
    confirmed = sum(map(any, rows)) - 2
    if confirmed < SOMOS_CONFIRMED or matrix([[*map(residue, row)] for row in rows]).rank() > 2:
        return None
    kernel = matrix(field, rows).right_kernel_matrix()
    if kernel.nrows() != 1 or not kernel[0, 2] or not all(h[-4:]):
        return None
    alpha, beta = -kernel[0, 0] / kernel[0, 2], -kernel[0, 1] / kernel[0, 2]

    def continued(N: int) -> list[RingElement]:
        values = h[:MOST_FITTED]
        while len(values) < N:
            if not values[-4]:
                raise NotKnown(
                    f"the recurrence does not determine the term at the index {offset + len(values)}"
                )
            values.append((alpha * values[-1] * values[-3] + beta * values[-2] ** 2) / values[-4])
        return in_usual_ring(values[:N])

    if len(h) > MOST_FITTED and [*map(field, continued(len(h)))] != h:
        return None
    relation = somos_relation(str(symbol("a")), symbol("n"), (alpha, beta))
    guess = Guess(confirmed + max(len(h) - MOST_FITTED, 0), "Somos-4 recurrence")
    return Evaluation(relation=(relation, offset + first + 4), terms=continued, guess=guess)


def guessed_product(
    terms: Sequence[RingElement], offset: int, symbol: Symbols
) -> Evaluation | None:
    """
    Return a product formula, or else a Somos-4 recurrence, that some exact terms confirm.

    EXAMPLES:

    The alternating sign matrices::

        sage: from sage_motzkin.hankel.product_guesses import guessed_product
        sage: terms = [1, 1, 2, 7, 42, 429, 7436, 218348, 10850216, 911835460, 129534272700]
        sage: guessed_product(terms, 0, SR.var).relation
        (a(n - 2)*a(n) == 3/4*(3*n - 2)*(3*n - 4)*a(n - 1)^2/((2*n - 1)*(2*n - 3)), 2)
    """
    constants, names, _ = split_ring(terms[0].parent())
    if constants not in (ZZ, QQ):
        return None
    values = [*map(rational_functions(names), terms)]
    nonzero = max((i + 1 for i, x in enumerate(values) if not x), default=0)
    searches = [(_product_from, nonzero + i) for i in range(MOST_SKIPPED + 1)]
    for search, first in [*searches, *((_somos_from, i) for i in range(MOST_SKIPPED + 1))]:
        with suppress(ZeroDivisionError):  # a denominator has no residue
            if found := search(values, offset, first, symbol):
                return found
    return None
