"""A sequence as an object: its first terms, an equation for the others, and the evidence for that equation."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any

from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.structure.element import Expression, RingElement
from sage.structure.sage_object import SageObject

from sage_motzkin._support.aliases import Reduction, TermsLike
from sage_motzkin._support.arguments import integer
from sage_motzkin._support.isolation import isolation
from sage_motzkin._support.letter_swap import LetterSwap, names_in
from sage_motzkin._support.pickling import Call, Public
from sage_motzkin._support.term_lists import first_index, term_list
from sage_motzkin.formulas.weight_input import LISTS
from sage_motzkin.objects.continued_fraction import ContinuedFraction
from sage_motzkin.objects.questions import SequenceQuestions
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.sources.source_input import given_source, source_of, without_parameter_k
from sage_motzkin.recognition.search import exact_terms
from sage_motzkin.sequence_object.diagnosis import Unexplained
from sage_motzkin.sequence_object.from_definitions import Defined
from sage_motzkin.sequence_object.from_determinants import Determinants
from sage_motzkin.sequence_object.from_terms import best_explanation
from sage_motzkin.sequences.evidence import Evidence
from sage_motzkin.sequences.known_sequence import KnownSequence
from sage_motzkin.sequences.summary import Fact, first_terms

#: So many terms of a formula are computed at once, so that a formula with no value is refused early.
CHECKED_TERMS = 3


def _listed_terms(terms: TermsLike) -> tuple[list[RingElement], LetterSwap]:
    """Return the given terms in one exact ring, and the exchange that took a parameter `k` out of them."""
    try:
        given = term_list(terms, any_offset=True)
    except TypeError as error:
        if not isinstance(terms, (Expression, str)):
            raise
        raise TypeError(
            f"{error}; or say what the formula is, by ogf=, egf=, term=, equation= or recurrence="
        ) from None
    if not given:
        raise ValueError("the list of terms is empty; give at least one term")
    if any(isinstance(x, LISTS) for x in given):
        raise TypeError(
            "terms must be numbers or polynomials, not rows; recognize() takes the rows of a triangle"
        )
    letters = LetterSwap.for_names(names_in(given))
    return exact_terms(letters(given))[0], letters


class CombinatorialSequence(SequenceQuestions):
    r"""
    A sequence `a(n)`, given by its first terms or by a formula, and all that can be said about it.

    From terms, a continued fraction, a linear recurrence and an algebraic equation are tried, and the one
    with the most evidence is kept. That is a guess, and every result says so. From a formula, an equation
    is derived where that is possible, and the results are then theorems.

    INPUT:

    - ``terms`` -- a list or a dictionary of exact numbers or polynomials; or the paths of a rule, a match, a
      :class:`ContinuedFraction` or a :class:`JacobiFraction`. With ``equation`` or ``recurrence``, these are
      the first values. They may be left out if the text states them, or if there is only one solution.
    - ``offset`` -- integer (default: 0); the index of the first term. The coefficients of a series below it
      are dropped. A dictionary, and a text that starts later, bring their own offset.
    - ``ogf``, ``egf`` -- the ordinary series `\sum a(n) x^n`, or the exponential series `\sum a(n) x^n/n!`
    - ``term`` -- a formula for `a(n)`
    - ``equation`` -- an equation for the ordinary series
    - ``recurrence`` -- an equation that gives each term from earlier ones
    - ``variable`` -- the variable of the formula, if it has several letters and none is `n`, `x`, `z` or `t`

    A formula is a symbolic expression, or a string in the notation of the OEIS. A string is parsed, and is
    never evaluated as code.

    EXAMPLES:

    Apéry's numbers have no known continued fraction, but twenty of them show their recurrence::

        sage: from sage_motzkin import CombinatorialSequence
        sage: apery = [sum(binomial(n, k)^2*binomial(n + k, k)^2 for k in (0..n)) for n in (0..19)]
        sage: S = CombinatorialSequence(apery); S
        Sequence 1, 5, 73, 1445, 33001, 819005, 21460825, 584307365, 16367912425, ... for n >= 0 (from a guess
        that 7 terms confirm)
        sage: S.recurrence().coefficients()
        [n^3, -34*n^3 + 51*n^2 - 27*n + 5, n^3 - 3*n^2 + 3*n - 1]

    From a formula the recurrence is a theorem, and so a conjectured one can be decided::

        sage: S = CombinatorialSequence(ogf="1/(1 - 5x*c(x)), where c(x) is the g.f. of A000108.")
        sage: S.terms(6), S.proved
        ([1, 5, 30, 185, 1150, 7170], True)
        sage: S.verify("4*n*a(n) + (24 - 41*n)*a(n-1) + 50*(2*n - 3)*a(n-2) = 0")
        The claim is true for all n >= 2.

    TESTS::

        sage: TestSuite(S).run(raise_on_failure=True)
    """

    @isolation()
    def __init__(
        self,
        terms: "TermsLike | SequenceQuestions | None" = None,
        offset: int | Integer = 0,
        *,
        ogf: Expression | str | None = None,
        egf: Expression | str | None = None,
        term: Expression | str | None = None,
        equation: Expression | str | None = None,
        recurrence: Expression | str | None = None,
        variable: Expression | str | None = None,
    ) -> None:
        keywords = {
            "ogf": ogf,
            "egf": egf,
            "term": term,
            "equation": equation,
            "recurrence": recurrence,
        }
        formulas = {keyword: value for keyword, value in keywords.items() if value is not None}
        has_own_terms = terms is not None and not formulas.keys() & {"equation", "recurrence"}
        if len(formulas) + has_own_terms != 1 or (variable is not None and not formulas):
            raise TypeError(
                "give one of terms, ogf, egf, term, equation and recurrence; the last two may have first "
                "terms too, and variable belongs to a formula"
            )
        offset = integer(offset, "offset")
        #: The function that finds the explanation, which is called when the first question needs it.
        self._explain: Callable[[], SequenceQuestions]
        if formulas:
            terms, offset = self._from_formula(*formulas.popitem(), variable, terms, offset)
        elif isinstance(terms, SequenceQuestions):
            self._from_object(terms, offset)
        else:
            offset = first_index(terms, offset)
            terms = self._from_terms(terms, offset)
        given = {
            keyword: x
            for keyword, x in (keywords | {"variable": variable}).items()
            if x is not None
        }
        self._origin = Call(
            partial(Public("CombinatorialSequence"), **given), "__call__", terms, offset
        )
        self._key: object = (
            repr((terms, offset, sorted(given.items())))
            if not isinstance(terms, SequenceQuestions)
            else terms
        )

    def _from_formula(
        self, keyword: str, value: Any, variable: Any, terms: Any, offset: int
    ) -> tuple[list[Any] | None, int]:
        """Take a formula, and return the first values and their offset as they are saved."""
        if isinstance(terms, SequenceQuestions):
            raise TypeError(f"with {keyword}, terms must be a list of the first values")
        first = [] if terms is None else term_list(terms, any_offset=True)
        offset = first_index(terms, offset) if isinstance(terms, Mapping) else offset
        given, begin = given_source(keyword, value, variable, first, offset)
        given, letters = without_parameter_k(given)
        source = source_of(given, begin)
        source.terms(max(CHECKED_TERMS, len(source.first) + 1))
        self._explain = partial(Defined, source, letters)
        return first or None, offset

    def _from_object(self, other: SequenceQuestions, offset: int) -> None:
        """Take one of the other objects that stand for a sequence."""
        if offset not in (0, other._sequence.offset):
            raise ValueError(
                f"this object starts at the index {other._sequence.offset}, and the offset is {offset}; "
                "leave out the offset"
            )
        self._explain = lambda: other

    def _from_terms(self, terms: TermsLike, offset: int) -> list[RingElement]:
        """Take a list of terms, and return it as it is saved."""
        values, letters = _listed_terms(terms)
        self._explain = lambda: (
            best_explanation(values, offset, letters) or Unexplained(values, offset, letters)
        )
        self._given = letters(values)
        return [*self._given]

    #: The terms, if the sequence was made from a list of them.
    _given: list[RingElement] | None = None

    @cached_property
    @isolation()
    def _explanation(self) -> SequenceQuestions:
        return self._explain()

    @property
    def _sequence(self) -> KnownSequence:
        return self._explanation._sequence

    @property
    @isolation()
    def _evidence(self) -> Evidence:
        return self._explanation._evidence

    def _caveat(self) -> str:
        return self._evidence.caveat()

    def _last_given_index(self) -> int | None:
        return None if self._given is None else self._sequence.offset + len(self._given) - 1

    def _further_facts(self) -> dict[str, Fact]:
        return self._explanation._further_facts()

    def _fraction(self) -> ContinuedFraction:
        return self._explanation._fraction()

    def _argument(self) -> list[Paragraph]:
        return self._explanation._argument()

    def __reduce__(self) -> Reduction:
        return self._origin.__reduce__()

    def __eq__(self, other: object) -> bool:
        """Return whether two sequences were made from the same input; ``verify`` compares their terms."""
        return isinstance(other, CombinatorialSequence) and bool(self._key == other._key)

    def __hash__(self) -> int:
        return hash(self._key)

    @isolation()
    def _repr_(self) -> str:
        sequence = self._sequence
        terms = ", ".join(map(str, first_terms(sequence)))
        text = sequence.letters.text(
            f"Sequence {terms}, ... for {sequence.fresh('n')} >= {sequence.offset}"
        )
        return f"{text} ({self._evidence.status()})"

    @isolation()
    def _latex_(self) -> str:
        terms = ", ".join(map(latex, self._sequence.letters(first_terms(self._sequence))))
        return rf"{terms}, \ldots \quad \text{{({self._evidence.status()})}}"

    @property
    def offset(self) -> Integer:
        """
        The index of the first term.

        EXAMPLES::

            sage: from sage_motzkin import CombinatorialSequence
            sage: CombinatorialSequence(recurrence="a(n) = n*a(n-1) + 1, a(1) = 0").offset
            1
        """
        return Integer(self._sequence.offset)

    @property
    def proved(self) -> bool:
        """
        Whether the sequence has an equation that is a theorem.

        EXAMPLES::

            sage: from sage_motzkin import CombinatorialSequence
            sage: CombinatorialSequence(term="binomial(2n, n)").proved
            True
            sage: CombinatorialSequence(term="Sum_{k=0..n} C(n,k)^2").proved
            False
        """
        return self._evidence.proved

    @property
    def confirmed(self) -> Integer | None:
        """
        The number of terms that confirm a guess. It is 0 if nothing was found, and ``None`` for a theorem.

        EXAMPLES::

            sage: from sage_motzkin import CombinatorialSequence
            sage: CombinatorialSequence([1, 1, 2, 5, 14, 42, 132, 429, 1430]).confirmed
            7
        """
        count = self._evidence.confirmed
        return None if count is None else Integer(count)


def determinants_of(owner: SequenceQuestions, shift: int) -> CombinatorialSequence:
    """Return the Hankel determinants of the terms of an object from place ``shift`` on."""
    sequence: CombinatorialSequence = SageObject.__new__(CombinatorialSequence)
    sequence._explain = partial(Determinants, owner, shift)
    sequence._origin = sequence._key = Call(owner, "hankel_transform", shift)
    return sequence
