"""A weight as text that reads back, and as LaTeX."""

import re
from itertools import takewhile
from operator import add, mul, truediv
from typing import Any

from sage.functions.min_max import max_symbolic, min_symbolic
from sage.functions.other import abs_symbolic
from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_motzkin._support.names import generator_names
from sage_motzkin._support.rings import split_ring
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.opaque_values import (
    Combination,
    Computed,
    Product,
    Source,
    UserFunction,
    Written,
    sources,
)
from sage_motzkin.formulas.polynomial_values import PolynomialTail, polynomial_run
from sage_motzkin.formulas.text.shortest_expression import form_expression


def _show(thing: object, typeset: bool) -> str:
    """Return the text or the LaTeX of a value, where ``None`` is a pole."""
    if thing is None:
        return r"\infty" if typeset else "1/0"
    return str(latex(thing)) if typeset else repr(thing)


def _grouped(text: str) -> str:
    """Return ``text`` in parentheses, unless it is one name, number or call."""
    return text if re.fullmatch(r"\w+(\([^()]*\))?", text) else f"({text})"


def _expression(tail: Source) -> Expression | None:
    """Return the later values as a symbolic expression, if they have one."""
    if isinstance(tail, NormalForm):
        return form_expression(tail)
    if isinstance(tail, Written):
        return tail.expression()
    if isinstance(tail, Product) and all(isinstance(f, Written) for f, _ in tail.factors):
        scale = 1 if tail.scale is None else form_expression(tail.scale)
        return scale * prod(f.expression() ** e for f, e in tail.factors)
    return None


def _product(tail: Product, typeset: bool) -> str:
    """Return the text of a tail that is a product and quotient of factors."""
    sides: list[list[str]] = [[], []]
    if tail.scale is not None:
        ways = [form_expression(tail.scale)]
        if all(piece.top for piece in tail.scale.pieces):
            ways.append(form_expression(~tail.scale))
        side = len(repr(ways[-1])) < len(repr(ways[0]))
        sides[side].append(_show(ways[side], typeset))
    for source, e in tail.factors:
        body = _later(source, typeset)
        power = f"({body})^{{{abs(e)}}}" if typeset else f"({body})^{abs(e)}"
        sides[e < 0].append(body if abs(e) == 1 else power)
    above, below = sides[0] or ["1"], sides[1]
    if not typeset:
        return "/".join(["*".join(map(_grouped, above)), *map(_grouped, below)])
    top, bottom = (x[0] if len(x) == 1 else " ".join(map(_grouped, x)) for x in (above, below))
    return rf"\frac{{{top}}}{{{bottom}}}" if below else top


def _later(tail: Source, typeset: bool) -> str:
    """Return the formula of a tail."""
    if isinstance(tail, HeightFunction):
        return _later(tail.tail, typeset)
    if isinstance(tail, (PolynomialTail, NormalForm)) and tail.polynomial() is not None:
        return _show(tail.polynomial(), typeset)
    if (expression := _expression(tail)) is not None:
        return _show(expression, typeset)
    if isinstance(tail, Product):
        return _product(tail, typeset)
    if isinstance(tail, Combination):
        parts = [_later(f, typeset) for f in tail.operands]
        if len(parts) == 2:
            sign = {add: " + ", mul: " " if typeset else "*", truediv: "/"}[tail.operation]
            return sign.join(parts if tail.operation is add else map(_grouped, parts))
        values = getattr(tail.operation, "assignments", None)
        at = r" \text{ at } " if typeset else " at "
        return parts[0] if values is None else f"({parts[0]}{at}{values})"
    if isinstance(tail, Computed):
        name = ("level", "coupling")[tail.which]
        index = _show(SR.var("k") + tail.shift + tail.which, typeset)
        return rf"\operatorname{{{name}}}({index})" if typeset else f"{name}({index})"
    name = getattr(tail.function, "__name__", None) or repr(tail.function)
    name = name if name.isidentifier() else "f"
    if typeset:
        name = r"\operatorname{" + name.replace("_", r"\_") + "}"
    return f"{name}({_show(tail.stride * SR.var('k') + tail.shift, typeset)})"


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
    """Return a rational weight as the least or greatest of a polynomial and its tail, if it is."""
    form = f.normal_form()
    if f.ring not in (ZZ, QQ) or form is None:
        return None
    p, stop = _run(f, 0, 0)
    if stop < len(f.head):
        return None
    gap = HeightFunction.of(QQ, tail=NormalForm.of_polynomial(p.list()) - form)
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
        shown = [_show(value, typeset) for value in f.head]
        if len(shown) > 12:
            shown[8:-2] = [r"\ldots" if typeset else "..."]
        return f"[{', '.join(shown)}]"
    if not f.head:
        return _later(f.tail, typeset)
    if len(f.head) > 1 and (extreme := _extreme(f)) is not None:
        return _show(extreme, typeset)
    clauses, start = [], 0
    while start < len(f.head):
        part, stop = _run(f, start, 2)
        where = f"k = {start}" if stop == start + 1 else f"k < {stop}"
        clauses.append((_show(part, typeset), where))
        start = stop
    clauses.append((_later(f.tail, typeset), f"k > {start - 1}"))
    if typeset:
        return r"\begin{cases} " + r" \\ ".join(map(" & ".join, clauses)) + r" \end{cases}"
    return "; ".join(map(" for ".join, clauses))


def definition(f: HeightFunction, name: str) -> str:
    """Return the weight as an equation for the function ``name``."""
    if f.is_list():
        return f"{name} = {formula(f)}"
    if len(f.head) == 1:
        first, later = _show(f.head[0], False), _later(f.tail, False)
        return f"{name}(0) = {first}, {name}(k) = {later} for k > 0"
    return f"{name}(k) = {formula(f)}"


def parameter_names(f: HeightFunction) -> set[str]:
    """Return the names that a printed value may hold."""
    if f.ring is not SR:
        return generator_names(f.ring)
    constants: list[Any] = []
    waiting = [f]
    while waiting:
        weight = waiting.pop()
        constants += [x for x in weight.head if x is not None]
        for source in sources(weight.tail):
            if isinstance(source, HeightFunction):
                waiting.append(source)
            elif isinstance(source, PolynomialTail):
                constants += source.coefficients
            elif isinstance(source, NormalForm):
                constants += source.constants()
            elif isinstance(source, Written):
                constants.append(source.expression())
            elif isinstance(source, UserFunction):
                constants += filter(None, map(weight.value_or_none, range(3)))
    return {str(v) for x in constants for v in SR(x).variables()} - {"k"}
