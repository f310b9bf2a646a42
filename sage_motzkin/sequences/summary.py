"""All that is known of a sequence, one fact a line."""

from collections.abc import Callable, Iterator
from functools import partial
from operator import pow
from typing import NamedTuple

from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.structure.element import Expression, RingElement
from sage.symbolic.function_factory import function
from sage.symbolic.operators import add_vararg, mul_vararg

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import factored, nodes
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.limits import LONGEST_SUMMARY_LINE
from sage_motzkin._support.pickling import Call, Derived
from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.typesetting import written
from sage_motzkin.sequences import generating_functions, workload
from sage_motzkin.sequences.asymptotics import Asymptotics, growth_line
from sage_motzkin.sequences.known_sequence import (
    KnownSequence,
    RuleSequence,
    WithoutEquation,
    Writer,
)
from sage_motzkin.sequences.recurrence import best_recurrence
from sage_motzkin.sequences.row_sums import RowSums
from sage_motzkin.sequences.stated_fraction import Style, stated, stated_in_z
from sage_motzkin.sequences.term_formula import TermFormula
from sage_motzkin.series.reindexing import Reindexing
from sage_motzkin.weights.step import triple

#: The terms that are shown: at most so many, and after the first three at most so many characters.
SHOWN_TERMS, SHOWN_CHARACTERS = 10, 70
#: A polynomial of so many characters is factored, if that adds at most so many.
LONGEST_FACTORED, LONGER_BY = 200, 8

#: A function that finds a fact about a sequence, for the summary that a call makes.
Finder = Callable[[KnownSequence, Call], Writer]


def _exponents_of_sums(x: Expression) -> Iterator[Expression]:
    """Yield the sizes of the exponents of the sums in an expression; factoring expands those powers."""
    powers = (node.operands() for node in nodes(x) if node.operator() is pow)
    return (abs(exponent) for base, exponent in powers if base.operator() is add_vararg)


def _in_factors(x: Expression) -> Expression:
    """Return a product with its polynomials factored, unless that makes them much longer."""
    factors = []
    for factor in x.operands() if x.operator() is mul_vararg else [x]:
        is_short = factor.is_rational_expression() and len(repr(factor)) <= LONGEST_FACTORED
        is_short = is_short and all(e <= LONGEST_FACTORED for e in _exponents_of_sums(factor))
        other = factored(factor) if is_short else factor
        factors.append(other if len(repr(other)) <= len(repr(factor)) + LONGER_BY else factor)
    return prod(factors)


def _formula(sequence: KnownSequence, x: Expression, left: str = "") -> Writer:
    """Return the writer of an equation, or of the value of a series."""
    rising = [*map(sequence.fresh, "ztu")]
    return lambda typeset: left + written(x, typeset, rising)


def _printed(kind: Callable[[KnownSequence, Call], Derived]) -> Finder:
    """Return the function that finds a fact which is an object of this ``kind``."""

    def find(sequence: KnownSequence, origin: Call) -> Writer:
        thing = kind(sequence, origin)
        # The object exchanges the letters as it prints. The summary does so for every line.
        return lambda typeset: sequence.letters.text(str(latex(thing)) if typeset else repr(thing))

    return find


def first_terms(sequence: KnownSequence) -> list[RingElement]:
    """Return the first terms of a sequence, as many as fit on a line."""
    count = SHOWN_TERMS // (2 if split_ring(sequence.ring)[1] else 1)
    terms = sequence.terms(min(count, sequence.length or count))
    while len(terms) > 3 and len(str(terms)) > SHOWN_CHARACTERS:
        terms.pop()
    return terms


def _terms(sequence: KnownSequence, _: Call) -> Writer:
    terms = first_terms(sequence)
    a, n = map(sequence.fresh, "an")

    def write(typeset: bool) -> str:
        if typeset:
            return rf"({a}_{{{n}}})_{{{n} \ge {sequence.offset}}} = {', '.join(map(latex, terms))}, \ldots"
        return f"{a}({n}) = {', '.join(map(str, terms))}, ... for {n} >= {sequence.offset}"

    return write


def _statement(sequence: KnownSequence) -> tuple[Writer, Reindexing]:
    """Return the writer of the fraction of a sequence, and how the terms come from its series."""
    if sequence.statement is not None:
        data, reindexing = sequence.statement
        return partial(stated_in_z, data), reindexing
    source = sequence.as_returns if isinstance(sequence, RowSums) else sequence
    if not isinstance(source, RuleSequence) or not all(
        f.is_decidable() for f in triple(source.weights)
    ):
        raise NotKnown("the fraction has no formula")
    rule, stieltjes = source.weights, not source.reindexing.spacing.is_integer()
    reindexing = source.reindexing.spread(1 + stieltjes)
    return lambda typeset: stated(rule, stieltjes, Style(True, typeset), sequence.fresh), reindexing


def fraction_line(sequence: KnownSequence) -> Writer:
    """Return the writer of the ordinary series as a fraction."""
    statement, reindexing = _statement(sequence)
    z, F, G = sequence.symbol("z"), sequence.fresh("F"), sequence.fresh("G")
    series = reindexing.expression(function(G), z)

    def write(typeset: bool) -> str:
        if repr(series) == f"{G}({z})":
            return f"{F}({z}) = {statement(typeset)}"
        where = Style(typeset=typeset).words(", where ")
        return (
            f"{F}({z}) = {written(series, typeset, [str(z)])}{where}{G}({z}) = {statement(typeset)}"
        )

    return write


def _rule(sequence: KnownSequence, _: Call) -> Writer:
    """Return the rule itself, where its fraction does not tell it."""
    if not isinstance(sequence, RuleSequence):
        raise DoesNotExist("the sequence has no rule")
    w = triple(sequence.weights)
    is_decidable = all(f.is_decidable() for f in w)
    if sequence.statement or (is_decidable and not isinstance(sequence, RowSums)):
        raise DoesNotExist("the fraction tells the rule, so the rule has no line of its own")
    return lambda typeset: str(latex(sequence.weights)) if typeset else w.text()


def _definition(sequence: KnownSequence, _: Call) -> Writer:
    if (write := sequence.definition()) is None:
        raise DoesNotExist("no formula defines the sequence")
    return write


def _ordinary(sequence: KnownSequence, _: Call) -> Writer:
    left = f"{sequence.fresh('F')}({sequence.fresh('z')}) = "
    form, given = generating_functions.ordinary_form(sequence), sequence.given_form("ogf")
    return _formula(sequence, form if given and given.is_preferred else _in_factors(form), left)


def _exponential(sequence: KnownSequence, _: Call) -> Writer:
    order, form = generating_functions.exponential_derivative(sequence)
    primes = "'" * order if order <= 3 else f"^{{({order})}}"
    return _formula(sequence, form, f"{sequence.fresh('E')}{primes}({sequence.fresh('t')}) = ")


def _equation(sequence: KnownSequence, _: Call) -> Writer:
    try:
        left = generating_functions.algebraic_equation(sequence).lhs()
    except NotKnown:
        equation = generating_functions.functional_equation(sequence)
        left = equation.lhs() - equation.rhs()
    terms = left.operands() if left.operator() is add_vararg else [left]
    return _formula(sequence, sum(map(_in_factors, terms)) == 0)


def _growth(sequence: KnownSequence, origin: Call) -> Writer:
    growth = Asymptotics(sequence, origin)
    return lambda typeset: growth_line(growth, typeset)


class Fact(NamedTuple):
    """One kind of line in a summary."""

    label: str
    #: The call that computes the fact without the limits of a summary.
    call: str
    #: The function that finds the fact, or raises ``NotKnown``.
    find: Finder
    #: The test, made before that function is called, that its work is small enough.
    is_small: Callable[[KnownSequence], bool]
    #: Whether the affine theory may give the fact even if the work on the equation is too large.
    has_affine_route: bool = False
    #: Whether the fact is one about the continued fraction of the sequence.
    needs_fraction: bool = False


#: The facts in their order, by their keys in JSON.
_FACTS = {
    "terms": Fact("Terms", "terms(10)", _terms, workload.has_small_terms),
    "definition": Fact("Definition", "print() of the sequence itself", _definition, lambda _: True),
    "rule": Fact("Rule", "weights()", _rule, lambda _: True),
    "fraction": Fact(
        "Fraction",
        "fraction()",
        lambda sequence, _: fraction_line(sequence),
        workload.has_few_heights,
        needs_fraction=True,
    ),
    "ogf": Fact(
        "G.f.", "ordinary_series(closed_form=True)", _ordinary, workload.has_small_equation
    ),
    "egf": Fact(
        "E.g.f.",
        "exponential_series(closed_form=True)",
        _exponential,
        workload.has_small_exponential_series,
        has_affine_route=True,
    ),
    "equation": Fact("Equation", "functional_equation()", _equation, workload.has_short_equation),
    "recurrence": Fact(
        "Recurrence", "recurrence()", _printed(best_recurrence), workload.has_small_equation
    ),
    "formula": Fact("Formula", "term_formula()", _printed(TermFormula), workload.has_few_poles),
    "growth": Fact(
        "Growth", "asymptotics()", _growth, workload.has_few_singularities, has_affine_route=True
    ),
}


class _Line(NamedTuple):
    key: str
    label: str
    text: str
    write: Writer


class Summary(Derived):
    r"""
    All that is known of a sequence, as lines that can be pasted into an entry of the OEIS.

    Here `F(z)` is the ordinary series and `E(t)` the exponential one. A fact that does not
    apply, or is not known, is left out. So is one whose computation is too large or whose text
    fills more than a screen, and a last line then names the call that computes it without those
    limits. The limits are on sizes and not on time, so a summary is the same on every machine.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
        sage: WeightedMotzkinPaths(StepWeights("k + 1", "2k + 1", "k + 1")).summary()
        Terms: a(n) = 1, 1, 2, 6, 24, 120, 720, 5040, 40320, 362880, ... for n >= 0
        Fraction: F(z) = 1/(1 - b(0)*z - c(1)*z^2/(1 - b(1)*z - ...)) with b(k) = 2*k+1, c(k) = k^2
        G.f.: F(z) = hypergeometric([1, 1], [], z)
        E.g.f.: E(t) = 1/(1-t)
        Equation: z^2*F'(z) - (1-z)*F(z) + 1 = 0
        Recurrence: a(n) = n*a(n-1) for n >= 1, with a(0) = 1
        Formula: a(n) = n!
        Growth: a(n) ~ n!
        Hankel: det(a(i+j), i, j = 0..n) = Product_{k=0..n} k!^2
        Quotient: Sum_{n>=0} a(n)/s^(n+1) = hypergeometric([1, 1], [], 1/s)/s
        Family: Laguerre polynomials with alpha = 0 in the variable s
    """

    def __init__(
        self,
        sequence: KnownSequence,
        origin: Call,
        evidence: str | None = None,
        further: dict[str, Fact] | None = None,
        calls: dict[str, str] | None = None,
    ) -> None:
        """Find the usual facts and the ``further`` ones; ``calls`` has those calls that are not the usual."""
        super().__init__(origin)
        self._letters, self._evidence = sequence.letters, evidence
        self._lines, self._left_out = list[_Line](), dict[str, str]()
        for key, fact in (_FACTS | (further or {})).items():
            if not self._add(key, fact, sequence):
                self._left_out[key] = (calls or {}).get(key, fact.call)
        texts = [line.text for line in self._lines]
        self._lines = [x for x in self._lines if x.key != "definition" or texts.count(x.text) == 1]

    def _add(self, key: str, fact: Fact, sequence: KnownSequence) -> bool:
        """Add the line of a fact if it is known, and return ``False`` if it is left out for its size."""
        try:
            sequence = sequence.with_fraction() if fact.needs_fraction else sequence
        except NotKnown:
            return True
        is_small = fact.is_small(sequence)
        if not (is_small or fact.has_affine_route):
            return False
        try:
            write = fact.find(sequence if is_small else WithoutEquation(sequence), self._origin)
            text = self._letters.text(write(False))
        except (NotKnown, DoesNotExist):
            return is_small
        if len(text) > LONGEST_SUMMARY_LINE:
            return False
        self._lines.append(_Line(key, fact.label, text, write))
        return True

    def _remarks(self) -> dict[str, str]:
        """Return the sentences below the facts."""
        remarks = {}
        if self._left_out:
            listed = "; ".join(f"{key}, see {call}" for key, call in self._left_out.items())
            remarks["omitted"] = f"Left out as too large for a summary: {listed}."
        if self._evidence is not None:
            remarks["evidence"] = self._letters.text(self._evidence)
        return remarks

    def _repr_(self) -> str:
        return "\n".join(
            [*(f"{line.label}: {line.text}" for line in self._lines), *self._remarks().values()]
        )

    @isolated
    def _latex_(self) -> str:
        rows = [
            rf"\text{{{line.label}: }} {self._letters.text(line.write(True))}"
            for line in self._lines
        ]
        remarks = "\n".join(self._remarks().values()).splitlines()
        rows += [rf"\text{{{escaped(remark)}}}" for remark in remarks]
        return (
            "\\begin{array}{l}\n"
            + " \\\\[1ex]\n".join(rf"\displaystyle {row}" for row in rows)
            + "\n\\end{array}"
        )


def escaped(sentence: str) -> str:
    """Return a sentence with the characters that LaTeX treats specially in text made harmless."""
    return sentence.replace("_", r"\_").replace("^", r"\^{}").replace("%", r"\%")


def facts(summary: Summary) -> dict[str, str]:
    """Return the lines of a summary by their keys."""
    return {line.key: line.text for line in summary._lines} | summary._remarks()
