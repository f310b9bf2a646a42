r"""
Determinants of a series whose square root is of a polynomial of degree at most 2

Write the sum of `a(n)/x^{n+1}` as `(p + q \sqrt{(x - \gamma)^2 - 4\Lambda})/r`, with polynomials `p`, `q` and `r`. Let
`U_k` be the Chebyshev polynomials with `U_{k+1} = (x - \gamma) U_k - \Lambda U_{k-1}`. By the formula of
Christoffel and Uvarov ([Kra2021]_), `h(n)/\Lambda^{n(n+1)/2}` is, for `n \ge \deg r`, a geometric sequence times a
determinant of size `\deg qr`. A root of `qr` of multiplicity `m` gives `m` of its rows, which are combinations
of `U_k` and `U_{k-1}` and of their first `m - 1` derivatives at that root, for consecutive `k`.

So that quotient obeys a recurrence with constant coefficients. The minors of those `m` rows are combinations of `m + 1` powers, the
`j`-th with a polynomial of degree at most `2j(m - j)`; at a branch point there is one power, with the degree `m^2`.
The product of these counts bounds the order. Hence a recurrence that is fitted to the first determinants
is proved once it holds at that many consecutive indices.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import prod
from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import factored, polynomial_expression, symbolic
from sage_motzkin._support.relations import FirstTerms, prefixes, residue
from sage_motzkin._support.typesetting import written
from sage_motzkin.definitions.term_values import in_usual_ring
from sage_motzkin.hankel.by_fractions import weighted
from sage_motzkin.hankel.evaluated_sequence import Evaluation, Question
from sage_motzkin.hankel.finished_products import started_early, with_powers
from sage_motzkin.hankel.merged_powers import binomial_polynomial, merged_powers
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.recurrence_proof import recurrence_display
from sage_motzkin.proofs.sources.source import display
from sage_motzkin.sequences.evidence import Guess
from sage_motzkin.sequences.generating_functions import rational_radical
from sage_motzkin.sequences.piecewise import Piecewise
from sage_motzkin.sequences.series_terms import SeriesTerms
from sage_motzkin.series.coefficients import irreducible_factors, primitive
from sage_motzkin.series.least_order import guessed_operator
from sage_motzkin.series.linear_recurrence import LinearRecurrence, past_zeros
from sage_motzkin.series.radicals import Radical

#: The determinants on which a recurrence is first fitted, and the number of them that must be left over.
FIRST_ROWS, SPARE_ROWS = 24, 6
#: The greatest number of residue classes in a formula.
MOST_CLASSES = 12


def radical_of(question: Question) -> Radical | None:
    """Return the ordinary series of the sequence with at most one square root, if it is such."""
    series, reindexing = question.sequence.series()
    return rational_radical(series, reindexing) if reindexing.spacing.is_integer() else None


class _Form(NamedTuple):
    r"""The polynomials of `(p + q \sqrt{square})/r`, where ``square`` is `(x - \gamma)^2 - 4\Lambda`."""

    p: Polynomial
    q: Polynomial
    r: Polynomial
    square: Polynomial

    @staticmethod
    def of(radical: Radical, first: int) -> "_Form":
        """Return the sum of `a(first + n)/x^{n+1}`, up to a polynomial in `x`."""
        degree = max(radical.P.degree(), radical.Q.degree() + 1, radical.R.degree())
        p, q, r = (
            radical.P.reverse(degree),
            radical.Q.reverse(degree - 1),
            radical.R.reverse(degree),
        )
        up, down = max(first - 1, 0), max(1 - first, 0)
        p, q, r = primitive([p << up, q << up, r << down])[0]
        return _Form(p, q, r, radical.square.reverse(2))

    def coupling(self) -> RingElement:
        r"""Return `\Lambda`."""
        return (self.square[1] ** 2 / 4 - self.square[0]) / 4

    def bound(self) -> int:
        """Return a bound on the order of the recurrence of the scaled determinants."""
        counts = (
            (sum(2 * j * (m - j) + 1 for j in range(m + 1)) if self.square % f else m**2 + 1)
            ** f.degree()
            for f, m in irreducible_factors(self.q * self.r)
        )
        return int(prod(counts))


def constant_recurrence(
    terms: Sequence[RingElement], start: int, spare: int
) -> LinearRecurrence | None:
    """
    Return the shortest recurrence with constant coefficients that some ``terms`` in a field obey from ``start`` on.

    It is returned only if at least ``spare`` terms confirm it, and it reads no term before the start.
    """
    order, ring = (len(terms) - start - spare) // 2, terms[0].parent()["n_"]
    with suppress(ZeroDivisionError):
        residues, indices = prefixes([*map(residue, terms)]), range(start + order, len(terms))
        if order >= 0 and (
            operator := guessed_operator(ring, prefixes(terms), residues, (order, 0), indices)
        ):
            found = LinearRecurrence(operator, start + order)
            if all(found.holds(terms, n) for n in indices):
                return found.started_early(terms)
    return None


def _class_modulus(recurrence: LinearRecurrence) -> tuple[int, RingElement, int] | None:
    """Return a small `m` for which all characteristic roots have one `m`-th power, that power, and the greatest multiplicity."""
    factors = irreducible_factors(
        recurrence.coefficients[0].parent()([p[0] for p in recurrence.coefficients[::-1]])
    )
    for m in range(1, MOST_CLASSES + 1) if factors else ():
        powers = {f.parent().gen() ** m % f for f, _ in factors}
        if len(powers) == 1 and (power := powers.pop()).degree() == 0:
            return m, power[0], max(e for _, e in factors)
    return None


def formula_by_classes(
    question: Question, recurrence: LinearRecurrence, scaled: FirstTerms
) -> tuple[Piecewise, int] | None:
    """Return the determinants as powers times polynomials on residue classes, if the ``scaled`` ones are such."""
    if (found := _class_modulus(recurrence)) is None:
        return None
    (m, base, count), (n, k, _), ring = (
        found,
        question.letters(),
        recurrence.coefficients[0].parent(),
    )
    first = -((recurrence.order() - recurrence.start) // m)
    values, pieces, start = scaled(m * (first + count)), {}, m * first
    for c in range(m):
        points = [(j, values[m * j + c] / base**j) for j in range(first, first + count)]
        if p := ring.lagrange_polynomial(points):

            def own(j: int, c: int = c) -> RingElement:
                return question.value(m * j + c)

            index = n if m == 1 else k
            pieces[c] = with_powers(
                factored(polynomial_expression(p, index)), max(first, past_zeros(p)), own, index
            )
    formula = Piecewise(n, k, m, pieces)
    return formula, started_early(formula, start, 0, question.value)


def linear_from_terms(
    terms: FirstTerms, field: Parent, start: int, order: int
) -> SeriesTerms | None:
    """Return a sequence that is known to obey a recurrence with constant coefficients of at most this order from ``start`` on."""
    first = [*map(field, terms(start + 2 * order + 2))]
    found = constant_recurrence(first, start, 2)
    return found and SeriesTerms.of_recurrence(found, first[: found.start], 0, is_final=True)


def _fitted(
    question: Question, form: _Form, scaled: FirstTerms
) -> tuple[LinearRecurrence, int] | None:
    """Return a recurrence of the scaled determinants, and the number of consecutive indices at which it holds."""
    corner, bound = form.r.degree(), form.bound()
    most = min(corner + 2 * bound + SPARE_ROWS, question.most_rows)
    count = min(corner + FIRST_ROWS, most)
    while True:  # the count doubles up to the most
        found = constant_recurrence(scaled(count), corner, SPARE_ROWS)
        if found is not None:
            begin = max(found.start, corner + found.order())
            needed = begin + bound if begin + bound <= question.most_rows else 2 * count
            count = min(max(count, needed), question.most_rows)
            terms = scaled(count)
            if all(found.holds(terms, n) for n in range(begin, count)):
                return found, count - begin
        if count >= most:
            return None
        count = min(2 * count, most)


def by_square_root(question: Question) -> Evaluation | None:
    """Return the determinants as a power times a sequence with constant coefficients, if the series allows it."""
    radical, sequence = radical_of(question), question.sequence
    if radical is None or radical.square.degree() not in (1, 2):
        return None
    form, field = _Form.of(radical, sequence.offset + question.shift), radical.P.base_ring()
    coupling, n = form.coupling(), sequence.symbol("n")

    def scaled(N: int) -> list[RingElement]:
        return [
            field(h) / coupling ** (i * (i + 1) // 2)
            for i, h in enumerate(question.determinants(N))
        ]

    if (found := _fitted(question, form, scaled)) is None:
        raise NotKnown(f"their recurrence is too long to show in {question.most_rows} determinants")
    recurrence, held = found
    inner = SeriesTerms.of_recurrence(recurrence, scaled(recurrence.start), 0, is_final=True)
    power = merged_powers([(coupling, binomial_polynomial(1, 2))], SR.one(), n)

    def terms(N: int) -> list[RingElement]:
        return in_usual_ring(
            [x * coupling ** (i * (i + 1) // 2) for i, x in enumerate(inner.terms(N))]
        )

    def steps() -> list[Paragraph]:
        (a, h, u, x), index = map(sequence.fresh, "ahux"), n + sequence.offset + question.shift
        p, q, r, square = (factored(polynomial_expression(f, SR.var(x))) for f in form)
        return [
            f"Up to a polynomial in ${x}$, the sum of ${a}({written(index)})/{x}^({n}+1)$ for ${n} >= 0$ is",
            display(sequence, "{}", (p + q * square.expand().sqrt()) / r),
            f"Define ${u}({n})$ by",
            display(
                sequence,
                f"{h}({n}) = {{}}",
                symbolic(coupling) ** (n * (n + 1) / 2) * function(u)(n),
            ),
            f"By the formula of Christoffel and Uvarov, ${u}({n})$ is for ${n} >= {form.r.degree()}$ a geometric sequence times a "
            "determinant of fixed size. Its entries are Chebyshev polynomials of consecutive degrees and their derivatives, "
            "taken at the roots of",
            display(sequence, "{}", factored(q * r)),
            f"So from there on ${u}({n})$ obeys a recurrence with constant coefficients of order at most {form.bound()}. The "
            f"following one holds at {held} consecutive indices in that range, as computing the determinants shows. "
            "Hence it holds for all later ones:",
            recurrence_display(sequence, recurrence, u),
        ]

    by_terms = question._replace(determinants=terms)
    result = weighted(by_terms, (Piecewise(n, sequence.symbol("k"), 1, {0: power}), 0), inner)
    result = replace(
        result, formula=formula_by_classes(by_terms, recurrence, inner.terms) or result.formula
    )
    if coupling**2 == 1:  # the sign is a combination of two powers of the imaginary unit
        begin = recurrence.start - recurrence.order()
        result = replace(
            result, linear=linear_from_terms(terms, field, begin, 2 * recurrence.order())
        )
    if held < form.bound():
        obstacle = f"that would take {form.bound()} more determinants, and {held} were compared"
        return replace(result, guess=Guess(held - recurrence.order(), "recurrence", obstacle, True))
    return replace(result, terms=terms, steps=steps)
