r"""
Certified atoms and density of an infinite fraction with affine data above the floor

Let `R^{[j]}` be the resolvent of the fraction's tail from height `j`. By Sylvester's
law, the atoms to the left of a point `x` outside the continuous spectrum are as
many as the `j` with `R^{[j]}(x) > 0`. One far tail with no spectrum there is
evaluated as a special function, and the others follow by recurrence. Bisection
on that count isolates an atom. Near it `R(s) = m/(s - x) + O(1/gap)`, with constant
1, which gives its mass `m`.
"""

from itertools import count
from math import ceil

from sage.misc.misc_c import prod
from sage.rings.complex_arb import CBF
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBall, RealBallField
from sage.structure.element import RingElement

from sage_motzkin._support.balls import ball, precisions, rounded
from sage_motzkin._support.errors import NotKnown
from sage_motzkin.jacobi.continuants import coupling
from sage_motzkin.spectral.affine_data import affine_data
from sage_motzkin.spectral.regimes import Laguerre, Regime, ball_regime
from sage_motzkin.weights.step import StepWeights, triple

#: Where an interval is split: near its middle, yet not at a simple number, where an atom may be.
SPLIT = QQ((2**20 + 1009, 2**21))


def _exponent(x: Rational) -> int:
    """Return the binary logarithm of a positive number, to within 1."""
    return int(x.numerator().nbits() - x.denominator().nbits())


class Spectrum:
    """
    The resolvent of an exact rule with positive couplings, on the real line.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.spectral.spectrum import Spectrum
        sage: poisson = Spectrum(StepWeights("k + 1", "k + 1", 1), discrete=True)
        sage: poisson.atoms_beyond(7/2, 1)
        4
    """

    def __init__(self, weights: StepWeights, discrete: bool) -> None:
        self._weights, self._discrete = weights, discrete
        self._base = triple(weights).exceptions()
        self._data = affine_data(weights.shift(self._base), "a measure")
        self._regimes: dict[int, Regime] = {}

    def _regime(self, bits: int) -> Regime:
        """Return the regime of the fraction, with balls of this precision."""
        if bits not in self._regimes:
            self._regimes[bits] = ball_regime(self._data, bits)
        return self._regimes[bits]

    def tails(self, x: RingElement, top: int, bits: int) -> list[RingElement]:
        """Return balls around `R^{[j]}(x)` for `j` from 0 to ``top``, or to the base if that is more."""
        top = max(top, self._base)
        regime, s, j = self._regime(bits), ball(x, "x", bits), top - self._base
        values = [regime.solution(j, s) / regime.solution(j - 1, s)]
        field = s.parent()
        for h in reversed(range(top)):
            link = field(coupling(self._weights, h + 1))
            values.append(~(s - field(self._weights.level(h)) - link * values[-1]))
        return values[::-1]

    def _clear_height(self, x: Rational, side: int) -> int:
        """Return a height from which the tail has no atom beyond ``x``."""
        regime = self._regime(53)
        if isinstance(regime, Laguerre):
            return self._base + max(
                0, *(ceil((1 - c.real()).upper()) for c in (regime.a, regime.b))
            )
        if not self._discrete:
            return self._base
        # By Gershgorin, it is enough that (level - x)^2 exceeds four times either coupling.
        h = RBF["h"].gen()
        factors = [CBF["h"]([c, 1]) for c in (regime.a, regime.b) if c is not None]
        link = RBF["h"]([c.real() for c in prod(factors, CBF["h"](regime.u))])
        margin = side * (regime.B.real() * h + regime.gamma0.real() - x)
        gaps = [margin, margin**2 - 4 * link, margin**2 - 4 * link(h - 1)]
        j = 1
        while not all(c > 0 for gap in gaps for c in gap(h + j)):
            j += 1 + j // 4
        return self._base + j

    def atoms_beyond(self, x: Rational, side: int, bits: int = 53) -> int:
        """Return the number of atoms to the left of ``x``, or to its right if ``side`` is -1."""
        top = self._clear_height(x, side)
        for precision in precisions(64 * -(-bits // 64)):
            signs = [side * value.real() for value in self.tails(x, top, precision)]
            if not any(sign.contains_zero() for sign in signs):
                return sum(sign > 0 for sign in signs)
        raise NotKnown(f"cannot count the atoms at {float(x)}; choose smaller weights")

    def atom(
        self, index: int, side: int, edge: Rational | None, prec: int
    ) -> tuple[RealBall, RealBall]:
        """
        Return the position and the mass of an atom, counted from 0 at the end ``side``.

        The atom lies before ``edge``, if that is given, and the continuous spectrum after it.
        """

        def rank(y: Rational, bits: int = 0) -> int:
            return self.atoms_beyond(side * y, side, max(bits, 1))

        reaches = (SPLIT * 2**i for i in count())
        low = next(-y for y in reaches if (edge is None or -y < side * edge) and rank(-y) == 0)
        high = side * edge if edge is not None else next(y for y in reaches if rank(y) > index)
        ranks = [0, rank(high) if edge is None else self.atoms_beyond(edge, side, 200)]
        alone = None  # an interval that holds no other part of the spectrum
        steps = count(1)
        while True:
            if alone is None and ranks == [index, index + 1]:
                alone = low, high
            width = high - low
            if alone and next(steps) % 16 == 0:
                found = self._residue(low, high, alone, side, prec)
                if found:
                    return found
            unit = QQ(2) ** (_exponent(width) - 24)
            middle = ((low + SPLIT * width) / unit).round() * unit
            found_rank = rank(middle, -_exponent(width))
            if found_rank > index:
                high, ranks[1] = middle, found_rank
            else:
                low, ranks[0] = middle, found_rank

    def _residue(
        self, low: Rational, high: Rational, alone: tuple[Rational, Rational], side: int, prec: int
    ) -> tuple[RealBall, RealBall] | None:
        """Return the atom between ``low`` and ``high``, if that is narrow enough for ``prec`` bits."""
        offset = (high - low) * 2 ** (prec + 6)
        gap = min(low - alone[0], alone[1] - high - offset)
        if gap < offset * 2**prec:
            return None
        bits = 2 * max(prec, prec - _exponent(offset)) + 64
        field = RealBallField(bits)
        position = field(low).union(field(high))
        s = high + offset
        value = side * self.tails(side * s, 0, bits)[0].real()
        mass = (s - position) * value.add_error(field(1 / gap))
        return (rounded(side * position, prec), mass) if mass.accuracy() >= prec + 3 else None
