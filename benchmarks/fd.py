"""The float64 path: its speed and memory, and its errors against certified values.

python -m benchmarks.fd [speed | errors]
"""

from __future__ import annotations

import sys
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.linalg import solve_banded

import hiprec
from benchmarks.harness import seconds, show
from hiprec import fd
from hiprec.fd import matrix
from hiprec.fd.equation import Equation
from hiprec.fd.grid import MAX_ACTION, Options, plan

ALPHAS = ["1", "1.5", "2", "2.5", "6", "12", "30"]
STRESS_ZS = ["-1", "0.01", "0.1", "0.5", "1", "1.3"]


def speed() -> None:
    wall = hiprec.PowerWall(6)
    equation = Equation(wall, 2)
    grid = plan(equation, Options("cholesky", None, None, None))
    size = grid.intervals(grid.f_end) - 1
    diagonal = 180 * grid.step**2 * equation.Q(grid.step * np.arange(1, size + 1))
    band, sides = matrix.general_band(diagonal), np.zeros((2, size))
    sides[0, :3] = sides[1, :-4:-1] = 126, -11, 2
    show(
        f"Cholesky / solve_banded, {size} points, F and G",
        seconds(lambda: matrix.cholesky(diagonal)(sides), 30),
        seconds(lambda: solve_banded((6, 6), band, sides.T, check_finite=False), 30),
        at_most=1.5,
    )
    default = partial(fd.green, wall, 2, 0.5)
    fine = partial(default, step=grid.step / 10)
    base = seconds(default, 30)
    show("one g: Cholesky / banded LU", base, seconds(partial(default, solver="banded"), 30), at_most=1.5)
    show("one g: Cholesky / solve_ivp", base, seconds(partial(default, solver="ivp")))
    show("one g: ten times the grid / the default", seconds(fine, 10), base)
    print(f"its memory: {_megabytes(fine):.1f} MB / {_megabytes(default):.2f} MB")
    show("1000 z / one z", seconds(partial(fd.green, wall, 2, np.linspace(0, 2, 1000)), 10), base)


def errors() -> None:
    print("g and g'': the largest error over 7 κ from 0 to 25 and 16 z from −1 to where S = 300")
    print(f"{'α':>4} {'g, relative':>12} {'g″ / Qg':>12} {'g″, median':>12} {'g″, worst':>12}")
    for alpha in ALPHAS:
        print(f"{alpha:>4}", *(f"{error:12.0e}" for error in _green_errors(hiprec.PowerWall(alpha))))
    print("\nRelative errors of phi2, T00 (β = 0) and Tzz; * where hiprec warns of the WKB tail")
    print(f"{'α':>4}", *(f"{'z = ' + z:>19}" for z in STRESS_ZS))
    for alpha in ALPHAS:
        print(f"{alpha:>4}", *(_stress_errors(hiprec.PowerWall(alpha), z) for z in STRESS_ZS), flush=True)


def _megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def _green_errors(wall: hiprec.Wall) -> list[float]:
    of_g, scaled, relative = [], [], []
    for kappa in (0, 0.5, 1, 2, 5, 12, 25):
        equation = Equation(wall, kappa)
        z = np.array([-1, -0.1, 0.001, 0.01, 0.1, 0.5, *np.linspace(0.1, 1, 10) * equation.depth(MAX_ACTION)])
        ours, true = fd.green(wall, kappa, z), hiprec.green(wall, kappa, z, digits=16).to_float()
        error, nonzero = abs(ours.g_zz - true["g_zz"]), true["g_zz"] != 0
        of_g += [*abs(ours.g / true["g"] - 1)]
        scaled += [*(error / (true["g"] * np.maximum(1, equation.Q(np.maximum(z, 0)))))]
        relative += [*(error[nonzero] / abs(true["g_zz"][nonzero]))]
    return [max(of_g), max(scaled), float(np.median(relative)), max(relative)]


def _stress_errors(wall: hiprec.Wall, z: str) -> str:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ours = fd.stress(wall, z).values()
    true = hiprec.stress(wall, z, digits=14).to_float()
    found = (abs(ours[name] - true[name]) / (abs(true[name]) or 1) for name in ("phi2", "T00", "Tzz"))
    return " ".join(f"{error:5.0e}" for error in found).rjust(18) + (
        "*" if any("WKB" in str(w.message) for w in caught) else " "
    )


if __name__ == "__main__":
    for part in (speed, errors):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
