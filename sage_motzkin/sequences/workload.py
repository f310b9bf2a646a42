"""
Whether the work for a line of a summary is small, decided from sizes before that work starts

A summary should come within seconds, and be the same on every machine. So no clock is read. The
sizes that drive each computation are compared with fixed limits instead: the number of coefficients
of the fraction that must be listed, their degrees and bits, and then the size of the equation.
"""

from collections import Counter
from contextlib import suppress
from math import lcm, prod
from operator import pow

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import nodes
from sage_motzkin._support.limits import (
    LONGEST_EQUATION,
    SUMMARY_DEGREE,
    SUMMARY_EQUATION,
    SUMMARY_EQUATION_WITH_PARAMETERS,
    SUMMARY_EXPONENT,
    SUMMARY_FRACTION,
    SUMMARY_HEIGHTS,
    SUMMARY_OFFSET,
    SUMMARY_POLYNOMIAL,
    SUMMARY_SINGULARITIES,
    SUMMARY_SPACING,
)
from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.scalars import degrees_in, size_in_words
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.sequences.known_sequence import KnownSequence
from sage_motzkin.series.kinds.algebraic_kind import AlgebraicSeries
from sage_motzkin.series.kinds.riccati_kind import RiccatiSeries
from sage_motzkin.series.proved_series import ProvedSeries
from sage_motzkin.series.reindexing import Reindexing

#: The first terms depend on so many heights, and the search for an equation is judged at the second.
FIRST_HEIGHTS, SAMPLE_HEIGHT = 5, 16


def _listed_heights(sequence: KnownSequence) -> int:
    """Return the number of heights that enter the equation one by one."""
    weights, depth = sequence.coefficients()
    if isinstance(depth, int) and depth <= LONGEST_EQUATION:
        return depth
    forms = [form for f in weights if (form := f.normal_form()) is not None]
    return max(f.exceptions() for f in weights) + lcm(*(form.period() for form in forms))


def _values(weights: list[HeightFunction], heights: range) -> list[RingElement]:
    """Return the values that some weights have at some heights; slow ones are not computed."""
    values = (f.value_or_none(h) for f in weights if not f.is_expensive() for h in heights)
    return [value for value in values if value is not None]


def _words_in_product(factors: list[RingElement]) -> int:
    """Return a bound on the machine words of a sum of products of some values, if it were dense."""
    degrees = sum((Counter(degrees_in(x)) for x in factors), Counter[str]())
    degrees.pop("z", None)  # the variable of a fraction counts among its heights
    bits = sum(QQ(x).height().nbits() for x in factors if x.parent() in (ZZ, QQ))
    return int(prod(degree + 1 for degree in degrees.values()) * (1 + bits // 64))


def has_small_terms(sequence: KnownSequence) -> bool:
    """Return whether the coefficients that the first terms depend on are short."""
    values = _values(sequence.coefficients()[0], range(FIRST_HEIGHTS))
    return max(map(size_in_words, values), default=0) <= SUMMARY_EQUATION


def has_few_heights(sequence: KnownSequence) -> bool:
    """Return whether few enough coefficients must be listed to state the fraction."""
    weights, _ = sequence.coefficients()
    return max((f.exceptions() for f in weights), default=0) <= SUMMARY_HEIGHTS


def has_small_fraction(sequence: KnownSequence) -> bool:
    """
    Return whether the fraction is small enough to look for its equation.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.sequences.known_sequence import PathTotals
        sage: from sage_motzkin.sequences.workload import has_small_fraction
        sage: rule = StepWeights("k + a", "b", 1)
        sage: [has_small_fraction(PathTotals(rule.with_ceiling(h))) for h in (10, 100)]
        [True, False]
    """
    if not (weights := sequence.coefficients()[0]):
        return True
    heights = _listed_heights(sequence)
    if not all(f.is_decidable() for f in weights) and not isinstance(
        sequence.coefficients()[1], int
    ):
        return True  # no equation is looked for
    if heights > LONGEST_EQUATION:
        return True  # the search is refused at once, also outside a summary
    if heights * _words_in_product(_values(weights, range(heights))) > SUMMARY_FRACTION:
        return False
    forms = [form for f in weights if (form := f.normal_form()) is not None]
    degrees = [form.order() // form.period() for form in forms]
    for value in _values(weights, range(heights + SAMPLE_HEIGHT, heights + SAMPLE_HEIGHT + 1)):
        degrees += (degree for name, degree in degrees_in(value).items() if name != "z")
    return max(degrees, default=0) <= SUMMARY_DEGREE


def _equation(sequence: KnownSequence) -> tuple[ProvedSeries, Reindexing] | None:
    """Return the series of a sequence and its reading, or ``None`` if it has no equation."""
    with suppress(NotKnown, DoesNotExist):
        return sequence.series()
    return None


def has_short_equation(sequence: KnownSequence) -> bool:
    """Return whether the equation, if there is one, has few and short coefficients."""
    if not has_small_fraction(sequence):
        return False
    if (found := _equation(sequence)) is None:
        return True
    series, reindexing = found
    if series.moves() and abs(reindexing.shift) > SUMMARY_OFFSET:
        return False  # the offset becomes the exponent of a sum
    has_parameters = bool(split_ring(series.lift.field)[1])
    most = SUMMARY_EQUATION_WITH_PARAMETERS if has_parameters else SUMMARY_EQUATION
    return sum(map(size_in_words, series.coefficients())) <= most


def has_small_equation(sequence: KnownSequence) -> bool:
    """Return whether the equation, if there is one, is small enough to derive formulas from it."""
    if not has_short_equation(sequence):
        return False
    if (found := _equation(sequence)) is None or not isinstance(found[0], AlgebraicSeries):
        return True
    # The order of its differential equation is about the degree of the polynomial.
    coefficients = found[0].coefficients()
    size = (len(coefficients) - 1) ** 2 * max(p.degree() for p in coefficients)
    return bool(size <= SUMMARY_POLYNOMIAL)


def _has_few_roots(p: Polynomial) -> bool:
    """Return whether exact arithmetic with the roots of a rational polynomial is quick."""
    if p.base_ring() is not QQ or p.degree() < 1:
        return True
    distinct = (p // p.gcd(p.derivative())).numerator()
    bits = max(c.nbits() for c in distinct) - distinct.content().nbits() + 1
    return bool(distinct.degree() * bits <= SUMMARY_SINGULARITIES)


def has_few_poles(sequence: KnownSequence) -> bool:
    """Return whether the equation is small, and a rational series has a small denominator too."""
    if not has_small_equation(sequence):
        return False
    if (found := _equation(sequence)) is None:
        return True
    if not found[0].is_algebraic() or (P := found[0].polynomial) is None:
        return True
    return P.degree() > 1 or _has_few_roots(P[1])


def has_few_singularities(sequence: KnownSequence) -> bool:
    """Return whether the equation is small, and so is the polynomial of its singular points."""
    if not has_small_equation(sequence):
        return False
    if (found := _equation(sequence)) is None or found[0].moves() or found[0].lift.field is not QQ:
        return True
    series = found[0]
    if isinstance(series, RiccatiSeries) and not series.is_algebraic():
        return _has_few_roots(series.equation.terms[0])
    if (P := series.polynomial) is None:
        return True
    return _has_few_roots(P.leading_coefficient() * series.branching(P))


def _is_quick_to_integrate(sequence: KnownSequence) -> bool:
    """Return whether the series of the affine theory, if it must be integrated, has only low powers."""
    if (found := sequence.affine_exponential_series()) is None or found[1].shift <= 0:
        return True
    exponents = (node.operands()[1] for node in nodes(found[0]) if node.operator() is pow)
    return all(abs(QQ(e)) <= SUMMARY_EXPONENT for e in exponents if e in QQ)


def has_small_exponential_series(sequence: KnownSequence) -> bool:
    """Return whether dividing the terms by `n!` keeps their equation small."""
    if not (has_few_poles(sequence) and _is_quick_to_integrate(sequence)):
        return False
    if (found := _equation(sequence)) is None:
        return True
    # Each step of the spacing, and of the offset, brings one more linear factor.
    reindexing = found[1]
    return bool(reindexing.spacing <= SUMMARY_SPACING and reindexing.shift <= SUMMARY_OFFSET)
