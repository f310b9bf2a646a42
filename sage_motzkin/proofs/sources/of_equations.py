"""The argument that the series of a fraction solves an algebraic or first-order differential equation."""

from functools import partial

from sage.misc.misc_c import prod
from sage.structure.element import Expression
from sage.symbolic.function import SymbolicFunction
from sage.symbolic.function_factory import function
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotProved
from sage_motzkin._support.expressions import nodes, rational_factors, shortest_form
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.sources.source import (
    Source,
    display,
    one_solution,
    own_equation,
    riccati_series,
)
from sage_motzkin.proofs.uniqueness import deciding_terms, series_terms
from sage_motzkin.sequences.known_sequence import KnownSequence
from sage_motzkin.series.minimal_polynomial import polynomial_relation
from sage_motzkin.series.reindexing import Reindexing


def unknown_series(equation: Expression) -> Expression:
    """Return the one symbolic function in an equation, at its variable."""
    calls = {}
    for node in nodes(equation):
        operator = node.operator()
        operator = operator.function() if isinstance(operator, FDerivativeOperator) else operator
        if isinstance(operator, SymbolicFunction):
            call = operator(*node.operands())
            calls[repr(call)] = call
    if len(calls) != 1 or [x.is_symbol() for x in call.operands()] != [True]:
        raise ValueError(
            f"the equation must hold one unknown function at one variable, not {sorted(calls)}; "
            'make it as in F = function("F"), and write F(x)'
        )
    return call


def as_polynomial(equation: Expression, x: Expression) -> Expression:
    """
    Return an equation as a polynomial in ``x``, in ``f_`` for the series and in ``g_`` for its derivative.

    In that form it can be saved; passagemath 10.6 cannot load a symbolic function.
    """
    F, f, g = unknown_series(equation), SR.var("f_"), SR.var("g_")
    difference = equation.lhs() - equation.rhs() if equation.is_relational() else equation
    U = difference.subs({F.diff(x): g}).subs({F: f})
    U = U.numerator().expand() if U.is_rational_expression() else SR.zero()
    if not (all(U.is_polynomial(v) for v in (x, f, g)) and (U.has(f) or U.has(g))):
        raise DoesNotExist(
            f"the equation must be rational in {x}, {F} and its first derivative, which "
            f"{equation} is not; for a solved one, use ogf"
        )
    # A repeated factor would make the equation singular at its solutions.
    return prod(factor for factor, _ in rational_factors(U)[1:] or [(U, 1)]).expand()


def polynomial_lemma(
    sequence: KnownSequence, reindexing: Reindexing, name: str
) -> tuple[Expression, list[Paragraph]]:
    """Return the minimal polynomial of a reindexed series in ``f_``, and why the series is its root."""
    series, z, f = riccati_series(sequence)[0], sequence.symbol("z"), SR.var("f_")
    if series.polynomial is None:
        raise NotProved("no algebraic equation was found for the series of the fraction")
    relation = polynomial_relation(series.polynomial, reindexing.substitution(series.lift), z, name)
    unknown = function(name)(z)
    P = relation.lhs().subs({unknown: f})
    if series.equation.is_algebraic():
        return P, []
    A, a, b, _, d = series.equation.coefficients(reindexing, z)
    K = ((A * P.diff(z) - (a * f**2 + b * f + d) * P.diff(f)) / P).normalize().subs({f: unknown})
    u, A = function(sequence.fresh("U"))(z), shortest_form(A)
    return P, [
        f"The series ${name}$ is algebraic. By its differential equation,",
        display(sequence, "{} = {}", u, relation.lhs()),
        "obeys",
        display(sequence, "{} = {}", A * u.diff(z), K * u),
        f"This leaves one possible valuation for a nonzero ${u.operator()}$, which the first terms rule out. So ${u.operator()} = 0$.",
    ]


def polynomial_argument(source: Source, U: Expression, sequence: KnownSequence) -> list[Paragraph]:
    """Return why the series of a fraction is that of a ``source``, which obeys ``U`` from :func:`as_polynomial`."""
    z, f, g = sequence.symbol("z"), SR.var("f_"), SR.var("g_")
    series, reindexing = riccati_series(sequence)
    U, (A, a, b, _, d) = U.subs({source.x: z}), own_equation(sequence)
    if series.moves():
        raise NotProved("the equation of the fraction has the series at two arguments")
    rest = a * f**2 + b * f + d
    slope = -rest.diff(z) / rest.diff(f) if A.is_trivial_zero() else -rest / A
    remainder, lemma = U.subs({g: slope}).numerator().expand(), list[Paragraph]()
    if not remainder.is_trivial_zero():
        P, lemma = polynomial_lemma(sequence, reindexing, sequence.fresh("F"))
        if (remainder / P).denominator().has(f):
            raise NotProved("the series of the fraction does not obey the given equation")
    count = deciding_terms(U, (z, f, g), partial(series_terms, sequence))
    source.first_terms_agree(sequence, count)
    return [
        *lemma,
        "It follows that the series of the fraction obeys the given equation. "
        + one_solution(count),
    ]
