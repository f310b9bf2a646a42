"""A normal form as the shortest symbolic expression that is found for it."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from operator import pow

from sage.functions.other import floor
from sage.misc.misc_c import prod
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import polynomial_expression, shortest_text
from sage_motzkin._support.typesetting import q_number
from sage_motzkin.formulas.normal.fields import OutsideNormalForm, is_positive, prime_powers
from sage_motzkin.formulas.normal.normal_form import NormalForm, unrolled
from sage_motzkin.formulas.normal.power_sums import (
    Flattening,
    Quotient,
    Terms,
    base_size,
    collected,
)
from sage_motzkin.formulas.text.symbolic_conversion import cycle

#: Longer numerators and denominators are not factored, and a longer cycle is avoided.
FACTORED_TERMS, SHORT_CYCLE = 60, 12


def _term(base: RingElement, p: Polynomial, k: Expression, j: Expression) -> Expression:
    """Return ``p(k) * base^j``, with powers of the base in ``p`` moved into the exponent."""
    if base.is_one():
        return polynomial_expression(p, k)
    field = base.parent()
    if field is SR or base in QQ or not is_positive(base):
        near = (t for t in (1, -1, 2, -2, 3, -3) if p.degree() == 0 and field is not SR)
        t = next(
            (t for t in near if p[0] in (base**t, -(base**t)) and abs(base_size(base)) != 1), 0
        )
        return polynomial_expression(p * base**-t, k) * SR(base) ** (j + t)
    powers, number = SR.one(), base
    for prime, e in prime_powers(base).items():
        if prime not in QQ:
            t, divisor = 0, prime.numerator()
            while all(divisor.divides((c / prime**t).numerator()) for c in p):
                t += 1
            while any(divisor.divides((c / prime**t).denominator()) for c in p):
                t -= 1
            p, number, powers = p * prime**-t, number / prime**e, powers * SR(prime) ** (e * j + t)
    return _term(number, p, k, j) * powers


def _sum(terms: Terms, k: Expression, j: Expression) -> Expression:
    return sum((_term(c, p, k, j) for c, p in terms.items()), SR.zero())


def quotient_expression(piece: Quotient, k: Expression, j: Expression) -> Expression:
    """Return one piece with expressions for `k` and `j`, expanded or factored."""
    plain = _sum(piece.top, k, j) / _sum(piece.bottom, k, j)
    field = piece.ring.base_ring()
    if field is SR or not piece.top or not all(map(is_positive, piece.top)):
        return plain
    if field is QQ and piece.is_whole() and len(piece.top) == 1:
        return plain
    try:
        flat = Flattening([piece.top, piece.bottom])
    except OutsideNormalForm:
        return plain
    sides, unit = [], QQ.one()
    for sign, f in zip((1, -1), flat.polynomials):
        ways = [[(f, 1)]]
        if f.number_of_terms() <= FACTORED_TERMS and 0 < f.degree() <= FACTORED_TERMS:
            ways.append([*f.factor()])
        found = []
        for way in ways:
            primitive = [(g / g.content() * g.lc().sign(), e) for g, e in way]
            powers = prod((g**e for g, e in primitive if g.is_monomial()), f.parent().one())
            parts = [(g, e) for g, e in primitive if not g.is_monomial()] + [(powers, 1)]
            found.append(prod(_sum(flat.terms(g), k, j) ** e for g, e in parts))
        sides.append(shortest_text(found))
        unit *= (f.content() * f.lc().sign()) ** sign
    factored = unit * sides[0] / sides[1]
    return (
        factored if field is not QQ and not piece.is_whole() else shortest_text([factored, plain])
    )


def _with_q_numbers(
    factors: list[tuple[Terms, int]], k: Expression
) -> list[tuple[Expression, int]]:
    """Return factors as expressions; `q^m - 1` becomes `[m]_q` if a `q - 1` is there to divide it."""
    exponents = Counter[Expression]()
    for terms, e in factors:
        exponents[_sum(terms, k, k)] += e
    for terms, e in factors:
        if len(terms) != 2 or 1 not in terms or any(p.degree() for p in terms.values()):
            continue
        base = next(c for c in terms if c != 1)
        power = _term(base, -terms[base] / terms[1][0], k, k)
        if power.operator() is pow and (q := power.operands()[0]).is_symbol():
            count = e if exponents[q - 1] * e < 0 else 0
            exponents[_sum(terms, k, k)] -= count
            for factor in (q_number(power.operands()[1], q), q - 1, SR(-terms[1][0])):
                exponents[factor] += count
    return [*exponents.items()]


def factored_expression(form: NormalForm) -> Expression:
    """
    Return a normal form in irreducible factors, for printing.

    EXAMPLES::

        sage: from sage_motzkin.formulas.weight_input import read_weight
        sage: from sage_motzkin.formulas.text.shortest_expression import factored_expression
        sage: factored_expression(read_weight("(k^2 - 1)*[k+1]_q", "up").normal_form())
        (k + 1)*(k - 1)*q_number(k + 1, q)
    """
    piece, k = form.pieces[0], SR.var("k")
    if form.period() > 1 or form.field() is SR or not piece.top:
        return form_expression(form)
    try:
        flat = Flattening([piece.top, piece.bottom])
    except OutsideNormalForm:
        return form_expression(form)
    if any(max(f.number_of_terms(), f.degree()) > FACTORED_TERMS for f in flat.polynomials):
        return form_expression(form)
    factors, one = [], form.field().one()
    base, constant = one, one  # of the power in front, which takes the constant factors
    for sign, f in zip((1, -1), flat.polynomials):
        constant *= (f.content() * f.lc().sign()) ** sign
        for g, e in f.factor() if f.degree() else ():
            terms = flat.terms(g / g.content() * g.lc().sign())
            (c, p), *others = terms.items()
            if g.number_of_terms() == 1 and not others and not p.degree():
                base, constant = base * c ** (sign * e), constant * p[0] ** (sign * e)
            else:
                factors.append((terms, sign * e))
    front = _term(base, piece.ring(constant), k, k)
    return prod((x**e for x, e in _with_q_numbers(factors, k)), SR.one()) * front


def _with_floor(form: NormalForm, slope: RingElement, k: Expression) -> Expression | None:
    """Return ``form`` as ``slope * k`` plus a function of one integer quotient of `k`, if it is."""
    m, ring = form.period(), form.pieces[0].ring
    line = Quotient.of(ring, collected([(ring.base_ring().one(), ring([0, -slope]))]))

    def in_j(r: int, lag: int) -> Quotient:
        index = ring([r - m * lag, m])
        return (form.pieces[r] + line).mapped(lambda c, p: (c, ring(p(index)) * c**-lag))

    first = in_j(0, 0)
    cut = next((r for r in range(1, m) if not in_j(r, 0).same(first)), m)
    if not all(in_j(r, 1).same(first) for r in range(cut, m)):
        return None
    j = floor((k + (m - cut)) / m)
    return SR(slope) * k + quotient_expression(first, j, j)


def _candidates(form: NormalForm, k: Expression) -> Iterator[Expression]:
    """Yield the ways to write ``form`` as one expression."""
    m = form.period()
    flat = [unrolled(piece, m, r) for r, piece in enumerate(form.pieces)]
    even, odd = flat[0], flat[-1]
    if m == 2 and even is not None and odd is not None:
        if even.same(-odd):
            yield (-1) ** k * quotient_expression(even, k, k)
        if even.is_whole() and odd.is_whole() and (even.same(-odd) or not form.is_periodic()):
            mean, swing = (even + odd).top, (even + -odd).top
            terms = {c: p / 2 for c, p in mean.items()} | {-c: p / 2 for c, p in swing.items()}
            yield _sum(terms, k, k)
    if m > SHORT_CYCLE or not form.is_periodic():
        with suppress(ZeroDivisionError):
            steps = (form(h + 1) - form(h) for h in (0, m - 2))
            for slope in dict.fromkeys([form.field().zero(), *steps]):
                if (found := _with_floor(form, slope, k)) is not None:
                    yield found
    yield cycle(
        *(
            quotient_expression(piece, k, floor(k / m))
            if f is None
            else quotient_expression(f, k, k)
            for piece, f in zip(form.pieces, flat)
        )
    )


def form_expression(form: NormalForm) -> Expression:
    """
    Return an expression in `k` for a normal form.

    EXAMPLES::

        sage: from sage_motzkin.formulas.weight_input import read_weight
        sage: from sage_motzkin.formulas.text.shortest_expression import form_expression
        sage: texts = "cycle(k/2 + 1, (k + 1)/2)", "[k+1]_q", "cycle(2^k, -2^k)", "k % 3"
        sage: [form_expression(read_weight(text, "up").normal_form()) for text in texts]
        [floor(1/2*k) + 1, (q^(k + 1) - 1)/(q - 1), (-2)^k, cycle(0, 1, 2)]
    """
    k = SR.var("k")
    if form.period() == 1:
        return quotient_expression(form.pieces[0], k, k)
    return shortest_text(_candidates(form, k))
