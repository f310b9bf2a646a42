"""
A polynomial equation or a linear differential equation for a series in closed form, with a proof

Sums, products, quotients and roots of algebraic functions are algebraic. The exponential, the logarithm,
the sine, their relatives and the hypergeometric functions obey linear differential equations at any
algebraic argument, and so do their sums and products. ``series.closure`` finds these equations.
"""

from contextlib import suppress
from functools import partial, reduce

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.limits import HIGHEST_ALGEBRAIC_DEGREE
from sage_motzkin._support.rings import converted
from sage_motzkin._support.smallest_rings import rational_functions
from sage_motzkin.definitions.elementary_series import coefficients
from sage_motzkin.definitions.implicit_functions import REVERSION, SOLUTION
from sage_motzkin.definitions.solutions import defined_series
from sage_motzkin.definitions.term_values import in_usual_ring
from sage_motzkin.definitions.trees import evaluated, free_names, operator_name
from sage_motzkin.series.closure.combinations import Combination
from sage_motzkin.series.closure.differential_algebra import DifferentialAlgebra
from sage_motzkin.series.kinds.algebraic_kind import vanishing_factor

#: The functions `f` with `f'' = sign \cdot f`, and that sign.
_OSCILLATORS = {"sin": -1, "cos": -1, "sinh": 1, "cosh": 1}
#: The functions whose derivative is a simpler function.
_ANTIDERIVATIVES = {"log", "erf", "erfi"} | {
    f"arc{name}{h}" for name in ("sin", "cos", "tan", "cot") for h in ("", "h")
}


class SeriesAlgebra(DifferentialAlgebra):
    """
    The functions that formulas in ``x`` give. The other letters lie in the field ``constants``.

    EXAMPLES::

        sage: from sage_motzkin.definitions.series_closure import SeriesAlgebra
        sage: algebra = SeriesAlgebra(QQ, x)
        sage: algebra.linear_equation(algebra.element(exp(x)/(1 - x)))
        [0, z_ - 2, -z_ + 1]
    """

    def __init__(self, constants: Parent, x: Expression) -> None:
        super().__init__(constants)
        self._x = x

    def _leaf(self, node: Expression) -> Combination:
        """Return the variable, a parameter or a number."""
        if node.is_trivially_equal(self._x):
            return self.scalar(self.variable)
        with suppress(DoesNotExist):
            return self.scalar(self.coefficient(converted(self.constants, node)))
        if node.is_numeric() and node.real() in QQ and node.imag() in QQ:
            imaginary = self.root(self.scalar(-1), 2).scaled(QQ(node.imag()))
            return self.scalar(QQ(node.real())) + imaginary
        return self.exponential(self.scalar(0), repr(node))

    def _rate(self, u: Combination) -> Combination:
        """Return the logarithmic derivative of a function."""
        return self.product(self.derivative(u), self.inverse(u))

    def _power(self, node: Expression, base: Combination, exponent: Combination) -> Combination:
        e = node.operands()[1]
        if e in ZZ:
            return self.power(base, int(ZZ(e)))
        if e.has(self._x):
            raise NotKnown(f"the exponent of {node} is not constant")
        if e in QQ and self.is_algebraic(base) and QQ(e).denominator() <= HIGHEST_ALGEBRAIC_DEGREE:
            whole, rest = QQ(e).numerator().quo_rem(QQ(e).denominator())
            root = self.root(base, int(QQ(e).denominator()))
            return self.product(self.power(base, int(whole)), self.power(root, int(rest)))
        return self.exponential(self.product(exponent, self._rate(base)), repr(node))

    def _hypergeometric(self, node: Expression, u: Combination) -> Combination:
        r"""Return a hypergeometric or a Bessel function, by its equation in `\theta = u \, d/du`."""
        theta = PolynomialRing(self.constants, "theta_").gen()
        *parameters, _ = node.operands()
        try:
            if operator_name(node) == "hypergeometric":
                upper, lower = (
                    [converted(self.constants, c) for c in p.operands()] for p in parameters
                )
                plain = prod((theta + b - 1 for b in lower), theta)
                moved, factor = prod((theta + a for a in upper), theta**0), u
            else:
                plain = theta**2 - converted(self.constants, parameters[0]) ** 2
                moved = theta**0 if operator_name(node) == "bessel_I" else -(theta**0)
                factor = self.product(u, u)
        except DoesNotExist:
            raise NotKnown(f"the parameters of {node} are not rational") from None
        equation = [
            self.scalar(self.coefficient(plain[i])) - factor.scaled(self.coefficient(moved[i]))
            for i in range(max(plain.degree(), moved.degree()) + 1)
        ]
        return self.solution(equation, self._rate(u), repr(node))

    def _implicit(self, node: Expression, u: Combination) -> Combination:
        """Return a series that an equation or a reversion defines, at the argument ``u``."""
        body, *bound, _ = node.operands()
        if operator_name(node) == SOLUTION:
            rows = [p.list() for p in defined_series(body, *bound).polynomial]
        else:  # the inverse function exchanges the two variables of the polynomial
            P = minimal_polynomial(body, *bound)
            rows = [[p[j] for p in P] for j in range(max(p.degree() for p in P) + 1)]
        scalars = ([self.scalar(self.coefficient(c)) for c in row] for row in rows)
        return self.algebraic([self.polynomial_at(row, u) for row in scalars], repr(node))

    def _parts(self, node: Expression) -> list[Expression]:
        name, operands = operator_name(node), [*node.operands()]
        if name in _ANTIDERIVATIVES:
            y = SR.var("y_")
            return [*operands, node.operator()(y).diff(y).subs({y: operands[0]})]
        return operands if name in ("+", "*", "^") else operands[-1:]

    def _combine(self, node: Expression, parts: list[Combination]) -> Combination:
        name = operator_name(node)
        if not name:
            return self._leaf(node)
        if name == "+":
            return Combination.sum(parts)
        if name == "*":
            return reduce(self.product, parts)
        if name == "^":
            return self._power(node, *parts)
        if name == "exp":
            return self.exponential(self.derivative(parts[0]), repr(node))
        if name in _OSCILLATORS:
            equation = [*map(self.scalar, (-_OSCILLATORS[name], 0, 1))]
            return self.solution(equation, self.derivative(parts[0]), repr(node))
        if name in _ANTIDERIVATIVES:
            return self.antiderivative(
                self.product(self.derivative(parts[0]), parts[1]), repr(node)
            )
        if name in ("hypergeometric", "bessel_I", "bessel_J"):
            return self._hypergeometric(node, parts[0])
        if name in (SOLUTION, REVERSION):
            return self._implicit(node, parts[0])
        if not node.has(self._x):
            return self._leaf(node)
        raise NotKnown(f"the formula has the function {name}, which obeys no known linear equation")

    def element(self, formula: Expression) -> Combination:
        """Return a formula as a combination, or raise ``NotKnown`` with the part that stands in the way."""
        return evaluated(formula, self._parts, self._combine)

    def minimal_polynomial(self, element: Combination, formula: Expression) -> Polynomial:
        """Return the minimal polynomial of the combination of an algebraic ``formula``."""
        P = PolynomialRing(self.polynomials, "F_")(self.polynomial_equation(element))
        expansion = partial(coefficients, formula, self._x)
        return vanishing_factor(P, lambda N: in_usual_ring(expansion(N)))


def minimal_polynomial(formula: Expression, x: Expression) -> Polynomial:
    """
    Return the minimal polynomial of an algebraic power series in ``x``, or raise ``NotKnown``.

    EXAMPLES::

        sage: from sage_motzkin.definitions.series_closure import minimal_polynomial
        sage: minimal_polynomial((1 - sqrt(1 - 4*x))/(2*x), x)
        z_*F_^2 - F_ + 1
    """
    algebra = SeriesAlgebra(rational_functions(free_names(formula) - {str(x)}), x)
    return algebra.minimal_polynomial(algebra.element(formula), formula)
