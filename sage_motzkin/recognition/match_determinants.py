"""The Hankel determinants of the terms of a match: of a given size, and as a product."""

from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.limits import LARGEST_DETERMINANT, LARGEST_EXPANDED_TERM
from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.scalars import predicted_size
from sage_motzkin._support.smallest_rings import converted_if_possible
from sage_motzkin._support.typesetting import spelled_out, written
from sage_motzkin.jacobi.fraction import JacobiFraction
from sage_motzkin.jacobi.hankel import hankel_transform
from sage_motzkin.jacobi.hankel_products import hankel_product
from sage_motzkin.recognition.shifted_moments import MomentFraction
from sage_motzkin.sequences.known_sequence import KnownSequence, Returns
from sage_motzkin.sequences.row_sums import RowSums
from sage_motzkin.sequences.summary import Fact, Writer
from sage_motzkin.sequences.workload import has_small_fraction
from sage_motzkin.weights.step import StepWeights, triple

#: The terms on which an earlier reading is fitted: numbers, and terms with parameters.
EARLIER_NUMBERS, EARLIER_POLYNOMIALS = 48, 20
#: From so many terms with parameters, the size of the later ones is predicted.
PILOT_TERMS = 8
#: A summary looks for a product at most so many terms before the reading.
MOST_EARLIER = 2
#: Up to this size, the determinant of the terms is quicker than the search for their fraction.
SMALL_DETERMINANT = 30


def _reading(sequence: KnownSequence) -> tuple[MomentFraction, int] | None:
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


def _moments_from(sequence: KnownSequence, shift: int) -> MomentFraction | None:
    """Return the Jacobi fraction of the terms from place ``shift`` on, if it has a formula."""
    if (reading := _reading(sequence)) is None:
        return None
    moments, start = reading
    if shift >= start:
        return moments.shifted(shift - start)
    count = EARLIER_POLYNOMIALS if split_ring(sequence.ring)[1] else EARLIER_NUMBERS
    return moments.preceded(sequence.terms(shift + count)[shift:], start - shift)


def first_product(
    sequence: KnownSequence, n: Expression, earlier: int = MOST_EARLIER
) -> tuple[int, Expression] | None:
    """Return the least shift that has a product, from ``earlier`` terms before the reading on, and that."""
    if (reading := _reading(sequence)) is None:
        return None
    for shift in range(max(reading[1] - earlier, 0), max(reading[1], 0) + 1):
        if moments := _moments_from(sequence, shift):
            return shift, hankel_product(moments.mass, moments.coupling, n)
    return None


def symbolic_determinant(sequence: KnownSequence, n: Expression, shift: int) -> Expression:
    """Return the determinant of ``n + 1`` rows as a product, or name a shift that has one."""
    if moments := _moments_from(sequence, shift):
        return spelled_out(hankel_product(moments.mass, moments.coupling, n))
    other = first_product(sequence, n)
    raise NotKnown(
        f"no product is known for shift={shift}: that needs a Jacobi fraction with a formula that "
        f"starts at that term; {f'shift={other[0]} has one, and ' if other else ''}an integer "
        "gives the determinant of any size"
    )


def _fraction_before(sequence: KnownSequence, shift: int) -> tuple[MomentFraction, int] | None:
    """Return a Jacobi fraction whose moments from some number on are the terms from ``shift`` on, and that number."""
    if (reading := _reading(sequence)) is None:
        return None
    moments, start = reading
    if shift >= start:
        return moments, shift - start
    earlier = _moments_from(sequence, shift)
    return earlier and (earlier, 0)


def determinant(sequence: KnownSequence, N: int, shift: int) -> RingElement:
    """Return the determinant of ``N + 1`` rows."""
    source = sequence.reindexing
    start = source.shift - source.offset
    if (
        isinstance(sequence, Returns)
        and source.spacing == 1
        and shift >= max(start, len(source.first))
    ):
        return JacobiFraction(sequence.weights, mass=source.scale).hankel_determinant(
            N, shift - start
        )
    if N > SMALL_DETERMINANT and (found := _fraction_before(sequence, shift)):
        moments, rest = found
        rule = StepWeights(moments.coupling, moments.level, 1)
        value = JacobiFraction(rule, mass=moments.mass).hankel_determinant(N, rest)
        return converted_if_possible(sequence.terms(1)[0].parent(), [value])[0]
    if N > LARGEST_DETERMINANT:
        raise NotKnown(
            f"N = {N} is over the limit of {LARGEST_DETERMINANT} for these terms; choose a smaller size"
        )
    return hankel_transform(sequence.terms(shift + 2 * N + 1)[shift:])[N]


def determinant_line(sequence: KnownSequence, earlier: int = MOST_EARLIER) -> Writer:
    """Return the writer of the first determinant that has a product."""
    n, (a, i, j) = sequence.symbol("n"), map(sequence.fresh, "aij")
    if triple(sequence.weights).depth() is not Infinity:
        raise NotKnown("the determinants end in zeros, or may")
    if (found := first_product(sequence, n, earlier)) is None:
        raise NotKnown("no determinant has a product")
    shift, product = found
    index = f"{i}+{j}" + (f"{shift + sequence.offset:+}" if shift + sequence.offset else "")

    def write(typeset: bool) -> str:
        left = (
            rf"\det(a_{{{index}}})_{{0 \le {i}, {j} \le {n}}}"
            if typeset
            else f"det({a}({index}), {i}, {j} = 0..{n})"
        )
        return f"{left} = {written(product, typeset)}"

    return write


def _has_small_products(sequence: KnownSequence) -> bool:
    """Return whether the search for a product is small; for an earlier reading it needs many terms."""
    if not has_small_fraction(sequence):
        return False
    if (
        not split_ring(sequence.ring)[1]
        or (reading := _reading(sequence)) is None
        or reading[1] <= 0
    ):
        return True
    return predicted_size(sequence.terms(PILOT_TERMS), EARLIER_POLYNOMIALS) <= LARGEST_EXPANDED_TERM


#: The line of the summary of a match.
HANKEL = Fact(
    "Hankel",
    'hankel_determinant(var("n"))',
    lambda sequence, _: determinant_line(sequence),
    _has_small_products,
)
