r"""
The power series that solve a polynomial equation in `z`, `F` and `F'`

The equation is written in `H = F` and `D = zF'`. At `z = 0`, where `D` vanishes, it is a polynomial
in the first term. That term `c` is taken off by `H = c + zH_1` and `D = z(H_1 + D_1)`, and so on.
"""

from collections.abc import Sequence

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import nodes
from sage_motzkin._support.limits import HIGHEST_DERIVED_DEGREE, LONGEST_EQUATION
from sage_motzkin._support.relations import prefixes
from sage_motzkin._support.rings import CONVERSION_ERRORS, converted
from sage_motzkin._support.smallest_rings import rational_functions
from sage_motzkin.definitions.trees import free_names, operator_name
from sage_motzkin.series.coefficients import irreducible_factors
from sage_motzkin.series.kinds.algebraic_kind import (
    AlgebraicSeries,
    after_first_terms,
    irreducible_parts,
)

#: An error lists the given terms up to the wrong one if they are at most so many.
SHOWN_TERMS = 12


def _wrong_term(given: Sequence[RingElement], n: int) -> DoesNotExist:
    """Return the error for the first given term that no solution has."""
    if n < SHOWN_TERMS:
        return DoesNotExist(
            f"no solution of the equation starts with {[*given[: n + 1]]}; correct the terms"
        )
    return DoesNotExist(
        f"no solution of the equation starts with the given terms: the first that does not fit is "
        f"a({n}), at index {n}; correct it, or give fewer terms"
    )


def _check_rest(equation: Polynomial, given: Sequence[RingElement], n: int) -> None:
    """
    Raise unless the ``given`` terms from index ``n`` on solve an ``equation`` for that tail.

    The equation must be linear at `z = 0`. Then term `i` of its left side is a multiple of the error
    in term `i` of the tail, provided that the earlier terms are right.
    """
    series, size = equation.base_ring().base_ring(), len(given) - n
    H = series([*given[n:]])
    D, left = H.derivative() << 1, series.zero()
    for row in reversed(equation.list()):
        value = series.zero()
        for coefficient in reversed(row.list()):
            value = value._mul_trunc_(H, size) + coefficient.truncate(size)
        left = left._mul_trunc_(D, size) + value
    if left:
        raise _wrong_term(given, n + left.valuation())


def _is_linear_at_zero(equation: Polynomial) -> bool:
    """Return whether an equation has the degree 1 in `H` and `D` at `z = 0`."""
    degrees = [i + j for i, row in enumerate(equation) for j, p in enumerate(row) if p[0]]
    return max(degrees) == 1


def _next_term(choices: Polynomial, n: int, given: Sequence[RingElement]) -> RingElement:
    """Return term ``n``, which must be a root of ``choices``."""
    if n < len(given):
        if choices(given[n]):
            raise _wrong_term(given, n)
        return given[n]
    roots = (
        [-f[0] for f, _ in irreducible_factors(choices) if f.degree() == 1]
        if choices.degree() > 1
        else []
    )
    roots = [-choices[0] / choices[1]] if choices.degree() == 1 else roots
    if (
        len(roots) == 1
        and choices
        == choices.leading_coefficient() * (choices.parent().gen() - roots[0]) ** choices.degree()
    ):
        return roots[0]
    if choices and not roots:
        raise DoesNotExist(
            f"the equation has no power series with rational terms as a solution: a({n}) has no value"
        )
    freedom = f"a root of {choices.change_variable_name('a')}" if choices else "anything"
    raise DoesNotExist(
        f"the equation has several solutions: a({n}) may be {freedom}; give the terms up to a({n})"
    )


def solution(
    U: Expression, symbols: Sequence[Expression], given: Sequence[RingElement], N: int
) -> list[RingElement]:
    """
    Return ``N`` terms of the solution that starts with the ``given`` ones, if there is just one.

    All the given terms are checked, also those past the first ``N``.

    The polynomial ``U`` is in the three ``symbols``, which stand for `z`, `F` and `F'`.

    EXAMPLES::

        sage: from sage_motzkin.definitions.solutions import solution
        sage: z, f, g = var("z, f, g")
        sage: solution(f - 1 - z*f^3, (z, f, g), [], 5), solution(g - 1 - f^2, (z, f, g), [0], 4)
        ([1, 1, 3, 12, 55], [0, 1, 0, 1/3])
    """
    x, f, g = symbols
    names = {str(v) for part in (U, *given) for v in SR(part).variables()} - {*map(str, symbols)}
    field, order = rational_functions(names), int(U.degree(g))
    ring = PolynomialRing(field, "z_")["H_"]["D_"]
    D, H, z = ring.gen(), ring(ring.base_ring().gen()), ring.base_ring().base_ring().gen()
    try:
        given = [field(SR(c)) for c in given]
        table = [[c.list(x) for c in map(SR, SR(row).list(f))] for row in U.expand().list(g)]
        equation = ring(
            [
                ring.base_ring()([z.parent()([field(SR(c)) for c in p]) << order - i for p in row])
                for i, row in enumerate(table)
            ]
        )
    except CONVERSION_ERRORS:
        raise ValueError(
            "the equation and the terms must have rational numbers and parameters alone"
        ) from None
    terms: list[RingElement] = []
    for n in range(max(N, len(given))):
        lowest = min(p.valuation() for row in equation for p in row)
        equation = ring([row.map_coefficients(lambda p, v=lowest: p >> v) for row in equation])
        if n >= N and _is_linear_at_zero(equation):
            _check_rest(equation, given, n)
            break
        terms.append(c := _next_term(field["c_"]([p[0] for p in equation[0]]), n, given))
        moved = ring.base_ring()([c, z])
        equation = ring([row(moved) for row in equation])((H + D) * z)
        equation = ring(equation)
    return terms[:N]


def bivariate(U: Expression, x: Expression, y: Expression, field: Parent) -> Polynomial | None:
    """Return the numerator of a rational function as a polynomial in ``y``, or ``None`` for other functions."""
    if not U.is_rational_expression():
        return None
    exponents = (abs(node.operands()[1]) for node in nodes(U) if operator_name(node) == "^")
    if any(e > HIGHEST_DERIVED_DEGREE // 20 for e in exponents):
        raise NotKnown(f"the equation has an exponent over {HIGHEST_DERIVED_DEGREE // 20}")
    table = [SR(row).list(x) for row in U.numerator().expand().list(y)]
    try:
        return field["z_"]["F_"]([[converted(field, SR(c)) for c in row] for row in table])
    except DoesNotExist:
        return None


def series_roots(P: Polynomial) -> list[AlgebraicSeries]:
    """
    Return the roots of a polynomial in `z` and `F` that are power series over its field of constants.

    EXAMPLES::

        sage: from sage_motzkin.definitions.solutions import series_roots
        sage: z = polygen(QQ, "z_"); F = polygen(z.parent(), "F_")
        sage: sorted(root.terms(4) for root in series_roots(F^2 - F + z))
        [[0, 1, 1, 2], [1, -1, -1, -2]]
    """
    ring, roots = P.base_ring(), []
    for factor in irreducible_parts(P):
        waiting = [(list[RingElement](), factor)]
        while waiting:
            first, rest = waiting.pop()
            if len(first) > LONGEST_EQUATION:
                raise NotKnown(f"two solutions share over {LONGEST_EQUATION} terms")
            for f, multiplicity in irreducible_factors(ring([c[0] for c in rest])):
                if f.degree() == 1 and multiplicity == 1:
                    roots.append(AlgebraicSeries(factor, prefixes([*first, -f[0]])))
                elif f.degree() == 1:
                    waiting.append(([*first, -f[0]], after_first_terms(rest, ring([-f[0]]), 1)))
    return roots


def defined_series(body: Expression, y: Expression, x: Expression) -> AlgebraicSeries:
    """Return the only power series ``y`` in ``x`` that equals ``body``, which is rational in both."""
    P = bivariate(y - body, x, y, rational_functions(free_names(body)))
    name = str(y).removesuffix("_")
    if P is None:
        raise NotKnown(
            f"the equation that defines {name} is not rational in {name} and its variable"
        )
    roots = series_roots(P) if P else []
    if len(roots) != 1:
        count = "several" if roots else "no"
        raise DoesNotExist(
            f"the equation that defines {name} has {count} power series as solutions"
        )
    return roots[0]
