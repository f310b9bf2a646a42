"""The leading term of a sequence, in a form that follows a change of the index."""

from collections.abc import Callable
from typing import NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import symbolic, with_roots_merged
from sage_motzkin.series.reindexing import Reindexing


class Growth(NamedTuple):
    r"""
    The term ``constant * base^n * n^power * rest * parity``, at the ``n`` that are ``residue`` modulo ``modulus``.

    The ``constant`` is ``None`` if the terms have no leading one. It and ``parity`` may hold
    `(-1)^n`. The other factors are smooth, and from `n` to `n + 1` they grow by about ``phase * rate * n^order``,
    where the ``rate`` is positive.

    EXAMPLES:

    From `n!` to `(n - 2)!`::

        sage: from sage_motzkin.series.growth.leading_terms import Growth
        sage: from sage_motzkin.series.reindexing import Reindexing
        sage: n = var("n")
        sage: Growth(n, SR(1), SR(1), 1, rest=factorial(n)).reindexed(Reindexing(shift=2)).term()
        factorial(n)/n^2
    """

    n: Expression
    constant: Expression | None
    rate: Expression
    order: Rational = QQ.zero()
    base: Expression = SR.one()
    power: Expression = SR.zero()
    rest: Expression = SR.one()
    parity: Expression = SR.one()
    phase: Expression = SR.one()
    modulus: int = 1
    residue: int = 0
    #: The algebraic numbers in the term that print as decimals, with their polynomials.
    roots: tuple[tuple[Expression, Polynomial], ...] = ()
    #: The function that takes a number of corrections, and gives what then replaces the constant.
    corrected: Callable[[int], Expression] | None = None
    #: Whether the term was chosen, and its constant found, by numerical evidence.
    is_estimate: bool = False

    def term(self) -> Expression | None:
        """Return the leading term, on its class."""
        if self.constant is None:
            return None
        geometric = SR.one() if (self.base - 1).is_trivial_zero() else self.base**self.n
        return self.constant * self.rest * self.n**self.power * geometric * self.parity

    def radius(self, factorials: int) -> Expression:
        """Return the radius of convergence of the series whose terms are over `n!^{factorials}`."""
        if self.order != factorials:
            return SR(Infinity if self.order < factorials else 0)
        return SR(Infinity) if self.rate.has(self.n) else 1 / self.rate  # such a rate tends to 0

    def reindexed(self, reindexing: Reindexing) -> "Growth":
        """Return the growth of a reindexed sequence; ours must be that of all its terms."""
        n, spacing = self.n, QQ(reindexing.spacing)
        stretch, lag = ~spacing, -reindexing.shift / spacing  # our index is stretch*n + lag
        rate, power = self.rate.subs({n: stretch * n}), self.power + self.order * lag
        index = stretch * n + lag if spacing.is_integer() else 0  # only its parity counts
        constant = self.constant
        if constant is not None:
            constant = constant.subs({n: index}) * symbolic(reindexing.scale)
            constant = with_roots_merged(
                constant * SR(stretch) ** power * (self.phase * rate) ** lag
            )
        return Growth(
            n,
            constant,
            rate=(rate * SR(stretch) ** self.order) ** stretch,
            order=self.order * stretch,
            base=self.base**stretch,
            power=power,
            rest=self.rest.subs({n: stretch * n}),
            parity=self.parity.subs({n: index}),
            phase=self.phase**stretch,
            modulus=int(spacing.numerator()),
            residue=int(reindexing.shift % spacing.numerator()),
        )
