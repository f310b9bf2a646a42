r"""
The series of a hypergeometric term

It is a function `{}_pF_q`, or a sum of a few if the term has a polynomial factor. Where that is
a power, an exponential, a logarithm, or a circular or hyperbolic function or its inverse, it is written so.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from sage.functions.hyperbolic import arcsinh, arctanh, cosh, sinh
from sage.functions.hypergeometric import hypergeometric
from sage.functions.log import exp, log
from sage.functions.trig import arcsin, arctan, cos, sin
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import shortest_form, symbolic
from sage_motzkin._support.relations import FirstTerms
from sage_motzkin._support.scalars import specialized
from sage_motzkin.formulas.normal.roots import root_of_integer
from sage_motzkin.series.terms.hypergeometric import (
    LONGEST_TELESCOPE,
    HypergeometricTerm,
    by_class,
    is_integer,
    is_rational,
)

#: A polynomial factor of a higher degree is shorter as parameters of the function.
HIGHEST_POLYNOMIAL = 6

_HALF = QQ((1, 2))
#: By the parameters of a function, the `f` and `g` and the `m` for which its values at `y^2` and at `-y^2` are
#: `f(my)/(my)` and `g(my)/(my)`. The even functions are not divided.
_OF_A_SQUARE = {
    ((), (_HALF,)): (cosh, cos, 2),
    ((), (3 * _HALF,)): (sinh, sin, 2),
    ((_HALF, 1), (3 * _HALF,)): (arctanh, arctan, 1),
    ((_HALF, _HALF), (3 * _HALF,)): (arcsin, arcsinh, 1),
}


class _Split(NamedTuple):
    r"""A term as a polynomial ``p`` times one whose ratio is ``rate`` `\cdot \prod (k + \alpha)^e`."""

    p: Polynomial
    rate: RingElement
    exponents: Counter[RingElement]

    def ratio(self, k: int) -> RingElement:
        return prod(((alpha + k) ** e for alpha, e in self.exponents.items()), self.rate)

    def integers(self) -> list[int]:
        r"""Return the integers among the `\alpha`."""
        return [int(QQ(alpha)) for alpha in self.exponents if is_integer(alpha)]

    def without_polynomial(self) -> "_Split":
        """Return the split in which all the factors that make up a polynomial have gone to ``p``."""
        p, exponents, k = self.p, self.exponents.copy(), self.p.parent().gen()
        for members in by_class(exponents):
            below: list[RingElement] = []
            for alpha in members:
                below += [alpha] * -exponents[alpha]
                while exponents[alpha] > 0 and below and QQ(alpha - below[-1]) <= LONGEST_TELESCOPE:
                    beta = below.pop()
                    p *= prod(k + beta + i for i in range(int(QQ(alpha - beta))))
                    exponents.update({alpha: -1, beta: 1})
        return _Split(p, self.rate, Counter({alpha: e for alpha, e in exponents.items() if e}))

    def parameters(self, origin: int) -> tuple[list[RingElement], list[RingElement]]:
        """Return the upper and the lower parameters of the sum from ``origin`` on, without ``p``."""
        shifted = Counter({alpha + origin: e for alpha, e in self.exponents.items()})
        shifted[self.rate.parent().one()] += 1  # the sum divides by k! on its own
        return [*(+shifted).elements()], [*(-shifted).elements()]


def _is_elementary(upper: list[RingElement], lower: list[RingElement]) -> bool:
    return (len(upper) <= 1 and not lower) or (upper, lower) == ([1, 1], [2])


def _of_a_square(split: _Split, origin: int, root: Expression) -> Expression | None:
    """Return the sum from ``origin`` on in the square of ``root``, if it is a circular or hyperbolic function."""
    sides = split.parameters(origin)
    if split.p.degree() or not all(map(is_rational, (split.rate, *sides[0], *sides[1]))):
        return None
    upper, lower = (tuple(sorted(map(QQ, side))) for side in sides)
    if (found := _OF_A_SQUARE.get((upper, lower))) is None:
        return None
    (positive, negative, m), rate = found, QQ(split.rate)
    y = m * root_of_integer(abs(rate)) * root
    value = (positive if rate > 0 else negative)(y)
    return symbolic(split.p[0]) * (value if positive is cosh else value / y)


def _sum_from(split: _Split, origin: int, x: Expression) -> Expression:
    """Return the sum of `p(origin + j) h(j) x^j`, where `h(0) = 1` and `h` has the ratio of ``split``."""
    upper, lower = split.parameters(origin)
    k, argument = split.p.parent().gen(), symbolic(split.rate) * x
    is_power = len(upper) == 1 and not lower
    # The polynomial is a sum of falling factorials, each of which takes a derivative.
    p, weight, total = split.p(k + origin), split.rate.parent().one(), SR.zero()
    for i in range(split.p.degree() + 1):
        if is_power:
            function = (1 - argument) ** (split.p.degree() - i)
        elif not (upper or lower):
            function = SR.one()
        elif (upper, lower, i) == ([1, 1], [2], 0):
            function = -log(1 - argument) / argument
        else:
            lists = (
                [symbolic(a + i) for a in sorted(side, key=specialized)] for side in (upper, lower)
            )
            function = hypergeometric(*lists, argument)
        total += symbolic(p[0] * weight) * x**i * function
        p, weight = p(k + 1) - p, weight * split.ratio(origin + i)
    if is_power:
        return shortest_form(total) * (1 - argument) ** symbolic(-upper[0] - split.p.degree())
    return total if upper or lower else shortest_form(total) * exp(argument)


def _split(term: HypergeometricTerm) -> tuple[_Split, int] | None:
    """Return the best split of a term, and the index from which its sum should run."""
    ratio = term.factored()
    if ratio is None or ratio.rational.denominator().degree():
        return None
    ring = term.top.parent()
    whole = _Split(ring(ratio.rational), ratio.rate, ratio.exponents)
    if term.ends():
        return whole, term.start
    # The sum may start as early as the factors of the ratio allow, and then is simplest.
    bare = whole.without_polynomial()
    origin = 1 - min(bare.integers(), default=1)
    is_short = bare.p.degree() <= HIGHEST_POLYNOMIAL or whole.p.degree()
    if is_short and origin >= -LONGEST_TELESCOPE and _is_elementary(*bare.parameters(origin)):
        return bare, origin
    return whole, max(1 - min(whole.integers(), default=1), 0)


def hypergeometric_sum(
    classes: Sequence[HypergeometricTerm], terms: FirstTerms, offset: int, z: Expression
) -> Expression | None:
    """
    Return the series of a sequence, from its ``terms`` at ``offset`` and its later ``classes``.

    EXAMPLES::

        sage: from sage_motzkin.series.terms.hypergeometric import HypergeometricTerm
        sage: from sage_motzkin.series.terms.sums import hypergeometric_sum
        sage: k = polygen(QQ, "k")
        sage: term = HypergeometricTerm(9*k + 3, k + 1, 0, QQ(1))
        sage: hypergeometric_sum([term], lambda N: [1, 3][:N], 0, var("z"))
        (-9*z + 1)^(-1/3)
    """
    stop = max(term.position(term.start) for term in classes)
    first = terms(max(stop - offset, 0))
    total = sum((symbolic(c) * z**n for n, c in enumerate(first, offset)), SR.zero())
    for term in (term for term in classes if term.value):
        if (found := _split(term)) is None:
            return None
        split, origin = found
        value = term.value / split.p(term.start)
        value /= prod(split.ratio(k) for k in range(origin, term.start))
        function = None if term.step % 2 else _of_a_square(split, origin, z ** (term.step // 2))
        if function is None:
            function = _sum_from(split, origin, z**term.step)
        total += symbolic(value) * z ** term.position(origin) * function
        for k in range(origin, -((term.shift - stop) // term.step)):  # the given terms cover these
            total -= symbolic(value * split.p(ZZ(k))) * z ** term.position(k)
            value *= split.ratio(k)
    return total
