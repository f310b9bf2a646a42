"""The names of orthogonal polynomials."""

from contextlib import suppress
from dataclasses import dataclass

from sage.functions.trig import arccos
from sage.rings.infinity import Infinity
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.expressions import is_negative, symbolic
from sage_motzkin._support.isolation import isolated
from sage_motzkin._support.pickling import Call, Derived
from sage_motzkin._support.scalars import as_integer
from sage_motzkin.formulas.normal.fields import OutsideNormalForm
from sage_motzkin.spectral import regimes
from sage_motzkin.spectral.affine_data import affine_data
from sage_motzkin.spectral.normal_families import jacobi_family, q_hermite_family
from sage_motzkin.weights.step import StepWeights, triple, unrounded


@dataclass(eq=False, repr=False)
class PolynomialFamily(Derived):
    r"""
    A named family of orthogonal polynomials in `x`, where `s` = ``scale`` `\cdot x +` ``shift``.

    The monic polynomials obey `p_{n+1} = (x - b_n) p_n - \lambda_n p_{n-1}`, with `n`
    replaced by `n +` ``association`` in

    ================= ============================== =====================================
    ``name``          `b_n`                          `\lambda_n`
    ================= ============================== =====================================
    Meixner           `(n + (n + \beta) c)/(1 - c)`  `n (n + \beta - 1) c/(1 - c)^2`
    Krawtchouk        `p (N - n) + (1 - p) n`        `n (N + 1 - n) p (1 - p)`
    Meixner-Pollaczek `-(n + \lambda) \cot \phi`     `n (n + 2 \lambda - 1)/(4 \sin^2 \phi)`
    Laguerre          `2n + \alpha + 1`              `n (n + \alpha)`
    Charlier          `n + a`                        `n a`
    Hermite           `0`                            `n`
    Lommel            `n`                            `z^2/4`
    Chebyshev         `0`                            `1/4`
    ================= ============================== =====================================

    The names ``Jacobi``, ``Gegenbauer`` and ``Legendre`` stand for the weights
    `(1 - x)^\alpha (1 + x)^\beta`, `(1 - x^2)^{\lambda - 1/2}` and 1 on `[-1, 1]`. ``q-Hermite`` has
    `b_n = 0` and `\lambda_n = [n]_q`, and ``Discrete q-Hermite`` has `\lambda_n = q^{n-1} [n]_q`.

    The dictionary ``parameters`` holds the other letters. The families are described in [KLS2010]_.

    EXAMPLES::

        sage: from sage_motzkin import JacobiFraction
        sage: F = JacobiFraction("2k + 3", "k(k + 2)").family()
        sage: F.name, F.parameters, F.association
        ('Laguerre', {'alpha': 2}, 0)
    """

    name: str
    parameters: dict[str, Expression]
    association: Expression
    scale: Expression
    shift: Expression

    @isolated
    def _repr_(self) -> str:
        details = [f"{name} = {value}" for name, value in self.parameters.items()]
        title = f"{self.name} polynomials"
        if not self.association.is_trivial_zero():
            title = f"Associated {title}"
            details.append(f"association {self.association}")
        variable = ((SR.var("s") - self.shift) / self.scale).expand()
        return f"{title}{' with ' * bool(details)}{', '.join(details)} in the variable {variable}"


def family(regime: regimes.Regime, origin: Call) -> PolynomialFamily:
    """Return the family of a regime with symbolic parameters."""
    B, u, a, b = regime.B, regime.u, regime.a, regime.b
    if (
        b is not None
        and not vanishes(a - 1, "a - 1")
        and (vanishes(b - 1, "b - 1") or is_negative(b - a))
    ):
        a, b = b, a
    n = SR.zero() if a is None else (a - 1).expand()
    parameters: dict[str, Expression] = {}
    # Each branch sets the scale, and the level at the floor of the standard family.
    if isinstance(regime, regimes.Gauss) and is_negative(B**2 - 4 * u):
        name, scale, lam = "Meixner-Pollaczek", (4 * u - B**2).sqrt(), (b - a + 1) / 2
        parameters = {"lambda": lam, "phi": arccos(-B / (2 * u.sqrt()))}
        level = (n + lam) * B / scale
    elif isinstance(regime, regimes.Gauss):
        name, scale, beta = "Meixner", -regime.kappa, b - a + 1
        parameters = {"beta": beta, "c": (B - scale) ** 2 / (4 * u)}
        if n.is_trivial_zero() and (as_integer(beta) or 0) < 0:
            name, parameters = "Krawtchouk", {"N": -beta, "p": (scale - B) / (2 * scale)}
        level = (n * B + beta * (B - scale) / 2) / scale
    elif isinstance(regime, regimes.Laguerre):
        name, scale, parameters, level = "Laguerre", B / 2, {"alpha": b - a}, a + b - 1
    elif isinstance(regime, regimes.Charlier):
        name, scale, parameters, level = "Charlier", B, {"a": u / B**2}, n + u / B**2
    elif isinstance(regime, regimes.Lommel):
        name, scale, parameters, level = "Lommel", B, {"z": 2 * u.sqrt() / B}, 0
    elif isinstance(regime, regimes.Hermite):
        name, scale, level = "Hermite", u.sqrt(), 0
    else:
        name, scale, level = "Chebyshev", 2 * u.sqrt(), 0
    parameters = {key: value.expand() for key, value in parameters.items()}
    shift = (regime.gamma0 - scale * level).expand()
    return PolynomialFamily(origin, name, parameters, n, scale, shift)


def named_family(weights: StepWeights, origin: Call) -> PolynomialFamily:
    """Return the family of the orthogonal polynomials of a rule."""
    w = triple(unrounded(weights))
    try:
        found = affine_data(weights, "a named family")
    except (NotKnown, DoesNotExist):
        symbolic(weights.base_ring().one())
        known = w.level.is_decidable() and w.coupling().is_decidable() and w.depth() is Infinity
        for recognized in (jacobi_family, q_hermite_family) if known else ():
            with suppress(OutsideNormalForm, ZeroDivisionError):
                if result := recognized(w.level, w.coupling()):
                    parameters = {name: symbolic(x).expand() for name, x in result[1].items()}
                    scale, shift = map(symbolic, result[2:])
                    return PolynomialFamily(origin, result[0], parameters, SR.zero(), scale, shift)
        raise NotKnown(
            f"family of orthogonal polynomials: none known for {w.text()}; "
            "orthogonal_polynomial() works for any fraction"
        ) from None
    if vanishes(found.u, "the coupling"):
        raise DoesNotExist("no family of orthogonal polynomials: every coupling is zero")
    if triple(weights).depth() == 1:
        raise DoesNotExist(
            "no family of orthogonal polynomials: coupling(1) is zero, so the fraction ends "
            "at once; tail(1) is the fraction above it"
        )
    return family(regimes.symbolic_regime(found), origin)
