"""The Gauss quotient at a positive integer index, as a logarithmic derivative."""

from dataclasses import dataclass
from typing import Any

from sage.arith.misc import factorial
from sage.functions.hypergeometric import hypergeometric
from sage.misc.latex import latex
from sage.rings.complex_arb import ComplexBallField
from sage.structure.element import Expression, RingElement
from sage.symbolic.function import BuiltinFunction

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.pickling import Call, Derived
from sage_motzkin._support.scalars import as_integer
from sage_motzkin.spectral.regimes import Gauss

FORMS = ("gauss", "derivatives", "beta")


class IncompleteBeta(BuiltinFunction):
    r"""
    The symbolic function `B_z(p, q) = \int_0^z v^{p-1} (1 - v)^{q-1} dv`, which Sage lacks.

    EXAMPLES::

        sage: from sage_motzkin.spectral.integer_index import incomplete_beta
        sage: incomplete_beta(x, 2, 3).diff(x), incomplete_beta(1/2, 2, 1).n()
        ((x - 1)^2*x, 0.125000000000000)
    """

    def __init__(self) -> None:
        BuiltinFunction.__init__(self, "incomplete_beta", nargs=3)

    def _derivative_(
        self, z: RingElement, p: RingElement, q: RingElement, diff_param: int
    ) -> Expression:
        if diff_param:
            raise NotImplementedError("the incomplete beta function is differentiated in z only")
        return z ** (p - 1) * (1 - z) ** (q - 1)

    def _evalf_(
        self,
        z: RingElement,
        p: RingElement,
        q: RingElement,
        parent: Any = None,
        algorithm: Any = None,
    ) -> Any:
        z, p, q = map(ComplexBallField(2 * parent.precision() + 50), (z, p, q))
        value = (z**p / p * z.hypergeometric([p, 1 - q], [p + 1])).mid()
        return parent(value.real()) if value.imag().is_zero() else parent.algebraic_closure()(value)

    def _print_latex_(self, z: RingElement, p: RingElement, q: RingElement) -> str:
        return rf"\mathrm{{B}}_{{{latex(z)}}}\left({latex(p)}, {latex(q)}\right)"


incomplete_beta = IncompleteBeta()


@dataclass(eq=False, repr=False)
class LogarithmicDerivative(Derived):
    """
    The number ``constant`` times the derivative of the logarithm of ``function`` at ``point``.

    EXAMPLES::

        sage: from sage_motzkin import AffineWeights, HypergeometricQuotient
        sage: R = HypergeometricQuotient(AffineWeights(up="k + 2", down="-k - 2"))
        sage: R.logarithmic_derivative().function
        hypergeometric((1, 1), (1/2*s + 3/2,), z)
    """

    constant: Expression
    function: Expression
    variable: Expression
    point: Expression

    @isolated
    def _repr_(self) -> str:
        z = self.variable
        return f"({self.constant}) * d/d{z} log({self.function}) at {z} = {self.point}"

    @isolated
    def _latex_(self) -> str:
        z = latex(self.variable)
        return (
            rf"\left. {latex(self.constant)} \frac{{d}}{{d{z}}} \log \left({latex(self.function)}"
            rf"\right) \right|_{{{z} = {latex(self.point)}}}"
        )

    @isolated
    def expression(self) -> Expression:
        """
        Return the value, with the derivative carried out.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, HypergeometricQuotient
            sage: R = HypergeometricQuotient(AffineWeights(up="k + 2", down="-k - 2"))
            sage: R.logarithmic_derivative("beta").expression().subs(s=4).n(30), R(4, prec=30)
            (0.21..., [0.21...])
        """
        quotient = self.constant * self.function.diff(self.variable) / self.function
        return quotient.subs({self.variable: self.point})


def logarithmic_derivative(
    regime: Gauss, s: Expression, z: Expression, form: str, origin: Call
) -> LogarithmicDerivative:
    """Return `R(s)` in the given form; either index may be the integer."""
    indices = [regime.b - 1, regime.a - 1]
    if (as_integer(indices[0]) or 0) < 1:
        indices.reverse()
    m, other = as_integer(indices[0]) or 0, indices[1]
    if m < 1 or vanishes(other, "the dual index"):
        raise ValueError(
            f"no logarithmic derivative: of the indices {regime.b - 1} and {regime.a - 1}, one "
            "must be a positive integer and the other nonzero; expression() works for any"
        )
    c, r = regime.point(s)
    if form == "gauss":
        function = hypergeometric([other, m], [c], z)
    else:
        base = hypergeometric([other, 1], [c], z)
        if form == "beta":
            area = incomplete_beta(z, c - 1, other - c + 1)
            base = (c - 1) * z ** (1 - c) * (1 - z) ** (c - other - 1) * area
        function = (z ** (m - 1) * base).diff(z, m - 1) / factorial(m - 1) if m > 1 else base
    return LogarithmicDerivative(origin, 1 / (regime.kappa * m * other), function, z, r)
