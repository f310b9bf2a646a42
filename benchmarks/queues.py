"""Certified distributions beside SciPy and a loop in floats, and the two methods beside their cost models."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from sage.all import QQ
from scipy.linalg import expm
from scipy.sparse import diags_array
from scipy.sparse.linalg import expm_multiply

from benchmarks.harness import race
from sage_motzkin import BirthDeathProcess
from sage_motzkin.birth_death.rates import Rates
from sage_motzkin.birth_death.transient import uniformization
from sage_motzkin.birth_death.transient.contour import Contour
from sage_motzkin.birth_death.transient.truncation import Law


def ours(queue: tuple[Any, ...], t: int, prec: int = 53, start: int = 0) -> list[Any]:
    return BirthDeathProcess(*queue).distribution(t, start, prec)


def generator(queue: tuple[Any, ...], t: int, size: int) -> Any:
    """Return t times the transposed generator, reflected at the last state."""
    lam, mu, theta = map(float, queue)
    births, deaths = np.full(size - 1, lam), mu + theta * np.arange(1, size)
    totals = np.append(births, 0) + np.append(0, deaths)
    return t * diags_array([births, -totals, deaths], offsets=[-1, 0, 1], format="csr")


def beside_scipy(queue: tuple[Any, ...], t: int, prec: int) -> None:
    size = len(ours(queue, t, prec))  # just the states that are reported
    Q, start = generator(queue, t, size), np.eye(size)[0]
    (seconds, balls), *others = race(
        partial(ours, queue, t, prec),
        partial(expm_multiply, Q, start),
        lambda: expm(Q.toarray())[:, 0],
        rounds=7,
    )
    print(f"{queue} at t = {t}, {prec} bits, {size} states: {seconds:.3g} s")
    for name, (peer_seconds, values) in zip(["expm_multiply", "expm"], others):
        if not np.allclose([*map(float, balls)], values, rtol=0, atol=1e-8):
            raise SystemExit(f"{name} gives another answer")
        print(f"    {name}, uncertified: {peer_seconds:.3g} s, {peer_seconds / seconds:.3g}x ours")


def float_law(arrival: float, servers: int) -> list[float]:
    """Return the stationary law by a plain loop in floats, rescaled where it would overflow."""
    terms, term, total, k = [1.0], 1.0, 1.0, 0
    rescaled = []
    while k < servers or term * arrival / (servers - arrival) > total * 2.0**-53:
        k += 1
        term *= arrival / min(k, servers)
        if term > 1e200:
            term, total = term * 1e-200, total * 1e-200
            rescaled.append(k)
        terms.append(term)
        total += term
    law, scale = [], 1 / total
    for low, high in reversed([*pairwise([0, *rescaled, k + 1])]):
        law[:0] = [x * scale for x in terms[low:high]]
        scale *= 1e-200
    return law


def stationary(servers: int = 10**4) -> None:
    arrival = servers * 99 // 100

    def build() -> BirthDeathProcess:
        return BirthDeathProcess(birth=arrival, death=f"min(k, {servers})")

    (seconds, balls), (plain, floats), (building, _) = race(
        lambda: build().stationary_distribution(),
        partial(float_law, float(arrival), servers),
        build,
        rounds=15,
    )
    if len(balls) != len(floats) or not np.allclose([*map(float, balls)], floats, 1e-9, 1e-100):
        raise SystemExit("the loop in floats gives another answer")
    print(f"stationary law of {servers} servers at load 0.99, {len(balls)} states: {seconds:.3g} s")
    print(f"    of which building the process: {building:.3g} s")
    print(f"    a loop in floats, uncertified: {plain:.3g} s; ours costs {seconds / plain:.1f}x")


def cost_models() -> None:
    print("measured over expected seconds")
    rates, law = Rates(100, "100 + k/100"), Law(0, [1])
    for size, bits in [(100, 100), (3000, 100), (300, 1500)]:
        states, ratios = range(size), []
        contour = Contour(rates, law, states, [QQ(2)], bits)
        ((seconds, _),) = race(partial(contour.masses, contour.precision), rounds=1)
        ratios.append(f"integral {seconds / contour.cost(contour.precision):.2f}")
        for prec in (53, 500):
            job = partial(uniformization.advance, rates, law, states, QQ(2), bits, prec)
            expected = uniformization.cost(size, 2 * rates.fastest(states), bits, prec)
            ratios.append(
                f"uniformization at {prec} bits {race(job, rounds=1)[0][0] / expected:.2f}"
            )
        print(f"    {size} states to 2^-{bits}: {', '.join(ratios)}", flush=True)


def main() -> None:
    small, large = (2, 3, QQ((1, 2))), (500, 450, 1)
    for prec in (53, 30):
        beside_scipy(small, 5, prec)
        beside_scipy(large, 10, prec)
    (early, _), (late, _) = race(partial(ours, small, 100), partial(ours, small, 10**6))
    print(f"{small} at t = 10^6: {late:.3g} s, {late / early:.2f}x t = 100")
    for t in (5, 10**6):
        ((seconds, _),) = race(partial(ours, small, t, start=5000), rounds=1)
        print(f"{small} from state 5000 at t = {t}: {seconds:.3g} s", flush=True)
    times = [QQ((i, 10)) for i in range(1, 101)]
    (many, _), (one, _) = race(partial(ours, small, times), partial(ours, small, 10))
    print(f"{small} at 100 times: {many:.3g} s, {many / one:.1f}x one time")
    stationary()
    cost_models()
