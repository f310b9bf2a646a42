"""A sequence from a formula beside its recurrence as a loop, and its Hankel transform beside Sage's determinants."""

from functools import partial
from typing import Any

from sage.all import ZZ, matrix

from benchmarks.harness import compare
from benchmarks.recurrences import afresh, derangements, motzkin
from sage_motzkin import CombinatorialSequence, hankel_transform

FAR, ROWS = 10**5, 500


def apery(N: int, keep: Any) -> Any:
    a, b = ZZ(1), ZZ(5)
    for n in range(2, N):
        a, b = b, ((34 * n**3 - 51 * n**2 + 27 * n - 5) * b - (n - 1) ** 3 * a) // n**3
        keep(b)
    return b


def ternary(N: int, keep: Any) -> Any:
    a = ZZ(1)
    for n in range(1, N):
        a = a * (3 * (3 * n - 1) * (3 * n - 2)) // (2 * n * (2 * n + 1))
        keep(a)
    return a


SOURCES = {
    motzkin: {"ogf": "(1 - x - sqrt(1 - 2x - 3x^2))/(2x^2)"},
    derangements: {"egf": "exp(-x)/(1 - x)"},
    ternary: {"equation": "A(x) = 1 + x*A(x)^3"},
    apery: {"terms": [1, 5, *(apery(N, id) for N in range(3, 21))]},
}


def far_term(source: dict[str, Any]) -> list[Any]:
    return [CombinatorialSequence(**source).term(FAR)]


def our_determinants() -> list[Any]:
    return CombinatorialSequence(term="Motzkin(n)").hankel_transform(1).terms(ROWS)


def sage_determinants(terms: list[Any], sizes: range) -> list[Any]:
    return [matrix(ZZ, [terms[i : i + n] for i in range(n)]).det() for n in sizes]


def main() -> None:
    for loop, source in SOURCES.items():
        peer = {"loop": lambda loop=loop: [loop(FAR + 1, id)]}
        compare(f"term 10^5, {loop.__name__}", partial(afresh, far_term, source), peer, rounds=2)
    # Sage gets only the last of the determinants.
    terms = CombinatorialSequence(term="Motzkin(n)").terms(2 * ROWS)[1:]
    peer = {"Sage's last determinant": partial(sage_determinants, terms, range(ROWS, ROWS + 1))}
    compare(f"{ROWS} determinants, with their proof", lambda: our_determinants()[-1:], peer, 1)
    compare(f"{ROWS} determinants, from the terms", lambda: hankel_transform(terms)[-1:], {})
