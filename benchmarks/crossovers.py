"""Where the product tree overtakes the recurrence, and whether the five invariants pay."""

from functools import partial

from sage.all import GF, QQ, ZZ, QuadraticField, Zmod

from benchmarks.harness import compare, race
from sage_motzkin import AffineWeights, StepWeights, WeightedMotzkinPaths
from sage_motzkin.engine.column import crossover

RINGS = {
    "ZZ": ZZ,
    "QQ": QQ,
    "Z/2": Zmod(2),
    "Z/(10^9+7)": Zmod(10**9 + 7),
    "Z/(2^127-1)": Zmod(2**127 - 1),
    "GF(101^2)": GF(101**2, "a"),
    "QQ(sqrt 2)": QuadraticField(2),
    "ZZ[q]": ZZ["q"],
}


def main() -> None:
    print("time of the recurrence over time of the tree, by number of heights")
    for name, ring in RINGS.items():
        up = "1/(k + 1)" if ring is QQ else ring["k"]([ring.gen(), 202])
        M = WeightedMotzkinPaths(StepWeights(up, "k + 1", 3))
        edge = crossover(ring)
        ratios = []
        for heights in (edge // 2, edge, 2 * edge) if edge else (20, 80):
            routes = (partial(M.returns, 2 * heights, a) for a in ("recurrence", "product_tree"))
            (slow, _), (fast, _) = race(*routes)
            ratios.append(f"{heights}: {slow / fast:.2f}")
        print(f"    {name} (switches at {edge}):", ", ".join(ratios), flush=True)
    generic = AffineWeights.generic()
    five = WeightedMotzkinPaths(StepWeights(1, "B*k + g", "u*k^2 + v*k + c"))
    values = dict(zip("Bguvc", generic.invariants()))
    compare(
        "24 generic returns",
        partial(WeightedMotzkinPaths(generic).returns, 24),
        {"five invariants, then substitution": lambda: [p(**values) for p in five.returns(24)]},
    )
