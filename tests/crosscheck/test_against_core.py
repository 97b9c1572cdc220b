"""The certified core against the independent route, where no value is listed."""

import pytest

import hiprec
from hiprec import PowerSumWall, PowerWall, crosscheck

from support import assert_narrow


def assert_agree(result, estimates):
    midpoints = result.to_mpmath()
    for name, estimate in estimates.items():
        assert (estimate is None) == (getattr(result, name) is None), name
        if estimate is not None:
            assert_narrow(getattr(result, name), 16)
            assert estimate.agrees(midpoints[name]), f"{name}: {estimate} against {midpoints[name]}"


@pytest.mark.parametrize(
    "wall", [PowerWall("1/2"), PowerWall(30, "1/7"), PowerSumWall("z^1.5 + 3*z^6")], ids=str
)
@pytest.mark.parametrize("kappa", [0, "0.3", 50])
@pytest.mark.parametrize("z", [-2, 0, "0.001", "1.3"])
def test_green(wall, kappa, z):
    certified = hiprec.green(wall, kappa, z, digits=20, basis=True)
    assert_agree(certified, crosscheck.green(wall, kappa, z, basis=True))


@pytest.mark.parametrize(
    ("wall", "z"),
    [
        (PowerWall("1/2"), 9),
        (PowerWall(2), 0),
        (PowerWall(3, coupling=5), "0.001"),
        (PowerWall(12), -2),
        (PowerWall(30), 9),
        (PowerWall(50), "0.5"),
        (PowerSumWall("z + 3*z^6"), "0.7"),
    ],
    ids=str,
)
def test_stress(wall, z):
    for beta, mu in [("1/20", 1), ("conformal", "2.5")]:
        certified = hiprec.stress(wall, z, beta, mu=mu, digits=16)
        assert_agree(certified, crosscheck.stress(wall, z, beta, mu=mu, digits=12))
