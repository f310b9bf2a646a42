"""The fraction of a rule, as papers state it."""

from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.printing import formula
from sage_motzkin.weights.step import StepWeights, triple


def _coefficients(f: HeightFunction, name: str, first: int, depth: int | None) -> list[str]:
    """Return equations for ``name(first + i)`` = ``f(i)``, by residue classes."""
    if depth is not None and f.degree() == 0 and not f.coefficients()[0] and (first or f.head):
        listed = ", ".join(str(f(h)) for h in range(depth - first))
        ceiling, plain = f"{name}(k + 1) = {formula(f)}", f"{name} = [{listed}]"
        return [ceiling if first and len(ceiling) < len(plain) else plain]
    form = f.normal_form()
    m = 1 if form is None else form.period()
    lines = [f"{name}({first + i}) = {x}" for i, x in enumerate(f.head)]
    later, lead = (
        f.of(f.ring, tail=form) if form else f.of(f.ring, coefficients=f.coefficients()),
        "otherwise " * bool(lines),
    )
    if m > 2 and f.period():
        start = len(f.head)
        cycle = ", ".join(str(f(h)) for h in range(start, start + m))
        return [
            *lines,
            f"{name}({first + start}), {name}({first + start + 1}), ... = {cycle} repeating",
        ]
    for r in range(m):
        offset = r - (m - 1) * first
        index = f"{m if m > 1 else ''}k{f'{offset:+}' if offset else ''}"
        lines.append(
            f"{lead * (not r)}{name}({index}) = {formula(later.reindexed(m, offset - first))}"
        )
    return lines


def stated(weights: StepWeights, stieltjes: bool) -> str:
    """
    Return the Jacobi fraction of a rule, or the Stieltjes fraction of its even returns.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.recognition.printing import stated
        sage: stated(StepWeights("cycle(1, k + 1)", 0, 1), True)
        '1/(1 - c(1)*z/(1 - c(2)*z/(1 - ...))) with c(2k-1) = 1, c(2k) = 2*k'
    """
    w = triple(weights)
    b, c, z = map(w.fresh, "bcz")
    depth = w.depth() if isinstance(w.depth(), int) else None
    couplings = _coefficients(w.coupling(), c, 1, depth)
    if stieltjes:
        return f"1/(1 - {c}(1)*{z}/(1 - {c}(2)*{z}/(1 - ...))) with {', '.join(couplings)}"
    ends = f", which ends with {b}({depth - 1})," if depth else ""
    fraction = f"1/(1 - {b}(0)*{z} - {c}(1)*{z}^2/(1 - {b}(1)*{z} - ...)){ends}"
    return f"{fraction} with {', '.join(_coefficients(w.level, b, 0, depth) + couplings)}"
