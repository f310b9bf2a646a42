"""The operator that takes one row polynomial to the next."""

from collections.abc import Callable

from sage.misc.latex import latex
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement

from sage_motzkin._support.aliases import Scalar
from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.pickling import Call, Derived, Public
from sage_motzkin._support.rings import CONVERSION_ERRORS
from sage_motzkin.weights.affine import AffineWeights
from sage_motzkin.weights.step import triple


class RowOperator(Derived):
    r"""
    The map `f \mapsto Q f' + (\alpha_0 x + \gamma_0) f + (\beta_0 - C) (f - f(0))/x`.

    Here `Q = A x^2 + B x + C`. Call the operator on a polynomial in `x`.

    EXAMPLES::

        sage: from sage_motzkin import AffineWeights, DifferentialKernel
        sage: T = DifferentialKernel(AffineWeights(up="k + 1", down="k + 3")).row_operator(); T
        f |--> (x^2 + 1)*f' + (x)*f + (2)*(f - f(0))/x
        sage: T(T(1))
        2*x^2 + 3
    """

    def __init__(self, weights: AffineWeights) -> None:
        super().__init__(
            Call(Call(Public("DifferentialKernel"), "__call__", weights), "row_operator")
        )
        A, alpha0, B, gamma0, C, beta0 = weights.parameters().values()
        self._ring = PolynomialRing(weights.base_ring(), triple(weights).fresh("x"))
        self._parts = [self._ring(part) for part in ([C, B, A], [gamma0, alpha0], [beta0 - C])]

    def __call__(self, f: Scalar) -> Polynomial:
        """
        Return the row that follows the polynomial ``f``.

        INPUT:

        - ``f`` -- a polynomial in `x`, or a constant

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: M = WeightedMotzkinPaths()
            sage: M.kernel().row_operator()(M.row_polynomial(2)), M.row(3)
            (x^3 + 3*x^2 + 5*x + 4, [4, 5, 3, 1])
        """
        try:
            f = self._ring(f)
        except CONVERSION_ERRORS:
            raise TypeError(f"the operator acts on {self._ring}, not on {f!r}") from None
        Q, multiplier, excess = self._parts
        image = Q * f.derivative() + multiplier * f + excess * f.shift(-1)
        return self._ring(list(map(tidy, image.list())))

    def _terms(self, patterns: list[str], show: Callable[[RingElement], str]) -> str:
        """Return the sum of the nonzero parts, each written into its pattern."""
        nonzero = nonzero_test(self._ring.base_ring())
        shown = [
            pattern % show(part)
            for pattern, part in zip(patterns, self._parts)
            if any(map(nonzero, part.list()))
        ]
        return " + ".join(shown) or "0"

    def _repr_(self) -> str:
        patterns = ["(%s)*f'", "(%s)*f", f"(%s)*(f - f(0))/{self._ring.gen()}"]
        return "f |--> " + self._terms(patterns, repr)

    def _latex_(self) -> str:
        patterns = ["(%s) f'", "(%s) f", rf"(%s) \frac{{f - f(0)}}{{{latex(self._ring.gen())}}}"]
        return r"f \mapsto " + self._terms(patterns, latex)
