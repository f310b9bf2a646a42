"""Hankel determinants: of any sequence, and the shifted ones of a fraction."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain, repeat
from typing import NamedTuple

from sage.categories.integral_domains import IntegralDomains
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.rings import abc
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import TermsLike
from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.expressions import symbolic, tidy
from sage_motzkin._support.rings import POLYNOMIAL_RINGS, common_ring, split_ring
from sage_motzkin._support.scalars import is_rounded
from sage_motzkin._support.term_lists import in_one_ring, term_list
from sage_motzkin.counting import totals
from sage_motzkin.engine.determinants import hankel_determinants
from sage_motzkin.formulas.weight_input import read_constant
from sage_motzkin.jacobi import continuants
from sage_motzkin.series.coefficients import Lift
from sage_motzkin.weights.step import StepWeights, triple
from sage_motzkin.weights.totals_memory import checked_length


def hankel_transform(terms: TermsLike) -> list[RingElement]:
    r"""
    Return the determinants `\det(a_{i+j})_{0 \le i, j < n}` for `n = 1, 2, \ldots`, as far as the terms fix them.

    Determinants may vanish anywhere. The work is quadratic in the number of terms [Han2016]_.

    INPUT:

    - ``terms`` -- exact numbers, residues or polynomials `a_0, a_1, \ldots`, in any of the
      finite forms that :meth:`JacobiFraction.from_moments` takes

    EXAMPLES:

    The Motzkin numbers without their first::

        sage: from sage_motzkin import WeightedMotzkinPaths, hankel_transform
        sage: a = WeightedMotzkinPaths().returns(14)[1:]
        sage: hankel_transform(a)
        [1, 0, -1, -1, 0, 1, 1]
        sage: matrix(4, 4, lambda i, j: a[i + j]).det()
        -1
    """
    values, ring = in_one_ring(term_list(terms), read_constant)
    if ring is SR and not any(map(is_rounded, values)):
        lift = Lift(values)
        return [symbolic(lift.back(x)) for x in hankel_determinants(lift.field, lift.elements)]
    if not ring.is_exact():
        raise ValueError(
            f"terms in {ring} cannot show that a determinant is zero; give exact terms, or use "
            "hankel_determinant() of JacobiFraction.from_moments() on balls"
        )
    if ring in IntegralDomains():
        return hankel_determinants(ring, values)
    if not isinstance(split_ring(ring)[0], abc.IntegerModRing):
        raise ValueError(f"{ring} has zero divisors; give terms in an integral domain")
    whole = ring.change_ring(ZZ) if isinstance(ring, POLYNOMIAL_RINGS) else ZZ
    return [*map(ring, hankel_determinants(whole, [*map(whole, values)]))]


class JacobiCoefficients(NamedTuple):
    """A Jacobi fraction by its ``rule`` and ``mass``, and the functions that give its coefficients and moments."""

    rule: StepWeights
    mass: RingElement
    level: Callable[[int], RingElement]
    coupling: Callable[[int], RingElement]
    moments: Callable[[int], list[RingElement]]

    @staticmethod
    def of_rule(rule: StepWeights, mass: RingElement) -> "JacobiCoefficients":
        """Return the fraction whose moments are ``mass`` times the returns of a rule."""
        mass = common_ring([rule.base_ring(), mass.parent()])(mass)

        def moments(N: int) -> list[RingElement]:
            return [tidy(mass * W) for W in totals.column(rule, N)]

        return JacobiCoefficients(
            rule, mass, rule.level, partial(continuants.coupling, rule), moments
        )

    def determinant(self, N: int, shift: int) -> RingElement:
        """Return the Hankel determinant of ``N + 1`` rows whose first entry is moment number ``shift``."""
        ring, depth = self.mass.parent(), triple(self.rule).depth() or Infinity
        nonzero, pivots = nonzero_test(ring), [self.mass]
        for h in range(1, checked_length(self.rule, N, "N") + 1):
            pivots.append(pivots[-1] * self.coupling(h))
            if not nonzero(pivots[-1]):
                return prod(pivots)
        n = len(pivots)
        if (
            checked_length(self.rule, shift, "shift") > n
        ):  # then the matrix of the moments is the smaller one
            W = self.moments(2 * n + shift - 1)[shift:]
            return tidy(matrix(ring, n, n, lambda i, j: W[i + j]).det())
        if not shift:
            return prod(pivots)
        levels = [*map(self.level, range(min(n + (shift - 1) // 2, depth)))]
        couplings = [*map(self.coupling, range(1, min(n + shift // 2, depth)))]
        return tidy(prod(pivots) * shift_factor(levels, couplings, n, shift, ring))


def shift_factor(
    levels: Sequence[RingElement],
    couplings: Sequence[RingElement],
    n: int,
    shift: int,
    ring: Parent,
) -> RingElement:
    r"""
    Return the shifted Hankel determinant of size ``n`` over the plain one.

    By Christoffel's formula, that is up to its sign the determinant of the ``shift`` lowest
    coefficients of `\Pi_n, \ldots, \Pi_{n + shift - 1}`. It does not depend on the data
    that the lists lack.

    EXAMPLES::

        sage: from sage_motzkin.jacobi.hankel import shift_factor
        sage: shift_factor([1, 1], [1], 2, 1, ZZ)
        0
    """
    polynomials, zeros = PolynomialRing(ring, "s_"), repeat(ring.zero())
    before, current, rows = polynomials.zero(), polynomials.one(), []
    for h, level, coupling in zip(
        range(1, n + shift), chain(levels, zeros), chain([0], couplings, zeros)
    ):
        following = ((current << 1) - current * level - before * coupling).truncate(shift)
        before, current = current, following
        current = current.map_coefficients(tidy) if ring is SR else current
        rows += [current.padded_list(shift)] * (h >= n)
    return (-1) ** (n * shift) * matrix(ring, rows).det()
