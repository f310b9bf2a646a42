"""Gauss quadrature from Jacobi data, in balls."""

from sage.rings.complex_arb import ComplexBallField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.real_arb import RealBall
from sage.structure.element import RingElement

from sage_motzkin.balls import ball, is_real, precisions, rounded
from sage_motzkin.jacobi.data import continuants, coupling
from sage_motzkin.rings import BALL_RINGS, nonzero_test
from sage_motzkin.weights.step import StepWeights


def require_positive(weights: StepWeights, mass: RingElement, heights: range, purpose: str) -> None:
    """
    Raise unless at ``heights`` the levels are real and the couplings below them positive.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.jacobi.quadrature import require_positive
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


def gauss_rule(
    weights: StepWeights, mass: RingElement, n: int, prec: int
) -> tuple[list[RealBall], list[RealBall]]:
    r"""
    Return the zeros of `\Pi_n` in increasing order, and the residues of `\Theta_n/\Pi_n` there.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.jacobi.quadrature import gauss_rule
        sage: gauss_rule(StepWeights(1, 0, 1), 1, 1, 53)
        ([0], [1.0000000000000000])
    """
    weights = weights._exact()
    ring = weights.base_ring()
    pair = continuants(weights, PolynomialRing(ring, "s_"), 0, n)
    # A node at 0 has no relative accuracy to gain, so it is split off.
    at_zero = not nonzero_test(ring)(pair[0][0])
    found = None
    for bits in precisions(prec + 2 * n):
        field = ComplexBallField(bits)
        Pi, Theta = (field["s"]([ball(c, "a weight", bits) for c in f]) for f in pair)
        rest = Pi >> int(at_zero)
        try:
            roots = rest.roots(field, multiplicities=False, proof=True) if rest.degree() else []
        except ValueError:  # the roots are not yet apart
            continue
        nodes = sorted([r.real() for r in [*roots, *[field.zero()] * at_zero]], key=RealBall.mid)
        slope, total = Pi.derivative(), ball(mass, "the first moment", bits)
        masses = [(total * Theta(field(x)) / slope(field(x))).real() for x in nodes]
        found = [rounded(x, prec) for x in nodes], [rounded(m, prec) for m in masses]
        if isinstance(ring, BALL_RINGS) or all(x.accuracy() >= prec + 2 for x in nodes + masses):
            return found
    raise ValueError(f"the {n} nodes cannot be told apart; give exact weights, or a smaller n")
