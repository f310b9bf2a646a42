r"""
The value of a continued fraction at a point, as a ball

The fraction is cut at a height `K`. Its value is the image of the tail from that height under the
Möbius map that the first `K` steps compose to. The proof that the ball holds the value has three parts:

1. The tail converges and lies in a known region. The module ``tail_bounds`` proves that by the
   parabola theorem, by contraction or by a chain sequence, and ``periodic_tails`` by a fixed point.
   Where the fraction ends, the tail is zero.
2. The module ``step_products`` encloses the maps of the heights below `K`, in blocks. It jumps over
   long ranges, so `K` can be far larger than the number of heights that could be read.
3. The region is pulled back through the blocks, from the last to the first. A Möbius map takes a
   disk to a disk, so nothing is lost but rounding errors. If the last disk is finite, the
   convergents have a limit, and that disk holds it.

The height is doubled until the tail matters less than the precision that is asked for, or less than
the rounding errors. In the second case the working precision is doubled. An argument that is a wide
ball goes to ``wide_arguments``.
"""

from collections.abc import Iterator

from sage.rings.complex_arb import ComplexBall
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin._support.aliases import Ball, Scalar
from sage_motzkin._support.arguments import precision
from sage_motzkin._support.balls import ball, is_sharp, precisions, refined, rounded
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.limits import DEEPEST_TAIL, LONGEST_EQUATION, MOST_TAIL_BITS
from sage_motzkin._support.scalars import exact, scalar
from sage_motzkin.engine.mobius import Mobius, composed
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.weight_input import read_constant
from sage_motzkin.jacobi.fraction_at_point import FractionAtPoint
from sage_motzkin.jacobi.periodic_tails import Divergence
from sage_motzkin.jacobi.step_products import OutOfWork, Work, determinant, is_last, step_products
from sage_motzkin.jacobi.tail_bounds import Region, TailBounds, as_disk, elements_of
from sage_motzkin.jacobi.wide_arguments import tightest, values_on_ball
from sage_motzkin.weights.fraction_data import FractionData

#: A point of the unit disk that no simple fraction sends to a pole by accident.
SAMPLE = QQ((318309, 10**6))
#: Bits that are added to the working precision, since a long product near the edge cancels many.
GUARD_BITS = 128


class _NoTheorem(Exception):
    """No theorem is shown to hold for the tail from any height."""


class _TailOutOfReach(OutOfWork):
    """The work is used up below the first height from which the tail is bounded."""


def _pulled_back(blocks: list[Mobius], region: Region) -> ComplexBall | None:
    """Return a ball around the image of a region under the composition of ``blocks``, if it is finite."""
    for block in reversed(blocks[1:]):
        region = as_disk(block * region)
    p, q, u, v = region = blocks[0] * region
    if p.is_zero() and u.is_zero():
        return q / v if abs(q / v).is_finite() else None
    radius, center, u, v = as_disk(region)
    is_bounded = u.is_zero() and v == 1 and (abs(center) + abs(radius)).is_finite()
    return center.add_error(abs(radius)) if is_bounded else None


def _work(point: FractionAtPoint) -> Work:
    """Return the work that one value may take; a fraction that ends soon may be read to its end."""
    depth = point.data.depth
    heights = min(DEEPEST_TAIL, MOST_TAIL_BITS // (point.bits - GUARD_BITS))
    if isinstance(depth, int) and depth <= 4 * DEEPEST_TAIL:
        return Work(heights + 2 * depth)
    return Work(heights + point.exceptions)


def _cuts(bounds: TailBounds) -> Iterator[tuple[list[Mobius], Region]]:
    """Yield the blocks of the steps below ever greater heights, and a region that holds the tail."""
    point, work, bits = bounds.point, _work(bounds.point), bounds.point.bits - GUARD_BITS
    zero, one = point.balls.zero(), point.balls.one()
    mass = Mobius(point.enclose(point.data.mass), zero, zero, one)
    blocks: list[Mobius] = []
    is_bounded = False
    height, settled, product, size = 0, 0, Mobius(one, zero, zero, one), one.real()
    for start in bounds.starts():
        # The more bits of the value have settled, the fewer are needed of the later steps.
        accuracy = max(bits - 28 - settled, bits // 5)
        try:
            new_blocks = [*step_products(point, range(height, start), accuracy, work)]
        except OutOfWork:
            if is_bounded:
                raise
            raise _TailOutOfReach from None
        for block in new_blocks:
            blocks.append(block if blocks else mass * block)
            product = Mobius(*(entry.squash() for entry in product * block))
            size *= determinant(block).above_abs()
            if is_last(block):
                yield blocks, Mobius(zero, zero, zero, one)
                return
        if start == point.data.depth:
            yield blocks, Mobius(zero, zero, zero, one)
        elif (region := bounds.region(start)) is not None:
            is_bounded = True
            yield blocks, region
        elif not height and not bounds.can_end(start):
            raise _NoTheorem
        # The relative difference of the last two convergents may have to be added up start^2 times.
        change = (size * start**2 / abs(product.q * product.u)).above_abs()
        if change.is_finite() and change > 0:
            settled = max(settled, -int(change.mid().log2()))
        height = start


def _enclosure(bounds: TailBounds, prec: int) -> ComplexBall | None:
    """Return a ball in which the tail costs less than ``prec`` bits, or less than the rounding."""
    for blocks, region in _cuts(bounds):
        p, q, u, v = region
        one_tail = Mobius(0 * p, SAMPLE * p + q, 0 * u, SAMPLE * u + v)
        if (sample := _pulled_back(blocks, one_tail)) is None:
            return None
        if (value := _pulled_back(blocks, region)) is not None:
            tolerance = (abs(sample) / 2 ** (prec + 4)).mid() + 5 * sample.rad() / 4
            if max(value.real().rad(), value.imag().rad()) <= tolerance:
                return value
    return None


def _exact_value(bounds: TailBounds) -> RingElement | None:
    """Return the value of a short or periodic fraction as an algebraic number; a pole raises."""
    point, data, start = bounds.point, bounds.point.data, next(bounds.starts())
    top, bottom = map(point.exact_polynomial, point.quotient(data.mass))
    if top is None or bottom is None or start > 2 * LONGEST_EQUATION:
        return None
    steps = [Mobius(top, QQ.zero(), QQ.zero(), bottom)]
    for h in range(start):
        steps.append(Mobius(*map(point.exact_polynomial, data.step(h))))
        # The entry q is zero at a pole of a coefficient.
        if any(entry is None for entry in steps[-1]) or not steps[-1].q:
            return None
        if not steps[-1].u:
            break
    tail = bounds.exact_tail(start) if steps[-1].u else (QQ.zero(), QQ.one())
    place = f"{data.variable} = {point.given}"
    if tail is not None:
        _, q, _, v = composed(steps) * Mobius(QQ.zero(), tail[0], QQ.zero(), tail[1])
        if v:
            return q / v
        if q:
            raise ValueError(f"{place} is a pole of the fraction; move the point off it")
    if not bottom:
        raise ValueError(f"{place} is a pole of the mass {data.mass}; move the point off it")
    return None


def _at_exact_point(
    data: FractionData, elements: NormalForm | None, x: RingElement, prec: int
) -> ComplexBall:
    """Return the value at a point that is known to any precision, or say why there is none."""
    place, bits_tried = f"{data.variable} = {x}", [*precisions(prec)]
    near_edge = False

    def bounds(bits: int) -> TailBounds:
        return TailBounds(FractionAtPoint(data, x, bits + GUARD_BITS), elements)

    def compute(bits: int) -> ComplexBall | None:
        nonlocal near_edge
        near_edge, tails = False, bounds(bits)
        try:
            value = _enclosure(tails, prec)
        except _NoTheorem:
            if not tails.period:
                raise
            near_edge = True
            return None
        return value if value is None or not tails.point.is_real() else value.real()

    try:
        if (value := refined(compute, prec)) is not None:
            return value
        number = _exact_value(bounds(bits_tried[0]))
    except Divergence:
        raise ValueError(
            f"no theorem bounds the tail at {place}: the fraction diverges there, because it is "
            "periodic and its convergents oscillate; move the point, or use convergent()"
        ) from None
    except _NoTheorem:
        raise NotKnown(
            f"no theorem bounds the tail at {place}: the quotients -c(k)/(d(k - 1)*d(k)) of numerators "
            "and denominators do not settle in one parabola, and their periods do not contract, so the "
            "fraction may diverge; move the point, or use convergent()"
        ) from None
    except _TailOutOfReach:
        raise NotKnown(
            f"the tail of the fraction at {place} is bounded only from a great height on, and the "
            f"steps below it exceed the limit of the work of {DEEPEST_TAIL} heights; move the point"
        ) from None
    except OutOfWork:
        raise NotKnown(
            f"the fraction converges too slowly at {place}, or its value is too close to a pole or a "
            f"zero: the work of {DEEPEST_TAIL} heights, which is the limit, does not give {prec} bits; "
            "lower prec, or move the point"
        ) from None
    if number is not None:
        value = ball(number, "the value", bits_tried[0])
        return rounded(value.real() if bounds(bits_tried[0]).point.is_real() else value, prec)
    if near_edge:
        raise NotKnown(
            f"{place} is on the edge of the region where the periodic fraction converges, or too close "
            "to it to tell; give the point and the coefficients as algebraic numbers, or move the point"
        )
    raise NotKnown(
        f"{place} is a pole or a zero of the fraction, or a pole of a coefficient, or "
        f"{bits_tried[-1]} bits cannot tell it from one; move the point, or raise prec"
    )


def _by_ball_arithmetic(
    data: FractionData, elements: NormalForm | None, x: RingElement, prec: int
) -> ComplexBall | None:
    """Return the values on the ball ``x`` by the method for a point, which suits a narrow ball."""
    value = None
    for bits in precisions(prec):
        try:
            value = _enclosure(
                TailBounds(FractionAtPoint(data, x, bits + GUARD_BITS), elements), prec
            )
        except (_NoTheorem, OutOfWork):
            return None
        # Once the rounding errors are far below the radius of the argument, more bits do not help.
        if (value is not None and value.accuracy() >= prec + 2) or bits > x.accuracy() + 32:
            break
    return value


def _on_wide_ball(
    data: FractionData, elements: NormalForm | None, x: RingElement, prec: int
) -> Ball:
    """Return a ball that holds the values at all the points of ``x``, or say why there is none."""
    try:
        if (value := _by_ball_arithmetic(data, elements, x, prec)) is None:
            # An obstacle at the midpoint is not a matter of width, and it has its own message.
            _at_exact_point(data, elements, x.squash(), 10)
        if value is None or value.accuracy() < min(prec, max(24, x.accuracy() // 2)):
            value = tightest(value, values_on_ball(data, elements, x, prec))
    except Divergence:
        raise ValueError(
            f"the fraction diverges at some points of {data.variable} = {x}, so that argument is too "
            "wide or lies outside the region of convergence; give a narrower ball, or move it"
        ) from None
    if value is None:
        raise NotKnown(
            f"the argument {data.variable} = {x} is too wide: the fraction has a value at its midpoint, "
            "but no bound is found on the whole ball, which may reach a pole or a point where the "
            "fraction diverges or converges slowly; give a narrower ball or an exact number"
        )
    return rounded(value.real() if FractionAtPoint(data, x, 53).is_real() else value, prec)


@safely_interruptible()
def value_at_point(data: FractionData, x: Scalar, prec: int | Integer) -> Ball:
    """
    Return the limit of the convergents at ``x``, with ``prec`` correct bits.

    If ``x`` is a ball, the result holds the values at all its points, so it may have fewer bits.

    EXAMPLES::

        sage: from sage_motzkin.jacobi.point_values import value_at_point
        sage: from sage_motzkin.weights.fraction_data import FractionData
        sage: value_at_point(FractionData.read("z", 1, 1), 1/4, 53)
        2.0000000000000000
    """
    x = exact(read_constant(x, "x") if isinstance(x, str) else scalar(x, "x"))
    prec, elements = precision(prec), None if data.listed_depth else elements_of(data)
    if elements is None and not isinstance(data.depth, int) and x:
        raise NotKnown(
            "no theorem bounds the tail of this fraction: that needs exact formulas in normal form, such as "
            '"k*z" or "z^k", and a list or a function says nothing of far heights; use convergent()'
        )
    if names := sorted(data.names()):
        raise ValueError(
            f"the fraction has the parameter {names[0]}; give it a number in the formulas"
        )
    return (_at_exact_point if is_sharp(x) else _on_wide_ball)(data, elements, x, prec)
