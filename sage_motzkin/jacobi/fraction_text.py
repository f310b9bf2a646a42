"""A Jacobi fraction as text and as LaTeX."""

from collections.abc import Sequence

from sage.misc.latex import latex
from sage.structure.element import RingElement


def _less(coefficient: RingElement, power: str, typeset: bool) -> tuple[str, str]:
    """Return the sign and the body of minus ``coefficient`` times ``power``."""
    negative = repr(coefficient).startswith("-") and not repr(-coefficient).startswith("-")
    size = -coefficient if negative else coefficient
    body = str(latex(size)) if typeset else repr(size)
    if " + " in repr(size) or " - " in repr(size):
        body = f"({body})"
    product = power if body == "1" else f"{body}{' ' if typeset else '*'}{power}"
    return " + " if negative else " - ", product


def fraction_text(
    mass: RingElement,
    levels: Sequence[RingElement],
    couplings: Sequence[RingElement],
    more: bool,
    z: str,
    typeset: bool,
) -> str:
    """
    Return the fraction in ``z`` with these first coefficients, with dots if there are ``more``.

    EXAMPLES::

        sage: from sage_motzkin.jacobi.fraction_text import fraction_text
        sage: fraction_text(1, [1, 3], [-2], True, "z", typeset=False)
        '1/(1 - z + 2*z^2/(1 - 3*z - ...))'
    """

    def over(top: str, bottom: str) -> str:
        return rf"\cfrac{{{top}}}{{{bottom}}}" if typeset else f"{top}/({bottom})"

    rest = (r" - \ddots" if typeset else " - ...") if more else ""
    for h in reversed(range(len(couplings) + 1)):
        shown = h < len(levels) and repr(levels[h]) != "0"
        bottom = "1" + ("".join(_less(levels[h], z, typeset)) if shown else "") + rest
        if h:
            sign, top = _less(couplings[h - 1], f"{z}^2", typeset)
            rest = sign + (top if bottom == "1" else over(top, bottom))
    top = str(latex(mass)) if typeset else f"({mass})" if " " in repr(mass) else repr(mass)
    return top if bottom == "1" else over(top, bottom)
