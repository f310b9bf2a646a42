"""From moments to Jacobi data."""

from collections.abc import Sequence

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.limits import MOST_LISTED_TERMS
from sage_motzkin._support.relations import has_several_parameters, is_too_long
from sage_motzkin._support.rings import BALL_RINGS


@safely_interruptible()
def jacobi_data(
    field: Parent, moments: Sequence[RingElement], bounded: bool = False
) -> tuple[list[RingElement], list[RingElement]]:
    r"""
    Return the levels and the couplings that ``moments`` determine; the first moment is nonzero.

    The last coupling is zero if the fraction ends. The lists stop before a coupling that is a
    ball around zero. If the work is ``bounded``, long quotients in several parameters raise ``NotKnown``.

    EXAMPLES::

        sage: from sage_motzkin.engine.jacobi_data import jacobi_data
        sage: jacobi_data(QQ, [1, 1, 2, 6, 24, 120])
        ([1, 3, 5], [1, 4])

    ALGORITHM:

    Chebyshev's, in a quadratic number of operations. Divided by their first
    terms, the columns obey `c_k = c_{k-1} + \gamma_k z c_k + \Lambda_{k+1} z^2 c_{k+1}`
    with `c_{-1} = 1`, which is solved for one column after another.
    """
    polynomials = PolynomialRing(field, "z_")
    previous, current = polynomials.one(), polynomials(list(moments)) * ~field(moments[0])
    levels, couplings = list[RingElement](), list[RingElement]()
    for known in range(len(moments) - 1, 0, -2):  # the terms of the column after its first
        if field is SR:
            current = current.map_coefficients(lambda c: c.simplify_rational())
        if (
            bounded
            and has_several_parameters(field)
            and any(is_too_long(c, MOST_LISTED_TERMS) for c in current)
        ):
            raise NotKnown(f"level {len(levels)} of the Jacobi fraction is too long to compute")
        difference = (current - previous) >> 1
        levels.append(difference[0])
        if known == 1:
            break
        rest = ((difference - current * levels[-1]) >> 1).truncate(known - 1)
        if isinstance(field, BALL_RINGS) and rest[0].contains_zero() and not rest[0].is_zero():
            break  # it is not known whether the fraction goes on
        couplings.append(rest[0].simplify_rational() if field is SR else rest[0])
        if vanishes(rest[0], f"coupling {len(couplings)}"):
            _check_end(rest.list(), len(couplings))
            couplings[-1] = field.zero()
            break
        previous, current = current.truncate(known - 1), rest * ~couplings[-1]
    return levels, couplings


def _check_end(residuals: list[RingElement], depth: int) -> None:
    """Raise unless the fraction that ends at ``depth`` gives all the later moments."""
    for i, residual in enumerate(residuals):
        if not vanishes(residual, f"the error at term {2 * depth + i}"):
            raise DoesNotExist(
                f"no Jacobi fraction has these moments: the Hankel determinant of size {depth + 1} "
                f"is zero, so it would end there, but term {2 * depth + i} does not follow; "
                "hankel_transform() works for any sequence"
            )
