import numpy as np
from linear_wall import green

from hiprec import PowerWall
from hiprec.testing import assert_array, assert_function


def test_against_the_shipped_table(hiprec_green):
    rows = hiprec_green.where(alpha=1, z=lambda z: z >= 0, kappa=lambda kappa: kappa <= 2)
    rows.assert_function(green, "g", rtol=1e-12)


def test_an_array():
    z = np.linspace(0, 3, 7)
    assert_array(green(1.5, z), "g", PowerWall(1), kappa=1.5, z=z, rtol=1e-12)


def test_random_points():
    kappa, z = np.random.default_rng(1).uniform(0, 2, (2, 20))
    assert_function(green, "g", PowerWall(1), kappa=kappa, z=z, rtol=1e-12)
