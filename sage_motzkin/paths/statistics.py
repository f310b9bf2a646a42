"""Generating polynomials of the statistics that can be read step by step."""

from collections.abc import Callable

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.parent import Parent

from sage_motzkin._support.expressions import tidy
from sage_motzkin._support.interrupts import safely_interruptible
from sage_motzkin.paths.band import ORDER, Band

#: From a memory, a step and the height that it reaches, to the next memory and what the
#: statistic gains. The memory starts at 0, and the first call has the step ``None``.
Reader = Callable[[int, int | None, int], tuple[int, int]]

STATISTICS: dict[str, Reader] = {
    "area": lambda _, step, h: (0, h),
    "height": lambda top, step, h: (max(top, h), max(h - top, 0)),
    "peaks": lambda rising, step, h: (step == 1, rising and step == -1),
    "valleys": lambda falling, step, h: (step == -1, falling and step == 1),
    "returns": lambda _, step, h: (0, step is not None and h == 0),
    "up_steps": lambda _, step, h: (0, step == 1),
    "level_steps": lambda _, step, h: (0, step == 0),
    "down_steps": lambda _, step, h: (0, step == -1),
}


@safely_interruptible()
def by_transfer(band: Band, statistic: str, polynomials: Parent) -> Polynomial:
    """
    Return the sum over the paths of their weight times the variable to the statistic.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.paths.band import Band
        sage: from sage_motzkin.paths.statistics import by_transfer
        sage: by_transfer(Band.of(StepWeights(1, 0, 1), 8, 0, 0), "peaks", ZZ["q"])
        q^4 + 6*q^3 + 6*q^2 + q
    """
    read = STATISTICS[statistic]
    # The area makes long polynomials and needs no memory, so it is summed from both ends.
    middle = band.n // 2 if statistic == "area" else band.n
    memory, gain = read(0, None, band.base + band.start)
    states = {(band.start, memory): polynomials.one() << int(gain)}
    for i in range(1, middle + 1):
        span, previous, states = band.span(i), states, {}
        for (h, memory), total in previous.items():
            for step in ORDER:
                if h + step in span and band.has(h, step):
                    later, gain = read(memory, step, band.base + h + step)
                    term, key = total * band.weights[step][h] << int(gain), (h + step, later)
                    states[key] = states[key] + term if key in states else term
    endings = {band.end: polynomials.one()}
    for i in reversed(range(middle, band.n)):
        later_endings = {h: total << band.base + h for h, total in endings.items()}
        endings = {
            h: sum(
                (
                    later_endings[h + s] * band.weights[s][h]
                    for s in ORDER
                    if h + s in later_endings
                ),
                polynomials.zero(),
            )
            for h in band.span(i)
        }
    ends = (total * endings[h] for (h, _), total in states.items() if h in endings)
    return sum(ends, polynomials.zero()).map_coefficients(tidy)
