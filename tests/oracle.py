"""Brute force and random rules, sharing no code with the package's counting."""

from itertools import product
from random import Random

from sage.all import QQ, SR, QQbar, factorial

from sage_motzkin import AffineWeights, StepWeights


def walks(n, start=0):
    """Yield the steps and the heights of every path of length n."""
    for steps in product((-1, 0, 1), repeat=n):
        heights = [start]
        for step in steps:
            heights.append(heights[-1] + step)
        if min(heights) >= 0:
            yield steps, heights


def weigh(w, steps, start=0):
    weight, h = w.base_ring().one(), start
    for step in steps:
        weight *= w.up(h) if step == 1 else w.level(h) if step == 0 else w.down(h - 1)
        h += step
    return weight


def enumerated_row(w, n, start=0):
    """Return the total weight by end height, summed path by path."""
    row = [w.base_ring().zero()] * (start + n + 1)
    for steps, heights in walks(n, start):
        row[heights[-1]] += weigh(w, steps, start)
    return row


def plain_triangle(w, N, start=0):
    """Return N rows by the recurrence as the paper writes it."""
    zero = w.base_ring().zero()
    up, level, down = ([f(k) for k in range(start + N + 1)] for f in (w.up, w.level, w.down))
    rows = [[zero] * start + [zero + 1]]
    while len(rows) < N:
        old = [*rows[-1], zero, zero]
        rows.append(
            [
                (up[k - 1] * old[k - 1] if k else zero) + level[k] * old[k] + down[k] * old[k + 1]
                for k in range(len(old) - 1)
            ]
        )
        if w.base_ring() is SR:
            rows[-1] = [x.expand() for x in rows[-1]]
    return rows[:N]


def returns(w, N):
    return [row[0] for row in plain_triangle(w, N)]


def entry(row, k):
    return row[k] if k < len(row) else 0


def random_rule(seed, length=30):
    """Return a rule of small weights, with zeros, signs and sometimes no level steps."""
    rng = Random(seed)
    pool = [-3, -2, -1, 1, 1, 2, 3, 4] + [0] * (seed % 3)
    up, level, down = ([rng.choice(pool) for _ in range(length)] for _ in range(3))
    return StepWeights(up, 0 if seed % 4 == 0 else level, down)


def random_affine(seed, **fixed):
    rng = Random(seed)
    names = ("A", "alpha0", "B", "gamma0", "C", "beta0")
    return AffineWeights(**({n: rng.choice([-3, -2, -1, 1, 2, 3, 5]) for n in names} | fixed))


#: A, B, C for each kind of flow.
FLOWS = {
    "hyperbolic": (1, 3, 1),
    "square discriminant": (2, -3, 1),
    "tanh": (-1, 0, 2),
    "trigonometric": (1, 1, 1),
    "tan": (2, 0, 3),
    "double root": (1, -4, 4),
    "A = 0": (0, 2, 3),
    "A = B = 0": (0, 0, 2),
    "C = 0": (3, -1, 0),
    "B = C = 0": (2, 0, 0),
}


def rule_in(flow, seed, index=None, **fixed):
    """Return a random rule with that flow and, if given, that boundary index."""
    A, B, C = FLOWS[flow]
    if index is not None:
        fixed["beta0"] = C * (QQ(index) + 1)
    return random_affine(seed, A=A, B=B, C=C, **fixed)


def taylor(expression, variable, N):
    """Return N Taylor coefficients by symbolic differentiation, as algebraic numbers."""
    variable, terms = SR.var(variable), []
    for n in range(N):
        terms.append(QQbar(expression.subs({variable: 0})) / factorial(n))
        expression = expression.diff(variable) if n + 1 < N else None
    return terms


def first(series, N):
    return [series[n] for n in range(N)]


def rule_of_regime(regime, seed, positive=False):
    """Return a random rule whose fraction does not end; odd seeds give a negative B."""
    rng = Random(seed)
    sign = 1 if positive else rng.choice([1, -1])
    a, b = (QQ((rng.choice([1, 2, 3, 4, 5, 7]), 3)) * rng.choice([1, sign]) for _ in "ab")
    a, b = (abs(x) if x.is_integer() else x for x in (a, b))
    A, C, B = {
        "Meixner": (1, rng.choice([1, 2 * sign]), rng.choice([3, 5])),
        "Pollaczek": (1, rng.choice([1, 2]), rng.choice([0, 1])),
        "Laguerre": (1, 4, 4),
        "Charlier": (rng.choice([1, 3 * sign]), 0, rng.choice([1, 2])),
        "Hermite": (rng.choice([1, 3 * sign]), 0, 0),
        "Lommel": (0, 0, rng.choice([1, 2])),
        "Chebyshev": (0, 0, 0),
    }[regime]
    return AffineWeights(
        A=A,
        alpha0=a * (A or 1),
        B=B * (-1) ** seed,
        gamma0=rng.randint(-2, 2),
        C=C,
        beta0=b * (C or 1),
    )


REGIMES = ["Meixner", "Pollaczek", "Laguerre", "Charlier", "Hermite", "Lommel", "Chebyshev"]
