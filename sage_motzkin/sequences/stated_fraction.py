"""The fraction of a rule, as papers state it."""

from collections.abc import Callable
from typing import NamedTuple

from sage.structure.element import RingElement

from sage_motzkin._support.expressions import factored, symbolic
from sage_motzkin._support.typesetting import written
from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.text.shortest_expression import factored_expression
from sage_motzkin.formulas.weight_text import formula
from sage_motzkin.weights.step import StepWeights, triple


class Style(NamedTuple):
    """How a fraction is written: as Sage prints its weights, or ``factored``, or also ``typeset``."""

    factored: bool = False
    typeset: bool = False

    def formula(self, f: HeightFunction) -> str:
        """Return a weight."""
        form = f.normal_form() if self.factored and not f.exceptions() else None
        return (
            formula(f, self.typeset)
            if form is None
            else written(factored_expression(form), self.typeset)
        )

    def value(self, x: RingElement | None) -> str:
        """Return one value of a weight."""
        return (
            written(factored(symbolic(x)), self.typeset)
            if self.factored and x is not None
            else str(x)
        )

    def entry(self, name: str, index: object) -> str:
        """Return a coefficient of the fraction."""
        return f"{name}_{{{index}}}" if self.typeset else f"{name}({index})"

    def words(self, text: str) -> str:
        """Return words that stand between formulas."""
        return rf"\text{{{text}}}" if self.typeset else text


def _coefficients(
    f: HeightFunction, name: str, first: int, depth: int | None, style: Style
) -> list[str]:
    """Return equations for ``name(first + i)`` = ``f(i)``, by residue classes."""
    if depth is not None and f.ends_in_zeros() and (first or f.exceptions()):
        listed = ", ".join(style.value(f(h)) for h in range(depth - first))
        ceiling = f"{style.entry(name, 'k + 1')} = {style.formula(f)}"
        plain = f"{name} = [{listed}]"
        return [ceiling if first and len(ceiling) < len(plain) else plain]
    form = f.normal_form()
    m = 1 if form is None else form.period()
    lines = [
        f"{style.entry(name, first + i)} = {style.value(x)}"
        for i, x in enumerate(f.listed_values())
    ]
    if m > 2 and f.period():
        start = f.exceptions()
        cycle = ", ".join(style.value(f(h)) for h in range(start, start + m))
        entries = ", ".join(style.entry(name, first + start + i) for i in (0, 1))
        return [*lines, f"{entries}, ... = {cycle}{style.words(' repeating')}"]
    later = f.without_exceptions()
    lead = style.words("otherwise ") * bool(lines)
    multiple = "k" if m == 1 else f"{m}*k" if style.factored and not style.typeset else f"{m}k"
    for r in range(m):
        offset = r - (m - 1) * first
        entry = style.entry(name, f"{multiple}{offset:+}" if offset else multiple)
        lines.append(
            f"{lead * (not r)}{entry} = {style.formula(later.reindexed(m, offset - first))}"
        )
    return lines


def _shape(stieltjes: bool, names: list[str], typeset: bool) -> str:
    """Return the first two stories of the fraction."""
    b, c, z = names
    if not typeset:
        if stieltjes:
            return f"1/(1 - {c}(1)*{z}/(1 - {c}(2)*{z}/(1 - ...)))"
        return f"1/(1 - {b}(0)*{z} - {c}(1)*{z}^2/(1 - {b}(1)*{z} - ...))"
    if stieltjes:
        return rf"\cfrac{{1}}{{1 - \cfrac{{{c}_1 {z}}}{{1 - \cfrac{{{c}_2 {z}}}{{1 - \cdots}}}}}}"
    return rf"\cfrac{{1}}{{1 - {b}_0 {z} - \cfrac{{{c}_1 {z}^2}}{{1 - {b}_1 {z} - \cdots}}}}"


def stated(
    weights: StepWeights, stieltjes: bool, style: Style, fresh: Callable[[str], str] | None = None
) -> str:
    """
    Return the Jacobi fraction of a rule, or the Stieltjes fraction of its even returns.

    The function ``fresh`` gives names that no parameter has.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.sequences.stated_fraction import Style, stated
        sage: stated(StepWeights("cycle(1, k + 1)", 0, 1), True, Style())
        '1/(1 - c(1)*z/(1 - c(2)*z/(1 - ...))) with c(2k-1) = 1, c(2k) = 2*k'
    """
    w = triple(weights)
    b, c, _ = names = [*map(fresh or w.fresh, "bcz")]
    depth = w.depth() if isinstance(w.depth(), int) else None
    equations, ends = _coefficients(w.coupling(), c, 1, depth, style), ""
    if depth == 1 and style.factored and not stieltjes:
        equations = []
    if not stieltjes:
        equations = _coefficients(w.level, b, 0, depth, style) + equations
        ends = f"{style.words(', which ends with ')}{style.entry(b, depth - 1)}," if depth else ""
    comma = r",\ " if style.typeset else ", "
    return f"{_shape(stieltjes, names, style.typeset)}{ends}{style.words(' with ')}{comma.join(equations)}"
