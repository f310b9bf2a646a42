r"""
The closed form of a sequence from the ratio of its consecutive ratios

Let `h(n) h(n-2)/h(n-1)^2 = \lambda(n)`; for Hankel determinants this is the coupling of the Jacobi fraction.
Then `h` is a product of products of values of `\lambda`. The factors of `\lambda` are grouped into classes whose
members differ by a shift. Within a class everything cancels except the sum of the exponents, and this
happens once in each of the two products. What is left over after these factors is a product of powers,
whose bases are read off from a few values of `h`.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import rational_factors
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin._support.rings import CONVERSION_ERRORS
from sage_motzkin._support.smallest_rings import rational_functions
from sage_motzkin._support.typesetting import spelled_out
from sage_motzkin.definitions.function_algebra import rational_value
from sage_motzkin.definitions.term_values import TermValues
from sage_motzkin.definitions.trees import free_names, operands_of, operator_name
from sage_motzkin.formulas.normal.fields import cleaned, in_smallest_field
from sage_motzkin.hankel.merged_powers import binomial_polynomial, merged_powers
from sage_motzkin.sequences.piecewise import Piecewise
from sage_motzkin.series.terms.factorials import factorial_form
from sage_motzkin.series.terms.hypergeometric import (
    LONGEST_TELESCOPE,
    HypergeometricTerm,
    by_class,
)
from sage_motzkin.series.terms.products import held_product

#: The greatest shift at which two factors that are not linear are compared.
LONGEST_SHIFT = 8

#: A function that gives `h(n)`.
Values = Callable[[int], RingElement]
#: An expression to an integer power.
_Power = tuple[Expression, int]


class Letters(NamedTuple):
    """The index ``n`` of a formula, and the indices of its ``outer`` and its ``inner`` products."""

    n: Expression
    outer: Expression
    inner: Expression


def _varying_factors(ratio: Expression, k: Expression) -> Iterator[_Power]:
    """Yield the factors of a ratio, without its constants and its powers with the index in the exponent."""
    for factor in operands_of(ratio, "*"):
        base, exponent = factor.operands() if operator_name(factor) == "^" else (factor, ZZ.one())
        if base.has(k):
            parts = rational_factors(base) if base.is_rational_expression() else [(base, 1)]
            yield from ((x, e * int(ZZ(exponent))) for x, e in parts if x.has(k))


def _root(factor: Expression, k: Expression, field: Parent) -> RingElement | None:
    r"""Return the `\alpha` in ``field`` of a factor that is a multiple of `k + \alpha`, if it is one."""
    if not factor.is_polynomial(k) or factor.degree(k) != 1:
        return None
    alpha = rational_value(factor.subs({k: 0}) / factor.diff(k))
    return None if alpha is None else field(alpha)


def _hypergeometric(
    exponents: Counter[RingElement], start: int, index: Expression
) -> Expression | None:
    r"""Return a term whose ratio at ``index`` is a constant times `\prod (index + \alpha)^e`, after ``start``."""
    if not (exponents := Counter({alpha: e for alpha, e in exponents.items() if e})):
        return SR.one()
    field = next(iter(exponents)).parent()
    k = field["n_"].gen()
    top, bottom = (
        prod((k + 1 + alpha for alpha in side.elements()), k**0)
        for side in (+exponents, -exponents)
    )
    form = factorial_form(
        HypergeometricTerm(top, bottom, start, field.one()), index, prefers_factorials=True
    )
    return form and form._replace(constant=field.one(), base=field.one()).expression(index)


def _without_number(x: Expression) -> Expression:
    """Return a product without its numerical factor."""
    factors = operands_of(x, "*")
    return prod((factor for factor in factors if not factor.is_numeric()), SR.one())


def _from_linear_factors(
    exponents: Counter[RingElement], start: int, letters: Letters
) -> Expression | None:
    r"""Return the part of `h(n)` that the factors `(k + \alpha)^e` give, if it has factorials."""
    once, twice = Counter[RingElement](), Counter[RingElement]()
    for members in by_class(exponents):
        lowest = members[0]
        if (
            sum(exponents[alpha] for alpha in members)
            or QQ(members[-1] - lowest) > LONGEST_TELESCOPE
        ):
            twice.update({alpha: exponents[alpha] for alpha in members})
            continue
        for alpha in members:  # the first product of this class is a rational function
            once.update(
                {lowest + i: exponents[alpha] for i in range(1, int(QQ(alpha - lowest)) + 1)}
            )
    single, inner = (
        _hypergeometric(once, start, letters.n),
        _hypergeometric(twice, start, letters.outer),
    )
    if single is None or inner is None:
        return None
    inner = _without_number(inner)
    return single * held_product(inner, letters.outer, start, letters.n) if twice else single


def _shift_between(f: Expression, g: Expression, k: Expression) -> int | None:
    """Return a small `j` for which `g(k)` is a constant times `f(k + j)`, if there is one."""
    for j in sorted(range(-LONGEST_SHIFT, LONGEST_SHIFT + 1), key=abs):
        quotient = rational_value(spelled_out(f.subs({k: k + j}) / g))
        if quotient is not None and str(k) not in free_names(SR(quotient)):
            return j
    return None


def _from_other_factors(factors: Sequence[_Power], start: int, letters: Letters) -> Expression:
    """Return the part of `h(n)` that any factors give, with what telescopes canceled."""
    (n, k, j), classes = letters, list[tuple[Expression, Counter[int]]]()
    for factor, exponent in factors:
        shifts = (
            (shift, members)
            for f, members in classes
            if (shift := _shift_between(f, factor, k)) is not None
        )
        shift, members = next(shifts, (0, None))
        if members is None:
            classes.append((factor, members := Counter[int]()))
        members[shift] += exponent
    total = SR.one()
    for f, members in classes:
        lowest, both = min(members), members.total()

        def at(index: Expression, f: Expression = f, lowest: int = lowest) -> Expression:
            return f.subs({k: index + lowest})

        # The first product is that of f to the power ``both``, times f(m + i) to the power ends[i - 1].
        ends = [
            sum(e for s, e in members.items() if s - lowest >= i)
            for i in range(1, max(members) - lowest + 1)
        ]
        reach = (
            sum(ends) // both
            if both and not sum(ends) % both and 0 <= sum(ends) // both <= LONGEST_SHIFT
            else 0
        )
        ends = [e - both * (i < reach) for i, e in enumerate([*ends, *[0] * (reach - len(ends))])]
        total *= held_product(held_product(at(j), j, start + 1, k + reach), k, start + 1, n) ** both
        total *= held_product(at(k), k, start + 1, n) ** sum(ends)
        total *= prod(at(n + i + 1) ** sum(ends[i:]) for i in range(len(ends)))
    return total


def _reduced(x: RingElement) -> RingElement:
    """Return a value in a small form; an algebraic number loses its denominator."""
    if x.parent() is not SR:
        return x
    if not x.variables():
        with suppress(*CONVERSION_ERRORS):
            x = SR(QQbar(x).radical_expression())
    return cleaned(x)


def _quotients(values: Sequence[RingElement]) -> list[RingElement]:
    """Return the quotients of consecutive values."""
    quotients = [after / before for before, after in pairwise(values)]
    return [*map(_reduced, quotients)]


def with_powers(shape: Expression, start: int, values: Values, n: Expression) -> Expression:
    """
    Return ``shape`` times the powers that make it `h(n)` from ``start`` on.

    The caller must know that the quotient of the two is a product of powers with at most cubic exponents,
    and that the shape is not zero from the start on.
    """
    shape, indices = _without_number(shape), range(start, start + 5)
    own = TermValues(spelled_out(shape), n)
    _, both = in_smallest_field([*map(values, indices), *map(own, indices)])
    rest, bases = [_reduced(h / x) for h, x in zip(both, both[len(indices) :])], []
    while len(rest) > 1:
        bases.append(rest[0])
        rest = _quotients(rest)
    if not vanishes(rest[0] - 1, "a quotient"):
        raise NotKnown("the product could not be written in closed form")
    return merged_powers(
        [(x, binomial_polynomial(-start, i)) for i, x in enumerate(bases)], shape, n
    )


def _finished(ratio: Expression, start: int, values: Values, letters: Letters) -> Expression:
    """Return `h(n)` from ``start`` on; ``ratio`` is in the outer index, and holds after the start."""
    k = letters.outer
    field = rational_functions(free_names(ratio) - {str(k)})
    linear, others, factors = Counter[RingElement](), list[_Power](), [*_varying_factors(ratio, k)]
    for factor, exponent in factors:
        if (alpha := _root(factor, k, field)) is None:
            others.append((factor, exponent))
        else:
            linear[alpha] += exponent
    linear = Counter({alpha: e for alpha, e in linear.items() if e})
    if (shape := _from_linear_factors(linear, start, letters)) is None:
        shape, others = SR.one(), factors
    return with_powers(
        shape * _from_other_factors(others, start, letters), start, values, letters.n
    )


def started_early(formula: Piecewise, start: int, first: int, values: Values) -> int:
    """Return the least index, not below ``first``, from which a formula gives the values."""
    pieces = {
        c: TermValues(spelled_out(x), formula.variable()) for c, x in formula.by_residue.items()
    }
    for index in range(start - 1, max(first, start - LONGEST_EQUATION // 10) - 1, -1):
        k, c = divmod(index, formula.modulus)
        try:
            value = pieces[c](k) if c in pieces else ZZ.zero()
        except DoesNotExist:
            break
        _, (ours, theirs) = in_smallest_field([value, values(index)])
        if not vanishes(ours - theirs, "a determinant"):
            break
        start = index
    return start


def finished_product(
    ratios: Sequence[Expression], start: int, values: Values, letters: Letters, spare: Expression
) -> tuple[Piecewise, int]:
    """
    Return a formula for `h(n)`, and an index from which it holds.

    INPUT:

    - ``ratios`` -- for each `r` below the period `m`, the ratio of ratios at `n = mk + r`, as an
      expression in the outer index `k`; it must be neither zero nor infinite from ``start`` on
    - ``start`` -- the index from which those ratios hold
    - ``spare`` -- one more index, for use if the period is more than 1

    EXAMPLES:

    The determinants of the bicubic maps::

        sage: from sage_motzkin.hankel.finished_products import Letters, finished_product
        sage: n, k, j, i = var("n, k, j, i")
        sage: ratio = 4*(k^2 + 3*k - 2)*(k^2 + 7*k + 8)/(k^2 + 5*k + 2)^2
        sage: h = lambda m: prod((ratio.subs(k=t)^(m + 1 - t) for t in (1..m)), SR(1))
        sage: finished_product([ratio], 1, h, Letters(n, k, j), i)[0].text(False)
        '2^(n^2-n-3)*(n^2+7*n+8)'
    """
    (n, k, j), m = letters, len(ratios)
    if m == 1:
        return Piecewise(n, k, 1, {0: _finished(ratios[0], start - 1, values, letters)}), start - 1
    pieces, begin = {}, start - 1
    for c in range(m):
        # On this class the ratio of ratios is a product of 2m - 1 consecutive ones.
        places = ((*divmod(c + 1 + i - m, m), m - abs(i)) for i in range(1 - m, m))
        ratio = prod(ratios[r].subs({k: j + shift}) ** e for shift, r, e in places)
        first = 1 - (c + 2 - start) // m

        def own(index: int, c: int = c) -> RingElement:
            return values(m * index + c)

        pieces[c] = _finished(ratio, first, own, Letters(k, j, spare))
        begin = max(begin, m * (first - 1) + c + 1)
    return Piecewise(n, k, m, pieces), begin
