"""C-fractions, whose numerators are `c_k z^{e_k}`, with a formula for each of the two."""

from itertools import pairwise

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_motzkin.formulas.height_function import HeightFunction
from sage_motzkin.formulas.series_variable import tightened
from sage_motzkin.formulas.weight_text import formula
from sage_motzkin.guessing.fitting import Search, small_rational
from sage_motzkin.guessing.patterns import Pattern
from sage_motzkin.guessing.residues import PRIME
from sage_motzkin.recognition.in_z.findings import Finding, SeriesReading, c_fraction
from sage_motzkin.weights.step import StepWeights

#: Exponents may be powers themselves, as in the fractions of Mahler's kind.
EXPONENT_BASES = 2, 3
#: With no formula, the coefficient at this height is seldom a small fraction; that test is cheap.
TELLING_HEIGHT = 12


def _is_confirmed(pattern: Pattern, count: int) -> bool:
    """Return whether so many values confirm their formula; they are few, and small, so it takes many."""
    is_plain = pattern.degree() in (0, 1, 2) and not pattern.exceptions
    return count - pattern.unknowns() >= 2 + (0 if is_plain else pattern.unknowns() // 2)


def _is_positive_integer(f: HeightFunction) -> bool:
    """Return whether all the values of a weight are shown to be positive integers."""
    heights = f.telling_heights()
    return heights is not None and tightened(f).ring is ZZ and all(f(h) > 0 for h in heights)


def fitted_c_fraction(reading: SeriesReading) -> Finding | None:
    """Return the C-fraction of a reading, if both its coefficients and its exponents have a formula."""
    exponents = [e for _, e in reading.levels]
    if set(exponents) <= {1}:  # that is a Stieltjes fraction, which the rules have had
        return None
    telling, _ = reading.levels[:TELLING_HEIGHT][-1]
    if (
        not reading.data.search.bases
        and telling.parent().is_finite()
        and not small_rational(telling)
    ):
        return None
    field, is_steep = GF(PRIME), all(x < y for x, y in pairwise(exponents[-3:]))
    search = Search(bases={QQ(c): field(c) for c in EXPONENT_BASES} if is_steep else None)
    if (powers := search.pattern([*map(field, exponents)])) is None:
        return None
    if (factors := reading.data.search.pattern([c for c, _ in reading.levels])) is None:
        return None
    if not all(_is_confirmed(pattern, len(exponents)) for pattern in (powers, factors)):
        return None
    needed = sum(exponents[: max(powers.needed(), factors.needed())]) + 1
    c = factors.function([x for x, _ in c_fraction(reading.terms[:needed])], reading.field)
    e = powers.function([*map(QQ, exponents)], QQ)
    if not _is_positive_integer(e) or c.first_pole() is not Infinity:
        return None
    # A power such as z^(k^2) has no normal form, so the numerator is made from its text.
    first = range(max(c.exceptions(), e.exceptions()))
    cases = [f"({c(h)})*z^{reading.spacing * e(h)} for k = {h}; " for h in first]
    later_c, later_e = (formula(f.without_exceptions()) for f in (c, e))
    text = (
        f"{''.join(cases)}({later_c})*z^({reading.spacing}*({later_e})){' otherwise' * bool(first)}"
    )
    return Finding(StepWeights(text, 0, 1), reading.scale, needed, powers.size() + factors.size())
