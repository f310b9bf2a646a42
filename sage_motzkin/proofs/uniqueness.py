r"""
How many first terms single out a solution of an equation `U(z, F, F') = 0`

The difference `\delta` of two solutions obeys `U_F \delta + U_{F'} \delta' = 0`, with coefficients that
start as they do at either solution. If `\delta` starts with `z^v`, the lowest term of that equation is
affine in `v`, and it must vanish. So one value of `v` is left at most. For an equation that relates `F(z)` to
`F(z/q)`, that term is affine in `q^{-v}` instead.
"""

from collections.abc import Sequence

from sage.rings.integer_ring import ZZ
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.errors import NotProved
from sage_motzkin._support.expressions import symbolic
from sage_motzkin._support.limits import LARGEST_EXPANDED_TERM
from sage_motzkin._support.relations import FirstTerms
from sage_motzkin._support.scalars import as_integer, predicted_size
from sage_motzkin.formulas.normal import signs
from sage_motzkin.formulas.normal.fields import in_smallest_field
from sage_motzkin.sequences.known_sequence import KnownSequence

#: The terms that are put into the equation, in turn, until its lowest term shows.
TRIED_SIZES = 3, 6, 24, 96


def _first_coefficients(x: Expression, z: Expression, count: int) -> list[Expression]:
    expanded = x.expand()
    return [expanded.coefficient(z, i) for i in range(count)]


def deciding_terms(U: Expression, symbols: Sequence[Expression], terms: FirstTerms) -> int:
    """
    Return a number of first terms that no other solution shares with the one that has ``terms``.

    The polynomial ``U`` is in the three ``symbols``, which stand for `z`, `F` and `F'`.

    EXAMPLES::

        sage: from sage_motzkin.proofs.uniqueness import deciding_terms
        sage: z, f, g = var("z, f, g")
        sage: deciding_terms(z*g - 400*f + 400, (z, f, g), lambda N: [1] + [0]*(N - 1))
        401
    """
    (z, f, g), nonzero = symbols, nonzero_test(SR)
    first = terms(TRIED_SIZES[0])
    for size in TRIED_SIZES:
        if predicted_size(first, size) > LARGEST_EXPANDED_TERM:
            raise NotProved("the first terms that would single out the solution are too large")
        first = terms(size)
        series = sum((symbolic(c) * z**n for n, c in enumerate(first)), SR.zero())
        point = {f: series, g: series.diff(z)}
        partials = z * U.diff(f), U.diff(g)  # the first is times z, so that like powers meet
        rows = (_first_coefficients(p.subs(point), z, size - 1) for p in partials)
        for order, (constant, slope) in enumerate(zip(*rows)):
            if nonzero(constant) or nonzero(slope):
                root = as_integer(-constant / slope) if nonzero(slope) else None
                return max(order + 2, (root or 0) + 1)
    raise NotProved("the equation is singular at the solution")


def deciding_dilated_terms(
    coefficients: Sequence[Expression], q: Expression, z: Expression, terms: FirstTerms
) -> int:
    """
    Return a number of first terms that singles out a solution of `a F F^* + b F + c F^* + d = 0`.

    Here `F^*(z) = F(z/q)`, and the ``coefficients`` are `a`, `b` and `c`.
    """
    (a, b, c), size = coefficients, TRIED_SIZES[1]
    F = sum((symbolic(x) * z**n for n, x in enumerate(terms(size))), SR.zero())
    rows = (_first_coefficients(p, z, size) for p in (a * F.subs({z: z / q}) + b, a * F + c))
    for order, (plain, moved) in enumerate(zip(*rows)):
        field, (plain, moved, base) = in_smallest_field([plain, moved, 1 / q])
        if field is not SR and (plain or moved):
            roots = signs.zeros_at_powers(field["j"]([plain, moved]), base) if base != -1 else None
            if roots is not None:
                return max([order + 2, *(root + 1 for root in roots)])
            break
    raise NotProved("the first terms that would single out the solution are not known")


def series_terms(sequence: KnownSequence, N: int) -> list[RingElement]:
    """Return ``N`` coefficients of the ordinary series of a sequence, from that of `z^0` on."""
    return [*[ZZ.zero()] * sequence.offset, *sequence.terms(N)][:N]
