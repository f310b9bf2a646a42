"""Counts with parameters, statistics and long random paths, beside the user's own loops."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from sage.all import ZZ, DyckWords

from benchmarks.harness import compare, footprint, race
from sage_motzkin import StepWeights, WeightedMotzkinPaths


def cone(levels: Sequence[Any], couplings: Sequence[Any], N: int) -> list[Any]:
    """Run the cone on the given heights, with two products a cell."""
    zero = 0 * levels[0]
    row, returns = [zero + 1], [zero + 1]
    for n in range(1, N):
        old = [zero, *row, zero, zero]
        row = [
            old[k] + levels[k] * old[k + 1] + couplings[k] * old[k + 2]
            for k in range(min(n, N - 1 - n, len(levels) - 1) + 1)
        ]
        returns.append(row[0])
    return returns


def data(w: StepWeights, size: int) -> tuple[list[Any], list[Any]]:
    return [*map(w.level, range(size))], [w.up(k) * w.down(k) for k in range(size)]


def by_ceilings(w: StepWeights, n: int) -> list[Any]:
    levels, couplings = data(w, n // 2 + 1)
    totals = [cone(levels[: h + 1], couplings, n + 1)[n] for h in range(n // 2 + 1)]
    return [b - a for a, b in zip([0, *totals], totals)]


def peaks_loop(n: int) -> Any:
    """Count Motzkin paths by peaks, in two rows: all paths, and those that just rose."""
    q = ZZ["q"].gen()
    zero = 0 * q
    row, rose = [q**0], [zero]
    for i in range(1, n + 1):
        old, up = [zero, *row, zero, zero], [*rose, zero, zero]
        heights = range(min(i, n - i) + 1)
        row = [old[k] + old[k + 1] + old[k + 2] + (up[k + 1] << 1) - up[k + 1] for k in heights]
        rose = old[: len(heights)]
    return row[0]


def main() -> None:
    for N, rule in [
        (100, ("[k+1]_q", "2[k+1]_q", "[k+1]_q")),
        (40, ("[k+1]_q", "[k]_q + y[k+1]_q", "y[k+1]_q")),
        (150, ("k + 1", "(1 + u)k + 1", "u(k + 1)")),
        (30, ("[k+1]_{p,q}", "y[k+1]_{p,q}", 1)),
        (30, ("k + a", "b k + c", "k + d")),
    ]:
        w = StepWeights(*rule)
        peer = {"cone loop": partial(cone, *data(w, N // 2 + 1), N)}
        compare(f"{N} returns of {rule}", partial(WeightedMotzkinPaths(w).returns, N), peer)
    M = WeightedMotzkinPaths(StepWeights("[k+1]_q", "[k]_q + y[k+1]_q", "y[k+1]_q"))
    compare(
        "a slice of 41 terms", lambda: M.ordinary_series()[:41], {"returns": lambda: M.returns(41)}
    )
    for w in (StepWeights(1, 1, 1), StepWeights("k + 1", "2k + 1", "k + 1")):
        job = partial(WeightedMotzkinPaths(w, 200).generating_polynomial, "height")
        compare("height polynomial, length 200", job, {"ceilings": partial(by_ceilings, w, 200)})
    job = partial(WeightedMotzkinPaths(200).generating_polynomial, "peaks")
    compare("peak polynomial, length 200", job, {"loop": partial(peaks_loop, 200)})

    def draw(level: int, n: int) -> Any:
        paths = WeightedMotzkinPaths(StepWeights(1, level, 1), n)
        paths._sampler.clear_cache()
        return paths.random_element()

    jobs = [partial(draw, level, n) for n in (10**5, 10**6) for level in (0, 1)]
    *ours, (theirs, _) = race(*jobs, DyckWords(50000).random_element)
    for name, (short, _), (long, _) in zip(("Dyck", "Motzkin"), ours, ours[2:]):
        print(
            f"random {name} path, 10^5 steps: {short:.3g} s, DyckWords {theirs / short:.2f}x ours"
        )
        print(f"    10^6 steps: {long / short:.1f}x that")
    long_path = "p = M(M.subset(10**6).random_element().word()); p.weight(); p.plot().matplotlib()"
    footprint("building, weighing and drawing 10^6 steps", long_path, "M = WeightedMotzkinPaths()")
