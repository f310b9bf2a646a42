r"""
The law at any later time, by inverting the Laplace transform

The law `v` becomes `\frac{1}{2\pi i} \int e^{st} v (s - Q)^{-1} ds` along the parabola
`s = m z^2`, `z = 1 + iu`, and the trapezoid rule in `u` gains about three bits for each
node, with the parameters of Weideman and Trefethen. The cost does not grow with `t`.

The error is bounded as follows. A diagonal change of basis makes `Q` symmetric,
so entry `j` of `v (s - Q)^{-1}` is at most `C_j/d`, where `d` is the distance from `s` to
the negative axis. On the line `\mathrm{Re}\, z = a > 0` one has `d \ge m a |z|`, so the
integrand is at most `C_j e^{mt(a^2 - u^2)}/(\pi a)`. The lines `a = 1/16` and `a = 4` bound
the error of the rule. Where the drift is strong the `C_j` are huge, and
uniformization is the better method.
"""

from collections.abc import Sequence
from math import ceil, log, log2, pi, pow, sqrt

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.real_arb import RBF, RealBall
from sage.structure.element import RingElement

from sage_motzkin.birth_death.rates import Rates
from sage_motzkin.birth_death.reals import double, real
from sage_motzkin.birth_death.transient.truncation import Law

#: Times within this ratio share their nodes.
RATIO = 8
#: The solutions at this many nodes are held at once.
CHUNK = 48
INNER_LINE, OUTER_LINE = 1 / 16, 4


def _constants(rates: Rates, law: Law, states: range, t: float) -> list[RealBall]:
    """Return bounds `C_j`; over an edge with no way back, one more `1/d` replaces the root."""
    masses, constants = [*map(RBF, law.on(states))], [RBF.zero()] * len(states)
    for step in (1, -1):
        carried, onward = RBF.zero(), 0.0
        for i in range(len(states))[::step]:
            ahead, backward = rates.floats(states[i])[::step]
            factor = sqrt(onward / backward) if backward else onward * t / INNER_LINE**2
            carried, onward = carried * RBF(factor * (1 + 2**-40)) + masses[i], ahead
            constants[i] += carried
    return constants


class Contour:
    """
    The inversion for increasing ``times``, to within about ``2^-bits``, of the process kept to ``states``.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.transient.contour import Contour
        sage: from sage_motzkin.birth_death.rates import Rates
        sage: from sage_motzkin.birth_death.transient.truncation import Law
        sage: contour = Contour(Rates(1, 0), Law(0, [1]), range(3), [1, 2], 60)
        sage: contour.masses(100)[1][1].overlaps(RealBallField(100)(2*exp(-2)))
        True
    """

    def __init__(
        self, rates: Rates, law: Law, states: range, times: Sequence[RingElement], bits: int
    ) -> None:
        self._rates, self._law, self._states = rates, law, states
        last = double(times[-1])
        self._constants = _constants(rates, law, states, last)
        largest = max(c.upper() for c in self._constants)
        self._excess = max(0, ceil(largest.log2())) if largest else 0
        self._bits = bits + 4 + self._excess
        #: A first guess at the working precision.
        self.precision = 9 * self._bits // 8 + 30 + ceil(log2(1 + last * rates.fastest(states)))
        self._groups: list[list[RingElement]] = []
        for t in times:
            if not self._groups or double(t) > RATIO * double(self._groups[-1][0]):
                self._groups.append([])
            self._groups[-1].append(t)

    def _rule(self, times: list[RingElement]) -> tuple[int, float, float]:
        """Return the last node, the step in `u` and the scale `m` for one group of times."""
        width = sqrt(8 * double(times[-1]) / double(times[0]) + 1)
        nodes = max(16, ceil(self._bits * log(2) * width / (2 * pi * 0.93)))
        return nodes, width / nodes, pi * nodes / (4 * width * double(times[-1]))

    def cost(self, precision: int) -> float:
        """Return the expected seconds; ``make bench ONLY=queues`` checks them."""
        work = sum(self._rule(group)[0] * (1 + len(group) / 40) for group in self._groups)
        return 1e-6 * work * len(self._states) * (3.5 + pow(precision / 450, 1.6))

    def cost_from(self, k: int) -> float:
        """Return about the seconds that the integral will take once the mass has got to state ``k``."""
        constant = self._constants[k - self._states.start].upper()
        gain = min(self._excess, max(0, ceil(constant.log2()))) if constant else 0
        return self.cost(self.precision - 9 * gain // 8) * (1 - gain / self._bits)

    def masses(self, precision: int) -> list[list[RealBall]]:
        """Return the masses at each time."""
        field = ComplexBallField(precision)
        births, deaths = self._rates.balls(self._states, precision)
        start = [field(mass) if mass else None for mass in self._law.on(self._states)]
        totals = [birth + death for birth, death in zip(births, deaths)]
        chain = [*zip(*(map(field, row) for row in (totals, births, [*deaths[1:], 0])), start)]
        rows = []
        for times in self._groups:
            nodes, h, m = self._rule(times)
            one, step, scale = field.one(), field(0, h), field(m)
            zs = [one + step * n for n in range(nodes + 1)]
            points = [scale * z * z for z in zs]
            # Each node but the first stands for its conjugate too.
            unit = field(h) * scale / field.pi()
            factors = [unit, *(z * (unit + unit) for z in zs[1:])]
            balls = [field(real(t, precision)) for t in times]
            total = matrix(field, len(times), len(chain))
            for chunk in (slice(n, n + CHUNK) for n in range(0, nodes + 1, CHUNK)):
                pairs = [*zip(factors[chunk], points[chunk])]
                weights = [[f * (s * t).exp() for f, s in pairs] for t in balls]
                solutions = [_resolve(chain, s) for _, s in pairs]
                total += matrix(field, weights) * matrix(field, solutions)
            for i, t in enumerate(balls):
                error = _error(nodes, RBF(h), RBF(m) * t.real())
                rows.append(
                    [total[i, j].real().add_error(c * error) for j, c in enumerate(self._constants)]
                )
        return rows


def _resolve(chain: list[tuple[ComplexBall, ...]], s: ComplexBall) -> list[ComplexBall]:
    """
    Return the initial law times the inverse of `s - Q`, by elimination.

    Each state gives its total rate, its birth rate, the death rate above it, and its mass.
    """
    partial, ratios = [], []
    inflow = loop = s.parent().zero()
    for total, birth, above, mass in chain:
        pivot = s + total - loop
        partial.append(value := (inflow if mass is None else inflow + mass) / pivot)
        ratios.append(ratio := above / pivot)
        inflow, loop = birth * value, birth * ratio
    for k in range(len(partial) - 2, -1, -1):
        partial[k] = value = partial[k] + ratios[k] * value
    return partial


def _error(nodes: int, h: RealBall, mt: RealBall) -> RealBall:
    """Return the error of the rule for `C_j = 1`: from each of the two lines, and from stopping."""
    pi, end = RBF.pi(), nodes * h
    lines = (
        (mt * a * a).exp() / (a * (pi * mt).sqrt() * (2 * pi * abs(a - 1) / h).expm1())
        for a in map(RBF, (INNER_LINE, OUTER_LINE))
    )
    return sum(lines, (mt * (1 - end * end)).exp() / (pi * mt * end))
