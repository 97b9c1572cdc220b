"""Making and verifying fits and finding zeros beside a table, and the values of dense rows beside SciPy."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from benchmarks.harness import cold, show
from benchmarks.scipy_methods import sextic_phi2
from hiprec import Fit, PowerWall, Profile, fit, stress, tabulate, verify, zeros
from hiprec.fits.dense import stress_rows
from hiprec.fits.subject import QUANTITIES

SEXTIC, STEP = PowerWall(6), Profile("2*(1 + tanh(z))")
ROWS = 10_000


def table() -> None:
    tabulate("stress", alpha=6, z="0.02:2:100")


def tensor_fit() -> Fit:
    return fit("stress", SEXTIC, z="0.01:2", beta="conformal", rtol="1e-13", atol="1e-16")


def green_fit() -> Fit:
    return fit("green", SEXTIC, kappa="0:50", z="0.1:2", rtol="1e-12", atol="1e-14")


def verified(found: Fit) -> None:
    assert verify(found.to_table())


def energy_zeros() -> None:
    zeros(SEXTIC, z="0.01:2")


def fits() -> None:
    beside = cold(table, repeat=3).seconds
    for name, make, at_most in (("the tensor", tensor_fit, 5), ("g in κ and z", green_fit, 50)):
        cost = cold(make)
        show(f"fit of {name} / the 100-row table", cost.seconds, beside, at_most)
        print(f"  peak memory: {cost.megabytes:.0f} MB")
        show("  verifying it / the same", cold(verified, make()).seconds, beside)
    show("zeros of T00, 30 digits / the same", cold(energy_zeros).seconds, beside)


def grid(lower: Fraction, upper: Fraction, count: int) -> list[Fraction]:
    return [lower + (upper - lower) * Fraction(n, count - 1) for n in range(count)]


def modelled(wall: PowerWall | Profile, points: list[Fraction], digits: int, names: tuple[str, ...]) -> None:
    assert all(stress_rows(wall, points, [Fraction(0)] * len(points), Fraction(1), digits, names))


def alone(wall: Profile, points: list[Fraction]) -> None:
    stress(wall, points, digits=33)


def scipy_table() -> None:
    sextic_phi2(np.linspace(0.02, 2, ROWS), per_kappa=False)


def dense() -> None:
    """Only the values: benchmarks.tables and benchmarks.check time the whole commands."""
    beside, points = cold(scipy_table, repeat=3).seconds, grid(Fraction(1, 50), Fraction(2), ROWS)
    for digits, names in ((33, QUANTITIES["stress"]), (18, ("T00",))):
        cost = cold(modelled, SEXTIC, points, digits, names)
        show(f"{ROWS} sextic rows of {len(names)} values, {digits} digits / SciPy", cost.seconds, beside)
    points = grid(Fraction(-3), Fraction(3), ROWS)
    cost = cold(modelled, STEP, points, 33, QUANTITIES["stress"])
    show(
        f"{ROWS} rows of a profile / 100 of them one by one",
        cost.seconds,
        cold(alone, STEP, points[::100]).seconds,
    )


if __name__ == "__main__":
    fits()
    dense()
