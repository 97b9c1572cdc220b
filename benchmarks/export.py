"""Exported C beside libm's `pow`, and beside baobzi (`pip install baobzi`) or else SciPy's PPoly.

Run `python -m benchmarks.export`. It needs gcc.
"""

from __future__ import annotations

import ctypes
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline

import hiprec
from benchmarks.harness import seconds, show

WALL = hiprec.PowerWall(6)
CALLS, ROUNDS = 100_000, 10
FLAGS = ["-O2"], ["-O3", "-march=native"]
# The loops are in a file of their own, so that each value is a real call.
LOOPS = """
#include <math.h>
double wall_T00(double), wall_g(double, double);
#define LOOP(name, value) void name(int n, const double *kappa, const double *z, double *out) \\
    { for (int i = 0; i < n; i++) out[i] = value; }
LOOP(power, pow(z[i], 2.7))
LOOP(energy, wall_T00(z[i]))
LOOP(green, wall_g(kappa[i], z[i]))
"""


def each(work: Callable[[], object]) -> float:
    """Return the time of one value, where `work` makes CALLS of them."""
    return seconds(lambda: [work() for _ in range(ROUNDS)], repeat=15) / (CALLS * ROUNDS)


def loop(library: ctypes.CDLL, name: str, kappa: np.ndarray, z: np.ndarray) -> Callable[[], np.ndarray]:
    """Return a call of one of the loops."""
    out = np.empty_like(z)

    def run() -> np.ndarray:
        library[name](len(z), *(ctypes.c_void_p(array.ctypes.data) for array in (kappa, z, out)))
        return out

    return run


def rival(truth: Callable[[np.ndarray], np.ndarray]) -> dict[str, Callable[[np.ndarray], np.ndarray]]:
    """Return other fits of T00 at the same tolerance, by name."""
    try:
        from baobzi import Baobzi
    except (ImportError, OSError):
        knots = np.geomspace(0.01, 2, 20_000)
        return {"PPoly, 20 000 cubics": CubicSpline(knots, truth(knots))}
    box = np.array([1.005]), np.array([0.995])
    return {
        f"baobzi, order {order}": Baobzi(lambda z: float(truth(z[0])), 1, order, *box, 1e-13)
        for order in (8, 12)
    }


def main() -> None:
    """Print the ratios, and each worst error in units of the tolerance."""
    setting = {"beta": "conformal", "quantity": "T00"}
    energy = hiprec.fit("stress", WALL, z="0.01:2", rtol="1e-13", atol="1e-16", **setting)
    green = hiprec.fit("green", WALL, kappa="0:50", z="0.1:2", quantity="g", rtol="1e-12", atol="1e-14")
    # A little wider, since baobzi's box is rounded.
    sharp = hiprec.fit("stress", WALL, z="0.009:2.1", rtol="1e-17", atol="1e-22", **setting).T00
    random = np.random.default_rng(0)
    kappa, z, far = (random.uniform(*ends, CALLS) for ends in ((0, 50), (0.01, 2), (0.1, 2)))

    def excess(values: np.ndarray) -> float:
        return np.max(abs(values - sharp(z)) / (1e-16 + 1e-13 * abs(sharp(z))))

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "loops.c").write_text(LOOPS)
        for file, fit in (("energy.c", energy), ("green.c", green)):
            cost = seconds(lambda: hiprec.export(fit, folder / file), repeat=1)  # noqa: B023
            print(f"{file}: written in {cost:.2g} s, {(folder / file).stat().st_size / 1000:.0f} kB")
        for number, flags in enumerate(FLAGS):
            command = ["gcc", *flags, "-shared", "-fPIC", "loops.c", "energy.c", "green.c", "-lm"]
            subprocess.run([*command, "-o", f"{number}.so"], cwd=folder, check=True)
            library = ctypes.CDLL(str(folder / f"{number}.so"))
            power, exported = each(loop(library, "power", kappa, z)), loop(library, "energy", kappa, z)
            show(f"T00(z), gcc {' '.join(flags)} / pow", each(exported), power, 2)
            show(
                f"g(kappa, z), gcc {' '.join(flags)} / pow",
                each(loop(library, "green", kappa, far)),
                power,
                10,
            )
        print(f"exported T00: worst error {excess(exported()):.2g} of the tolerance")
    for title, other in rival(sharp).items():
        show(f"{title}, on arrays / pow", each(lambda: other(z)), power)  # noqa: B023
        print(f"{title}: worst error {excess(other(z)):.2g} of the tolerance")


if __name__ == "__main__":
    main()
