"""Arb's balls: from users' numbers, and to an asked accuracy."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from sage.categories.number_fields import NumberFields
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBallField
from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import Ball, Scalar
from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.rings import BALL_RINGS, CONVERSION_ERRORS, split_ring
from sage_motzkin._support.scalars import as_element, scalar


def _on_the_axis(number: RingElement, enclosure: ComplexBall) -> ComplexBall:
    """Return the ball of an algebraic number with no imaginary part, if that is exactly zero."""
    is_doubtful = enclosure.imag().contains_zero() and not enclosure.imag().is_zero()
    if is_doubtful and (number.parent() is QQbar or number.parent() in NumberFields()):
        with suppress(*CONVERSION_ERRORS):  # the field may have no embedding into QQbar
            return enclosure if QQbar(number).imag() else enclosure.parent()(enclosure.real())
    return enclosure


def ball(value: Scalar, name: str, prec: int) -> ComplexBall:
    """
    Return a complex ball of ``prec`` bits around ``value``; a float stands for itself, exactly.

    EXAMPLES::

        sage: from sage_motzkin._support.balls import ball
        sage: ball(sqrt(2), "t", 20)
        [1.41421 +/- ...]
        sage: ball(x, "t", 20)
        Traceback (most recent call last):
        ...
        ValueError: t = x is not a number; give every parameter a numerical value
    """
    value = scalar(value, name)
    ring = value.parent()
    constants, variables, _ = split_ring(ring)
    if not ring.characteristic() and not (ring is SR and value.variables()):
        try:
            number = constants(value) if variables else value
            enclosure = ComplexBallField(prec)(number)
        except CONVERSION_ERRORS:
            pass
        else:
            return _on_the_axis(number, enclosure)
    if ring is SR and not value.variables():
        raise NotKnown(
            f"no ball with a proved error is known for {name} = {value}; "
            "give it by elementary functions and gamma, or as a float"
        )
    where = f" in {ring}" if ring.characteristic() else ""
    raise DoesNotExist(
        f"{name} = {value}{where} is not a number; give every parameter a numerical value"
    )


def is_real(value: ComplexBall) -> bool:
    """
    Return whether the ball lies on the real axis.

    EXAMPLES::

        sage: from sage_motzkin._support.balls import is_real
        sage: is_real(CBF(1/3)), is_real(CBF(I))
        (True, False)
    """
    return bool(value.imag().is_zero())


def is_sharp(value: RingElement) -> bool:
    """Return whether ``value`` is known to any precision, as everything but a wide ball is."""
    return not (isinstance(as_element(value).parent(), BALL_RINGS) and value.diameter())


def precisions(prec: int) -> Iterator[int]:
    """
    Yield the working precisions to try for ``prec`` correct bits.

    They are finitely many, since no precision separates a true zero from zero.

    EXAMPLES::

        sage: from sage_motzkin._support.balls import precisions
        sage: list(precisions(53))
        [99, 198, 396, 792, 1584, 3168, 6336, 12672]
    """
    bits = prec + 40 + prec // 8
    while bits <= 8 * prec + 16000:
        yield bits
        bits *= 2


def _is_finite(value: Ball) -> bool:
    """Return whether a real or complex ball is bounded."""
    return bool(value.real().is_finite() and value.imag().is_finite())


def refined(compute: Callable[[int], Ball], prec: int, sharp: bool = True) -> Ball:
    """
    Return ``compute(bits)``, a ball, with ``prec`` correct bits; or ``None`` if it never has them.

    If the input is not ``sharp``, the ball is returned once it stops shrinking.

    EXAMPLES::

        sage: from sage_motzkin._support.balls import refined
        sage: refined(lambda bits: RealBallField(bits)(10^-40).exp() - 1, 20)
        [1.000000e-40 +/- ...]
    """
    radius = None
    for bits in precisions(prec):
        value = compute(bits)
        if value is None or not _is_finite(value):
            continue
        if value.accuracy() >= prec + 2 or (not sharp and radius and 2 * value.rad() > radius):
            return rounded(value, prec)
        radius = value.rad()
    return None


def sign(number: RingElement) -> int | None:
    """Return the sign of a real number, or ``None`` for anything else."""
    if number.parent() in (ZZ, QQ):
        return int(number.sign())
    if not nonzero_test(number.parent())(number):
        return 0
    try:
        enclosure = refined(lambda bits: ball(number, "a weight", bits), 4)
    except (NotKnown, DoesNotExist):
        return None
    if enclosure is None or not is_real(enclosure):
        return None
    return 1 if enclosure.real() > 0 else -1


def across_gap(
    f: Callable[[ComplexBall], ComplexBall], b: ComplexBall, gap: ComplexBall
) -> ComplexBall:
    """
    Return a ball around ``f(b)``, for an entire ``f`` whose formula is 0/0 if ``gap`` is an integer.

    Arb takes that limit only for exact parameters. For others, Cauchy's estimate
    on a small circle bounds the change to a nearby point.

    EXAMPLES::

        sage: from sage_motzkin._support.balls import across_gap
        sage: b = CBF(1/3) - 1/3
        sage: across_gap(lambda b: b.sin()/b, b, b).contains_exact(1)
        True
    """
    field = b.parent()
    value = f(b)
    if gap.is_exact() or not gap.contains_integer() or 3 * value.accuracy() > field.precision():
        return value
    radius, step = RBF(2) ** -10, RBF(2) ** -(field.precision() // 3)
    rim = (b + field(radius) * (field(i) / 4).exppii() for i in range(8))
    largest = sum(f(point.add_error(2 * radius / 5)).above_abs() for point in rim)
    return f(b + field(step)).add_error(largest * step / (radius - step))


def rounded(value: Ball, prec: int) -> Ball:
    """Return a ball in a field just wide enough to keep ``prec`` correct bits."""
    field = ComplexBallField if isinstance(value, ComplexBall) else RealBallField
    return field(prec + 4)(value)
