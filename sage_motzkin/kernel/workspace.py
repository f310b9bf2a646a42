"""The ring in which the series of an affine rule are computed."""

from collections.abc import Callable, Collection

from sage.rings.lazy_series import LazyPowerSeries
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.lazy_series import lazy_series
from sage_motzkin._support.pickling import Call
from sage_motzkin._support.rings import with_rationals
from sage_motzkin._support.scalars import is_rounded
from sage_motzkin.weights.affine import AffineWeights
from sage_motzkin.weights.step import triple
from sage_motzkin.weights.totals_memory import checked_length


class Workspace:
    """
    The six parameters of a rule, as attributes, in a ring fit for series arithmetic.

    Symbolic parameters become indeterminates, which keeps expressions in normal
    form, and :meth:`back` puts their values in. The parameters named in
    ``generic`` are treated so too, to pass over a removable singularity.

    INPUT:

    - ``weights`` -- an affine rule
    - ``invert`` -- whether `C` needs an inverse

    EXAMPLES::

        sage: from sage_motzkin import AffineWeights
        sage: from sage_motzkin.kernel.workspace import Workspace
        sage: space = Workspace(AffineWeights(up=sqrt(2), down="k + 3"))
        sage: space.alpha0^2, space.back(space.alpha0^2)
        (alpha0_^2, 2)
    """

    def __init__(
        self, weights: AffineWeights, invert: bool = False, generic: Collection[str] = ()
    ) -> None:
        self.weights = weights
        ring, given = weights.base_ring(), weights.parameters()
        if not ring.characteristic():
            ring = with_rationals(ring, "a series", "")
        if generic or (invert and ring is not SR and not ring(given["C"]).is_unit()):
            ring = ring.fraction_field()
        #: The ring of the results.
        self.target = ring
        values = {name: ring(value) for name, value in given.items()}
        lifted = [
            name
            for name, value in values.items()
            if name in generic or (ring is SR and not _is_rational(value))
        ]
        self._values = [values[name] for name in lifted]
        ring = QQ if ring is SR else ring
        if lifted:
            ring = PolynomialRing(ring, [f"{name}_" for name in lifted]).fraction_field()
            values |= dict(zip(lifted, ring.gens()))
        self.ring = ring
        self.polynomials = PolynomialRing(ring, "t_")
        self.A, self.alpha0, self.B, self.gamma0, self.C, self.beta0 = map(ring, values.values())

    def back(self, value: RingElement) -> RingElement:
        """Return an element of the working ring in the ring of the results."""
        if self._values:
            value = value.numerator()(*self._values) / value.denominator()(*self._values)
        return tidy(self.target(value))

    def terms(self, series: Polynomial, N: int) -> list[RingElement]:
        """Return the first ``N`` coefficients of ``series``, in the ring of the results."""
        terms: list[RingElement] = series.padded_list(N)
        return terms if self.target is self.ring else list(map(self.back, terms))

    def lazy(
        self, block: Callable[[int], Polynomial], origin: Call, variable: str = "t"
    ) -> LazyPowerSeries:
        """Return the lazy series that ``block`` truncates."""
        with_rationals(self.target, "this series", "work in characteristic zero")
        name = triple(self.weights).fresh(variable)

        @safely_interruptible()
        def terms(N: int) -> list[RingElement]:
            return self.terms(block(checked_length(self.weights, N, "the order")), N)

        return lazy_series(terms, self.target, name, origin)


def _is_rational(value: RingElement) -> bool:
    """Return whether a symbolic expression is an exact rational number."""
    return bool(value.is_numeric() and not is_rounded(value) and value.pyobject() in QQ)
