"""A sweep beside the plain loop, in wall time."""

import os
from time import perf_counter
from typing import Any

from distributed import Client, LocalCluster

from benchmarks.harness import race
from sage_motzkin import StepWeights, WeightedMotzkinPaths, sweep


def job(rule: StepWeights) -> Any:
    return WeightedMotzkinPaths(rule).total_weight(10**5, modulus=10**9 + 7)


def main() -> None:
    rules = [StepWeights(f"k + {i}", "k + 1", "3k + 5") for i in range(1, 17)]

    def report(name: str, executor: Any) -> None:
        (alone, expected), (seconds, results) = race(
            lambda: [*map(job, rules)], lambda: sweep(job, rules, executor), clock=perf_counter
        )
        if results != expected:
            raise SystemExit(f"{name} gives another answer")
        print(f"16 rules on {name}: {seconds:.3g} s, {alone / seconds:.2f}x faster than a loop")

    report(f"{os.cpu_count()} cores", None)
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        report("two Dask workers", client)
