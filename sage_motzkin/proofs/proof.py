"""The printed argument: the fraction, the equation of its tails, and why the user's series is its own."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from sage.structure.element import Expression
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import factored, shortest_form, symbolic
from sage_motzkin._support.isolation import isolation
from sage_motzkin._support.letter_swap import LetterSwap
from sage_motzkin._support.pickling import Call, Derived
from sage_motzkin._support.typesetting import written
from sage_motzkin.equations.fraction_in_z import JacobiInZ, StieltjesInZ
from sage_motzkin.equations.tail_identity import TailIdentity
from sage_motzkin.equations.tail_proof import proved_guess
from sage_motzkin.proofs.paragraphs import Paragraph, as_latex, as_text
from sage_motzkin.proofs.sources.source import Source, display, fraction_name, riccati_series
from sage_motzkin.sequences.fraction_terms import FractionTerms
from sage_motzkin.sequences.generating_functions import functional_equation
from sage_motzkin.sequences.known_sequence import KnownSequence, RuleSequence, Writer
from sage_motzkin.sequences.row_sums import RowSums
from sage_motzkin.sequences.stated_fraction import Style, stated, stated_in_z
from sage_motzkin.sequences.summary import fraction_line
from sage_motzkin.weights.step import triple

HEILERMANN = (
    "Corollary. By Heilermann's formula, the Hankel determinant of $n + 1$ rows is the first term to the "
    "power $n + 1$, times each coupling number $k$ of the Jacobi fraction to the power $n + 1 - k$. For a "
    "Stieltjes fraction in $z$, that coupling is the product of the coefficients number $2*k - 1$ and "
    "$2*k$; for one in $z^2$, it is coefficient number $k$. This gives"
)


class Outcome(NamedTuple):
    """The ``argument`` that a source gives the sequence of a fraction, or else the ``reason`` why there is none."""

    argument: list[Paragraph] | None
    reason: str = ""


@isolation()
def outcome_of(source: Source, sequence: KnownSequence) -> Outcome:
    """Return whether a source is proved to give a sequence."""
    try:
        riccati_series(sequence)
    except (NotKnown, DoesNotExist):
        return Outcome(None, "no equation was found for the fraction")
    try:
        return Outcome(source.argument(sequence))
    except NotKnown as error:
        return Outcome(None, str(error))


def _image(step: Sequence[Expression], X: Expression) -> Expression:
    p, q, u, v = step
    return (p * X + q) / (u * X + v)


def _left_side(
    terms: Sequence[Expression], T: Expression, moved: Expression, z: Expression
) -> Expression:
    """Return the left side of an equation for the series ``T``."""
    star = T.operator()(moved)
    return sum(c * part for c, part in zip(terms, (T.diff(z), T * star, T, star, 1)))


def _tails(sequence: KnownSequence, identity: TailIdentity, mass: Expression) -> list[Paragraph]:
    """Return why every tail obeys its equation, and how the fraction comes from the first."""
    z, j = sequence.symbol("z"), sequence.symbol("j")
    G, T, X, R, D = map(function, [fraction_name(sequence), *map(sequence.fresh, "TXRD")])
    (*steps, (_, _, U, V)), terms, moved, multiplier = identity.expressions(j, z)
    height = written(identity.period * j + identity.offset)
    tail = X(z)
    for _, q, u, v in reversed(steps):
        tail = q / (u * tail + v)
    first, lift = identity.fraction.first_steps(identity.period * identity.first + identity.offset)
    whole = T(z)
    for step in reversed(first):
        whole = _image([shortest_form(lift.polynomial(p, z)) for p in step], whole)
    return [
        f"Let ${T}$ be the tail of the fraction from height ${height}$, for ${j} >= {identity.first}$, and ${X}$ the tail for ${j} + 1$. Then",
        display(sequence, "{} = {}", T(z), tail),
        "Put",
        display(sequence, "{} = {}", D(z), U * X(z) + V),
        display(sequence, f"{R}({j}, {T}) = {{}}", _left_side(terms, T(z), moved, z)),
        f"Expanding shows that, whatever the series ${X}$ is,",
        display(
            sequence, f"{{}}*{R}({j}, {T}) = {{}}*{R}({j}+1, {X})", D(z) * D(moved), multiplier
        ),
        f"Here ${D}(0)$ is not zero, and ${z}$ divides the factor on the right. So, by induction on $m$, "
        f"${z}^m$ divides "
        f"${R}({j}, {T})$ for all ${j}$ and $m$, and it is zero. With the tail for ${j} = {identity.first}$,",
        display(sequence, "{} = {}", G(z), mass * whole),
    ]


def _fraction(sequence: KnownSequence) -> tuple[list[Paragraph], list[Paragraph]]:
    """Return the statement of a fraction that has an equation, and the proof of that equation."""
    (series, reindexing), z = riccati_series(sequence), sequence.symbol("z")
    F, G, mass = sequence.fresh("F"), fraction_name(sequence), SR.one()
    identity = series.equation.identity and series.equation.identity()
    remarks = list[Paragraph]()
    if isinstance(sequence, FractionTerms):
        data = sequence.unit_fraction()
        writer: Writer = partial(stated_in_z, data)
        mass = factored(symbolic(data.mass))
    elif isinstance(sequence, RuleSequence):
        rule, stieltjes = sequence.weights, reindexing.spacing != sequence.reindexing.spacing

        def writer(typeset: bool) -> str:
            return stated(rule, stieltjes, Style(True, typeset), sequence.fresh)

        if stieltjes and identity is not None and isinstance(identity.fraction, JacobiInZ):
            direct = proved_guess(StieltjesInZ(triple(rule).coupling()))
            if direct is not None and direct.terms == series.equation.terms:
                identity = direct.identity and direct.identity()
            else:
                remarks.append(
                    "Contract the fraction, two numerators at a time, to a Jacobi fraction."
                )
    else:
        raise NotKnown("the sequence is not given by a fraction")
    statement: list[Paragraph] = [
        display(sequence, f"{F}({z}) = {{}}", reindexing.expression(function(G), z)),
        "where",
        display(sequence, f"{G}({z}) = {{}}", writer),
    ]
    statement = statement[2 * (F == G) :]
    if identity is None:
        reason = [*remarks, "The fraction ends, so its series is rational, and obeys"]
    else:
        reason = [
            *remarks,
            *_tails(sequence, identity, mass),
            f"Putting this into that equation, and canceling a common factor, shows that the series ${F}$ of the fraction obeys",
        ]
    return statement, [*reason, display(sequence, "{}", functional_equation(sequence))]


def _stated_and_proved(sequence: KnownSequence) -> tuple[list[Paragraph], list[Paragraph]]:
    """Return the statement of the fraction of a sequence, and the proof of its equation if it has one."""
    sequence = (sequence.as_returns if isinstance(sequence, RowSums) else None) or sequence
    if isinstance(sequence, RowSums):
        raise ValueError(
            "the rows of this triangle have no fraction; fraction() gives that of its first column"
        )
    try:
        return _fraction(sequence)
    except NotKnown:
        reason = "No equation was found for this fraction, so nothing more is proved."
        return [display(sequence, "{}", fraction_line(sequence))], [reason]


def fraction_theorem(
    sequence: KnownSequence, source: Source, steps: list[Paragraph]
) -> list[Paragraph]:
    """Return the theorem that a source has a fraction; the ``steps`` follow the equation of that fraction."""
    (statement, reason), (first, *definition) = (
        _stated_and_proved(sequence),
        source.statement(sequence),
    )
    return [f"Theorem. {first}", *definition, "Then", *statement, "Proof.", *reason, *steps]


def assumed_fraction(sequence: KnownSequence, assumption: str) -> list[Paragraph]:
    """Return what follows from a guessed fraction; ``assumption`` says what speaks for it."""
    statement, reason = _stated_and_proved(sequence)
    return ["Assume that the series of the terms is", *statement, assumption, *reason]


def equation_theorem(sequence: KnownSequence) -> list[Paragraph]:
    """Return the proof of the equation of a sequence that a fraction defines, or raise ``NotKnown``."""
    (statement, reason), (a, n, F, z) = _fraction(sequence), map(sequence.fresh, "anFz")
    return [
        f"Theorem. Let ${F}({z})$, the sum of ${a}({n})*{z}^{n}$, be given by",
        *statement,
        "Then",
        reason[-1],
        "Proof.",
        *reason,
    ]


class Proof(Derived):
    """
    An argument, which prints as text and has LaTeX.

    Each displayed formula is an identity that can be checked by expanding it.

    EXAMPLES::

        sage: from sage_motzkin import recognize
        sage: print(recognize(ogf=2/(1 + sqrt(1 - 4*x)))[0].proof())
        Theorem. Let
        ...
    """

    def __init__(self, origin: Call, paragraphs: list[Paragraph], letters: LetterSwap) -> None:
        super().__init__(origin)
        self._paragraphs, self._letters = paragraphs, letters

    @isolation()
    def _repr_(self) -> str:
        return self._letters.text(as_text(self._paragraphs))

    @isolation()
    def _latex_(self) -> str:
        return self._letters.text(as_latex(self._paragraphs))
