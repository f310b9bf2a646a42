"""Modular returns of rules in normal form, beside those of an affine rule."""

from functools import partial

from benchmarks.counting import PRIME
from benchmarks.harness import race
from sage_motzkin import StepWeights, WeightedMotzkinPaths

RULES = {
    "affine": ("2k+3", "k+1", "3k+5"),
    "rational": ("(2k+3)/(k+1)", "(k+1)/(k+2)", "(3k+5)/(2k+1)"),
    "periodic": ("cycle(1, 2)", "cycle(3, 1, 4)", "cycle(2, 7)"),
    "powers": ("2^k", "2^k + 1", "2^(k+1) - 1"),
}


def main() -> None:
    paths = (WeightedMotzkinPaths(StepWeights(*rule)) for rule in RULES.values())
    times = race(*(partial(M.returns, 10**5, modulus=PRIME) for M in paths), rounds=5)
    for name, (seconds, _) in zip(RULES, times):
        print(f"10^5 modular, {name}: {seconds:.3g} s, {seconds / times[0][0]:.2f}x affine")
