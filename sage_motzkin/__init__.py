r"""
Motzkin paths with height-dependent step weights

A step rule is data, and everything else is a view of it. An up step leaving
height `k` weighs ``up(k)``, a level step at height `k` weighs ``level(k)``,
and a down step **arriving at** height `k` weighs ``down(k)``.

EXAMPLES::

    sage: from sage_motzkin import *
    sage: M = WeightedMotzkinPaths(AffineWeights(up="k + 1", down="k + 3"))
    sage: M.returns(9)
    [1, 0, 3, 0, 33, 0, 723, 0, 25953]
    sage: M.return_series()
    1 + 3/2*t^2 + 11/8*t^4 + 241/240*t^6 + O(t^7)

The theory of affine rules is that of [Ome]_.
"""

# ruff: noqa: E402

import sage.version

from sage_motzkin._support.version import VERSION, require_sage

require_sage(sage.version.version)
__version__ = VERSION

# In plain Python, Sage's modules only import once sage.all has.
import sage.all

from sage_motzkin._support.errors import NotKnown
from sage_motzkin._support.lazy_series import coefficients_of as _coefficients_of  # noqa: F401
from sage_motzkin._support.pickling import saved_expression as _saved_expression  # noqa: F401
from sage_motzkin.bfile.saving import write_bfile
from sage_motzkin.bfile.sequence_file import read_sequence
from sage_motzkin.birth_death.process import BirthDeathProcess
from sage_motzkin.jacobi.hankel import hankel_transform
from sage_motzkin.kernel.differential_kernel import DifferentialKernel
from sage_motzkin.kernel.factorization import HeightFactorization
from sage_motzkin.kernel.shifted_floor import ShiftedFloorModel
from sage_motzkin.objects.continued_fraction import ContinuedFraction
from sage_motzkin.objects.jacobi_fraction import JacobiFraction
from sage_motzkin.paths.facade import WeightedMotzkinPaths
from sage_motzkin.recognition.match import RuleMatch
from sage_motzkin.recognition.search import recognize
from sage_motzkin.sequence_object.combinatorial_sequence import CombinatorialSequence
from sage_motzkin.spectral.quotient import HypergeometricQuotient
from sage_motzkin.sweeps import SweepFailure, sweep
from sage_motzkin.weights.affine import AffineWeights
from sage_motzkin.weights.step import StepWeights

__all__ = [
    "AffineWeights",
    "BirthDeathProcess",
    "CombinatorialSequence",
    "ContinuedFraction",
    "DifferentialKernel",
    "HeightFactorization",
    "HypergeometricQuotient",
    "JacobiFraction",
    "NotKnown",
    "RuleMatch",
    "ShiftedFloorModel",
    "StepWeights",
    "SweepFailure",
    "WeightedMotzkinPaths",
    "hankel_transform",
    "read_sequence",
    "recognize",
    "sweep",
    "write_bfile",
]
