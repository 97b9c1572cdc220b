"""F and G from the start of a grid: by the paper's finite differences, or by an adaptive integrator."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hiprec.errors import AccuracyError
from hiprec.fd import matrix
from hiprec.fd.arrays import Floats
from hiprec.fd.equation import Equation, Pair
from hiprec.fd.grid import Grid, Options

_WINDOW = 8  # points of the interpolating polynomial, whose slope is then of seventh order


def solve(equation: Equation, grid: Grid, options: Options, z: Floats) -> Pair:
    """Return the pair that starts at `grid.start`, with F decaying. z[0] must be that start."""
    if options.solver == "ivp":
        F, F_z, G, G_z = _integrate(equation, grid, options.step or math.inf, z)
    else:
        F, F_z, G, G_z = _differences(equation, grid, options.solver, z)
    return Pair(F / F[0], F_z / F[0], G / G_z[0], G_z / G_z[0])


def interpolate(y: Floats, x: Floats) -> tuple[Floats, Floats]:
    """Return the value and slope at x of Newton's polynomial through the nearest points (i, y_i)."""
    first = np.clip(np.floor(x).astype(int) - (_WINDOW // 2 - 1), 0, len(y) - _WINDOW)
    table = y[first + np.arange(_WINDOW)[:, None]]
    differences = [np.diff(table, n, axis=0)[0] for n in range(_WINDOW)]
    value, slope = differences[-1], np.zeros_like(x)
    for n in reversed(range(_WINDOW - 1)):
        offset = x - first - n
        value, slope = differences[n] + value * offset / (n + 1), (value + slope * offset) / (n + 1)
    return value, slope


def _differences(equation: Equation, grid: Grid, solver: str, z: Floats) -> Pair:
    def solutions(end: float, *ends: tuple[int, int]) -> Floats:
        Q = equation.Q(grid.start + grid.step * np.arange(1, grid.intervals(end)))
        factor = matrix.cholesky if solver == "cholesky" else matrix.banded
        return matrix.boundary_solutions(180 * grid.step**2 * Q, list(ends), factor)

    if grid.f_end == grid.g_end:
        on_grid = list(solutions(grid.f_end, (1, 0), (0, 1)))
    else:
        on_grid = [*solutions(grid.f_end, (1, 0)), *solutions(grid.g_end, (0, 1))]
    (F, F_x), (G, G_x) = (interpolate(y, (z - grid.start) / grid.step) for y in on_grid)
    return Pair(F, F_x / grid.step, G, G_x / grid.step)


def _integrate(equation: Equation, grid: Grid, max_step: float, z: Floats) -> Pair:
    """The counterpart of the paper's NDSolve. F goes inwards as u = −F'/F and ln F, which cannot overflow."""
    from scipy.integrate import solve_ivp

    def run(slopes: Any, span: tuple[float, float], start: list[float], sizes: list[float]) -> Floats:
        tolerances: Any = {"rtol": 1e-13, "atol": 1e-13 * np.array(sizes), "max_step": max_step}
        result = solve_ivp(slopes, span, start, method="DOP853", dense_output=True, **tolerances)
        if not result.success or result.sol is None:
            raise AccuracyError(f"solve_ivp failed at kappa = {equation.kappa:.6g}: {result.message}")
        return np.asarray(result.sol(z))

    Q, rate = equation.Q, equation.kappa + equation.mass
    inwards, outwards = (grid.f_end, grid.start), (grid.start, grid.g_end)
    u, log = run(lambda t, y: [y[0] ** 2 - Q(abs(t)), -y[0]], inwards, [Q(grid.f_end) ** 0.5, 0], [rate, 1])
    G, G_z = run(lambda t, y: [y[1], Q(t) * y[0]], outwards, [0, 1], [1 / rate, 1])
    F = np.exp(log - log[0])
    return Pair(F, -u * F, G, G_z)
