"""Fractions that keep their moments, and compute a coefficient when it is asked for."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.lazy_series import LazyLaurentSeries
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.balls import ball
from sage_motzkin._support.equality import is_surely_nonzero
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.rings import common_ring, fraction_field, refuse_floats
from sage_motzkin._support.scalars import is_rounded
from sage_motzkin.engine.jacobi_data import jacobi_data
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.normal.fields import in_smallest_field
from sage_motzkin.formulas.opaque_values import Computed
from sage_motzkin.formulas.weight_input import PROBED_HEIGHTS, read_constant
from sage_motzkin.weights.step import StepWeights, assemble


class Moments:
    """
    The moments ``source(n)`` in ``field``, of which there are ``length``.

    EXAMPLES::

        sage: from sage_motzkin.jacobi.lazy_moments import Moments
        sage: Moments.of(factorial).coefficient(1, 2)
        9
    """

    def __init__(
        self, given: Any, source: Callable[[int], Any], field: Parent, length: Any
    ) -> None:
        self.given, self.source, self.field, self.length = given, source, field, length
        self._terms: list[RingElement] = []
        self._data: tuple[list[RingElement], list[RingElement]] = [], []
        self._used = 0

    @staticmethod
    def of(given: Any) -> "Moments":
        """Return the moments of a lazy series or of a function of `n`."""
        lazy = isinstance(given, Element) and not isinstance(given, Expression)
        if lazy and isinstance(given, LazyLaurentSeries) and any(given[n] for n in range(-64, 0)):
            raise ValueError(
                "the series has negative powers; multiply it by a power of its variable"
            )

        def source(n: int) -> RingElement:
            value = read_constant(given[n] if lazy else given(Integer(n)), f"moment {n}")
            return value.pyobject() if value.parent() is SR and value.is_numeric() else value

        ring = common_ring(source(n).parent() for n in range(PROBED_HEIGHTS))
        refuse_floats(ring, "finding a fraction from moments")
        return Moments(
            given, source, fraction_field(ring, "finding a fraction from moments"), Infinity
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Moments) and (
            self.given is other.given or bool(self.given == other.given)
        )

    def terms(self, N: int) -> list[RingElement]:
        """Return the first ``N`` moments."""
        if self.length < N:
            raise ValueError(f"only {self.length} moments are known, not {N}; give more terms")
        for n in range(len(self._terms), N):
            value = self.source(n)
            if not self.field.has_coerce_map_from(value.parent()):
                raise ValueError(
                    f"moment {n} = {value} is not in {self.field}, the field of the first ones; "
                    "return all of them in one ring"
                )
            self._terms.append(self.field(value))
        return self._terms[:N]

    def coefficient(self, is_coupling: bool, h: int) -> RingElement:
        r"""Return the level `\gamma_h` or the coupling `\Lambda_{h+1}`."""
        needed = 2 * h + 2 + is_coupling
        if self._used < needed:
            ahead = (
                needed if self.field is SR else max(needed, min(3 * self._used // 2, self.length))
            )
            for size in dict.fromkeys([ahead, needed]):
                try:
                    self._data, self._used = jacobi_data(self.field, self.terms(size)), size
                    break
                except (ValueError, LookupError):  # a failure within the needed size is raised
                    if size == needed:
                        raise
        if h >= len(self._data[is_coupling]):
            raise DoesNotExist(
                f"the Hankel determinant of size {len(self._data[0]) + 1} is zero or too close to "
                "it to tell, so the fraction goes no further; give the moments as a list"
            )
        return self._data[is_coupling][h]

    def is_transcendental(self) -> bool:
        """Return whether exact arithmetic on the moments is symbolic, and so very slow."""
        return self.field is SR

    def balls(self, N: int, bits: int) -> tuple[list[RingElement], list[RingElement]]:
        """Return balls around the data of ``N`` moments, as far as ``bits`` can tell them."""
        terms = [ball(x, f"moment {n}", bits) for n, x in enumerate(self.terms(N))]
        return jacobi_data(ComplexBallField(bits), terms)

    def rule(self) -> StepWeights:
        """Return a rule whose weights are computed when they are read."""
        weights = []
        for is_coupling in (True, False):
            length = self.length if self.length is Infinity else (self.length - is_coupling) // 2
            weights.append(
                HeightFunction.of(self.field, later=Computed(self, is_coupling, 0, length))
            )
        return assemble([*weights, HeightFunction.of(self.field, coefficients=[1])])


def deferred(values: Sequence[RingElement]) -> Moments | None:
    """Return symbolic numbers as moments, if balls show that no Hankel determinant of them is zero."""
    if any(x.variables() or is_rounded(x) for x in values) or in_smallest_field(values)[0] is QQ:
        return None
    moments = Moments(tuple(values), values.__getitem__, SR, len(values))
    for bits in (100 + len(values) * 4**i for i in (2, 3, 4)):
        with suppress(NotKnown, DoesNotExist):
            levels, couplings = moments.balls(len(values), bits)
            if 1 + len(levels) + len(couplings) == len(values) and all(
                map(is_surely_nonzero, couplings)
            ):
                return moments
    return None
