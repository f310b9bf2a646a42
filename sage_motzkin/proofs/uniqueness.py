r"""
How many first terms single out a solution of an equation `U(z, F, F') = 0`

The difference `\delta` of two solutions obeys `U_F \delta + U_{F'} \delta' = 0`, with coefficients that
start as they do at either solution. If `\delta` starts with `z^v`, the lowest term of that equation is
affine in `v`, and it must vanish. So one value of `v` is left at most.
"""

from collections.abc import Sequence

from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.expressions import symbolic
from sage_motzkin._support.limits import LARGEST_EXPANDED_TERM
from sage_motzkin._support.relations import FirstTerms
from sage_motzkin._support.scalars import as_integer, predicted_size
from sage_motzkin.proofs.paragraphs import NotProved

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
