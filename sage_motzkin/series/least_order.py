r"""
The shortest recurrence that follows from a proved one

A shorter operator `M` is guessed from terms. If the proved operator is `L = QM`, then
`u = Ma` obeys the recurrence `Q`. Past the zeros of the leading coefficients, `Q` gives each
value of `u` from those before it, so a few zeros in a row prove that `u` stays zero.
"""

from collections.abc import Sequence
from operator import mul

from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.garbage import collector_paused
from sage_motzkin._support.limits import LONGEST_EQUATION, MOST_UNKNOWNS
from sage_motzkin._support.relations import RESIDUES, SPARE_EQUATIONS, FirstTerms, first_relation
from sage_motzkin.series.coefficients import primitive
from sage_motzkin.series.linear_recurrence import LinearRecurrence, lowest_terms, past_zeros

#: So many unknowns are always tried, since that takes only milliseconds.
CHEAP_UNKNOWNS = 100
#: The entries of the linear systems of all the orders together.
MOST_ENTRIES = 8 * MOST_UNKNOWNS**2
#: A sequence that ends may have so many first terms that its recurrence does not give.
MOST_EXCEPTIONS = 3
#: The greatest order that is tried for such a sequence.
HIGHEST_FINITE_ORDER = 8


@collector_paused()
def guessed_operator(
    ring: Parent, terms: FirstTerms, residues: FirstTerms, shape: tuple[int, int], indices: range
) -> list[Polynomial] | None:
    """
    Return coefficients of at most the order and the degree in ``shape`` that fit at ``indices``.

    The first and the last of them are not zero.
    """
    order, degree = shape
    known, nodes = residues(indices.stop), diagonal_matrix(RESIDUES, indices, sparse=False)
    lagged = matrix(
        RESIDUES, [known[indices.start - i : indices.stop - i] for i in range(order + 1)]
    )
    vectors = matrix(RESIDUES, (order + 1) * (degree + 1), len(indices))
    for power in range(degree + 1):
        vectors.set_block(power * (order + 1), 0, lagged)
        lagged *= nodes

    def exact(numbers: list[int], places: list[int]) -> list[list[RingElement]]:
        chosen, known = [indices[place] for place in places], terms(indices[max(places)] + 1)
        monomials = (divmod(number, order + 1) for number in numbers)
        return [[n**power * known[n - lag] for n in chosen] for power, lag in monomials]

    relation = first_relation(ring.base_ring(), vectors, exact)
    if relation is None:
        return None
    coefficients = [
        ring([relation.get(lag + power * (order + 1), 0) for power in range(degree + 1)])
        for lag in range(order + 1)
    ]
    while not coefficients[-1]:
        coefficients.pop()
    return lowest_terms(coefficients)[0] if coefficients[0] else None


def _divides(right: Sequence[Polynomial], operator: Sequence[Polynomial]) -> bool:
    """Return whether ``operator`` is a left multiple of ``right``; fractions would swell here."""
    rest, n = [*operator], right[0].parent().gen()
    for lag in range(len(operator) - len(right) + 1):
        lead, *others = (p(n - lag) for p in right)
        top, *rest = rest
        rest = [lead * p for p in rest]
        rest[: len(others)] = [p - top * q for p, q in zip(rest, others)]
        if not any(rest):
            return True
        rest = primitive(rest)[0]
    return False


def proved_shorter(
    operator: list[Polynomial], known: LinearRecurrence, terms: FirstTerms
) -> LinearRecurrence | None:
    """Return the recurrence of ``operator`` if it follows from the ``known`` one and the terms."""
    gap = known.order() - (len(operator) - 1)
    start = max(known.start - gap, past_zeros(operator[0]))
    if gap < 0 or start > LONGEST_EQUATION or not _divides(operator, known.coefficients):
        return None
    shorter, first = LinearRecurrence(operator, start), terms(start + gap)
    if not all(shorter.holds(first, n) for n in range(start, start + gap)):
        return None
    return shorter.started_early(first)


def shortest(
    known: LinearRecurrence, terms: FirstTerms, residues: FirstTerms, least: int = 0
) -> LinearRecurrence:
    """
    Return the recurrence of the least order that is found and proved; none is below ``least``.

    EXAMPLES:

    The squares of `1, 2, 3, ...`::

        sage: from sage_motzkin.series.least_order import shortest
        sage: from sage_motzkin.series.linear_recurrence import LinearRecurrence
        sage: from sage_motzkin._support.relations import residue
        sage: known = LinearRecurrence([QQ["n"](c) for c in (1, -3, 3, -1)], 3)
        sage: squares = lambda N: [QQ(n + 1)^2 for n in range(N)]
        sage: shortest(known, squares, lambda N: [residue(x) for x in squares(N)])
        LinearRecurrence(coefficients=[n^2, -n^2 - 2*n - 1], start=1)
    """
    ring = known.coefficients[0].parent()
    rise = max(1, *(p.degree() for p in known.coefficients))
    entries = 0
    for order in range(least, known.order()):
        # Each order that is saved raises the degree, as a rule by that of the known recurrence.
        unknowns = (order + 1) * (rise * (known.order() - order + 1) + 2)
        unknowns = min(max(unknowns, CHEAP_UNKNOWNS), MOST_UNKNOWNS) if order else 1
        degree, entries = unknowns // (order + 1) - 1, entries + unknowns**2
        if degree < 0 or entries > MOST_ENTRIES or known.start > LONGEST_EQUATION:
            break
        size = (order + 1) * (degree + 1) + known.order() + SPARE_EQUATIONS
        indices = range(known.start, known.start + size)
        operator = guessed_operator(ring, terms, residues, (order, degree), indices)
        if operator and (shorter := proved_shorter(operator, known, terms)):
            return shorter
    return known


def of_finite_sequence(
    ending: LinearRecurrence, terms: FirstTerms, residues: FirstTerms
) -> LinearRecurrence:
    """
    Return a recurrence that gives the terms before the zeros of ``ending``, or else that one.

    It must have fewer unknowns than it gives terms, or be that of binomial coefficients.
    """
    ring, length = ending.coefficients[0].parent(), ending.start
    for order in range(
        1, min(length, HIGHEST_FINITE_ORDER + 1) if length <= LONGEST_EQUATION else 0
    ):
        for skipped in range(MOST_EXCEPTIONS + 1):
            indices = range(order + skipped, length + order)
            unknowns = min(len(indices) + (len(indices) == 3 and not skipped), CHEAP_UNKNOWNS)
            if (degree := unknowns // (order + 1) - 1) < 1:
                break
            operator = guessed_operator(ring, terms, residues, (order, degree), indices)
            if operator and past_zeros(operator[0]) <= indices.start:
                found, first = LinearRecurrence(operator, indices.start), terms(indices.stop)
                if all(found.holds(first, n) for n in indices):
                    return found.started_early(first)
    return ending


def section(known: LinearRecurrence, step: int, remainder: int) -> LinearRecurrence:
    """Return a recurrence of the terms `a(step*k + remainder)`, of at most the ``known`` order."""
    ring, order = known.coefficients[0].parent(), known.order()
    field, top = ring.fraction_field(), step * ring.gen() + remainder
    # Each term is a combination of the first few of the stretch that ends at ``top``.
    rows = [[field(i == j) for j in range(order)] for i in range(order)]
    for lag in range(order * step - order, -1, -1):
        lead, *others = (p(top - lag) for p in known.coefficients)
        rows.append([-sum(map(mul, others, column[::-1])) / lead for column in zip(*rows[-order:])])
    newest_first = rows[::-step]
    for size in range(1, order + 2):
        kernel = matrix(field, newest_first[:size]).left_kernel_matrix(basis="computed")
        if kernel.nrows():
            break
    relation = [ring(c) for c in kernel[0] * kernel[0].denominator()]
    lag = next(i for i, p in enumerate(relation) if p)
    start = order + max(known.start - remainder, 0) // step + 1
    return LinearRecurrence.of_relation([p(ring.gen() + lag) for p in relation[lag:]], start)
