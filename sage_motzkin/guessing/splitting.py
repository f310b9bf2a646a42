"""From fitted levels and couplings to the simplest step rule that has them."""

from collections.abc import Sequence

from sage.arith.misc import gcd
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.smallest_rings import smallest_ring
from sage_motzkin.formulas.height_function import HeightFunction, in_common_ring, in_smallest_ring
from sage_motzkin.formulas.normal.roots import quadratic_root
from sage_motzkin.weights.step import StepWeights, assemble


def assembled(functions: Sequence[HeightFunction], ring: Parent) -> StepWeights:
    """Return the rule of three weights, over ``ring`` or its rational multiples if they fit there."""
    if not all(f.is_plain() for f in functions):
        names = sorted(split_ring(ring)[1])
        fitted = [in_smallest_ring(f.listed_values(), f.normal_form(), names) for f in functions]
        return assemble(in_common_ring(fitted))
    rational = QQ if ring is ZZ else ring.change_ring(QQ) if ring.base_ring() is ZZ else ring
    numbers = [x for f in functions for x in (*f.listed_values(), *f.coefficients())]
    smallest = smallest_ring((ring, rational), numbers)
    return assemble(functions if smallest is None else [f.inside(smallest) for f in functions])


def _factors(product: Polynomial) -> list[Polynomial]:
    """Return the irreducible factors without denominators, simplest first, positive at the floor."""
    if product.degree() < 1:
        return []
    try:
        pairs = product.factor() if product.degree() > 1 else [(product.monic(), 1)]
    except NotImplementedError:
        return [product]
    found = [f * f.denominator() for f, times in pairs for _ in range(times)]
    if product.base_ring() is not QQ:
        return sorted(found, key=lambda f: (f.degree(), len(str(f)), str(f)))
    signed = [-f if f[0] < 0 else f for f in found]
    return sorted(signed, key=lambda f: (f.degree(), f.list() != [1, 1], f[1] < 0, f.list()))


def _conjugates(quadratic: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Return two linear factors of an irreducible rational quadratic."""
    root = quadratic_root(quadratic.discriminant())
    field = root.parent()
    up = field["k"]([(quadratic[1] - root) / (2 * quadratic[2]), 1])
    return up, quadratic.change_ring(field) // up


def split(coupling: HeightFunction, affine: bool) -> tuple[HeightFunction, HeightFunction]:
    """
    Return up and down weights with the product ``coupling``, which is over a field.

    The degrees are balanced, and ``k + 1`` goes up, so that the columns factor. A root
    is adjoined only if the rule is otherwise ``affine``.

    EXAMPLES::

        sage: from sage_motzkin.guessing.splitting import split
        sage: from sage_motzkin.formulas.weight_input import read_weight
        sage: from sage_motzkin.formulas.weight_text import formula
        sage: def show(text):
        ....:     return [formula(f) for f in split(read_weight(text, "").inside(QQ), True)]
        sage: show("2(k+3)(k+1)"), show("(k+1)^2 (k+2)^2/4"), show("k^2 + 2")
        (['k + 1', '2*k + 6'],
         ['1/2*k^2 + 3/2*k + 1', '1/2*k^2 + 3/2*k + 1'],
         ['k - sqrt_minus_2', 'k + sqrt_minus_2'])
    """
    product = coupling.polynomial()
    factors, sides = _factors(product), [product.parent().one()] * 2
    for factor in sorted(factors, key=lambda f: -f.degree()):
        sides[sides[0].degree() > sides[1].degree()] *= factor
    up = sides[0] if product else product
    down = product // up if product else product
    if product.base_ring() is QQ and product:
        if affine and [f.degree() for f in factors] == [2]:
            up, down = _conjugates(product)
        else:  # The up weight takes as much of the denominator as its values allow.
            share = gcd([down.denominator(), *(ZZ(up(h)) for h in range(up.degree() + 1))])
            up, down = up / share, down * share
    heads: list[list[RingElement]] = [[], []]
    for floor in coupling.listed_values():
        options = [(floor / down[0], down[0])] if down[0] else []
        options += [(up[0], floor / up[0])] if up[0] else []
        whole = (pair for pair in options if all(w.denominator() == 1 for w in pair))
        heads = [[w] for w in next(whole, (floor, 1))]
    first, second = (
        HeightFunction.of(up.base_ring(), h, f.list()) for h, f in zip(heads, (up, down))
    )
    return first, second
