"""A fast code to be tested: the Green function inside the wall V = z, in float64."""

import sys

import numpy as np
from scipy.special import airy


def green(kappa, z):
    ai, _, bi, _ = airy(kappa**2 + z)
    ai0, ai0_z, bi0, bi0_z = airy(kappa**2)
    reflection = (kappa * bi0 - bi0_z) / (ai0_z - kappa * ai0)
    return np.pi * ai * (bi + reflection * ai)


if __name__ == "__main__":
    kappa, z = (axis.ravel() for axis in np.meshgrid([0.5, 1, 2], np.linspace(0, 2, 21)))
    np.savetxt(sys.stdout, np.column_stack([kappa, z, green(kappa, z)]), header="kappa z g")
