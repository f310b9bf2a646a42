r"""
The six kinds of affine Jacobi data, and the special function of each

In each kind there are hypergeometric functions `N_j` and divisors `d_j` with
`R^{[j]} = N_j/(d_j N_{j-1})`, where `R^{[j]}(s)` is the sum of `W_n s^{-n-1}` for the
rule shifted by `j`. The first kind is that of [Ome]_, and the others are its
confluent limits. The parameters may lie in any field, so that one formula
serves for expressions, for series and for balls.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBall
from sage.structure.element import RingElement
from sage.symbolic.constants import I

from sage_motzkin._support.balls import across_gap, ball
from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.expressions import is_negative, symbolic
from sage_motzkin.spectral.affine_data import AffineData

Map = Callable[[RingElement], RingElement]


class Function(NamedTuple):
    """A hypergeometric function, at the argument ``top / bottom``."""

    upper: list[RingElement]
    lower: list[RingElement]
    top: RingElement
    bottom: RingElement = 1


@dataclass(frozen=True)
class Regime(ABC):
    r"""Levels `Bh + \gamma_0` and couplings `u`, `u(h + a)` or `u(h + a)(h + b)`."""

    B: RingElement
    gamma0: RingElement
    u: RingElement
    a: RingElement = None
    b: RingElement = None
    #: The difference `a - b`, which as a ball is exact if it is an integer.
    gap: RingElement = None
    kappa: RingElement = None

    @abstractmethod
    def function(self, j: int, s: RingElement) -> Function:
        """Return `N_j`."""

    @abstractmethod
    def divisor(self, j: int, s: RingElement) -> RingElement:
        """Return `d_j`."""

    @abstractmethod
    def solution(self, j: int, s: ComplexBall) -> ComplexBall:
        r"""
        Return `N_j/(d_0 \cdots d_j)` up to a factor free of `j`, on the branch of the fraction.

        On the continuous spectrum, this is the limit from one side.
        """

    def meets_continuum(self, s: ComplexBall) -> bool:
        """Return whether the ball ``s`` may hold a point of the continuous spectrum."""
        return False

    def contiguous(self, s: RingElement) -> list[tuple[RingElement, RingElement, Function]]:
        r"""Return the `p, q, F` with `p N_{-1} - \Lambda_0 N_0/d_0 = q F`, where `F` is one function."""
        return []


def _regularized(function: Function) -> ComplexBall:
    """Return the function over the gamma function of its lower parameter, which has no poles."""
    return function.top.hypergeometric(function.upper, function.lower, regularized=True)


class Gauss(Regime):
    r"""Quadratic couplings and `\kappa^2 = B^2 - 4u \ne 0`."""

    def point(self, s: RingElement) -> tuple[RingElement, RingElement]:
        """Return the lower parameter `c(s)` and the argument `r`."""
        r = (self.B * ~self.kappa + 1) / 2
        return (s - self.gamma0) * ~self.kappa + (self.a + self.b - 1) * r, r

    def function(self, j: int, s: RingElement) -> Function:
        c, r = self.point(s)
        return Function([self.a + j, self.b + j], [c + (j + 1)], r)

    def divisor(self, j: int, s: RingElement) -> RingElement:
        return self.kappa * (self.point(s)[0] + j)

    def contiguous(self, s: RingElement) -> list[tuple[RingElement, RingElement, Function]]:
        c, r = self.point(s)
        return [
            (self.kappa * (c - a - b * r), self.kappa * (c - a), Function([a - 1, b], [c], r))
            for a, b in [(self.a - 1, self.b - 1), (self.b - 1, self.a - 1)]
        ]

    def _decay(self, s: ComplexBall) -> RingElement:
        r"""
        Return a real ball that is positive for the sign of `\kappa` that gives the minimal solution.

        The two solutions part geometrically unless `r` has real part 1/2, and then like a power.
        """
        tilt = self.B / self.kappa
        if not tilt.real().is_zero():
            return -tilt.real()
        return (2 * (s - self.gamma0) / self.kappa + (self.a + self.b - 1) * tilt).real()

    def meets_continuum(self, s: ComplexBall) -> bool:
        return bool(self._decay(s).contains_zero())

    def solution(self, j: int, s: ComplexBall) -> ComplexBall:
        kappa = -self.kappa if self._decay(s).mid() < 0 else self.kappa
        (a, b), lower, r, _ = replace(self, kappa=kappa).function(j, s)
        value = across_gap(lambda b: _regularized(Function([a, b], lower, r)), b, a - b)
        return value / kappa ** (j + 1)


class Laguerre(Regime):
    """Quadratic couplings and `B^2 = 4u`; `N_j` is the asymptotic series of Tricomi's `U`."""

    def variable(self, s: RingElement) -> RingElement:
        """Return the `y` in which the continuous spectrum is the positive half-line."""
        return (s - self.gamma0) * (2 * ~self.B) + (self.a + self.b - 1)

    def function(self, j: int, s: RingElement) -> Function:
        return Function([self.a + j, self.b + j], [], 1, self.variable(s))

    def divisor(self, j: int, s: RingElement) -> RingElement:
        return self.variable(s) * (self.B / 2)

    def meets_continuum(self, s: ComplexBall) -> bool:
        y = self.variable(s)
        return bool(y.imag().contains_zero() and not y.real() < 0)

    def solution(self, j: int, s: ComplexBall) -> ComplexBall:
        U = (-self.variable(s)).hypergeometric_U(self.a + j, self.gap + 1)
        return U * (-2 / self.B) ** (j + 1)


class Lommel(Regime):
    r"""Constant couplings and `B \ne 0`; `N_j` is a Bessel function of order `c + j`."""

    def order(self, s: RingElement) -> RingElement:
        """Return `c(s)`."""
        return (self.gamma0 - s) * ~self.B

    def function(self, j: int, s: RingElement) -> Function:
        return Function([], [self.order(s) + (j + 1)], -self.u / self.B**2)

    def divisor(self, j: int, s: RingElement) -> RingElement:
        return -self.B * (self.order(s) + j)

    def solution(self, j: int, s: ComplexBall) -> ComplexBall:
        return _regularized(self.function(j, s)) / (-self.B) ** (j + 1)


class Charlier(Lommel):
    r"""Linear couplings and `B \ne 0`; `N_j` is Kummer's function."""

    def order(self, s: RingElement) -> RingElement:
        return super().order(s) - self.u / self.B**2

    def function(self, j: int, s: RingElement) -> Function:
        return super().function(j, s)._replace(upper=[self.a + j])

    def contiguous(self, s: RingElement) -> list[tuple[RingElement, RingElement, Function]]:
        (a,), (c,), x, _ = lowest = self.function(-1, s)
        return [(self.B * (a + x - c), self.B * (a - c), lowest._replace(upper=[a - 1]))]


class Hermite(Regime):
    """Linear couplings and `B = 0`; `N_j` is the asymptotic series of a Hermite function."""

    def function(self, j: int, s: RingElement) -> Function:
        half = (self.a + j) / 2
        return Function([half, (self.a + j + 1) / 2], [], 2 * self.u, (s - self.gamma0) ** 2)

    def divisor(self, j: int, s: RingElement) -> RingElement:
        return s - self.gamma0

    def meets_continuum(self, s: ComplexBall) -> bool:
        return bool(((s - self.gamma0) / (-self.u).sqrt()).real().contains_zero())

    def solution(self, j: int, s: ComplexBall) -> ComplexBall:
        scale = ~(-2 * self.u).sqrt()
        if ((s - self.gamma0) * scale).real().mid() < 0:
            scale = -scale
        return ((s - self.gamma0) * scale).hermite_H(-self.a - j) * (2 * scale) ** (j + 1)


class Chebyshev(Regime):
    """Constant weights; `N_j` is a power of the Catalan series."""

    def function(self, j: int, s: RingElement) -> Function:
        half = self.u.parent()(j + 1) / 2
        upper = [half, self.u.parent()(j + 2) / 2]
        return Function(upper, [2 * half + 1], 4 * self.u, (s - self.gamma0) ** 2)

    def divisor(self, j: int, s: RingElement) -> RingElement:
        return s - self.gamma0

    def meets_continuum(self, s: ComplexBall) -> bool:
        x = (s - self.gamma0) / (2 * self.u.sqrt())
        return bool(x.imag().contains_zero() and not abs(x.real()) > 1)

    def solution(self, j: int, s: ComplexBall) -> ComplexBall:
        root = self.u.sqrt()
        if ((s - self.gamma0) / root).real().mid() < 0:
            root = -root
        x = (s - self.gamma0) / (2 * root)
        return (root * (x + (x - 1).sqrt() * (x + 1).sqrt())) ** -(j + 1)


def regime(data: AffineData, convert: Map, sqrt: Map) -> Regime:
    """
    Return the regime of ``data``, with parameters made by ``convert`` and ``sqrt``.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.spectral.affine_data import affine_data
        sage: from sage_motzkin.spectral.regimes import regime
        sage: regime(affine_data(StepWeights("k + 2", "3k", "2k + 1"), ""), QQ, sqrt)
        Gauss(B=3, gamma0=0, u=2, a=2, b=1/2, gap=3/2, kappa=1)
    """
    parameters = [*map(convert, data[:3]), *data.offsets(convert, sqrt)]
    if data.degree() == 2:
        square = data.B**2 - 4 * data.u
        if vanishes(square, "B^2 - 4*A*C"):
            return Laguerre(*parameters)
        return replace(Gauss(*parameters), kappa=sqrt(convert(square)))
    if vanishes(data.B, "B"):
        return (Chebyshev, Hermite)[data.degree()](*parameters)
    return (Lommel, Charlier)[data.degree()](*parameters)


def symbolic_regime(data: AffineData) -> Regime:
    r"""
    Return the regime with symbolic parameters.

    A real `\kappa` has the sign opposite to `B`, which is read as positive if in doubt.
    An imaginary one is right for `s` in the upper half-plane.
    """
    found = regime(data, symbolic, lambda x: x.expand().sqrt())
    if isinstance(found, Gauss):
        square = (found.B**2 - 4 * found.u).expand()
        if is_negative(square):
            return replace(found, kappa=I * (-square).sqrt())
        if not is_negative(found.B) and not found.B.is_trivial_zero():
            return replace(found, kappa=-found.kappa)
    return found


def ball_regime(data: AffineData, bits: int) -> Regime:
    """Return the regime with balls of ``bits`` bits as parameters."""
    return regime(data, lambda x: ball(x, "a parameter", bits), lambda x: x.sqrt())
