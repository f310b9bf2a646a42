"""Weights and values in which one parameter is the variable of a series."""

from contextlib import suppress

from sage.arith.functions import lcm
from sage.misc.misc_c import prod
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.scalars import is_rounded
from sage_motzkin._support.smallest_rings import holds, parameter_ring, rational_functions
from sage_motzkin.formulas.height_function import HeightFunction, in_smallest_ring
from sage_motzkin.formulas.normal.fields import OutsideNormalForm
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.power_sums import Quotient, collected

#: The nonzero coefficients of a polynomial, as weights, by their powers.
Coefficients = dict[int, HeightFunction]


def polynomials_in(ring: Parent, name: str) -> Parent:
    """Return the polynomials in ``name`` over the constants and the other variables of ``ring``."""
    constants, names, _ = split_ring(ring)
    return PolynomialRing(parameter_ring(constants, set(names) - {name}), name)


def as_quotient(value: RingElement, polynomials: Parent) -> tuple[Polynomial, Polynomial]:
    """
    Return the numerator and the denominator of a value, as ``polynomials``.

    EXAMPLES::

        sage: from sage_motzkin.formulas.series_variable import as_quotient
        sage: as_quotient(sqrt(2)*var("z")/(z + 3), SR["z"])
        (sqrt(2)*z, z + 3)
    """
    if isinstance(value, FractionFieldElement):
        return polynomials(value.numerator()), polynomials(value.denominator())
    if value.parent() is not SR:
        return polynomials(value), polynomials.one()
    z = SR.var(polynomials.variable_name())
    parts = (value, SR.one()) if value.is_polynomial(z) else value.numerator_denominator()
    if not all(part.is_polynomial(z) for part in parts):
        raise DoesNotExist(f"{value} is no rational function of {z}")
    top, bottom = (polynomials([*map(SR, part.expand().list(z))]) for part in parts)
    return top, bottom


def tightened(f: HeightFunction) -> HeightFunction:
    """Return a rational weight over the least of the usual rings of its names."""
    if f.ring is not SR and split_ring(f.ring)[0] not in (ZZ, QQ):
        return f
    names = sorted(f.parameter_names())
    if f.is_list() or f.normal_form() is not None:
        with suppress(OutsideNormalForm):
            return in_smallest_ring(f.head, f.normal_form(), names)
    if f.ring is SR:  # a function or a written formula shows its ring by its first values
        samples = [x for x in f.first_values(8) if x is not None]
        if not any(map(is_rounded, samples)) and holds(rational_functions(names), samples):
            return f.converted(rational_functions(names))
    return f


def _cleared(form: NormalForm) -> list[list[dict[RingElement, Polynomial]]]:
    """Return the numerators and the denominators of the classes, with no quotient in a coefficient."""
    classes = []
    for pair in form.sums():
        below = {x.denominator() for terms in pair for p in terms.values() for x in p}
        scale = prod(below) if form.field() is SR else lcm([*below])
        classes.append([{c: p * scale for c, p in terms.items()} for terms in pair])
    return [[*side] for side in zip(*classes)]


def by_powers(f: HeightFunction, name: str) -> tuple[Coefficients, Coefficients] | None:
    """
    Return a weight as a quotient of two polynomials in ``name`` whose coefficients are weights.

    The result is ``None`` unless the weight is in normal form, and the degrees are bounded.

    EXAMPLES::

        sage: from sage_motzkin.formulas.series_variable import by_powers
        sage: from sage_motzkin.formulas.weight_input import read_weight
        sage: from sage_motzkin.formulas.weight_text import formula
        sage: top, bottom = by_powers(read_weight("cycle(z, k*z^3)", "f"), "z")
        sage: {power: formula(f) for power, f in top.items()}
        {1: 'cycle(1, 0)', 3: 'cycle(0, k)'}
        sage: by_powers(read_weight("z^k", "f"), "z") is None
        True
    """
    form = f.normal_form()
    if form is None or any(x is None for x in f.head):
        return None
    if any(SR(base).has(SR.var(name)) for base in form.bases()):
        return None
    is_symbolic = f.ring is SR or form.field() is SR
    field = SR if is_symbolic else rational_functions(f.parameter_names() - {name})
    polynomials, in_height = PolynomialRing(field, name), field["k"]

    def expanded(x: RingElement) -> Polynomial:
        top, bottom = as_quotient(SR(x) if is_symbolic else x, polynomials)
        return top / bottom[0]

    def side(first: list[Polynomial], sums: list[dict[RingElement, Polynomial]]) -> Coefficients:
        tables = [[(field(c), [*map(expanded, p)]) for c, p in terms.items()] for terms in sums]
        entries = [*first, *(x for table in tables for _, row in table for x in row)]
        found = {}
        for i in sorted({i for x in entries for i in x.dict()}):
            tops = (collected((c, in_height([x[i] for x in row])) for c, row in t) for t in tables)
            later = NormalForm.of([Quotient.of(in_height, top) for top in tops])
            found[i] = HeightFunction.of(field, [x[i] for x in first], form=later)
        return found

    head = [as_quotient(x, polynomials) for x in f.head]
    top, bottom = (side([x[i] for x in head], sums) for i, sums in enumerate(_cleared(form)))
    return top, bottom
