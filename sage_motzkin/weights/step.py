"""Arbitrary step rules."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from sage.categories.commutative_rings import CommutativeRings
from sage.misc.latex import latex
from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.integer import Integer
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject
from sage.symbolic.ring import SR

from sage_motzkin._support.arguments import integer, nonnegative_integer
from sage_motzkin._support.names import fresh_name, generator_names
from sage_motzkin._support.pickling import Public
from sage_motzkin._support.rings import CONVERSION_ERRORS, FLOAT_RINGS, residue_ring
from sage_motzkin.formulas.factors import SymbolicFormula
from sage_motzkin.formulas.height_function import STEPS, HeightFunction
from sage_motzkin.formulas.reading import in_common_ring, read_constant, read_weight, read_weights
from sage_motzkin.weights.equivalence import same_returns

#: A public method's name and its arguments.
MethodCall = tuple[str, tuple[Any, ...]]
_CONSTRUCTOR = Public("StepWeights")


@dataclass(frozen=True)
class Recipe:
    """The public call and the later method calls that make a rule; see ``__reduce__``."""

    arguments: tuple[Any, ...]
    calls: tuple[MethodCall, ...] = ()
    maker: Callable[..., Any] = _CONSTRUCTOR


class StepWeights(SageObject):
    r"""
    A rule that gives each step of a Motzkin path a weight depending on its height.

    INPUT:

    - ``up`` -- `\alpha_k`, the weight of the step from height `k` to `k + 1`
    - ``level`` -- `\gamma_k`, the weight of the level step at height `k`
    - ``down`` -- `\beta_k`, the weight of the step from `k + 1` that **arrives
      at** height `k`; many authors index it by the height it leaves

    What is omitted is 0. Each weight may be

    - a constant;
    - a polynomial or symbolic expression in a variable named ``k``;
    - a string of arithmetic in ``k``, such as ``"2k+3"`` or ``"q^k"``, which is
      parsed and never evaluated as code; other names become polynomial parameters;
    - a function of the height, whose ring is that of its first eight values;
    - a list; to use a height past its end is an error.

    The base ring is the common parent of the three. A rule that is affine in
    `k` comes back as :class:`~sage_motzkin.AffineWeights`.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: w = StepWeights(up="(k+1)^2", level=0, down=1); w
        Step weights up(k) = k^2 + 2*k + 1, level(k) = 0, down(k) = 1 over Integer Ring
        sage: w.up(3)
        16
        sage: latex(w)
        \alpha_k = k^{2} + 2k + 1,\quad \gamma_k = 0,\quad \beta_k = 1
        sage: StepWeights(up="q^k", level=[1, 2], down=factorial)
        Step weights up(k) = q^k, level = [1, 2], down(k) = factorial(k)
        over Univariate Polynomial Ring in q over Integer Ring

    A decimal in a string is exact. A float is not, and neither are the results::

        sage: StepWeights("0.5", 1, 1).base_ring()
        Rational Field
        sage: StepWeights(float(0.5), 1, 1).base_ring()
        Real Double Field

    Rules are equal when their rings and their formulas are::

        sage: k = var("k")
        sage: StepWeights((k + 1)^2, 0, 1) == w, w.change_ring(GF(5)) == w
        (True, False)
    """

    _functions: dict[str, HeightFunction]
    _recipe: Recipe | None

    def __new__(cls, up: Any = 0, level: Any = 0, down: Any = 0) -> Self:
        given = {"up": up, "level": level, "down": down}
        functions = read_weights(given)
        # A list is copied, so that a later change to it cannot reach a pickle.
        kept = (
            list(f.head) if f.coefficients is None else v for f, v in zip(functions, given.values())
        )
        return cls._assemble(functions, Recipe(tuple(kept)))

    def __init__(self, up: Any = 0, level: Any = 0, down: Any = 0) -> None:
        """Do nothing: ``__new__`` builds the rule, since it picks the class."""

    @classmethod
    def _assemble(cls, functions: Sequence[HeightFunction], recipe: Recipe | None) -> Self:
        """Return the rule of three functions over one ring, in the class that fits."""
        from sage_motzkin.weights.affine import AffineWeights

        affine = all(not f.head and f.degree() in (0, 1) for f in functions)
        rule: Self = SageObject.__new__(AffineWeights if affine else StepWeights)
        rule._functions = dict(zip(STEPS, functions))
        rule._recipe = recipe if any(f.factors for f in functions) else None
        return rule

    def _derive(self, functions: Sequence[HeightFunction], method: str, *args: Any) -> Self:
        """Return the rule of ``functions``, which ``method(*args)`` makes of this one."""
        if not any(f.factors for f in functions):
            return self._assemble(functions, None)
        recipe = self._recipe or self._plain_recipe()
        return self._assemble(functions, replace(recipe, calls=(*recipe.calls, (method, args))))

    def _plain_recipe(self) -> Recipe:
        """Return a recipe for a rule of lists and polynomials."""
        functions = self._functions.values()
        arguments = [list(f.head) if f.coefficients is None else f.polynomial() for f in functions]
        calls: list[MethodCall] = [("change_ring", (self.base_ring(),))]
        floor = [f.head[0] if f.head and f.coefficients is not None else None for f in functions]
        if any(value is not None for value in floor):
            calls.append(("with_floor", tuple(floor)))
        return Recipe(tuple(arguments), tuple(calls))

    def __reduce__(self) -> tuple[Any, ...]:
        """
        Pickle the rule as the public calls that make it.

        TESTS::

            sage: from sage_motzkin import StepWeights
            sage: w = StepWeights("q^k", 1, factorial).shift(2).with_floor(level=0)
            sage: TestSuite(w).run(raise_on_failure=True)
        """
        recipe = self._recipe or self._plain_recipe()
        return recipe.maker, recipe.arguments, recipe.calls

    def __setstate__(self, calls: Sequence[MethodCall]) -> None:
        rule = self
        for method, args in calls:
            rule = getattr(rule, method)(*args)
        self.__class__, self._functions, self._recipe = type(rule), rule._functions, rule._recipe

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StepWeights) and self._functions == other._functions

    def __hash__(self) -> int:
        return hash(tuple(self._functions.values()))

    def _formulas(self) -> str:
        """Return the three weights as text."""
        parts = []
        for step, f in self._functions.items():
            if f.coefficients is None:
                parts.append(f"{step} = {f.formula()}")
            elif f.head:
                parts.append(f"{step}(0) = {f.head[0]}, {step}(k) = {f.formula()} for k > 0")
            else:
                parts.append(f"{step}(k) = {f.formula()}")
        return ", ".join(parts)

    def _repr_(self) -> str:
        return f"Step weights {self._formulas()} over {self.base_ring()}"

    def _latex_(self) -> str:
        parts = []
        for letter, f in zip((r"\alpha", r"\gamma", r"\beta"), self._functions.values()):
            formula = f.formula(typeset=True)
            if f.coefficients is None:
                parts.append(f"{letter} = {formula}")
            elif f.head:
                cases = rf"{latex(f.head[0])} & k = 0 \\ {formula} & k > 0"
                parts.append(rf"{letter}_k = \begin{{cases}} {cases} \end{{cases}}")
            else:
                parts.append(f"{letter}_k = {formula}")
        return r",\quad ".join(parts)

    def base_ring(self) -> Parent:
        """
        Return the ring of the weights.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: StepWeights("k + p", 1/2, 1).base_ring()
            Univariate Polynomial Ring in p over Rational Field
        """
        return self._functions["up"].ring

    def up(self, k: int | Integer) -> RingElement:
        r"""
        Return `\alpha_k`, the weight of the up step that leaves height ``k``.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: StepWeights(up="2^k", level=0, down=1).up(10)
            1024
        """
        return self._functions["up"].at(nonnegative_integer(k, "the height k"), "up")

    def level(self, k: int | Integer) -> RingElement:
        r"""
        Return `\gamma_k`, the weight of the level step at height ``k``.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: StepWeights(up=1, level="1/(k+1)", down=1).level(2)
            1/3
        """
        return self._functions["level"].at(nonnegative_integer(k, "the height k"), "level")

    def down(self, k: int | Integer) -> RingElement:
        r"""
        Return `\beta_k`, the weight of the down step that arrives at height ``k``.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: w = StepWeights(up=1, level=0, down=[3, 4, 5])
            sage: w.down(0)
            3
            sage: w.down(7)
            Traceback (most recent call last):
            ...
            ValueError: no weight for the down step arriving at height 7: the list ends
            at height 2; give a longer list or a formula in k
        """
        return self._functions["down"].at(nonnegative_integer(k, "the height k"), "down")

    def _values(self, step: str, first: int = 0) -> Iterator[RingElement]:
        """Return the weights of ``step`` from height ``first`` upward, lazily."""
        return self._functions[step].values(first, step)

    def _depth(self) -> int | PlusInfinity | None:
        """
        Return the number of heights below the first zero coupling, or ``None`` if it is not known.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: [StepWeights(up, 0, 1)._depth() for up in ("k - 3", "2k - 3", [1, 1])]
            [4, +Infinity, None]
        """
        zeros = [self._functions[step].first_zero() for step in ("up", "down")]
        found = [zero for zero in zeros if isinstance(zero, int)]
        if found:
            return min(found) + 1
        return None if None in zeros else Infinity

    def _names(self) -> set[str]:
        """Return the names of the parameters, which no new variable may take."""
        if self.base_ring() is not SR:
            return generator_names(self.base_ring())
        expressions = []
        for f in self._functions.values():
            expressions += [*f.head, *(f.coefficients or ())]
            expressions += [
                g.source.body for g in f.factors if isinstance(g.source, SymbolicFormula)
            ]
        return {str(v) for expression in expressions for v in expression.variables()}

    def _fresh(self, name: str) -> str:
        """Return ``name`` for a new variable, numbered if a parameter has it."""
        return fresh_name(name, self._names())

    def _symbol(self, name: str) -> Expression:
        """Return a new symbolic variable."""
        return SR.var(self._fresh(name))

    def _step(self, height: int, step: int) -> RingElement:
        """Return the weight of the step 1, 0 or -1 that leaves ``height``."""
        name = ("level", "up", "down")[step]
        return self._functions[name].at(height + min(step, 0), name)

    def change_ring(self, R: Parent) -> Self:
        """
        Return the rule with its weights converted into the ring ``R``.

        As for Sage's polynomials, a lift from a finite ring lifts the coefficients.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: StepWeights("5k^2 + k", 0, 1/2).change_ring(GF(5))
            Affine weights up(k) = k, level(k) = 0, down(k) = 3 over Finite Field of size 5
            sage: StepWeights(1, 0, 1/2).change_ring(ZZ)
            Traceback (most recent call last):
            ...
            ValueError: down = 1/2 does not have its values in Integer Ring; choose a ring that holds them
        """
        if R not in CommutativeRings():
            raise TypeError(f"R must be a commutative ring, not {R!r}")
        return self._converted(R, f"does not have its values in {R}; choose a ring that holds them")

    def _converted(self, ring: Parent, complaint: str) -> Self:
        """Return the rule over ``ring``, or raise with ``complaint`` about the first misfit."""
        functions = []
        for step, f in self._functions.items():
            try:
                functions.append(f.converted(ring))
            except CONVERSION_ERRORS:
                floor = (
                    f" with {step}(0) = {f.head[0]}"
                    if f.head and f.coefficients is not None
                    else ""
                )
                raise ValueError(f"{step} = {f.formula()}{floor} {complaint}") from None
        return self._derive(functions, "change_ring", ring)

    def _exact(self) -> Self:
        """Return the rule with floating-point weights read as the exact numbers that they are."""
        if not isinstance(self.base_ring(), FLOAT_RINGS):
            return self
        return self._assemble([f.without_floats() for f in self._functions.values()], None)

    def _modulo(self, modulus: Any) -> Self:
        """Return the rule modulo ``modulus``, or as it is for ``None``."""
        if modulus is None:
            return self
        m = integer(modulus, "modulus", least=1)
        return self._converted(
            residue_ring(self.base_ring(), m),
            f"has a denominator that shares a factor with the modulus {m}; "
            "choose a modulus prime to the denominators",
        )

    def rescale(self, c: Any) -> "StepWeights":
        r"""
        Return the rule with up weights `c_k \alpha_k` and down weights `\beta_k / c_k`.

        The returns stay as they are, and column `k` gains the factor
        `c_0 \cdots c_{k-1}`. The ring grows if the division needs it.

        INPUT:

        - ``c`` -- a nonzero constant, or a function of the height given like a weight

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: w = StepWeights(up=1, level=0, down="2(k+1)^2")
            sage: w.rescale(2)
            Step weights up(k) = 2, level(k) = 0, down(k) = k^2 + 2*k + 1 over Integer Ring
            sage: w.rescale("k + 1")
            Affine weights up(k) = k + 1, level(k) = 0, down(k) = 2*k + 2 over Rational Field
        """
        given = read_weight(c, "c")
        *functions, factor = in_common_ring([*self._functions.values(), given])
        if isinstance(factor.first_zero(), int):
            raise ValueError(
                f"cannot rescale by c = {factor.formula()}, which is zero at some height; "
                "give a factor that is nonzero at every height"
            )
        ring = factor.ring
        for widened in (False, True):
            try:
                if widened:
                    ring = ring.fraction_field()
                elif factor.factors and not ring.is_field():
                    continue
                up, level, down, divisor = (f.inside(ring) for f in (*functions, factor))
                functions = [up.times(divisor, "up"), level, down.over(divisor, "down")]
            except CONVERSION_ERRORS:
                continue
            kept = list(given.head) if given.coefficients is None else c
            return self._derive(functions, "rescale", kept)
        raise ValueError(f"cannot divide by c = {factor.formula()} in {ring}; give a unit")

    def reverse(self) -> Self:
        """
        Return the rule of the paths read backward, which swaps ``up`` and ``down``.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: StepWeights(up="k + 1", level=0, down="k + 3").reverse()
            Affine weights up(k) = k + 3, level(k) = 0, down(k) = k + 1 over Integer Ring
        """
        return self._derive([*self._functions.values()][::-1], "reverse")

    def shift(self, j: int | Integer) -> Self:
        """
        Return the rule seen from a floor at height ``j``: its ``up(k)`` is our ``up(k + j)``.

        A negative ``j`` continues polynomial weights below the floor.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: StepWeights("k^2", [5, 6, 7], "2^k").shift(1)
            Step weights up(k) = k^2 + 2*k + 1, level = [6, 7], down(k) = 2^(k + 1) over Integer Ring
        """
        j = integer(j, "j")
        if j < 0 and any(f.head or f.degree() is None for f in self._functions.values()):
            raise ValueError(
                f"cannot shift by {j}: only polynomial weights continue below the floor; "
                "give j >= 0"
            )
        return self._derive([f.shifted(j) for f in self._functions.values()], "shift", j)

    def with_floor(self, up: Any = None, level: Any = None, down: Any = None) -> "StepWeights":
        r"""
        Return the rule with other weights at height 0.

        INPUT:

        - ``up``, ``level``, ``down`` -- the new weights of the steps `0 \to 1`,
          `0 \to 0` and `1 \to 0`; what is omitted stays

        EXAMPLES:

        The Riordan numbers forbid level steps on the floor::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: w = StepWeights(1, 1, 1).with_floor(level=0); w
            Step weights up(k) = 1, level(0) = 0, level(k) = 1 for k > 0, down(k) = 1 over Integer Ring
            sage: WeightedMotzkinPaths(w).returns(8)
            [1, 0, 1, 1, 3, 6, 15, 36]
        """
        given = {"up": up, "level": level, "down": down}
        floor = {
            s: read_constant(v, f"{s} at the floor") for s, v in given.items() if v is not None
        }
        joined = in_common_ring([*self._functions.values(), *read_weights(floor)])
        functions = dict(zip(STEPS, joined))
        for step, constant in zip(floor, joined[3:]):
            functions[step] = functions[step].with_first(constant.at(0, step))
        return self._derive([*functions.values()], "with_floor", up, level, down)

    def is_return_equivalent(self, other: "StepWeights") -> bool:
        r"""
        Return whether this rule and ``other`` have the same returns at every length.

        The returns depend on the levels `\gamma_h` and the couplings
        `\alpha_h \beta_h` alone, and on none above a coupling that is zero.
        The answer is exact for polynomial weights. For functions, it raises if
        no difference shows and no proof is at hand.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: w = StepWeights("k + 1", 1, "2k + 4")
            sage: w.is_return_equivalent(StepWeights("2(k+1)(k+2)", 1, 1))
            True
            sage: w.is_return_equivalent(w.shift(1))
            False
            sage: w.is_return_equivalent(StepWeights(lambda k: k + 1, 1, "2k + 4"))
            Traceback (most recent call last):
            ...
            ValueError: the rules agree below height 200, but their weights are not
            polynomials, so that proves nothing; compare returns(N) for the N you need
        """
        if not isinstance(other, StepWeights):
            raise TypeError(f"other must be a StepWeights, not {other!r}")
        functions = in_common_ring([*self._functions.values(), *other._functions.values()])
        return same_returns(functions[:3], functions[3:])
