"""One column of path totals in a window, by the route that suits the ring."""

import sys
from collections.abc import Callable
from contextlib import suppress
from itertools import accumulate, repeat
from operator import mul, truediv

from sage.arith.functions import lcm
from sage.arith.misc import power_mod
from sage.rings import abc
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.expressions import rational_expression, tidy
from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.rings import POLYNOMIAL_RINGS, converted, refuse_floats
from sage_motzkin._support.scalars import is_rounded
from sage_motzkin._support.smallest_rings import rational_functions
from sage_motzkin.engine.cone import Window, cone
from sage_motzkin.engine.parameters import parameter_column
from sage_motzkin.engine.product_tree import green_function, product_tree

Route = Callable[[Window, int], list[RingElement]]
ROUTES: dict[str, Route] = {"recurrence": cone, "product_tree": product_tree}
#: Integers in a window narrower than this are cheaper to add than to multiply as polynomials,
#: once there are many more terms than heights.
NARROW = 150
#: From so many terms on, symbolic weights are counted as rational functions if they are.
SYMBOLIC = 12


def crossover(ring: Parent) -> int | None:
    """
    Return the number of heights from which the product tree is faster, if ever.

    ``make bench ONLY=crossovers`` measures these.

    EXAMPLES::

        sage: from sage_motzkin.engine.column import crossover
        sage: crossover(ZZ), crossover(RBF)
        (60, None)
    """
    if ring is ZZ:
        return 60
    if ring is QQ:
        return 8
    if isinstance(ring, abc.IntegerModRing):
        if ring.order() == 2:
            return 60
        return 8 if ring.order() < sys.maxsize else 250
    if isinstance(ring, FiniteField):
        return 400
    return None


def _route(ring: Parent, heights: int, count: int, algorithm: str | None) -> Route:
    """Return the route called ``algorithm``, or else the faster one."""
    if isinstance(ring, POLYNOMIAL_RINGS):  # here even the recurrence runs in FLINT
        return safely_interruptible()(ROUTES[algorithm] if algorithm else parameter_column)
    if algorithm is not None:
        return ROUTES[algorithm]
    least = crossover(ring)
    if least is None or heights < least:
        return cone
    if ring is ZZ and heights < NARROW and count > 4 * heights:
        return cone
    return product_tree


def column(window: Window, count: int, algorithm: str | None = None) -> list[RingElement]:
    """
    Return the total weights of the ``count`` shortest lengths.

    EXAMPLES::

        sage: from sage_motzkin.engine.column import column
        sage: from sage_motzkin.engine.cone import Window
        sage: column(Window(QQ, [0, 0, 0], [1/2, 1/2]), 5)
        [1, 0, 1/2, 0, 1/2]
    """
    ring = window.ring
    if algorithm == "product_tree":
        refuse_floats(ring, "the product tree")
    if count <= 1:
        return [ring.one()] * count
    if ring is SR and algorithm is None and count >= SYMBOLIC:
        with suppress(DoesNotExist):
            return _symbolic_column(window, count)
    scale = _common_denominator(window)
    if scale is None:
        return _by_parity(window, count, algorithm)
    integral = scale.parent()
    cleared = window.mapped(integral, lambda x, steps: integral(x * scale**steps))
    terms = _by_parity(cleared, count, algorithm)
    powers = accumulate(repeat(scale), mul, initial=integral.one())
    return [*map(ring, terms)] if scale.is_one() else [*map(truediv, terms, powers)]


def _symbolic_column(window: Window, count: int) -> list[RingElement]:
    """Return the column of expressions that are rational functions, or raise ``DoesNotExist``."""
    data = [*window.levels, *window.couplings]
    if any(map(is_rounded, data)):
        raise DoesNotExist("a float is no rational function")
    field = rational_functions({str(v) for x in data for v in x.variables()})
    terms = column(window.mapped(field, lambda x, _: converted(field, x)), count)
    return [*map(rational_expression, terms)]


def _common_denominator(window: Window) -> RingElement | None:
    """Return a denominator for all the weights, unless it keeps growing with the height."""
    ring, levels, couplings, _, _ = window
    if ring is not QQ and not (isinstance(ring, FractionField_generic) and ring.is_exact()):
        return None
    half = len(levels) // 2 + 1
    scale = lcm(list({w.denominator() for w in (*levels[:half], *couplings[:half])}))
    later = {w.denominator() for w in (*levels[half:], *couplings[half:])}
    return scale if all(d.divides(scale) for d in later) else None


def _by_parity(window: Window, count: int, algorithm: str | None) -> list[RingElement]:
    """
    Return the column, in half the terms and half the heights if no level step has weight.

    Pairs of up and down steps are Motzkin steps on the heights of one parity.
    """
    ring, levels, couplings, low, high = window
    if any(map(nonzero_test(ring), levels)):
        terms = _route(ring, len(levels), count, algorithm)(window, count)
        return [*map(tidy, terms)] if ring is SR else terms
    zero = ring.zero()
    below = [zero, *couplings, zero]  # below[h] couples height h to height h - 1
    heights = range(high % 2, len(levels), 2)
    loops = [below[h] + below[h + 1] for h in heights]
    links = [below[h + 1] * below[h + 2] for h in heights[:-1]]
    half = (count + 1) // 2
    route = _route(ring, len(loops), half, algorithm)
    # An odd distance is made even by taking the first step apart.
    odd = (high - low) % 2
    totals = route(Window(ring, loops, links, (low + odd) // 2, high // 2), half)
    if odd and low and half > 1:
        dips = route(Window(ring, loops, links, (low - 1) // 2, high // 2), half - 1)
        totals[1:] = [total + below[low] * dip for total, dip in zip(totals[1:], dips)]
    terms = [zero] * count
    terms[::2] = map(tidy, totals)
    return terms


@safely_interruptible()
def distant_term(window: Window, index: int) -> RingElement:
    r"""
    Return term ``index`` of the column, in `O(\log(index))` polynomial products.

    EXAMPLES::

        sage: from sage_motzkin.engine.column import distant_term
        sage: from sage_motzkin.engine.cone import Window
        sage: distant_term(Window(ZZ, [1, 0], [1]), 99) == fibonacci(100)
        True

    ALGORITHM:

    The total weight of length `n` is the residue at infinity of `s^n P/Q`,
    which reduction modulo the monic `Q` leaves as it is.
    """
    numerator, denominator = green_function(window)
    power = power_mod(denominator.parent().gen(), window.high - window.low + index, denominator)
    return (power * numerator % denominator)[denominator.degree() - 1]
