"""
The indices at which a formula for `a(n)` has a value, and at which it is a quotient of gamma functions

A theorem about all `n` needs a formula with a value at every `n`. Evaluating the first terms cannot
show that, so the divisors and the arguments of the factorials are examined as functions of `n`.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from sage.functions.other import binomial
from sage.misc.misc_c import prod
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import NotProved
from sage_motzkin._support.expressions import nodes
from sage_motzkin._support.limits import LARGEST_OFFSET, LONGEST_EQUATION
from sage_motzkin.definitions.function_algebra import rational_value
from sage_motzkin.definitions.trees import operands_of, operator_name
from sage_motzkin.formulas.weight_input import read_weight


class Gap(NamedTuple):
    """An index ``at`` which a formula has no value, and whether such indices go on for ever."""

    at: int
    reason: str
    is_final: bool = False


def _line(argument: Expression, n: Expression) -> tuple[Rational, Rational] | None:
    """Return the slope and the constant of an argument that may be an integer, or ``None``."""
    slope, constant = argument.diff(n).expand(), argument.subs({n: 0}).expand()
    if slope not in QQ:
        raise NotProved(f"the argument {argument} is not affine in {n} with a rational slope")
    if constant not in QQ or QQ(constant) * QQ(slope).denominator() not in ZZ:
        return None
    return QQ(slope), QQ(constant)


def _first_negative(argument: Expression, n: Expression, start: int) -> int | None:
    """Return the first index from ``start`` on at which an affine argument is a negative integer."""
    if (line := _line(argument, n)) is None:
        return None
    slope, constant = line
    if slope < 0:
        start = max(start, int(((-1 - constant) / slope).ceil()))
    period = slope.denominator()  # the argument is an integer on one class modulo this
    residue = -ZZ(constant * period) * slope.numerator().inverse_mod(period)
    index = int(start + (residue - start) % period)
    return index if slope * index + constant < 0 else None


def _natural_from(argument: Expression, n: Expression) -> int | None:
    """Return an index from which an argument is no negative integer, or ``None`` if there is none."""
    if (line := _line(argument, n)) is None:
        return -LARGEST_OFFSET
    slope, constant = line
    if slope > 0:
        return int((-constant / slope).ceil())
    return -LARGEST_OFFSET if not slope and constant >= 0 else None


def _first_zero_of_binomial(node: Expression, n: Expression, start: int) -> int | None:
    """Return the first index from ``start`` on at which a binomial coefficient is zero."""
    top, lower = node.operands()
    regular = _natural_from(top, n)  # before that index, a pole of top! may cancel one below
    starts = [start] if regular is None else [start, max(start, regular)]
    found = (_first_negative(x, n, first) for x in (lower, top - lower) for first in starts)

    def is_negative_integer(x: Expression, index: int) -> bool:
        return _first_negative(x, n, index) == index

    zeros = (
        index
        for index in found
        if index is not None
        and (is_negative_integer(lower, index) or not is_negative_integer(top, index))
    )
    return min(zeros, default=None)


def _first_zero_of_sum(node: Expression, n: Expression, start: int) -> int | None:
    """Return the first index from ``start`` on at which a sum is zero, or raise ``NotProved``."""
    if any(operator_name(x) in ("factorial", "gamma", "binomial") for x in nodes(node)):
        # Terms such as those of n! + (n+1)! are rational multiples of one that is never zero.
        first = node.operands()[0]
        factors = operands_of(first, "*")
        kinds = {"factorial", "gamma", "binomial"}
        never_zero = prod(x for x in factors if {*map(operator_name, _factors(x))} <= kinds)
        ratio = rational_value(node / never_zero)
        binomials = (x for x in nodes(SR(never_zero)) if operator_name(x) == "binomial")
        if ratio is None or any(
            _first_zero_of_binomial(x, n, start) is not None for x in binomials
        ):
            raise NotProved(f"it is not known whether the divisor {node} is ever zero")
        node = SR(ratio)
    numerator = node.numerator() if node.is_rational_expression() else node
    zero = read_weight(numerator.subs({n: SR.var("k") + start}), "a divisor").first_zero()
    if zero is None:
        raise NotProved(f"it is not known whether the divisor {node} is ever zero")
    return None if zero is Infinity else start + zero


def _factors(x: Expression) -> Iterator[Expression]:
    """Yield the factors of a product, without their exponents."""
    waiting = [x]
    while waiting:
        node = waiting.pop()
        name = operator_name(node)
        if name in ("*", "^"):
            waiting += node.operands() if name == "*" else node.operands()[:1]
        else:
            yield node


def _divisors(term: Expression, n: Expression) -> Iterator[Expression]:
    """Yield the factors that depend on ``n`` and stand below a bar."""
    for node in nodes(term):
        if operator_name(node) == "^":
            base, exponent = node.operands()
            if exponent in QQ and QQ(exponent) < 0:
                yield from (factor for factor in _factors(base) if factor.has(n))


def _first_zero(divisor: Expression, n: Expression, start: int) -> int | None:
    """Return the first zero of a factor from ``start`` on, or raise ``NotProved`` if it is unknown."""
    name = operator_name(divisor)
    if name in ("exp", "factorial", "gamma"):
        return None
    return (_first_zero_of_binomial if name == "binomial" else _first_zero_of_sum)(
        divisor, n, start
    )


def first_gap(term: Expression, n: Expression, start: int) -> Gap | None:
    """
    Return the first index from ``start`` on at which a formula is shown to have no value.

    EXAMPLES::

        sage: from sage_motzkin.definitions.term_domain import first_gap
        sage: n = var("n")
        sage: first_gap((n^2 - 90000)/(n - 300), n, 0)
        Gap(at=300, reason='the divisor n - 300 is zero there', is_final=False)
        sage: first_gap(factorial(500 - n), n, 0).at, first_gap(1/factorial(n), n, 0)
        (501, None)
    """
    gaps, divisors = [], [*_divisors(term, n)]
    for divisor in divisors:
        with suppress(NotProved):  # check_divisors() keeps such a formula from being proved
            if (index := _first_zero(divisor, n, start)) is not None:
                is_final = operator_name(divisor) == "binomial" and index > start
                gaps.append(Gap(index, f"the divisor {divisor} is zero there", is_final))
    for node in nodes(term):
        name = operator_name(node)
        # Below a bar, a pole of the gamma function makes the term zero.
        is_below = any(node.is_trivially_equal(divisor) for divisor in divisors)
        if node.has(n) and (name == "factorial" or (name == "gamma" and not is_below)):
            argument = node.operands()[0] - (name == "gamma")
            with suppress(NotProved):
                if (index := _first_negative(argument, n, start)) is not None:
                    is_final = _natural_from(argument, n) is None
                    gaps.append(Gap(index, f"{node} is infinite there", is_final))
    return min(gaps, default=None)


def check_divisors(term: Expression, n: Expression, start: int) -> None:
    """Raise ``NotProved`` unless it is known that no divisor is zero from ``start`` on."""
    for divisor in _divisors(term, n):
        if (index := _first_zero(divisor, n, start)) is not None:
            raise NotProved(f"the divisor {divisor} is zero at {n} = {index}")


def regular_form(term: Expression, n: Expression) -> tuple[Expression, int]:
    """Return a formula with no pole of a gamma function above a bar from some index on, and that index."""
    start, rewritten = -LARGEST_OFFSET, {}
    for node in (node for node in nodes(term) if node.has(n)):
        name, operands = operator_name(node), node.operands()
        if name not in ("", "+", "*", "^", "exp", "factorial", "gamma", "binomial"):
            raise NotProved(
                f"the formula has {name}, and not only powers, factorials and binomials"
            )
        if name not in ("factorial", "gamma", "binomial"):
            continue
        needed = [operands[0] - (name == "gamma")]
        lines = [_line(x, n) for x in operands]
        if name == "binomial" and all(line and all(c in ZZ for c in line) for line in lines):
            top, lower = operands
            outside = [x for x in (lower, top - lower) if _natural_from(x, n) is None]
            if _natural_from(top, n) is None:
                rewritten[node] = (-1) ** lower * binomial(lower - top - 1, lower, hold=True)
                needed = [-top - 1, lower]
            elif outside and (_natural_from(-outside[0] - 1, n) or 0) <= LONGEST_EQUATION:
                # It soon leaves Pascal's triangle. Further out, the poles below the bar give its zeros.
                rewritten[node], needed = SR.zero(), [top, -outside[0] - 1]
        for argument in needed:
            if (index := _natural_from(argument, n)) is None:
                raise NotProved(
                    f"{node} has no value, or is no quotient of factorials, at far indices"
                )
            start = max(start, index)
    return term.subs(rewritten), start
