"""The families of Jacobi and of q-Hermite, recognized from formulas in normal form."""

from typing import Any, TypeAlias

from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.expressions import factored, symbolic
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.normal.fields import in_smallest_field
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.roots import exact_root

Found: TypeAlias = tuple[str, dict[str, RingElement], RingElement, RingElement]


def _is(f: HeightFunction, form: NormalForm, start: int) -> bool:
    """Return whether ``f`` is ``form`` at all heights from ``start`` on."""
    try:
        heights = range(start, f.exceptions())
        equal = all(vanishes(symbolic(f(h)) - symbolic(form(h)), "a weight") for h in heights)
        return equal and f.normal_form() == form and not any(h >= start for h in form.poles() or ())
    except ZeroDivisionError:
        return False


def _limit(f: HeightFunction) -> RingElement | None:
    """Return the finite limit of a rational function."""
    form = f.normal_form()
    parts = None if form is None else form.rational_parts()
    if parts is None or len(parts) > 1:
        return None
    top, bottom = parts[0]
    if top.degree() > bottom.degree():
        return None
    return top[bottom.degree()] / bottom.leading_coefficient()


def _polynomial(*coefficients: Any) -> NormalForm:
    return NormalForm.of_polynomial(coefficients)


def jacobi_family(level: HeightFunction, coupling: HeightFunction) -> Found | None:
    r"""
    Return the name, the parameters, the scale and the shift of Jacobi polynomials.

    The limits give the interval. The first level and coupling give `t = \alpha + \beta + 2`
    and the scale times `\beta - \alpha`, and all the others are checked against them.
    """
    shift, limit = _limit(level), _limit(coupling)
    if shift is None or not limit:
        return None
    shift, square, first, spread = in_smallest_field([shift, 4 * limit, level(0), coupling(0)])[1]
    t = (square - (first - shift) ** 2) / spread - 1
    if vanishes(t, "alpha + beta + 2"):
        return None
    d, n, m = (first - shift) * t, _polynomial(1, 1), _polynomial(t, 2)
    levels = _polynomial(shift) + _polynomial(d * (t - 2)) / (m * _polynomial(t - 2, 2))
    top = n * _polynomial(t - 1, 1) * (_polynomial(square) * m * m - _polynomial(d * d))
    if not (_is(level, levels, 1) and _is(coupling, top / (m * m * (m * m - _polynomial(1))), 1)):
        return None
    scale = symbolic(exact_root(square))
    alpha, beta = (
        factored(symbolic(t) / 2 - 1 + sign * symbolic(d) / (2 * scale)) for sign in (-1, 1)
    )
    if not vanishes(d, "beta - alpha") or vanishes(t - 1, "alpha + beta + 1"):
        return "Jacobi", {"alpha": alpha, "beta": beta}, scale, shift
    if vanishes(alpha, "alpha"):
        return "Legendre", {}, scale, shift
    return "Gegenbauer", {"lambda": alpha + QQ((1, 2))}, scale, shift


def q_hermite_family(level: HeightFunction, coupling: HeightFunction) -> Found | None:
    """Return what :func:`jacobi_family` does, for couplings `[n]_q` or `q^{n-1} [n]_q`."""
    form = coupling.normal_form()
    if level.degree() != 0 or level.exceptions() or form is None or not form.bases():
        return None
    first, second, third = in_smallest_field([*map(coupling, range(3))])[1]
    ratio = second / first
    # For the discrete family the ratio is q + q^2, and the next one is q^2 (1 + ratio)/ratio.
    square = third / first / (1 + ratio) if not vanishes(1 + ratio, "a ratio") else ratio
    for name, q in (("q-Hermite", ratio - 1), ("Discrete q-Hermite", ratio - square)):
        if not (vanishes(q, "q") or vanishes(q - 1, "q - 1")):
            power = NormalForm.power(q)
            expected = (power * _polynomial(q) - _polynomial(1)) * _polynomial(first / (q - 1))
            if _is(coupling, expected if name == "q-Hermite" else expected * power, 0):
                return name, {"q": q}, exact_root(first), level(0)
    return None
