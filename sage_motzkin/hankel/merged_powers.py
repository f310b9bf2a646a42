"""A product of powers with polynomial exponents, written with as few powers as possible."""

from collections import defaultdict
from collections.abc import Sequence

from sage.misc.misc_c import prod
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import (
    factored,
    polynomial_expression,
    shortest_form,
    symbolic,
)
from sage_motzkin._support.typesetting import written
from sage_motzkin.formulas.normal.fields import in_smallest_field, is_positive, prime_powers
from sage_motzkin.series.terms.powers import scaled_power

#: The ring of the exponents.
EXPONENTS = QQ["n_"]


def binomial_polynomial(shift: int, order: int) -> Polynomial:
    """Return the binomial coefficient of `n` + ``shift`` over ``order``, as an exponent."""
    n = EXPONENTS.gen()
    return prod(((n + shift - i) / (i + 1) for i in range(order)), n**0)


def _sign(exponent: Polynomial, n: Expression) -> Expression:
    """Return -1 to an integer-valued polynomial, with the exponent reduced modulo 2."""
    reduced, differences = EXPONENTS.zero(), exponent
    for order in range(exponent.degree() + 1):
        reduced += differences[0] % 2 * binomial_polynomial(0, order)
        differences = EXPONENTS(differences(EXPONENTS.gen() + 1) - differences)
    return (-1) ** reduced[0] * SR(-1) ** factored(polynomial_expression(reduced - reduced[0], n))


def _exponent(p: Polynomial, n: Expression) -> Expression:
    """Return an exponent expanded or factored, whichever is written shorter."""
    expanded = polynomial_expression(p, n)
    return min(factored(expanded), expanded, key=lambda x: len(written(x)))


def merged_powers(
    powers: Sequence[tuple[RingElement, Polynomial]], rest: Expression, n: Expression
) -> Expression:
    """
    Return ``rest`` times some nonzero bases, each to its polynomial exponent in ``n``.

    EXAMPLES::

        sage: from sage_motzkin.hankel.merged_powers import EXPONENTS, merged_powers
        sage: N, n = EXPONENTS.gen(), var("n")
        sage: merged_powers([(4, N*(N + 1)/2), (1/4, N), (-3/8, N^0)], n + 1, n)
        -3*2^(n^2 - n - 3)*(n + 1)
    """
    field, bases = in_smallest_field([base for base, _ in powers])
    if field is SR:
        factors = (shortest_form(SR(x)) ** _exponent(e, n) for x, (_, e) in zip(bases, powers))
        return prod(factors, rest)
    exponents, sign = defaultdict[RingElement, Polynomial](EXPONENTS.zero), EXPONENTS.zero()
    for base, (_, exponent) in zip(bases, powers):
        sign += 0 if is_positive(base) else exponent
        for prime, e in prime_powers(base if is_positive(base) else -base).items():
            exponents[prime] += e * exponent
    constant = base = field.one()
    by_exponent = defaultdict[Polynomial, RingElement](field.one)
    for prime, exponent in exponents.items():
        if exponent.degree() > 1:
            by_exponent[exponent] *= prime
        else:
            constant, base = constant * prime ** exponent[0], base * prime ** exponent[1]
    factors = (factored(symbolic(x)) ** _exponent(e, n) for e, x in by_exponent.items())
    return prod(factors, _sign(sign, n)) * scaled_power(
        factored(symbolic(constant)) * rest, base, n
    )
