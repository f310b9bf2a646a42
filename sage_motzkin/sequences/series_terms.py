"""A sequence that is given by a polynomial equation or a linear recurrence, with no rule behind it."""

from collections.abc import Sequence
from contextlib import suppress
from math import gcd

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.garbage import collector_paused
from sage_motzkin._support.limits import LONGEST_EQUATION, MOST_BYTES
from sage_motzkin._support.memory import ELEMENT_BYTES, check_memory
from sage_motzkin._support.relations import FirstTerms
from sage_motzkin._support.rings import converted, residue_ring, split_ring
from sage_motzkin._support.scalars import predicted_size
from sage_motzkin._support.smallest_rings import usual_rings
from sage_motzkin.engine.mobius import quotient_term
from sage_motzkin.sequences.known_sequence import Reindexed, reduced
from sage_motzkin.series.kinds.algebraic_kind import AlgebraicSeries, after_first_terms
from sage_motzkin.series.kinds.linear_kind import LinearSeries
from sage_motzkin.series.linear_recurrence import LinearRecurrence
from sage_motzkin.series.minimal_polynomial import in_series_variable
from sage_motzkin.series.proved_series import ProvedSeries
from sage_motzkin.series.reindexing import Reindexing

#: So many terms are computed to see how they grow: numbers, and terms with parameters.
PILOT_NUMBERS, PILOT_POLYNOMIALS = 256, 12
#: A single term takes about so many times its own size while it is computed.
WORKING_COPIES = 40


def _whole_one(field: Parent) -> RingElement:
    """Return 1 as an integer polynomial in the parameters; as a scale, it puts whole terms into that ring."""
    return usual_rings(split_ring(field)[1])[0].one()


class SeriesTerms(Reindexed):
    """
    The terms of a ``series``, put in their places by ``reindexing``.

    EXAMPLES:

    The factorials from the index 1 on::

        sage: from sage_motzkin.sequences.series_terms import SeriesTerms
        sage: from sage_motzkin.series.linear_recurrence import LinearRecurrence
        sage: n = polygen(QQ, "n_")
        sage: sequence = SeriesTerms.of_recurrence(LinearRecurrence([n^0, -n - 1], 1), [1], 1)
        sage: sequence.terms(4), sequence.term(10, None)
        ([1, 2, 6, 24], 3628800)
    """

    def __init__(self, series: ProvedSeries, reindexing: Reindexing) -> None:
        super().__init__(reindexing, series.lift.field)
        self._series = series

    @staticmethod
    def of_recurrence(
        recurrence: LinearRecurrence,
        first: Sequence[RingElement],
        offset: int,
        is_final: bool = False,
    ) -> "SeriesTerms":
        """
        Return the sequence from ``offset`` on; its ``recurrence`` numbers the terms from 0.

        If that recurrence ``is_final``, no shorter one is looked for.
        """
        series = LinearSeries(recurrence, first, is_final)
        return SeriesTerms(
            series, Reindexing((), _whole_one(series.lift.field), QQ(1), offset, offset)
        )

    @staticmethod
    def of_polynomial(P: Polynomial, terms: FirstTerms, offset: int) -> "SeriesTerms":
        """
        Return the sequence from ``offset`` on, whose ``terms`` are those of a root of ``P``.

        If its nonzero terms lie a fixed distance apart, the series is that of those terms alone.
        """
        series, ring = AlgebraicSeries(P, terms), P.base_ring()
        one = _whole_one(ring.base_ring())
        first = series.terms(min(P[0].valuation(), LONGEST_EQUATION) + len(series.first))
        zeros = next((i for i, x in enumerate(first) if x), 0)
        rest = after_first_terms(P, ring.zero(), zeros)
        exponents = [e for p in rest for e in p.exponents()]
        spacing = gcd(*exponents, *(i for i, x in enumerate(first[zeros:]) if x))
        if spacing < 2:
            return SeriesTerms(series, Reindexing((), one, QQ(1), offset, offset))
        contracted = AlgebraicSeries(
            in_series_variable([ring(p.list()[::spacing]) for p in rest]),
            lambda N: series.terms(zeros + spacing * N)[zeros::spacing],
        )
        reindexing = Reindexing((0 * one,) * zeros, one, QQ(spacing), offset + zeros, offset)
        return SeriesTerms(contracted, reindexing)

    def _check_size(self, n: int, count: int) -> None:
        """Raise if ``count`` terms as long as term ``n`` have no room, as the first terms suggest."""
        what, advice = f"the terms up to index {Integer(n)}", "choose a smaller index"
        check_memory(ELEMENT_BYTES * max(count, n // 100), what, advice)
        pilot = PILOT_POLYNOMIALS if split_ring(self.ring)[1] else PILOT_NUMBERS
        if n > 8 * pilot:
            words = predicted_size(self._series.terms(pilot), min(n, MOST_BYTES))
            check_memory(8 * words * count, what, advice)

    def _source_terms(self, N: int) -> list[RingElement]:
        self._check_size(N, N)
        with collector_paused():
            return self._series.terms(N)

    def _rational_term(self, i: int, modulus: int) -> RingElement:
        """Return a residue of a term of a rational series, in a logarithmic number of steps."""
        if (
            not self._series.is_algebraic()
            or (P := self._series.polynomial) is None
            or P.degree() > 1
        ):
            raise NotKnown("the series is not rational")
        ring = residue_ring(ZZ["z_"], modulus)
        top, bottom = (converted(ring, converted(ZZ["z_"], p)) for p in (-P[0], P[1]))
        return quotient_term(top, bottom, i)

    def _source_term(self, i: int, modulus: int | None) -> RingElement:
        if modulus is not None:
            with suppress(NotKnown):
                return self._rational_term(i, modulus)
        self._check_size(i, WORKING_COPIES)
        recurrence = self._series.derived_recurrence if i > PILOT_POLYNOMIALS else None
        if recurrence is None:
            return reduced(self._source_terms(i + 1)[i], modulus)
        return reduced(recurrence.distant_term(self._series.terms(recurrence.start), i), modulus)

    def series(self) -> tuple[ProvedSeries, Reindexing]:
        return self._series, self.reindexing
