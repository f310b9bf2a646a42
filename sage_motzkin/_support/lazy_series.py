"""
Lazy power series whose coefficients come in blocks

Arithmetic on Sage's lazy series costs a Python call for each product of two
coefficients. Here Sage gets only a coefficient function, which draws on a
fast routine for the first `N` terms.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, wraps
from typing import Any

from sage.arith.misc import factorial
from sage.data_structures.stream import Stream_function
from sage.rings.integer import Integer
from sage.rings.lazy_series import LazyPowerSeries
from sage.rings.lazy_series_ring import LazyLaurentSeriesRing, LazyPowerSeriesRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.aliases import Reduction
from sage_motzkin._support.pickling import Call, Public
from sage_motzkin._support.rings import split_ring

FIRST_BLOCK = 8
#: The methods of a series that read its terms up to their argument, or one further.
PREFIXES = {"__getitem__": 0, "truncate": 0, "O": 0, "approximate_series": 0, "polynomial": 1}

#: Terms that are computed ahead of need may fail for any of these reasons: a weight is missing, or
#: the memory is short. No failure is lost, since the term that has it raises it again.
_LATER_FAILURES = ValueError, LookupError, ArithmeticError


class BlockCoefficients:
    """
    The coefficient function of a series whose first `N` terms are ``block(N)``.

    A miss computes up to the asked index, or half as many terms again as are
    known if that is more. A jump thus wastes nothing, and a walk through the
    coefficients costs a bounded multiple of its last block.

    EXAMPLES::

        sage: from sage_motzkin._support.pickling import Call
        sage: from sage_motzkin._support.lazy_series import BlockCoefficients
        sage: def block(N):
        ....:     print(N, "terms")
        ....:     return [n^2 for n in range(N)]
        sage: f = BlockCoefficients(block, QQ, Call(None, "squares"), exponential=False)
        sage: f(99), f(100), f(149)
        100 terms
        150 terms
        (9801, 10000, 22201)
    """

    __closure__ = None  # Sage looks here for the series that a function depends on

    def __init__(
        self,
        block: Callable[[int], Sequence[RingElement]],
        ring: Parent,
        origin: Call,
        exponential: bool,
        offset: int = 0,
    ) -> None:
        self._block = block
        self._ring = ring
        self._origin = origin
        self._exponential = exponential
        self._offset = offset
        self._terms: Sequence[RingElement] = ()

    def __call__(self, n: int) -> RingElement:
        place = int(n) - self._offset
        if place >= len(self._terms):
            self._terms = self._reach(place + 1)
        term = self._ring(self._terms[place])
        return term * ~factorial(n) if self._exponential else term

    def prepare(self, stop: int) -> None:
        """Compute the terms below ``stop`` at once; an error waits for the term that has it."""
        N = stop - self._offset
        if len(self._terms) < N:
            with suppress(*_LATER_FAILURES):
                self._terms = self._block(N) if len(self._terms) * 9 < N * 8 else self._reach(N)

    def _reach(self, needed: int) -> Sequence[RingElement]:
        """Return at least ``needed`` terms, with some more ahead if the rule has them."""
        # With parameters the cost grows like a high power of the length, so a step must be short.
        known = len(self._terms)
        ahead = max(FIRST_BLOCK, known + known // (8 if split_ring(self._ring)[1] else 2))
        if ahead > needed:
            try:
                return self._block(ahead)
            except _LATER_FAILURES:
                pass  # The rule may end past the terms that were asked for.
        return self._block(needed)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BlockCoefficients) and self._origin == other._origin

    def __hash__(self) -> int:
        return hash(self._origin)

    def __reduce__(self) -> Reduction:
        return Public("_coefficients_of"), (self._origin,)


def coefficients_of(series: LazyPowerSeries) -> Any:
    """
    Return the coefficient function of a series that one of our methods returned.

    The sum or product of such series is Sage's own, and its pickle gets here through
    ``sage_motzkin._coefficients_of``. Files of version 0.1 read the same attributes
    directly, so our series must keep them.
    """
    return series._coeff_stream.get_coefficient


@cache
def _saved_as_call(element_class: type) -> type:
    """Return the subclass of Sage's lazy series that pickles as its call, and reads a prefix at once."""

    def reduce(series: LazyPowerSeries) -> Any:
        return coefficients_of(series)._origin.__reduce__()

    def preparing(name: str, extra: int) -> Callable[..., Any]:
        method = getattr(element_class, name)

        @wraps(method)
        def prepared(series: LazyPowerSeries, *arguments: Any, **keywords: Any) -> Any:
            stop = arguments[0] if arguments else None
            stop = getattr(stop, "stop", None) if name == "__getitem__" else stop
            if isinstance(stop, (int, Integer)):
                coefficients_of(series).prepare(int(stop) + extra)
            return method(series, *arguments, **keywords)

        return prepared

    members: dict[str, Any] = {
        name: preparing(name, extra)
        for name, extra in PREFIXES.items()
        if hasattr(element_class, name)
    }
    members |= {"__reduce__": reduce, "__doc__": element_class.__doc__}
    return type(element_class.__name__, (element_class,), members)


def lazy_series(
    block: Callable[[int], Sequence[RingElement]],
    ring: Parent,
    name: str | Sequence[str],
    origin: Call,
    exponential: bool = False,
    offset: int = 0,
) -> LazyPowerSeries:
    """
    Return the lazy series in ``name`` over ``ring`` that ``block`` computes.

    INPUT:

    - ``block`` -- function that gives the first `N` terms; with several names,
      the parts of each total degree
    - ``origin`` -- the public call that returns this series; it is what gets pickled
    - ``exponential`` -- whether term `n` is to be divided by `n!`
    - ``offset`` -- the exponent of the first term; if it is negative, the series is Laurent's

    EXAMPLES::

        sage: from sage_motzkin._support.pickling import Call
        sage: from sage_motzkin._support.lazy_series import lazy_series
        sage: lazy_series(lambda N: [1]*N, QQ, "t", Call(None, "exp"), exponential=True)
        1 + t + 1/2*t^2 + 1/6*t^3 + 1/24*t^4 + 1/120*t^5 + 1/720*t^6 + O(t^7)
    """
    terms = ring if isinstance(name, str) else PolynomialRing(ring, name)
    coefficients = BlockCoefficients(block, terms, origin, exponential, offset)
    parent = (LazyLaurentSeriesRing if offset < 0 else LazyPowerSeriesRing)(ring, name)
    # Calling the parent would wrap the function in a lambda, which does not pickle.
    return _saved_as_call(parent.element_class)(parent, Stream_function(coefficients, True, offset))
