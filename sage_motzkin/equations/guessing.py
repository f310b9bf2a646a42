r"""
An equation for weights in normal form, guessed on the tails and then proved

The method is that of [MS2015]_. An equation `E_j` is found for one tail from its series
and carried to the tails one period after another, and its coefficients are interpolated
in `j`, or in `c^j`. If a period turns `E_j` into a multiple of `E_{j+1}` as an identity in
`j`, and the multiple has too low a degree to make up for the denominators, then the
remainder of `E_j` is smaller than that of `E_{j+1}` by a power of `s`. So it is zero.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from math import gcd
from typing import Any, NamedTuple

from sage.arith.misc import primes
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.limits import LONGEST_EQUATION
from sage_motzkin._support.relations import residue
from sage_motzkin._support.rings import quadratic_root, split_ring
from sage_motzkin._support.scalars import specialized
from sage_motzkin.engine import column as engine
from sage_motzkin.equations.riccati import Equation, RuleEquation
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.normal import signs
from sage_motzkin.formulas.normal.fields import OutsideNormalForm, exact_root, prime_powers, root
from sage_motzkin.formulas.normal.interpolation import rational_interpolant
from sage_motzkin.formulas.normal.normal_form import NormalForm
from sage_motzkin.formulas.normal.parametric_interpolation import quotient_through
from sage_motzkin.formulas.normal.power_sums import Terms, base_size, collected
from sage_motzkin.series.coefficients import Lift

#: The greatest degree of a coefficient in `s`, and the most tails that are interpolated.
HIGHEST_GUESS, MOST_TAILS = 10, 64
#: The same with parameters, where the equations of far tails are large.
MOST_SYMBOLIC_TAILS = 28
#: The terms that must agree beyond the unknowns.
SPARE = 8


class _Kind(NamedTuple):
    r"""The move `(q, \kappa)` of an equation over ``field``, and whether it has a derivative."""

    field: Parent
    move: tuple[RingElement, RingElement] = (1, 0)
    derivative: bool = False


class _Tails:
    """Jacobi data as rational functions of one variable on each class: of `j`, or of ``base^j``."""

    def __init__(self, level: NormalForm, coupling: NormalForm) -> None:
        classes = NormalForm.aligned([level, coupling])
        self.level, self.coupling = (NormalForm(pieces) for pieces in zip(*classes))
        self.m, self.field = len(classes), self.level.field()
        self.base, self.powers = None, {self.field.one(): 0}
        if self.field is SR or self.m > 12:
            raise OutsideNormalForm
        if bases := [*self.level.bases(), *self.coupling.bases()]:
            factored = {c: prime_powers(c) for c in bases}
            first = factored[bases[0]]
            unit = gcd(*first.values())
            ground = prod(p ** (e // unit) for p, e in first.items())
            prime = next(iter(first))
            exponents = {c: f.get(prime, 0) * unit // first[prime] for c, f in factored.items()}
            unit = gcd(*exponents.values())
            self.base = ground**unit
            self.powers |= {c: e // unit for c, e in exponents.items()}
            sums = (x for pieces in classes for piece in pieces for x in (piece.top, piece.bottom))
            if any(
                p.degree() or self.base ** self.powers[c] != c for x in sums for c, p in x.items()
            ):
                raise OutsideNormalForm

    def node(self, j: int) -> RingElement:
        """Return the value of the variable of the coefficients at tail ``j``."""
        return self.field(j) if self.base is None else self.base**j

    def period(self, x: RingElement) -> list[list[RingElement]]:
        """Return the levels and the couplings of the period at which the variable is ``x``."""

        def total(terms: Terms, r: int) -> RingElement:
            k, field = self.m * x + r, x.parent()
            polynomials = ((c, field["k"]([*map(field, p)])) for c, p in terms.items())
            return sum((p(k) * x ** self.powers[c] for c, p in polynomials), field.zero())

        return [
            [total(piece.top, r) / total(piece.bottom, r) for r, piece in enumerate(form.pieces)]
            for form in (self.level, self.coupling)
        ]

    def values(self, j: int, size: int) -> list[list[RingElement]]:
        """Return ``size`` levels and couplings from the start of period ``j``."""
        heights = range(self.m * j, self.m * j + size)
        return [[*map(form, heights)] for form in (self.level, self.coupling)]

    def kinds(self) -> Iterator[_Kind]:
        """Yield the kinds of equation that the growth of the data suggests."""
        field = self.field
        if self.base is not None:
            roots = [root(self.base, n) for n in {2, self.m, 2 * self.m}]
            scales = [*filter(None, roots), *(self.base**i for i in (1, 2, 3, 4))]
            for q in dict.fromkeys(c * sign for sign in (1, -1) for c in scales):
                yield _Kind(field, (~q if base_size(q) > 1 else q, 0))
            return
        yield from (_Kind(field), _Kind(field, derivative=True))
        squares = set()
        for pieces in zip(self.level.pieces, self.coupling.pieces):
            B, u = (
                top[bottom.degree() + d] / bottom.leading_coefficient()
                for d, (top, bottom) in enumerate((piece.parts() for piece in pieces), start=1)
            )
            squares |= {(B**2 - 4 * u) * n for n in (1, 4, QQ((1, 4)), 16)} - {0}
        for square in sorted(squares, key=base_size):
            if (kappa := exact_root(square)).parent() is not SR:
                yield _Kind(field, (1, field(kappa)))
            elif field is QQ:
                kappa = quadratic_root(square)
                yield _Kind(kappa.parent(), (1, kappa))


def _columns(data: list[list[RingElement]], kind: _Kind, N: int) -> list[Polynomial | None]:
    """Return ``N`` terms in `z = 1/s` of the five functions that an equation combines."""
    (levels, couplings), size = data, N // 2 + 1
    field, (q, kappa) = kind.field, kind.move
    ring = PolynomialRing(field, "z")
    returns = engine.column(levels[0].parent(), levels[:size], couplings[: size - 1], 0, 0, N - 1)
    R = moved = ring([0, *returns])
    moves = kind.move != (1, 0)
    if moves:
        argument, moved = ring([q, kappa]).inverse_series_trunc(N) << 1, ring.zero()
        for c in reversed(R.list()):
            moved = moved._mul_trunc_(argument, N) + c
    slope = -R.derivative() << 2 if kind.derivative else None
    return [slope, R._mul_trunc_(moved, N), R, moved if moves else None, ring.one()]


def _system(columns: list[Any], support: list[tuple[int, int]], rows: int) -> Matrix:
    """Return the first coefficients of `s^i` times function `f`, for `(f, i)` in ``support``."""
    top = max(i for _, i in support)
    entries = [(columns[f] << top - i).truncate(rows).padded_list(rows) for f, i in support]
    return matrix(columns[2].base_ring(), entries).transpose()


def _solve(
    columns: list[Any], support: list[tuple[int, int]], rows: int
) -> dict[tuple[int, int], RingElement] | None:
    """Return a combination of the functions of ``support`` that cancels in ``rows`` terms."""
    kernel = _system(columns, support, rows).right_kernel_matrix(basis="computed")
    return {place: c for place, c in zip(support, kernel[0]) if c} if kernel.nrows() else None


def _screened(
    data: list[list[RingElement]], kind: _Kind
) -> tuple[list[tuple[int, int]], int] | None:
    """Return the terms that the simplest equation has modulo a prime, and the rows that fix it."""
    radicand = None if kind.field is data[0][0].parent() else ZZ(kind.field.gen() ** 2)
    for p in islice(primes(2**22, 2**23), 50):
        field = GF(p)
        if radicand is None or field(radicand).is_square():
            with suppress(ZeroDivisionError):
                q, kappa = kind.move
                kappa = (
                    specialized(kind.field(kappa))
                    if radicand is None
                    else field(kappa[1]) * field(radicand).sqrt()
                )
                move = field(specialized(data[0][0].parent()(q))), field(kappa)
                residues = [[field(specialized(x)) for x in row] for row in data]
                break
    else:
        return None
    columns = _columns(
        residues, kind._replace(field=field, move=move), 4 * HIGHEST_GUESS + 4 + SPARE
    )

    def attempt(degree: int) -> dict[tuple[int, int], RingElement] | None:
        places = [(f, i) for f in range(5) for i in range(degree + 1) if columns[f] is not None]
        return _solve(columns, places, len(places) + SPARE)

    if attempt(HIGHEST_GUESS) is None:
        return None
    found = next(filter(None, map(attempt, range(HIGHEST_GUESS + 1))))
    support = [*found]
    sizes = range(len(support) - 1, 4 * HIGHEST_GUESS + 4 + SPARE)
    return support, next(
        (n for n in sizes if _system(columns, support, n).rank() == len(support) - 1), sizes[-1]
    )


def _quotient(
    nodes: list[RingElement], values: list[RingElement]
) -> tuple[Polynomial, Polynomial] | None:
    """Return a quotient through the points, if some of them are to spare."""
    has_parameters = bool(split_ring(values[0].parent())[1])
    xs, ys = ([*map(residue, row)] if has_parameters else row for row in (nodes, values))
    top, bottom = rational_interpolant(xs, ys)
    if top.degree() + bottom.degree() + 3 > len(nodes):
        return None
    degrees = max(top.degree(), 0), bottom.degree()
    return quotient_through(nodes, values, degrees) if has_parameters else (top, bottom)


def _interpolated(tails: _Tails, first: Equation, start: int) -> Equation | None:
    """Return equations for the periods from ``start`` on as one, over rational functions of `j`."""
    field = first.ring().base_ring()
    constants, names, _ = split_ring(field)
    larger = PolynomialRing(constants, [*names, "j_"]).fraction_field()
    equations, x = [first], larger("j_")
    for size in (6, 10, 16, MOST_SYMBOLIC_TAILS, *[MOST_TAILS] * (not names)):
        while len(equations) < size:
            data = ([*map(field, row)] for row in tails.values(start + len(equations) - 1, tails.m))
            equations.append(equations[-1].raised(*data).reduced())
            if max(p.degree() for p in equations[-1].terms) > HIGHEST_GUESS + 2:
                return None
        places = [(f, i) for f, p in enumerate(equations[-1].terms) for i in p.dict()][::-1]
        pivot = min(places, key=lambda place: (place[0] != 0, place[0] == 1, place[0], -place[1]))
        usable = [(j, e) for j, e in enumerate(equations, start) if e.terms[pivot[0]][pivot[1]]]
        nodes, terms = (
            [field(tails.node(j)) for j, _ in usable],
            [dict[int, RingElement]() for _ in range(5)],
        )
        for f, i in places:
            values = [e.terms[f][i] / e.terms[pivot[0]][pivot[1]] for _, e in usable]
            if (found := _quotient(nodes, values)) is None:
                break
            top, bottom = found
            terms[f][i] = top.change_ring(larger)(x) / bottom.change_ring(larger)(x)
        else:
            return Equation(tuple(map(larger["s"], terms)), first.move)
    return None


def _proof(
    tails: _Tails, general: Equation, field: Parent, start: int
) -> tuple[Equation, int] | None:
    """Return the equation of one period and its number, if ``general`` holds from there on."""
    larger = general.ring().base_ring()
    *parameters, x = larger.gens()

    def at(point: RingElement, ring: Parent) -> tuple[Polynomial, ...]:
        home = ring.base_ring()
        values = [*home.gens()[: len(parameters)], point]
        return tuple(
            ring([home(c.numerator()(*values)) / c.denominator()(*values) for c in p])
            for p in general.terms
        )

    later = at(x + 1 if tails.base is None else x * larger(tails.base), general.ring())
    raised = general.raised(*tails.period(x)).terms
    multiple = next(p // q for p, q in zip(raised, later) if q)
    if multiple.degree() >= 2 * tails.m or any(p != multiple * q for p, q in zip(raised, later)):
        return None
    # The identity speaks of the j at which no coefficient has a pole.
    for bottom in {c.denominator() for p in (*general.terms, multiple) for c in p}:
        f = bottom.polynomial(x.numerator()) if parameters else bottom
        if field is not tails.field:
            f *= f.map_coefficients(lambda c: c.galois_conjugate())
        ring, numbers = tails.field["j"], [*map(tails.field, f)]
        terms = {tails.field.one(): ring(numbers)}
        if tails.base is not None:
            terms = collected((tails.base**i, ring([c])) for i, c in enumerate(numbers))
        if (poles := signs.zeros(terms)) is None:
            return None
        start = max(start, max(poles, default=0) + 1)
    return Equation(at(field(tails.node(start)), field["s"]), general.move), start


def _with_first(later: Equation, first: list[RingElement]) -> RuleEquation:
    """Return the equation with ``first`` levels and then couplings; they may need a larger field."""
    lift, size = Lift.over(later.ring().base_ring()).extended(first), len(first) // 2
    terms = tuple(lift.field["s"]([*map(lift.field, p)]) for p in later.terms)
    q, kappa = map(lift.field, later.move)
    lifted = Equation(terms, (q, kappa))
    return RuleEquation(lifted.lowered(lift.elements[:size], lift.elements[size:]), lift)


def proved_guess(level: HeightFunction, coupling: HeightFunction) -> RuleEquation | None:
    """
    Return the equation of a fraction that does not end, if one is found and proved.

    EXAMPLES::

        sage: from sage_motzkin.equations.guessing import proved_guess
        sage: from sage_motzkin.formulas.weight_input import read_weights
        sage: legendre = read_weights({"level": 0, "coupling": "(k+1)^2/((2k+1)(2k+3))"})
        sage: proved_guess(*legendre).equation.reduced().terms
        (s^2 - 1, 0, 0, 0, 1)
    """
    forms = level.normal_form(), coupling.normal_form()
    if forms[0] is None or forms[1] is None:
        return None
    try:
        tails = _Tails(forms[0], forms[1])
    except OutsideNormalForm:
        return None
    poles = [tails.level.poles(), tails.coupling.poles()]
    base = max(level.exceptions(), coupling.exceptions())
    if any(found is None or max(found, default=-1) >= base for found in poles):
        return None
    start = base // tails.m + 2
    if start * tails.m > LONGEST_EQUATION:
        return None
    data = tails.values(start, 2 * HIGHEST_GUESS + 3 + SPARE // 2)
    for kind in tails.kinds():
        if (screened := _screened(data, kind)) is None:
            continue
        (support, rows), field = screened, kind.field
        found = _solve(_columns(data, kind, max(rows, 2)), support, rows) or {}
        terms = [field["s"]({i: c for (f, i), c in found.items() if f == g}) for g in range(5)]
        try:
            general = found and _interpolated(tails, Equation(tuple(terms), kind.move), start)
        except (OutsideNormalForm, ZeroDivisionError):  # too large, or with no residues
            return None
        if general and (proved := _proof(tails, general, field, start)):
            heights = range(proved[1] * tails.m)
            if len(heights) <= LONGEST_EQUATION:
                first = [f.at(h, "level") for f in (level, coupling) for h in heights]
                return _with_first(proved[0].reduced(), first)
    return None
