"""
The search for a linear recurrence or a polynomial equation that fits some terms

Each shape of equation gives a linear system for its coefficients, which is solved modulo a prime first. The
equations of that system which are left over after the unknowns are fixed *confirm* the solution. An equation
that holds only because all its terms are zero confirms nothing.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from math import gcd
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.relations import RESIDUES, prefixes, residue, series_relation
from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.smallest_rings import holds, rational_functions
from sage_motzkin.sequences.evidence import Guess
from sage_motzkin.sequences.known_sequence import KnownSequence
from sage_motzkin.sequences.series_terms import SeriesTerms
from sage_motzkin.series.kinds.algebraic_kind import vanishing_factor
from sage_motzkin.series.least_order import guessed_operator
from sage_motzkin.series.linear_recurrence import LinearRecurrence, past_zeros
from sage_motzkin.series.minimal_polynomial import (
    in_series_variable,
    truncated_powers,
    value_at_series,
)
from sage_motzkin.series.reindexing import Reindexing

#: The numbers of terms that are fitted in turn, until an equation is found. All the terms are checked.
FITTED_SIZES = 48, 130, 330
#: The greatest order of a recurrence, and the greatest degree in the series of a polynomial.
HIGHEST_ORDER, HIGHEST_DEGREE = 30, 8
#: The orders that are tried on many terms. A recurrence is also found at a somewhat higher order than its own.
SPACED_ORDERS = 1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 22, HIGHEST_ORDER
#: A guess needs so many confirming terms, and one more for each so many unknowns.
LEAST_CONFIRMED, UNKNOWNS_PER_CONFIRMATION = 2, 12
#: The confirming terms must also have so many bits in all, since small numbers agree by chance.
LEAST_BITS = 24
#: Terms that gain under half a bit each, such as floor(n*sqrt(2)), obey false recurrences for long. This
#: share of them must confirm a guess.
SLOW_SHARE = 0.6
#: A guess for integers with fewer confirming terms than this must continue with as many integers.
CHECKED_INTEGERS = 12
#: One in so many of the nonzero terms, at the start, may break the pattern of the zeros.
IRREGULAR_SHARE = 5


class Fitted(NamedTuple):
    """A ``sequence`` that starts with the given terms, and the ``evidence`` for its equation."""

    sequence: KnownSequence
    evidence: Guess


def confirmations_needed(unknowns: int) -> int:
    """Return the number of terms that must confirm an equation with so many unknown coefficients."""
    return LEAST_CONFIRMED + unknowns // UNKNOWNS_PER_CONFIRMATION


class _Search:
    """The search on some ``terms`` that start at ``offset``, without their leading and their regular zeros."""

    def __init__(self, terms: Sequence[RingElement], field: Parent, offset: int) -> None:
        self.all_terms, self.field, self.offset = [*map(field, terms)], field, offset
        places = [i for i, x in enumerate(terms) if x]
        # A few first terms may stand between the regular places, as the Bernoulli number B(1) does.
        later = places[len(places) // IRREGULAR_SHARE :]
        self.spacing = gcd(*(i - later[0] for i in later)) or 1
        last = max((i for i in places if (i - later[0]) % self.spacing), default=-1)
        #: The number of first terms that are left out.
        self.zeros = next(i for i in places if i > last)
        self.terms = self.all_terms[self.zeros :: self.spacing]
        self.residues = [*map(residue, self.terms)]

    def _is_convincing(self, unknowns: int, confirming: Sequence[RingElement]) -> bool:
        """Return whether some terms that confirm an equation are many enough and large enough."""
        if len(confirming) < confirmations_needed(unknowns):
            return False
        if self.field is not QQ:
            return True
        bits = sum(x.height().nbits() for x in confirming)
        is_slow = max(x.height().nbits() for x in self.terms) < len(self.terms) / 2
        return bits >= LEAST_BITS and (
            not is_slow or len(confirming) >= SLOW_SHARE * len(self.terms)
        )

    def _is_patched(self, order: int, degree: int, rows: Sequence[int]) -> bool:
        """
        Return whether a recurrence of this shape spends an unknown on one late equation, which no other confirms.

        The terms before it then obey a smaller recurrence, and this one only covers up a wrong term.
        """
        rows = rows[: FITTED_SIZES[-1]]
        system = [
            [self.residues[n - lag] * n**power for n in rows]
            for lag in range(order + 1)
            for power in range(degree + 1)
        ]
        echelon = matrix(RESIDUES, system).echelon_form()
        return any(
            place - rank >= LEAST_CONFIRMED and not any(echelon[rank][place + 1 :])
            for rank, place in enumerate(echelon.pivots())
        )

    def _accepted(self, sequence: SeriesTerms, kind: str, confirmed: int) -> Fitted | None:
        """Return a guess, unless it misses a term, or has little evidence and takes integers to fractions."""
        count = len(self.all_terms)
        is_doubtful = confirmed < CHECKED_INTEGERS and holds(ZZ, self.all_terms)
        terms = sequence.terms(count + CHECKED_INTEGERS * self.spacing * is_doubtful)
        if [*map(self.field, terms[:count])] != self.all_terms or (
            is_doubtful and not holds(ZZ, terms)
        ):
            return None
        return Fitted(sequence, Guess(confirmed, kind))

    def _recurrence(self, operator: list[Polynomial], start: int) -> Fitted | None:
        """Return the guess of an operator that was fitted from index ``start`` on, if the terms bear it out."""
        terms, order = self.terms, len(operator) - 1
        degree = max(p.degree() for p in operator)
        unknowns = (order + 1) * (degree + 1) - 1

        def rows_from(first: int) -> list[int]:
            lags = [i for i, p in enumerate(operator) if p]
            return [n for n in range(first, len(terms)) if any(terms[n - i] for i in lags)]

        if len(rows_from(order)) <= unknowns or past_zeros(operator[0]) > len(terms):
            return None
        relation = LinearRecurrence(operator, max(start, past_zeros(operator[0])))
        if not all(relation.holds(terms, n) for n in range(start, len(terms))):
            return None
        while start > order and relation.holds(terms, start - 1):
            start -= 1
        rows = rows_from(start)
        if not self._is_convincing(unknowns, [terms[n] for n in rows[unknowns:]]):
            return None
        if self._is_patched(order, degree, rows):
            return None
        zeros = (self.field.zero(),) * self.zeros
        whole = relation.reindexed(Reindexing(zeros, spacing=QQ(self.spacing), shift=self.zeros))
        if whole.start > len(self.all_terms):
            return None
        sequence = SeriesTerms.of_recurrence(whole, self.all_terms[: whole.start], self.offset)
        return self._accepted(sequence, "recurrence", len(rows) - unknowns)

    def recurrences(self, size: int) -> Iterator[Fitted]:
        """Yield recurrences that fit the first ``size`` terms, by rising order and with ever fewer unknowns."""
        ring, most = PolynomialRing(self.field, "n_"), size
        # A recurrence often fails on a few first terms, so these are also left out.
        skips = sorted({0, 2, size // 4}) if size == len(self.terms) else [size // 8]
        for order in range(1, HIGHEST_ORDER + 1) if size <= FITTED_SIZES[0] else SPACED_ORDERS:
            for skipped in skips:
                indices = range(order + skipped, size)
                degree = min(len(indices) + 1 - LEAST_CONFIRMED, most) // (order + 1) - 1
                if degree < 0:
                    break
                shape = order, degree
                operator = guessed_operator(
                    ring, prefixes(self.terms), prefixes(self.residues), shape, indices
                )
                if (
                    operator
                    and len(operator) > 1
                    and (found := self._recurrence(operator, indices.start))
                ):
                    most = len(self.terms) - len(operator) + 1 - found.evidence.confirmed
                    yield found
                    break

    def _polynomial(self, coefficients: list[Polynomial], shift: int) -> Fitted | None:
        """Return the guess of a polynomial for the series times ``z^shift``, without its pole."""
        ring, count = coefficients[0].parent(), len(self.terms)
        width = len(coefficients)
        unknowns = max(width * p.degree() + i for i, p in enumerate(coefficients) if p) - shift
        if not self._is_convincing(unknowns, [x for x in self.terms[unknowns:] if x]):
            return None
        # The polynomial of the series with all its zeros: H = (F/z^zeros - constant)*z^(shift*spacing).
        power, z = shift * self.spacing - self.zeros, ring.gen()
        top = PolynomialRing(ring, "F_")(
            [-ring([self.terms[0]]) * (shift < 0) << self.zeros, 1]
        ) * z ** max(power, 0)
        bottom = z ** max(-power, 0)
        P = top.parent().sum(
            p(z**self.spacing) * top**i * bottom ** (width - 1 - i)
            for i, p in enumerate(coefficients)
        )
        P, first = in_series_variable(P.list()), prefixes(self.all_terms)

        if P.degree() < 1 or value_at_series(P, first, len(self.all_terms)):
            return None
        with suppress(NotKnown):
            sequence = SeriesTerms.of_polynomial(vanishing_factor(P, first), first, self.offset)
            return self._accepted(sequence, "algebraic equation", count - unknowns)
        return None

    def polynomials(self, size: int) -> Iterator[Fitted]:
        """Yield the polynomial equations of the least degree that fit the first ``size`` terms."""
        ring = PolynomialRing(self.field, "z_")

        def powers(series: Polynomial, degree: int, shift: int, N: int) -> list[Polynomial]:
            return truncated_powers(series.shift(shift).truncate(N), degree, N)

        exact, modular = ring(self.terms[:size]), RESIDUES["z_"](self.residues[:size])
        for degree in range(2, min(HIGHEST_DEGREE, size // 3) + 1):
            found = []
            for shift in (0, 1, -1) if size == len(self.terms) else (0,):
                count = size + shift
                residues, first = (
                    powers(modular, degree, shift, count),
                    partial(powers, exact, degree, shift),
                )
                coefficients = series_relation(
                    ring, residues, first, count // (degree + 1), size=count
                )
                if coefficients and (fitted := self._polynomial(coefficients, shift)):
                    found.append(fitted)
            yield from found
            if found:
                return


def fitted_equations(
    terms: Sequence[RingElement], offset: int, least_size: int = 0
) -> list[Fitted]:
    """
    Return the recurrences and the polynomial equations that some exact terms confirm, the best first.

    Fits on fewer than ``least_size`` terms are skipped, since the caller has tried those.

    EXAMPLES:

    Apéry's numbers::

        sage: from sage_motzkin.guessing.equation_search import fitted_equations
        sage: apery = [sum(binomial(n, k)^2*binomial(n + k, k)^2 for k in (0..n)) for n in (0..19)]
        sage: fitted_equations(apery, 0)[0].evidence
        Guess(confirmed=7, kind='recurrence', obstacle='')
    """
    if split_ring(terms[0].parent())[0] not in (ZZ, QQ):
        return []
    if not any(terms):
        zeros = SeriesTerms.of_recurrence(
            LinearRecurrence([QQ["n_"].one()], 0), [], offset, is_final=True
        )
        return [Fitted(zeros, Guess(len(terms), "recurrence"))] * (len(terms) > LEAST_CONFIRMED)
    with suppress(ZeroDivisionError):  # a denominator has no residue
        search = _Search(terms, rational_functions(split_ring(terms[0].parent())[1]), offset)
        sizes = sorted({min(size, len(search.terms)) for size in FITTED_SIZES})
        for size in (size for size in sizes if size * search.spacing > least_size):
            if found := [*search.recurrences(size), *search.polynomials(size)]:
                return sorted(found, key=lambda fitted: -fitted.evidence.confirmed)
    return []
