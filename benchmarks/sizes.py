"""Each job at a usual size and at ten times that, and the refusals under a memory cap."""

from benchmarks.harness import footprint

SETUP = """
import resource, tempfile
w = StepWeights("k + 1", "k + 1", "k + 2")
M = WeightedMotzkinPaths(w)
file = tempfile.NamedTemporaryFile()
"""
#: The usual size, what is prepared, and what is timed.
JOBS = [
    (500, "", "M.returns(n)"),
    (100, "", "M.triangle(n)"),
    (100, "", "M.kernel().reconstruct()[n // 5]"),
    (100, "", "M.hypergeometric_quotient().series()[n]"),
    (100, "W = M.returns(n)", "JacobiFraction.from_moments(W)"),
    (20, "", "M.jacobi_fraction().gauss_quadrature(n)"),
    (200, "", "M.subset(n).rank(M.subset(n).unrank(10**50))"),
    (1000, "", "M.subset(n).random_element(weighted=True)"),
    (15, "", "M.subset(n).generating_polynomial('area')"),
    (500, "", "BirthDeathProcess(n, 0.9 * n, 1).distribution(10)"),
    (10**5, "write_bfile(file.name, range(n))", "read_sequence(file.name)"),
    (500, "W = M.returns(n)", "recognize(W)"),
    (
        100,
        "",
        "WeightedMotzkinPaths(StepWeights('k + 1', 'k + 1', 1)).total_weight(10**18, modulus=10 * n + 9)",
    ),
]
REFUSED = [
    "M.returns(10**9)",
    "M.triangle(10**6)",
    "M.total_weight(10**18, modulus=10**9 + 7)",
    "StepWeights('k+' * 10**6)",
    "StepWeights('(' * 4000 + 'k' + ')' * 4000)",
    "StepWeights('9^9^9')",
    "file.truncate(10**10); read_sequence(file.name)",
]
CAP = "resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))"


def main() -> None:
    for size, prepare, statement in JOBS:
        for n in (size, 10 * size):
            footprint(f"{statement}, n = {n}", statement, f"{SETUP}\nn = {n}\n{prepare}")
    for statement in REFUSED:
        attempt = f"try:\n    {statement}\nexcept ValueError: pass\nelse: raise SystemExit(1)"
        footprint(f"refusing {statement}", attempt, SETUP + CAP)
