"""The best theorem about the Hankel determinants of a sequence, as an expression and as a line of a summary."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from sage.functions.min_max import max_symbolic
from sage.functions.other import cases
from sage.misc.latex import latex
from sage.rings.infinity import Infinity
from sage.structure.element import Expression
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import symbolic
from sage_motzkin._support.limits import (
    LARGEST_EXPANDED_TERM,
    MOST_PROOF_ROWS,
    SUMMARY_ROWS,
)
from sage_motzkin._support.names import fresh_name
from sage_motzkin._support.pickling import Call
from sage_motzkin._support.rings import has_exact_numbers, split_ring
from sage_motzkin._support.scalars import predicted_size
from sage_motzkin._support.typesetting import spelled_out, written, written_equation
from sage_motzkin.definitions.trees import free_names
from sage_motzkin.hankel.by_fractions import by_christoffel, by_heilermann
from sage_motzkin.hankel.by_square_roots import by_square_root
from sage_motzkin.hankel.by_tails import by_kronecker, by_tails
from sage_motzkin.hankel.evaluated_sequence import Evaluation, Question
from sage_motzkin.hankel.jacobi_forms import EARLIER_POLYNOMIALS, moments_at, reading_of
from sage_motzkin.hankel.plain_products import plain_product
from sage_motzkin.hankel.sequence_determinants import first_determinants
from sage_motzkin.sequences.known_sequence import KnownSequence, Writer
from sage_motzkin.sequences.recurrence import Recurrence
from sage_motzkin.sequences.stated_fraction import Style
from sage_motzkin.sequences.summary import Fact
from sage_motzkin.sequences.workload import has_small_equation
from sage_motzkin.series.proved_series import remembered
from sage_motzkin.series.terms.products import unnested

Route = Callable[[Question], Evaluation | None]
#: The routes, in the order in which they are tried.
ROUTES: tuple[Route, ...] = (
    by_heilermann,
    by_kronecker,
    by_square_root,
    by_christoffel,
    by_tails,
)
#: With parameters, a proof computes at most so many determinants.
ROWS_WITH_PARAMETERS = 16
#: From so many terms with parameters, the size of the later ones is predicted.
PILOT_TERMS = 8
#: A summary looks for a product at most so many terms before the fraction starts.
MOST_EARLIER = 2
#: A formula of more characters gives way to a recurrence, and a longer period is not written out.
LONGEST_FORMULA, LONGEST_PERIOD = 160, 24


def is_symbolic_size(N: object) -> bool:
    """Return whether the size of a determinant is an expression in some variable."""
    return isinstance(N, Expression) and bool(N.variables())


def question_of(sequence: KnownSequence, shift: int, most_rows: int = MOST_PROOF_ROWS) -> Question:
    """Return the question for the determinants of a sequence from place ``shift`` on."""
    most_rows = min(most_rows, ROWS_WITH_PARAMETERS) if split_ring(sequence.ring)[1] else most_rows
    return Question(
        sequence, shift, remembered(lambda N: first_determinants(sequence, N, shift)), most_rows
    )


def evaluated(question: Question, routes: Sequence[Route] = ROUTES) -> Evaluation:
    """Return the first theorem about some determinants that a route finds, or else its best guess."""
    guess = Evaluation()
    for route in routes:
        with suppress(NotKnown, DoesNotExist):
            if (found := route(question)) is not None:
                if found.guess is None:
                    return found
                guess = found
    return guess


def with_recurrence(question: Question, found: Evaluation) -> Evaluation:
    """Return an evaluation that has only a formula together with a recurrence, if another route proves one."""
    if found.formula is None or found.linear is not None or found.relation is not None:
        return found
    other = evaluated(question, (by_square_root, by_tails))
    if other.guess is not None:
        return found
    return replace(found, linear=other.linear, relation=other.relation)


def is_found(evaluation: Evaluation) -> bool:
    """Return whether anything is known or guessed."""
    return any(x is not None for x in (evaluation.formula, evaluation.linear, evaluation.relation))


def _first_product(sequence: KnownSequence, earlier: int) -> tuple[int, Evaluation] | None:
    """Return the least shift near the start of the fraction of a sequence that has a product, and that product."""
    with suppress(NotKnown):
        if (reading := reading_of(sequence.with_fraction())) is not None:
            for shift in range(max(reading[1] - earlier, 0), max(reading[1], 0) + 1):
                if found := by_heilermann(question_of(sequence, shift)):
                    return shift, found
    return None


def symbolic_determinant(sequence: KnownSequence, size: Expression, shift: int) -> Expression:
    """Return the determinant of ``size`` + 1 rows as one expression, which holds for all sizes."""
    if clash := sequence.parameter_names() & free_names(size):
        raise ValueError(
            f"{min(clash)} is a parameter of the fraction; give another symbol for the size"
        )
    moments = moments_at(sequence, shift)
    if moments is not None and isinstance(moments.coupling.first_zero(), int):
        return plain_product(moments.mass, moments.coupling, size)
    question = question_of(sequence, shift)
    found = evaluated(question)
    if found.formula is None or found.guess is not None or found.formula[1] > MOST_PROOF_ROWS:
        other = None if is_found(found) else _first_product(sequence, MOST_EARLIER)
        advice = (
            f"shift={other[0]} has one"
            if other
            else f"hankel_transform({shift or ''}) may have a recurrence or a guess"
        )
        raise NotKnown(
            f"no formula is proved for the determinants with shift={shift}; {advice}, and an integer "
            "gives the determinant of any size"
        )
    (formula, start), taken = found.formula, sequence.parameter_names() | free_names(size)
    expression, n = formula.mapped(spelled_out).mapped(unnested).expression(), formula.n
    # The size may be called like the index of a product.
    bound = {str(x) for x in expression.variables()} - free_names(expression) - {str(n)}
    expression = expression.subs({SR.var(x): SR.var(fresh_name(x, taken)) for x in bound & taken})
    if not start:
        return expression.subs({n: size})
    # Sage evaluates every case, so the formula gets an index at which it has a value.
    first = [
        (size == i, symbolic(h))
        for i, h in enumerate((found.terms or question.determinants)(start))
    ]
    return cases([*first, (True, expression.subs({n: max_symbolic(size, start)}))])


def _period(linear: KnownSequence) -> int | None:
    """Return the period of a sequence with a recurrence, if it is short and starts at once."""
    recurrence = linear.series()[0].derived_recurrence
    if recurrence is None or any(p.degree() > 0 for p in recurrence.coefficients):
        return None
    terms = linear.terms(LONGEST_PERIOD + recurrence.start)
    periods = range(2, LONGEST_PERIOD + 1)
    found = next(
        (p for p in periods if terms[p : p + recurrence.start] == terms[: recurrence.start]), None
    )
    return found if len({*terms}) > 1 else None


def _recurrence_writer(sequence: KnownSequence, letter: str) -> Writer:
    """Return the writer of the recurrence of a sequence, with its terms called ``letter``."""
    renamed = sequence.called(letter)
    recurrence = Recurrence(renamed, Call(None, "recurrence"))
    return lambda typeset: str(latex(recurrence)) if typeset else repr(recurrence)


def statement_writer(question: Question, found: Evaluation) -> Writer:
    """Return the writer of what is known of some determinants, as the right side of an equation for them."""
    sequence = question.sequence
    (h, u), n = map(sequence.fresh, "hu"), sequence.symbol("n")
    if found.linear is not None and (period := _period(found.linear)):
        values = ", ".join(map(str, found.linear.terms(period)))
        return lambda typeset: values + Style(typeset=typeset).words(", repeated")
    has_recurrence = found.linear is not None or found.relation is not None
    if found.formula and (
        len(found.formula[0].text(False)) <= LONGEST_FORMULA or not has_recurrence
    ):
        formula, start = found.formula

        def write(typeset: bool) -> str:
            condition = rf" \quad ({n} \ge {start})" if typeset else f" for {n} >= {start}"
            return formula.text(typeset) + (condition if start else "")

        return write
    if found.linear is not None:
        term, recurrence = function(h)(n), _recurrence_writer(found.linear, h)
    elif found.factors is not None and found.factors.inner is not None and not found.factors.start:
        term, recurrence = (
            found.factors.weight * function(u)(n),
            _recurrence_writer(found.factors.inner, u),
        )
    elif found.relation is not None:
        relation, begin = found.relation
        term, relation = (
            function(h)(n),
            relation.substitute_function(function(sequence.fresh("a")), function(h)),
        )
        first = ", ".join(
            f"{h}({i}) = {x}" for i, x in enumerate(question.determinants(min(begin, PILOT_TERMS)))
        )

        def recurrence(typeset: bool) -> str:
            words, at_least = Style(typeset=typeset).words, r"\ge" if typeset else ">="
            return f"{written_equation(relation, typeset)}{words(' for ')}{n} {at_least} {begin}{words(', with ')}{first}"

    else:
        raise NotKnown("nothing is known of the determinants")
    return lambda typeset: (
        written(term, typeset) + Style(typeset=typeset).words(", where ") + recurrence(typeset)
    )


def determinant_writer(sequence: KnownSequence, shift: int) -> Writer:
    """Return the writer of the determinant with a shift, as the left side of an equation."""
    a, i, j, n = map(sequence.fresh, "aijn")
    index = f"{i}+{j}" + (f"{shift + sequence.offset:+}" if shift + sequence.offset else "")

    def write(typeset: bool) -> str:
        if typeset:
            return rf"\det({a}_{{{index}}})_{{0 \le {i}, {j} \le {n}}}"
        return f"det({a}({index}), {i}, {j} = 0..{n})"

    return write


def _line(sequence: KnownSequence, shift: int, found: Evaluation) -> Writer:
    if found.formula is not None and all(
        x.is_trivial_zero() for x in found.formula[0].by_residue.values()
    ):
        raise NotKnown("the determinants end in zeros")
    left, right = (
        determinant_writer(sequence, shift),
        statement_writer(question_of(sequence, shift), found),
    )
    return lambda typeset: f"{left(typeset)} = {right(typeset)}"


def product_line(sequence: KnownSequence, earlier: int = 0) -> Writer:
    """Return the writer of the first determinant that is a product, from ``earlier`` terms before the fraction on."""
    if (found := _first_product(sequence, earlier)) is None:
        raise NotKnown("no determinant has a product")
    return _line(sequence, *found)


def _summary_line(sequence: KnownSequence, _: Call) -> Writer:
    """Return the writer of the determinants without a shift, or else of the first that are a product."""
    if not has_exact_numbers(sequence.ring):
        raise NotKnown("a formula for rounded terms would only show the rounding")
    if isinstance(sequence.coefficients()[1], int):
        raise NotKnown("the determinants end in zeros")
    found = evaluated(question_of(sequence, 0, SUMMARY_ROWS))
    if is_found(found) and found.guess is None:
        return _line(sequence, 0, found)
    return product_line(sequence, MOST_EARLIER)


def _is_small(sequence: KnownSequence) -> bool:
    """Return whether the search for a theorem is small; with parameters it needs many terms."""
    if not has_small_equation(sequence):
        return False
    if not split_ring(sequence.ring)[1] or sequence.length is not None:
        return True
    if (
        sequence.coefficients()[1] is Infinity
        and (reading := reading_of(sequence))
        and reading[1] <= 0
    ):
        return True
    return predicted_size(sequence.terms(PILOT_TERMS), EARLIER_POLYNOMIALS) <= LARGEST_EXPANDED_TERM


#: The line of a summary.
HANKEL = Fact("Hankel", "hankel_transform()", _summary_line, _is_small)
