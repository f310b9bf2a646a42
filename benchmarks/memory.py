"""Counts of growing size under a cap of 2 GB: each must finish, or be refused at once."""

import subprocess
import sys

SCRIPT = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
from time import perf_counter
from sage_motzkin import *
M, n = WeightedMotzkinPaths(StepWeights(*{rule})), {n}
while True:
    start = perf_counter()
    try:
        M.{job}
    except ValueError as error:
        seconds = perf_counter() - start
        sys.exit(print(f"n = {{n}} is refused in {{seconds:.2g}} s: {{error}}"))
    n = n * 13 // 10
"""
JOBS = [
    (("2k+3", "k+1", "3k+5"), "returns(n)", 6000),
    (("2k+3", "k+1", "3k+5"), "returns(n, modulus=10**9 + 7)", 2 * 10**6),
    (("2k+3", "k+1", "3k+5"), "triangle(n)", 700),
    ((1, 1, 1), "returns(n)", 40000),
    (("k+1", 1, 1), "column(2, n)", 10000),
    (("2^k", 1, 1), "returns(n)", 500),
    ((1, "1/(k+1)", 1), "returns(n)", 500),
    (("[k+1]_q", "2[k+1]_q", "[k+1]_q"), "returns(n)", 200),
    (("[k+1]_q", "[k]_q + y[k+1]_q", "y[k+1]_q"), "returns(n)", 60),
    (("k + a", "b k + c", "k + d"), "returns(n)", 40),
]


def main() -> None:
    for rule, job, n in JOBS:
        script = SCRIPT.format(rule=rule, job=job, n=n)
        result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
        print(
            f"{job} of {rule}: {result.stdout.strip() or 'KILLED ' + result.stderr[-200:]}",
            flush=True,
        )
