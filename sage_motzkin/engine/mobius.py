"""Möbius maps whose entries are polynomials in `z`: the steps of any continued fraction."""

from collections.abc import Sequence
from typing import NamedTuple, cast

from sage.misc.misc_c import prod
from sage.rings.polynomial.polynomial_element import Polynomial


class Mobius(NamedTuple):
    r"""The map `X \mapsto (pX + q)/(uX + v)`."""

    p: Polynomial
    q: Polynomial
    u: Polynomial
    v: Polynomial

    def __mul__(self, inner: "Mobius") -> "Mobius":  # type: ignore[override]
        """Return the map that applies ``inner`` and then this one."""
        (p, q, u, v), (P, Q, U, V) = self, inner
        return Mobius(p * P + q * U, p * Q + q * V, u * P + v * U, u * Q + v * V)

    def inverse(self) -> "Mobius":
        """Return the inverse map."""
        return Mobius(self.v, -self.q, -self.u, self.p)


def composed(steps: Sequence[Mobius]) -> Mobius:
    """
    Return the map that applies the last of ``steps`` first, by a balanced product.

    EXAMPLES:

    Three steps of the fraction of the Catalan numbers::

        sage: from sage_motzkin.engine.mobius import Mobius, composed
        sage: z = polygen(ZZ, "z")
        sage: composed([Mobius(0*z, z^0, -z, z^0)] * 3)
        Mobius(p=-z, q=-z + 1, u=z^2 - z, v=-2*z + 1)
    """
    return cast(Mobius, prod([*steps]))
