"""The formulas of a process with affine rates."""

from typing import NamedTuple

from sage.functions.hypergeometric import hypergeometric
from sage.functions.log import exp
from sage.rings.real_arb import RealBall
from sage.structure.element import Expression, RingElement
from sage.symbolic.ring import SR

from sage_motzkin._support.balls import ball, refined, sign
from sage_motzkin._support.equality import vanishes
from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.expressions import is_negative, symbolic
from sage_motzkin._support.limits import LARGEST_EXPONENT
from sage_motzkin.birth_death.rates import Rates
from sage_motzkin.birth_death.reals import compare, double, real
from sage_motzkin.equations.riccati_flow import RiccatiFlow
from sage_motzkin.formulas.weight_text import formula


class AffineRates(NamedTuple):
    r"""
    The birth rate `\lambda + \sigma k`, and for `k \ge 1` the death rate `\mu + \theta k`.

    EXAMPLES::

        sage: from sage_motzkin.birth_death.affine_rates import AffineRates
        sage: from sage_motzkin.birth_death.rates import Rates
        sage: AffineRates.of(Rates(2, "3 + k"), "this")
        AffineRates(lam=2, sigma=0, mu=3, theta=1)
    """

    lam: Expression
    sigma: Expression
    mu: Expression
    theta: Expression

    @staticmethod
    def find(rates: Rates) -> "AffineRates | None":
        """Return the coefficients of ``rates``, if they are affine."""
        pair = rates.birth, rates.death
        # State 0 has no deaths, whatever the formula says there.
        if not (rates.birth.is_affine() and rates.death.shifted(1).is_affine()):
            return None
        return AffineRates(*(symbolic(c) for f in pair for c in f.coefficients(2)))

    @staticmethod
    def of(rates: Rates, purpose: str) -> "AffineRates":
        """Return the coefficients of ``rates``, which ``purpose`` needs to be affine."""
        if (found := AffineRates.find(rates)) is None:
            raise ValueError(
                f"{purpose} needs rates affine in k, not birth = {formula(rates.birth)} and "
                f"death = {formula(rates.death)}; probability() takes any rates"
            )
        rates.check_reachable([0])
        return found

    def dies_out(self) -> bool:
        """Return whether state 0 is absorbing and the mean falls exponentially."""
        return sign(self.lam) == 0 and compare(self.sigma, self.theta) < 0

    def mean(self, initial: RingElement, t: RingElement, prec: int) -> RealBall:
        r"""Return the `m(t)` with `m' = \lambda + (\sigma - \theta) m`, the mean if `\mu = 0`."""
        critical = not compare(self.sigma, self.theta)
        exponent = 0 if critical else double(self.sigma - self.theta) * double(t)
        if abs(exponent) > LARGEST_EXPONENT and (exponent > 0 or self.dies_out()):
            raise ValueError(
                f"the mean at time {double(t):.6g} is about exp({exponent:.3g}), past the limit of "
                f"{LARGEST_EXPONENT:g} on that exponent; choose an earlier time"
            )

        def value(bits: int) -> RealBall:
            lam, time = real(self.lam, bits), real(t, bits)
            if critical:
                return initial + lam * time
            growth = real(self.sigma - self.theta, bits)
            return initial * (growth * time).exp() + lam * (growth * time).expm1() / growth

        return refined(value, prec)

    def nu(self, purpose: str) -> Expression:
        r"""Return `\nu = \mu/\theta`."""
        if vanishes(self.theta, "theta"):
            raise ValueError(
                f"{purpose} needs the index mu/theta, and the death rate {self.mu} does not grow "
                "with the state; laplace_transform() works without it"
            )
        return self.mu / self.theta

    def flow(self, t: Expression) -> tuple[Expression, Expression]:
        r"""Return the `X` with `X' = (1 - X)(\theta - \sigma X)` and `X(0) = 0`, and the integral of `1 - X`."""
        return RiccatiFlow(self.sigma, -self.sigma - self.theta, self.theta, t).toward(SR.one())

    def factors(self, t: Expression, purpose: str) -> tuple[Expression, Expression]:
        r"""Return `F` and `L = \mu F (1 - X)/X`."""
        nu, (X, integral) = self.nu(purpose), self.flow(t)
        rest = exp((self.sigma * nu - self.lam) * integral)
        return X**nu * rest, self.mu * (1 - X) * X ** (nu - 1) * rest

    def normalizer(self) -> Expression:
        """Return the sum of the ratios of the stationary chances to that of state 0."""
        lam, sigma, mu, theta = self
        if vanishes(theta, "theta"):
            if vanishes(sigma, "sigma") and is_negative(lam - mu):
                return mu / (mu - lam)
        elif vanishes(sigma, "sigma"):
            plain = vanishes(mu, "mu")
            return exp(lam / theta) if plain else hypergeometric([1], [mu / theta + 1], lam / theta)
        elif is_negative(sigma - theta):
            if vanishes(mu, "mu"):
                return (1 - sigma / theta) ** (-lam / sigma)
            return hypergeometric([1, lam / sigma], [mu / theta + 1], sigma / theta)
        elif vanishes(sigma - theta, "sigma - theta") and is_negative(lam - mu):
            return mu / (mu - lam)
        birth, death = lam + sigma * SR.var("k"), mu + theta * SR.var("k")
        if any(c.variables() for c in self):
            raise NotKnown(
                f"cannot tell whether the death rate {death} outweighs the birth rate {birth}, "
                "as a stationary law needs; state it with assume()"
            )
        raise ValueError(
            f"no stationary law: at high states the death rate {death} does not "
            f"outweigh the birth rate {birth}; use probability(k, t)"
        )


def enclosure(value: RingElement, bits: int) -> RealBall:
    """Return a ball around a number, or around one of Sage's hypergeometric functions."""
    if isinstance(value, Expression) and value.operator() is hypergeometric:
        upper, lower, z = value.operands()
        a, b = ([ball(c, "a rate", bits) for c in row.operands()] for row in (upper, lower))
        return ball(z, "a rate", bits).hypergeometric(a, b).real()
    return ball(value, "the stationary law", bits).real()
