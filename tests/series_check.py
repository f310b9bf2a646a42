"""Symbolic results checked against terms, numerically and with no code of the package."""

from oracle import returns
from sage.all import QQ, SR, ComplexField, function, var

FIELD = ComplexField(6000)


def number(x, **values):
    """Return an expression at fixed values of its parameters."""
    x = SR(x)
    point = {v: values.get(str(v), QQ((7 + ord(str(v)[0]) % 11, 5))) for v in x.variables()}
    return FIELD(x.subs(point).n(6000))


def expansion(form, variable, terms):
    """Return how far a form is from a series near 0, relative to its last term; below 1e-40 if right."""
    small = QQ(10) ** -(60 if len(terms) < 20 else 9)
    value = sum(number(c) * small**n for n, c in enumerate(terms))
    scale = small ** (len(terms) - 1) if len(terms) < 20 else small ** (len(terms) - 10)
    return abs(number(form, **{variable: small}) - value) / scale


def residual(equation, w, N):
    """Return the left side of an equation at the first N returns, near 0, over the expected error."""
    z, small = var("z"), QQ(10) ** -9
    terms = [number(c) for c in returns(w, N)]

    def series(x):
        return sum(c * x**n for n, c in enumerate(terms))

    left = equation.lhs()
    calls = left.find(function("F")(SR.wild(0))) or [function("F")(z)]
    F = calls[0].operator()
    slope = sum(n * c * small ** (n - 1) for n, c in enumerate(terms))
    left = left.subs({F(z).diff(z): slope})
    left = left.subs({call: series(number(call.operands()[0], z=small)) for call in calls})
    return abs(number(left, z=small)) / small ** (N - 12)
