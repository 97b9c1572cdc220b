"""The paper's numerical solution in float64: sixth-order finite differences and a banded Cholesky solve.

The results are plain floats, and none is certified. See docs/finite-differences.md.
"""

from hiprec.fd.green_function import FloatGreen, FloatGreenBasis, green
from hiprec.fd.tensor import FloatStress, stress

__all__ = ["FloatGreen", "FloatGreenBasis", "FloatStress", "green", "stress"]
