r"""
Heilermann's product as it stands, for couplings whose product would be longer if it were finished

With the mass `\mu`, the determinant of `n + 1` rows is `\mu^{n+1} \prod_{k=1}^n \Lambda_k^{n+1-k}`.
This form serves a fraction that ends, and couplings with a long period or with many exceptional values.
"""

from sage.functions.min_max import max_symbolic, min_symbolic
from sage.functions.other import floor
from sage.misc.misc_c import prod
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import factored, symbolic
from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin._support.names import fresh_name
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.text.shortest_expression import factored_expression
from sage_motzkin.series.terms.products import held_product


def _rows_from(n: Expression, k: int) -> Expression:
    """Return how many of the rows up to ``n`` have the coupling ``k`` as a factor."""
    return n + 1 - k if k == 1 else max_symbolic(n + 1 - k, 0)


def _class_power(value: Expression, first: int, m: int, n: Expression) -> Expression:
    """Return the product for the couplings ``first``, ``first + m``, ..., which have one ``value``."""
    count = floor((n - first) / m) + 1 if m > 1 else n + 1 - first
    if first > m + (m == 1):  # the count may be negative; for the period 1, -1 does no harm
        count = max_symbolic(count, 0)
    return value ** factored(count * (n + 1 - first) - m * count * (count - 1) / 2)


def _class_product(form: NormalForm, first: int, n: Expression, index: Expression) -> Expression:
    """Return the product for the couplings ``first``, ``first + m``, ..., where `m` is the period."""
    m = form.period()
    start, r = divmod(first, m)
    on_class = form.reindexed(m, r - 1 + m).reindexed(1, -1)  # the form is shifted by one
    value = factored_expression(on_class)
    if on_class.is_periodic():
        return _class_power(value, first, m, n)
    power = value.subs({SR.var("k"): index}) ** (n + 1 - m * index - r)
    return held_product(power, index, start, floor((n - r) / m) if m > 1 else n)


def plain_product(mass: RingElement, coupling: HeightFunction, n: Expression) -> Expression:
    r"""
    Return the determinant of ``n + 1`` rows; ``coupling`` has `\Lambda_{h+1}` at height `h`.

    EXAMPLES::

        sage: from sage_motzkin.formulas.weight_input import read_weight
        sage: from sage_motzkin.hankel.plain_products import plain_product
        sage: plain_product(QQ(3), read_weight("2", "coupling"), var("n"))
        3^(n + 1)*2^(1/2*(n + 1)*n)
    """
    coupling, zero = coupling.without_floats(), coupling.first_zero()
    form, taken = (
        coupling.normal_form(),
        coupling.parameter_names() | {*map(str, symbolic(mass).variables())},
    )
    if form is None and not isinstance(zero, int):
        raise NotKnown(
            'a product needs couplings in normal form, such as "k^2" or "q^k", or a fraction that ends'
        )
    listed = zero if isinstance(zero, int) else coupling.exceptions()
    if listed > LONGEST_EQUATION:
        raise NotKnown(f"the product has {listed} factors, over the limit of {LONGEST_EQUATION}")
    factors = [symbolic(mass) ** (n + 1)]
    factors += (
        factored(symbolic(coupling.at(h, "up"))) ** _rows_from(n, h + 1) for h in range(listed)
    )
    if isinstance(zero, int):  # this is 1 up to the end of the fraction, and then 0
        factors.append(max_symbolic(0, min_symbolic(1, zero + 1 - n)))
    elif form is not None:
        index = SR.var(fresh_name("k", taken | {*map(str, n.variables())}))
        factors += (_class_product(form, listed + 1 + r, n, index) for r in range(form.period()))
    return prod(factors)
