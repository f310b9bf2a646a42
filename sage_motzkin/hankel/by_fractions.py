r"""
Determinants from a Jacobi fraction with a formula

With the first moment `\mu` and the couplings `\lambda(k)`, Heilermann's formula says
`h(n) = \mu^{n+1} \prod_{k=1}^n \lambda(k)^{n+1-k}`. If the fraction starts `s` terms before the determinant,
Christoffel's formula adds a factor: `(-1)^{s(n+1)}` times the determinant of the `s` lowest coefficients of
the monic orthogonal polynomials of degrees `n + 1, \ldots, n + s` ([Kra2005]_).
"""

from contextlib import suppress
from dataclasses import replace
from functools import reduce
from itertools import accumulate
from operator import mul

from sage.combinat.permutation import Permutations
from sage.rings.infinity import Infinity
from sage.structure.element import RingElement
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import symbolic, tidy
from sage_motzkin._support.memory import check_memory
from sage_motzkin._support.relations import FirstTerms
from sage_motzkin._support.rings import common_ring
from sage_motzkin._support.scalars import exact, is_rounded, size_in_words
from sage_motzkin._support.smallest_rings import rational_functions
from sage_motzkin._support.typesetting import spelled_out, written
from sage_motzkin.definitions.higher_terms import step_ratio
from sage_motzkin.definitions.term_closure import TermAlgebra
from sage_motzkin.definitions.term_values import in_usual_ring
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.normal.fields import in_smallest_field
from sage_motzkin.formulas.text.shortest_expression import factored_expression
from sage_motzkin.hankel.evaluated_sequence import Evaluation, Question
from sage_motzkin.hankel.finished_products import finished_product, started_early
from sage_motzkin.hankel.jacobi_forms import moments_at
from sage_motzkin.hankel.plain_products import plain_product
from sage_motzkin.hankel.shifted_moments import MomentFraction
from sage_motzkin.proofs.paragraphs import Paragraph
from sage_motzkin.proofs.recurrence_proof import recurrence_display
from sage_motzkin.proofs.sources.source import display
from sage_motzkin.sequences.known_sequence import FactoredTerms, KnownSequence
from sage_motzkin.sequences.piecewise import Piecewise
from sage_motzkin.sequences.series_terms import SeriesTerms
from sage_motzkin.sequences.stated_fraction import Style, stated
from sage_motzkin.sequences.term_formula import derived_formula
from sage_motzkin.series.closure.combinations import Combination
from sage_motzkin.series.closure.difference_algebra import DifferenceAlgebra
from sage_motzkin.series.linear_recurrence import LinearRecurrence
from sage_motzkin.series.proved_series import remembered
from sage_motzkin.series.terms.products import held_product

#: The most terms by which a fraction may start before the determinant, for Christoffel's formula.
LONGEST_CHRISTOFFEL = 4
#: A product is finished for couplings with at most this period, and at most so many exceptional values.
LONGEST_FINISHED_PERIOD, MOST_EXCEPTIONS = 8, 24


def heilermann_values(moments: MomentFraction) -> FirstTerms:
    """Return the function that gives the first determinants of the moments of a fraction."""

    def first(N: int) -> list[RingElement]:
        ring = common_ring([moments.coupling.ring, moments.mass.parent()])
        factors = [*map(ring, (moments.mass, *moments.coupling.first_values(max(N - 1, 0))))]
        determinants = list[RingElement]()
        for pivot in accumulate(factors[:N], mul):
            determinants.append(tidy(determinants[-1] * pivot if determinants else pivot))
            size = 8 * (N - len(determinants)) * size_in_words(determinants[-1])
            check_memory(size, f"{N} determinants", "ask for fewer")
        return determinants

    return remembered(first)


def _can_be_finished(coupling: HeightFunction) -> bool:
    """Return whether some couplings have no zero, a short period and few exceptional values."""
    form = coupling.normal_form()
    if form is None or coupling.first_zero() is not Infinity:
        return False
    if form.field() is SR and coupling.parameter_names():
        return False  # the powers in it could not be simplified
    return form.period() <= LONGEST_FINISHED_PERIOD and coupling.exceptions() <= MOST_EXCEPTIONS


def _product_formula(
    question: Question, moments: MomentFraction, values: FirstTerms
) -> tuple[Piecewise, int]:
    """Return the finished product for the moments of a fraction, and the index from which it holds."""
    coupling, letters = moments.coupling, question.letters()
    form, zero = coupling.normal_form(), coupling.first_zero()
    symbolic(moments.mass)  # it raises unless the numbers are complex
    if isinstance(zero, int):
        return Piecewise(letters.n, letters.outer, 1, {0: SR.zero()}), zero + 1
    if form is None or not _can_be_finished(coupling):
        product = plain_product(moments.mass, coupling, letters.n)
        return Piecewise(letters.n, letters.outer, 1, {0: product}), 0
    m, height = form.period(), SR.var("k")
    ratios = [
        factored_expression(form.reindexed(m, r - 1)).subs({height: letters.outer})
        for r in range(m)
    ]

    def value(n: int) -> RingElement:
        return values(n + 1)[n]

    formula, start = finished_product(
        ratios, coupling.exceptions() + 1, value, letters, question.sequence.symbol("i")
    )
    return formula, started_early(formula, start, 0, value)


def as_linear(
    question: Question, weight: tuple[Piecewise, int], inner: LinearRecurrence | None = None
) -> KnownSequence | None:
    """Return the determinants by a linear recurrence, if they are a hypergeometric ``weight`` times an ``inner`` sequence."""
    (formula, start), n = weight, weight[0].n
    field = in_smallest_field(question.determinants(1))[0]
    if formula.modulus > 1 or field is SR:
        return None
    with suppress(NotKnown):
        field = rational_functions(question.sequence.parameter_names())
        algebra = TermAlgebra(field, n, start, {} if inner is None else {"u_": inner})
        term = spelled_out(formula.by_residue[0]) * (1 if inner is None else function("u_")(n))
        recurrence = algebra.recurrence(algebra.element(term)).from_index(-start)
        if recurrence.start <= question.most_rows:
            return SeriesTerms.of_recurrence(
                recurrence, in_usual_ring(question.determinants(recurrence.start)), 0
            )
    return None


def _fraction_steps(question: Question, moments: MomentFraction, shift: int) -> list[Paragraph]:
    """Return the statement of the Jacobi fraction of the terms from place ``shift`` on."""
    sequence = question.sequence
    (a, n, z), index = map(sequence.fresh, "anz"), sequence.symbol("n") + shift + sequence.offset

    def fraction(typeset: bool) -> str:
        return stated(moments.rule(), False, Style(True, typeset), sequence.fresh)

    factor = "" if moments.mass == 1 else f"${written(symbolic(moments.mass))}$ times "
    return [
        f"The sum of ${a}({written(index)})*{z}^{n}$ for ${n} >= 0$ is {factor}the Jacobi fraction",
        display(sequence, "{}", fraction),
        "This follows from the fraction of the sequence by contraction, which is an identity between the coefficients.",
    ]


def by_heilermann(question: Question) -> Evaluation | None:
    """Return the determinants as a finished product, if a Jacobi fraction with a formula starts at their first entry."""
    if (moments := moments_at(question.sequence, question.shift)) is None:
        return None
    if is_rounded(moments.mass) or is_rounded(moments.coupling.ring.one()):
        # A float stands for the binary number that it is, and the determinants themselves stay floats.
        moments = moments._replace(
            mass=exact(moments.mass), coupling=moments.coupling.without_floats()
        )
        return Evaluation(_product_formula(question, moments, heilermann_values(moments)))
    values, sequence = heilermann_values(moments), question.sequence
    formula, form = _product_formula(question, moments, values), moments.coupling.normal_form()
    n, a, relation = sequence.symbol("n"), function(sequence.fresh("a")), None
    if form is not None and form.period() == 1 and moments.coupling.first_zero() is Infinity:
        ratio = spelled_out(factored_expression(form.reindexed(1, -1))).subs({SR.var("k"): n})
        relation = (
            a(n) * a(n - 2) == ratio * a(n - 1) ** 2,
            max(moments.coupling.exceptions() + 1, 2),
        )

    def steps() -> list[Paragraph]:
        h, c = map(sequence.fresh, "hc")
        return [
            *_fraction_steps(question, moments, question.shift),
            f"By Heilermann's formula, ${h}({n})*{h}({n}-2) = {c}({n})*{h}({n}-1)^2$ for ${n} >= 1$, where "
            f"${h}(-1) = 1$. The stated expression obeys the same relation, and has the same first values.",
        ]

    linear = None
    if _can_be_finished(moments.coupling) or formula[0].by_residue[0].is_trivial_zero():
        linear = as_linear(question._replace(determinants=values), formula)
    return Evaluation(formula, linear, relation, terms=values, steps=steps)


def _christoffel_recurrence(
    moments: MomentFraction, gap: int, algebra: DifferenceAlgebra
) -> LinearRecurrence:
    """Return a recurrence for the factor that moving the determinant by ``gap`` terms brings."""

    def rational(f: HeightFunction, height: RingElement) -> RingElement:
        form = f.normal_form()
        if (
            form is None
            or form.period() > 1
            or form.field() is SR
            or not (parts := form.rational_parts())
        ):
            raise NotKnown("the coefficients of the fraction are not rational in the height")
        algebra.require(f.exceptions())
        top, bottom = (algebra.evaluated(p, height) for p in parts[0])
        return top / bottom

    def following(
        before: list[Combination], current: list[Combination], height: RingElement
    ) -> list[Combination]:
        """Return the lowest coefficients of the polynomial of degree ``height`` + 1."""
        level, coupling = rational(moments.level, height), rational(moments.coupling, height - 1)
        moved = [algebra.scalar(0), *current]
        return [x - p.scaled(level) - q.scaled(coupling) for x, p, q in zip(moved, current, before)]

    n, unknowns = algebra.variable, algebra.new_generators(2 * gap)
    rows = [unknowns[:gap], unknowns[gap:]]  # the polynomials of degrees n + 1 and n + 2
    for i in range(max(gap - 2, 1)):
        rows.append(following(rows[-2], rows[-1], n + 2 + i))
    algebra.define([*rows[1], *rows[2]])
    products = (
        reduce(mul, (row[j - 1] for row, j in zip(rows, order))).scaled(order.sign())
        for order in Permutations(gap)
    )
    sign = algebra.hypergeometric(algebra.field((-1) ** gap), algebra.field.one(), "sign")
    return algebra.recurrence(Combination.sum(products) * sign)


def weighted(question: Question, weight: tuple[Piecewise, int], inner: KnownSequence) -> Evaluation:
    """Return the forms of determinants that are a product ``weight`` times an ``inner`` sequence with a recurrence."""
    (product, start), series = weight, inner.series()[0]
    if product.modulus > 1 or (recurrence := series.recurrence) is None:
        raise NotKnown("the weight has several formulas")
    W, n, formula = product.by_residue[0], product.n, None
    with suppress(NotKnown):
        own, begin = derived_formula(inner)
        pieces = {c: W.subs({n: own.modulus * own.k + c}) * x for c, x in own.by_residue.items()}
        if own.modulus == 1:
            formula = own.mapped(lambda x: W * x), max(begin, start)
        elif not W.find(held_product(*map(SR.wild, range(4)))):
            formula = own._replace(by_residue=pieces), max(begin, start)
    a = function(question.sequence.fresh("a"))
    parts = [
        series.lift.polynomial(p, n) * step_ratio(spelled_out(W), n, i).subs({n: n - i}) * a(n - i)
        for i, p in enumerate(recurrence.coefficients)
    ]
    relation = parts[0] == -SR.sum(parts[1:]), max(recurrence.start, start + recurrence.order())
    return Evaluation(
        formula, as_linear(question, weight, recurrence), relation, FactoredTerms(W, inner, start)
    )


def by_christoffel(question: Question) -> Evaluation | None:
    """Return the determinants from a Jacobi fraction with rational coefficients that starts a few terms earlier."""
    sequence = question.sequence
    gaps = range(1, min(question.shift, LONGEST_CHRISTOFFEL) + 1)
    gap, moments = next(
        ((s, x) for s in gaps if (x := moments_at(sequence, question.shift - s))), (0, None)
    )
    if moments is None or not _can_be_finished(moments.coupling):
        return None
    field, plain = rational_functions(sequence.parameter_names()), heilermann_values(moments)
    recurrence = _christoffel_recurrence(moments, gap, DifferenceAlgebra(field))
    if recurrence.start > question.most_rows:
        return None
    first = [
        field(h) / field(w)
        for h, w in zip(question.determinants(recurrence.start), plain(recurrence.start))
    ]
    inner, weight = (
        SeriesTerms.of_recurrence(recurrence, first, 0),
        _product_formula(question, moments, plain),
    )

    def steps() -> list[Paragraph]:
        (h, u, w, p, x), n = map(sequence.fresh, "huwpx"), sequence.symbol("n")
        return [
            *_fraction_steps(question, moments, question.shift - gap),
            f"By Heilermann's formula, the determinants of its moments are, for ${n} >= {weight[1]}$,",
            display(sequence, f"{w}({n}) = {{}}", weight[0].text),
            f"Let ${p}(m, {x})$ be its monic orthogonal polynomials. By Christoffel's formula, ${h}({n}) = {w}({n})*{u}({n})$, "
            f"where ${u}({n})$ is $(-1)^({gap}*({n}+1))$ times the determinant of the {gap} lowest coefficients of ${p}({n}+1, {x})$, ..., "
            f"${p}({n}+{gap}, {x})$. The three-term recurrence of the polynomials gives recurrences for those coefficients. "
            "Eliminating the coefficients gives",
            recurrence_display(sequence, inner.series()[0].recurrence or recurrence, u),
            "With the first determinants, this is the statement.",
        ]

    def terms(N: int) -> list[RingElement]:
        return in_usual_ring([field(w) * x for w, x in zip(plain(N), inner.terms(N))])

    return replace(weighted(question, weight, inner), terms=terms, steps=steps)
