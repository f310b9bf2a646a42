r"""
The growth of an algebraic series of any degree

The singularities of least modulus decide it, by the transfer theorem of [FS2009]_: a term
`C (1 - z/\rho)^{-e}` gives `C \rho^{-n} n^{e-1}/\Gamma(e)`. The points at which some branch may
be singular are examined by rising modulus, the complex ones too, so nothing is assumed
of the signs of the terms. At each, Newton's polygon gives the exact first terms of all
the branches, and Rouché's theorem tells which of them the series follows.
"""

from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from sage.functions.gamma import gamma
from sage.rings.complex_arb import ComplexBallField
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import symbolic
from sage_motzkin._support.limits import HIGHEST_SINGULARITY
from sage_motzkin._support.relations import FirstTerms
from sage_motzkin.formulas.normal.roots import algebraic_expression
from sage_motzkin.series.growth.continuation import Point, TooCoarse, approach, isolated_roots
from sage_motzkin.series.growth.leading_terms import Growth
from sage_motzkin.series.growth.real_roots import RealRoot, real_root
from sage_motzkin.series.reindexing import Reindexing

#: The precisions that are tried in turn. Moduli that agree to the first count as equal.
PRECISIONS = 256, 1024
#: The modulus of a complex singularity is simplified up to this degree; it needs a splitting field.
HIGHEST_MODULUS = 4


class _Place(NamedTuple):
    """A ``root`` of an irreducible ``factor``, also as an element ``rho`` of a field and as a ball."""

    factor: Polynomial
    root: RingElement
    rho: RingElement
    ball: RingElement

    @staticmethod
    def at(factor: Polynomial, root: RingElement, balls: Parent) -> "_Place":
        rho = QQ(root) if factor.degree() == 1 else NumberField(factor, "rho", check=False).gen()
        return _Place(factor, root, rho, balls(root))

    def embedded(self, x: RingElement) -> RingElement:
        """Return an element of the field as a ball."""
        return self.ball.parent()(QQ["rho"](x.list())(self.ball))


class _Lead(NamedTuple):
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


def _leads(local: Polynomial, place: _Place, above: Rational | None) -> list[_Lead]:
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
                leads += [_Lead(exponent, level, edge, count, c) for c in roots]
    return leads


def _follows(lead: _Lead, rough: list[Polynomial], point: Point) -> bool:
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


def _singular_lead(P: Polynomial, terms: FirstTerms, place: _Place) -> _Lead | None:
    """Return the first singular term of the series at a place, or ``None`` if it is analytic."""
    ring, balls = PolynomialRing(place.rho.parent(), "x"), place.ball.parent()
    z = ring([place.rho, -place.rho])
    local = PolynomialRing(ring, "y")([ring(c(z)) for c in P])
    points, known, exponent = approach(P, terms, place.ball), ring.zero(), None
    while True:  # the branches are distinct, so they part after finitely many terms
        leads = _leads(local, place, exponent)
        if all(lead.branches == 1 and not lead.is_singular() for lead in leads):
            return None
        if len(leads) > 1:
            *rough, before = (balls["x"]([*map(place.embedded, p)]) for p in (*local, known))
            later = (Point(x, value - before(balls(x))) for x, value in points)
            leads = [next(lead for p in later for lead in leads if _follows(lead, rough, p))]
        (lead,) = leads
        if lead.is_singular():
            return lead
        if lead.branches == 1:
            return None
        if lead.edge.degree() > 1:
            raise NotImplementedError  # the branches meet outside the field of the place
        exponent = lead.exponent
        term = ring(-lead.edge[0] / lead.edge[1]) << int(exponent)
        local, known = local(local.parent()([term, 1])), known + term


def _dominant(
    P: Polynomial, terms: FirstTerms, factors: list[Polynomial], balls: Parent
) -> list[tuple[_Place, _Lead]]:
    """Return the singularities of least modulus among the roots of ``factors``."""
    roots = [(abs(balls(x)), f, x) for f in factors for x in f.roots(QQbar, multiplicities=False)]
    found: list[tuple[_Place, _Lead]] = []
    for size, factor, root in sorted(roots, key=lambda entry: entry[0].mid()):
        if found and size > abs(found[0][0].ball):
            break
        place = _Place.at(factor, root, balls)
        if lead := _singular_lead(P, terms, place):
            found.append((place, lead))
    return found


def _norm(coefficients: dict[int, RingElement], place: _Place) -> Polynomial:
    """Return a rational multiple of a polynomial that has ``coefficients`` in the field of a place."""
    if len(coefficients) == 2 and 0 in coefficients:  # a characteristic polynomial is much quicker
        degree = max(coefficients)
        power = -coefficients[0] / coefficients[degree]
        return power.charpoly("w")(QQ["w"].gen() ** degree)
    ring = PolynomialRing(QQ, "rho, w")
    rho, w = ring.gens()
    polynomial = ring.sum(QQ["t"](c.list())(rho) * w**i for i, c in coefficients.items())
    return polynomial.resultant(place.factor(rho), rho).polynomial(w).change_ring(QQ)


def _constant(place: _Place, lead: _Lead, factor: RingElement, spacing: int) -> RealRoot:
    """Return ``factor * spacing^exponent`` times the coefficient of a singular term."""
    q = lead.exponent.denominator()  # the edge is a polynomial in the q-th power
    stretch = factor**q * QQ(spacing) ** lead.exponent.numerator()
    norm = _norm({i: c / stretch ** (i // q) for i, c in lead.edge.dict().items()}, place)
    balls = lead.c.parent()
    return real_root(norm, lead.c * place.embedded(factor) * balls(spacing) ** lead.exponent)


def _growth(nearest: list[tuple[_Place, _Lead]], reindexing: Reindexing, n: Expression) -> Growth:
    """Return the growth that the singularities of least modulus give."""
    spacing = int(reindexing.spacing)
    lag, residue = divmod(reindexing.shift, spacing)
    exponent = min(lead.exponent for _, lead in nearest)
    strongest = [(place, lead) for place, lead in nearest if lead.exponent == exponent]
    strongest.sort(key=lambda pair: -pair[0].ball.real().mid())
    place = strongest[0][0]
    if any(other.root.imag() for other, _ in strongest):  # the terms oscillate
        size = abs(~place.root)
        size = SR(size) if place.factor.degree() > HIGHEST_MODULUS else algebraic_expression(size)
        return Growth(n, None, size ** QQ((1, spacing)))
    base = real_root(place.factor.reverse(), ~place.ball)
    radius = real_root(place.factor, place.ball).expression * AA(place.root).sign()
    rate = 1 / radius ** QQ((1, spacing))
    # A rational scale and the shift go into the algebraic constant, so that it has one root.
    scale = QQ(reindexing.scale) if reindexing.scale in QQ else QQ.one()
    weight = scale if spacing == 2 else scale * spacing  # for two classes, 1 + (-1)^n has the 2
    constants = [_constant(p, lead, weight * p.rho**lag, spacing) for p, lead in strongest]
    sizes = [abs(lead.c) for _, lead in strongest]
    if len(sizes) == 2 and sizes[0].overlaps(sizes[1]):
        return Growth(n, None, rate)  # every other term is of a lower order
    index = (n - residue) / spacing
    first, *mirrored = (c.expression for c in constants)
    constant = first + sum((-1) ** index * c for c in mirrored)
    if spacing == 2:
        constant *= 1 + (-1) ** residue * (-1) ** n
    constant *= symbolic(reindexing.scale / scale) / gamma(-exponent)
    modulus = spacing if spacing > 2 else 1
    return Growth(
        n,
        constant,
        rate,
        power=-exponent - 1,
        rest=base.expression**index,
        roots=tuple((x, p) for x, p in (*constants, base) if p is not None),
        modulus=modulus,
        residue=residue % modulus,
    )


def algebraic_growth(
    P: Polynomial, branching: Polynomial, terms: FirstTerms, reindexing: Reindexing, n: Expression
) -> Growth | None:
    """
    Return the growth of a reindexed root of the minimal polynomial ``P``, if it is found.

    The root has rational ``terms``, and its branch points are among the zeros of ``branching``.

    EXAMPLES:

    The ternary trees::

        sage: from sage_motzkin.series.growth.singularities import algebraic_growth
        sage: from sage_motzkin.series.reindexing import Reindexing
        sage: z = polygen(QQ, "z"); F = polygen(QQ["z"], "F"); P = z*F^3 - F + 1
        sage: terms = lambda N: [binomial(3*k, k)/(2*k + 1) for k in srange(N)]
        sage: algebraic_growth(P, P.discriminant(), terms, Reindexing(), var("n")).term()
        1/4*sqrt(3)*(27/4)^n/(sqrt(pi)*n^(3/2))
    """
    factors = [f for f, _ in (P.leading_coefficient() * branching).factor() if f[0]]
    if not factors or max(f.degree() for f in factors) > HIGHEST_SINGULARITY:
        return None
    for precision in PRECISIONS:
        with suppress(TooCoarse):
            try:
                nearest = _dominant(P, terms, factors, ComplexBallField(precision))
            except NotImplementedError:
                break
            return _growth(nearest, reindexing, n) if nearest else None
    return None
