"""Timing and memory, measured the same way for the package and its peers."""

import subprocess
import sys
from collections.abc import Callable
from time import process_time
from typing import Any

Job = Callable[[], Any]


def race(
    *jobs: Job, rounds: int = 3, clock: Callable[[], float] = process_time
) -> list[tuple[float, Any]]:
    """Return the best time and the result of each job; they take turns, to share any noise."""
    best: list[tuple[float, Any]] = [(float("inf"), None)] * len(jobs)
    for _ in range(rounds):
        for i, job in enumerate(jobs):
            spent = 0.0
            while spent < 0.05:
                start = clock()
                result = job()
                seconds = clock() - start
                spent += seconds
                best[i] = min(best[i][0], seconds), result
    return best


def compare(title: str, ours: Job, peers: dict[str, Job], rounds: int = 3) -> None:
    """Print how many times faster ``ours`` is than each peer, once their answers are equal."""
    (seconds, answer), *others = race(ours, *peers.values(), rounds=rounds)
    print(f"{title}: {seconds:.3g} s")
    for name, (peer_seconds, peer_answer) in zip(peers, others):
        if list(peer_answer) != list(answer):
            sys.exit(f"{name} gives another answer")
        print(f"    {name}: {peer_seconds:.3g} s, {peer_seconds / seconds:.2f}x ours", flush=True)


def footprint(title: str, statement: str, setup: str = "") -> None:
    """Print the CPU time of ``statement`` and the peak memory of a fresh process that runs it."""
    script = f"""
from time import process_time
from sage_motzkin import *
{setup}
start = process_time()
{statement}
seconds = process_time() - start
peak = next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1]
print(f"{{seconds:.3g}} s, peak {{int(peak) / 2**20:.2f}} GB")
"""
    output = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
    print(f"{title}: {output.stdout.decode().strip()}", flush=True)
