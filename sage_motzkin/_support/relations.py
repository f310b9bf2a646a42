"""
Guessing a linear relation between sequences

The relation is looked for modulo a prime, with any parameters at one point. That is cheap,
and tells which few unknowns and equations must be solved exactly. The caller proves the result.
"""

from collections.abc import Callable, Sequence
from itertools import product

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.limits import MOST_QUOTIENT_TERMS, MOST_SYMBOLIC_UNKNOWNS
from sage_motzkin._support.scalars import size_in_words, specialized

#: The greatest prime for which Sage's matrices are fast in all supported versions.
RESIDUES = GF(8388593)
#: The equations that a guess must satisfy beyond its unknowns.
SPARE_EQUATIONS = 10

#: A function that gives the first `N` terms of a sequence.
FirstTerms = Callable[[int], Sequence[RingElement]]


def prefixes(terms: Sequence[RingElement]) -> FirstTerms:
    """Return the function that gives the first `N` of some terms, or all of them if they are fewer."""
    return lambda N: terms[:N]


def residue(value: RingElement) -> RingElement:
    """Return a rational number or function modulo the prime of the search."""
    return RESIDUES(specialized(value))


def has_several_parameters(ring: Parent) -> bool:
    """Return whether a ring is one of quotients in several variables, whose arithmetic swells."""
    return isinstance(ring, FractionField_generic) and ring.ngens() > 1


def is_too_long(quotient: RingElement, most: int = MOST_QUOTIENT_TERMS) -> bool:
    """Return whether a quotient of polynomials has too many monomials to compute on with it."""
    top, bottom = quotient.numerator(), quotient.denominator()
    return bool(top.number_of_terms() * bottom.number_of_terms() > most)


def _solved_with_parameters(
    field: Parent, rows: list[list[RingElement]], target: list[RingElement]
) -> list[RingElement] | None:
    """
    Return the combination of independent ``rows`` that cancels ``target``, unless its entries grow too long.

    This is Gauss-Jordan elimination with the shortest entry as the pivot.
    """
    equations = [[*map(field, equation)] for equation in zip(*rows, target)]
    waiting, solved = set(range(len(equations))), dict[int, int]()
    while waiting:
        places = product(sorted(waiting), (j for j in range(len(rows)) if j not in solved))
        _, i, j = min((size_in_words(equations[i][j]), i, j) for i, j in places if equations[i][j])
        pivot = equations[i] = [x / equations[i][j] for x in equations[i]]
        for number, equation in enumerate(equations):
            if number != i and equation[j]:
                if any(map(is_too_long, [*pivot, *equation])):
                    return None
                equations[number] = [x - equation[j] * y for x, y in zip(equation, pivot)]
        waiting.remove(i)
        solved[j] = i
    return [-equations[solved[j]][-1] for j in range(len(rows))]


def first_relation(
    field: Parent,
    residues: Sequence[Sequence[RingElement]] | Matrix,
    exact: Callable[[list[int], list[int]], list[list[RingElement]]],
    most_symbolic: int = MOST_SYMBOLIC_UNKNOWNS,
) -> dict[int, RingElement] | None:
    """
    Return the coefficients of a relation between the fewest first vectors, by their numbers.

    INPUT:

    - ``residues`` -- the vectors modulo the prime, or the matrix of those rows
    - ``exact`` -- function that takes numbers of vectors and places, and gives those entries
      of those vectors in ``field``

    EXAMPLES::

        sage: from sage_motzkin._support.relations import first_relation, residue
        sage: vectors = [[1, 1, 1], [0, 1, 4], [1/2, 1, 5/2], [0, 0, 0]]
        sage: def exact(numbers, places):
        ....:     return [[vectors[i][j] for j in places] for i in numbers]
        sage: first_relation(QQ, [[residue(x) for x in v] for v in vectors], exact)
        {0: -1/2, 1: -1/2, 2: 1}
    """
    vectors = (
        residues if isinstance(residues, Matrix) else matrix(residues[0][0].parent(), residues)
    )
    echelon = vectors.transpose().echelon_form()
    pivots = set(echelon.pivots())
    last = next((i for i in range(vectors.nrows()) if i not in pivots), None)
    if last is None:
        return None
    support = [i for i in range(last) if echelon[i, last]]
    if not support:
        return {last: field.one()}
    if field is not QQ and len(support) > most_symbolic:
        return None
    places = [*vectors.matrix_from_rows(support).pivots()]
    *rows, target = exact([*support, last], places)
    if not has_several_parameters(field):
        solution = matrix(field, rows).solve_left(-vector(field, target), check=False)
    elif (solution := _solved_with_parameters(field, rows, target)) is None:
        return None
    return dict(zip([*support, last], [*solution, field.one()]))


def series_relation(
    ring: Parent,
    residues: Sequence[Polynomial],
    exact: Callable[[int], Sequence[Polynomial]],
    degree: int,
    most_symbolic: int = MOST_SYMBOLIC_UNKNOWNS,
    size: int | None = None,
) -> list[Polynomial] | None:
    """
    Return the polynomials in ``ring`` of the least degree that combine some series to zero.

    The series come as ``residues``, to enough terms for that ``degree``, and from ``exact(N)``.
    If only ``size`` terms are known, the unknowns are cut down so that two of them are to spare.
    """
    places = [(i, f) for i in range(degree + 1) for f in range(len(residues))]
    places = places if size is None else places[: max(size - 2, 1)]
    size, zero = size or len(places) + SPARE_EQUATIONS, residues[0].base_ring().zero()
    lists = [series.padded_list(size)[:size] for series in residues]
    vectors = [[zero] * i + lists[f][: size - i] for i, f in places]

    def exact_vectors(numbers: list[int], rows: list[int]) -> list[list[RingElement]]:
        series, chosen = exact(max(rows) + 1), (places[number] for number in numbers)
        return [[(series[f] << i)[row] for row in rows] for i, f in chosen]

    relation = first_relation(ring.base_ring(), vectors, exact_vectors, most_symbolic)
    if relation is None:
        return None
    coefficients = [ring.zero()] * len(residues)
    for number, c in relation.items():
        coefficients[places[number][1]] += ring(c) << places[number][0]
    return coefficients
