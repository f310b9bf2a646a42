"""The printed argument that takes the equation of a series to the recurrence of its terms."""

from sage.structure.element import Expression
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import factored, polynomial_expression, shortest_form
from sage_motzkin.proofs.paragraphs import Display, Paragraph
from sage_motzkin.proofs.sources.source import display
from sage_motzkin.sequences.generating_functions import algebraic_equation
from sage_motzkin.sequences.known_sequence import KnownSequence
from sage_motzkin.series.kinds.linear_kind import LinearSeries, linear_equation_of
from sage_motzkin.series.linear_recurrence import LinearRecurrence


def recurrence_relation(recurrence: LinearRecurrence, name: str, n: Expression) -> Expression:
    """Return a recurrence as an equation for the sequence ``name``, with 0 on the right."""
    polynomials = (factored(polynomial_expression(p, n).expand()) for p in recurrence.coefficients)
    return SR.sum(p * function(name)(n - i) for i, p in enumerate(polynomials)) == 0


def recurrence_display(sequence: KnownSequence, recurrence: LinearRecurrence, name: str) -> Display:
    """Return a recurrence of the sequence ``name`` with its range, in the letters of ``sequence``."""
    n = sequence.symbol("n")

    def range_text(typeset: bool) -> str:
        return (
            rf"\quad ({n} \ge {recurrence.start})" if typeset else f"for {n} >= {recurrence.start}"
        )

    return display(sequence, "{} {}", recurrence_relation(recurrence, name, n), range_text)


def _differential_equation(sequence: KnownSequence, recurrence: LinearRecurrence) -> Expression:
    """Return the differential equation of the ordinary series that belongs to a recurrence of its terms."""
    series, z = sequence.series()[0], sequence.symbol("z")
    own = recurrence.from_index(sequence.offset)
    first = [*map(series.lift.field, sequence.terms(own.start))]
    constant, *operator = linear_equation_of(own, first, sequence.offset)
    F = function(sequence.fresh("F"))(z)
    parts = (
        shortest_form(series.lift.polynomial(p, z)) * F.diff(z, k) for k, p in enumerate(operator)
    )
    return SR.sum(parts) + shortest_form(series.lift.polynomial(constant, z)) == 0


def recurrence_argument(sequence: KnownSequence) -> list[Paragraph]:
    """
    Return the steps from the equation of a sequence to its shortest recurrence, if it has one.

    The paragraph before these must lead up to that equation, or to the recurrence if that is the equation.
    """
    (series, reindexing), (a, F) = sequence.series(), map(sequence.fresh, "aF")
    if (
        not series.lift.is_rational()
        or series.derived_recurrence is None
        or series.recurrence is None
    ):
        return []
    derived, shortest = (
        x.reindexed(reindexing) for x in (series.derived_recurrence, series.recurrence)
    )
    paragraphs = list[Paragraph]()
    if not isinstance(series, LinearSeries):
        if series.polynomial is not None:
            if not series.is_algebraic():
                paragraphs += [
                    f"The series ${F}$ also obeys",
                    display(sequence, "{}", algebraic_equation(sequence)),
                ]
            paragraphs += [
                f"Differentiating this polynomial equation expresses each derivative of ${F}$ as a polynomial "
                f"in ${F}$. Eliminating the powers of ${F}$ between those expressions gives",
                display(sequence, "{}", _differential_equation(sequence, derived)),
            ]
        paragraphs.append("Comparing coefficients gives")
    paragraphs.append(recurrence_display(sequence, derived, a))
    if shortest.order() < derived.order():
        paragraphs += [
            "The operator of this recurrence is a left multiple of the operator of the next one. So the left "
            f"side of the next one obeys a recurrence of order {derived.order() - shortest.order()}. It is zero at "
            "that many consecutive indices past the zeros of the leading coefficients, and at the earlier indices "
            "of its range. Hence",
            recurrence_display(sequence, shortest, a),
        ]
    return paragraphs
