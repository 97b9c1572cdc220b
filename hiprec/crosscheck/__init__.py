"""A second, independent route to hiprec's values: the paper's formulas as printed, in mpmath.

Nothing here is certified, and no numerical code is shared with the rest of the package.
See docs/cross-check.md.
"""

from hiprec.crosscheck.estimates import Estimate, OutOfReachError
from hiprec.crosscheck.expansions import coefficients, wkb
from hiprec.crosscheck.green_function import green
from hiprec.crosscheck.reflection import casimir
from hiprec.crosscheck.shooting import eigenvalue
from hiprec.crosscheck.tensor import stress

__all__ = ["Estimate", "OutOfReachError", "casimir", "coefficients", "eigenvalue", "green", "stress", "wkb"]
