"""From users' numbers to Arb's balls."""

from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.symbolic.ring import SR

from sage_motzkin.rings import CONVERSION_ERRORS, scalar, split_ring


def ball(value: Any, name: str, prec: int) -> ComplexBall:
    """
    Return a complex ball of ``prec`` bits around ``value``; a float stands for itself, exactly.

    EXAMPLES::

        sage: from sage_motzkin.balls import ball
        sage: ball(sqrt(2), "t", 20)
        [1.41421 +/- ...]
        sage: ball(x, "t", 20)
        Traceback (most recent call last):
        ...
        ValueError: t = x is not a complex number; give every parameter a numerical value
    """
    value = scalar(value, name)
    ring = value.parent()
    try:
        if not ring.characteristic():
            constants, variables, _ = split_ring(ring)
            number = constants(value) if variables else value
            if constants is not SR or not number.variables():
                return ComplexBallField(prec)(number)
    except CONVERSION_ERRORS:
        pass
    where = f" in {ring}" if ring.characteristic() else ""
    raise ValueError(
        f"{name} = {value}{where} is not a complex number; give every parameter a numerical value"
    )


def is_real(value: ComplexBall) -> bool:
    """
    Return whether the ball lies on the real axis.

    EXAMPLES::

        sage: from sage_motzkin.balls import is_real
        sage: is_real(CBF(1/3)), is_real(CBF(I))
        (True, False)
    """
    return bool(value.imag().is_zero())
