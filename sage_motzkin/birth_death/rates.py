"""The rates out of each state, exact and checked."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall, RealBallField
from sage.structure.element import Element, RingElement, Vector, parent

from sage_motzkin._support.balls import ball, is_real, refined
from sage_motzkin._support.expressions import is_negative, symbolic
from sage_motzkin._support.limits import MOST_STATES, RATE_RANGE
from sage_motzkin._support.rings import BALL_RINGS, FLOAT_RINGS
from sage_motzkin._support.scalars import as_element, exact, scalar
from sage_motzkin.formulas.height_function import HeightFunction, in_common_ring
from sage_motzkin.formulas.reading import read_constant, read_weight
from sage_motzkin.formulas.tracing import traced


def real(value: RingElement, prec: int) -> RealBall:
    """Return an exact real number as a ball of ``prec`` bits."""
    if value.parent() in (ZZ, QQ):
        return RealBallField(prec)(value)
    found = refined(lambda bits: ball(value, "a rate or time", bits), prec)
    if found is None:
        raise ValueError(f"cannot tell {value} from zero; simplify it")
    return RealBallField(prec)(found.real())


def nonnegative(value: Any, name: str) -> RingElement:
    """
    Return a rate, time or probability exactly; a parameter counts as nonnegative.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.rates import nonnegative
        sage: nonnegative("0.1", "t"), nonnegative(0.5, "t")
        (1/10, 1/2)
        sage: nonnegative(-1, "t")
        Traceback (most recent call last):
        ...
        ValueError: t must be a nonnegative real number, not -1
    """
    if parent(number := as_element(value)) in (ZZ, QQ) and number >= 0:
        return number
    given = read_constant(_finite(value, name), name)
    number = exact(given)
    if isinstance(number.parent(), BALL_RINGS):
        raise ValueError(f"{name} = {number} is a ball; give an exact number, or its float()")
    expression = symbolic(number)
    if not expression.variables() and (
        is_negative(expression) or not is_real(ball(number, name, 200))
    ):
        raise ValueError(f"{name} must be a nonnegative real number, not {given}")
    return number


def as_float(value: RingElement, name: str) -> float:
    """Return a nonnegative number, which must be in the range of the numerical methods."""
    if not value:
        return 0.0
    rational = value.parent() in (ZZ, QQ)
    number = float(value if rational else ball(value, name, 200).real())
    if not 1 / RATE_RANGE <= number <= RATE_RANGE:
        raise ValueError(
            f"{name} is about {number:.3g}, outside the limits {1 / RATE_RANGE:g} and "
            f"{RATE_RANGE:g}; rescale time, unless the process is explosive"
        )
    return number


def _finite(value: Any, name: str) -> Any:
    """Return ``value``, unless it is a word for no number, which would pass for a parameter."""
    if isinstance(value, str) and re.search(r"\b(nan|inf|infinity)\b", value, re.IGNORECASE):
        raise ValueError(f"{name} must be finite, not {value!r}")
    return value


@dataclass(frozen=True)
class _Exactly:
    """A user's function, with each float read as the number that it is."""

    function: Callable[[Any], Any]

    def __call__(self, k: Any) -> RingElement:
        return exact(scalar(self.function(k), "a rate"))

    def __repr__(self) -> str:
        return getattr(self.function, "__name__", "f")


def _read(value: Any, name: str) -> HeightFunction:
    """Return a rate as a function of the state, with no rounding."""
    if isinstance(value, (list, tuple, Vector, np.ndarray)):
        value = [
            exact(read_constant(_finite(v, name), f"{name}[{k}]")) for k, v in enumerate(value)
        ]
    elif callable(value) and not isinstance(value, Element):
        polynomial = traced(value, exact)
        # Floats may cancel in the function and leave a tiny rate in its exact polynomial.
        falls = polynomial is not None and _falls_past_zero(read_weight(polynomial, name))
        value = _Exactly(value) if polynomial is None or falls else polynomial
    function = read_weight(_finite(value, name), name)
    if isinstance(function.ring, BALL_RINGS) or function.ring.characteristic():
        raise ValueError(f"{name} lies in {function.ring}; give exact real numbers or floats")
    return function.without_floats() if isinstance(function.ring, FLOAT_RINGS) else function


def _falls_past_zero(f: HeightFunction) -> bool:
    """Return whether a polynomial turns negative for good with no zero at a state."""
    lead = symbolic(f.coefficients()[-1])
    return is_negative(lead) and not isinstance(f.first_zero(), int)


class Rates:
    """
    The birth and the death rate out of each state; state 0 has no deaths.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.rates import Rates
        sage: rates = Rates(2, "3 + 0.5k")
        sage: rates.at(0), rates.at(1), rates.floats(1)
        ((2, 0), (2, 7/2), (2.0, 3.5))
    """

    def __init__(self, birth: Any, death: Any) -> None:
        given = [_read(birth, "birth"), _read(death, "death"), HeightFunction.of(ZZ)]
        if not all(f.is_list() or f.is_decidable() for f in given):  # later values may be fractions
            given[2] = replace(given[2], ring=QQ)
        self.birth, self.death, _ = in_common_ring(given)
        self._exact: dict[int, tuple[RingElement, RingElement]] = {}
        self._floats: dict[int, tuple[float, float]] = {}
        top = self.birth.first_zero()
        suspects = [0, 1]
        for f in (self.birth, self.death):
            if f.degree() == 1 and all(c in QQ for c in f.polynomial()):
                constant, slope = map(QQ, f.polynomial())
                suspects += [max(0, (-constant / slope).floor() + 1)] if slope < 0 else []
        for k in sorted(suspects):
            if top is None or k <= top:
                self.at(int(k))

    def _rate(self, function: HeightFunction, kind: str, k: int) -> RingElement:
        try:
            value = function.at(k, "level")
        except ValueError as error:
            reason = str(error).partition(": ")[2].replace("height", "state")
            raise ValueError(f"no {kind} rate at state {k}: {reason}") from error
        return nonnegative(value, f"the {kind} rate at state {k}")

    def at(self, k: int) -> tuple[RingElement, RingElement]:
        """Return the birth and the death rate out of state ``k``."""
        if k not in self._exact:
            death = self._rate(self.death, "death", k) if k else self.death.ring.zero()
            self._exact[k] = self._rate(self.birth, "birth", k), death
        return self._exact[k]

    def floats(self, k: int) -> tuple[float, float]:
        """Return the two rates, rounded."""
        if k not in self._floats:
            birth, death = (as_float(rate, f"a rate at state {k}") for rate in self.at(k))
            self._floats[k] = birth, death
        return self._floats[k]

    def balls(self, states: range, prec: int) -> tuple[list[RealBall], list[RealBall]]:
        """Return the birth rates and the death rates of ``states``."""
        pairs = [*map(self.at, states)]
        return [real(b, prec) for b, _ in pairs], [real(d, prec) for _, d in pairs]

    def fastest(self, states: range) -> float:
        """Return the greatest total rate of ``states``, rounded."""
        return max(sum(self.floats(k)) for k in states)

    def connects(self, start: int, k: int) -> bool:
        """Return whether the process can get from ``start`` to ``k``."""
        way = range(start, k, 1 if start < k else -1)
        if not all(self.at(j)[start > k] for j in way[:MOST_STATES]):
            return False
        if abs(k - start) > MOST_STATES:
            raise ValueError(
                f"state {k} is more than the limit of {MOST_STATES} states from the start; "
                "choose a nearer one"
            )
        return True

    def reachable(self, starts: list[int], top: int) -> set[int]:
        """Return the states up to ``top`` that have a positive chance at positive times."""
        found = set(starts)
        for start in starts:
            for step in (1, -1):
                k = start
                while (step < 0 or k < top) and self.at(k)[step < 0] and k + step not in found:
                    found.add(k := k + step)
        return found
