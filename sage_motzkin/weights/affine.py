"""Step rules that are affine in the height."""

from typing import Any, Self, cast

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import Expression, RingElement

from sage_motzkin._support.aliases import Scalar, WeightLike
from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.expressions import symbolic, tidy
from sage_motzkin._support.rings import CONVERSION_ERRORS
from sage_motzkin._support.scalars import as_element
from sage_motzkin.formulas.height_function import HeightFunction, in_common_ring
from sage_motzkin.formulas.indeterminate import polynomial_of
from sage_motzkin.formulas.weight_input import (
    is_function,
    of_numbers,
    read_constant,
    read_values,
    read_weight,
)
from sage_motzkin.formulas.weight_text import formula
from sage_motzkin.weights.step import Recipe, StepWeights, assemble

#: The slope and the value at the floor of each weight.
PARAMETERS = {"up": ("A", "alpha0"), "level": ("B", "gamma0"), "down": ("C", "beta0")}


def _affine_function(step: str, given: dict[str, Any]) -> HeightFunction:
    """Return the weight ``step`` from whichever of its two spellings is in ``given``."""
    slope, floor = PARAMETERS[step]
    if step not in given:
        return of_numbers([read_constant(given.get(n, 0), n) for n in (floor, slope)], True)
    twice = [name for name in (slope, floor) if name in given]
    if twice:
        raise ValueError(
            f"the {step} weight is given twice, by {step}= and by {twice[0]}=; "
            f"give either {step}, or {slope} and {floor}"
        )
    function = read_weight(given[step], step)
    if is_function(as_element(given[step])):
        polynomial = polynomial_of(given[step], read_values(given[step], step))
        function = function if polynomial is None else read_weight(polynomial, step)
    if not function.is_affine():
        raise ValueError(
            f"{step} = {formula(function)} is not an affine formula {slope}*k + {floor}; "
            "StepWeights takes any rule"
        )
    return function


class AffineWeights(StepWeights):
    r"""
    The rule `\alpha_k = A k + \alpha_0`, `\gamma_k = B k + \gamma_0`, `\beta_k = C k + \beta_0`.

    The up step with weight `\alpha_k` leaves height `k`, and the down step with
    weight `\beta_k` **arrives at** height `k`.

    INPUT:

    Keywords only; what is omitted is 0. Each weight has two spellings:

    - ``up``, as for :class:`StepWeights`, or the constants ``A`` and ``alpha0``
    - ``level``, or ``B`` and ``gamma0``
    - ``down``, or ``C`` and ``beta0``

    EXAMPLES::

        sage: from sage_motzkin import AffineWeights
        sage: w = AffineWeights(up="k + 1", down="k + 3"); w
        Affine weights up(k) = k + 1, level(k) = 0, down(k) = k + 3 over Integer Ring
        sage: w == AffineWeights(A=1, alpha0=1, C=1, beta0=3)
        True
        sage: AffineWeights(up="k^2", down=1)
        Traceback (most recent call last):
        ...
        ValueError: up = k^2 is not an affine formula A*k + alpha0; StepWeights takes any rule
    """

    def __new__(
        cls,
        *positional: Any,
        A: Scalar | None = None,
        alpha0: Scalar | None = None,
        B: Scalar | None = None,
        gamma0: Scalar | None = None,
        C: Scalar | None = None,
        beta0: Scalar | None = None,
        up: WeightLike | None = None,
        level: WeightLike | None = None,
        down: WeightLike | None = None,
    ) -> Self:
        if positional:
            raise TypeError(
                "AffineWeights takes keywords, as in AffineWeights(up=..., level=..., down=...); "
                "StepWeights takes the three by position"
            )
        spelled = {"up": up, "level": level, "down": down, "A": A, "B": B, "C": C}
        spelled |= {"alpha0": alpha0, "gamma0": gamma0, "beta0": beta0}
        given = {name: value for name, value in spelled.items() if value is not None}
        functions = in_common_ring([_affine_function(step, given) for step in PARAMETERS])
        recipe = None
        if not all(f.is_plain() for f in functions):  # a float must not round the others
            exactly = tuple(f.without_floats().polynomial() for f in functions)
            recipe = Recipe(exactly, (("rescale", (functions[0].ring.one(),)),))
        return cast(Self, assemble(functions, recipe))

    def __init__(self, *args: Any, **keywords: Any) -> None:
        """Do nothing: ``__new__`` builds the rule."""

    @staticmethod
    def generic() -> "AffineWeights":
        """
        Return the rule whose six parameters are indeterminates.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights, WeightedMotzkinPaths
            sage: WeightedMotzkinPaths(AffineWeights.generic()).returns(3)
            [1, gamma0, gamma0^2 + alpha0*beta0]
        """
        names = [name for pair in PARAMETERS.values() for name in pair]
        return AffineWeights(**PolynomialRing(ZZ, names).gens_dict())

    def _repr_(self) -> str:
        return f"Affine weights {self._triple.text()} over {self.base_ring()}"

    def parameters(self) -> dict[str, RingElement]:
        """
        Return the six parameters by name.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights
            sage: w = AffineWeights(up="2k + 3", level="k + 1", down="3k + 5")
            sage: w.parameters()
            {'A': 2, 'B': 1, 'C': 3, 'alpha0': 3, 'beta0': 5, 'gamma0': 1}
            sage: AffineWeights(**w.parameters()) == w
            True
        """
        parameters = {}
        for f, (slope, floor) in zip(self._triple, PARAMETERS.values()):
            terms = f.coefficients(2)
            parameters[slope], parameters[floor] = terms[1], terms[0]
        return parameters

    def _index(self, step: str, what: str) -> RingElement:
        """Return the value at the floor of the weight ``step`` over its slope, less one."""
        slope, floor = PARAMETERS[step]
        p = self.parameters()
        if vanishes(p[slope], slope):
            raise DoesNotExist(
                f"no {what}: it is ({floor} - {slope})/{slope}, and {slope} = 0 "
                f"since {step}(k) = {p[floor]} is constant"
            )
        try:
            return tidy((p[floor] - p[slope]) / p[slope])
        except CONVERSION_ERRORS:
            raise DoesNotExist(
                f"no {what}: {slope} = {p[slope]} has no inverse in {self.base_ring()}; "
                "work over a field"
            ) from None

    def boundary_index(self) -> RingElement:
        r"""
        Return the boundary index `\nu = (\beta_0 - C)/C`.

        The down step that leaves height `j` weighs `C (j + \nu)`.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights
            sage: AffineWeights(up=1, down="3k + 5").boundary_index()
            2/3
            sage: AffineWeights(up=1, down=5).boundary_index()
            Traceback (most recent call last):
            ...
            ValueError: no boundary index: it is (beta0 - C)/C, and C = 0 since down(k) = 5 is constant
        """
        return self._index("down", "boundary index")

    def dual_index(self) -> RingElement:
        r"""
        Return `(\alpha_0 - A)/A`, the boundary index of the reversed rule.

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights
            sage: w = AffineWeights(up="2k + 3", down="3k + 5")
            sage: w.dual_index(), w.reverse().boundary_index()
            (1/2, 1/2)
        """
        return self._index("up", "dual index")

    def bridge_weight(self) -> RingElement:
        r"""
        Return `\alpha_0 - A`, the weight that an up step from height `-1` would have.

        The columns factor as `H_k = W Y^k` when it is zero ([Ome]_, Theorem 4.1).

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights
            sage: AffineWeights(up="k + 2", level="k + 1", down="k + 2").bridge_weight()
            1
        """
        p = self.parameters()
        return p["alpha0"] - p["A"]

    def is_balanced(self) -> bool:
        r"""
        Return whether `\beta_0 = C`, so that the evolution of the rows is local.

        The equation of the generating function then has no term in the unknown returns ([Ome]_,
        Proposition 1.1).

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights
            sage: [AffineWeights(up=1, down=d).is_balanced() for d in ("2k + 2", "k + 2")]
            [True, False]
        """
        p = self.parameters()
        return vanishes(p["beta0"] - p["C"], "beta0 - C")

    def invariants(self) -> tuple[RingElement, ...]:
        r"""
        Return `(B, \gamma_0, A C, A \beta_0 + C \alpha_0, \alpha_0 \beta_0)`.

        These are the coefficients of `\gamma_k` and of `\alpha_k \beta_k`, and
        the returns depend on nothing else ([Ome]_, Proposition 5.3).

        EXAMPLES::

            sage: from sage_motzkin import AffineWeights
            sage: w = AffineWeights(up="2k + 3", level="k + 1", down="3k + 5")
            sage: w.invariants()
            (1, 1, 6, 19, 15)
            sage: w.reverse().rescale(7).invariants()
            (1, 1, 6, 19, 15)
        """
        A, alpha0, B, gamma0, C, beta0 = self.parameters().values()
        return B, gamma0, tidy(A * C), tidy(A * beta0 + C * alpha0), tidy(alpha0 * beta0)


def symbolic_parameters(rule: AffineWeights) -> list[Expression]:
    r"""Return `A, \alpha_0, B, \gamma_0, C, \beta_0` as symbolic expressions."""
    return [symbolic(value) for value in rule.parameters().values()]
