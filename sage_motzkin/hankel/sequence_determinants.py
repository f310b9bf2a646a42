"""The Hankel determinants of the terms of a sequence, as numbers."""

from contextlib import suppress

from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.limits import LARGEST_DETERMINANT
from sage_motzkin._support.smallest_rings import converted_if_possible
from sage_motzkin.hankel.jacobi_forms import moments_from, reading_of
from sage_motzkin.hankel.shifted_moments import MomentFraction
from sage_motzkin.jacobi.hankel import JacobiCoefficients, hankel_transform
from sage_motzkin.sequences.known_sequence import KnownSequence, Returns

#: Up to this size, the determinant of the terms is quicker than the search for their fraction.
SMALL_DETERMINANT = 30


def _fraction_before(sequence: KnownSequence, shift: int) -> tuple[MomentFraction, int] | None:
    """Return a Jacobi fraction whose moments from some number on are the terms from ``shift`` on, and that number."""
    if (reading := reading_of(sequence)) is None:
        return None
    moments, start = reading
    if shift >= start:
        return moments, shift - start
    earlier = moments_from(sequence, shift)
    return earlier and (earlier, 0)


def determinant(sequence: KnownSequence, N: int, shift: int) -> RingElement:
    """Return the determinant of ``N + 1`` rows."""
    if N > SMALL_DETERMINANT:
        with suppress(NotKnown):
            sequence = sequence.with_proved_fraction()
    source = sequence.reindexing
    start = source.shift - source.offset
    if (
        isinstance(sequence, Returns)
        and source.spacing == 1
        and shift >= max(start, len(source.first))
    ):
        return JacobiCoefficients.of_rule(sequence.weights, source.scale).determinant(
            N, shift - start
        )
    if N > SMALL_DETERMINANT and (found := _fraction_before(sequence, shift)):
        moments, rest = found
        value = JacobiCoefficients.of_rule(moments.rule(), moments.mass).determinant(N, rest)
        return converted_if_possible(sequence.terms(1)[0].parent(), [value])[0]
    if N > LARGEST_DETERMINANT:
        raise NotKnown(
            f"N = {N} is over the limit of {LARGEST_DETERMINANT} for these terms; choose a smaller size"
        )
    return hankel_transform(sequence.terms(shift + 2 * N + 1)[shift:])[N]


def first_determinants(sequence: KnownSequence, count: int, shift: int) -> list[RingElement]:
    """Return the determinants of 1, 2, ..., ``count`` rows."""
    if not sequence.ring.is_exact() and sequence.ring is not SR:
        return [determinant(sequence, N, shift) for N in range(count)]
    if count > LARGEST_DETERMINANT + 1:
        raise NotKnown(
            f"{count} determinants are over the limit of {LARGEST_DETERMINANT} for these terms; ask for fewer"
        )
    return hankel_transform(sequence.terms(shift + 2 * count - 1)[shift:]) if count else []
