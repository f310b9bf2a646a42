"""An ordinary or an exponential series in closed form, as the source of a sequence."""

from sage.functions.log import exp
from sage.rings.integer_ring import ZZ
from sage.structure.element import Expression, RingElement
from sage.symbolic.function_factory import function
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import nonzero_test
from sage_motzkin.proofs.elementary_series import (
    coefficients,
    has_one_series,
    has_rational_steps,
    is_elementary,
)
from sage_motzkin.proofs.function_algebra import is_identically_zero
from sage_motzkin.proofs.paragraphs import NotProved, Paragraph
from sage_motzkin.proofs.sources import Source, display, one_solution, own_equation, series_terms
from sage_motzkin.proofs.uniqueness import deciding_terms
from sage_motzkin.sequences.known_sequence import KnownSequence


class OrdinarySeries(Source):
    """An ordinary series. It is put into the equation of the fraction."""

    def _expand(self, N: int) -> list[RingElement]:
        """Return ``N`` coefficients from the offset on; the earlier ones must be zero."""
        if self.offset < 0:
            raise ValueError(
                f"a power series has no offset {self.offset}; multiply it by a power of {self.x}"
            )
        values = coefficients(self.formula, self.x, self.offset + N)
        if any(map(nonzero_test(SR), map(SR, values[: self.offset]))):
            raise ValueError(
                f"{self.formula} has a term before the offset {self.offset}; leave out the offset"
            )
        return values[self.offset :]

    def is_slow(self) -> bool:
        is_quick = is_elementary(self.formula, self.x) and has_rational_steps(self.formula, self.x)
        return self.has_parameters() or not is_quick

    def _check_negative_side(self, count: int) -> None:
        """Raise ``NotProved`` if the function is another solution of its equation to the left of 0."""
        if not has_one_series(self.formula, self.x, self.offset + count):
            raise NotProved(
                f"the formula has a branch point at 0, and its series is shown only for {self.x} > 0"
            )

    def _in(self, variable: Expression) -> Expression:
        """Return the formula in another variable, if an argument about it is possible."""
        if not is_elementary(self.formula, self.x):
            raise NotProved(
                "the formula has a function other than powers, exp, log, and the circular ones and their inverses"
            )
        return self.formula.subs({self.x: variable})

    def statement(self, sequence: KnownSequence) -> list[Paragraph]:
        F, z = sequence.fresh("F"), sequence.symbol("z")
        return ["Let", display(sequence, f"{F}({z}) = {{}}", self.formula.subs({self.x: z}))]

    def argument(self, sequence: KnownSequence) -> list[Paragraph]:
        z = sequence.symbol("z")
        F, (A, a, b, _, d) = self._in(z), own_equation(sequence)
        if sequence.series()[0].equation.moves():
            raise NotProved("the equation of the fraction has the series at two arguments")
        if not is_identically_zero(A * F.diff(z) + a * F**2 + b * F + d, near_zero=z):
            raise NotProved("the formula is not shown to obey the equation of the fraction")
        f, g = SR.var("f_"), SR.var("g_")
        count = deciding_terms(A * g + a * f**2 + b * f + d, (z, f, g), series_terms(sequence))
        self.first_terms_agree(sequence, count)
        self._check_negative_side(count)
        return [
            "The given function obeys the same equation, as putting it in shows. "
            + one_solution(count)
        ]


class ExponentialSeries(OrdinarySeries):
    r"""
    An exponential series `E(t)`. It is put into what a linear equation of the fraction says of it.

    Dividing `F` by `z` differentiates `E`, `zF'` belongs to `tE'`, and `F(z/(1 + \kappa z))/(1 + \kappa z)`
    belongs to `e^{-\kappa t} E`.
    """

    def _expand(self, N: int) -> list[RingElement]:
        return [c * ZZ(n).factorial() for n, c in enumerate(super()._expand(N), self.offset)]

    def statement(self, sequence: KnownSequence) -> list[Paragraph]:
        a, n, F, E, z, t = map(sequence.fresh, "anFEzt")
        return [
            f"Let ${F}({z})$ be the sum of ${a}({n})*{z}^{n}$, where the sum of ${a}({n})*{t}^{n}/{n}!$ is",
            display(sequence, f"{E}({t}) = {{}}", self.formula.subs({self.x: SR.var(t)})),
        ]

    def argument(self, sequence: KnownSequence) -> list[Paragraph]:
        z, t, equation = sequence.symbol("z"), sequence.symbol("t"), sequence.series()[0].equation
        given, (A, a, b, c, d) = self._in(t), own_equation(sequence)
        q, kappa = (equation.lift.expression(equation.lift.field(x)) for x in equation.move)
        if not a.is_trivial_zero() or not (q - 1).is_trivial_zero():
            raise NotProved(
                "the equation of the fraction is not linear, so it says nothing of the exponential series"
            )
        # The coefficients of z*F', of F, and of the moved F over 1 + kappa*z, in z times the equation.
        rows = [p.expand().list(z) for p in (A, z * b, z * c * (1 + kappa * z))]
        order = max(*map(len, rows), len((z * d).expand().list(z)) + 1) - 1

        def image(E: Expression) -> Expression:
            functions = t * E.diff(t), E, exp(-kappa * t) * E
            return sum(
                x * f.diff(t, order - i)
                for row, f in zip(rows, functions)
                for i, x in enumerate(row)
            )

        if not is_identically_zero(image(given), near_zero=t):
            raise NotProved(
                "the formula is not shown to obey the differential equation that the fraction gives"
            )
        f, g = SR.var("f_"), SR.var("g_")
        linear = (A - kappa * z**2 * c) * g + (
            b + c
        ) * f  # the moved series is F - kappa*z^2*F' + ...
        count = max(order, deciding_terms(linear, (z, f, g), series_terms(sequence)))
        self.first_terms_agree(sequence, count)
        self._check_negative_side(count)
        unknown = function(sequence.fresh("E"))(t)
        left = image(unknown).expand()
        derivatives = (unknown.diff(t, i) for i in range(order + 2))
        collected = sum(left.coefficient(y) * y for y in derivatives)
        return [
            f"The coefficients of that equation from degree {order - 1} on say that the exponential series obeys",
            display(sequence, "{}", collected == 0),
            "The given function obeys this, as putting it in shows. So its ordinary series obeys the equation of the fraction "
            "from that degree on. Below it, the equation reads only first terms, which the two series share. "
            + one_solution(count),
        ]
