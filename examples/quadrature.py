"""From the moments of a weight function to a quadrature rule, and an integral with it."""

from sage.all import QQ, RealBallField, exp, gamma, pi, sqrt

from sage_motzkin import JacobiFraction

# The weight is exp(-x^2) on x > 0, which has no classical polynomials.
fraction = JacobiFraction.from_moments(lambda n: gamma((n + 1) / 2) / 2)
nodes, weights = fraction.gauss_quadrature(20, prec=100)
print("first node:", nodes[0])

# The balls enclose the rule; the rule itself is exact only for polynomials.
estimate = sum(w * x.cos() for x, w in zip(nodes, weights))
truth = RealBallField(100)(sqrt(pi) / 2 * exp(QQ((-1, 4))))
print("integral of cos(x) by the rule:", estimate)
print("in closed form:", truth)
print("error below 1e-25:", abs(estimate - truth) < QQ(10) ** -25)
