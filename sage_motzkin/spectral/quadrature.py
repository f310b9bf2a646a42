"""Gauss quadrature from Jacobi data, in balls."""

from itertools import pairwise
from math import isfinite

import numpy as np
from sage.rings.complex_arb import ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.real_arb import RealBall
from sage.structure.element import RingElement

from sage_motzkin._support.balls import ball, is_real, precisions, rounded
from sage_motzkin._support.equality import nonzero_test
from sage_motzkin._support.rings import BALL_RINGS
from sage_motzkin.jacobi.continuants import continuants, coupling
from sage_motzkin.weights.step import StepWeights, unrounded


def require_positive(weights: StepWeights, mass: RingElement, heights: range, purpose: str) -> None:
    """
    Raise unless at ``heights`` the levels are real and the couplings below them positive.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.spectral.quadrature import require_positive
        sage: require_positive(StepWeights("3 - 2k", 0, 1), 1, range(5), "measure")
        Traceback (most recent call last):
        ...
        ValueError: no measure: coupling(3) = -1 is not positive, so by Favard's theorem no
        positive measure on the line has these moments; series() and convergent() need none
    """
    for h in heights:
        name = f"coupling({h})" if h else "the first moment"
        value, level = coupling(weights, h) if h else mass, weights.level(h)
        enclosure, fault = ball(value, name, 200), None
        if not (is_real(enclosure) and enclosure.real() > 0):
            fault = f"{name} = {value} is not positive"
        elif not is_real(ball(level, f"level({h})", 200)):
            fault = f"level({h}) = {level} is not real"
        if fault:
            raise ValueError(
                f"no {purpose}: {fault}, so by Favard's theorem no positive measure on the line "
                "has these moments; series() and convergent() need none"
            )


def _guesses(weights: StepWeights, n: int) -> list[float]:
    """Return the eigenvalues of the Jacobi matrix in doubles, or none if it overflows them."""
    levels = [float(ball(weights.level(h), "a weight", 53).real()) for h in range(n)]
    links = [float(ball(coupling(weights, h), "a weight", 53).real().sqrt()) for h in range(1, n)]
    if not all(map(isfinite, levels + links)):
        return []
    return [*map(float, np.linalg.eigvalsh(np.diag(levels) + np.diag(links, -1)))]


def _polished(f: Polynomial, guesses: list[float]) -> list[RealBall] | None:
    """
    Return all the zeros of ``f`` by Newton's method, if that finds them apart.

    A polynomial of degree `d` has a zero within `d |f(x)/f'(x)|` of any `x`.
    """
    field, slope, zeros = f.base_ring(), f.derivative(), []
    for guess in guesses:
        x = field(guess)
        for _ in range(field.precision().bit_length()):
            step = f(x) / slope(x)
            if not step.real().is_finite():
                return None
            if step.contains_zero():
                break
            x = (x - step).squash()
        zeros.append(x.real().add_error(f.degree() * (f(x) / slope(x)).above_abs()))
    apart = len(zeros) == f.degree() and all(a < b for a, b in pairwise(zeros))
    return zeros if apart else None


def gauss_rule(
    weights: StepWeights, mass: RingElement, n: int, prec: int
) -> tuple[list[RealBall], list[RealBall]]:
    r"""
    Return the zeros of `\Pi_n` in increasing order, and the residues of `\Theta_n/\Pi_n` there.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.spectral.quadrature import gauss_rule
        sage: gauss_rule(StepWeights(1, 0, 1), 1, 1, 53)
        ([0], [1.0000000000000000])
    """
    weights = unrounded(weights)
    ring = weights.base_ring()
    pair = continuants(weights, PolynomialRing(ring, "s_"), 0, n)
    # A node at 0 has no relative accuracy to gain, so it is split off.
    at_zero = not nonzero_test(ring)(pair[0][0])
    guesses = _guesses(weights, n)
    if at_zero and guesses:
        guesses.remove(min(guesses, key=abs))
    for bits in precisions(prec + 4 * n):
        field = ComplexBallField(bits)
        Pi, Theta = (field["s"]([ball(c, "a weight", bits) for c in f]) for f in pair)
        rest = Pi >> int(at_zero)
        try:
            roots = _polished(rest, guesses) if rest.degree() else []
            if roots is None:
                roots = rest.roots(field, multiplicities=False, proof=True)
        except ValueError:  # the roots are not yet apart
            continue
        nodes = sorted([r.real() for r in [*roots, *[field.zero()] * at_zero]], key=RealBall.mid)
        slope, total = Pi.derivative(), ball(mass, "the first moment", bits)
        masses = [(total * Theta(field(x)) / slope(field(x))).real() for x in nodes]
        found = [rounded(x, prec) for x in nodes], [rounded(m, prec) for m in masses]
        if isinstance(ring, BALL_RINGS) or all(x.accuracy() >= prec + 2 for x in nodes + masses):
            return found
    raise ValueError(f"the {n} nodes cannot be told apart; give exact weights, or a smaller n")
