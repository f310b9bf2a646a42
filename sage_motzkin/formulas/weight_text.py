"""A weight as text that reads back, and as LaTeX."""

from itertools import takewhile
from typing import Any

from sage.functions.min_max import max_symbolic, min_symbolic
from sage.functions.other import abs_symbolic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from sage_motzkin._support.isolation import isolation
from sage_motzkin._support.rings import split_ring
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.later_values import shown
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.value_runs import polynomial_run
from sage_motzkin.formulas.text.shortest_expression import form_expression


def _run(f: HeightFunction, start: int, spare: int) -> tuple[Any, int]:
    """Return a value or a polynomial for the head from ``start`` on, and where it stops."""
    head = f.head
    best = head[start], start + 1
    if not f.ring.is_exact() or f.ring.characteristic() or split_ring(f.ring)[0] not in (ZZ, QQ):
        return best
    for degree in range(4):
        first = head[start : start + degree + 1]
        if len(first) <= degree or any(x is None for x in first):
            break
        pairs = zip(polynomial_run(first.__getitem__, degree), head[start:])
        size = sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs))
        if size > degree + spare and start + size > best[1] + degree * spare // 2:
            ring = PolynomialRing(f.ring.fraction_field(), "k")
            best = ring.lagrange_polynomial([*enumerate(first, start)]), start + size
    return best


def _extreme(f: HeightFunction) -> Expression | None:
    """Return a rational weight as the least or greatest of a polynomial and its formula, if it is."""
    form = f.normal_form()
    if f.ring not in (ZZ, QQ) or form is None:
        return None
    p, stop = _run(f, 0, 0)
    if stop < len(f.head):
        return None
    gap = HeightFunction.of(QQ, form=NormalForm.of_polynomial(p.list()) - form)
    if (heights := gap.telling_heights()) is None:
        return None
    found = {h: gap.value_or_none(h) for h in (*heights, *range(stop, stop + form.period()))}
    first, later = form_expression(NormalForm.of_polynomial(p.list())), form_expression(form)
    for side, extreme in ((1, min_symbolic), (-1, max_symbolic)):
        if all(
            x is not None and x * side * (1 if h >= stop else -1) >= 0 for h, x in found.items()
        ):
            mirrored = side < 0 and (first + later).is_trivial_zero()
            return abs_symbolic(later) if mirrored else extreme(first, later)
    return None


@isolation()
def formula(f: HeightFunction, typeset: bool = False) -> str:
    r"""
    Return the whole weight as text or LaTeX.

    EXAMPLES::

        sage: from sage_motzkin.formulas.weight_text import formula
        sage: from sage_motzkin.formulas.weight_input import read_weight
        sage: formula(read_weight("(k + 3 - abs(k - 3))/2", "up"))
        'min(k, 3)'
        sage: formula(read_weight("k + 1", "up").cut(9))
        'k + 1 for k < 9; 0 for k > 8'
        sage: formula(read_weight("k/2 + 1", "up"), typeset=True)
        '\\frac{1}{2} k + 1'
    """
    if f.is_list():
        values = [shown(value, typeset) for value in f.head]
        if len(values) > 12:
            values[8:-2] = [r"\ldots" if typeset else "..."]
        return f"[{', '.join(values)}]"
    if not f.head:
        return f.later.text(typeset)
    if len(f.head) > 1 and (extreme := _extreme(f)) is not None:
        return shown(extreme, typeset)
    clauses, start = [], 0
    while start < len(f.head):
        part, stop = _run(f, start, 2)
        where = f"k = {start}" if stop == start + 1 else f"k < {stop}"
        clauses.append((shown(part, typeset), where))
        start = stop
    clauses.append((f.later.text(typeset), f"k > {start - 1}"))
    if typeset:
        return r"\begin{cases} " + r" \\ ".join(map(" & ".join, clauses)) + r" \end{cases}"
    return "; ".join(map(" for ".join, clauses))


@isolation()
def definition(f: HeightFunction, name: str) -> str:
    """Return the weight as an equation for the function ``name``."""
    if f.is_list():
        return f"{name} = {formula(f)}"
    if len(f.head) == 1:
        first, later = shown(f.head[0], False), f.later.text(False)
        return f"{name}(0) = {first}, {name}(k) = {later} for k > 0"
    return f"{name}(k) = {formula(f)}"
