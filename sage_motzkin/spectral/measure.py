"""The measure whose moments are the returns."""

from contextlib import suppress
from typing import Any

from sage.functions.gamma import gamma
from sage.functions.log import exp
from sage.misc.misc_c import prod
from sage.plot.graphics import Graphics
from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall, RealBallField
from sage.sets.family import Family
from sage.sets.non_negative_integers import NonNegativeIntegers
from sage.sets.real_set import RealSet
from sage.structure.element import Expression, RingElement
from sage.symbolic.constants import I, pi
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import Scalar
from sage_motzkin._support.arguments import nonnegative_integer, precision
from sage_motzkin._support.balls import ball, is_real, is_sharp, refined, rounded
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import is_negative, polynomial_expression, symbolic, value_at
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.pickling import Call, Derived
from sage_motzkin._support.rings import BALL_RINGS
from sage_motzkin._support.scalars import exact, scalar
from sage_motzkin.drawing.measure_plot import draw_measure
from sage_motzkin.drawing.options import with_options
from sage_motzkin.jacobi.continuants import continuants, coupling
from sage_motzkin.spectral import regimes
from sage_motzkin.spectral.affine_data import affine_data
from sage_motzkin.spectral.families import family
from sage_motzkin.spectral.quadrature import gauss_rule, require_positive
from sage_motzkin.spectral.spectrum import Spectrum
from sage_motzkin.weights.step import StepWeights, triple, unrounded

#: Atoms closer than this to an end of the density's interval are not looked for.
EDGE_MARGIN = QQ(2) ** -100


class SpectralMeasure(Derived):
    r"""
    The measure on the real line whose moments are those of a Jacobi fraction.

    It has a density on an interval, atoms, or both. Positions and masses are
    certified balls. An atom within `2^{-100}` of an end of the interval is not found.

    EXAMPLES:

    The Bell numbers are the moments of the Poisson law::

        sage: from sage_motzkin import JacobiFraction
        sage: mu = JacobiFraction("k + 1", "k").measure(); mu
        Measure with infinitely many atoms
        sage: position, mass = mu.atoms(4)[3]
        sage: position.contains_exact(3), mass.overlaps(RBF(exp(-1)/6))
        (True, True)
    """

    def __init__(self, weights: StepWeights, mass: RingElement, origin: Call) -> None:
        super().__init__(origin)
        self._weights, self._mass = unrounded(weights), exact(mass)
        #: The ends of the interval with a density, and the atoms beyond each finite end.
        self._ends: tuple[Expression, Expression] | None = None
        self._outliers: list[tuple[int, Rational, int]] = []
        self._depth = triple(weights).depth()
        if isinstance(self._depth, int):
            require_positive(weights, mass, range(self._depth), "measure")
            return
        couplings = triple(self._weights).coupling()
        # The sign of a coupling at any other height is that at one of these.
        for h in couplings.telling_heights() or range(2 * (self._depth is not None)):
            require_positive(weights, mass, range(h, h + 2), "measure")
        if isinstance(weights.base_ring(), BALL_RINGS):
            raise ValueError("the measure of an infinite fraction needs exact weights, not balls")
        self._base = triple(weights).exceptions()
        data = affine_data(
            self._weights.shift(self._base),
            "a closed description of the measure",
            "gauss_quadrature() approximates the measure",
        )
        self._regime = regime = regimes.symbolic_regime(data)
        require_positive(weights, mass, range(self._base + 4), "measure")
        if couplings.telling_heights() is None:  # the ring is beyond normal forms
            # A quadratic that is positive at 0 and far out can only dip at its vertex.
            vertex = -sum((c for c in (regime.a, regime.b) if c is not None), SR.zero()) / 2
            h = self._base + max(int(vertex.real().n().floor()), 0)
            require_positive(weights, mass, range(h, h + 4), "measure")
        self._find_continuum(regime)
        self._spectrum = Spectrum(self._weights, discrete=self._ends is None)
        if self._ends is None:
            return
        for side, end in zip((1, -1), self._ends):
            if not SR(end).is_infinity():
                edge = ball(end, "an end", 200).real().mid().exact_rational() - side * EDGE_MARGIN
                self._outliers.append((side, edge, self._spectrum.atoms_beyond(edge, side, 200)))

    def _find_continuum(self, regime: regimes.Regime) -> None:
        """Set the ends of the interval that carries a density, if there is one."""
        B, center = regime.B, regime.gamma0
        if isinstance(regime, regimes.Chebyshev):
            self._ends = center - 2 * regime.u.sqrt(), center + 2 * regime.u.sqrt()
        elif isinstance(regime, regimes.Laguerre):
            if not regime.a.imag().is_zero():
                raise NotKnown(
                    "the atoms of this measure accumulate at the end of its density, since the "
                    "couplings have complex zeros; gauss_quadrature() approximates it"
                )
            end = (center - (regime.a + regime.b - 1) * B / 2).expand()
            self._ends = (-Infinity, end) if is_negative(B) else (end, Infinity)
        elif isinstance(regime, regimes.Hermite) or (
            isinstance(regime, regimes.Gauss) and is_negative(B**2 - 4 * regime.u)
        ):
            self._ends = -Infinity, Infinity

    @isolated
    def _repr_(self) -> str:
        size = self.number_of_atoms()
        parts = [f"a density on {self.support()[0]}"] if self._ends else []
        if size:
            parts.append(
                f"{'infinitely many' if size is Infinity else size} atom{'s' * (size != 1)}"
            )
        return f"Measure with {' and '.join(parts)}"

    def number_of_atoms(self) -> Integer | PlusInfinity:
        """
        Return the number of atoms.

        EXAMPLES:

        The semicircle law has none, and the Poisson law has one at each natural number::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction(0, 1).measure().number_of_atoms()
            0
            sage: JacobiFraction("k + 1", "k").measure().number_of_atoms()
            +Infinity
        """
        if self._ends:
            return Integer(sum(size for _, _, size in self._outliers))
        return Integer(self._depth) if isinstance(self._depth, int) else Infinity

    def support(self) -> tuple[RealSet, Any]:
        """
        Return the interval that carries the density, and the family of the atoms' positions.

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction(1, 1).measure().support()
            ([-1, 3], Family ())
        """
        interval = RealSet()
        if self._ends:
            low, high = self._ends
            closed = {"lower_closed": low != -Infinity, "upper_closed": high != Infinity}
            interval = RealSet.interval(low, high, **{k: bool(v) for k, v in closed.items()})
        if self.number_of_atoms() is Infinity:
            return interval, Family(NonNegativeIntegers(), self.atom_position, name="atom")
        return interval, Family([position for position, _ in self.atoms()])

    def _atom(
        self, index: int, side: int, edge: Rational | None, prec: int
    ) -> tuple[RealBall, RealBall]:
        """Return the position and the mass of an atom, scaled to the total mass."""
        position, mass = self._spectrum.atom(index, side, edge, prec)
        return position, rounded(mass * ball(self._mass, "the mass", prec + 20).real(), prec)

    def atom_position(self, i: int | Integer) -> RealBall:
        """
        Return the position of atom ``i``, in the order of :meth:`atoms`.

        INPUT:

        - ``i`` -- nonnegative integer; the number of the atom

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction("k + 1", "k").measure().atom_position(2)
            [2.00000000000000...]
        """
        i = nonnegative_integer(i, "i")
        if self.number_of_atoms() is Infinity:
            return self._atom(i, self._side(), None, 53)[0]
        return self.atoms()[i][0]

    def _side(self) -> int:
        """Return 1 if infinitely many atoms run to the right, and -1 if to the left."""
        return -1 if is_negative(self._regime.B) else 1

    def atoms(
        self, n: int | Integer | None = None, prec: int | Integer = 53
    ) -> list[tuple[RealBall, RealBall]]:
        """
        Return the position and the mass of the first ``n`` atoms, by default of all.

        Finitely many come in increasing order, and infinitely many from their
        finite end. A mass has ``prec`` correct bits, and a position is at least
        that sharp beside its distance to the next.

        INPUT:

        - ``n`` -- (optional) the number of atoms; infinitely many need it
        - ``prec`` -- (default: 53) the number of correct bits

        EXAMPLES:

        A heavy floor pulls an atom out of the semicircle::

            sage: from sage_motzkin import JacobiFraction, StepWeights
            sage: JacobiFraction(StepWeights(1, 0, 1).with_floor(level=2)).measure().atoms(prec=20)
            [([2.50000...], [0.75000...])]
        """
        prec, size = precision(prec), self.number_of_atoms()
        if n is None and size is Infinity:
            raise ValueError("there are infinitely many atoms; ask for the first n by atoms(n)")
        n = size if n is None else min(nonnegative_integer(n, "n"), size)
        if isinstance(self._depth, int):
            return list(zip(*gauss_rule(self._weights, self._mass, self._depth, prec)))[:n]
        if size is Infinity:
            return [self._atom(i, self._side(), None, prec) for i in range(n)]
        places = [(i, side, edge) for side, edge, m in self._outliers for i in range(m)[::side]]
        return [self._atom(*place, prec) for place in places[:n]]

    @isolated
    def density(self, x: Scalar | None = None, prec: int | Integer = 53) -> RealBall | Expression:
        r"""
        Return the density at ``x`` as a ball, or with no ``x`` as an expression.

        The expression holds on the interval of :meth:`support`, and exists for the Laguerre,
        Hermite and Meixner-Pollaczek families, and for fractions that are constant from some
        height on. The ball is `|\mathrm{Im} R(x + i0)|/\pi`.

        INPUT:

        - ``x`` -- (optional) a real number
        - ``prec`` -- (default: 53) the number of correct bits

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: mu = JacobiFraction(0, "k").measure()
            sage: mu.density()
            1/2*sqrt(2)*e^(-1/2*x^2)/sqrt(pi)
            sage: mu.density(1).overlaps(RBF(mu.density().subs(x=1)))
            True

        The law of Kesten and McKay, whose moments count closed walks on a tree of degree 3::

            sage: JacobiFraction(0, "3 for k = 1; 2 otherwise").measure().density()
            -3/2*sqrt(-x^2 + 8)/(pi*(x^2 - 9))
        """
        if x is None:
            return self._formula()
        x, prec = exact(scalar(x, "x")), precision(prec)
        point = ball(x, "x", 200)
        if not is_real(point):
            raise ValueError(f"x = {x} is not real; the density lives on the real line")
        low, high = (RealBallField(200)(end) for end in self._ends or (Infinity, -Infinity))
        if not self._ends or point.real() < low or point.real() > high:
            return RealBallField(prec + 4).zero()
        at_end = any(
            point.real().overlaps(end) and SR(x) == exact_end
            for end, exact_end in zip((low, high), self._ends)
        )

        def enclosure(bits: int) -> RealBall | None:
            if at_end:  # The resolvent is real there, whatever the density tends to.
                return self._density_at_an_end(x, bits)
            value = self._spectrum.tails(x, 0, bits)[0] * ball(self._mass, "the mass", bits)
            return abs(value.imag()) / RealBallField(bits).pi()

        value = refined(enclosure, prec, is_sharp(x))
        if value is None:
            raise ValueError(
                f"no density at x = {x}, which is at an end of the support or too far in a tail; "
                "move x inward"
            )
        return value

    def _density_at_an_end(self, x: RingElement, bits: int) -> RealBall | None:
        """Return the value of the formula of the density, or ``None`` if it has no finite one."""
        with suppress(NotKnown):
            value = value_at(self._formula(), {triple(self._weights).symbol("x"): x})
            return None if value is None else ball(value, "x", bits).real()
        return None

    def _formula(self) -> Expression:
        """Return the density of a classical family."""
        if self._ends is None:
            return SR.zero()
        if isinstance(self._regime, regimes.Chebyshev) and self._base:
            return self._over_semicircle()
        F = family(self._regime, self._origin)
        if self._base or not F.association.is_trivial_zero():
            raise NotKnown(
                "no formula is known for this density; give a number, as in density(1), for a value"
            )
        y = ((triple(self._weights).symbol("x") - F.shift) / F.scale).expand()
        if F.name == "Chebyshev":
            standard = 2 / pi * (1 - y**2).sqrt()
        elif F.name == "Hermite":
            standard = exp(-(y**2) / 2) / (2 * pi).sqrt()
        elif F.name == "Laguerre":
            standard = y ** F.parameters["alpha"] * exp(-y) / gamma(F.parameters["alpha"] + 1)
        else:
            lam, phi = F.parameters.values()
            front = (2 * phi.sin()) ** (2 * lam) / (2 * pi * gamma(2 * lam))
            standard = front * exp((2 * phi - pi) * y) * abs(gamma(lam + I * y)) ** 2
        return symbolic(self._mass) * standard / abs(F.scale)

    def _over_semicircle(self) -> Expression:
        r"""
        Return the density of a fraction that is constant from height `b` on.

        For the resolvent `T` of that tail, it is the semicircle law times
        `\Lambda_1 \cdots \Lambda_b/|\Pi_b - \Lambda_b \Pi_{b-1} T|^2`.
        """
        x, u = triple(self._weights).symbol("x"), self._regime.u
        polynomials, y = PolynomialRing(self._weights.base_ring(), "s_"), x - self._regime.gamma0
        links = [symbolic(coupling(self._weights, h + 1)) for h in range(self._base)]
        before, last = (
            polynomial_expression(continuants(self._weights, polynomials, 0, h)[0], x)
            for h in (self._base - 1, self._base)
        )
        norm = last**2 - links[-1] * before * (last * y - links[-1] * before) / u
        scale = prod(links, symbolic(self._mass)) / (2 * u * pi)
        return scale * (4 * u - y**2).expand().sqrt() / norm.expand()

    def plot(
        self,
        xmin: RingElement | float | None = None,
        xmax: RingElement | float | None = None,
        **options: object,
    ) -> Graphics:
        """
        Return a picture of the density as a curve and of the atoms as stems.

        By default it shows four standard deviations around the mean, and every outlying atom.

        INPUT:

        - ``xmin``, ``xmax`` -- the range that is shown
        - ``options`` -- graphics options, such as ``figsize``, ``title`` and ``color``

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction(0, "k + 1").measure().plot()
            Graphics object consisting of 2 graphics primitives
        """
        mean = float(self._weights.level(0))
        reach = 4 * float(coupling(self._weights, 1)) ** 0.5
        left = mean - reach if xmin is None else float(xmin)
        right = mean + reach if xmax is None else float(xmax)
        shown = None
        if self.number_of_atoms() is Infinity:
            far = QQ(right if self._side() > 0 else left) + EDGE_MARGIN
            shown = self._spectrum.atoms_beyond(far, self._side(), 100)
        atoms = [(float(x), float(m)) for x, m in self.atoms(shown, prec=8)]
        if xmin is not None or xmax is not None or shown is not None:
            atoms = [(x, m) for x, m in atoms if left <= x <= right]
        curve = []
        if self._ends:
            low, high = max(left, float(self._ends[0])), min(right, float(self._ends[1]))
            points = [low + (high - low) * (i + 0.5) / 240 for i in range(240) if low < high]
            curve = [(x, float(self.density(x, prec=12))) for x in points]
        return with_options(draw_measure(curve, atoms), options)
