r"""
Terms whose ratio is rational in `q^k`

A linear equation between `F(z)` and `F(Qz)` is a recurrence whose coefficients are affine in
`Q^k`. A ratio is guessed in `q^k`, for a root `q` of `Q`. If its products obey that recurrence and
start like the terms, they are the terms.
"""

from collections.abc import Iterator
from typing import NamedTuple

from sage.functions.other import symbolic_product
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.semirings.non_negative_integer_semiring import NN
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import factored, symbolic
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin._support.relations import SPARE_EQUATIONS, FirstTerms, first_relation, residue
from sage_motzkin._support.typesetting import written
from sage_motzkin.formulas.normal import signs
from sage_motzkin.formulas.normal.fields import is_positive, prime_powers
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.power_sums import Quotient, Terms, collected
from sage_motzkin.formulas.normal.roots import root
from sage_motzkin.formulas.text.shortest_expression import factored_expression, quotient_expression
from sage_motzkin.series.functional_equation import FunctionalEquation
from sage_motzkin.series.terms.powers import scaled_power

#: The greatest order of the root `q`, and the greatest degree of a ratio in `q^k`.
HIGHEST_ROOT, HIGHEST_RATIO = 4, 4


def held_product(ratio: Expression, j: Expression, first: int, last: Expression) -> Expression:
    """Return the product of ``ratio`` over ``j`` from ``first`` to ``last``, unevaluated."""
    return symbolic_product(ratio, j, first, last, hold=True)


def unnested(x: Expression) -> Expression:
    """
    Return an expression with each product of initial products written by simple products.

    Sage's ``unhold()`` evaluates only the outermost of two nested products.

    EXAMPLES::

        sage: from sage_motzkin.series.terms.products import held_product, unnested
        sage: j, k, n = var("j, k, n")
        sage: flat = unnested(held_product(held_product(j^2 + 1, j, 1, k), k, 1, n))
        sage: flat.subs(n=3).unhold(), 2*(2*5)*(2*5*10)
        (2000, 2000)
    """
    wild = [SR.wild(i) for i in range(7)]
    for node in x.find(held_product(held_product(*wild[:4]), *wild[4:])):
        inner, k, first, last = node.operands()
        f, j, start, end = inner.operands()
        if (lead := end - k) in ZZ and first + lead - start in NN and not f.has(k):
            # The first inner product has the factors before f(first + lead), and so have all later ones.
            early = prod((f.subs({j: i}) for i in range(ZZ(start), ZZ(first + lead))), SR.one())
            whole, weighted = (held_product(g, j, first + lead, last + lead) for g in (f, f**j))
            x = x.subs({node: early ** (last + 1 - first) * whole ** (last + 1 + lead) / weighted})
    return x


def _powers(p: Polynomial, q: RingElement, lag: int = 0) -> Terms:
    """Return `p(q^{k + lag})` as a sum of powers."""
    return collected((q**i, p.parent()(c * q ** (i * lag))) for i, c in p.dict().items())


def _last_zero(p: Polynomial, q: RingElement) -> int:
    """Return the last `k` with `p(q^k) = 0`, or 0, or a number over the limit if it is unknown."""
    zeros = signs.zeros_at_powers(p, q)
    return LONGEST_EQUATION + 1 if zeros is None else max(zeros, default=0)


class QProduct(NamedTuple):
    """
    The terms with `t(k)/t(k - 1) = top(q^k)/bottom(q^k)` after ``start``, where `t` is ``value``.

    EXAMPLES::

        sage: from sage_motzkin.series.terms.products import QProduct
        sage: X = polygen(QQ, "k")
        sage: QProduct(QQ(2), X - 1, X^0, 0, QQ(1)).expression(*var("n, k"))
        product(2^k - 1, k, 1, n)
    """

    q: RingElement
    top: Polynomial
    bottom: Polynomial
    start: int
    value: RingElement

    def _ratio(self, lag: int) -> Expression:
        """Return the ratio at ``k + lag``."""
        top, bottom = (_powers(p, self.q, lag) for p in (self.top, self.bottom))
        ratio, k = Quotient.of(self.top.parent(), top, bottom), SR.var("k")
        if is_positive(self.q):
            return factored_expression(NormalForm.of([ratio]))
        return quotient_expression(ratio, k, k)

    def expression(self, k: Expression, j: Expression) -> Expression:
        """Return `t(k)`, as a product over ``j`` if it is no power."""
        if self.top.is_term() and self.bottom.is_term():
            return self._power(k)
        products = (  # a shifted index may be simpler
            held_product(self._ratio(lag).subs({SR.var("k"): j}), j, self.start + 1 - lag, k - lag)
            for lag in (0, -1, 1, -2, 2)
        )
        return symbolic(self.value) * min(products, key=lambda x: len(written(x)))

    def _power(self, k: Expression) -> Expression:
        """Return `t(k)` for a ratio of monomials, with one power for each prime of ``q``."""
        count, rise = k - self.start, self.top.degree() - self.bottom.degree()
        exponent = rise * (k * (k + 1) - self.start * (self.start + 1)) / 2
        base, value = self.top.leading_coefficient() / self.bottom.leading_coefficient(), self.value
        found = SR.one() if is_positive(self.q) else (-1) ** factored(exponent)
        for prime, e in prime_powers(self.q).items():
            in_base, in_value = (prime_powers(x).get(prime, 0) for x in (base, value))
            base, value = base / prime**in_base, value / prime**in_value
            found *= symbolic(prime) ** factored(e * exponent + in_base * count + in_value)
        return scaled_power(symbolic(value) * found, base, count)


def _roots(Q: RingElement) -> Iterator[tuple[RingElement, int]]:
    """Yield the rational `q` and the `m` with `q^m = Q`; `m` is negative if that makes `q` whole."""
    sign = -1 if (~Q).denominator().is_one() and not Q.denominator().is_one() else 1
    for m in range(1, HIGHEST_ROOT + 1):
        if (q := root(Q**sign, m)) is not None:
            yield from ((x, sign * m) for x in ([q] if m % 2 else [q, -q]))


def _guessed_ratio(
    q: RingElement, terms: FirstTerms, residues: FirstTerms, start: int
) -> tuple[Polynomial, Polynomial] | None:
    """Return the numerator and the denominator of a ratio that fits the terms after ``start``."""
    size = 2 * HIGHEST_RATIO + 2  # vector 2i + lag holds q^(ik)*t(k - lag)
    indices = range(start + 1, start + 1 + size + SPARE_EQUATIONS)

    def vector(
        number: int, base: RingElement, known: FirstTerms, at: list[int]
    ) -> list[RingElement]:
        (i, lag), first = divmod(number, 2), known(max(at) + 1)
        return [base ** (i * k) * first[k - lag] for k in at]

    def exact(numbers: list[int], places: list[int]) -> list[list[RingElement]]:
        return [vector(number, q, terms, [indices[i] for i in places]) for number in numbers]

    vectors = [vector(number, residue(q), residues, [*indices]) for number in range(size)]
    relation = first_relation(q.parent(), vectors, exact) or {}
    bottom, top = (
        q.parent()["k"]([relation.get(i, 0) for i in range(lag, size, 2)]) for lag in (0, 1)
    )
    return (-top, bottom) if top and bottom else None


def q_product(
    equation: FunctionalEquation, terms: FirstTerms, residues: FirstTerms
) -> QProduct | None:
    """Return the terms as a product, if one is proved from a linear equation with the argument `Qz`."""
    _, a, b, c, d = equation.terms
    if a or equation.move[1] or not equation.moves():
        return None
    Q, X = ~b.base_ring()(equation.move[0]), b.base_ring()["k"].gen()
    lowest = min(b.valuation(), c.valuation())
    order = max(b.degree(), c.degree()) - lowest
    for q, m in _roots(Q):
        # The coefficient of z^(k + lowest) in b*F(z) + c*F(Q*z) is a recurrence, with X = q^k.
        plain, moved = (X**0, X**m) if m > 0 else (X**-m, X**0)
        operator = [b[lowest + i] * plain + c[lowest + i] * moved / Q**i for i in range(order + 1)]
        start = max(d.degree() - lowest, _last_zero(operator[0], q))
        if start > LONGEST_EQUATION or not (ratio := _guessed_ratio(q, terms, residues, start)):
            continue
        top, bottom = ratio
        tops, bottoms = ([p(X / q**j) for j in range(order)] for p in ratio)
        if sum(p * prod(tops[i:]) * prod(bottoms[:i]) for i, p in enumerate(operator)):
            continue
        if (start := max(start, _last_zero(bottom, q))) > LONGEST_EQUATION:
            continue
        first = terms(start + order + 1)
        fits = [
            k and bottom(q**k) and bottom(q**k) * x == top(q**k) * first[k - 1]
            for k, x in enumerate(first)
        ]
        if all(fits[start + 1 :]):
            start = max(k for k, fit in enumerate(fits) if not fit)
            return QProduct(q, top, bottom, start, first[start])
    return None
