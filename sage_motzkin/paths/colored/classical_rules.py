"""The rules whose colored paths are permutations, set partitions, matchings or Dyck words."""

from collections.abc import Callable
from typing import NamedTuple

from sage_motzkin.weights.step import StepWeights


class Model(NamedTuple):
    """A classical rule; with ``extra``, a path of length `n` is an object of size `n + 1`."""

    formulas: str
    up: Callable[[int], int]
    level: Callable[[int], int]
    down: Callable[[int], int]
    extra: bool = False


FRANCON_VIENNOT = "permutations by Françon-Viennot"
FOATA_ZEILBERGER = "permutations by Foata-Zeilberger"
SET_PARTITIONS, MATCHINGS = "set partitions", "perfect matchings"
INVOLUTIONS, DYCK_WORDS = "involutions", "Dyck words"

_FACTORIALS = Model("k + 1, 2k + 1, k + 1", lambda k: k + 1, lambda k: 2 * k + 1, lambda k: k + 1)
MODELS = {
    FRANCON_VIENNOT: [
        Model("k + 1, 2k + 2, k + 2", lambda k: k + 1, lambda k: 2 * k + 2, lambda k: k + 2, True),
        _FACTORIALS,
    ],
    FOATA_ZEILBERGER: [_FACTORIALS],
    SET_PARTITIONS: [Model("1, k + 1, k + 1", lambda k: 1, lambda k: k + 1, lambda k: k + 1)],
    MATCHINGS: [Model("1, 0, k + 1", lambda k: 1, lambda k: 0, lambda k: k + 1)],
    INVOLUTIONS: [Model("1, 1, k + 1", lambda k: 1, lambda k: 1, lambda k: k + 1)],
    DYCK_WORDS: [
        Model("1, 2, 1", lambda k: 1, lambda k: 2, lambda k: 1, True),
        Model("1, 2, 1 with level(0) = 1", lambda k: 1, lambda k: min(k + 1, 2), lambda k: 1),
    ],
}


def model(target: str, rule: StepWeights, n: int, end: int | None, start: int) -> Model:
    """
    Return the model of ``target`` with the levels and couplings that these paths meet.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.paths.colored.classical_rules import model
        sage: model("involutions", StepWeights("k + 1", 1, 1), 9, 0, 0).formulas
        '1, 1, k + 1'
        sage: model("involutions", StepWeights(1, 1, 1), 9, 0, 0)
        Traceback (most recent call last):
        ...
        ValueError: no bijection onto involutions: it needs the paths from floor to floor with
        up, level, down = 1, 1, k + 1, or with the same levels and products up(k)*down(k)
    """
    for found in MODELS[target] if start == end == 0 else ():
        levels = (rule.level(h) == found.level(h) for h in range(max((n + 1) // 2, 1)))
        links = (rule.up(h) * rule.down(h) == found.up(h) * found.down(h) for h in range(n // 2))
        if all(levels) and all(links):
            return found
    raise ValueError(
        f"no bijection onto {target}: it needs the paths from floor to floor with up, level, down "
        f"= {' or '.join(m.formulas for m in MODELS[target])}, "
        "or with the same levels and products up(k)*down(k)"
    )
