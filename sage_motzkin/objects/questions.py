"""
The questions that every sequence object answers, each written once

The paths, a match, the two kinds of fraction and ``CombinatorialSequence`` inherit these methods. Each
supplies a ``KnownSequence``, the evidence for its equation, its fraction and the argument for it.
"""

from typing import TYPE_CHECKING, Any, ClassVar

from sage.rings.integer import Integer
from sage.rings.lazy_series import LazyPowerSeries
from sage.structure.element import Expression, RingElement
from sage.structure.sage_object import SageObject

from sage_motzkin._support.arguments import integer, nonnegative_integer
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.isolation import isolated, isolation
from sage_motzkin._support.pickling import Call
from sage_motzkin._support.typesetting import spelled_out
from sage_motzkin.hankel.jacobi_forms import required_moments
from sage_motzkin.hankel.routes import HANKEL, is_symbolic_size, symbolic_determinant
from sage_motzkin.hankel.sequence_determinants import determinant
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.proof import Proof, equation_theorem
from sage_motzkin.proofs.recurrence_proof import recurrence_argument
from sage_motzkin.proofs.verdict import StatedClaim, Verdict
from sage_motzkin.sequences import generating_functions
from sage_motzkin.sequences.asymptotics import Asymptotics
from sage_motzkin.sequences.evidence import ByDefinition, Evidence, Guess
from sage_motzkin.sequences.known_sequence import KnownSequence
from sage_motzkin.sequences.recurrence import NonlinearRecurrence, Recurrence, best_recurrence
from sage_motzkin.sequences.summary import Fact, Summary
from sage_motzkin.sequences.term_formula import TermFormula
from sage_motzkin.spectral.families import PolynomialFamily, named_family
from sage_motzkin.spectral.measure import SpectralMeasure

if TYPE_CHECKING:
    from sage_motzkin.objects.continued_fraction import ContinuedFraction
    from sage_motzkin.sequence_object.combinatorial_sequence import CombinatorialSequence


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

    @property
    def _evidence(self) -> Evidence:
        """What the equation of the sequence rests on."""
        return ByDefinition()

    def _caveat(self) -> str:
        """Return the remark that marks a single result as a guess, where it is to be marked."""
        return ""

    def _last_given_index(self) -> int | None:
        """Return the index of the last term that is no prediction, if there is such a last one."""
        return None

    def _further_facts(self) -> dict[str, Fact]:
        """Return the facts that the summary of this kind of object adds, by their keys."""
        return {"hankel": HANKEL}

    def _fraction(self) -> "ContinuedFraction":
        """Return the continued fraction of the sequence, or raise ``NotKnown``."""
        raise NotKnown(
            "no continued fraction with a formula was found for this sequence; "
            "JacobiFraction() of it computes the coefficients one by one"
        )

    def _argument(self) -> list[Paragraph]:
        """Return the proof of the equation of the sequence, and of its recurrence."""
        return [*equation_theorem(self._sequence), *recurrence_argument(self._sequence)]

    @isolated
    def terms(self, N: int | Integer) -> list[RingElement]:
        """
        Return the first ``N`` terms, from the offset on.

        EXAMPLES::

            sage: from sage_motzkin import CombinatorialSequence, WeightedMotzkinPaths
            sage: CombinatorialSequence(term="n!!", offset=1).terms(6)
            [1, 2, 3, 8, 15, 48]
            sage: WeightedMotzkinPaths().terms(6)
            [1, 1, 2, 4, 9, 21]
        """
        return self._sequence.users_terms(nonnegative_integer(N, "N"))

    @isolated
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
        Return the equation of the ordinary series `F(z)`.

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
    def recurrence(self) -> Recurrence | NonlinearRecurrence:
        """
        Return the shortest linear recurrence of the terms that follows from their equation.

        If there is none, but the sequence came with another kind of recurrence, that is returned.

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: recognize([1, 1, 2, 5, 14, 42, 132, 429, 1430])[0].recurrence()
            (n+1)*a(n) = 2*(2*n-1)*a(n-1) for n >= 1, with a(0) = 1
            sage: recognize([binomial(20, n) for n in range(16)])[0].recurrence()
            n*a(n) = (21-n)*a(n-1) for n >= 1, with a(0) = 1
        """
        return best_recurrence(self._sequence, Call(self, "recurrence"), self._caveat())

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
        return TermFormula(self._sequence, Call(self, "term_formula"), self._caveat())

    @isolated
    def asymptotics(self) -> Asymptotics:
        """
        Return what is known of the growth of the terms.

        The result has the methods ``radius()``, ``leading_term()`` and ``expansion(order)``.

        EXAMPLES::

            sage: from sage_motzkin import recognize
            sage: match = recognize([binomial(3*n, n)/(2*n + 1) for n in srange(22)])[0]
            sage: growth = match.asymptotics(); growth
            a(n) ~ sqrt(3)*(27/4)^n/(4*sqrt(pi)*n^(3/2)), and the ordinary series has radius of convergence 4/27
            sage: (binomial(3000, 1000)/2001/growth.leading_term().subs(n=1000)).n(digits=3)
            0.999
        """
        return Asymptotics(self._sequence, Call(self, "asymptotics"), self._caveat())

    @isolated
    def summary(self) -> Summary:
        """
        Return all that is known of the sequence, one fact a line.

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
        return Summary(
            self._sequence, origin, self._evidence.sentence(), further, self._UNUSUAL_CALLS
        )

    @isolation()
    def proof(self) -> Proof:
        """
        Return the argument for the equation of the sequence, which prints as text and has LaTeX.

        For a guess it says what is assumed, and proves what follows from it.

        EXAMPLES::

            sage: from sage_motzkin import CombinatorialSequence
            sage: CombinatorialSequence(egf="exp(x/(1 - x))").proof()
            Theorem. Let F(z) be the sum of a(n)*z^n, where the sum of a(n)*t^n/n! is
                E(t) = exp(t/(1-t))
            ...
        """
        return Proof(Call(self, "proof"), self._argument(), self._sequence.letters)

    @isolation()
    def fraction(self) -> "ContinuedFraction":
        """
        Return the :class:`ContinuedFraction` that has the ordinary series of the terms.

        Dropped terms and an offset are part of it. If the terms of a match are the triangle of a rule,
        it is the fraction of the returns of that rule.

        EXAMPLES::

            sage: from sage_motzkin import CombinatorialSequence, recognize
            sage: recognize([1, 1, 2, 5, 14, 42, 132, 429, 1430], offset=1)[0].fraction()
            z/(1 - c(1)/(1 - c(2)/(1 - ...))) with c(k) = z
            sage: CombinatorialSequence(ogf=tan(x)).fraction()
            z/(1 - c(1)/(1 - c(2)/(1 - ...))) with c(k) = z^2/((2*k-1)*(2*k+1))
        """
        return self._fraction()

    @isolated
    def hankel_determinant(
        self, N: int | Integer | Expression, shift: int | Integer = 0
    ) -> RingElement:
        r"""
        Return the determinant of `N + 1` rows whose entry `(i, j)` is term number `i + j + shift`.

        INPUT:

        - ``N`` -- nonnegative integer; or a symbol, for the formula of :meth:`hankel_transform`. A product in
          it is held: put a number in, and call ``unhold()``.
        - ``shift`` -- (default: 0) the number of first terms that are left out.

        EXAMPLES:

        The central Delannoy numbers, and Hilbert's determinant::

            sage: from sage_motzkin import recognize
            sage: n = var("n")
            sage: recognize(ogf=1/sqrt(1 - 6*x + x^2))[0].hankel_determinant(n)
            2^(1/2*(n + 3)*n)
            sage: match = recognize(term=1/(n + 1))[0]
            sage: match.hankel_determinant(n).subs(n=3).unhold(), matrix.hilbert(4).det()
            (1/6048000, 1/6048000)
        """
        shift = nonnegative_integer(shift, "shift")
        letters = self._sequence.letters
        if is_symbolic_size(N):
            return letters(symbolic_determinant(self._sequence, letters(N), shift))
        return letters(determinant(self._sequence, nonnegative_integer(N, "N"), shift))

    def hankel_transform(self, shift: int | Integer = 0) -> "CombinatorialSequence":
        r"""
        Return the determinants `\det(a_{i + j + shift})_{0 \le i, j \le n}` as a sequence in `n \ge 0`.

        The terms `a` are counted from the first one. The result is a :class:`CombinatorialSequence`, so it has
        terms, a formula or a recurrence, and a proof.

        INPUT:

        - ``shift`` -- (default: 0) the number of first terms that are left out

        EXAMPLES:

        The Catalan numbers from the fourth on, and the Motzkin numbers from the second on::

            sage: from sage_motzkin import CombinatorialSequence, WeightedMotzkinPaths
            sage: H = CombinatorialSequence(term="binomial(2n, n)/(n + 1)").hankel_transform(3)
            sage: H.term_formula(), H.proved
            (a(n) = (n+2)*(n+3)*(2*n+5)/6, True)
            sage: H.terms(3), matrix(3, 3, lambda i, j: catalan_number(i + j + 3)).det()
            ([5, 14, 30], 30)
            sage: WeightedMotzkinPaths().hankel_transform(1).recurrence()
            a(n) = a(n-1) - a(n-2) for n >= 2, with a(0) = 1, a(1) = 0
        """
        # That class inherits from this one, so it cannot be imported before this one exists.
        from sage_motzkin.sequence_object.combinatorial_sequence import determinants_of

        return determinants_of(self, nonnegative_integer(shift, "shift"))

    @isolated
    def family(self) -> PolynomialFamily:
        """
        Return the name and the parameters of the orthogonal polynomials whose moments are the terms.

        EXAMPLES:

        The Bell numbers::

            sage: from sage_motzkin import CombinatorialSequence
            sage: CombinatorialSequence(egf="exp(exp(x) - 1)").family()
            Charlier polynomials with a = 1 in the variable s
        """
        moments = required_moments(self._sequence, "a family of orthogonal polynomials")
        return named_family(moments.rule(), Call(self, "family"))

    @isolated
    def measure(self) -> SpectralMeasure:
        """
        Return the measure whose moments are the terms; see :meth:`JacobiFraction.measure`.

        EXAMPLES::

            sage: from sage_motzkin import CombinatorialSequence
            sage: CombinatorialSequence(term="n!").measure().density()
            e^(-x)
        """
        moments = required_moments(self._sequence, "a measure")
        return SpectralMeasure(moments.rule(), moments.mass, Call(self, "measure"))

    @isolation()
    def verify(self, claim: Any) -> Verdict:
        """
        Return the verdict on a ``claim``, which is true if the claim holds for all large `n`.

        A true verdict has the least index ``start`` from which the claim holds, and a false one has the first
        index ``counterexample`` at which it fails. Both have a ``proof()``. If the claim cannot be decided, or
        if a sequence is only guessed, :class:`NotKnown` is raised, and says where the claim holds on the terms.

        INPUT:

        - ``claim`` -- an equation between terms `a(n)`, as a string in the notation of the OEIS or as a symbolic
          equation; or the result of :meth:`recurrence`; or another sequence object, for the claim that the
          two are equal

        EXAMPLES::

            sage: from sage_motzkin import CombinatorialSequence, WeightedMotzkinPaths
            sage: M = WeightedMotzkinPaths()
            sage: M.verify("Conjecture: (n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2).")
            The claim is true for all n >= 2.
            sage: M.verify("a(n) = 2^(n-1)")
            The claim is false. It fails first at n = 0, where its left side minus its right side is 1/2.
            It fails for infinitely many n.
            sage: bool(M.verify(CombinatorialSequence(equation="A(x) = 1 + x*A(x) + x^2*A(x)^2")))
            True
        """
        owners = [self, claim] if isinstance(claim, SequenceQuestions) else [self]
        if isinstance(claim, SequenceQuestions):
            stated = StatedClaim.of_equality(self._sequence, claim._sequence)
        elif isinstance(claim, (Recurrence, NonlinearRecurrence)):
            stated = StatedClaim.read(claim.relation(), self._sequence)._replace(
                start=int(claim.start())
            )
        else:
            stated = StatedClaim.read(claim, self._sequence)
        for owner in owners:
            if isinstance(owner._evidence, Guess) or owner._sequence.length is not None:
                ends = (x._last_given_index() for x in owners)
                findings = stated.findings(
                    min((end for end in ends if end is not None), default=None)
                )
                raise NotKnown(
                    f"on the known terms {findings}, but nothing can be proved, since the equation of the sequence "
                    "is not a theorem; define the sequence by a formula from which one is derived"
                )

        def premises() -> list[Paragraph]:
            return [
                paragraph for owner in owners for paragraph in owner._premises(owner is not self)
            ]

        return Verdict(Call(self, "verify", claim), stated, premises)

    def _premises(self, is_second: bool) -> list[Paragraph]:
        """Return the argument for the equation, if there is one, as the first part of the proof of a claim."""
        try:
            paragraphs = self._argument()
        except NotKnown:
            return []
        remark = (
            "The next theorem is about the second sequence, whose terms are called $b(n)$ after it."
        )
        return [remark, *paragraphs] if is_second else paragraphs
