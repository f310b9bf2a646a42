"""A function of the index that has one formula on each residue class."""

from collections.abc import Callable
from typing import NamedTuple

from sage.functions.other import cases, floor
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_motzkin._support.expressions import value_at
from sage_motzkin._support.typesetting import written


class Piecewise(NamedTuple):
    """
    The ``by_residue`` by their residues `c`, at `n = modulus*k + c`; the others are zero.

    EXAMPLES::

        sage: from sage_motzkin.sequences.piecewise import Piecewise
        sage: n, k = var("n, k")
        sage: f = Piecewise(n, k, 3, {1: 2^k})
        sage: f.text(False), [f.expression().subs(n=i) for i in range(8)]
        ('2^k if n = 3*k+1, and 0 otherwise', [0, 1, 0, 0, 2, 0, 0, 4])
    """

    n: Expression
    k: Expression
    modulus: int
    by_residue: dict[int, Expression]

    def variable(self) -> Expression:
        """Return the variable of the pieces, which is `n` if there is only one class."""
        return self.n if self.modulus == 1 else self.k

    def mapped(self, change: Callable[[Expression], Expression]) -> "Piecewise":
        """Return the function with ``change`` applied to each piece."""
        return self._replace(by_residue={c: change(piece) for c, piece in self.by_residue.items()})

    def at(self, index: int) -> Expression | None:
        """Return the value at an integer, or ``None`` if the formula has a pole there."""
        k, c = divmod(index, self.modulus)
        return value_at(self.by_residue.get(c, SR.zero()), {self.n: index, self.k: k})

    def expression(self) -> Expression:
        """Return the function as one expression in `n`."""
        n, m = self.n, self.modulus
        if m == 1:
            return self.by_residue.get(0, SR.zero())
        # Sage evaluates every piece. So each gets the next index of its class, where it has a value.
        branches = [
            (n - m * floor(n / m) == c, piece.subs({self.k: floor((n + m - 1 - c) / m)}))
            for c, piece in sorted(self.by_residue.items())
        ]
        return cases(branches + [(True, 0)] * (len(branches) < m))

    def text(self, typeset: bool) -> str:
        """Return the function as text or LaTeX."""
        if self.modulus == 1:
            return written(self.expression(), typeset)
        clauses = [
            (written(piece, typeset), f"{self.n} = {written(self.modulus * self.k + c, typeset)}")
            for c, piece in sorted(self.by_residue.items())
        ]
        has_zeros = len(clauses) < self.modulus
        if typeset:
            rows = [*map(" & ".join, clauses), *[r"0 & \text{otherwise}"] * has_zeros]
            return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"
        return ", ".join(map(" if ".join, clauses)) + ", and 0 otherwise" * has_zeros
