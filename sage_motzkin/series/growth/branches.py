r"""
The Puiseux expansion of an algebraic series at a point on its circle of convergence

Newton's polygon gives the exact first terms of all the branches of the polynomial at that point.
Rouché's theorem then tells which of them the series follows.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations
from typing import NamedTuple

from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.relations import FirstTerms
from sage_motzkin.series.growth.continuation import Point, approach, isolated_roots
from sage_motzkin.series.minimal_polynomial import newton_root


class Place(NamedTuple):
    """A ``root`` of an irreducible ``factor``, also as an element ``rho`` of a field and as a ball."""

    factor: Polynomial
    root: RingElement
    rho: RingElement
    ball: RingElement

    @staticmethod
    def at(factor: Polynomial, root: RingElement, balls: Parent) -> "Place":
        rho = QQ(root) if factor.degree() == 1 else NumberField(factor, "rho", check=False).gen()
        return Place(factor, root, rho, balls(root))

    def embedded(self, x: RingElement) -> RingElement:
        """Return an element of the field as a ball."""
        return self.ball.parent()(QQ["rho"](x.list())(self.ball))


class Lead(NamedTuple):
    r"""
    The first term `c x^{exponent}` of so many ``branches``, where `x = 1 - z/\rho`.

    The ball ``c`` holds a root of ``edge``. The polynomial starts with `x^{level}` on it.
    """

    exponent: Rational
    level: Rational
    edge: Polynomial
    branches: int
    c: RingElement

    def is_singular(self) -> bool:
        return self.exponent < 0 or not self.exponent.is_integer()


def _leads(local: Polynomial, place: Place, above: Rational | None) -> list[Lead]:
    """Return the first terms of the branches whose exponents are ``above`` a bound."""
    points = {i: p.valuation() for i, p in enumerate(local) if p}
    ring, leads = PolynomialRing(place.rho.parent(), "w"), []
    for exponent in {QQ((points[i] - points[j], j - i)) for i, j in combinations(points, 2)}:
        level = min(v + i * exponent for i, v in points.items())
        side = [i for i, v in points.items() if v + i * exponent == level]
        if len(side) > 1 and (above is None or exponent > above):
            polynomial = ring({i - side[0]: local[i][points[i]] for i in side})
            for edge, count in polynomial.squarefree_decomposition():
                roots = isolated_roots(place.ball.parent()["w"]([*map(place.embedded, edge)]))
                leads += [Lead(exponent, level, edge, count, c) for c in roots]
    return leads


def _follows(lead: Lead, rough: list[Polynomial], point: Point) -> bool:
    r"""
    Return whether the branch through ``point`` is shown to start with ``lead``.

    Put `x^{exponent}(c + u)` for the root. If one disk in `u` holds as many roots as the lead has branches, for every
    `x` from 0 to that of the point, then no branch leaves it, and they all tend to `c`.
    """
    ring, balls, q = rough[0].parent(), lead.c.parent(), lead.exponent.denominator()
    x = balls(point.x).real()
    distance = abs(point.value / x**lead.exponent - lead.c)
    if not distance < abs(lead.c):
        return False
    root = balls((x ** QQ((1, q))).union(0))  # of every x up to that of the point
    scaled = []
    for i, p in enumerate(rough):
        power = i * lead.exponent - lead.level
        start = max((-power).ceil(), 0)  # the terms below are exactly zero
        scaled.append((p >> start)(balls(x.union(0))) * root ** (q * (start + power)))
    sizes = [abs(c) for c in ring(scaled)(ring([lead.c, 1]))]
    radius = abs(lead.c).squash()
    while distance < (radius := radius / 2) and radius > x * abs(lead.c) / 1000:
        weights = [size * radius**i for i, size in enumerate(sizes)]
        if weights.pop(lead.branches) > sum(weights):
            return True
    return False


def _along_branch(
    P: Polynomial, terms: FirstTerms, place: Place, pole: int, wants_singular: bool
) -> Iterator[tuple[Lead, Polynomial, Polynomial]]:
    """
    Yield the terms of `x^{pole}` times the series at a place, until one tells its branch from all others.

    Each term comes with the sum of the earlier ones, and with the polynomial of the series without that
    sum. If only a singular term is wanted, the search ends as soon as there can be none.
    """
    ring, balls = PolynomialRing(place.rho.parent(), "x"), place.ball.parent()
    z = ring([place.rho, -place.rho])
    local = PolynomialRing(ring, "y")(
        [ring(c(z)) << pole * (P.degree() - i) for i, c in enumerate(P)]
    )
    points, known, exponent = approach(P, terms, place.ball), ring.zero(), None
    while True:  # the branches are distinct, so they part after finitely many terms
        leads = _leads(local, place, exponent)
        if wants_singular and all(x.branches == 1 and not x.is_singular() for x in leads):
            return
        if len(leads) > 1:
            *rough, before = (balls["x"]([*map(place.embedded, p)]) for p in (*local, known))
            later = (Point(x, value * x**pole - before(balls(x))) for x, value in points)
            leads = [next(lead for p in later for lead in leads if _follows(lead, rough, p))]
        (lead,) = leads
        yield lead, known, local
        if lead.branches == 1:
            return
        if lead.edge.degree() > 1:
            raise NotKnown(
                "several branches of the series meet outside the field of its singularity"
            )
        exponent = lead.exponent
        term = ring(-lead.edge[0] / lead.edge[1]) << int(exponent)
        local, known = local(local.parent()([term, 1])), known + term


def singular_lead(P: Polynomial, terms: FirstTerms, place: Place) -> Lead | None:
    """Return the first singular term of the series at a place, or ``None`` if it is analytic."""
    leads = (lead for lead, _, _ in _along_branch(P, terms, place, 0, wants_singular=True))
    return next((lead for lead in leads if lead.is_singular()), None)


def puiseux_ratios(
    P: Polynomial, terms: FirstTerms, place: Place, first: Lead, order: int
) -> dict[Rational, RingElement]:
    """
    Return the coefficients of the expansion at a place over that of ``first``, by their exponents.

    The exponents reach ``order`` beyond that of the first singular term. The ratios are algebraic numbers.
    """
    pole = int(max(-first.exponent.floor(), 0))
    *_, (lead, known, local) = _along_branch(P, terms, place, pole, wants_singular=False)
    q, field = (
        lead.exponent.denominator(),
        place.rho.parent()["w"].quotient(lead.edge.monic(), "c_"),
    )
    # With x = t^q, the rest of the series is x^exponent times a simple root of this polynomial.
    rows = [
        {int(q * (j + i * lead.exponent - lead.level)): field(c) for j, c in p.dict().items()}
        for i, p in enumerate(local)
    ]
    size = max(int(q * (first.exponent + pole + order - lead.exponent)) + 1, 1)
    rest = newton_root(field["t"]["u"]([*map(field["t"], rows)]), field.gen(), size)
    found = {QQ(j - pole): field(c) for j, c in known.dict().items()}
    found |= {lead.exponent - pole + j / q: c for j, c in rest.dict().items()}

    def exact(x: RingElement) -> RingElement:
        return QQbar(QQ["rho"](x.list())(place.root))

    @cache
    def root() -> RingElement:
        roots = QQbar["w"]([*map(exact, lead.edge)]).roots(multiplicities=False)
        return min(roots, key=lambda x: abs(lead.c.parent()(x) - lead.c).mid())

    def embedded(x: RingElement) -> RingElement:
        p = QQbar["w"]([*map(exact, x.lift())])
        return p(root()) if p.degree() > 0 else p[0]

    unit = ~found[first.exponent]
    wanted = (e for e in found if first.exponent <= e <= first.exponent + order)
    return {e: embedded(found[e] * unit) for e in wanted if e < 0 or not e.is_integer()}
