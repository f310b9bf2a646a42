"""Counts by a derived recurrence, derivation included, beside the published one as a loop."""

from collections.abc import Callable
from functools import partial
from typing import Any

from sage.all import ZZ

from benchmarks.harness import compare, footprint
from sage_motzkin import StepWeights, WeightedMotzkinPaths
from sage_motzkin.counting import shortcuts
from sage_motzkin.equations.derivation import equation_of, series_of


def motzkin(N: int, keep: Callable[[Any], None]) -> Any:
    a = b = ZZ(1)
    for n in range(2, N):
        a, b = b, ((2 * n + 1) * b + (3 * n - 3) * a) // (n + 2)
        keep(b)
    return b


def schroeder(N: int, keep: Callable[[Any], None]) -> Any:
    a, b = ZZ(1), ZZ(2)
    for n in range(2, N):
        a, b = b, ((6 * n - 3) * b - (n - 2) * a) // (n + 1)
        keep(b)
    return b


def involutions(N: int, keep: Callable[[Any], None]) -> Any:
    a = b = ZZ(1)
    for n in range(2, N):
        a, b = b, b + (n - 1) * a
        keep(b)
    return b


def derangements(N: int, keep: Callable[[Any], None]) -> Any:
    a, b = ZZ(1), ZZ(0)
    for n in range(2, N):
        a, b = b, (n - 1) * (a + b)
        keep(b)
    return b


RULES = {
    motzkin: StepWeights(1, 1, 1),
    schroeder: StepWeights(1, 3, 2).with_floor(level=2),
    involutions: StepWeights("k + 1", 1, 1),
    derangements: StepWeights("k + 1", "2k", "k + 1"),
}


def afresh(job: Callable[..., Any], *arguments: Any) -> Any:
    equation_of.cache_clear()
    series_of.cache_clear()
    shortcuts._recurrence.cache_clear()
    return job(*arguments)


def listed(loop: Callable[..., Any], N: int) -> list[Any]:
    terms: list[Any] = []
    loop(N, terms.append)
    return terms


def main() -> None:
    for loop, rule in RULES.items():
        M, name = WeightedMotzkinPaths(rule), loop.__name__
        peer = {"loop": partial(listed, loop, 10**4)}
        compare(f"10^4 terms, {name}", lambda M=M: afresh(M.returns, 10**4)[2:], peer)
        peer = {"loop": lambda loop=loop: [loop(10**5 + 1, id)]}
        compare(f"term 10^5, {name}", lambda M=M: [afresh(M.total_weight, 10**5)], peer, rounds=2)
    term = "WeightedMotzkinPaths().total_weight(10**6)"
    footprint("Motzkin number 10^6", f"assert {term} % 10**9 == 434199151")
    footprint("row 10^4 of the Motzkin triangle", "WeightedMotzkinPaths().row(10**4)")
    for m in (2, 8, 64, 25, 169, 8192, 6561, 9973):
        job = partial(WeightedMotzkinPaths().total_weight, 10**18, modulus=m)
        compare(f"Motzkin number 10^18 modulo {m}", job, {}, rounds=1)
