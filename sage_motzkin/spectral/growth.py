"""The growth of the returns."""

from sage.functions.gamma import gamma
from sage.functions.log import exp, lambert_w, log
from sage.functions.other import factorial
from sage.functions.trig import arctan
from sage.misc.latex import latex
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.expressions import is_negative, symbolic
from sage_motzkin._support.pickling import Call, Derived
from sage_motzkin.spectral import regimes
from sage_motzkin.spectral.affine_data import affine_data
from sage_motzkin.spectral.algebraic_growth import algebraic_term
from sage_motzkin.weights.step import StepWeights, triple


class Asymptotics(Derived):
    """
    What is known of the growth of the returns `W_n`.

    EXAMPLES::

        sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
        sage: WeightedMotzkinPaths(AffineWeights(up="k + 1", level="2k + 1", down="k + 1")).asymptotics()
        W_n ~ factorial(n), and W(t) has radius of convergence 1
        sage: WeightedMotzkinPaths(AffineWeights(up=1, level="k", down=1)).asymptotics()
        the leading term of W_n is not known, and W(t) has radius of convergence +Infinity
    """

    def __init__(self, weights: StepWeights, origin: Call) -> None:
        super().__init__(origin)
        self._radius: Expression | None = None
        self._term: Expression | None = None
        n = triple(weights).symbol("n")
        self._from_special_functions(weights, n)
        if self._term is None and (term := algebraic_term(weights, n)) is not None:
            self._term, self._radius = term, SR(Infinity)
        if all(f.period() for f in triple(weights)):
            self._radius = SR(Infinity)

    def _from_special_functions(self, weights: StepWeights, n: Expression) -> None:
        """Set what the affine regime of the rule tells."""
        ends = triple(weights).depth()
        if isinstance(ends, int):
            first = symbolic(weights.level(0))
            self._radius, self._term = SR(Infinity), first**n if ends == 1 and first else None
            return
        try:
            data = affine_data(weights.shift(triple(weights).exceptions()), "asymptotics")
        except ValueError:
            symbolic(weights.base_ring().one())  # growth has no meaning in a finite ring
            return
        regime = regimes.symbolic_regime(data)
        if data.degree() < 2:
            self._radius = SR(Infinity)
        if triple(weights).exceptions():  # it changes the constant, and may add a pole
            return
        positive = [c for c in (regime.u, regime.a, regime.b) if c is not None]
        tilt = regime.gamma0 if vanishes(regime.B, "B") else regime.B
        level = vanishes(tilt, "gamma0")
        sign = 1 if level or is_negative(-tilt) else -1 if is_negative(tilt) else 0
        if not (sign and regime.gamma0.imag().is_zero() and all(is_negative(-c) for c in positive)):
            return
        # Negating every level multiplies W_n by (-1)^n.
        B, gamma0 = sign * regime.B, sign * regime.gamma0
        if data.degree() == 2:
            self._radius, self._term = _factorial_growth(regime, B, gamma0, n)
        else:
            self._term = _slower_growth(regime, B, gamma0, n)
            if self._term is not None and level:
                self._term *= 1 + (-1) ** n
        if self._term is not None and sign < 0:
            self._term *= (-1) ** n

    def _repr_(self) -> str:
        term = (
            "the leading term of W_n is not known" if self._term is None else f"W_n ~ {self._term}"
        )
        if self._radius is None:
            return f"{term}, nor is the radius of convergence of W(t)"
        return f"{term}, and W(t) has radius of convergence {self._radius}"

    def _latex_(self) -> str:
        term, radius = ("?" if x is None else latex(x) for x in (self._term, self._radius))
        return rf"W_n \sim {term},\quad \rho = {radius}"

    def radius(self) -> Expression:
        r"""
        Return the radius of convergence of `W(t) = \sum_n W_n t^n/n!`.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(AffineWeights(up="k + 1", down="k + 3")).asymptotics().radius()
            1/2*pi
        """
        return _known(self._radius, "the radius")

    def leading_term(self) -> Expression:
        """
        Return an expression in ``n`` whose ratio to `W_n` tends to 1, where `W_n` is not zero.

        EXAMPLES::

            sage: from sage_motzkin import WeightedMotzkinPaths
            sage: M = WeightedMotzkinPaths()
            sage: term = M.asymptotics().leading_term(); term
            1/2*3^(n + 3/2)/(sqrt(pi)*n^(3/2))
            sage: (M.total_weight(1000) / term.subs(n=1000)).n(digits=3)
            0.998
        """
        return _known(self._term, "the leading term")


def _known(value: Expression | None, what: str) -> Expression:
    """Return ``value`` unless it is missing."""
    if value is None:
        raise ValueError(
            f"{what} is not known for this rule; it needs rational weights that repeat and returns "
            "that do not oscillate, or affine weights at every height and positive couplings, "
            "which are quadratic, or else have B = 0 or the factor k + 1; "
            "returns() gives the terms, and assume() the signs of any parameters"
        )
    return value


def _factorial_growth(
    regime: regimes.Regime, B: Expression, gamma0: Expression, n: Expression
) -> tuple[Expression | None, Expression | None]:
    """Return the first time the flow blows up, and the term that this singularity gives."""
    u, a, b = regime.u, regime.a, regime.b
    square = (B**2 - 4 * u).expand()
    centered = vanishes(B, "B")
    if vanishes(square, "B^2 - 4*A*C"):
        radius = 2 / B
    elif is_negative(square):
        root = (-square).sqrt()
        radius = pi / root if centered else 2 * arctan(root / B) / root
    elif is_negative(-square):
        root = square.sqrt()
        radius = log((B + root) / (B - root)) / root
    else:
        return None, None
    drift = gamma0 - (a + b - 1) * B / 2
    constant = exp(drift * radius) * (u.sqrt() * radius) ** (1 - a - b) / (gamma(a) * gamma(b))
    if centered:  # the mirror image of the singularity is as close
        constant *= 1 + (-1) ** n * exp(-2 * gamma0 * radius)
    growth = SR.one() if (radius - 1).is_trivial_zero() else (1 / radius) ** n
    return radius, constant * factorial(n) * n ** (a + b - 2) * growth


def _slower_growth(
    regime: regimes.Regime, B: Expression, gamma0: Expression, n: Expression
) -> Expression | None:
    """Return the leading term from the right end of the measure, by Laplace's method."""
    u, a, half = regime.u, regime.a, QQ((1, 2))
    if isinstance(regime, regimes.Chebyshev):
        edge = gamma0 + 2 * u.sqrt()
        return edge ** (n + 3 * half) / (2 * pi.sqrt() * u ** (3 * half / 2) * n ** (3 * half))
    if isinstance(regime, regimes.Hermite):
        g = gamma0 / u.sqrt()
        saddle = (u * n) ** (n / 2) * exp(g * n.sqrt() - n / 2 - g**2 / 4)
        return saddle * n ** (a - 1) / (SR(2).sqrt() * gamma(a))
    if isinstance(regime, regimes.Charlier) and vanishes(a - 1, "a - 1"):
        mean = u / B**2
        w = lambert_w(n / mean)
        return (B * n / w) ** n * exp(n / w - n - mean + (gamma0 / B - mean) * w) / (1 + w).sqrt()
    return None
