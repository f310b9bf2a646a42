"""The kernel route beside the default one, and lazy flows beside Sage's lazy tangent."""

from functools import partial

from sage.all import QQ, LazyPowerSeriesRing

from benchmarks.harness import compare
from sage_motzkin import AffineWeights, WeightedMotzkinPaths


def main() -> None:
    M = WeightedMotzkinPaths(AffineWeights(up="2k+3", level="k+1", down="3k+5"))
    for title, N, modulus in [("1000 exact", 1000, None), ("10^5 modular", 10**5, 10**9 + 7)]:
        kernel = {"kernel route": partial(M.returns, N, "kernel", modulus)}
        compare(f"{title}, default route", partial(M.returns, N, None, modulus), kernel)
    dyck = WeightedMotzkinPaths(AffineWeights(up="k + 1", down="k + 3"))
    peers = {
        "X": lambda: dyck.kernel().flow()[:500],
        "Sage's lazy tan": lambda: LazyPowerSeriesRing(QQ, "t").gen().tan()[:500],
    }
    compare("500 coefficients of Y", lambda: dyck.height_factor()[:500], peers, rounds=1)
