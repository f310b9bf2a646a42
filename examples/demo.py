"""Count a few families of weighted Motzkin paths, then time a long count."""

from time import perf_counter

from sage_motzkin import AffineWeights, WeightedMotzkinPaths

bridge = WeightedMotzkinPaths(AffineWeights(up="k + 2", level="k + 1", down="k + 2"))
print("Omelchenko's open bridge:", bridge)
print("  returns ", bridge.returns(10))
print("  P_2(x) =", bridge.row_polynomial(2))
print("  W(t)   =", bridge.return_series())

print("\nFrom the OEIS:")
for name, up, level, down in [
    ("A001006 Motzkin numbers", 1, 1, 1),
    ("A000110 Bell numbers", "k + 1", "k + 1", 1),
    ("A000166 derangements", "k + 1", "2k", "k + 1"),
    ("A000085 involutions", "k + 1", 1, 1),
]:
    paths = WeightedMotzkinPaths(AffineWeights(up=up, level=level, down=down))
    print(f"  {name:24}", paths.returns(10))

paths = WeightedMotzkinPaths(AffineWeights(up="2k + 3", level="k + 1", down="3k + 5"))
print("\nAt length:", paths)
start = perf_counter()
last = paths.returns(2000)[-1]
print(f"  2,000 exact returns in {perf_counter() - start:.2f} s; {last.ndigits():,} digits")
start = perf_counter()
last = paths.returns(10**5, modulus=10**9 + 7)[-1]
print(f"  100,000 returns mod 10^9 + 7 in {perf_counter() - start:.2f} s; the last is {last}")
