"""Arbitrary step rules."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, cast

from sage.categories.commutative_rings import CommutativeRings
from sage.categories.integral_domains import IntegralDomains
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject
from sage.symbolic.ring import SR

from sage_motzkin._support.aliases import Reduction, Scalar, WeightLike
from sage_motzkin._support.arguments import integer, nonnegative_integer
from sage_motzkin._support.errors import DoesNotExist
from sage_motzkin._support.limits import LONGEST_HEAD, LONGEST_TEXT
from sage_motzkin._support.pickling import Public, storable
from sage_motzkin._support.rings import FLOAT_RINGS, residue_ring, split_ring
from sage_motzkin._support.scalars import as_element, exact
from sage_motzkin.formulas.arithmetic import over, times
from sage_motzkin.formulas.height_function import STEPS, HeightFunction, in_common_ring
from sage_motzkin.formulas.substitution import substituted
from sage_motzkin.formulas.weight_input import LISTS, read_constant, read_weight, read_weights
from sage_motzkin.formulas.weight_text import formula
from sage_motzkin.weights.equivalence import same_returns
from sage_motzkin.weights.triple import Triple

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
    - a formula in ``k`` as a string, such as ``"2k+3"``, ``"floor(k/2)+1"``,
      ``"[k+1]_q"`` or ``"cycle(1, 2)"``, which is parsed and never evaluated as
      code; other names become polynomial parameters;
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
        sage: StepWeights("floor(k/2) + ceil(k/2)", "(4^k - 1)/(2^k + 1)", "min(k, 2)")
        Step weights up(k) = k, level(k) = 2^k - 1, down(k) = min(k, 2) over Integer Ring
    """

    _triple: Triple
    _recipe: Recipe | None

    def __new__(cls, up: WeightLike = 0, level: WeightLike = 0, down: WeightLike = 0) -> Self:
        given = {"up": up, "level": level, "down": down}
        functions = read_weights(given)
        # A list is copied, so that a later change to it cannot reach a pickle.
        return cast(Self, assemble(functions, Recipe(tuple(map(copied, given.values())))))

    def __init__(self, up: WeightLike = 0, level: WeightLike = 0, down: WeightLike = 0) -> None:
        """Do nothing: ``__new__`` builds the rule, since it picks the class."""

    def _derive(self, functions: Sequence[HeightFunction], method: str, *args: Any) -> Self:
        """Return the rule of ``functions``, which ``method(*args)`` makes of this one."""
        recipe = None
        if not all(f.is_plain() for f in functions):
            recipe = self._recipe or self._plain_recipe()
            recipe = replace(recipe, calls=(*recipe.calls, (method, args)))
        return cast(Self, assemble(functions, recipe))

    def _plain_recipe(self) -> Recipe:
        """Return a recipe for a rule of lists, polynomials and formulas that read back."""
        arguments, floors = [], []
        for f in self._triple:
            plain = f.is_plain() and not f.is_list()
            listed = f.listed_values()
            arguments.append(listed if f.is_list() else f.polynomial() if plain else formula(f))
            floors.append(listed if plain and listed else None)
        calls: list[MethodCall] = [("change_ring", (self.base_ring(),))]
        if any(floors):
            calls.append(("with_floor", tuple(floors)))
        return Recipe(tuple(arguments), tuple(calls))

    def __reduce__(self) -> Reduction:
        """
        Pickle the rule as the public calls that make it.

        TESTS::

            sage: from sage_motzkin import StepWeights
            sage: w = StepWeights("q^k", 1, factorial).shift(2).with_floor(level=0)
            sage: TestSuite(w).run(raise_on_failure=True)
        """
        recipe = self._recipe or self._plain_recipe()
        return recipe.maker, storable(recipe.arguments), storable(recipe.calls)

    def __setstate__(self, calls: Sequence[MethodCall]) -> None:
        rule = self
        for method, args in calls:
            rule = getattr(rule, method)(*args)
        self.__class__, self._triple, self._recipe = type(rule), rule._triple, rule._recipe

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StepWeights) and self._triple == other._triple

    def __hash__(self) -> int:
        return hash(self._triple)

    def _repr_(self) -> str:
        return f"Step weights {self._triple.text()} over {self.base_ring()}"

    def _latex_(self) -> str:
        return r",\quad ".join(
            f"{letter}{'' if f.is_list() else '_k'} = {formula(f, typeset=True)}"
            for letter, f in zip((r"\alpha", r"\gamma", r"\beta"), self._triple)
        )

    def base_ring(self) -> Parent:
        """
        Return the ring of the weights.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: StepWeights("k + p", 1/2, 1).base_ring()
            Univariate Polynomial Ring in p over Rational Field
        """
        return self._triple.up.ring

    def up(self, k: int | Integer) -> RingElement:
        r"""
        Return `\alpha_k`, the weight of the up step that leaves height ``k``.

        INPUT:

        - ``k`` -- nonnegative integer; a height

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: StepWeights(up="2^k", level=0, down=1).up(10)
            1024
        """
        return self._triple.up.at(nonnegative_integer(k, "the height k"), "up")

    def level(self, k: int | Integer) -> RingElement:
        r"""
        Return `\gamma_k`, the weight of the level step at height ``k``.

        INPUT:

        - ``k`` -- nonnegative integer; a height

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: StepWeights(up=1, level="1/(k+1)", down=1).level(2)
            1/3
        """
        return self._triple.level.at(nonnegative_integer(k, "the height k"), "level")

    def down(self, k: int | Integer) -> RingElement:
        r"""
        Return `\beta_k`, the weight of the down step that arrives at height ``k``.

        INPUT:

        - ``k`` -- nonnegative integer; a height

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
        return self._triple.down.at(nonnegative_integer(k, "the height k"), "down")

    def change_ring(self, R: Parent) -> Self:
        """
        Return the rule with its weights converted into the ring ``R``.

        As for Sage's polynomials, a lift from a finite ring lifts the coefficients.

        INPUT:

        - ``R`` -- a commutative ring that holds the values of the weights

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
        complaint = f"does not have its values in {R}; choose a ring that holds them"
        return self._derive(_converted(self._triple, R, complaint), "change_ring", R)

    def rescale(self, c: WeightLike) -> "StepWeights":
        r"""
        Return the rule with up weights `c_k \alpha_k` and down weights `\beta_k / c_k`.

        The returns stay as they are, and column `k` gains the factor
        `c_0 \cdots c_{k-1}` ([Ome]_, Proposition 5.1). The ring grows if the division needs it.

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
        *functions, factor = in_common_ring([*self._triple, given])
        if isinstance(factor.first_zero(), int):
            raise ValueError(
                f"cannot rescale by c = {formula(factor)}, which is zero at some height; "
                "give a factor that is nonzero at every height"
            )
        ring = factor.ring
        for widened in (False, True):
            if widened and ring not in IntegralDomains() and not ring.is_field():
                break
            ring = ring.fraction_field() if widened else ring
            try:
                up, level, down, divisor = (f.inside(ring) for f in (*functions, factor))
                scaled = [times(up, divisor), level, over(down, divisor)]
            except (DoesNotExist, ArithmeticError):  # the quotient does not lie in this ring
                continue
            if not (ring.is_field() or _stays(scaled[2], divisor)):
                continue
            return self._derive(scaled, "rescale", copied(c))
        raise ValueError(f"cannot divide by c = {formula(factor)} in {ring}; give a unit")

    def reverse(self) -> Self:
        """
        Return the rule of the paths read backward, which swaps ``up`` and ``down``.

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: StepWeights(up="k + 1", level=0, down="k + 3").reverse()
            Affine weights up(k) = k + 3, level(k) = 0, down(k) = k + 1 over Integer Ring
        """
        return self._derive(self._triple[::-1], "reverse")

    def shift(self, j: int | Integer) -> Self:
        """
        Return the rule seen from a floor at height ``j``: its ``up(k)`` is our ``up(k + j)``.

        A negative ``j`` continues polynomial weights below the floor.

        INPUT:

        - ``j`` -- integer; the height of the new floor

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: StepWeights("k^2", [5, 6, 7], "2^k").shift(1)
            Step weights up(k) = k^2 + 2*k + 1, level = [6, 7], down(k) = 2^(k + 1) over Integer Ring
        """
        j = integer(j, "j")
        if j < 0 and any(f.exceptions() or f.degree() is None for f in self._triple):
            raise ValueError(
                f"cannot shift by {j}: only polynomial weights continue below the floor; "
                "give j >= 0"
            )
        return self._derive([f.shifted(j) for f in self._triple], "shift", j)

    def with_floor(
        self,
        up: WeightLike | None = None,
        level: WeightLike | None = None,
        down: WeightLike | None = None,
    ) -> "StepWeights":
        r"""
        Return the rule with other weights at height 0, or at the first heights.

        INPUT:

        - ``up``, ``level``, ``down`` -- the new weights of the steps `0 \to 1`,
          `0 \to 0` and `1 \to 0`, or lists of the weights from height 0 on; what is
          omitted stays

        EXAMPLES:

        The Riordan numbers forbid level steps on the floor::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: w = StepWeights(1, 1, 1).with_floor(level=0); w
            Step weights up(k) = 1, level(0) = 0, level(k) = 1 for k > 0, down(k) = 1 over Integer Ring
            sage: WeightedMotzkinPaths(w).returns(8)
            [1, 0, 1, 1, 3, 6, 15, 36]
            sage: w.with_floor(level=[2, 5])
            Step weights up(k) = 1, level(k) = 2 for k = 0; 5 for k = 1; 1 for k > 1, down(k) = 1
            over Integer Ring
        """
        given = [copied(x) for x in (up, level, down)]
        floors = {
            i: read_weight(
                x if isinstance(x, list) else [read_constant(x, f"{step} at the floor")], step
            )
            for i, (step, x) in enumerate(zip(STEPS, given))
            if x is not None
        }
        functions = in_common_ring([*self._triple, *floors.values()])
        for i, first in zip(floors, functions[3:]):
            functions[i] = functions[i].with_head(first)
        return self._derive(functions[:3], "with_floor", *given)

    def with_ceiling(self, h: int | Integer) -> "StepWeights":
        """
        Return the rule whose paths stay at or below height ``h``: from there on, up steps weigh 0.

        INPUT:

        - ``h`` -- nonnegative integer; the greatest height

        EXAMPLES:

        Dyck paths of height at most 3 are counted by every other Fibonacci number::

            sage: from sage_motzkin import StepWeights, WeightedMotzkinPaths
            sage: w = StepWeights(1, 0, 1).with_ceiling(3); w
            Step weights up(k) = 1 for k < 3; 0 for k > 2, level(k) = 0, down(k) = 1 over Integer Ring
            sage: WeightedMotzkinPaths(w).returns(13)[::2]
            [1, 1, 2, 5, 13, 34, 89]
        """
        h, (up, level, down) = nonnegative_integer(h, "h"), self._triple
        if LONGEST_HEAD < h <= up.length():  # too many values to list, so a formula cuts them off
            gate = read_weight(f"min(1, max(0, {h} - k))", "up").converted(up.ring)
            return self._derive([times(up, gate), level, down], "with_ceiling", h)
        return self._derive([up.cut(h), level, down], "with_ceiling", h)

    def subs(
        self, values: Mapping[str | RingElement, Scalar] | None = None, /, **named: Scalar
    ) -> "StepWeights":
        """
        Return the rule with other values in place of parameters.

        Each weight is first taken at its height and put in lowest terms, so a
        quotient such as ``[k]_q`` gets its limit.

        INPUT:

        - ``values``, ``named`` -- the new values, by a dictionary or by keywords; each is
          a constant, which may hold other parameters

        EXAMPLES::

            sage: from sage_motzkin import StepWeights
            sage: StepWeights("[k+1]_q", "q^k", 1).subs(q=1)
            Affine weights up(k) = k + 1, level(k) = 1, down(k) = 1 over Integer Ring

        The first coupling of the Gegenbauer polynomials has a limit of its own::

            sage: StepWeights("(k+1)(k+2a)/(4(k+1+a)(k+a))", 0, 1).subs(a=0)
            Step weights up(0) = 1/2, up(k) = 1/4 for k > 0, level(k) = 0, down(k) = 1
            over Rational Field
        """
        if values is not None and not isinstance(values, Mapping):
            raise TypeError(f"give the values as in subs(q=1) or subs({{q: 1}}), not {values!r}")
        given = {str(name): x for name, x in (*(values or {}).items(), *named.items())}
        ring = self.base_ring()
        known = self._triple.names() if ring is SR else set(split_ring(ring)[1])
        if unknown := sorted(set(given) - known):
            advice = "shift() moves the height" if "k" in unknown else "check the spelling"
            raise ValueError(
                f"the rule has no parameter {unknown[0]}; its parameters are {sorted(known)}, so {advice}"
            )
        numbers = {name: read_constant(x, name) for name, x in given.items()}
        exactly = {name: exact(x) for name, x in numbers.items()}
        functions = [substituted(f, exactly) for f in self._triple]
        floats = [x.parent() for x in numbers.values() if isinstance(x.parent(), FLOAT_RINGS)]
        functions = in_common_ring([*functions, *map(HeightFunction.of, floats)])
        return self._derive(functions[:3], "subs", given)

    def is_return_equivalent(self, other: "StepWeights") -> bool:
        r"""
        Return whether this rule and ``other`` have the same returns at every length.

        The returns depend on the levels `\gamma_h` and the couplings
        `\alpha_h \beta_h` alone, and on none above a coupling that is zero
        ([Ome]_, Proposition 5.3).
        The answer is exact for formulas in normal form. For other weights, it raises
        if no difference shows and no proof is at hand.

        INPUT:

        - ``other`` -- a step rule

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
            sage_motzkin.NotKnown: the rules agree below height 200, but their weights are not
            polynomials, so that proves nothing; compare returns(N) for the N you need
        """
        if not isinstance(other, StepWeights):
            raise TypeError(f"other must be a StepWeights, not {other!r}")
        functions = in_common_ring([*self._triple, *other._triple])
        return same_returns(functions[:3], functions[3:])

    def _test_notation(self, **options: object) -> None:
        """Check that a rational formula in normal form reads back from its printed text."""
        tester = self._tester(**options)
        for f in self._triple if split_ring(self.base_ring())[0] in (ZZ, QQ) else ():
            if f.is_decidable() and len(text := formula(f)) <= LONGEST_TEXT:
                again, own = in_common_ring([read_weight(text, "the text"), f])
                tester.assertEqual(again, own)

    def _test_symmetries(self, **options: object) -> None:
        """Check that a shift moves the weights, and that reversal and rescaling keep the couplings."""
        tester, w = self._tester(**options), self._triple
        if not self.base_ring().is_exact():
            return
        shifted, mirrored = self.shift(1)._triple, self.reverse().rescale(-1)._triple
        for h in range(6):
            for f, g in zip(w, shifted):
                tester.assertEqual(f.value_or_none(h + 1), g.value_or_none(h))
            if None not in (w.up.value_or_none(h), w.down.value_or_none(h)):
                tester.assertEqual(mirrored.up(h) * mirrored.down(h), w.coupling()(h))


def triple(rule: StepWeights) -> Triple:
    """Return the three weights of a rule, through which the package asks about it."""
    return rule._triple


def assemble(functions: Sequence[HeightFunction], recipe: Recipe | None = None) -> StepWeights:
    """Return the rule of three functions over one ring, in the class that fits."""
    from sage_motzkin.weights.affine import AffineWeights

    affine = all(f.is_affine() for f in functions)
    rule: StepWeights = SageObject.__new__(AffineWeights if affine else StepWeights)
    rule._triple = Triple(*functions)
    rule._recipe = None if all(f.is_plain() for f in functions) else recipe
    return rule


def copied(value: Any) -> Any:
    """Return a weight as it was given; a list is copied, so that no later change reaches a pickle."""
    converted = as_element(value)
    return list(converted) if isinstance(converted, LISTS) else value


def _stays(quotient: HeightFunction, divisor: HeightFunction) -> bool:
    """Return whether all the values of a quotient are known to lie in its ring."""
    if divisor.degree() == 0 and divisor.coefficients()[0].is_unit():
        return True
    return quotient.is_plain() or quotient.is_proved_in_ring()


def _converted(weights: Triple, ring: Parent, complaint: str) -> list[HeightFunction]:
    """Return the weights over ``ring``, or raise with ``complaint`` about the first misfit."""
    functions = []
    for step, f in zip(STEPS, weights):
        try:
            functions.append(f.converted(ring))
        except DoesNotExist:
            raise DoesNotExist(f"{step} = {formula(f)} {complaint}") from None
    return functions


def unrounded(rule: StepWeights) -> StepWeights:
    """Return a rule over a floating-point ring with the exact weights that it was given."""
    if not isinstance(rule.base_ring(), FLOAT_RINGS):
        return rule
    return assemble(in_common_ring([f.without_floats() for f in rule._triple]))


def modulo(rule: StepWeights, modulus: int | Integer | None, returns: bool = False) -> StepWeights:
    """
    Return the rule modulo ``modulus``, or as it is for ``None``.

    If only its ``returns`` matter, a denominator of a down step may cancel against the up step.

    EXAMPLES::

        sage: from sage_motzkin import StepWeights
        sage: from sage_motzkin.weights.step import modulo
        sage: modulo(StepWeights("k + 1", 1, "1/(k + 1)"), 2, returns=True)
        Affine weights up(k) = 1, level(k) = 1, down(k) = 1 over Ring of integers modulo 2
    """
    if modulus is None:
        return rule
    m, weights = integer(modulus, "modulus", least=1), rule._triple
    ring = residue_ring(rule.base_ring(), m)
    if returns and split_ring(rule.base_ring())[0] is QQ:
        one = HeightFunction.of(rule.base_ring(), coefficients=[1])
        if not any(f.is_list() for f in weights[::2]):
            weights = Triple(weights.coupling(), weights.level, one)
    complaint = (
        f"has a denominator that shares a factor with the modulus {m}; "
        "choose a modulus prime to the denominators"
    )
    return assemble(_converted(weights, ring, complaint))
