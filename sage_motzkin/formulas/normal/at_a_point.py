"""A normal form with a ball for its one parameter: its values, and a bound on all the far ones."""

from collections.abc import Callable
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBall
from sage.structure.element import RingElement

from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.power_sums import Terms

#: The function that puts the ball into an exact coefficient.
Enclose = Callable[[RingElement], ComplexBall]
#: A sum of terms ``p(k) * base^j``, as pairs of a base and the coefficients of its polynomial.
EnclosedSum = list[tuple[RingElement, list[RingElement]]]


class Far(NamedTuple):
    """
    On one residue class, the values from height ``start`` on are ``lead * k^degree * base^j * u``.

    Here `u` lies in the ball ``rest``, which shrinks to 1 as that height grows. If `u` is a rational
    function of `k`, then ``(u - 1) * k / start`` lies in the ball ``drift``, which is otherwise ``None``.
    """

    lead: RingElement
    degree: int
    base: RingElement
    rest: ComplexBall
    start: int
    drift: ComplexBall | None


def _shrinking(degree: int, ratio: ComplexBall, k: int, m: int) -> ComplexBall | None:
    """Return a ball that holds ``k^degree * ratio^j`` from the height ``k`` on, if that never rises."""
    balls = ratio.parent()
    size = balls(k) ** degree * abs(ratio) ** (k // m)
    if ratio == 1 and degree <= 0:
        return balls(size.real().union(0)) if degree else balls.one()
    if not abs(ratio * (1 + balls(m) / k) ** max(degree, 0)) < 1:
        return None
    bound = size.above_abs()
    return balls(bound.union(-bound)) if ratio.imag().is_zero() else balls.zero().add_error(bound)


def _far_sum(terms: Terms, enclose: Enclose, k: int, m: int) -> Far | None:
    """Return a sum by its dominant term, if the others are shown to fall behind from ``k`` on."""
    base = max(terms, key=lambda c: abs(enclose(c)).mid())
    lead, degree = terms[base].leading_coefficient(), int(terms[base].degree())
    others = enclose(base).parent().zero()
    for c, p in terms.items():
        for i, x in p.dict().items():
            if c is base and i == degree:
                continue
            # The exact quotient is enclosed, so that a common complex factor cancels.
            if (part := _shrinking(i - degree, enclose(c / base), k, m)) is None:
                return None
            others += enclose(x / lead) * part
    return Far(lead, degree, base, 1 + others, k, others if len(terms) == 1 else None)


def _nonzero_terms(terms: Terms, enclose: Enclose) -> Terms:
    """Return a sum without the terms whose coefficients are exactly zero at the point."""
    kept = {
        c: {i: x for i, x in p.dict().items() if not enclose(x).is_zero()} for c, p in terms.items()
    }
    return {c: terms[c].parent()(coefficients) for c, coefficients in kept.items() if coefficients}


def far_values(form: NormalForm, enclose: Enclose, start: int) -> list[Far] | None:
    """
    Return the values from the height ``start`` on, for each class on which they are not zero.

    The result is ``None`` unless all those values are shown to be finite.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.at_a_point import far_values
        sage: from sage_motzkin.formulas.weight_input import read_weight
        sage: form = read_weight("(k^2 + z^k)*z/(k + 1)", "f").normal_form()
        sage: far_values(form, lambda x: CBF(x(1/2)), 1000)
        [Far(lead=z, degree=1, base=1, rest=[1.00 +/- ...], start=1000, drift=None)]
    """
    m, found = form.period(), []
    for r, pair in enumerate(form.sums()):
        above, below = (_nonzero_terms(terms, enclose) for terms in pair)
        first = start + (r - start) % m
        bottom = _far_sum(below, enclose, first, m) if below else None
        if bottom is None or (enclose(bottom.lead) * bottom.rest).contains_zero():
            return None
        if not above:
            continue
        if (top := _far_sum(above, enclose, first, m)) is None:
            return None
        lead, base, drift = top.lead / bottom.lead, top.base / bottom.base, None
        if not abs(enclose(lead) * enclose(base)).is_finite():
            return None
        if top.drift is not None and bottom.drift is not None:
            drift = (top.drift - bottom.drift) / bottom.rest
        found.append(
            Far(lead, top.degree - bottom.degree, base, top.rest / bottom.rest, first, drift)
        )
    return found


def bounded(far: Far, enclose: Enclose, period: int) -> ComplexBall | None:
    """Return one ball that holds all the values of a class, if there is one."""
    size = _shrinking(far.degree, enclose(far.base), far.start, period)
    return None if size is None else enclose(far.lead) * size * far.rest


def enclosed_sums(form: NormalForm, enclose: Enclose) -> list[list[EnclosedSum]]:
    """Return the numerator and the denominator on each class, with their constants enclosed."""
    return [
        [[(enclose(c), [*map(enclose, p)]) for c, p in terms.items()] for terms in pair]
        for pair in form.sums()
    ]


def polynomial_value(coefficients: list[RingElement], k: RingElement) -> RingElement:
    """Return the value of a polynomial that has at least one coefficient, by Horner's rule."""
    value = coefficients[-1]
    for c in coefficients[-2::-1]:
        value = value * k + c
    return value


def evaluator(form: NormalForm, enclose: Enclose) -> Callable[[int], ComplexBall]:
    """
    Return the function from a height to the ball of the value there.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.at_a_point import evaluator
        sage: from sage_motzkin.formulas.weight_input import read_weight
        sage: form = read_weight("k*z^k", "f").normal_form()
        sage: evaluator(form, lambda x: CBF(x(1/2)))(3)
        0.3750000000000000
    """
    balls, period = enclose(form.field().one()).parent(), form.period()
    zero = balls.zero()
    # The base 1 is marked by None, since this function is the inner loop of a value at a point.
    classes = [
        [[(None if c == 1 else c, p) for c, p in terms] for terms in pair]
        for pair in enclosed_sums(form, enclose)
    ]

    def value(height: int) -> ComplexBall:
        k, parts = balls(height), []
        for terms in classes[height % period]:
            total = zero
            for base, p in terms:
                term = p[0] if len(p) == 1 else polynomial_value(p, k)
                total += term if base is None else term * base ** (height // period)
            parts.append(total)
        return parts[0] / parts[1]

    return value
