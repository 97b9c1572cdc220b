"""Eigenvalues, by shooting with a count of zeros."""

from __future__ import annotations

from hiprec.crosscheck.estimates import MOST_DIGITS, Estimate, OutOfReachError, Real, mp, precision, settle
from hiprec.crosscheck.ode import SHORT_STRIDE, Equation
from hiprec.crosscheck.potential import Potential, first_where
from hiprec.crosscheck.profiles import runs
from hiprec.errors import refuse
from hiprec.limits import MAX_ROWS, Count
from hiprec.potentials.profile import Profile
from hiprec.potentials.walls import Wall, require_wall

MAX_INDEX = 500
_INDEX = Count("n", 0, MAX_ROWS)
_HALF_TURNS = {"dirichlet": 1, "neumann": 0.5}


def eigenvalue(
    wall: Wall | Profile, n: int, *, boundary: str = "dirichlet", digits: int = 15
) -> dict[str, Estimate]:
    """Estimate the eigenvalue E of −y'' + Vy = Ey on z > 0 whose eigenfunction has n zeros there.

    For a profile it is on the whole line, and `boundary` has no effect.

    >>> from hiprec import PowerWall
    >>> eigenvalue(PowerWall(2), 3, boundary="neumann", digits=6)
    {'E': 13.0000 (estimated error 1.3e-5)}
    """
    index = _INDEX(n)
    if boundary not in _HALF_TURNS:
        raise refuse("boundary", boundary, "must be dirichlet or neumann")
    if index > MAX_INDEX:
        raise OutOfReachError(f"shooting stops at n = {MAX_INDEX}")
    if isinstance(wall, Profile):
        return settle(
            lambda goal: {"E": runs.eigenvalue(str(wall), index, goal)}, digits, MOST_DIGITS, zeros=True
        )
    require_wall(wall)
    return settle(lambda goal: {"E": _shoot(wall, index + _HALF_TURNS[boundary], goal)}, digits, MOST_DIGITS)


def _shoot(wall: Wall, half_turns: float, goal: int) -> Real:
    with precision(goal + 8):
        V = Potential(wall)

        def mismatch(turning_point: Real) -> Real:
            return _phase(V, turning_point) / mp.pi - half_turns

        # The phase is nearly linear in t √V(t), t being the turning point, and is less than that.
        low = first_where(lambda t: t * mp.sqrt(V(t)) > half_turns / 2, V.length / 100)
        growth = 2 ** (2 / (V.terms[-1][1] + 2))
        while mismatch(low * growth) < 0:
            low *= growth
        bracket = low, low * growth
        return V(
            mp.findroot(mismatch, bracket, solver="anderson", tol=mp.mpf(10) ** -(goal + 4), verify=False)
        )


def _phase(V: Potential, turning_point: Real) -> Real:
    """Return Prüfer's angle at 0 of the decaying solution. It rises with E, by π for each zero."""
    energy = V(turning_point)
    equation = Equation(V, -energy, SHORT_STRIDE)
    start = max(turning_point, equation.foot)
    point = Equation(V, -energy).decaying(start)
    zeros = 0
    for step in equation.walk(start, -1):
        point = equation.carry(point, [step])
        zeros += point.y * (-1) ** zeros < 0
    point = equation.to_origin(point)
    zeros += point.y * (-1) ** zeros < 0
    sign = (-1) ** zeros
    return mp.pi * zeros + mp.atan2(sign * point.y * mp.sqrt(energy), -sign * point.slope)
