r"""
Determinants of a rational or a quadratic series, from the tails of its Hankel fraction

Every power series is `F = v z^k/(D - z^{k+2} G)` for a number `v`, a polynomial `D` of degree at most `k + 1`
with `D(0) = 1`, and a power series `G`, its *tail*. Write `H_N` for a Hankel determinant of `N` rows. Then
`H_N(F) = (-1)^{k(k+1)/2} v^N H_{N-k-1}(G)` for `N > k`, and the earlier determinants are zero ([Han2016]_).

The tail of a quadratic series is quadratic again. If two tails are proportional, the determinants repeat
up to powers. If a tail has the equation `F = (a + bz)/(1 + cz + dz^2 + z^2 (e + fz) F)`, then so have all later
ones, two polynomials `\alpha` and `\beta` in its coefficients stay the same, and the determinants obey the
Somos-4 recurrence `h(n) h(n-4) = \alpha h(n-1) h(n-3) + \beta h(n-2)^2` ([Xin2009]_).
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Expression, RingElement
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import factored, polynomial_expression, symbolic
from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.scalars import size_in_words
from sage_motzkin._support.typesetting import written
from sage_motzkin.definitions.term_values import in_usual_ring
from sage_motzkin.hankel.by_square_roots import MOST_CLASSES, linear_from_terms, radical_of
from sage_motzkin.hankel.evaluated_sequence import Evaluation, Question
from sage_motzkin.hankel.finished_products import started_early, with_powers
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.sources.source import display
from sage_motzkin.sequences.piecewise import Piecewise
from sage_motzkin.sequences.series_terms import SeriesTerms
from sage_motzkin.series.coefficients import normalized
from sage_motzkin.series.linear_recurrence import LinearRecurrence
from sage_motzkin.series.radicals import Radical

#: The rows that the tails may cover: for numbers, and with parameters.
FOLLOWED_ROWS, FOLLOWED_ROWS_WITH_PARAMETERS = 60, 6
#: The machine words in the equation of a tail past which it will not repeat.
LARGEST_TAIL = 300


class _Tail(NamedTuple):
    """A tail over its first coefficient, by the ``equation`` `A + BG + CG^2 = 0`, and its place in the fraction."""

    equation: tuple[Polynomial, ...]
    #: The number of rows that the earlier tails account for.
    rows: int
    #: The product of the first coefficients of this tail and of all earlier ones.
    product: RingElement

    def is_determined(self) -> bool:
        """Return whether the equation has only one power series as a solution."""
        _, B, C = self.equation
        return bool(B[0] and not C[0])

    def relation(self, question: Question, name: str) -> Expression:
        z = question.sequence.symbol("z")
        parts = (factored(polynomial_expression(p, z)) for p in self.equation)
        return SR.sum(c * function(name)(z) ** i for i, c in enumerate(parts)) == 0


def _solution(equation: Sequence[Polynomial], order: int) -> Polynomial:
    """Return the only power series that solves the equation of a tail, below `z^{order}`."""
    (A, B, C), G = equation, equation[0].parent().zero()
    for _ in range(order - A.valuation()):  # each pass gives one more coefficient
        G = -(A * (B + C * G).inverse_series_trunc(order)).truncate(order)
    return G


def _tails(question: Question, radical: Radical) -> Iterator[_Tail]:
    """Yield the tails of the series of the determinants, for as long as they stay small."""
    sequence, ring = question.sequence, radical.P.parent()
    has_parameters = bool(split_ring(ring.base_ring())[1])
    known = 2 * (FOLLOWED_ROWS_WITH_PARAMETERS if has_parameters else FOLLOWED_ROWS)
    terms = [*map(ring.base_ring(), sequence.terms(question.shift + known))]
    # The whole series is z^offset*(head + z^shift*F), and F has the determinants.
    (P, Q, R, square), series = radical, ring(terms[question.shift :])
    up, down = max(sequence.offset, 0), max(-sequence.offset, 0)
    linear, constant = (
        R << up + question.shift,
        (R * ring(terms[: question.shift]) << up) - (P << down),
    )
    A, B, C = constant**2 - (Q << down) ** 2 * square, 2 * linear * constant, linear**2
    rows, product = 0, ring.base_ring().one()
    most_rows = known // 2
    while rows < most_rows and series and 2 * series.valuation() + 2 < known:
        k, v = series.valuation(), series[series.valuation()]
        (B, A, C), product = normalized([B * v, A, C * v**2]), product * v
        if sum(map(size_in_words, (A, B, C))) > LARGEST_TAIL:
            return
        yield _Tail((A, B, C), rows, product)
        inverse = ((series >> k) * ~v).inverse_series_trunc(known - k)
        D, known, rows = inverse.truncate(k + 2), known - 2 * k - 2, rows + k + 1
        series = -(inverse >> k + 2)
        A, B, C = (
            A * D**2 + (B * D << k) + (C << 2 * k),
            -(2 * A * D + (B << k)) << k + 2,
            A << 2 * k + 4,
        )
        B, A, C = normalized([B, A, C])
        if B[0] and not C[0] and A and A.valuation() < most_rows:
            # The next step needs only a few coefficients, and the later ones would be large.
            known = 2 * A.valuation() + 3
            series = _solution((A, B, C), known)


def somos_coefficients(
    a: RingElement, b: RingElement, c: RingElement, d: RingElement, e: RingElement, f: RingElement
) -> tuple[RingElement, RingElement]:
    r"""
    Return `\alpha` and `\beta` for the series `F = (a + bz)/(1 + cz + dz^2 + z^2 (e + fz) F)`.

    EXAMPLES:

    Somos's own series `(y - z)/z^2` with `y = z - z^3 + y^2`::

        sage: from sage_motzkin.hankel.by_tails import somos_coefficients
        sage: somos_coefficients(1, -1, -2, 0, -1, 0)
        (1, 1)
    """
    root = b * e + a * f - a * c * e
    rest = a * e * (2 * b * e + 2 * a * f - a * c * e) + b * d * e - b * c * f + a * d * f
    return root**2, (a * e * (a * e + d) - b * f) ** 2 + root * rest


def somos_relation(name: str, n: Expression, coefficients: Sequence[RingElement]) -> Expression:
    """Return the Somos-4 recurrence with these two coefficients, for the sequence ``name``."""
    h, (alpha, beta) = function(name), (factored(symbolic(c)) for c in coefficients)
    return h(n) * h(n - 4) == alpha * h(n - 1) * h(n - 3) + beta * h(n - 2) ** 2


def _opening(question: Question, tail: _Tail) -> list[Paragraph]:
    """Return the paragraphs that introduce the tails, up to the equation of one."""
    sequence = question.sequence
    (a, n, z, G), index = (
        map(sequence.fresh, "anzG"),
        sequence.symbol("n") + sequence.offset + question.shift,
    )
    return [
        f"Expand the sum of ${a}({written(index)})*{z}^{n}$ in its Hankel continued fraction. By Han's theorem, each step "
        "removes some rows from the determinants, and multiplies them by a sign and by a power of the first coefficient of its "
        f"tail. Each step also takes the quadratic equation of one tail to that of the next. After the steps that remove {tail.rows} rows, the tail "
        f"over its first coefficient is the only power series ${G}$ with",
        display(sequence, "{}", tail.relation(question, G)),
    ]


def _somos(question: Question, tail: _Tail) -> Evaluation | None:
    """Return the Somos-4 recurrence, if a tail has the shape for it."""
    A, B, C = (p * ~tail.equation[1][0] for p in tail.equation)
    if A.degree() > 1 or B.degree() > 2 or C.degree() > 3 or C.valuation() < 2:
        return None
    coefficients = somos_coefficients(-A[0], -A[1], B[1], B[2], C[2], C[3])
    sequence, start = question.sequence, max(tail.rows + 3, 4)
    relation = somos_relation(sequence.fresh("a"), sequence.symbol("n"), coefficients)
    # The relation may hold a little earlier.
    h, (alpha, beta) = [*map(A.base_ring(), question.determinants(start))], coefficients
    while (
        start > 4
        and h[start - 1] * h[start - 5]
        == alpha * h[start - 2] * h[start - 4] + beta * h[start - 3] ** 2
    ):
        start -= 1

    def steps() -> list[Paragraph]:
        return [
            *_opening(question, tail),
            "For an equation of these degrees, the next tail has one of the same degrees, and two polynomials in the "
            "coefficients are invariant under that step. Expressing five consecutive determinants by the coefficients "
            "shows that they obey the Somos-4 recurrence with those two invariants, as Xin proved. Each instance of that "
            "recurrence is a polynomial identity, so it also holds where determinants vanish. A geometric factor does not "
            "change it, so it carries over from the tail to the series. The earliest indices are checked on the determinants.",
        ]

    return Evaluation(relation=(relation, start), steps=steps)


def _periodic(question: Question, first: _Tail, later: _Tail) -> Evaluation:
    """Return the forms of determinants whose tails ``first`` and ``later`` are the same."""
    period, base, field = (
        later.rows - first.rows,
        later.product / first.product,
        first.product.parent(),
    )
    start, (n, k, _) = max(later.rows - 1, period), question.letters()
    known = [field.one(), *map(field, question.determinants(start + 1))]  # by the number of rows
    factor = known[later.rows] / known[first.rows] / base ** (later.rows - 1)

    def terms(N: int) -> list[RingElement]:
        values = known[1:]
        for i in range(len(values), N):
            values.append(factor * base**i * values[i - period])
        return in_usual_ring(values[:N])

    by_terms, formula, a = (
        question._replace(determinants=terms),
        None,
        function(question.sequence.fresh("a")),
    )
    if period <= 2 * MOST_CLASSES:
        begin, pieces = -((period - start) // period), {}
        for c in (c for c in range(period) if by_terms.value(period * begin + c)):

            def own(j: int, c: int = c) -> RingElement:
                return by_terms.value(period * j + c)

            pieces[c] = with_powers(SR.one(), begin, own, n if period == 1 else k)
        piecewise = Piecewise(n, k, period, pieces)
        formula = piecewise, started_early(piecewise, period * begin, 0, by_terms.value)
    relation = a(n) == symbolic(factor) * symbolic(base) ** n * a(n - period)

    def steps() -> list[Paragraph]:
        h = function(question.sequence.fresh("h"))
        return [
            *_opening(question, first),
            f"The steps that remove {period} further rows lead to the same equation. So for ${n} >= {start}$,",
            display(
                question.sequence, f"{h}({n}) = {{}}", relation.rhs().substitute_function(a, h)
            ),
            "With the first determinants, this is the statement.",
        ]

    linear = linear_from_terms(terms, field, start - period, 2 * period) if base**2 == 1 else None
    return Evaluation(formula, linear, (relation, start), terms=terms, steps=steps)


def by_tails(question: Question) -> Evaluation | None:
    """Return the determinants of a quadratic series, if its tails repeat or have the shape of Somos-4."""
    if (radical := radical_of(question)) is None or not radical.square.degree():
        return None
    seen, somos = dict[tuple[Polynomial, ...], _Tail](), None
    for tail in filter(_Tail.is_determined, _tails(question, radical)):
        if tail.equation in seen:
            return _periodic(question, seen[tail.equation], tail)
        seen[tail.equation], somos = tail, somos or _somos(question, tail)
    return somos


def by_kronecker(question: Question) -> Evaluation | None:
    """Return the determinants of a rational series, which end in zeros."""
    if (radical := radical_of(question)) is None or (fraction := radical.fraction()) is None:
        return None
    (top, bottom), (n, k, _) = fraction, question.letters()
    pole, first = bottom.valuation(), question.sequence.offset + question.shift
    rank = int(max(bottom.degree() - pole, top.degree() - pole + 1 - first))
    if rank > question.most_rows:
        return None
    zero = Piecewise(n, k, 1, {0: SR.zero()})
    start, ring = started_early(zero, rank, 0, question.value), top.base_ring()["n_"]

    def steps() -> list[Paragraph]:
        return [
            f"The series is rational, and its terms obey a recurrence with constant coefficients of order {rank}. So "
            f"row {rank} of the matrix, counted from 0, is a combination of the earlier rows, as Kronecker observed. The "
            "smaller determinants are computed directly."
        ]

    linear = SeriesTerms.of_recurrence(
        LinearRecurrence([ring.one()], start), question.determinants(start), 0, is_final=True
    )
    return Evaluation((zero, start), linear, steps=steps)
