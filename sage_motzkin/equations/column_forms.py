"""The ordinary series of the paths that end at a given height, with at most one square root."""

from typing import Any

from sage.misc.misc_c import prod
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import symbolic
from sage_motzkin.engine.mobius import composed
from sage_motzkin.equations.derivation import require_exact, series_of
from sage_motzkin.equations.fraction_in_z import JacobiInZ
from sage_motzkin.formulas.normal.fields import joined
from sage_motzkin.series.radicals import Radical, radical_form
from sage_motzkin.series.reindexing import Reindexing
from sage_motzkin.weights.step import StepWeights, triple


def _column(tail: Radical, x: Any, y: Any, power: Any) -> Radical:
    """Return ``power * tail/(x + y*tail)``, for polynomials or for expressions."""
    P, Q, R, square = tail
    u, v = x * R + y * P, y * Q  # the denominator is u + v*sqrt(square)
    if Q:
        P, Q, u = P * u - Q * v * square, Q * u - P * v, u**2 - v**2 * square
    return Radical(P * power, Q * power, u, square)


def column_closed_form(weights: StepWeights, k: int) -> Expression:
    r"""
    Return the ordinary series of the paths that end at height ``k``.

    With the tail `T` from that height, it is `z^k T/(x + y T)` times the weight of the
    straight climb, where `x` and `y` come from the heights below.
    """
    require_exact(weights, "a closed form")
    w = triple(weights)
    if isinstance(zero := w.up.first_zero(), int) and zero < k:
        return SR.zero()
    series, stride = series_of(weights.shift(k)) or (None, 1)
    if series is None or series.radical is None:
        raise NotKnown(
            f"no closed form with one square root is known for {w.text()}: that needs a fraction "
            "that ends, or weights that repeat; ordinary_series() gives the series itself"
        )
    change = Reindexing().spread(stride).substitution(series.lift)
    z, tail = w.symbol("z"), series.radical.substituted(change)
    if not k:
        return tail.expression(z, change.lift)
    climb = prod((symbolic(weights.up(h)) for h in range(k)), SR.one())
    steps, lift = JacobiInZ(w.level, w.coupling()).first_steps(k)
    _, _, y, x = composed(steps)
    if change.lift.constants or lift.constants:  # the two lifts name their constants apart
        tail = Radical(*(change.lift.polynomial(f, z) for f in tail))
        x, y = (lift.polynomial(f, z) for f in (x, y))
        return radical_form(*_column(tail, x, y, z**k), climb)
    ring = joined(change.lift.field, lift.field)["z_"]
    *parts, x, y = (ring([*map(ring.base_ring(), f)]) for f in (*tail, x, y))
    return _column(Radical(*parts), x, y, ring.gen() ** k).expression(z, lift, climb)
