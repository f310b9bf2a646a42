"""The coefficients of a fraction in `z` as a sequence: by its paths if it has some, or by itself."""

from contextlib import suppress
from math import log2

from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import polynomial_expression
from sage_motzkin._support.garbage import collector_paused
from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.limits import HIGHEST_GUESS, MOST_BYTES
from sage_motzkin._support.memory import ELEMENT_BYTES, check_memory, check_work
from sage_motzkin._support.rings import (
    common_ring,
    converted,
    has_exact_numbers,
    residue_ring,
    split_ring,
)
from sage_motzkin.counting.shortcuts import GUESSED, NUMBERS
from sage_motzkin.engine import holonomic
from sage_motzkin.engine.mobius import Mobius, composed, fraction_terms, quotient_term
from sage_motzkin.engine.tree_memory import PEAK, PER_TERM
from sage_motzkin.equations.fraction_series import fraction_series, in_z
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.series_variable import by_powers, tightened
from sage_motzkin.formulas.substitution import substituted
from sage_motzkin.sequences.known_sequence import KnownSequence, Reindexed, Returns, reduced
from sage_motzkin.series.kinds.riccati_kind import RiccatiSeries
from sage_motzkin.series.reindexing import Reindexing
from sage_motzkin.weights.fraction_data import FractionData
from sage_motzkin.weights.step import StepWeights

#: So many terms are computed to see how they grow: numbers, and terms with parameters.
PILOT_NUMBERS, PILOT_POLYNOMIALS = 200, 16
DIGITS_PER_BYTE = 2.4


def _paths(data: FractionData) -> tuple[StepWeights, Rational] | None:
    """Return the rule of a fraction of Jacobi's or Stieltjes's shape in a power of `z`, and that power."""
    a, d = (by_powers(f, data.variable) for f in (data.numerators, data.denominators))
    if a is None or d is None or any(p.degree() for p in data.unit_mass()):
        return None
    spacing = QQ(min(a[0], default=2 * max(*d[0], 1))) / 2
    if not ({*a[0]} <= {2 * spacing} and {*d[0]} <= {0, spacing} and {*a[1], *d[1]} == {0}):
        return None
    up, level, down = (tightened(substituted(f, {data.variable: ZZ.one()})) for f in data.rule())
    return StepWeights(up, level, down), spacing


class FractionTerms(Reindexed):
    """
    The coefficients of a fraction over the first that is not zero, reindexed.

    EXAMPLES::

        sage: from sage_motzkin.sequences.fraction_terms import FractionTerms
        sage: from sage_motzkin.series.reindexing import Reindexing
        sage: from sage_motzkin.weights.fraction_data import FractionData
        sage: FractionTerms(FractionData.read("z^k", 1, 1), Reindexing(spacing=QQ(2))).terms(9)
        [1, 0, 1, 0, 1, 0, 2, 0, 3]
    """

    def __init__(self, data: FractionData, reindexing: Reindexing) -> None:
        self._data = data
        ring = common_ring([data.term_ring(), reindexing.scale.parent()])
        super().__init__(reindexing, ring)

    def with_fraction(self) -> KnownSequence:
        return self

    def coefficients(self) -> tuple[list[HeightFunction], int | PlusInfinity | None]:
        return [self._data.numerators, self._data.denominators], self._data.depth

    def unit_fraction(self) -> FractionData:
        """Return the fraction with the mass that makes its series start with 1."""
        data = self._data
        top, bottom = (polynomial_expression(p, SR.var(data.variable)) for p in data.unit_mass())
        return FractionData.of(data.numerators, data.denominators, top / bottom, data.variable)

    def _check_size(self, n: int, count: float) -> None:
        """Raise if ``count`` terms as long as term ``n`` have no room, as the first terms suggest."""
        what, advice = f"the terms up to index {Integer(n)}", "choose a smaller index"
        check_memory(ELEMENT_BYTES * count, what, advice)
        constants, names, _ = split_ring(self.ring)
        pilot = PILOT_POLYNOMIALS if names else PILOT_NUMBERS
        if constants in (ZZ, QQ) and n > 2 * pilot:
            # The length of a text is a measure that all these rings have.
            sizes = [len(str(x)) for x in fraction_terms(self._data.unit_steps(pilot), pilot)]
            half, whole = max(sizes[: pilot // 2]), max(sizes)
            power = log2(whole / half)
            size = whole / DIGITS_PER_BYTE * min(n / pilot, MOST_BYTES**2) ** power
            check_memory(count * size, what, advice)

    def _recurrence(self, n: int) -> tuple[list[Polynomial], list[RingElement]] | None:
        """Return the recurrence of a fraction of numbers and its first terms, if that pays."""
        if n < NUMBERS or self.ring not in (ZZ, QQ) or self._data.depth is not Infinity:
            return None
        with suppress(NotKnown, DoesNotExist):
            series = fraction_series(self._data, n >= GUESSED)
            if series and (found := series.derived_recurrence) and 4 * found.start < n:
                ring = ZZ if self._data.term_ring() is ZZ and self._has_integers() else QQ
                first = [*map(ring, series.terms(found.start))]
                return [p.change_ring(ring) for p in found.coefficients], first
        return None

    def _has_integers(self) -> bool:
        """Return whether the first term divides the others."""
        top, bottom = self._data.unit_mass()
        return all(bottom[0].divides(c) for p in (top, bottom) for c in p)

    @safely_interruptible()
    def _source_terms(self, N: int) -> list[RingElement]:
        if found := self._recurrence(N):
            self._check_size(N, N)
            return holonomic.first_terms(*found, N)
        self._check_size(N, N * PEAK / 2)
        with collector_paused():
            return fraction_terms(self._data.unit_steps(N), N) if N else []

    def _source_term(self, i: int, modulus: int | None) -> RingElement:
        if self._data.listed_depth and has_exact_numbers(self.ring):
            whole = composed(self._reduced_steps(Infinity, modulus))
            if modulus is None:
                self._check_size(i, PEAK * (whole.v.degree() + 1))
            return quotient_term(whole.q, whole.v, i)
        if found := self._recurrence(i):
            self._check_size(i, 8 * len(found[0]))
            return reduced(holonomic.distant_terms(*found, i, 1)[0], modulus)
        if modulus is None:
            return self._source_terms(i + 1)[i]
        check_work(PER_TERM * min(i, MOST_BYTES**2), f"term {Integer(i)}", "choose a smaller index")
        with collector_paused():
            return fraction_terms(self._reduced_steps(i + 1, modulus), i + 1)[i]

    def _reduced_steps(self, N: int, modulus: int | None) -> list[Mobius]:
        """Return the steps of ``N`` terms, as residues if there is a modulus."""
        steps = self._data.unit_steps(N)
        if modulus is None:
            return steps
        ring = residue_ring(self._data.polynomials, modulus)
        steps = [Mobius(*(converted(ring, p) for p in step)) for step in steps]
        if not all(step.v[0].is_unit() for step in steps):
            raise ZeroDivisionError  # the exact term may have a residue all the same
        return steps

    def series(self) -> tuple[RiccatiSeries, Reindexing]:
        if not has_exact_numbers(self.ring):
            raise NotKnown(
                f"an equation needs exact coefficients in characteristic zero, not ones in {self.ring}; "
                'write them as integers, fractions or strings such as "0.5"'
            )
        if (series := fraction_series(self._data, True)) is not None:
            return series, self.reindexing
        if in_z(self._data) is None:
            raise NotKnown(
                "no equation can be proved for this fraction: that needs formulas in normal form, "
                "of a bounded degree in z; ordinary_series() gives the series itself"
            )
        raise NotKnown(
            f"no equation was found for this fraction: none of degree up to {HIGHEST_GUESS} in z, "
            "algebraic, differential or with z -> q*z, could be proved for its tails; "
            "ordinary_series() gives the series itself"
        )


def sequence_of(data: FractionData, outer: Reindexing) -> KnownSequence:
    """Return the sequence that ``outer`` reads from the coefficients of a fraction."""
    index, value = data.first_term()
    zeros = (0 * value,) * int(index * outer.spacing)
    inner = outer._replace(first=outer.first + zeros, scale=value, shift=outer.position(index))
    sequence: KnownSequence
    if paths := _paths(data):
        rule, spacing = paths
        if not QQ.has_coerce_map_from(rule.base_ring()):
            inner = inner._replace(scale=common_ring([rule.base_ring(), value.parent()])(value))
        sequence = Returns(rule, inner.spread(spacing))
    else:
        sequence = FractionTerms(data, inner)
    sequence.statement = data, outer
    return sequence
