"""Continued fractions in `z` of any kind."""

from functools import cached_property, partial
from operator import methodcaller, sub
from typing import ClassVar

from sage.rings.integer import Integer
from sage.structure.element import RingElement
from sage.structure.sage_object import SageObject
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import Ball, Reduction, Scalar, WeightLike
from sage_motzkin._support.arguments import nonnegative_integer
from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.isolation import isolation
from sage_motzkin._support.letter_swap import LetterSwap
from sage_motzkin._support.pickling import Call, Public
from sage_motzkin.engine.mobius import fraction_terms
from sage_motzkin.jacobi.point_values import value_at_point
from sage_motzkin.objects.questions import SequenceQuestions
from sage_motzkin.sequences.fraction_terms import sequence_of
from sage_motzkin.sequences.known_sequence import KnownSequence
from sage_motzkin.sequences.stated_fraction import stated_in_z
from sage_motzkin.series.reindexing import Reindexing
from sage_motzkin.weights.fraction_data import FractionData
from sage_motzkin.weights.step import Recipe, StepWeights, assemble, copied


class ContinuedFraction(SequenceQuestions):
    r"""
    The power series `\sum_n a(n) z^n` of the continued fraction

    .. MATH::

        \cfrac{mass}{d(0) - \cfrac{c(1)}{d(1) - \cfrac{c(2)}{d(2) - \cdots}}}.

    Each numerator `c(k)` must be 0 at `z = 0`, and no denominator `d(k)` may be.

    INPUT:

    - ``numerators`` -- `c(k)` for `k \ge 1`: a formula in `k` and `z` in the notation of weights,
      a function of `k`, or a list, after which the fraction ends
    - ``denominators`` -- (default: 1) `d(k)` for `k \ge 0`, in the same forms
    - ``mass`` -- (default: 1) a number, or a rational function of `z`

    EXAMPLES:

    The values at 1 of the Bessel polynomials, and the fountains of coins::

        sage: from sage_motzkin import ContinuedFraction
        sage: f = ContinuedFraction("k*z", "1 - z"); f
        1/(1-z - c(1)/(1-z - c(2)/(1-z - ...))) with c(k) = k*z
        sage: f.terms(7)
        [1, 2, 7, 37, 266, 2431, 27007]
        sage: f.recurrence()
        a(n) = (2*n-1)*a(n-1) + a(n-2) for n >= 2, with a(0) = 1, a(1) = 2
        sage: ContinuedFraction("z^k").terms(12)
        [1, 1, 1, 2, 3, 5, 9, 15, 26, 45, 78, 135]

    The numerators must vanish at 0::

        sage: ContinuedFraction("z^(3 - k)")
        Traceback (most recent call last):
        ...
        ValueError: the fraction is no power series in z: the numerator for k = 3 is 1, and it must
        be 0 at z = 0

    TESTS::

        sage: TestSuite(f).run(raise_on_failure=True)
    """

    _UNUSUAL_CALLS: ClassVar[dict[str, str]] = {"fraction": "print() of the fraction itself"}
    #: For the fraction of a match, the exchange that gives a parameter the name `k` back.
    _letters = LetterSwap()

    @isolation()
    def __init__(
        self, numerators: WeightLike, denominators: WeightLike = 1, mass: Scalar = 1
    ) -> None:
        self._data = FractionData.read(numerators, denominators, mass)
        given = copied(numerators), copied(denominators), mass
        self._origin = Call(partial(Public("ContinuedFraction")), "__call__", *given)

    def __reduce__(self) -> Reduction:
        return self._origin.__reduce__()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ContinuedFraction) and self._data == other._data

    def __hash__(self) -> int:
        return hash(self._data)

    @isolation()
    def _repr_(self) -> str:
        return self._letters.text(stated_in_z(self._data, typeset=False))

    @isolation()
    def _latex_(self) -> str:
        return self._letters.text(stated_in_z(self._data, typeset=True))

    @cached_property
    def _sequence(self) -> KnownSequence:
        sequence = sequence_of(self._data, Reindexing())
        sequence.letters = self._letters
        return sequence

    def _fraction(self) -> "ContinuedFraction":
        return self

    def __call__(self, x: Scalar, prec: int | Integer = 53) -> Ball:
        """
        Return the limit of the convergents at `z` = ``x``, as a ball.

        A convergence theorem must bound the tail; the manual lists the four that are used. The value
        may exist where the series diverges. The ball is real if the point and the fraction are.

        INPUT:

        - ``x`` -- a real or complex number
        - ``prec`` -- (default: 53) the number of correct bits

        EXAMPLES:

        Lambert's fraction for the tangent::

            sage: from sage_motzkin import ContinuedFraction
            sage: f = ContinuedFraction("z^2", "2k + 1", mass="z")
            sage: f(1), f(1).overlaps(RBF(1).tan())
            ([1.55740772465490...], True)
            sage: ContinuedFraction("z")(1)
            Traceback (most recent call last):
            ...
            ValueError: no theorem bounds the tail at z = 1: ...
        """
        return value_at_point(self._data, x, prec)

    def terms(self, N: int | Integer) -> list[RingElement]:
        """
        Return the first ``N`` coefficients of the series.

        EXAMPLES:

        The large Schröder numbers, and their refinement by peaks::

            sage: from sage_motzkin import ContinuedFraction
            sage: ContinuedFraction("z", "1 - z").terms(7)
            [1, 2, 6, 22, 90, 394, 1806]
            sage: ContinuedFraction("z", "1 - u*z").terms(3)
            [1, u + 1, u^2 + 3*u + 2]
        """
        return self._sequence.users_terms(nonnegative_integer(N, "N"))

    def convergent(self, k: int | Integer) -> RingElement:
        """
        Return the rational function of the fraction cut after ``k`` denominators.

        EXAMPLES::

            sage: from sage_motzkin import ContinuedFraction
            sage: ContinuedFraction("z^2", "2k + 1", mass="z").convergent(3)
            (-z^3 + 15*z)/(-6*z^2 + 15)
        """
        return self._letters(self._data.convergent(nonnegative_integer(k, "k")))

    def weights(self) -> StepWeights:
        r"""
        Return the rule with the parameter `z` whose returns add up to the series over ``mass``/`e(0)`.

        Here `e(k)` is `d(k)` at `z = 0`. The rule has ``up(k)`` = `c(k+1)/(e(k) e(k+1))`,
        ``level(k)`` = `1 - d(k)/e(k)` and ``down(k)`` = 1.

        EXAMPLES::

            sage: from sage_motzkin import ContinuedFraction
            sage: ContinuedFraction("k*z", "1 - z").weights()
            Affine weights up(k) = z*k + z, level(k) = z, down(k) = 1 over Univariate Polynomial Ring in z
            over Integer Ring
        """
        return assemble(self._data.rule(), Recipe((self,), maker=methodcaller("weights")))

    def _test_terms(self, **options: object) -> None:
        """Check the terms against a recurrence on the heights, which shares no step with their route."""
        (index, first), size = self._data.first_term(), 8
        expected = [
            first * x for x in fraction_terms(self._data.unit_steps(size), size, by_heights=True)
        ]
        gaps = map(sub, self._sequence.terms(index + size)[index:], expected)
        if self._sequence.ring.is_exact() or self._sequence.ring is SR:
            self._tester(**options).assertTrue(all(vanishes(gap, "a term") for gap in gaps))


def fraction_of(
    data: FractionData, origin: Call, sequence: KnownSequence | None = None, letter: str = ""
) -> ContinuedFraction:
    """
    Return the fraction of some data, which the public call ``origin`` gives.

    Its ``sequence`` may be known. A ``letter`` stands for a parameter `k` in the data.
    """
    fraction: ContinuedFraction = SageObject.__new__(ContinuedFraction)
    fraction._data, fraction._origin, fraction._letters = data, origin, LetterSwap(letter)
    if sequence is not None:
        fraction._sequence = sequence
    return fraction
