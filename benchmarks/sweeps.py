"""A sweep beside the plain loop, in wall time."""

import os
from collections.abc import Callable
from time import perf_counter
from typing import Any

from distributed import Client, LocalCluster

from sage_motzkin import StepWeights, WeightedMotzkinPaths, sweep


def job(rule: StepWeights) -> Any:
    return WeightedMotzkinPaths(rule).total_weight(10**5, modulus=10**9 + 7)


def best(run: Callable[[], Any]) -> tuple[float, Any]:
    times = []
    for _ in range(3):
        start = perf_counter()
        result = run()
        times.append(perf_counter() - start)
    return min(times), result


def main() -> None:
    rules = [StepWeights(f"k + {i}", "k + 1", "3k + 5") for i in range(1, 17)]
    alone, expected = best(lambda: [*map(job, rules)])
    print(f"16 rules in a loop: {alone:.3g} s")

    def report(name: str, executor: Any) -> None:
        seconds, results = best(lambda: sweep(job, rules, executor))
        if results != expected:
            raise SystemExit(f"{name} gives another answer")
        print(f"    {name}: {seconds:.3g} s, {alone / seconds:.2f}x faster", flush=True)

    report(f"sweep on {os.cpu_count()} cores", None)
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        report("sweep on two Dask workers", client)
