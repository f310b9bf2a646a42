"""Jacobi continued fractions."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from operator import methodcaller
from typing import Any

from sage.matrix.constructor import matrix
from sage.misc.latex import latex_variable_name
from sage.misc.misc_c import prod
from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.integer import Integer
from sage.rings.lazy_series import LazyPowerSeries
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.real_arb import RealBall
from sage.structure.element import Expression, Matrix, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import Ball, Reduction, Scalar, TermsLike, WeightLike
from sage_motzkin._support.arguments import integer, nonnegative_integer, precision
from sage_motzkin._support.equality import identical, vanishes
from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.isolation import isolated, isolation
from sage_motzkin._support.lazy_series import lazy_series
from sage_motzkin._support.pickling import Call, Public
from sage_motzkin._support.rings import common_ring, fraction_field, refuse_floats
from sage_motzkin._support.scalars import exact, scalar
from sage_motzkin._support.term_lists import in_one_ring, is_endless, term_list
from sage_motzkin.counting import totals
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.weight_input import read_constant, read_weight
from sage_motzkin.hankel.jacobi_forms import moments_at
from sage_motzkin.hankel.routes import is_symbolic_size, symbolic_determinant
from sage_motzkin.jacobi import conversions
from sage_motzkin.jacobi.continuants import coefficients_in, continuants, coupling, polynomial_value
from sage_motzkin.jacobi.fraction_text import fraction_text
from sage_motzkin.jacobi.hankel import JacobiCoefficients
from sage_motzkin.jacobi.lazy_moments import Moments, deferred
from sage_motzkin.jacobi.point_values import value_at_point
from sage_motzkin.objects.continued_fraction import ContinuedFraction, fraction_of
from sage_motzkin.objects.questions import SequenceQuestions
from sage_motzkin.sequences.known_sequence import KnownSequence, Returns
from sage_motzkin.series.proved_series import remembered
from sage_motzkin.series.reindexing import Reindexing
from sage_motzkin.spectral import quadrature
from sage_motzkin.spectral.families import PolynomialFamily, named_family
from sage_motzkin.spectral.measure import SpectralMeasure
from sage_motzkin.weights.contraction import contraction
from sage_motzkin.weights.fraction_data import FractionData, constant
from sage_motzkin.weights.step import Recipe, StepWeights, assemble, copied, triple, unrounded
from sage_motzkin.weights.totals_memory import check_totals, checked_length

#: The number of levels that are printed.
SHOWN_LEVELS = 3
#: A fraction that ends after more levels is compared by its formulas.
LISTED_LEVELS = 10**4


class JacobiFraction(SequenceQuestions):
    r"""
    The continued fraction of the ordinary series `\sum_n W_n z^n` of the returns,

    .. MATH::

        \cfrac{W_0}{1 - \gamma_0 z - \cfrac{\Lambda_1 z^2}{1 - \gamma_1 z - \ddots}}.

    INPUT:

    - ``levels`` -- `\gamma_k` for `k \ge 0`, given like a step weight; or a step rule,
      whose coupling `\Lambda_{k+1}` is ``up(k)*down(k)``, with ``down(k)`` arriving at `k`; or any sequence
      object, whose terms are then the moments
    - ``couplings`` -- `\Lambda_k` for `k \ge 1`, given like a step weight; a list starts at `\Lambda_1`
    - ``mass`` -- (default: 1) the first moment `W_0`

    The fraction ends at a zero coupling. Two lists with one coupling fewer than
    levels end there too; other lists give a fraction known only that far.

    EXAMPLES::

        sage: from sage_motzkin import JacobiFraction
        sage: J = JacobiFraction(levels="2k + 1", couplings="k^2"); J
        1/(1 - z - z^2/(1 - 3*z - 4*z^2/(1 - 5*z - ...)))
        sage: J.series()
        1 + z + 2*z^2 + 6*z^3 + 24*z^4 + 120*z^5 + 720*z^6 + O(z^7)
        sage: latex(JacobiFraction([1, 2], [3]))
        \cfrac{1}{1 - z - \cfrac{3 z^2}{1 - 2 z}}
    """

    #: The moments, if the coefficients are computed from them on demand.
    _moments: Moments | None = None

    def __init__(
        self,
        levels: WeightLike | SequenceQuestions,
        couplings: WeightLike | None = None,
        *,
        mass: Scalar = 1,
    ) -> None:
        if isinstance(levels, SequenceQuestions) and couplings is None:
            self._from_sequence(levels, read_constant(mass, "mass"))
        else:
            self._from_coefficients(levels, couplings, mass)

    @isolation()
    def _from_sequence(self, other: SequenceQuestions, factor: RingElement) -> None:
        """Take the terms of a sequence, times ``factor``, as the moments."""
        sequence, origin = (
            other._sequence,
            Call(partial(Public("JacobiFraction"), mass=factor), "__call__", other),
        )
        if sequence.letters.letter:
            raise ValueError(
                "a Jacobi fraction keeps the letter k for the height; give the parameter k another name"
            )
        if sequence.length is not None:
            terms = [factor * x for x in sequence.terms(sequence.length)]
            rule, mass = conversions.rule_of_moments(*in_one_ring(terms, read_constant))
        elif (found := moments_at(sequence, 0)) is not None:
            rule, mass = found.rule(), factor * found.mass
        else:
            first = remembered(sequence.terms)
            self._moments = Moments.of(lambda n: factor * first(int(n) + 1)[n])
            self._moments.given = other, factor
            rule, mass = self._moments.rule(), self._moments.terms(1)[0]
        self._from_coefficients(rule, None, mass)
        self._source = origin, 0

    def _from_coefficients(
        self, levels: WeightLike, couplings: WeightLike | None, mass: Scalar
    ) -> None:
        rule = conversions.rule_of(levels, couplings)
        mass = read_constant(mass, "mass")
        if vanishes(mass, "mass"):
            raise ValueError("the first moment is 0, so there is no fraction; drop leading zeros")
        ring = common_ring([rule.base_ring(), mass.parent()])
        self._weights = rule
        if ring is not rule.base_ring():
            self._weights = assemble([f.inside(ring) for f in triple(rule)])
        self._mass = ring(mass)
        #: The mass before a float among the weights rounded it.
        self._exact_mass = exact(mass)
        # The public call that is pickled, and the tail taken of its result.
        plain = isinstance(levels, StepWeights) or all(f.is_plain() for f in triple(rule))
        given = (rule, None) if plain else map(copied, (levels, couplings))
        self._source = Call(partial(Public("JacobiFraction"), mass=mass), "__call__", *given), 0

    @staticmethod
    def from_moments(terms: TermsLike | Callable[[Integer], Scalar]) -> "JacobiFraction":
        r"""
        Return the fraction with the moments ``terms``, as far as they determine it.

        `2n` terms give `n` levels and `n - 1` couplings, and one more term gives the
        next coupling. The terms must be exact or balls.

        INPUT:

        - ``terms`` -- a list, a dictionary with the keys 0, 1, ..., a truncated series, or
          such an object of NumPy, PARI, GAP or SymPy; or a lazy series or a function of `n`,
          whose fraction computes each coefficient when it is asked for

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: J = JacobiFraction.from_moments([1/(n + 1) for n in range(7)])
            sage: J.levels(), J.couplings()
            ([1/2, 1/2, 1/2], [1/12, 1/15, 9/140])
            sage: JacobiFraction.from_moments(lambda n: 1/(n + 1)).coupling(50)
            625/9999

        A zero Hankel determinant ends the fraction, or shows that there is none::

            sage: JacobiFraction.from_moments([1, 1, 2, 3, 5, 8, 13, 21])
            1/(1 - z - z^2)
            sage: JacobiFraction.from_moments([1, 1, 1, 2, 5, 16, 61])
            Traceback (most recent call last):
            ...
            ValueError: no Jacobi fraction has these moments: the Hankel determinant of size 2 is
            zero, so it would end there, but term 3 does not follow; hankel_transform() works for
            any sequence
        """
        if isinstance(
            terms, SequenceQuestions
        ):  # calling a fraction gives its value, and not a moment
            raise TypeError(
                "give the series of that object, or its first terms; or call JacobiFraction() on it"
            )
        if is_endless(terms):
            moments: Moments | None = Moments.of(terms)
        else:
            given, ring = in_one_ring(term_list(terms), read_constant)
            moments = deferred(given) if ring is SR and given[0] else None
        if moments is None:
            rule, mass = conversions.rule_of_moments(given, ring)
            return JacobiFraction(rule, mass=mass)
        fraction = JacobiFraction(moments.rule(), mass=moments.terms(1)[0])
        fraction._moments = moments
        fraction._source = Call(Public("JacobiFraction"), "from_moments", moments.given), 0
        return fraction

    @staticmethod
    def from_stieltjes(coefficients: WeightLike) -> "JacobiFraction":
        r"""
        Return the contraction of `1/(1 - c_1 z/(1 - c_2 z/(1 - \cdots)))`.

        INPUT:

        - ``coefficients`` -- `c_k` for `k \ge 1`, given like a step weight; a list
          starts at `c_1`, and the fraction ends with it

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction.from_stieltjes("k").series()
            1 + z + 3*z^2 + 15*z^3 + 105*z^4 + 945*z^5 + 10395*z^6 + O(z^7)
        """
        fraction = JacobiFraction(contraction(read_weight(coefficients, "coefficients", first=1)))
        given = copied(coefficients)
        fraction._source = Call(Public("JacobiFraction"), "from_stieltjes", given), 0
        return fraction

    def __reduce__(self) -> Reduction:
        source, j = self._source
        return (Call(source, "tail", j) if j else source).__reduce__()

    def _parameter_names(self) -> set[str]:
        return triple(self._weights).names() | constant(self._mass).parameter_names()

    @cached_property
    def _sequence(self) -> KnownSequence:
        sequence = Returns(self._weights, Reindexing(scale=self._mass))
        if (known := sum(self._known()) + 1) is not Infinity and not isinstance(
            self.depth(), Integer
        ):
            sequence.length = int(known)
        return sequence

    def _in_z(self) -> FractionData:
        """Return the fraction as one in `z`, with no coefficient rounded."""
        z = triple(self._weights).fresh("z")
        data = FractionData.of_rule(unrounded(self._weights), z)
        return FractionData.of(data.numerators, data.denominators, self._exact_mass, z)

    def _fraction(self) -> ContinuedFraction:
        return fraction_of(self._in_z(), Call(self, "fraction"), self._sequence)

    def terms(self, N: int | Integer) -> list[RingElement]:
        """
        Return the first ``N`` moments, as :meth:`moments` does.

        EXAMPLES::

            sage: from sage_motzkin import ContinuedFraction, JacobiFraction
            sage: JacobiFraction(ContinuedFraction("z")).terms(5)
            [1, 1, 2, 5, 14]
        """
        return self.moments(N)

    def _key(self) -> tuple[Any, ...]:
        """Return the levels and the couplings; nothing above the end counts."""
        ends = self.depth()
        level = triple(self._weights).level.rounded()
        computed = self._moments is not None and self._moments.length is not Infinity
        if computed or (isinstance(ends, Integer) and ends <= LISTED_LEVELS):
            return level.of(level.ring, self.levels()), level.of(level.ring, self.couplings())
        return level, triple(self._weights).coupling().rounded()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, JacobiFraction) and self._moments and other._moments:
            return self._moments == other._moments
        return (
            isinstance(other, JacobiFraction)
            and self._key() == other._key()
            and identical(self._mass, other._mass)
        )

    def __hash__(self) -> int:
        return hash(SR if self.base_ring() is SR else self._key())

    @isolated
    def _text(self, typeset: bool) -> str:
        known, ends = self._known(), self.depth() or Infinity
        whole = ends <= min(SHOWN_LEVELS + 2, known[0])
        size = ends if whole else min(SHOWN_LEVELS, known[0])
        if self._moments is not None:  # it may turn out to end, or be slow to simplify
            size = min(size, 2 if self._moments.is_transcendental() else size)
            size = next(
                (h for h in range(1, size) if vanishes(self.coupling(h), "a coupling")), size
            )
        levels = self.levels(size)
        couplings = self.couplings(size - 1 if size < known[0] or whole else min(size, known[1]))
        z = triple(self._weights).fresh("z")
        z = latex_variable_name(z) if typeset else z
        return fraction_text(self._mass, levels, couplings, not whole, z, typeset)

    def _repr_(self) -> str:
        return self._text(typeset=False)

    def _latex_(self) -> str:
        return self._text(typeset=True)

    def base_ring(self) -> Parent:
        """
        Return the ring of the coefficients.

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction.from_moments([1, 1, 2, 5, 15]).base_ring()
            Integer Ring
        """
        return self._weights.base_ring()

    def depth(self) -> Integer | PlusInfinity | None:
        """
        Return the number of levels, or ``None`` if it is not known whether the fraction ends.

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: [JacobiFraction(0, c).depth() for c in ("5 - k", "k", [1, 2])]
            [5, +Infinity, None]
        """
        ends = triple(self._weights).depth()
        return Integer(ends) if isinstance(ends, int) else ends

    def _known(self) -> tuple[Any, Any]:
        """Return how many levels and nonzero couplings there are to ask for."""
        up, level, down = (f.length() for f in triple(self._weights))
        ends = self.depth() or Infinity
        return min(level, ends, min(up, down) + 1), min(up, down, ends - 1, level)

    def _require(self, h: int, kind: str) -> None:
        """Raise if the level or coupling at ``h`` is past the end of its list."""
        up, level, down = triple(self._weights)
        for f in [level] if kind == "level" else [up, down]:
            if h - (kind != "level") >= f.length():
                ends = self.depth()
                reason = f"ends with level({ends - 1})" if ends else "is not known that far"
                raise DoesNotExist(f"no {kind}({h}): the fraction {reason}; give more terms")

    def level(self, h: int | Integer) -> RingElement:
        r"""
        Return `\gamma_h`, for `h \ge 0`.

        INPUT:

        - ``h`` -- nonnegative integer; a height

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction("2k + 1", "k^2").level(2)
            5
            sage: JacobiFraction.from_moments([1, 1, 2]).level(1)
            Traceback (most recent call last):
            ...
            ValueError: no level(1): the fraction is not known that far; give more terms
        """
        h = nonnegative_integer(h, "h")
        self._require(h, "level")
        return self._weights.level(h)

    def coupling(self, h: int | Integer) -> RingElement:
        r"""
        Return `\Lambda_h = \alpha_{h-1} \beta_{h-1}`, for `h \ge 1`.

        INPUT:

        - ``h`` -- positive integer; the upper of the two heights that it joins

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction("2k + 1", "k^2").coupling(3)
            9
        """
        h = integer(h, "h", least=1)
        self._require(h, "coupling")
        return coupling(self._weights, h)

    def _count(self, N: int | Integer | None, which: int) -> int:
        """Return ``N``, or by default how many levels (0) or couplings (1) there are."""
        if N is None and (N := self._known()[which]) is Infinity:
            raise ValueError("the fraction is not known to end; say how many terms you want")
        check_totals(self._weights, 0, count := nonnegative_integer(N, "N"))
        return count

    def levels(self, N: int | Integer | None = None) -> list[RingElement]:
        r"""
        Return the first ``N`` levels, by default all that there are or that are known.

        INPUT:

        - ``N`` -- (optional) the number of levels; an endless fraction needs it

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction("2k + 1", "k^2").levels(4)
            [1, 3, 5, 7]
        """
        return [self.level(h) for h in range(self._count(N, 0))]

    def couplings(self, N: int | Integer | None = None) -> list[RingElement]:
        r"""
        Return `\Lambda_1, \ldots, \Lambda_N`, by default all before the end or that are known.

        INPUT:

        - ``N`` -- (optional) the number of couplings; an endless fraction needs it

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction(0, "k(4 - k)").couplings()
            [3, 4, 3]
        """
        return [self.coupling(h + 1) for h in range(self._count(N, 1))]

    def _clipped(self, n: int | Integer, name: str) -> int:
        """Return the number of levels ``n``, lowered to the depth."""
        return int(min(nonnegative_integer(n, name), self.depth() or Infinity))

    def _continuants(self, k: int | Integer, variable: str) -> tuple[Polynomial, Polynomial]:
        """Return the denominator and the numerator of convergent ``k``, as polynomials in `s = 1/z`."""
        k = checked_length(self._weights, k, "the degree")
        if k:
            self._require(k - 1, "level")
        ring = PolynomialRing(self.base_ring(), triple(self._weights).fresh(variable))
        return continuants(self._weights, ring, 0, k)

    def orthogonal_polynomial(self, k: int | Integer, at: Scalar | None = None) -> RingElement:
        r"""
        Return the monic `\Pi_k(s)`, with `\Pi_{k+1} = (s - \gamma_k) \Pi_k - \Lambda_k \Pi_{k-1}`.

        INPUT:

        - ``k`` -- the degree
        - ``at`` -- if given, the result is the value there, by the recurrence; for a
          floating-point number it is a ball with 53 correct bits

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction("2k + 1", "k^2").orthogonal_polynomial(3)
            s^3 - 9*s^2 + 18*s - 6
            sage: -6 * laguerre(3, x)
            x^3 - 9*x^2 + 18*x - 6
            sage: JacobiFraction(0, "k^2/(4k^2 - 1)").orthogonal_polynomial(120, at=0.8)
            [2.91281746126009...e-37 +/- ...]
        """
        if at is None:
            return self._continuants(k, "s")[0]
        check_totals(self._weights, 0, k := nonnegative_integer(k, "the degree"))
        if k:
            self._require(k - 1, "level")
        return polynomial_value(
            self._weights, k, read_constant(at, "at") if isinstance(at, str) else scalar(at, "at")
        )

    def associated_polynomial(self, k: int | Integer) -> Polynomial:
        r"""
        Return `\Theta_k(s)`, which obeys the recurrence of `\Pi_k` from `\Theta_0 = 0`, `\Theta_1 = 1`.

        At `s = 1/z`, the quotient `W_0 s \Theta_k/\Pi_k` is the :meth:`convergent` with `k`
        levels [Chi1978]_.

        INPUT:

        - ``k`` -- nonnegative integer; one more than the degree

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: J = JacobiFraction("2k + 1", "k^2")
            sage: J.associated_polynomial(3), J.tail(1).orthogonal_polynomial(2)
            (s^2 - 8*s + 11, s^2 - 8*s + 11)
        """
        return self._continuants(k, "s")[1]

    @isolated
    def convergent(self, n: int | Integer) -> RingElement:
        r"""
        Return the fraction cut after ``n`` levels, a rational function that gives `2n` moments.

        INPUT:

        - ``n`` -- nonnegative integer; the number of levels

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction("2k + 1", "k^2").convergent(2)
            (-3*z + 1)/(2*z^2 - 4*z + 1)

        Its first four coefficients are factorials, like those of the whole fraction::

            sage: PowerSeriesRing(QQ, "z", default_prec=5)(_)
            1 + z + 2*z^2 + 6*z^3 + 20*z^4 + O(z^5)
        """
        Pi, Theta = self._continuants(self._clipped(n, "n"), "z")
        top, bottom = Theta.reverse() * self._mass, Pi.reverse()
        if self.base_ring() is SR:
            z = triple(self._weights).symbol("z")
            return SR(top(z)).expand() / SR(bottom(z)).expand()
        return fraction_field(Pi.parent(), "a convergent")(top, bottom)

    def __call__(self, x: Scalar, prec: int | Integer = 53) -> Ball:
        """
        Return the limit of the convergents at `z` = ``x``, as a ball with ``prec`` correct bits.

        A theorem must bound the tail, as for a :class:`ContinuedFraction`.

        EXAMPLES:

        Legendre's fraction, whose series is that of `\\operatorname{artanh}(z)/z`::

            sage: from sage_motzkin import JacobiFraction
            sage: J = JacobiFraction(0, "k^2/(4k^2 - 1)")
            sage: J(1/2), J(3*I).overlaps(CBF(3).arctan()/3)
            ([1.09861228866810...], True)
        """
        return value_at_point(self._in_z(), x, prec)

    def tail(self, j: int | Integer) -> "JacobiFraction":
        """
        Return the fraction from level ``j`` on, which counts the paths that stay at or above ``j``.

        INPUT:

        - ``j`` -- nonnegative integer; the first level that is kept

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction("2k + 1", "k^2").tail(1)
            1/(1 - 3*z - 4*z^2/(1 - 5*z - 9*z^2/(1 - 7*z - ...)))
        """
        j = nonnegative_integer(j, "j")
        if not j and self._mass.is_one():
            return self
        self._require(j, "level")
        tail = JacobiFraction(assemble([f.shifted(j) for f in triple(self._weights)]))
        if j:
            tail._source = self._source[0], self._source[1] + j
        else:
            tail._source = Call(self, "tail", 0), 0
        return tail

    def subs(
        self, values: Mapping[str | RingElement, Scalar] | None = None, /, **named: Scalar
    ) -> "JacobiFraction":
        """
        Return the fraction with other values in place of parameters.

        Each level and coupling is first taken at its height and put in lowest terms, so a
        quotient that would be 0/0 gets its limit.

        INPUT:

        - ``values``, ``named`` -- the new values, by a dictionary or by keywords

        EXAMPLES:

        At `a = 0` the Gegenbauer polynomials become those of Chebyshev, whose first coupling
        differs from the others::

            sage: from sage_motzkin import JacobiFraction
            sage: J = JacobiFraction(0, "k(k+2a-1)/(4(k+a)(k+a-1))").subs(a=0)
            sage: J.couplings(3), J.moments(5)
            ([1/2, 1/4, 1/4], [1, 0, 1/2, 0, 3/8])
        """
        # The mass rides along as the down weight of a rule, so that it is substituted too.
        w = triple(self._weights)
        carrier = assemble([w.coupling(), w.level, constant(self._mass)]).subs(values, **named)
        couplings, levels, mass = triple(carrier)
        given = {str(name): x for name, x in (*(values or {}).items(), *named.items())}
        return self._changed(levels, couplings, mass.at(0, "down"), Call(self, "subs", given))

    def with_floor(
        self, level: WeightLike | None = None, coupling: WeightLike | None = None
    ) -> "JacobiFraction":
        r"""
        Return the fraction with another first level or first coupling.

        INPUT:

        - ``level`` -- the new `\gamma_0`, or a list of the first levels; by default they stay
        - ``coupling`` -- the new `\Lambda_1`, or a list of the first couplings; by default they stay

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: J = JacobiFraction(0, 1).with_floor(coupling=2)
            sage: J.couplings(3), J.moments(7)
            ([2, 1, 1], [1, 0, 2, 0, 6, 0, 20])
        """
        w, origin = triple(self._weights), Call(self, "with_floor", copied(level), copied(coupling))
        rule = assemble([w.coupling(), w.level, constant(self.base_ring().one())])
        couplings, levels, _ = triple(rule.with_floor(up=coupling, level=level))
        return self._changed(levels, couplings, self._exact_mass, origin)

    @staticmethod
    def _changed(
        levels: HeightFunction, couplings: HeightFunction, mass: RingElement, origin: Call
    ) -> "JacobiFraction":
        """Return the fraction with these weights, which is saved as the call ``origin``."""
        fraction = JacobiFraction(StepWeights(couplings, levels, 1), mass=mass)
        fraction._source = origin, 0
        return fraction

    def series(self) -> LazyPowerSeries:
        r"""
        Return the lazy series `\sum_n W_n z^n`.

        EXAMPLES:

        The secant numbers::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction(0, "k^2").series()[10]
            50521
            sage: euler_number(10)
            -50521
        """
        return lazy_series(
            self.moments, self.base_ring(), triple(self._weights).fresh("z"), Call(self, "series")
        )

    def moments(self, N: int | Integer) -> list[RingElement]:
        r"""
        Return the list of the moments `W_0, \ldots, W_{N-1}`.

        INPUT:

        - ``N`` -- nonnegative integer; the number of terms

        EXAMPLES:

        These are the integrals of `x^n` over `[-1, 1]`::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction(0, "k^2/(4k^2 - 1)", mass=2).moments(5)
            [2, 0, 2/3, 0, 2/5]
        """
        N = nonnegative_integer(N, "N")
        if self._moments is not None:
            return self._moments.terms(checked_length(StepWeights(), N, "N"))
        if sum(known := self._known()) + 1 < N and not isinstance(self.depth(), Integer):
            raise ValueError(
                f"the fraction is known only as far as its first {sum(known) + 1} moments; "
                f"take series()[:{sum(known) + 1}], or give more terms"
            )
        return [tidy(self._mass * W) for W in totals.column(self._weights, N)]

    def integrate(self, polynomial: Scalar) -> RingElement:
        r"""
        Return the value of the moment functional, which takes `s^n` to `W_n`.

        INPUT:

        - ``polynomial`` -- a polynomial or a symbolic expression in ``s``, or in one other
          variable that is no parameter of the fraction

        EXAMPLES:

        A norm and a linearization coefficient of the Hermite polynomials::

            sage: from sage_motzkin import JacobiFraction
            sage: J = JacobiFraction(0, "k"); P = J.orthogonal_polynomial
            sage: J.integrate(P(4)^2), J.integrate(P(4) * P(2)), J.integrate(P(2)^3)
            (24, 0, 8)
        """
        coefficients = coefficients_in(polynomial, triple(self._weights).names())
        moments = self.moments(len(coefficients))
        ring = common_ring([self.base_ring(), *(c.parent() for c in coefficients)])
        return tidy(sum((ring(c) * ring(W) for c, W in zip(coefficients, moments)), ring.zero()))

    def weights(self) -> StepWeights:
        """
        Return a step rule with these levels and couplings; its returns are the moments over the first.

        ``WeightedMotzkinPaths(J)`` gives the paths of this rule.

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction("k + 1", "k").weights()
            Affine weights up(k) = k + 1, level(k) = k + 1, down(k) = 1 over Integer Ring
        """
        recipe = Recipe((self,), maker=methodcaller("weights"))
        return assemble(triple(self._weights), recipe)

    def fixed_height_series(self, k: int | Integer) -> LazyPowerSeries:
        r"""
        Return the ordinary series of the paths that end at height ``k``, when up steps weigh 1.

        For another rule with this fraction, multiply by `\alpha_0 \cdots \alpha_{k-1}`. The
        series comes from the returns, by `(\Pi_k R - \Theta_k)/(\Lambda_1 \cdots \Lambda_k)`
        ([Ome]_, Proposition D.1).

        INPUT:

        - ``k`` -- nonnegative integer; the height at which the paths end

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction(1, 1).fixed_height_series(2)
            z^2 + 3*z^3 + 9*z^4 + 25*z^5 + 69*z^6 + O(z^7)
        """
        k = nonnegative_integer(k, "k")
        ring, (Pi, Theta) = self.base_ring(), self._continuants(k, "z")
        refuse_floats(ring, "the fixed-height formula")
        norm = fraction_field(ring, "the fixed-height formula")(prod(self.couplings(k)))
        if vanishes(norm, "the product of the couplings"):
            raise ValueError(
                f"the fixed-height formula divides by a coupling below height {k} that is zero; "
                "use ordinary_series() of the paths"
            )

        def block(N: int) -> list[RingElement]:
            returns = Pi.parent()(totals.column(self._weights, N + k))
            terms = (Pi.reverse()._mul_trunc_(returns, N + k) - Theta.reverse()).padded_list(N + k)
            return [tidy(c / norm) for c in terms[k:]]

        origin = Call(self, "fixed_height_series", k)
        return lazy_series(block, ring, triple(self._weights).fresh("z"), origin)

    def hankel_determinant(
        self, N: int | Integer | Expression, shift: int | Integer = 0
    ) -> RingElement:
        r"""
        Return `\det(W_{i+j+shift})_{0 \le i, j \le N}`.

        Without a shift it is `W_0^{N+1} \prod_h \Lambda_h^{N+1-h}`. A shift multiplies that by a
        small determinant of coefficients of the orthogonal polynomials [Kra2005]_.

        INPUT:

        - ``N`` -- nonnegative integer; the matrix has `N + 1` rows. A symbol gives a formula, whose
          products are held: put a number in, and call ``unhold()``.
        - ``shift`` -- (default: 0) the index of the first moment in it.

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: J = JacobiFraction(0, "k(k + 2)")
            sage: J.hankel_determinant(3), matrix(4, 4, lambda i, j: J.series()[i + j]).det()
            (25920, 25920)
            sage: [JacobiFraction(2, 1).hankel_determinant(N, shift=1) for N in range(5)]
            [2, 3, 4, 5, 6]
            sage: H = J.hankel_determinant(var("n")); H
            1/2*(1/2)^n*product(factorial(k + 2)*factorial(k), k, 0, n)
            sage: H.subs(n=3).unhold()
            25920
        """
        shift = checked_length(self._weights, shift, "shift")
        if is_symbolic_size(N):
            return self._symbolic_determinant(N, shift)
        own = JacobiCoefficients(self._weights, self._mass, self.level, self.coupling, self.moments)
        return own.determinant(N, shift)

    @isolated
    def _symbolic_determinant(self, n: Expression, shift: int) -> Expression:
        """Return the determinant for a symbolic ``n``, with no coefficient rounded."""
        rule = unrounded(self._weights)
        mass = common_ring([rule.base_ring(), self._exact_mass.parent()])(self._exact_mass)
        return symbolic_determinant(Returns(rule, Reindexing(scale=mass)), n, shift)

    def _tested_levels(self) -> int:
        """Return how many levels of an exact fraction the tests of the theorems look at."""
        return int(min(4, self._known()[0])) if self.base_ring().is_exact() else 0

    def _test_orthogonality(self, **options: object) -> None:
        """Check Favard's theorem: the polynomials are orthogonal, with products of couplings as norms."""
        tester = self._tester(**options)
        P = [*map(self.orthogonal_polynomial, range(self._tested_levels()))]
        for i, p in enumerate(P):
            expected = [*[0] * i, self._mass * prod(self.couplings(i))]
            tester.assertEqual([self.integrate(p * q) for q in P[: i + 1]], expected)

    def _test_hankel_determinants(self, **options: object) -> None:
        """Check the product formula and Christoffel's against determinants of the moments."""
        tester, n = self._tester(**options), self._tested_levels()
        W = self.moments(2 * n)
        for shift in range(2 if n else 0):
            square = matrix(self.base_ring(), [W[i + shift : i + shift + n] for i in range(n)])
            tester.assertEqual(self.hankel_determinant(n - 1, shift), square.det())

    def jacobi_matrix(self, n: int | Integer) -> Matrix:
        r"""
        Return the tridiagonal matrix of size ``n`` with characteristic polynomial `\Pi_n`.

        It has ones above the diagonal and the couplings below, so no root is needed.

        INPUT:

        - ``n`` -- nonnegative integer; the size

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction("2k + 1", "k^2").jacobi_matrix(3)
            [1 1 0]
            [1 3 1]
            [0 4 5]
        """
        n = nonnegative_integer(n, "n")
        check_totals(self._weights, 0, n * n // 8, "the matrix")
        entries = {(h, h): self.level(h) for h in range(n)}
        for h in range(1, n):
            entries[h - 1, h], entries[h, h - 1] = 1, self.coupling(h)
        return matrix(self.base_ring(), n, n, entries, sparse=False)

    def stieltjes_coefficients(self, N: int | Integer) -> list[RingElement]:
        r"""
        Return `c_1, \ldots, c_N` of the same series as `W_0/(1 - c_1 z/(1 - c_2 z/(1 - \cdots)))`.

        After the end of the fraction they are zero.

        INPUT:

        - ``N`` -- nonnegative integer; the number of coefficients

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction("2k + 1", "k^2").stieltjes_coefficients(6)
            [1, 1, 2, 2, 3, 3]
            sage: JacobiFraction(0, 1).stieltjes_coefficients(2)
            Traceback (most recent call last):
            ...
            ValueError: no Stieltjes fraction: c_1 = 0, yet c_1*c_2 must be coupling(1) = 1; the
            Jacobi fraction has the same series
        """
        N = self._count(nonnegative_integer(N, "N"), 0)
        return conversions.stieltjes(self.base_ring(), self.level, self.coupling, N)

    def gauss_quadrature(
        self, n: int | Integer, prec: int | Integer = 53
    ) -> tuple[list[RealBall], list[RealBall]]:
        """
        Return the nodes and the weights of the rule with ``n`` nodes that is exact to degree `2n - 1`.

        They are real balls with ``prec`` correct bits. The couplings must be positive. The nodes
        are the eigenvalues of :meth:`jacobi_matrix` [GW1969]_. Moments such as
        ``gamma(1/3)`` are enclosed in balls, and never simplified.

        INPUT:

        - ``n`` -- the number of nodes, which takes `2n` moments
        - ``prec`` -- (default: 53) the number of correct bits

        EXAMPLES:

        Gauss-Legendre::

            sage: from sage_motzkin import JacobiFraction
            sage: nodes, weights = JacobiFraction(0, "k^2/(4k^2 - 1)", mass=2).gauss_quadrature(3)
            sage: nodes[2].overlaps(RBF(sqrt(3/5))), weights[2].contains_exact(5/9)
            (True, True)
        """
        n, prec = self._clipped(integer(n, "n", least=1), "n"), precision(prec)
        self._require(checked_length(self._weights, n, "n") - 1, "level")
        if self._moments is not None and self._moments.is_transcendental():
            return quadrature.gauss_rule_of_moments(self._moments, n, prec)
        quadrature.require_positive(self._weights, self._mass, range(n), "Gauss quadrature")
        return quadrature.gauss_rule(self._weights, self._exact_mass, n, prec)

    @isolated
    def family(self) -> PolynomialFamily:
        """
        Return the name and the parameters of the orthogonal polynomials, if they are classical.

        Those are the families of affine rules, the Jacobi polynomials with those of Legendre
        and Gegenbauer, and the q-Hermite polynomials; see [KLS2010]_.

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: JacobiFraction("k + 1", "k").family()
            Charlier polynomials with a = 1 in the variable s
            sage: JacobiFraction(1, "4(k + 2)").family()
            Associated Hermite polynomials with association 2 in the variable 1/2*s - 1/2
            sage: JacobiFraction("1/2", "k^2/(4(4k^2 - 1))").family()
            Legendre polynomials in the variable 2*s - 1
        """
        return named_family(self._weights, Call(self, "family"))

    @isolated
    def measure(self) -> SpectralMeasure:
        """
        Return the measure with these moments; the couplings must be positive.

        The fraction must end, or have affine levels and couplings of degree at
        most 2 above the floor. :meth:`gauss_quadrature` approximates any other.
        That positive couplings have a measure is Favard's theorem [Chi1978]_.

        EXAMPLES::

            sage: from sage_motzkin import JacobiFraction
            sage: mu = JacobiFraction("2k + 1", "k^2").measure(); mu
            Measure with a density on [0, +oo)
            sage: mu.density()
            e^(-x)
        """
        return SpectralMeasure(self._weights, self._exact_mass, Call(self, "measure"))
