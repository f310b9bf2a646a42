r"""
Whether positive terms with a given ratio have a finite sum, and a proven ball for what remains of it

The ratio of term `n + 1` to term `n` is `(p(n) + A(n))/(q(n) + B(n))`, where `p` and `q` are
polynomials and `A` and `B` fall geometrically: divide by the greatest power in the denominator.
"""

from functools import cached_property

from sage.rings.complex_arb import ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall, RealBallField
from sage.structure.element import RingElement

from sage_motzkin.birth_death.long_run.telescoping import exact_multiplier, near_multiplier
from sage_motzkin.birth_death.reals import compare, increasing, real
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.power_sums import Terms


def ball_polynomial(p: Polynomial, bits: int) -> Polynomial:
    """Return a real polynomial with balls for its coefficients."""
    return ComplexBallField(bits)["n"]([real(c, bits) for c in p])


def _between(top: Polynomial, bottom: Polynomial, N: int) -> RealBall:
    r"""Return a ball around ``top/bottom`` at all `n \ge N`, which is a mean of ratios of coefficients."""
    moved = bottom.parent().gen() + N
    above, below = top(moved), bottom(moved)
    pairs = [(above[i].real(), below[i].real()) for i in range(bottom.degree() + 1)]
    hull = pairs[0][0] / pairs[0][1]
    for a, b in pairs:
        if not b * pairs[0][1] > 0:
            return hull.parent()("nan")
        hull = hull.union(a / b)
    return hull


class Remainder:
    """
    A series whose terms have the positive ``ratio``, from some index on.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.long_run.remainders import Remainder
        sage: from sage_motzkin.formulas.weight_input import read_weight
        sage: ratio = read_weight("k^2/(k + 1)^2", "ratio").normal_form()
        sage: Remainder(ratio).converges(), Remainder(ratio).enclosure(50, 80) / 50^2
        (True, [0.020201333226697125805970... +/- ...])
        sage: hurwitz_zeta(2, 50).n(90)
        0.020201333226697125805970...
    """

    def __init__(self, ratio: NormalForm) -> None:
        ((top, bottom),) = ratio.sums()
        self._ratio, self._sums = ratio, (top, bottom)
        highest, self._base = increasing(top)[-1], increasing(bottom)[-1]
        p, q = self._p, self._q = top[highest], bottom[self._base]
        self._growth = compare(highest, self._base)
        lead = p.leading_coefficient() / q.leading_coefficient()
        #: Negative, zero or positive as the limit of the ratio is below 1, at 1 or above it.
        self.trend = self._growth or p.degree() - q.degree() or compare(lead, QQ.one())

    def converges(self) -> bool:
        """Return whether the sum is finite, by the ratio test, and at the limit 1 by Gauss's."""
        p, q, d = self._p, self._q, self._q.degree()
        if self.trend or not d:
            return bool(self.trend < 0)
        return compare((q[d - 1] - p[d - 1]) / q[d], QQ.one()) > 0

    @cached_property
    def _multiplier(self) -> RingElement | None:
        """Return the rational function that takes a term to the sum from it on, if there is one."""
        if self._ratio.bases():
            return None
        if not self._q.degree():
            return self._q.parent()([self._q[0] / (self._q[0] - self._p[0])])
        return exact_multiplier(self._p, self._q) if self._q.base_ring() is QQ else None

    def is_exact(self) -> bool:
        """Return whether the sum telescopes."""
        return self._multiplier is not None

    def exact(self, N: int) -> RingElement | None:
        """Return the sum from term ``N`` on over that term, if it is a rational function of ``N``."""
        return None if self._multiplier is None else self._multiplier(N)

    def _small(self, terms: Terms, N: int, bits: int) -> RealBall:
        r"""Return a ball around `n A(n)` and `A(n)` for all `n \ge N`; likewise for `B`."""
        total = RealBallField(bits).zero()
        for base, p in terms.items():
            if compare(base, self._base):
                fall = real(base / self._base, bits)
                if not fall * QQ((N + 1, N)) ** (p.degree() + 1) < 1:  # it may still be rising
                    return total.parent()("nan")
                size = sum(abs(real(c, bits)) * N**i for i, c in enumerate(p, 1))
                total = total.add_error(size * fall**N)
        return total

    def enclosure(self, N: int, bits: int) -> RealBall:
        """Return a ball around the sum from term ``N > 1`` on over that term; it may be infinite."""
        if (value := self.exact(N)) is not None:
            return real(value, bits)
        order = 0 if self.trend else min(N, bits // 2)
        bits += 2 * order
        p, q = (
            ball_polynomial(f, bits) for f in (0 * self._p if self._growth else self._p, self._q)
        )
        A, B = (self._small(terms, N, bits) for terms in self._sums)
        if self.trend:
            ratio = _between(p + A, q + B, N)
            return 1 / (1 - ratio) if ratio < 1 else ratio.parent()("nan")
        value, slope, error = near_multiplier(p, q, N, order)
        # This holds n times the distance of the ratio from p/q.
        drift = _between(q.parent()([A - B * _between(p, q, N)]), q + B, N)
        epsilon = abs(_between(error, q, N)) + abs(drift) * slope.real()
        return value.real() / epsilon.parent().one().add_error(epsilon)
