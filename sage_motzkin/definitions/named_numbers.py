"""The sequences and the arithmetic functions that a formula may call by name."""

from collections.abc import Callable
from typing import NamedTuple

from sage.arith.misc import (
    bernoulli,
    euler_phi,
    gcd,
    moebius,
    nth_prime,
    number_of_divisors,
    sigma,
)
from sage.combinat.combinat import (
    bell_number,
    euler_number,
    fibonacci,
    lucas_number1,
    stirling_number1,
    stirling_number2,
)
from sage.combinat.partition import number_of_partitions
from sage.functions.log import harmonic_number
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from sage_motzkin.series.linear_recurrence import LinearRecurrence


class NamedNumbers(NamedTuple):
    r"""
    A function of ``arity`` integers, of which the first lies between ``least`` and ``most``.

    A sequence may have a ``recurrence`` `\sum_i p_i(n) a(n - i) = 0`, given by the lists of the
    coefficients of the `p_i`. It holds wherever all its terms are defined.
    """

    value: Callable[..., RingElement]
    least: int = 0
    most: int = 10**4
    recurrence: tuple[list[int], ...] = ()
    arity: int = 1

    def linear_recurrence(self, field: Parent) -> LinearRecurrence:
        """Return the recurrence, with its coefficients over ``field``."""
        coefficients = [*map(PolynomialRing(field, "n_"), self.recurrence)]
        return LinearRecurrence(coefficients, self.least + len(coefficients) - 1)


def _motzkin(n: Integer) -> Integer:
    terms = (n.binomial(2 * k) * ZZ(2 * k).binomial(k) // (k + 1) for k in range(n // 2 + 1))
    return ZZ.sum(terms)


def _pell(n: Integer) -> Integer:
    return ZZ(lucas_number1(n, 2, -1))


def _signed_stirling(n: Integer, k: Integer) -> Integer:
    return (-1) ** (n - k) * stirling_number1(n, k) if 0 <= k <= n else ZZ.zero()


def _set_partitions(n: Integer, k: Integer) -> Integer:
    return stirling_number2(n, k) if 0 <= k <= n else ZZ.zero()


_FAR = 10**7
#: The functions by the names under which they are printed. The conventions are those of the OEIS.
NAMED = {
    "Fibonacci": NamedNumbers(fibonacci, -_FAR, _FAR, ([1], [-1], [-1])),
    "Lucas": NamedNumbers(
        lambda n: fibonacci(n - 1) + fibonacci(n + 1), -_FAR, _FAR, ([1], [-1], [-1])
    ),
    "Pell": NamedNumbers(_pell, 0, _FAR, ([1], [-2], [-1])),
    "Catalan": NamedNumbers(lambda n: (2 * n).binomial(n) // (n + 1), 0, _FAR, ([1, 1], [2, -4])),
    "Motzkin": NamedNumbers(_motzkin, recurrence=([2, 1], [-1, -2], [3, -3])),
    "Harmonic": NamedNumbers(
        lambda n: QQ(harmonic_number(n)), 0, 10**6, ([0, 1], [1, -2], [-1, 1])
    ),
    "double_factorial": NamedNumbers(
        lambda n: max(n, ZZ.zero()).multifactorial(2), -1, 10**6, ([1], [], [0, -1])
    ),
    "Bell": NamedNumbers(bell_number),
    "Bernoulli": NamedNumbers(bernoulli),
    "Euler": NamedNumbers(euler_number),
    "numbpart": NamedNumbers(number_of_partitions, most=_FAR),
    "Stirling1": NamedNumbers(_signed_stirling, arity=2),
    "Stirling2": NamedNumbers(_set_partitions, arity=2),
    "prime": NamedNumbers(nth_prime, 1, _FAR),
    "phi": NamedNumbers(euler_phi, 1, 10**30),
    "sigma": NamedNumbers(sigma, 1, 10**30),
    "tau": NamedNumbers(number_of_divisors, 1, 10**30),
    "mu": NamedNumbers(moebius, 1, 10**30),
    "gcd": NamedNumbers(gcd, -(10**1000), 10**1000, arity=2),
}
#: Other names of those functions, and of a few that Sage has. Names are compared in lower case.
OTHER_NAMES = {
    "a000032": "Lucas",
    "a000040": "prime",
    "a000041": "numbpart",
    "a000045": "Fibonacci",
    "a000108": "Catalan",
    "a000110": "Bell",
    "a000129": "Pell",
    "a000142": "factorial",
    "a001006": "Motzkin",
    "a006882": "double_factorial",
    "bell_number": "Bell",
    "besseli": "bessel_I",
    "besselj": "bessel_J",
    "catalan_number": "Catalan",
    "catalannumber": "Catalan",
    "ceiling": "ceil",
    "fib": "Fibonacci",
    "harmonic_number": "Harmonic",
    "harmonicnumber": "Harmonic",
    "lambertw": "lambert_w",
    "lucasl": "Lucas",
    "pochhammer": "rising_factorial",
    "seriesreversion": "Series_Reversion",
    "serreverse": "Series_Reversion",
    "stirlings1": "Stirling1",
    "stirlings2": "Stirling2",
}
#: The ordinary series that a clause such as "c(x) is the g.f. of A000108" may name. Each is the only
#: power series `y` that equals the given expression in `x` and `y`.
NAMED_SERIES = {
    "A000045": "x/(1 - x - x^2)",
    "A000108": "1 + x*y^2",
    "A000984": "1/sqrt(1 - 4*x)",
    "A001003": "1 - x*y + 2*x*y^2",
    "A001006": "1 + x*y + x^2*y^2",
    "A001764": "1 + x*y^3",
    "A002293": "1 + x*y^4",
    "A002294": "1 + x*y^5",
    "A002295": "1 + x*y^6",
    "A002296": "1 + x*y^7",
    "A002426": "1/sqrt(1 - 2*x - 3*x^2)",
    "A005043": "1/(1 + x) + x*y^2",
    "A006318": "1 + x*y + x*y^2",
    "A007556": "1 + x*y^8",
}
#: The numbers of those series that a clause may also name in words.
SERIES_IN_WORDS = {"catalan": "A000108", "fibonacci": "A000045", "motzkin": "A001006"}
