"""Closed forms that are found from terms, against the functions that gave those terms."""

import pytest
from sage.all import SR, factorial, latex, var

from sage_motzkin import CombinatorialSequence

x, t, z, a = var("x t z a")


@pytest.mark.parametrize(
    "name", ["sin", "cos", "sinh", "cosh", "arcsin", "arctan", "arcsinh", "arctanh"]
)
@pytest.mark.parametrize("argument", [z, 3 * z / 2])
def test_an_elementary_function_keeps_its_name(name, argument):
    f = SR(f"{name}(z)").subs(z=argument)
    terms = [f.diff(z, n).subs(z=0) / factorial(n) for n in range(26)]
    assert CombinatorialSequence(terms).ordinary_series(closed_form=True).is_trivially_equal(f)


@pytest.mark.parametrize(
    "square", ["1 - 2x - 3x^2", "1 - 6x + x^2", "1 - 2x + 5x^2", "1 - 2a*x + x^2"]
)
def test_the_exponential_series_of_central_coefficients(square):
    S = CombinatorialSequence(ogf=f"3/sqrt({square})")
    series = S.exponential_series(closed_form=True).taylor(t, 0, 6)
    for n, term in enumerate(S.terms(7)):
        assert (series.coefficient(t, n) * factorial(n) - term).expand().is_trivial_zero()


def test_a_typeset_recurrence_has_its_first_values():
    for text in ("a(n) = n*a(n-1) + a(n-2)", "a(n) = a(n-1)^2 + a(n-2)"):
        recurrence = CombinatorialSequence([2, 7], recurrence=text).recurrence()
        assert latex(recurrence).endswith(r"a_{0} = 2, \quad a_{1} = 7")
