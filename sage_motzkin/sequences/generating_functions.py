"""The ordinary and the exponential series of a sequence: lazy, in closed form, and by equations."""

from collections.abc import Callable
from contextlib import suppress

from sage.functions.bessel import bessel_I, bessel_J
from sage.functions.log import exp, log
from sage.rings.integer_ring import ZZ
from sage.rings.lazy_series import LazyPowerSeries
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.symbolic.integration.integral import integrate
from sage.symbolic.ring import SR

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import (
    SYMBOLIC_ERRORS,
    is_negative,
    nodes,
    symbolic,
    value_at,
)
from sage_motzkin._support.lazy_series import lazy_series
from sage_motzkin._support.pickling import Call
from sage_motzkin._support.rings import with_rationals
from sage_motzkin._support.scalars import special_point
from sage_motzkin.formulas.normal.fields import is_positive
from sage_motzkin.formulas.normal.roots import exact_root
from sage_motzkin.sequences.known_sequence import KnownSequence
from sage_motzkin.series.minimal_polynomial import polynomial_relation
from sage_motzkin.series.proved_series import ProvedSeries
from sage_motzkin.series.radicals import Radical
from sage_motzkin.series.reindexing import Reindexing
from sage_motzkin.series.terms.sums import hypergeometric_sum

#: The most first terms that are restored by antiderivatives.
MOST_ANTIDERIVATIVES = 4
#: The functions that Maxima is asked to integrate, and the further ones that it may answer with.
INTEGRABLE = {"exp", "log", "sin", "cos", "tan", "sec", "sinh", "cosh", "tanh", "sech", "arctan"}
INTEGRALS = {"erf", "erfi", "Ei"}
#: The distance from 0 at which an antiderivative is looked at for a jump.
NEAR_ZERO = QQ((1, 10**30))


def _check_exponential(sequence: KnownSequence) -> None:
    if sequence.offset < 0:
        raise DoesNotExist(
            f"an exponential series divides by n!, so it cannot start at n = {sequence.offset}; "
            "use ordinary_series(), or an offset that is not negative"
        )


def lazy_ordinary(sequence: KnownSequence, origin: Call) -> LazyPowerSeries:
    """Return the ordinary series."""
    ring, name = sequence.letters.ring(sequence.ring), sequence.fresh("z")
    return lazy_series(sequence.users_terms, ring, name, origin, offset=sequence.offset)


def lazy_exponential(sequence: KnownSequence, origin: Call) -> LazyPowerSeries:
    """Return the exponential series."""
    _check_exponential(sequence)
    ring = with_rationals(sequence.ring, "an exponential series", "use ordinary_series()")
    ring, name = sequence.letters.ring(ring), sequence.fresh("t")
    return lazy_series(sequence.users_terms, ring, name, origin, True, sequence.offset)


def given_or_derived(
    sequence: KnownSequence, kind: str, derive: Callable[[KnownSequence], Expression]
) -> Expression:
    """Return the formula of this ``kind`` that came with a sequence, or the one that ``derive`` finds."""
    given = sequence.given_form(kind)
    if given is not None and given.is_preferred:
        return given.expression
    try:
        return derive(sequence)
    except NotKnown:
        if given is None:
            raise
        return given.expression


def functional_equation(sequence: KnownSequence) -> Expression:
    """Return the equation of the ordinary series."""
    return given_or_derived(sequence, "equation", _derived_equation)


def _derived_equation(sequence: KnownSequence) -> Expression:
    series, reindexing = sequence.series()
    return series.relation(reindexing, sequence.symbol("z"), sequence.fresh("F"))


def algebraic_equation(sequence: KnownSequence) -> Expression:
    """Return the minimal polynomial of the ordinary series, as a relation."""
    series, reindexing = sequence.series()
    if series.polynomial is None:
        raise NotKnown(
            "no algebraic equation was found for the series, which may be transcendental; "
            "functional_equation() gives the equation that it has"
        )
    change = reindexing.substitution(series.lift)
    return polynomial_relation(series.polynomial, change, sequence.symbol("z"), sequence.fresh("F"))


def ordinary_form(sequence: KnownSequence) -> Expression:
    """Return the ordinary series in closed form."""
    return given_or_derived(sequence, "ogf", _derived_ordinary_form)


def _derived_ordinary_form(sequence: KnownSequence) -> Expression:
    (series, reindexing), z = sequence.series(), sequence.symbol("z")
    reindexing.check_offset()
    if series.radical is not None:
        change = reindexing.substitution(series.lift)
        return series.radical.substituted(change).expression(z, change.lift)
    classes = series.classes(reindexing)
    if (
        not classes
        or (form := hypergeometric_sum(classes, sequence.terms, sequence.offset, z)) is None
    ):
        raise NotKnown(
            "no closed form is known for the ordinary series: that needs at most one square root, "
            "or terms with a rational ratio; leave out closed_form for the series itself"
        )
    return form


def _first_terms(terms: list[RingElement], offset: int, t: Expression) -> Expression:
    """Return the exponential polynomial of some terms."""
    return SR(sum(symbolic(c) * t**n / ZZ(n).factorial() for n, c in enumerate(terms, offset) if c))


def rational_radical(series: ProvedSeries, reindexing: Reindexing) -> Radical | None:
    """Return the reindexed series with at most one square root, if it is such and has rational coefficients."""
    if series.radical is None or not series.lift.is_rational():
        return None
    change = reindexing.substitution(series.lift)
    return series.radical.substituted(change) if change.lift.is_rational() else None


def _bessel_form(radical: Radical, t: Expression) -> Expression | None:
    r"""Return the exponential series of a multiple of `1/\sqrt{1 - 2bz + cz^2}`, which is `e^{bt} I_0(t\sqrt{b^2 - c})`."""
    P, Q, R, square = radical
    mass, rest = (Q * square).quo_rem(R)
    if P or rest or mass.degree() or square.degree() != 2:
        return None
    b = -square[1] / 2
    gap = b**2 - square[2]
    wave = (
        bessel_I(0, exact_root(gap) * t) if is_positive(gap) else bessel_J(0, exact_root(-gap) * t)
    )
    return symbolic(mass[0]) * exp(symbolic(b) * t) * wave


def _from_equation(sequence: KnownSequence, t: Expression) -> Expression | None:
    """Return the exponential series of rational or hypergeometric kind, or a Bessel function."""
    series, reindexing = sequence.series()
    classes = [term.over_factorial() for term in series.classes(reindexing)]
    if len(classes) != 1 and (found := series.power_sums(reindexing)):
        polynomial, parts = found
        total = sum(part.exponential_series(t, sequence.symbol("r")) for part in parts)
        return total + _first_terms(polynomial.list(), 0, t)

    def terms(N: int) -> list[RingElement]:
        return [x / ZZ(n).factorial() for n, x in enumerate(sequence.terms(N), sequence.offset)]

    if classes:
        return hypergeometric_sum(classes, terms, sequence.offset, t)
    radical = rational_radical(series, reindexing)
    return None if radical is None else _bessel_form(radical, t)


def _functions(x: Expression) -> set[str]:
    """Return the names of the functions in an expression."""
    names = {str(node.operator()) for node in nodes(x)}
    return {name for name in names if name.isidentifier()} - {"None"}


def _antiderivative(f: Expression, t: Expression) -> Expression | None:
    """Return the integral of ``f`` from 0, if it has a closed form that no cut runs through."""
    if not _functions(f) <= INTEGRABLE | INTEGRALS:
        return None
    try:
        g = integrate(f, t, algorithm="maxima")
    except SYMBOLIC_ERRORS:  # Maxima asks for the sign of a parameter, or gives up
        return None
    if not _functions(g) <= INTEGRABLE | INTEGRALS:
        return None
    # A logarithm of the opposite number differs by a constant, and has no cut at 0.
    for call in g.find(log(SR.wild())):
        (argument,) = call.operands()
        if (start := value_at(argument, {t: 0})) is not None and is_negative(start):
            g = g.subs({call: log(-argument)})
    if (constant := value_at(g, {t: 0})) is None:
        return None
    g -= constant
    points = [special_point(g) | {t: sign * NEAR_ZERO} for sign in (1, -1)]
    try:
        values = [g.subs(point).n(300) for point in points]
    except SYMBOLIC_ERRORS:
        return None
    return g if all(abs(value) ** 2 < NEAR_ZERO for value in values) else None


def exponential_derivative(sequence: KnownSequence) -> tuple[int, Expression]:
    """Return the exponential series in closed form, or else a derivative of it, and its order."""
    given = sequence.given_form("egf")
    if given is None:
        return _derived_exponential(sequence)
    if not given.is_preferred:
        with suppress(NotKnown):
            if not (found := _derived_exponential(sequence))[0]:
                return found
    return 0, given.expression


def _derived_exponential(sequence: KnownSequence) -> tuple[int, Expression]:
    _check_exponential(sequence)
    sequence.reindexing.check_offset()
    t, affine = sequence.symbol("t"), sequence.affine_exponential_series()
    if affine is None or affine[1].shift > 0:  # another route may spare the integral
        with suppress(NotKnown, DoesNotExist):
            if (form := _from_equation(sequence, t)) is not None:
                return 0, form
    if affine is None:
        raise NotKnown(
            "no closed form is known for the exponential series: that needs terms with a rational "
            "ratio or a rational series, or else constant weights, or affine levels and "
            "up(k)*down(k) = (k + 1)(C*k + beta0); leave out closed_form for the series itself"
        )
    derivative, (first, scale, _, shift, offset) = affine
    if 0 <= shift < offset + len(first):  # the first return is not among the terms
        derivative -= 1
    polynomial = _first_terms([*first], offset, t)
    form = derivative.diff(t, -shift) if shift < 0 else derivative
    for _ in range(shift):
        if shift > MOST_ANTIDERIVATIVES or (form := _antiderivative(form, t)) is None:
            return shift, symbolic(scale) * derivative + polynomial.diff(t, shift)
    return 0, symbolic(scale) * form + polynomial


def exponential_form(sequence: KnownSequence) -> Expression:
    """Return the exponential series in closed form; sums over roots are not written out."""
    order, form = exponential_derivative(sequence)
    if order:
        raise NotKnown(
            f"no closed form was found for the exponential series, whose derivative of order "
            f"{order} is {form}; leave out closed_form for the series itself"
        )
    return form
