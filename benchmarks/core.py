"""The certified core beside SciPy and mpmath: python -m benchmarks.core [targets] [points] [growth]."""

from __future__ import annotations

import random
import sys
from fractions import Fraction

import mpmath
import numpy as np

from benchmarks.harness import cold, seconds, show
from benchmarks.scipy_methods import sextic_green, sextic_phi2
from hiprec import PowerWall, green, stress

SEXTIC = PowerWall(6)
MILD_POINTS = ["-10", "-1", "-0.001", "0.001", "0.1", "1", "1.5", "2", "2.5", "3", "4", "6", "10"]
HARD_POINTS = ["-1", "0", "0.01", "0.5", "0.9", "1", "1.05", "1.1", "1.15", "1.18", "1.2", "1.3", "2"]


def grid(count: int) -> list[Fraction]:
    """The points of `--z 0.02:2:count`."""
    return [Fraction(1, 50) + Fraction(99, 50) * Fraction(i, count - 1) for i in range(count)]


def table(digits: int, count: int = 100) -> None:
    for z in grid(count):
        stress(SEXTIC, z, digits=digits)


def point(alpha: str, z: str, digits: int = 30) -> None:
    stress(PowerWall(alpha), z, digits=digits)


def one_green(digits: int) -> None:
    green(SEXTIC, 2, "0.5", digits=digits)


def scipy_table(per_kappa: bool) -> None:
    sextic_phi2(np.array(grid(100), dtype=float), per_kappa=per_kappa)


def odefun_green(kappa: int, z: str) -> object:
    """g at 30 digits, from F started 40 e-folds into the wall."""
    with mpmath.workdps(30):
        deep, x = mpmath.mpf("3.6"), mpmath.mpf(z)
        F = mpmath.odefun(lambda s, y: (y[1], (kappa**2 + (deep - s) ** 6) * y[0]), 0, (1, deep**3))(deep - x)
        H = mpmath.odefun(lambda t, y: (y[1], (kappa**2 + t**6) * y[0]), 0, (1, kappa))(x)
        return 1 / (F[1] / F[0] + H[1] / H[0])


def random_greens(digits: int, count: int) -> tuple[float, float]:
    """Return the mean times of hiprec and SciPy, with a new κ and z in each call."""
    draw = random.Random(digits)
    cases = [
        (Fraction(draw.randint(100, 10_000), 1000), Fraction(draw.randint(20, 2000), 1000))
        for _ in range(count)
    ]
    ours = seconds(lambda: [green(SEXTIC, kappa, z, digits=digits) for kappa, z in cases], repeat=1)
    theirs = seconds(lambda: [sextic_green(float(kappa), float(z)) for kappa, z in cases], repeat=1)
    return ours / count, theirs / count


def targets() -> None:
    together, per_kappa = cold(scipy_table, False, repeat=5).seconds, cold(scipy_table, True).seconds
    thirty = cold(table, 30, repeat=3)
    show("table, 30 digits / SciPy, one κ at a time", thirty.seconds, per_kappa, 1)
    show("table, 30 digits / SciPy, all κ together", thirty.seconds, together, 5)
    show("table, 15 digits / SciPy, all κ together", cold(table, 15, repeat=5).seconds, together, 2)
    show("one point, 100 digits / the same", cold(point, "6", "0.5", 100, repeat=3).seconds, together, 10)
    show("one g, 30 digits / DOP853", *random_greens(30, 100), 0.2)
    show("one g, 1000 digits / DOP853", *random_greens(1000, 30), 5)
    show(
        "one g, 30 digits / odefun",
        seconds(lambda: one_green(30)),
        cold(odefun_green, 2, "0.5").seconds,
        0.01,
    )
    show("1000 points / 100 points", cold(table, 30, 1000).seconds, thirty.seconds, 11)
    print(f"peak memory of the table at 30 digits: {thirty.megabytes:.0f} MB (at most 300)")


def points() -> None:
    per_kappa = cold(scipy_table, True).seconds
    for alpha, zs in (
        *((alpha, MILD_POINTS) for alpha in ("0.5", "2", "6", "11.5", "12")),
        ("100", HARD_POINTS),
    ):
        time, z = max((cold(point, alpha, z).seconds, z) for z in zs)
        show(f"slowest point at α = {alpha} (z = {z}) / SciPy, one κ at a time", time, per_kappa, 0.5)


def growth() -> None:
    cases = [
        *((f"one g, {digits} digits", one_green, digits) for digits in (100, 1000, 10_000)),
        *((f"one point, {digits} digits", point, "6", "0.5", digits) for digits in (15, 30, 100, 300)),
        *((f"table of {count} rows", table, 30, count) for count in (100, 1000, 10_000)),
        *((f"one point, α = {alpha}, z = 1", point, alpha, "1") for alpha in ("1", "6", "20", "50", "200")),
    ]
    for name, *call in cases:
        cost = cold(*call)
        print(f"{name:<32} {cost.seconds:9.3g} s {cost.megabytes:6.0f} MB", flush=True)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("targets", "points", "growth"):
        {"targets": targets, "points": points, "growth": growth}[part]()
