"""
Terms that grow too fast for a linear recurrence: powers such as `2^{n^2}`, and products of factorials

The ratio of such a term is hypergeometric. In a relation between Hankel determinants these terms occur in
every summand alike, so dividing by one of them leaves a relation between sequences with linear recurrences.
"""

from collections import defaultdict

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import nodes
from sage_motzkin.definitions.function_algebra import rational_value
from sage_motzkin.definitions.term_domain import check_divisors, first_gap, regular_form
from sage_motzkin.definitions.trees import free_names, operands_of, operator_name

#: The most factors by which a product may grow from one index to the next.
LONGEST_STEP = 12


def _new_factors(product: Expression, n: Expression) -> Expression:
    """Return the factors that a held product gains from ``n`` to ``n`` + 1."""
    term, k, first, last = product.operands()
    step = last.diff(n)
    if (
        step not in ZZ
        or not 0 < ZZ(step) <= LONGEST_STEP
        or first.has(n)
        or str(n) in free_names(term)
    ):
        raise NotKnown(f"{product} is no product of fixed factors up to a multiple of {n}")
    return prod(term.subs({k: last + i + 1}) for i in range(ZZ(step)))


def step_ratio(x: Expression, n: Expression, steps: int = 1) -> Expression:
    """
    Return a product of powers and of held products at ``n + steps``, over its value at ``n``.

    EXAMPLES::

        sage: from sage_motzkin.definitions.higher_terms import step_ratio
        sage: k, n = var("k, n")
        sage: step_ratio(2^(n^2)*product(factorial(k), k, 0, n, hold=True)^2, n)
        2^(2*n + 1)*factorial(n + 1)^2
    """
    ratio = SR.one()
    for factor in operands_of(x, "*"):
        base, exponent = factor.operands() if operator_name(factor) == "^" else (factor, SR.one())
        if operator_name(base) == "product":
            ratio *= prod(_new_factors(base, n).subs({n: n + i}) for i in range(steps)) ** exponent
        elif not base.has(n):
            ratio *= base ** (exponent.subs({n: n + steps}) - exponent).expand()
        else:
            ratio *= factor.subs({n: n + steps}) / factor
    return ratio


def _is_higher(node: Expression, n: Expression) -> bool:
    """Return whether a node is a product up to ``n``, or a constant to a power that is not affine in ``n``."""
    if operator_name(node) == "product":
        return bool(node.has(n))
    if operator_name(node) != "^":
        return False
    base, exponent = node.operands()
    is_sign = (base + 1).is_trivial_zero()
    return (
        not (base.has(n) or is_sign)
        and exponent.is_polynomial(n)
        and exponent.expand().degree(n) > 1
    )


def _regular_from(node: Expression, n: Expression) -> int | None:
    """Return an index from which a higher term has its ratio; raise ``NotKnown`` unless it is never zero."""
    if operator_name(node) != "product":
        if node.operands()[0].is_trivial_zero():
            raise NotKnown(f"{node} is zero")
        return None
    term, k, first, last = node.operands()
    _new_factors(node, n)
    if first not in ZZ or (constant := last.subs({n: 0})) not in ZZ:
        raise NotKnown(f"the limits of {node} are not integers")
    for factor in (term, 1 / term):
        check_divisors(factor, k, int(ZZ(first)))
        if first_gap(factor, k, int(ZZ(first))) is not None:
            raise NotKnown(f"a factor of {node} has no value")
    begin = max(regular_form(term, k)[1], ZZ(first))
    return int(-((ZZ(constant) + 1 - begin) // ZZ(last.diff(n))))


def without_higher_terms(
    formula: Expression, n: Expression
) -> tuple[list[tuple[Expression, Expression]], int | None]:
    """
    Return a formula over a term that is never zero, as a sum, and an index from which that is valid.

    Each summand is a pair: a formula with no higher term, and the rational ratio of a further factor.
    """
    higher = {repr(node): node for node in nodes(formula) if _is_higher(node, n)}
    inner = {repr(x) for node in higher.values() for part in node.operands() for x in nodes(part)}
    symbols = {
        SR.var(f"h{i}_"): node for i, (text, node) in enumerate(higher.items()) if text not in inner
    }
    if not symbols:
        return [(formula, SR.one())], None
    expanded = formula.subs({node: symbol for symbol, node in symbols.items()}).expand()
    groups = defaultdict[tuple[int, ...], Expression](SR.zero)
    for summand in operands_of(expanded, "+"):
        free = [
            factor for factor in operands_of(summand, "*") if not {*factor.variables()} & {*symbols}
        ]
        monomial = summand / prod(free, SR.one())
        powers = [monomial.diff(symbol) * symbol / monomial for symbol in symbols]
        if not all(e in ZZ for e in powers):
            raise NotKnown(
                "a product or a power with a quadratic exponent stands inside another function"
            )
        groups[tuple(int(ZZ(e)) for e in powers)] += prod(free, SR.one())
    starts = [start for node in symbols.values() if (start := _regular_from(node, n)) is not None]
    ratios, parts = [step_ratio(node, n) for node in symbols.values()], []
    for exponents, coefficient in groups.items():
        quotient = prod(
            r ** (e - first) for r, e, first in zip(ratios, exponents, next(iter(groups)))
        )
        if (ratio := rational_value(SR(quotient))) is None:
            raise NotKnown("the summands of the formula do not grow alike")
        parts.append((coefficient, SR(ratio)))
    return parts, max(starts, default=None)
