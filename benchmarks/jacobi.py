"""Fractions from moments beside Sage's, and certified values beside mpmath's."""

from typing import Any

import mpmath
from sage.all import QQ, I, PowerSeriesRing

from benchmarks.harness import compare, race
from sage_motzkin import AffineWeights, JacobiFraction, WeightedMotzkinPaths


def our_fraction(moments: list[Any]) -> list[Any]:
    J = JacobiFraction.from_moments(moments)
    return list(zip(J.levels(), J.couplings()))


def sage_fraction(moments: list[Any]) -> list[Any]:
    series = PowerSeriesRing(QQ, "z")(moments, len(moments))
    return [(-level, -coupling) for level, coupling in series.jacobi_continued_fraction()]


def mpmath_quotient(s: complex, digits: int) -> Any:
    """Return R(s) in the upper half-plane for the rule k + 2, k + 1, k + 2."""
    with mpmath.workdps(digits):
        kappa = mpmath.sqrt(-3)
        r = (1 + kappa) / (2 * kappa)
        c = (s - 1) / kappa + 3 * r
        return mpmath.hyp2f1(2, 2, c + 1, r) / (kappa * c * mpmath.hyp2f1(1, 1, c, r))


def main() -> None:
    M = WeightedMotzkinPaths(AffineWeights(up="k + 2", level="k + 1", down="k + 2"))
    moments = M.returns(1000)
    peer = {"Sage": lambda: sage_fraction(moments)[:498]}
    compare("from_moments, 1000 terms", lambda: our_fraction(moments)[:498], peer, rounds=1)
    (ours, ball), (theirs, number) = race(
        lambda: M.hypergeometric_quotient()(QQ((3, 2)) + 2 * I, prec=3322),
        lambda: mpmath_quotient(1.5 + 2j, 1000),
    )
    parts = (mpmath.nstr(part, 1000) for part in (number.real, number.imag))
    if not abs(ball - ball.parent()(*map(ball.real().parent(), parts))) < QQ(10) ** -990:
        raise SystemExit("mpmath gives another answer")
    print(f"R(3/2 + 2i), 1000 digits: {ours:.3g} s")
    print(f"    mpmath, uncertified: {theirs:.3g} s, {theirs / ours:.2f}x ours")
