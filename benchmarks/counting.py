"""Returns of up = 2k + 3, level = k + 1, down = 3k + 5, beside cone loops."""

from functools import partial
from typing import Any

import numpy as np
from sage.all import ZZ, Zmod, pari

from benchmarks.harness import compare, footprint, race
from sage_motzkin import AffineWeights, WeightedMotzkinPaths

RULE = 'WeightedMotzkinPaths(AffineWeights(up="2k+3", level="k+1", down="3k+5"))'
PRIME = 10**9 + 7

# v[k + 1] is the cell at height k - 1. The tuned loop moves the up weights onto the down steps.
GP_LOOP = """(N) -> my(K = N\\2 + 2, v = [0, 1, 0, 0], W = vector(N),
    a = vector(K, k, 2*k - 1), b = vector(K, k, 3*k + 2), c = vector(K, k, (2*k + 1)*(3*k + 2)));
  W[1] = 1;
  for(n = 1, N - 1,
    v = concat([[0], vector(min(n, N - 1 - n) + 1, k, CELL), [0, 0]]);
    W[n + 1] = v[2]);
  W"""
GP_CELLS = {
    "PARI/GP, tuned": "v[k] + k*v[k + 1] + c[k]*v[k + 2]",
    "PARI/GP, three weights": "a[k]*v[k] + k*v[k + 1] + b[k]*v[k + 2]",
}


def sage_loop(ring: Any, N: int) -> list[Any]:
    """Run the cone with two products a cell."""
    levels = [ring(k + 1) for k in range(N // 2 + 1)]
    couplings = [ring((2 * k + 3) * (3 * k + 5)) for k in range(N // 2 + 1)]
    zero = ring.zero()
    row, returns = [ring.one()], [ring.one()]
    for n in range(1, N):
        old = [zero, *row, zero, zero]
        row = [
            old[k] + levels[k] * old[k + 1] + couplings[k] * old[k + 2]
            for k in range(min(n, N - 1 - n) + 1)
        ]
        returns.append(row[0])
    return returns


def numpy_loop(N: int) -> list[int]:
    """Run the cone in place, with one reduction a cell, by NumPy's fast scalar division."""
    k = np.arange(N // 2 + 3, dtype=np.uint64)
    up, level, down, prime = 2 * k + 1, k + 1, 3 * k + 5, np.uint64(PRIME)
    row, sums, spare = np.zeros((3, N // 2 + 5), np.uint64)
    row[1], returns = 1, [1]
    for n in range(1, N):
        m = min(n, N - 1 - n) + 1
        total, term = sums[:m], spare[:m]
        np.multiply(up[:m], row[:m], total)
        total += np.multiply(level[:m], row[1 : m + 1], term)
        total += np.multiply(down[:m], row[2 : m + 2], term)
        np.floor_divide(total, prime, term)
        term *= prime
        np.subtract(total, term, row[1 : m + 1])
        returns.append(int(row[1]))
    return returns


def main() -> None:
    M = WeightedMotzkinPaths(AffineWeights(up="2k+3", level="k+1", down="3k+5"))
    for N in (50, 100, 300, 1000):
        compare(f"{N} exact", partial(M.returns, N), {"Sage": partial(sage_loop, ZZ, N)})
        modular = {"Sage": partial(sage_loop, Zmod(PRIME), N)}
        compare(f"{N} modular", partial(M.returns, N, modulus=PRIME), modular)
    pari.allocatemem(10**9, silent=True)
    peers = {
        name: partial(pari(GP_LOOP.replace("CELL", cell).replace("\n", " ")), 4000)
        for name, cell in GP_CELLS.items()
    }
    compare("4000 exact", partial(M.returns, 4000), peers | {"Sage": partial(sage_loop, ZZ, 4000)})
    numpy = {"NumPy": partial(numpy_loop, 10**5)}
    compare("10^5 modular", partial(M.returns, 10**5, modulus=PRIME), numpy)
    (long, _), (short, _) = race(
        lambda: len(M.returns(10**6, modulus=PRIME)),
        lambda: [len(M.returns(10**5, modulus=PRIME)) for _ in range(10)],
    )
    print(f"10^6 modular: {long:.3g} s, {10 * long / short:.1f}x the time of 10^5")
    footprint("10^4 exact", f"{RULE}.returns(10**4)")
    footprint("10^6 modular", f"{RULE}.returns(10**6, modulus={PRIME})")
    compare(
        "coefficient 2000 of W(t)",
        lambda: [M.return_series()[2000] * ZZ(2000).factorial()],
        {"returns(2001)": lambda: M.returns(2001)[2000:]},
    )
