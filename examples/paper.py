"""
Check the examples of Omelchenko's "Affine weighted Motzkin paths and the differential kernel
method", and draw its figures into the folder given on the command line, or this one.
"""

import sys
from pathlib import Path

from sage.all import QQ, SR, ZZ, cos, exp, factorial, hypergeometric, matrix, sec, sin, sqrt, tan

from sage_motzkin import AffineWeights, BirthDeathProcess, StepWeights, WeightedMotzkinPaths

t, x, p, s = SR.var("t x p s")


def check(claim, found, published):
    """Print a value, and stop unless it is the published one."""
    if hasattr(found, "subs") and found.parent() is SR:
        point = {t: QQ((1, 7)), x: QQ((2, 9)), p: QQ((5, 3)), s: 3}
        agrees = abs((found - published).subs(point).n(200)) < 1e-50
    else:
        agrees = found == published
    if not agrees:
        sys.exit(f"{claim}: found {found}, and the paper has {published}")
    print(f"  {claim}: {found}")


def paths(up, level, down):
    return WeightedMotzkinPaths(StepWeights(up, level, down))


print("Remark 1.2, no way back to the floor")
check("returns", paths("k + 1", "k + 2", "k").returns(5), [1, 2, 4, 8, 16])

print("Example 2.4, Dyck paths of index 2")
dyck = paths("k + 1", 0, "k + 3")
K = dyck.kernel()
check("X", K.flow(closed_form=True), tan(t))
check("rho", K.inverse_flow(closed_form=True), x.arctan())
check("F", K.integrating_factor(closed_form=True), sin(t) ** 2 / cos(t))
check("L", K.volterra_kernel(closed_form=True), 2 * sin(t))
check("w", dyck.factorization().closed_form(), sec(t) ** 3 / (1 - x * tan(t)))
check("returns", K.returns(9, "beta")[::2], [1, 3, 33, 723, 25953])

print("Example 3.5, a closed bridge")
closed = paths("k + 1", "k + 1", "k + 2")
c, d = sqrt(3) * cos(sqrt(3) * t / 2), sin(sqrt(3) * t / 2)
a = closed.shifted_floor().free_series(closed_form=True)
check("a", a, (x * c + (x + 2) * d) / (c - (2 * x + 1) * d))
check("w", closed.factorization().closed_form(), 3 / ((c - d) * (c - (2 * x + 1) * d)))
check("W", closed.factorization().return_series(closed_form=True), 3 / (c - d) ** 2)

print("Example 3.6, an open bridge")
opened = paths("k + 2", "k + 1", "k + 2")
S = opened.shifted_floor()
check("P_0, P_1, P_2", opened.triangle(3), [[1], [1, 2], [5, 6, 6]])
check("a_1, a_2", [S.free_row(n).list() for n in (1, 2)], [[1, 1, 2], [1, 6, 6, 6]])
check(
    "f_3, lambda_1, lambda_2", [S.free_row(3)[0], S.entry_row(1)[0], S.entry_row(2)[0]], [6, 0, 1]
)
check("returns", S.returns(5), [1, 1, 5, 17, 97])

print("Remark 3.7, integer index and integer weights")
indices = [AffineWeights(down=down).boundary_index() for down in ("k/2 + 3/2", "3k + 5")]
check("indices", indices, [2, QQ((2, 3))])

print("Corollary 4.4, powers of the secant")
secant = paths("k + 1", 0, "k + p")
check("w", secant.factorization().closed_form(), sec(t) ** p / (1 - x * tan(t)))
leading = [W.leading_coefficient() for W in secant.returns(9)[::2]]
print(f"  leading coefficients in p: {leading}, where the paper has 1")

print("Section 4, with level steps")
H, D = paths("k + 1", "k + 1", "k + p").factorization(), (c - d) / sqrt(3)
check("Y", H.height_factor(closed_form=True), 2 * d / (sqrt(3) * D))
check("W", H.return_series(closed_form=True), exp((1 - p / 2) * t) * D**-p)
series = closed.factorization().return_series()
check("returns at p = 2", [series[n] * factorial(n) for n in range(6)], [1, 1, 3, 9, 39, 189])

print("Corollary 5.4, the Hankel product")
W = opened.returns(7)
determinant = matrix(4, 4, lambda i, j: W[i + j]).det()
check("Delta_3", opened.jacobi_fraction().hankel_determinant(3), determinant)

print("Section 5.2 and Appendix E, the queue (4, 3, 2)")
Q, nu = BirthDeathProcess(4, 3, 2), QQ((3, 2))
check("X", Q.flow(), 1 - exp(-2 * t))
check("F", Q.integrating_factor(), (1 - exp(-2 * t)) ** nu * exp(2 * (exp(-2 * t) - 1)))
top, bottom = (hypergeometric([b], [nu + 1 + s / 2], -2) for b in (nu + 1, nu))
check("transform", Q.laplace_transform().expression(), top / (s * bottom))

folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
letters = ZZ["a0, a1, a2, a3, b0, b1, b2, c0, c1, c2, c3"].gens()
figures = {
    "1a": WeightedMotzkinPaths().plot(4),
    "1b": paths(letters[:4], letters[7:], letters[4:7]).plot(3),
    "2a": paths(letters[:4], 0, letters[4:7]).plot(4),
    "2b": dyck.plot(6),
    "3a": closed.plot(4),
    "3b": closed.shifted_floor().plot(4, "free"),
    "4a": S.plot(4, "free"),
    "4b": S.plot(4, "corrected"),
}
for name, figure in figures.items():
    figure.save(str(folder / f"figure_{name}.png"))
print(f"Wrote {len(figures)} figures to {folder.resolve()}")
