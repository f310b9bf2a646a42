"""The questions that a match and a continued fraction answer alike."""

from typing import ClassVar

from sage.rings.integer import Integer
from sage.rings.lazy_series import LazyPowerSeries
from sage.structure.element import Expression, RingElement
from sage.structure.sage_object import SageObject

from sage_motzkin._support.arguments import integer
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.pickling import Call
from sage_motzkin._support.typesetting import spelled_out
from sage_motzkin.sequences import generating_functions
from sage_motzkin.sequences.asymptotics import Asymptotics
from sage_motzkin.sequences.known_sequence import KnownSequence
from sage_motzkin.sequences.recurrence import Recurrence
from sage_motzkin.sequences.summary import Fact, Summary
from sage_motzkin.sequences.term_formula import TermFormula


class SequenceQuestions(SageObject):
    """The public methods of an object that stands for one sequence `a(n)`."""

    #: The calls that compute the lines of a summary, where they differ from those of a match.
    _UNUSUAL_CALLS: ClassVar[dict[str, str]] = {}

    @property
    def _sequence(self) -> KnownSequence:
        """The sequence that is asked."""
        raise NotImplementedError

    def _parameter_names(self) -> set[str]:
        return self._sequence.parameter_names()

    def _evidence(self) -> str | None:
        """Return the last line of the summary, which says what the facts rest on."""
        return None

    def _further_facts(self) -> dict[str, Fact]:
        """Return the facts that the summary of this kind of object adds, by their keys."""
        return {}

    def term(self, n: int | Integer, modulus: int | Integer | None = None) -> RingElement:
        """
        Return `a(n)`, by the fastest route.

        INPUT:

        - ``n`` -- integer; an index from the offset on
        - ``modulus`` -- positive integer; if given, the result is a residue modulo it

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: match = recognize([1, 1, 2, 5, 14, 42, 132, 429, 1430], offset=1)[0]
            sage: match.term(3), match.term(1001) == catalan_number(1000)
            (2, True)
            sage: match.term(2^60, modulus=2)
            1
        """
        modulus = None if modulus is None else integer(modulus, "modulus", least=1)
        if (n := integer(n, "n")) < self._sequence.offset:
            raise ValueError(
                f"there is no term a({n}); choose n from the offset {self._sequence.offset} on"
            )
        return self._sequence.letters(self._sequence.term(n, modulus))

    @isolated
    def ordinary_series(self, closed_form: bool = False) -> LazyPowerSeries | Expression:
        r"""
        Return the lazy series `F(z) = \sum_n a(n) z^n`; with a negative offset it is Laurent's.

        INPUT:

        - ``closed_form`` -- whether to return a symbolic expression instead; there is one if the
          series is rational or has one square root, or if the ratio of the terms is rational in `n`

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: match = recognize([1, 3, 18, 126, 945, 7371, 58968, 480168, 3961386, 33011550, 277297020, 2344420260])[0]
            sage: match.ordinary_series(closed_form=True)
            (-9*z + 1)^(-1/3)
            sage: match.ordinary_series()^-3
            1 - 9*z + O(z^7)
        """
        if closed_form:
            return self._sequence.letters(generating_functions.ordinary_form(self._sequence))
        return generating_functions.lazy_ordinary(self._sequence, Call(self, "ordinary_series"))

    @isolated
    def exponential_series(self, closed_form: bool = False) -> LazyPowerSeries | Expression:
        r"""
        Return the lazy series `\sum_n a(n) t^n/n!`; the offset must not be negative.

        INPUT:

        - ``closed_form`` -- whether to return a symbolic expression instead; there is one for
          a rational series, for a rational ratio of the terms, and for many affine rules

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: match = recognize([0, 1, 0, 2, 0, 16, 0, 272, 0, 7936, 0, 353792])[0]
            sage: match.exponential_series(closed_form=True)
            tan(t)
            sage: match.exponential_series()
            t + 1/3*t^3 + 2/15*t^5 + O(t^7)
        """
        if closed_form:
            return self._sequence.letters(
                spelled_out(generating_functions.exponential_form(self._sequence))
            )
        origin = Call(self, "exponential_series")
        return generating_functions.lazy_exponential(self._sequence, origin)

    @isolated
    def functional_equation(self) -> Expression:
        r"""
        Return the equation that the fraction gives for the ordinary series `F(z)`.

        It is algebraic, or differential, or it relates two arguments of `F`.

        EXAMPLES:

        The Catalan numbers from index 1, and the products `(5 - 1) \cdots (5^n - 1)`::

            sage: from sage_motzkin import recognize
            sage: recognize([1, 1, 2, 5, 14, 42, 132, 429, 1430], offset=1)[0].functional_equation()
            F(z)^2 + z - F(z) == 0
            sage: a = [prod(5^k - 1 for k in (1..n)) for n in range(14)]
            sage: recognize(a)[0].functional_equation()
            -5*z*F(5*z) + (z + 1)*F(z) - 1 == 0
        """
        return self._sequence.letters(generating_functions.functional_equation(self._sequence))

    @isolated
    def algebraic_equation(self) -> Expression:
        """
        Return the polynomial relation of the least degree in the ordinary series `F(z)`.

        EXAMPLES:

        The ternary trees::

            sage: from sage_motzkin import recognize
            sage: match = recognize([binomial(3*n, n)/(2*n + 1) for n in srange(22)])[0]
            sage: match.algebraic_equation()
            z*F(z)^3 - F(z) + 1 == 0
        """
        return self._sequence.letters(generating_functions.algebraic_equation(self._sequence))

    @isolated
    def recurrence(self) -> Recurrence:
        """
        Return the shortest linear recurrence of the terms that can be proved from the fraction.

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: recognize([1, 1, 2, 5, 14, 42, 132, 429, 1430])[0].recurrence()
            (n+1)*a(n) = 2*(2*n-1)*a(n-1) for n >= 1, with a(0) = 1
            sage: recognize([binomial(20, n) for n in range(16)])[0].recurrence()
            n*a(n) = (21-n)*a(n-1) for n >= 1, with a(0) = 1
        """
        return Recurrence(self._sequence, Call(self, "recurrence"))

    @isolated
    def term_formula(self) -> TermFormula:
        """
        Return a formula for `a(n)`.

        There is one if the ratio of the terms is rational in `n`, perhaps on each residue
        class, or rational in `q^n`, or if their series is rational.

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: recognize([1, 1, 2, 3, 6, 10, 20, 35, 70, 126, 252, 462])[0].term_formula()
            a(n) = binomial(2*k, k) if n = 2*k, binomial(2*k+1, k) if n = 2*k+1
        """
        return TermFormula(self._sequence, Call(self, "term_formula"))

    @isolated
    def asymptotics(self) -> Asymptotics:
        """
        Return what is known of the growth of the terms.

        The result has the methods ``radius()`` and ``leading_term()``.

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: match = recognize([binomial(3*n, n)/(2*n + 1) for n in srange(22)])[0]
            sage: growth = match.asymptotics(); growth
            a(n) ~ sqrt(3)*(27/4)^n/(4*sqrt(pi)*n^(3/2)), and the ordinary series has radius of convergence 4/27
            sage: (binomial(3000, 1000)/2001/growth.leading_term().subs(n=1000)).n(digits=3)
            0.999
        """
        return Asymptotics(self._sequence, Call(self, "asymptotics"))

    @isolated
    def summary(self) -> Summary:
        """
        Return all that follows from the fraction, one fact a line.

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: recognize([1, 1, 2, 5, 14, 42, 132, 429, 1430])[0].summary()
            Terms: a(n) = 1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, ... for n >= 0
            Fraction: F(z) = 1/(1 - c(1)*z/(1 - c(2)*z/(1 - ...))) with c(k) = 1
            G.f.: F(z) = (1 - sqrt(1-4*z))/(2*z)
            E.g.f.: E(t) = hypergeometric([1/2], [2], 4*t)
            Equation: z*F(z)^2 - F(z) + 1 = 0
            Recurrence: (n+1)*a(n) = 2*(2*n-1)*a(n-1) for n >= 1, with a(0) = 1
            Formula: a(n) = binomial(2*n, n)/(n+1)
            Growth: a(n) ~ 4^n/(sqrt(pi)*n^(3/2))
            Hankel: det(a(i+j), i, j = 0..n) = 1
            All this follows from a guessed fraction, which 7 terms confirm.
        """
        origin, further = Call(self, "summary"), self._further_facts()
        return Summary(self._sequence, origin, self._evidence(), further, self._UNUSUAL_CALLS)
