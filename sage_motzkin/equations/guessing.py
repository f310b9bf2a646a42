r"""
An equation for one tail of a fraction, guessed from its series

The guess is made modulo a prime, which tells cheaply which few terms the equation has. Only
those are then solved for exactly. Nothing here is proved; ``tail_proof`` does that.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from sage.arith.misc import primes
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from sage_motzkin._support.scalars import specialized
from sage_motzkin.engine.mobius import Mobius
from sage_motzkin.equations.tail_family import TailFamily
from sage_motzkin.formulas.normal.power_sums import base_size
from sage_motzkin.formulas.normal.roots import root, root_in_a_field
from sage_motzkin.series.coefficients import Lift
from sage_motzkin.series.functional_equation import FunctionalEquation

#: The greatest degree of a coefficient in `z`, and the terms that must agree beyond the unknowns.
HIGHEST_GUESS, SPARE_TERMS = 12, 8
#: An equation combines at most four of its five functions.
MOST_TERMS = 4 * (HIGHEST_GUESS + 1) + SPARE_TERMS
#: Primes with fast matrices; half of them hold a given square root.
PRIMES = [*islice(primes(2**22, 2**23), 50)]

#: A term of an equation: the number of its function, and its power of `z`.
Place = tuple[int, int]


class Ansatz(NamedTuple):
    r"""A kind of equation: its ``field``, its move `(q, \kappa)`, and whether `F'` is in it."""

    field: Parent
    move: tuple[RingElement, RingElement] = (1, 0)
    has_derivative: bool = False

    def functions(self, F: Polynomial, N: int) -> list[Polynomial]:
        """Return `F'`, `F F^*`, `F`, `F^*` and 1 to ``N`` terms, or ``None`` where one is absent."""
        ring = self.field["z_"]
        F = moved = ring(F)
        moves = self.move != (1, 0)
        if moves:
            argument, moved = ring([*self.move]).inverse_series_trunc(N) << 1, ring.zero()
            for c in reversed(F.list()):
                moved = moved._mul_trunc_(argument, N) + c
        derivative = F.derivative() if self.has_derivative else None
        return [derivative, F._mul_trunc_(moved, N), F, moved if moves else None, ring.one()]


def _ansatzes(tails: TailFamily) -> Iterator[Ansatz]:
    """Yield the kinds of equation that the growth of the weights suggests, simplest first."""
    field = tails.field
    if tails.base is not None:
        roots = [root(tails.base, n) for n in {2, tails.period, 2 * tails.period}]
        scales = [*filter(None, roots), *(tails.base**i for i in (1, 2, 3, 4))]
        for q in dict.fromkeys(c * sign for sign in (1, -1) for c in scales):
            yield Ansatz(field, (~q if base_size(q) > 1 else q, 0))
        return
    yield Ansatz(field)
    yield Ansatz(field, has_derivative=True)
    for square in sorted({*tails.fraction.squared_shifts(*tails.forms)} - {0}, key=base_size):
        kappa = root_in_a_field(square, field is QQ)
        if kappa.parent() is not SR:
            larger = kappa.parent() if field is QQ else field
            yield Ansatz(larger, (1, larger(kappa)))


def _modulo_a_prime(steps: Sequence[Mobius], ansatz: Ansatz) -> tuple[list[Mobius], Ansatz] | None:
    """Return the steps and the ansatz in a prime field, with any parameters at one point."""
    field = steps[0].v.base_ring()
    q, kappa = field(ansatz.move[0]), ansatz.field(ansatz.move[1])
    radicand = None if ansatz.field is field else ZZ(ansatz.field.gen() ** 2)
    for residues in map(GF, PRIMES):
        if radicand is not None and not residues(radicand).is_square():
            continue
        with suppress(ZeroDivisionError):
            if radicand is None:
                shift = specialized(kappa)
            else:
                shift = residues(kappa[1]) * residues(radicand).sqrt()
            move, ring = (residues(specialized(q)), residues(shift)), residues["z_"]
            reduced = [Mobius(*(ring([*map(specialized, f)]) for f in step)) for step in steps]
            return reduced, ansatz._replace(field=residues, move=move)
    return None


def _system(functions: list[Polynomial], places: Sequence[Place], rows: int) -> Matrix:
    """Return the matrix whose columns are the first coefficients of the terms at ``places``."""
    columns = [(functions[f] << i).truncate(rows).padded_list(rows) for f, i in places]
    return matrix(functions[-1].base_ring(), columns).transpose()


def _relation(system: Matrix, places: Sequence[Place]) -> dict[Place, RingElement]:
    """Return the nonzero coefficients of a relation between the columns; there may be none."""
    kernel = system.right_kernel_matrix(basis="computed")
    return {place: c for place, c in zip(places, kernel[0]) if c} if kernel.nrows() else {}


def _simplest_places(functions: list[Polynomial]) -> tuple[list[Place], int] | None:
    """Return the terms of the relation of the least degree, and the rows that fix it."""

    def places_at(degree: int) -> list[Place]:
        present = [f for f, function in enumerate(functions) if function is not None]
        places = [(f, i) for f in present for i in range(degree + 1)]
        return [*_relation(_system(functions, places, len(places) + SPARE_TERMS), places)]

    if not places_at(HIGHEST_GUESS):
        return None
    places = next(filter(None, map(places_at, range(HIGHEST_GUESS + 1))))
    pivots = _system(functions, places, MOST_TERMS).transpose().pivots()
    return places, int(max(pivots, default=0)) + 1


def guesses(tails: TailFamily, j: int) -> Iterator[FunctionalEquation]:
    """Yield for each ansatz the simplest equation that the first terms of tail ``j`` obey."""
    steps, first_terms = tails.steps(j, MOST_TERMS, tails.field), tails.fraction.first_terms
    for ansatz in _ansatzes(tails):
        if (reduction := _modulo_a_prime(steps, ansatz)) is None:
            continue
        residues = first_terms(reduction[0], MOST_TERMS + 1)  # the derivative loses one
        if (simplest := _simplest_places(reduction[1].functions(residues, MOST_TERMS))) is None:
            continue
        places, rows = simplest
        functions = ansatz.functions(first_terms(steps, rows + 1), rows)
        if found := _relation(_system(functions, places, rows), places):
            by_function = ({i: c for (g, i), c in found.items() if g == f} for f in range(5))
            terms = tuple(map(ansatz.field["z_"], by_function))
            yield FunctionalEquation(terms, Lift.over(ansatz.field), ansatz.move)
