"""Terms whose ratio is a rational function of the index, on each residue class."""

from collections import Counter
from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin._support.relations import SPARE_EQUATIONS, FirstTerms
from sage_motzkin.series.coefficients import irreducible_factors
from sage_motzkin.series.least_order import guessed_operator, proved_shorter, section
from sage_motzkin.series.linear_recurrence import LinearRecurrence, past_zeros
from sage_motzkin.series.reindexing import Reindexing

#: The greatest modulus of the classes, the greatest order of a recurrence that is split into
#: them, and the greatest degree of their ratios.
MOST_CLASSES, HIGHEST_SPLIT_ORDER, HIGHEST_RATIO = 6, 8, 12
#: The greatest distance between two nonlinear factors of a ratio that cancel.
LONGEST_TELESCOPE = 50


class FactoredRatio(NamedTuple):
    r"""A term that is ``rational`` times one with the ratio ``rate`` `\cdot \prod (k + \alpha)^e`."""

    rational: RingElement
    rate: RingElement
    #: The exponent `e` of each `\alpha`.
    exponents: Counter[RingElement]


class HypergeometricTerm(NamedTuple):
    """
    The terms `t(k) = a(step*k + shift)` with `t(k + 1)/t(k) = top(k)/bottom(k)` from ``start`` on.

    There, `t(start)` is ``value``, and ``bottom`` has no zero.

    EXAMPLES::

        sage: from sage_motzkin.series.terms.hypergeometric import HypergeometricTerm
        sage: k = polygen(QQ, "k")
        sage: catalan = HypergeometricTerm(4*k + 2, k + 2, 0, QQ(1))
        sage: catalan.at(5), catalan.factored()
        (42, FactoredRatio(rational=1, rate=4, exponents=Counter({1/2: 1, 2: -1})))
    """

    top: Polynomial
    bottom: Polynomial
    start: int
    value: RingElement
    step: int = 1
    shift: int = 0

    def position(self, k: int) -> int:
        """Return the index of `t(k)` in the sequence."""
        return self.step * k + self.shift

    def at(self, k: int) -> RingElement:
        """Return `t(k)`, for a ``k`` from the start on."""
        return prod((self.top(i) / self.bottom(i) for i in range(self.start, k)), self.value)

    def ends(self) -> bool:
        """Return whether the terms end in zeros."""
        return not self.value or past_zeros(self.top) > self.start

    def from_index(self, index: int) -> "HypergeometricTerm":
        """Return the term with a start that is not before an ``index`` of the sequence."""
        start = max(self.start, -((self.shift - index) // self.step))
        return self._replace(start=start, value=self.at(start))

    def reindexed(self, reindexing: Reindexing, scale: RingElement) -> "HypergeometricTerm":
        """Return the term in a reindexed sequence, over the field of its ``scale``."""
        ring = self.top.parent().change_ring(scale.parent())
        step, shift = self.step * int(reindexing.spacing), reindexing.position(self.shift)
        value = scale * scale.parent()(self.value)
        top, bottom = (ring([*map(scale.parent(), p)]) for p in (self.top, self.bottom))
        term = HypergeometricTerm(top, bottom, self.start, value, step, shift)
        return term.from_index(reindexing.begin())

    def over_factorial(self) -> "HypergeometricTerm":
        """Return the term of the sequence `a(n)/n!`."""
        index = self.step * self.top.parent().gen() + self.shift
        bottom = prod((index + i + 1 for i in range(self.step)), self.bottom)
        value = self.value / ZZ(self.position(self.start)).factorial()
        return self._replace(bottom=bottom, value=value)

    def factored(self) -> FactoredRatio | None:
        """Return the ratio in linear factors, or ``None`` if other factors do not cancel."""
        k = self.top.parent().gen()
        exponents, others = Counter[RingElement](), dict[int, list[Polynomial]]({1: [], -1: []})
        for sign, p in ((1, self.top), (-1, self.bottom)):
            for f, e in irreducible_factors(p):
                if f.degree() == 1:
                    exponents[f[0]] += sign * e
                else:
                    others[sign] += [f] * e
        rational = k.parent().fraction_field().one()
        for f in others[1]:
            distances = ((_distance(f, g), g) for g in others[-1])
            j, g = next(((j, g) for j, g in distances if j is not None), (None, f))
            if j is None:
                return None
            others[-1].remove(g)
            rational *= prod(g(k + i) for i in range(j)) / prod(
                (g(k + i) for i in range(j, 0)), k**0
            )
        rate = self.top.leading_coefficient() / self.bottom.leading_coefficient()
        exponents = Counter({alpha: e for alpha, e in exponents.items() if e})
        return None if others[-1] else FactoredRatio(rational, rate, exponents)


def _distance(f: Polynomial, g: Polynomial) -> int | None:
    """Return a small `j` with `f(k) = g(k + j)`, for monic polynomials."""
    j = (f[f.degree() - 1] - g[f.degree() - 1]) / f.degree()
    if j in ZZ and abs(ZZ(j)) <= LONGEST_TELESCOPE and g(g.parent().gen() + j) == f:
        return int(ZZ(j))
    return None


def by_class(exponents: Counter[RingElement]) -> list[list[RingElement]]:
    """Return the keys of ``exponents`` in rising lists, each of numbers that differ by integers."""
    classes: list[list[RingElement]] = []
    for alpha in exponents:
        members = next((c for c in classes if is_integer(alpha - c[0])), None)
        if members is None:
            classes.append([alpha])
        else:
            members.append(alpha)
    return [sorted(c, key=lambda alpha: QQ(alpha - c[0])) for c in classes]


def is_rational(x: RingElement) -> bool:
    """Return whether a rational function is a number; ``x in QQ`` is slow."""
    return x.parent() is QQ or bool(x.numerator().is_constant() and x.denominator().is_constant())


def is_integer(x: RingElement) -> bool:
    """Return whether a rational function is an integer."""
    return is_rational(x) and QQ(x).is_integer()


def _of_recurrence(
    found: LinearRecurrence, terms: FirstTerms, step: int, shift: int
) -> HypergeometricTerm:
    """Return the term of a recurrence of order 0 or 1."""
    ring = found.coefficients[0].parent()
    if not found.order():
        return HypergeometricTerm(ring.one(), ring.one(), found.start, ring.zero()[0], step, shift)
    bottom, top = (p(ring.gen() + 1) for p in found.coefficients)
    value = terms(found.start)[found.start - 1]
    return HypergeometricTerm(-top, bottom, found.start - 1, value, step, shift)


def _classes(
    known: LinearRecurrence, terms: FirstTerms, residues: FirstTerms, step: int
) -> list[HypergeometricTerm] | None:
    """Return a proved term for each class modulo ``step``, if each has one."""
    ring, start = known.coefficients[0].parent(), known.start // step + 2
    indices = range(start, start + 2 * HIGHEST_RATIO + 2 + SPARE_EQUATIONS)

    def sliced(sequence: FirstTerms, remainder: int) -> FirstTerms:
        return lambda N: sequence(step * N)[remainder::step]

    operators = []
    for remainder in range(step):
        own = sliced(terms, remainder), sliced(residues, remainder)
        shape = (1, HIGHEST_RATIO) if any(own[1](indices.stop)[start:]) else (0, 0)
        if (operator := guessed_operator(ring, *own, shape, indices)) is None:
            return None
        operators.append(operator)
    found = []
    for remainder, operator in enumerate(operators):
        own_terms = sliced(terms, remainder)
        proved = proved_shorter(operator, section(known, step, remainder), own_terms)
        if proved is None:
            return None
        found.append(_of_recurrence(proved, own_terms, step, remainder))
    return found


def hypergeometric_classes(
    known: LinearRecurrence, terms: FirstTerms, residues: FirstTerms
) -> Sequence[HypergeometricTerm]:
    """Return the terms of the fewest classes on which the ratio is rational, or none."""
    if known.order() <= 1:
        return [_of_recurrence(known, terms, 1, 0)]
    if known.order() > HIGHEST_SPLIT_ORDER:
        return []
    spacing = gcd(*(i for i, p in enumerate(known.coefficients) if p))
    for step in sorted({*range(2, MOST_CLASSES + 1), spacing} - {1}):
        if found := _classes(known, terms, residues, step):
            return found
    return []
