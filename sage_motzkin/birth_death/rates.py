"""The rates out of each state, exact and checked."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, count, islice
from typing import Any

import numpy as np
from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.structure.element import Expression, RingElement, Vector
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import WeightLike
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import is_negative, symbolic
from sage_motzkin._support.garbage import collector_paused
from sage_motzkin._support.limits import LONGEST_HEAD, MOST_STATES
from sage_motzkin._support.names import generator_names
from sage_motzkin._support.rings import BALL_RINGS, FLOAT_RINGS, split_ring
from sage_motzkin._support.scalars import as_element, is_rounded, scalar
from sage_motzkin.birth_death.reals import as_float, exactly, nonnegative, prepared, real
from sage_motzkin.formulas.height_function import SCANNED_HEIGHTS, HeightFunction, in_common_ring
from sage_motzkin.formulas.indeterminate import COMPARED_HEIGHTS, agrees, polynomial_of
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.text.notation import counted_from
from sage_motzkin.formulas.weight_input import is_function, read_constant, read_values, read_weight
from sage_motzkin.formulas.weight_text import formula

#: In a search for a zero, an irrational value counts as this many rational ones.
IRRATIONAL_COST = 200


@dataclass(frozen=True)
class _Exactly:
    """A user's function, with each float read as the number that it is."""

    function: Callable[[Any], Any]

    def __call__(self, k: Any) -> RingElement:
        return exactly(scalar(self.function(k), "a rate"))

    def __repr__(self) -> str:
        return getattr(self.function, "__name__", "f")


@dataclass(frozen=True)
class _InFloats:
    """An expression with floats, as the function of the state that rounds as it is written."""

    expression: Expression

    def __call__(self, k: Any) -> RingElement:
        (variable,) = self.expression.variables()
        return exactly(as_element(self.expression.subs({variable: k}).pyobject()))

    def __repr__(self) -> str:
        return "f"


def _formula_of(value: WeightLike, name: str) -> WeightLike:
    """Return a function as its polynomial if it has one, and anything with floats as exact."""
    if is_function(value):
        fallback: Any = _Exactly(value)
        formula = polynomial_of(value, read_values(value, name), exactly)
    elif isinstance(value, Expression) and is_rounded(value) and len(value.variables()) == 1:
        fallback, formula = _InFloats(SR(value)), prepared(value, name)
    else:
        return value
    # Floats may cancel in the function and leave a tiny negative rate in its exact polynomial.
    return fallback if formula is None or _falls_past_zero(read_weight(formula, name)) else formula


def _read(value: WeightLike, name: str) -> HeightFunction:
    """Return a rate as a function of the state, with no rounding."""
    if isinstance(value, (list, tuple, Vector, np.ndarray)):
        value = [
            exactly(read_constant(prepared(v, name), f"{name}[{k}]"), f"{name}[{k}]")
            for k, v in enumerate(value)
        ]
    elif isinstance(value, str) and name == "death":
        value = counted_from(value, 1)
    function = read_weight(prepared(_formula_of(value, name), name), name)
    if isinstance(function.ring, BALL_RINGS) or function.ring.characteristic():
        raise ValueError(f"{name} lies in {function.ring}; give exact real numbers or floats")
    return function.without_floats() if isinstance(function.ring, FLOAT_RINGS) else function


def _falls_past_zero(f: HeightFunction) -> bool:
    """Return whether a polynomial turns negative for good with no zero at a state."""
    if not f.degree():
        return False
    lead = symbolic(f.coefficients()[-1])
    return is_negative(lead) and not isinstance(f.first_zero(), int)


def _as_formula(f: HeightFunction) -> HeightFunction:
    """Return a polynomial over a number field as a symbolic one, which has a normal form."""
    if f.is_decidable() and f.normal_form() is None:
        with suppress(DoesNotExist):
            return f.inside(SR)
    return f


def _unknown_at_high_states(f: HeightFunction, kind: str, ending: str = "") -> NotKnown:
    """Return the error for a rate whose values at high states are not known."""
    text = formula(f)
    if (
        re.search(r"min|max|abs", text)
        and max(map(int, re.findall(r"[0-9]{1,30}", text) or [0])) > LONGEST_HEAD
    ):
        return NotKnown(
            f"no tail can be proved: the {kind} rate {text} settles on one formula only past the "
            f"limit of {LONGEST_HEAD} states; give the rate that it has below that, or a smaller model"
        )
    return NotKnown(
        f"no tail can be proved: the answer depends on all high states, where nothing is known of "
        f"the {kind} rate {formula(f)}{ending}; give it as a string of rational functions of k, "
        f'powers like 2^k, min, max and floor, such as {kind}="min(k, 10) + max(k - 10, 0)/4", '
        "or bound the states with a birth rate that reaches 0"
    )


def check_span(first: int, last: int) -> None:
    """Raise if there are too many states to visit from ``first`` to ``last``."""
    if last - first > MOST_STATES:
        raise NotKnown(
            f"the answer needs each state from {first} to {last}, which is over the limit of "
            f"{MOST_STATES} states; ask about nearer states, or a process with fewer"
        )


class Rates:
    """
    The birth and the death rate out of each state; state 0 has no deaths.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.rates import Rates
        sage: rates = Rates(2, "3 + 0.5k")
        sage: rates.at(0), rates.at(1), rates.floats(1)
        ((2, 0), (2, 7/2), (2.0, 3.5))
    """

    @collector_paused()
    def __init__(self, birth: WeightLike, death: WeightLike) -> None:
        given = [_read(birth, "birth"), _read(death, "death"), HeightFunction.of(ZZ)]
        if not all(f.is_list() or f.is_decidable() for f in given):  # later values may be fractions
            given[2] = replace(given[2], ring=QQ)
        self.birth, self.death, _ = in_common_ring(given)
        self._exact: dict[int, tuple[RingElement, RingElement]] = {}
        self._floats: dict[int, tuple[float, float]] = {}
        names = {*self.birth.parameter_names(), *self.death.parameter_names()}
        # The generator of a number field has a name too, but is a number.
        self._names = sorted(names - generator_names(split_ring(self.birth.ring)[0]))
        for k in range(1 if self.birth.first_zero() == 0 else 2):
            self.at(k)
        #: The functions that were read as polynomials, with which far rates are compared.
        self._functions = {
            kind: read_values(rate, kind)
            for kind, rate in {"birth": birth, "death": death}.items()
            if is_function(rate) and self._of(kind).degree() is not None
        }
        #: The last range of states whose rates were proved nonnegative.
        self._checked: tuple[int, int | PlusInfinity] = 0, -1

    def _of(self, kind: str) -> HeightFunction:
        """Return the birth or the death rate."""
        return self.birth if kind == "birth" else self.death

    def _check_formulas(self, first: int, last: int | PlusInfinity) -> list[str]:
        """Raise if a formula is negative in a range; return the rates that this says nothing of."""
        unknown = []
        for kind, low in (("birth", first), ("death", max(first, 1))):
            f = _as_formula(self._of(kind))
            form, heights = f.normal_form(), f.telling_heights()
            if form is None or heights is None:
                unknown.append(kind)
                continue
            listed = f.listed_values()
            is_plain = f.ring in (ZZ, QQ) and all(x is not None and x >= 0 for x in listed[low:])
            high = heights[len(listed) :] if is_plain else heights
            for k in sorted({*high, *range(low, low + form.period())}):
                if low <= k <= last:
                    self._rate(self._of(kind), kind, k)
        return unknown

    def check_reachable(self, starts: list[int]) -> None:
        """Raise if a formula is negative where the process can get to from some states."""
        floor = self.death.first_zero(1)
        for start in starts:
            self.at(start)
            top = self.birth.first_zero(start)
            first = 0 if floor is not None and floor > start else start
            self._check_formulas(first, start + SCANNED_HEIGHTS if top is None else top)

    def check(self, first: int, last: int | PlusInfinity) -> None:
        """Raise unless each rate from ``first`` to ``last`` is proved nonnegative."""
        if self._checked[0] <= first and last <= self._checked[1]:
            return
        for kind in self._check_formulas(first, last):
            if last is Infinity:
                self.require_numbers()
                raise _unknown_at_high_states(self._of(kind), kind)
            check_span(first, last)
            for k in range(max(first, kind == "death"), last + 1):
                self._rate(self._of(kind), kind, k)
        self._checked = first, last

    def has_parameters(self) -> bool:
        """Return whether a rate holds a symbol other than `k`."""
        return bool(self._names)

    def require_numbers(self) -> None:
        """Raise if a rate holds a parameter."""
        if not self._names:
            return
        message = (
            f"the birth rate {formula(self.birth)} and the death rate {formula(self.death)} hold "
            f"the parameter{'s' * (len(self._names) > 1)} {', '.join(self._names)}; "
            "make the process again with a numerical value for each"
        )
        if {"t", "time"} & {*self._names}:
            message += (
                ". Rates cannot depend on time: use one process for each stretch of constant "
                "rates, and start each from the floats of the distribution() before it"
            )
        raise ValueError(message)

    def form(self, kind: str) -> NormalForm:
        """Return the formula of the ``"birth"`` or ``"death"`` rate above its exceptions."""
        if (form := _as_formula(self._of(kind)).normal_form()) is None:
            raise _unknown_at_high_states(self._of(kind), kind)
        return form

    def first_zero(
        self, kind: str, first: int, last: int | PlusInfinity = Infinity
    ) -> int | PlusInfinity:
        """
        Return the first state from ``first`` to ``last`` where a rate is 0, or infinity if none is.

        EXAMPLES::

            sage: from sage_motzkin.birth_death.rates import Rates
            sage: rates = Rates(lambda k: 1 if k < 500 else 0, "k")
            sage: rates.first_zero("birth", 0), rates.first_zero("death", 1)
            (500, +Infinity)
        """
        f, work = self._of(kind), 0
        if (found := f.first_zero(first)) is not None:
            return found if found <= last else Infinity
        if kind == "death" and last is Infinity and not f.is_list():
            raise _unknown_at_high_states(f, kind)
        for k in count(first):
            if last is not Infinity and k > last:
                break
            if not (value := self._rate(f, kind, k)):
                return k
            rational = value.parent() in (ZZ, QQ)
            work += 1 + QQ(value).height().nbits() // 256 if rational else IRRATIONAL_COST
            if work > MOST_STATES and last is Infinity:
                raise _unknown_at_high_states(
                    f, kind, f", which has no zero from state {first} to {k}"
                )
        return Infinity

    def last_zero(self, kind: str, first: int, last: int) -> int | None:
        """Return the last state from ``first`` to ``last`` where a rate is 0, if there is one."""
        if (lowest := self._of(kind).first_zero(max(first, kind == "death"))) and lowest > last:
            return 0 if kind == "death" and not first else None
        for k in range(last, first - 1, -1):
            if (kind == "death" and not k) or not self._rate(self._of(kind), kind, k):
                return k
            if last - k >= MOST_STATES:
                check_span(first, last)
        return None

    def _rate(self, function: HeightFunction, kind: str, k: int) -> RingElement:
        """Return the rate out of state ``k``, with errors that speak of states."""
        try:
            value = function.at(k, "level")
        except DoesNotExist as error:
            reason = str(error).partition(": ")[2].replace("height", "state")
            raise DoesNotExist(f"no {kind} rate at state {k}: {reason}") from error
        self._compare(kind, k)
        return nonnegative(value, f"the {kind} rate at state {k}")

    def _compare(self, kind: str, k: int) -> None:
        """Raise if a function that passed for a polynomial has another value at state ``k``."""
        if k < COMPARED_HEIGHTS or kind not in self._functions:
            return
        if not agrees(self._of(kind).polynomial(), self._functions[kind](k), k):
            raise ValueError(
                f"the {kind} rate passed for {formula(self._of(kind))}, but differs from that at "
                f"state {k}, so it must test the type of its argument; give it as a string"
            )

    def at(self, k: int) -> tuple[RingElement, RingElement]:
        """Return the birth and the death rate out of state ``k``."""
        if k not in self._exact:
            death = self._rate(self.death, "death", k) if k else self.death.ring.zero()
            self._exact[k] = self._rate(self.birth, "birth", k), death
        return self._exact[k]

    def floats(self, k: int) -> tuple[float, float]:
        """Return the two rates, rounded."""
        if k not in self._floats:
            if not self._floats:
                self.require_numbers()
            birth, death = (as_float(rate, f"a rate at state {k}") for rate in self.at(k))
            self._floats[k] = birth, death
        return self._floats[k]

    def balls(self, states: range, prec: int) -> tuple[list[RealBall], list[RealBall]]:
        """Return the birth rates and the death rates of ``states``."""
        pairs = [*map(self.at, states)]
        return [real(b, prec) for b, _ in pairs], [real(d, prec) for _, d in pairs]

    def run(self, kind: str, states: range, prec: int) -> list[RealBall]:
        """Return one rate of many checked states, without keeping the exact values."""
        for k in states if kind in self._functions else ():
            self._compare(kind, k)
        skipped = int(kind == "death" and 0 in states)
        values = chain(
            [ZZ.zero()] * skipped, self._of(kind).values(states.start + skipped, "level")
        )
        return [real(value, prec) for value in islice(values, len(states))]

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
