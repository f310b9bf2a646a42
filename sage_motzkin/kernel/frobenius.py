"""A power of the variable times a power series."""

from collections.abc import Callable

from sage.misc.latex import latex
from sage.rings.lazy_series import LazyPowerSeries
from sage.structure.element import Expression, RingElement

from sage_motzkin._support.expressions import symbolic
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.pickling import Call, Derived


class FrobeniusSeries(Derived):
    r"""
    The function `c \, t^e \sum_n h_n t^n`, where `e` need not be an integer.

    EXAMPLES::

        sage: from sage_motzkin import AffineWeights, DifferentialKernel
        sage: F = DifferentialKernel(AffineWeights(down="2k + 3")).integrating_factor(); F
        sqrt(2)*t^(1/2)*(1 + O(t^7))
    """

    def __init__(
        self,
        constant: tuple[RingElement, RingElement],
        exponent: RingElement,
        series: LazyPowerSeries,
        origin: Call,
    ) -> None:
        super().__init__(origin)
        self._constant, self._exponent, self._series = constant, exponent, series

    @isolated
    def constant(self) -> Expression:
        """
        Return the constant `c`, as a symbolic expression.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, DifferentialKernel
            sage: DifferentialKernel(AffineWeights(down="3k + 5")).integrating_factor().constant()
            3^(2/3)
        """
        base, power = map(symbolic, self._constant)
        return base**power

    def exponent(self) -> RingElement:
        """
        Return the exponent `e`.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, DifferentialKernel
            sage: DifferentialKernel(AffineWeights(down="k + p")).volterra_kernel().exponent()
            p - 2
        """
        return self._exponent

    def series(self) -> LazyPowerSeries:
        r"""
        Return the lazy series `\sum_n h_n t^n`.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, DifferentialKernel
            sage: DifferentialKernel(AffineWeights(up="k+1", down="k+3")).volterra_kernel().series()
            2 - 1/3*t^2 + 1/60*t^4 - 1/2520*t^6 + O(t^7)
        """
        return self._series

    def _front(self, show: Callable[[RingElement], str]) -> str:
        """Return the constant as a factor, or nothing if it is 1."""
        constant = self.constant()
        return "" if (constant - 1).is_trivial_zero() else str(show(constant))

    def _repr_(self) -> str:
        t, front = self._series.parent().variable_name(), self._front(repr)
        power = (
            f"{t}^{self._exponent}" if str(self._exponent).isalnum() else f"{t}^({self._exponent})"
        )
        return f"{front}{'*' if front else ''}{power}*({self._series})"

    def _latex_(self) -> str:
        t = latex(self._series.parent().gen())
        power = f"{t}^{{{latex(self._exponent)}}}"
        return rf"{self._front(latex)} {power} \left({latex(self._series)}\right)"
