"""The certified core beside SciPy and mpmath: python -m benchmarks.core [part ...]."""

from __future__ import annotations

import random
import sys
from fractions import Fraction

import mpmath
import numpy as np

from benchmarks.harness import cold, seconds, show, show_costs
from benchmarks.scipy_methods import sextic_green, sextic_phi2
from benchmarks.tables import HIPREC, run
from hiprec import PowerWall, green, stress

SEXTIC = PowerWall(6)
MILD_POINTS = ["-10", "-1", "-0.001", "0.001", "0.1", "1", "1.5", "2", "2.5", "3", "4", "6", "10"]
HARD_POINTS = ["-1", "0", "0.01", "0.5", "0.9", "1", "1.05", "1.1", "1.15", "1.18", "1.2", "1.3", "2"]
# α, coupling, z and digits.
CORNERS = [
    *(("200", "1", z, 30) for z in ("1e6", "1000")),
    ("100", "1", "1e6", 30),
    ("150", "1", "1e4", 30),
    ("80", "1", "1e5", 10),
    ("200", "1", "100", 10),
    *((alpha, c, z, 30) for alpha in ("1e-12", "200") for c in ("1e-30", "1e30") for z in ("1e-30", "1e6")),
]


def grid(count: int) -> list[Fraction]:
    """The points of `--z 0.02:2:count`."""
    return [Fraction(1, 50) + Fraction(99, 50) * Fraction(i, count - 1) for i in range(count)]


def table(digits: int, count: int = 100) -> None:
    for z in grid(count):
        stress(SEXTIC, z, digits=digits)


def point(alpha: str, z: str, digits: int = 30, coupling: str = "1") -> None:
    stress(PowerWall(alpha, coupling), z, digits=digits)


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


def command_table(digits: int, repeat: int = 5) -> tuple[float, float]:
    """Return the least times of the command, less its start-up, and of SciPy. They take turns.

    Start-up is the same command for one row deep in the wall, which takes a millisecond and shares no series.
    """
    command = [*HIPREC, "stress", "--alpha=6", f"--digits={digits}"]
    arguments, start_up = [*command, "--z=0.02:2:100"], [*command, "--z=1e6"]
    times = [
        (run(arguments)[0], run(start_up)[0], seconds(lambda: scipy_table(False), repeat=1))
        for _ in range(repeat)
    ]
    whole, start, scipy = map(min, zip(*times, strict=True))
    return whole - start, scipy


def targets() -> None:
    show("100 rows, 30 digits / SciPy, all κ together", *command_table(30), 2)
    show("100 rows, 15 digits / the same", *command_table(15), 1.3)
    together = seconds(lambda: scipy_table(False))
    show("one point, 100 digits / the same", cold(point, "6", "0.5", 100, repeat=3).seconds, together, 10)
    show("one g, 30 digits / DOP853", *random_greens(30, 100), 0.085)
    show("one g, 1000 digits / DOP853", *random_greens(1000, 30), 2.8)
    odefun = cold(odefun_green, 2, "0.5").seconds
    show("one g, 30 digits / odefun", seconds(lambda: one_green(30)), odefun, 0.01)


def corners() -> None:
    for alpha, coupling, z, digits in CORNERS:
        cost = cold(point, alpha, z, digits, coupling)
        verdict = "met" if cost.seconds < 2 and cost.megabytes < 500 else "MISSED"
        name = f"α = {alpha}, coupling {coupling}, z = {z}, {digits} digits"
        print(
            f"{name:<52} {cost.seconds:9.3g} s {cost.megabytes:6.0f} MB  (2 s, 500 MB: {verdict})", flush=True
        )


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
        *((f"{count} calls, 30 digits", table, 30, count) for count in (100, 1000)),
        *((f"one point, α = {alpha}, z = 1", point, alpha, "1") for alpha in ("1", "6", "20", "50", "200")),
    ]
    show_costs(cases)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (targets, corners, points, growth)}
    for name in sys.argv[1:] or parts:
        parts[name]()
