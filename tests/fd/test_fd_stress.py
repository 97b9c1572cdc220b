import math

import numpy as np
import pytest

import hiprec
from hiprec import HiprecWarning, InputError, PowerSumWall, PowerWall, crosscheck, fd

pytestmark = pytest.mark.filterwarnings("error::hiprec.errors.HiprecWarning")


@pytest.mark.parametrize(
    ("wall", "z"),
    [
        (PowerWall(1), [-1, 0.3, 9]),
        (PowerWall("2.5"), [0.5]),
        (PowerWall(6), [-100, 0, 0.5, 1, 2, 5]),
        (PowerWall(4, coupling=10**6), [-0.1, 0.075]),
        (PowerSumWall("z^2 + 3*z^6"), [0.7]),
    ],
    ids=str,
)
def test_stress_has_six_digits(wall, z):
    beta = [["1/20"], ["minimal"]]
    true = hiprec.stress(wall, z, beta, mu=2, digits=10).to_float()
    for name, values in fd.stress(wall, z, beta, mu=2).values().items():
        np.testing.assert_allclose(values, true[name], rtol=1e-6, err_msg=name)


def test_what_diverges_at_the_foot_is_nan():
    result = fd.stress(PowerWall(2), 0, [0, "conformal"])
    assert np.isnan(result.phi2_zz).all()
    assert math.isnan(result.T00[0])
    assert result.T00[1] == result.Tzz[0] == 0
    assert result.phi2[0] == pytest.approx(float(hiprec.stress(PowerWall(2), 0).phi2), rel=1e-8)


def test_a_poor_wkb_tail_gets_a_warning_and_a_larger_cutoff_mends_it():
    wall, true = PowerWall(20), float(crosscheck.stress(PowerWall(20), 1, digits=8)["T00"])
    with pytest.warns(HiprecWarning, match="at z = 1, .* the WKB formula misses"):
        assert abs(fd.stress(wall, 1, g_end=1).T00 / true - 1) > 1e-5
    assert abs(fd.stress(wall, 1, g_end=1, cutoff=80).T00 / true - 1) < 1e-6


def test_a_pressure_below_the_rounding_gets_a_warning():
    with pytest.warns(HiprecWarning, match="at z = 0.01, Tzz is so small"):
        assert abs(fd.stress(PowerWall(6), [0.01, 1]).Tzz[0]) < 1e-10


def test_a_value_depends_neither_on_the_other_rows_nor_on_the_jobs():
    table = fd.stress(PowerWall(2), [1, 0.5], jobs=2).values()
    assert fd.stress(PowerWall(2), 0.5).values() == {name: values[1] for name, values in table.items()}


def test_a_point_past_the_range_at_the_cutoff_is_refused():
    with pytest.raises(InputError, match=r"^z = 13\.0: .* for kappa = 25$"):
        fd.stress(PowerWall(1), 13)


def test_a_point_too_far_outside_is_refused():
    with pytest.raises(InputError, match=r"^z = -1000\.0: .* limit of -100$"):
        fd.stress(PowerWall(6), [1, -1000])
