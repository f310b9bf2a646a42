"""The Jacobi fraction whose moments are the terms of a sequence, from some term on."""

from contextlib import suppress

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.rings import split_ring
from sage_motzkin.hankel.shifted_moments import MomentFraction, fitted_moments
from sage_motzkin.proofs.claims import are_same
from sage_motzkin.sequences.known_sequence import KnownSequence, Returns
from sage_motzkin.sequences.row_sums import RowSums
from sage_motzkin.series.reindexing import Reindexing

#: The terms on which an earlier reading is fitted: numbers, and terms with parameters.
EARLIER_NUMBERS, EARLIER_POLYNOMIALS = 48, 20


def reading_of(sequence: KnownSequence) -> tuple[MomentFraction, int] | None:
    """Return the Jacobi fraction of the terms from some place on, and that place."""
    source = sequence.as_returns if isinstance(sequence, RowSums) else sequence
    if not isinstance(source, Returns):
        return None
    rule, (_, scale, spacing, shift, offset) = source.weights, source.reindexing
    if spacing == 2:  # zeros between the returns make them the even returns of a Stieltjes fraction
        moments = MomentFraction.of(rule, 1, scale).spread()
        return moments and (moments, shift - offset)
    if spacing not in (1, QQ((1, 2))):
        return None
    return MomentFraction.of(rule, int(1 / spacing), scale), shift - offset


def moments_from(sequence: KnownSequence, shift: int) -> MomentFraction | None:
    """Return the Jacobi fraction of the terms from place ``shift`` on, if it has a formula."""
    if (reading := reading_of(sequence)) is None:
        return None
    moments, start = reading
    if shift >= start:
        return moments.shifted(shift - start)
    count = EARLIER_POLYNOMIALS if split_ring(sequence.ring)[1] else EARLIER_NUMBERS
    return moments.preceded(sequence.terms(shift + count)[shift:], start - shift)


def _fitted_and_proved(sequence: KnownSequence) -> MomentFraction | None:
    """Return a Jacobi fraction that is guessed from the terms, if it is then shown to give them all."""
    constants, names, _ = split_ring(sequence.ring)
    if constants not in (ZZ, QQ) or sequence.length is not None:
        return None
    with suppress(NotKnown):
        sequence.series()
        for moments in fitted_moments(
            sequence.terms(EARLIER_POLYNOMIALS if names else EARLIER_NUMBERS)
        ):
            reindexing = Reindexing(
                scale=moments.mass, shift=sequence.offset, offset=sequence.offset
            )
            with suppress(NotKnown):
                are_same(sequence, Returns(moments.rule(), reindexing))
                return moments
    return None


def moments_at(sequence: KnownSequence, shift: int) -> MomentFraction | None:
    """Return the Jacobi fraction whose moments are the terms from place ``shift`` on, if it has a formula."""
    with suppress(NotKnown):
        fraction = sequence.with_fraction()
        if reading_of(fraction) is not None:
            return moments_from(fraction, shift)
    moments = _fitted_and_proved(sequence)
    return moments and moments.shifted(shift)


def required_moments(sequence: KnownSequence, purpose: str) -> MomentFraction:
    """Return the Jacobi fraction whose moments are the terms, which ``purpose`` needs."""
    if (moments := moments_at(sequence, 0)) is None:
        raise NotKnown(
            f"{purpose} is found only from a Jacobi fraction with a formula, and none is known for these "
            "terms; JacobiFraction() of the sequence computes its coefficients one by one"
        )
    return moments
