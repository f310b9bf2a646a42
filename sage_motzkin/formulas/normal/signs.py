r"""
Where a sum of polynomials times powers can vanish or change sign

Parameters are generic, so a zero is a zero at one fixed point of them too. There the
coefficients are numbers, and balls around them rule out all but finitely many `j`.
"""

from contextlib import suppress

from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.balls import ball
from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.rings import split_ring
from sage_motzkin._support.scalars import specialized
from sage_motzkin.formulas.normal.power_sums import Terms, base_size, collected, value

#: The most values of `j` that are left to be tried one by one.
MOST_DOUBTS = 4096


def _ball_polynomial(p: Polynomial, prec: int) -> Polynomial:
    return ComplexBallField(prec)["j"]([ball(specialized(c), "a coefficient", prec) for c in p])


def _outweighs(p: Polynomial, radius: RingElement) -> bool:
    """Return whether ``p`` has no zero within ``radius`` of 0."""
    rest = sum((abs(p[i]) * radius**i for i in range(1, p.degree() + 1)), RBF.zero())
    return bool(abs(p[0]) > rest)


def _near_roots(p: Polynomial) -> list[int] | None:
    """Return the ends of the unit intervals that may hold a nonnegative root, by bisection."""
    if p.base_ring() is QQ:
        if all(c > 0 for c in p.coefficients()) or all(c < 0 for c in p.coefficients()):
            return [] if p[0] else [0]
        if p.degree() == 1:
            return [int((-p[0] / p[1]).floor()) + i for i in (0, 1)]
    f = _ball_polynomial(p, 200)
    if f.degree() != p.degree() or f.leading_coefficient().contains_zero() or f.degree() > 200:
        return None
    bits = 2 + max(int((abs(c / f.leading_coefficient()).upper() + 1).log2()) for c in f)
    if bits > MOST_DOUBTS // 4:
        return None
    f = _ball_polynomial(p, 200 + 2 * bits * p.degree())
    found: set[int] = set()
    intervals = [(0, 2**bits)]
    for _ in range(4 * MOST_DOUBTS):
        if not intervals:
            return sorted(found)
        a, b = intervals.pop()
        if not _outweighs(f(f.parent().gen() + QQ((a + b, 2))), QQ((b - a, 2))):
            found |= {a, b} if b - a == 1 else set()
            intervals += [(a, (a + b) // 2), ((a + b) // 2, b)] if b - a > 1 else []
    return None


def _dominance(terms: Terms) -> int | None:
    r"""
    Return a `T` from which the term of the greatest base outweighs the others together.

    Let `p` belong to the greatest base `c`, and let `q` of degree `d` belong to `b`. For
    `j \ge T`, `|p(j)|/j^{\deg p}` is at least what the triangle inequality gives at `T`.
    The bound on `|q(j) b^j|` falls against `c^j j^{\deg p}` once `(1 + 1/T)^d |b| < |c|`.
    """
    *others, (c, p) = (
        (abs(ball(specialized(base), "a base", 200)), _ball_polynomial(terms[base], 200))
        for base in sorted(terms, key=base_size)
    )
    for T in (2**i for i in range(MOST_DOUBTS.bit_length())):
        *lower, lead = (abs(x) * T**i for i, x in enumerate(p.list() or [p[0]]))
        rest = sum(lower) + sum(
            sum(abs(x) * T**i for i, x in enumerate(q)) * (b / c) ** T for b, q in others
        )
        if lead > rest and all(
            b * QQ((T + 1, T)) ** max(q.degree() - p.degree(), 0) < c for b, q in others
        ):
            return int(T)
    return None


def doubtful(terms: Terms) -> list[int] | None:
    r"""
    Return a list outside of which the sum has no zero `j \ge 0`, or ``None`` if none is found.

    The polynomials are in `j`. If the sum is real, its sign changes only next to the listed `j`.

    EXAMPLES::

        sage: from sage_motzkin.formulas.normal.signs import doubtful
        sage: j = polygen(QQ, "j")
        sage: doubtful({QQ(1): (2*j - 601)*(j + 300)}), doubtful({QQ(2): j^0, QQ(1): -j})
        ([300, 301], [0, 1])
    """
    try:
        if len(terms) == 1:
            (p,) = terms.values()
            return _near_roots(p) if p.degree() else []
        end = _dominance(terms)
    except (NotKnown, DoesNotExist, ZeroDivisionError):  # a coefficient has no ball
        return None
    return None if end is None else [*range(end)]


def zeros_at_powers(p: Polynomial, base: RingElement) -> list[int] | None:
    r"""Return the `j \ge 0` at which ``p(base^j)`` is zero, or ``None`` if they are unknown."""
    return zeros(collected((base**i, p.parent()([c])) for i, c in p.dict().items()))


def zeros(terms: Terms) -> list[int] | None:
    r"""Return the zeros `j \ge 0` of a sum that is not empty, or ``None`` if they are unknown."""
    field, candidates = next(iter(terms)).parent(), None
    if len(terms) == 1 and split_ring(field)[0] in (ZZ, QQ):
        with suppress(ZeroDivisionError):
            p = QQ["j"]([*map(specialized, *terms.values())])
            if p.degree() > 1 and len({c > 0 for c in p.coefficients()}) > 1:
                candidates = sorted(int(j) for j in p.roots(ZZ, multiplicities=False) if j >= 0)
            elif p:
                candidates = _near_roots(p)
    if candidates is None and (candidates := doubtful(terms)) is None:
        return None
    nonzero = nonzero_test(field)
    if len(terms) == 1:
        return [j for p in terms.values() for j in candidates if not nonzero(p(j))]
    if field is not SR:  # a value at the fixed point is much cheaper
        point = collected(
            (specialized(c), QQ["j"]([*map(specialized, p)])) for c, p in terms.items()
        )
        candidates = [j for j in candidates if not (point and value(point, j, j))]
    return [j for j in candidates if not nonzero(value(terms, j, j))]
