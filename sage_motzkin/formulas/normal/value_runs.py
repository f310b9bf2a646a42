"""Many consecutive values of a rational normal form, in the integers, the rationals or residues."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import accumulate, count, cycle, repeat
from operator import add, mul

from sage.arith.functions import lcm
from sage.rings import abc
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.rings import CONVERSION_ERRORS, converted
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.power_sums import Terms
from sage_motzkin.formulas.normal.sizes import TooLarge, check_power


def polynomial_run(value: Callable[[int], RingElement], degree: int) -> Iterator[RingElement]:
    """
    Return the values of an exact polynomial at 0, 1, ..., for one addition a degree.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.value_runs import polynomial_run
        sage: squares = polynomial_run(lambda h: h^2, 2)
        sage: [next(squares) for _ in range(5)]
        [0, 1, 4, 9, 16]
    """
    if degree > 8:
        return map(value, count())
    table = [value(h) for h in range(degree + 1)]
    for order in range(1, degree + 1):
        table[order:] = [b - a for a, b in zip(table[order - 1 :], table[order:])]
    run: Iterator[RingElement] = repeat(table.pop())
    for initial in reversed(table):
        run = accumulate(run, initial=initial)
    return run


def _sum_run(terms: Terms, ring: Parent, j: int) -> Iterator[RingElement]:
    """Return the values of a sum from ``j`` on, computed in ``ring``."""
    total: Iterator[RingElement] | None = None
    for base, p in terms.items():
        f = converted(ring["j"], p(p.parent().gen() + j).list())
        if base.is_one():
            run = polynomial_run(f, p.degree())
        else:
            if not ring.characteristic():
                check_power(base, Integer(j))
            first = converted(ring, base) ** j * (1 if p.degree() else f(0))
            run = accumulate(repeat(ring(base)), mul, initial=first)
            run = map(mul, run, polynomial_run(f, p.degree())) if p.degree() else run
        total = run if total is None else map(add, total, run)
    return total or repeat(ring.zero())


def _class_run(
    form: NormalForm, ring: Parent, first: int, value_at: Callable[[int], RingElement]
) -> Iterator[RingElement]:
    """Return the values on the residue class of ``first``, from there on."""
    (j, r), heights = divmod(first, form.period()), count(first, form.period())
    piece = form.pieces[r]
    top, bottom = (form.in_class(terms, r) for terms in (piece.top, piece.bottom))
    if piece.is_whole():
        with suppress(DoesNotExist, TooLarge):
            return _sum_run(top, ring, j)
    scale = lcm([p.denominator() for p in (*top.values(), *bottom.values())])
    work = ring if ring.characteristic() else ZZ if all(c in ZZ for c in form.bases()) else QQ
    try:
        runs = [_sum_run({c: p * scale for c, p in x.items()}, work, j) for x in (top, bottom)]
    except (DoesNotExist, TooLarge):
        return map(value_at, heights)

    def quotients() -> Iterator[RingElement]:
        for height, above, below in zip(heights, *runs):
            try:
                value = ZZ(above / below) if ring is ZZ else above / below
            except CONVERSION_ERRORS:  # the exact value may still have a residue
                value = value_at(height)
            yield value

    return quotients()


def form_run(
    form: NormalForm, ring: Parent, first: int, value_at: Callable[[int], RingElement]
) -> Iterator[RingElement]:
    """
    Return the values from ``first`` on; ``value_at`` gives one of them, or says why there is none.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.normal_form import NormalForm
        sage: from sage_motzkin.formulas.normal.value_runs import form_run
        sage: run = form_run(NormalForm.power(QQ(-2)), Zmod(7), 10^18, None)
        sage: [next(run) for _ in range(3)], Zmod(7)(-2)^(10^18)
        ([2, 3, 1], 2)
    """
    if form.field() is not QQ or not (ring in (ZZ, QQ) or isinstance(ring, abc.IntegerModRing)):
        return map(value_at, count(first))
    if form.period() == 1:
        return _class_run(form, ring, first, value_at)
    return map(
        next, cycle(_class_run(form, ring, first + r, value_at) for r in range(form.period()))
    )
