r"""
The growth of a sequence of which only a recurrence is known

The recurrence has formal solutions `n!^s \beta^n \exp(\mu_1 n^{1 - 1/q} + \cdots) n^p (1 + \cdots)`, and
all their constants follow from it exactly ([FS2009]_, Section VIII.7). Which of them the sequence
follows, and with which factor, depends on the first terms. That is estimated here by dividing
distant terms by each solution, so the result is no theorem.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from sage.functions.log import exp
from sage.functions.other import factorial
from sage.misc.misc_c import prod
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AA
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.relations import FirstTerms
from sage_motzkin.formulas.normal.roots import algebraic_expression
from sage_motzkin.series.growth.leading_terms import Growth
from sage_motzkin.series.linear_recurrence import LinearRecurrence

#: The number of terms that are computed; the estimates at the last two and at the middle are compared.
COMPUTED_TERMS = 500
#: The powers of `1/n` in the formal solution, and the least and the most digits of an estimate.
CORRECTIONS, LEAST_DIGITS, MOST_DIGITS = 4, 4, 10
#: The greatest `q`, and the greatest degree of `\beta` as an algebraic number.
FINEST_ROOT, HIGHEST_DEGREE = 6, 12

_REALS = RealField(128)


class _Solution(NamedTuple):
    r"""
    The formal solution with `s` = ``slope`` and `\beta` = ``base``, as far as it is known.

    Entry `j - 1` of ``exponents`` multiplies `n^{1 - j/q}` in the exponent, except that entry `q - 1` is `p`.
    """

    slope: Rational
    base: RingElement
    q: int
    exponents: tuple[RingElement, ...] = ()

    def value(self, n: int) -> RingElement:
        """Return the solution at ``n``, as a floating-point number."""
        x, total = _REALS(n), _REALS(n + 1).log_gamma() * self.slope
        for j, mu in enumerate(self.exponents, 1):
            total += _REALS(mu) * (x.log() if j == self.q else x ** (1 - QQ((j, self.q))))
        return total.exp() * _REALS(self.base) ** n

    def growth(self, n: Expression, constant: RingElement, digits: int) -> Growth:
        """Return the leading term with an estimated ``constant`` of so many ``digits``."""
        *inside, power = (algebraic_expression(AA(mu)) for mu in self.exponents[: self.q])
        exponent = sum(mu * n ** (1 - QQ((j, self.q))) for j, mu in enumerate(inside, 1))
        size = abs(AA(self.base))
        rate, p = algebraic_expression(size), size.minpoly()
        return Growth(
            n,
            SR(constant.n(digits=digits)),
            rate,
            self.slope,
            rate,
            power,
            rest=factorial(n) ** self.slope * exp(SR(exponent)),
            parity=(-1) ** n if AA(self.base) < 0 else SR.one(),
            roots=((rate, p * p.denominator()),) if rate.is_numeric() and p.degree() > 2 else (),
            is_estimate=True,
        )


def _real_roots(p: Polynomial) -> Iterator[tuple[RingElement, int]]:
    """Yield the real roots in the field of ``p`` with their multiplicities; over the rationals, yield all."""
    for f, multiplicity in p.factor():
        if f.degree() == 1:
            yield -f[0] / f[1], multiplicity
        elif p.base_ring() is QQ and f.degree() <= HIGHEST_DEGREE:
            for root in f.roots(AA, multiplicities=False):
                yield NumberField(f.monic(), "r_", embedding=root).gen(), multiplicity


def _beginnings(polynomials: Sequence[Polynomial]) -> Iterator[tuple[_Solution, int]]:
    """Yield the real slopes and bases that Newton's polygon allows, each with its multiplicity."""
    degrees = {i: p.degree() for i, p in enumerate(polynomials) if p}
    for slope in sorted(
        {QQ((degrees[j] - degrees[i], j - i)) for i, j in combinations(degrees, 2)}
    ):
        top = max(d - slope * i for i, d in degrees.items())
        side = [i for i, d in degrees.items() if d - slope * i == top]
        edge = QQ["b"]({side[-1] - i: polynomials[i].leading_coefficient() for i in side})
        for base, multiplicity in _real_roots(edge):
            yield _Solution(slope, base, int(slope.denominator() * multiplicity)), multiplicity


def _completions(
    polynomials: Sequence[Polynomial], beginning: _Solution, multiplicity: int
) -> Iterator[_Solution]:
    """Yield the formal solutions with one slope and base. The series here are in `t = n^{-1/q}`."""
    slope, base, q, _ = beginning
    steps = q * (CORRECTIONS + 1)
    size, t = steps + multiplicity * q + 1, QQ["t"].gen()
    logarithms = [(1 - i * t**q)._log_series(size + q) for i in range(len(polynomials))]
    top = max(p.degree() - slope * i for i, p in enumerate(polynomials) if p)
    # Entry i is p_i(n) a(n - i)/a(n), over the common power of n.
    ratios = [
        (p.reverse()(t**q) << int(q * (top - p.degree() + slope * i)))
        * (-slope * sum(logarithms[:i], 0 * t))._exp_series(size)
        * base**-i
        for i, p in enumerate(polynomials)
        if p
    ]
    logarithms = [x for x, p in zip(logarithms, polynomials) if p]
    waiting = [(beginning, ratios)]
    while waiting:
        solution, ratios = waiting.pop()
        j = len(solution.exponents) + 1
        if j != q:  # the change of n^(1 - j/q) from n to n - i
            powers = ((x * (1 - QQ((j, q))))._exp_series(size + q) - 1 for x in logarithms)
            changes = [power.shift(j - q) for power in powers]
        else:
            changes = logarithms
        sums = [
            sum(
                (r * change.power_trunc(k, size) for r, change in zip(ratios, changes)), 0 * t
            ).truncate(size)
            / prod(range(1, k + 1))
            for k in range(multiplicity + 1)
        ]
        lowest = min(size, *(x.valuation() for x in sums))
        condition = sums[0].parent()([x[lowest] for x in sums])
        if j > steps or condition.degree() < 1:
            yield from [solution] if j > q else []
            continue
        for mu, _ in _real_roots(condition):
            powers = (
                [
                    c.power_trunc(k, size) * mu**k / prod(range(1, k + 1))
                    for k in range(size // j + 1)
                ]
                for c in changes
            )
            later = [(r * sum(terms)).truncate(size) for r, terms in zip(ratios, powers)]
            waiting.append((solution._replace(exponents=(*solution.exponents, mu)), later))


def estimated_growth(
    recurrence: LinearRecurrence, terms: FirstTerms, offset: int, n: Expression
) -> Growth | None:
    """
    Return the growth of the rational ``terms`` from ``offset`` on, if its estimates agree.

    The ``recurrence`` is in the index of the terms themselves.

    EXAMPLES:

    Apéry's numbers, whose constant is `(1 + \\sqrt 2)^2/(2^{9/4} \\pi^{3/2})`::

        sage: from sage_motzkin.series.growth.estimates import estimated_growth
        sage: from sage_motzkin.series.linear_recurrence import LinearRecurrence
        sage: n = polygen(QQ, "n")
        sage: apery = LinearRecurrence([n^3, -(2*n - 1)*(17*n^2 - 17*n + 5), (n - 1)^3], 2)
        sage: estimated_growth(apery, lambda N: apery.extended([1/1, 5/1], N), 0, var("n")).term()
        0.2200437671*(12*sqrt(2) + 17)^n/n^(3/2)
        sage: ((1 + sqrt(2))^2/(2^(9/4)*pi^(3/2))).n(digits=10)
        0.2200437671
    """
    last = offset + COMPUTED_TERMS - 1
    indices = [last, last - 1, offset + COMPUTED_TERMS // 2]
    if not recurrence.order() or not recurrence.start <= indices[-1] > 0:
        return None
    known = terms(COMPUTED_TERMS)
    values = [_REALS(known[index - offset]) for index in indices]
    if not all(values):
        return None

    def distance(beginning: _Solution) -> RingElement:
        ratio = beginning.value(last) / beginning.value(last - 1) * values[1] / values[0]
        return abs(ratio - 1)

    beginnings = sorted(_beginnings(recurrence.coefficients), key=lambda pair: distance(pair[0]))
    for beginning, multiplicity in beginnings[:2]:
        if distance(beginning) > 1 or beginning.q > FINEST_ROOT:
            continue
        for solution in _completions(recurrence.coefficients, beginning, multiplicity):
            constant, *others = (x / solution.value(index) for x, index in zip(values, indices))
            error = max(abs(other / constant - 1) for other in others)
            digits = min(int(-(error + _REALS(10) ** -30).log10()), MOST_DIGITS)
            if digits >= LEAST_DIGITS:
                return solution.growth(n, constant, digits)
    return None
