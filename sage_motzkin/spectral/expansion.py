r"""
Hypergeometric functions expanded at `s = \infty`

Each term of these series is smaller than the one before by a power of `z = 1/s`,
so finitely many terms give any number of exact coefficients. The square roots
in the parameters are adjoined to the field, and cancel from the quotients.
"""

from sage.misc.misc_c import prod
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin._support.rings import CONVERSION_ERRORS
from sage_motzkin.engine.division import divide
from sage_motzkin.spectral.affine_data import AffineData
from sage_motzkin.spectral.regimes import regime


class Expansion:
    r"""
    The solutions `N_j/(d_0 \cdots d_j)` of a regime, as series in `z` over :attr:`polynomials`.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.spectral.affine_data import affine_data
        sage: from sage_motzkin.spectral.expansion import Expansion
        sage: Expansion(affine_data(StepWeights(1, 0, 1), ""), QQ).solution(0, 6)
        2*z_^5 + z_^3 + z_
    """

    def __init__(self, data: AffineData, field: Parent) -> None:
        self._fields = [field]
        self._regime = regime(data, field, self._sqrt)
        self.polynomials = PolynomialRing(self._fields[-1], "z_")

    def _sqrt(self, square: RingElement) -> RingElement:
        """Return a root of ``square``, in an extension if need be."""
        field = self._fields[-1]
        square = field(square)
        try:
            if field is SR or square.is_square():
                return field(square.sqrt())
        except (*CONVERSION_ERRORS, AttributeError):
            pass  # a formal root serves whether or not there is one already
        name = f"root{len(self._fields)}_"
        if field is QQ:
            self._fields.append(QuadraticField(square, name))
        else:
            self._fields.append(field["y_"].quotient(field["y_"]([-square, 0, 1]), name))
        return self._fields[-1].gen()

    def descend(self, value: RingElement) -> RingElement:
        """Return an element that holds no root in the first field."""
        for _ in self._fields[1:]:
            value = value.list()[0]
        return value.normalize().expand() if self._fields[0] is SR else value

    def _ratio(self, top: RingElement, bottom: RingElement) -> tuple[Polynomial, Polynomial]:
        """Return a quotient of polynomials in `s` as one in `z`, whose second part starts with 1."""
        top, bottom = self.polynomials(top), self.polynomials(bottom)
        unit = ~bottom.leading_coefficient()
        return top.reverse(bottom.degree()) * unit, bottom.reverse() * unit

    @safely_interruptible()
    def solution(self, j: int, N: int) -> Polynomial:
        """Return ``N`` terms of the solution at height ``j``."""
        s = self.polynomials.gen()
        upper, lower, top, bottom = self._regime.function(j, s)
        ratios: list[tuple[Polynomial, Polynomial]] = []
        order = 0
        while order < N:
            m = len(ratios)
            rise, fall = prod(a + m for a in upper) * top, prod(c + m for c in lower) * bottom
            if not rise:
                break
            ratios.append(self._ratio(rise, fall * (m + 1)))
            order += ratios[-1][0].valuation()
        numerator = denominator = self.polynomials.one()
        for rise, fall in reversed(ratios):
            denominator = denominator._mul_trunc_(fall, N)
            numerator = denominator + numerator._mul_trunc_(rise, N)
        for i in range(j + 1):
            rise, fall = self._ratio(1, self._regime.divisor(i, s))
            numerator, denominator = numerator * rise, denominator._mul_trunc_(fall, N)
        return divide(numerator, denominator, N)
