r"""
The growth of an algebraic series of any degree

The singularities of least modulus decide it, by the transfer theorem of [FS2009]_: a term
`C (1 - z/\rho)^{-e}` gives `C \rho^{-n} n^{e-1}/\Gamma(e)`. The points at which some branch may
be singular are examined by rising modulus, the complex ones too, so nothing is assumed
of the signs of the terms. The module ``branches`` finds the expansion at each.
"""

from collections import defaultdict
from contextlib import suppress
from functools import partial

from sage.functions.gamma import gamma
from sage.misc.misc_c import prod
from sage.rings.complex_arb import ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import symbolic
from sage_motzkin._support.limits import HIGHEST_SINGULARITY
from sage_motzkin._support.relations import FirstTerms
from sage_motzkin.formulas.normal.roots import algebraic_expression
from sage_motzkin.series.growth.branches import Lead, Place, puiseux_ratios, singular_lead
from sage_motzkin.series.growth.continuation import TooCoarse
from sage_motzkin.series.growth.corrections import gamma_series
from sage_motzkin.series.growth.leading_terms import Growth
from sage_motzkin.series.growth.real_roots import RealRoot, real_root
from sage_motzkin.series.reindexing import Reindexing

#: The precisions that are tried in turn. Moduli that agree to the first count as equal.
PRECISIONS = 256, 1024
#: The modulus of a complex singularity is simplified up to this degree; it needs a splitting field.
HIGHEST_MODULUS = 4


def _dominant(
    P: Polynomial, terms: FirstTerms, factors: list[Polynomial], balls: Parent
) -> list[tuple[Place, Lead]]:
    """Return the singularities of least modulus among the roots of ``factors``."""
    roots = [(abs(balls(x)), f, x) for f in factors for x in f.roots(QQbar, multiplicities=False)]
    found: list[tuple[Place, Lead]] = []
    for size, factor, root in sorted(roots, key=lambda entry: entry[0].mid()):
        if found and size > abs(found[0][0].ball):
            break
        place = Place.at(factor, root, balls)
        if lead := singular_lead(P, terms, place):
            found.append((place, lead))
    return found


def _norm(coefficients: dict[int, RingElement], place: Place) -> Polynomial:
    """Return a rational multiple of a polynomial that has ``coefficients`` in the field of a place."""
    if len(coefficients) == 2 and 0 in coefficients:  # a characteristic polynomial is much quicker
        degree = max(coefficients)
        power = -coefficients[0] / coefficients[degree]
        return power.charpoly("w")(QQ["w"].gen() ** degree)
    ring = PolynomialRing(QQ, "rho, w")
    rho, w = ring.gens()
    polynomial = ring.sum(QQ["t"](c.list())(rho) * w**i for i, c in coefficients.items())
    return polynomial.resultant(place.factor(rho), rho).polynomial(w).change_ring(QQ)


def _constant(place: Place, lead: Lead, factor: RingElement, spacing: int) -> RealRoot:
    """Return ``factor * spacing^exponent`` times the coefficient of a singular term."""
    q = lead.exponent.denominator()  # the edge is a polynomial in the q-th power
    stretch = factor**q * QQ(spacing) ** lead.exponent.numerator()
    norm = _norm({i: c / stretch ** (i // q) for i, c in lead.edge.dict().items()}, place)
    balls = lead.c.parent()
    return real_root(norm, lead.c * place.embedded(factor) * balls(spacing) ** lead.exponent)


def _rational_scale(reindexing: Reindexing) -> RingElement:
    return QQ(reindexing.scale) if reindexing.scale in QQ else QQ.one()


def _scaled_constant(place: Place, lead: Lead, reindexing: Reindexing) -> RealRoot:
    """Return the constant of a singular term; a rational scale and the shift go in, so that it has one root."""
    spacing, scale = int(reindexing.spacing), _rational_scale(reindexing)
    weight = scale if spacing == 2 else scale * spacing  # for two classes, 1 + (-1)^n has the 2
    return _constant(place, lead, weight * place.rho ** (reindexing.shift // spacing), spacing)


def _outer_factor(reindexing: Reindexing, n: Expression) -> Expression:
    """Return the factor of the leading term that :func:`_scaled_constant` leaves out."""
    factor = symbolic(reindexing.scale / _rational_scale(reindexing))
    return (
        factor * (1 + (-1) ** (reindexing.shift % 2) * (-1) ** n)
        if reindexing.spacing == 2
        else factor
    )


def _corrections(
    ratios: dict[Rational, RingElement], reindexing: Reindexing, n: Expression, order: Rational
) -> Expression:
    """Return `1 + c_1/n + ...` for one singularity, from the ratios of its Puiseux coefficients."""
    first, spacing = min(ratios), reindexing.spacing
    parts = defaultdict[tuple[Rational, Rational], RingElement](QQbar.zero)
    for e, ratio in ratios.items():
        lag, whole = reindexing.shift / spacing, (e - first).floor()
        rest = e - first - whole
        # Gamma(-e) differs by a rational factor from Gamma(-first - rest).
        weight = prod(-first - rest - i for i in range(1, whole + 1))
        exponents = {-lag - e: 1, 1 - lag: -1} if e != -1 else {}
        for j, c in enumerate(gamma_series(exponents, QQ, max((order - e + first).floor() + 1, 1))):
            parts[rest, whole + j] += ratio * weight * c * spacing ** (whole + j)
    return SR.sum(
        algebraic_expression(AA(c))
        * gamma(-first)
        / gamma(-first - rest)
        * SR(spacing) ** rest
        / n ** (rest + j)
        for (rest, j), c in parts.items()
        if rest + j <= order
    )


def _corrected_constant(
    P: Polynomial,
    terms: FirstTerms,
    nearest: list[tuple[Place, Lead]],
    reindexing: Reindexing,
    n: Expression,
    order: int,
) -> Expression:
    """Return the constant of the leading term with its corrections up to ``n^-order``."""
    exponent = min(lead.exponent for _, lead in nearest)
    strongest = [place for place, lead in nearest if lead.exponent == exponent]
    sign = max(AA(place.root).sign() for place in strongest)
    spacing, total = int(reindexing.spacing), SR.zero()
    for place, lead in nearest:
        if (gap := lead.exponent - exponent) > order:
            continue
        if place.root.imag():
            raise NotKnown(
                f"the corrections oscillate from n^-({gap}) on, because of a complex singularity; "
                "choose a lower order"
            )
        ratios = puiseux_ratios(P, terms, place, lead, order)
        part = _corrections(ratios, reindexing, n, order - gap) / (gamma(-lead.exponent) * n**gap)
        if AA(place.root).sign() != sign:
            part *= (-1) ** ((n - reindexing.shift % spacing) / spacing)
        total += _scaled_constant(place, lead, reindexing).expression * part
    return total * _outer_factor(reindexing, n)


def _growth(nearest: list[tuple[Place, Lead]], reindexing: Reindexing, n: Expression) -> Growth:
    """Return the growth that the singularities of least modulus give."""
    spacing = int(reindexing.spacing)
    residue = reindexing.shift % spacing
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
    constants = [_scaled_constant(p, lead, reindexing) for p, lead in strongest]
    sizes = [abs(lead.c) for _, lead in strongest]
    if len(sizes) == 2 and sizes[0].overlaps(sizes[1]):
        return Growth(n, None, rate)  # every other term is of a lower order
    index = (n - residue) / spacing
    first, *mirrored = (c.expression for c in constants)
    constant = first + sum((-1) ** index * c for c in mirrored)
    constant *= _outer_factor(reindexing, n) / gamma(-exponent)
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
            except NotKnown:
                break
            if not nearest:
                break
            corrected = partial(_corrected_constant, P, terms, nearest, reindexing, n)
            return _growth(nearest, reindexing, n)._replace(corrected=corrected)
    return None
