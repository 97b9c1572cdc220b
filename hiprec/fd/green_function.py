"""The numerical Green function, for arrays of κ and z."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any

import numpy as np

from hiprec import limits
from hiprec.balls.exact import Number
from hiprec.errors import HiprecWarning, refuse
from hiprec.fd.arrays import FloatResult, Floats, Value, columns, shaped
from hiprec.fd.equation import Equation, Pair
from hiprec.fd.grid import MAX_ACTION, Grid, Options, checked_options, feels_the_end, plan, require_in_range
from hiprec.fd.solvers import solve
from hiprec.potentials.walls import Wall, require_wall
from hiprec.results import Numbers
from hiprec.workers import JOBS, map_locally


@dataclass(frozen=True, eq=False)
class FloatGreen(FloatResult):
    """g and its first two derivatives in z, as floats that are not certified."""

    g: Value
    g_z: Value
    g_zz: Value


@dataclass(frozen=True, eq=False)
class FloatGreenBasis(FloatGreen):
    """The same with the basis, in which g = FG + γF²."""

    F: Value
    F_z: Value
    G: Value
    G_z: Value
    gamma: Value


def green(
    wall: Wall,
    kappa: Number | Numbers,
    z: Number | Numbers,
    *,
    basis: bool = False,
    solver: str = "cholesky",
    step: Number | None = None,
    f_end: Number | None = None,
    g_end: Number | None = None,
    jobs: int = 1,
) -> FloatGreen:
    """Return g, g_z and g_zz in float64. kappa and z broadcast, and one solve for each κ serves all its z.

    >>> from hiprec import PowerWall
    >>> green(PowerWall(6), kappa=[[2], [20]], z=[0.5, 2]).g.round(8)
    array([[0.2432797 , 0.06097126],
           [0.02499947, 0.0232068 ]])
    """
    require_wall(wall)
    options = checked_options(solver, step, f_end, g_end)
    (kappas, places), shape = columns(kappa=(kappa, limits.KAPPA), z=(z, limits.Z))
    zs = places.floats()
    groups = np.split(
        np.argsort(kappas.positions, kind="stable"), np.bincount(kappas.positions).cumsum()[:-1]
    )
    tasks = [(float(number), zs[rows]) for number, rows in zip(kappas.distinct, groups, strict=True)]
    kind = FloatGreenBasis if basis else FloatGreen
    table = np.empty((len(fields(kind)), len(zs)))
    for rows, values in zip(groups, solve_all(wall, tasks, options, basis, jobs), strict=True):
        table[:, rows] = values
    return kind(*(shaped(column, shape) for column in table))


def require_green_in_reach(
    wall: Wall, kappa: Fraction, z: Sequence[Fraction], basis: bool, **grid: Any
) -> None:
    """Raise the InputError that `green` would raise for these inputs, if any."""
    planned(wall, float(kappa), np.array(z, dtype=float), checked_options(**grid), basis)


def planned(wall: Wall, kappa: float, z: Floats, options: Options, basis: bool) -> tuple[Equation, Grid]:
    """Return the equation and the grid for one κ, or raise InputError if some z is out of their range."""
    if basis and -kappa * z.min() > MAX_ACTION:
        reason = f"is past the range of the float64 basis, which ends at kappa·|z| = {MAX_ACTION}"
        raise refuse("z", z.min(), reason)
    equation = Equation(wall, kappa)
    require_in_range(equation, options, float(z.max(initial=0)))
    return equation, plan(equation, options)


def solve_all(
    wall: Wall, tasks: Iterable[tuple[float, Floats]], options: Options, basis: bool, jobs: int
) -> Iterator[Floats]:
    """Check every (κ, array of z) first. Then give the values of each in turn, one row for each quantity."""
    processes, calls, too_close = JOBS(jobs), [], []
    for kappa, z in tasks:
        equation, grid = planned(wall, kappa, z, options, basis)
        if feels_the_end(equation, options, deepest := float(z.max(initial=0))):
            too_close.append(deepest)
        calls.append((equation, grid, options, z, basis))
    if too_close:
        message = f"F has not died out at f_end = {options.f_end:g}, which spoils g at z = {min(too_close):g}"
        warnings.warn(message, HiprecWarning, stacklevel=3)
    return map_locally(_one_call, calls, processes)


def _one_call(call: tuple[Equation, Grid, Options, Floats, bool]) -> Floats:
    return _one_kappa(*call)


def _one_kappa(equation: Equation, grid: Grid, options: Options, z: Floats, basis: bool) -> Floats:
    inside, kappa = z > 0, equation.kappa
    pair, m = _normalised_basis(equation, grid, options, z[inside])
    gamma = 1 / (kappa - m)
    values = np.full((8 if basis else 3, len(z)), gamma)
    values[:3, inside] = _diagonal(pair, gamma, equation.Q(z[inside]))
    values[:3, ~inside] = _diagonal_outside(kappa, m, z[~inside])
    if basis:
        values[3:7, inside], values[3:7, ~inside] = pair, _basis_outside(kappa, m, z[~inside])
    return values


def _normalised_basis(equation: Equation, grid: Grid, options: Options, z: Floats) -> tuple[Pair, float]:
    """Return the paper's F and G at z > 0, and m = F'(0)."""
    start = np.array([grid.start])
    solved = solve(equation, grid, options, np.concatenate([start, np.maximum(z, start)]))
    slope = solved.F_z[0]
    F, F_z, G, G_z = (column[1:] for column in solved)
    if not grid.start:
        return Pair(F, F_z, G, G_z), float(slope)
    # Join the grid's pair to the series C and G, by their Wronskians at the start of the grid.
    C0, C0_z, G0, G0_z = (float(column[0]) for column in equation.series(start, grid.start))
    F0, m = 1 / (G0_z - slope * G0), float((slope * C0 - C0_z) / (G0_z - slope * G0))
    joined = np.array([F0 * F, F0 * F_z, G0 * F + G / F0, G0 * F_z + G_z / F0])
    near = z < grid.start
    C, C_z, G, G_z = equation.series(z[near], grid.start)
    joined[:, near] = C + m * G, C_z + m * G_z, G, G_z
    return Pair(*joined), m


def _diagonal(pair: Pair, gamma: float, Q: Floats) -> tuple[Floats, Floats, Floats]:
    """The paper's g = FG + γF² and its derivatives, with F'' = QF and G'' = QG."""
    F, F_z, G, G_z = pair
    g = F * G + gamma * F**2
    return g, F_z * G + F * G_z + 2 * gamma * F * F_z, 2 * (F_z * G_z + gamma * F_z**2 + Q * g)


def _diagonal_outside(kappa: float, m: float, z: Floats) -> tuple[Floats, Floats, Floats]:
    wave = np.exp(2 * kappa * z) / (kappa - m)
    free = -np.expm1(2 * kappa * z) / (2 * kappa) if kappa else -z
    return free + wave, (kappa + m) * wave, 2 * kappa * (kappa + m) * wave + 0.0  # + 0.0 turns −0 into 0


def _basis_outside(kappa: float, m: float, z: Floats) -> Pair:
    C, G = np.cosh(kappa * z), np.sinh(kappa * z) / kappa if kappa else z
    return Pair(C + m * G, kappa**2 * G + m * C, G, C)
