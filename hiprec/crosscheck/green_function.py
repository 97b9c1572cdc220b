"""The reduced Green function and its basis."""

from __future__ import annotations

from fractions import Fraction

from hiprec import limits
from hiprec.balls.exact import Number
from hiprec.crosscheck.estimates import (
    MAX_WORKING_DIGITS,
    MOST_DIGITS,
    Estimate,
    Real,
    mp,
    precision,
    real,
    settle,
)
from hiprec.crosscheck.ode import Equation, Point, backwards, diagonal
from hiprec.crosscheck.potential import Potential
from hiprec.crosscheck.profiles import runs
from hiprec.errors import refuse
from hiprec.potentials.profile import Profile
from hiprec.potentials.walls import Wall, require_wall


def green(
    wall: Wall | Profile, kappa: Number, z: Number, *, digits: int = 15, basis: bool = False
) -> dict[str, Estimate]:
    """Estimate g, g_z and g_zz, and with `basis` also F, F_z, G, G_z and gamma.

    >>> from hiprec import PowerWall
    >>> green(PowerWall(6), kappa=2, z="0.5")["g"]
    0.243279698781824 (estimated error 2.4e-16)
    """
    inputs = limits.KAPPA(kappa), limits.Z(z)
    if isinstance(wall, Profile):
        if basis:
            raise refuse(
                "basis", basis, "needs a wall: F and G are fixed at its foot, and a profile has none"
            )
        return settle(lambda goal: runs.green(str(wall), *inputs, goal), digits, MOST_DIGITS, zeros=True)
    require_wall(wall)
    return settle(lambda goal: _run(wall, *inputs, basis, goal), digits, MAX_WORKING_DIGITS)


def initial_slope(V: Potential, kappa: Real) -> Real:
    """Return m = F'(0)."""
    F = Equation(V, kappa**2).decaying(mp.zero)
    return F.slope / F.y


def _run(wall: Wall, exact_kappa: Fraction, exact_z: Fraction, basis: bool, goal: int) -> dict[str, Real]:
    with precision(goal + 20):  # e^{2κz} magnifies the rounding of κz, which may be 10¹⁵.
        V, kappa, z = Potential(wall), real(exact_kappa), real(exact_z)
        if z <= 0:
            return _outside(kappa, z, initial_slope(V, kappa), basis)
        equation = Equation(V, kappa**2)
        F = equation.decaying(z)
        Q = kappa**2 + V(z)
        g, g_z, g_zz = diagonal(F, equation.growing(z), Q)
        # Two runs could lose the same term to rounding and agree. A zero calls for more digits.
        noise = 10**10 * mp.eps
        g_z, g_zz = (x if abs(x) > size * noise else mp.zero for x, size in ((g_z, 1), (g_zz, Q * g)))
        return {"g": g, "g_z": g_z, "g_zz": g_zz} | (_basis(equation, kappa, z, F) if basis else {})


def _basis(equation: Equation, kappa: Real, z: Real, F: Point) -> dict[str, Real]:
    """Carry G all the way from 0. The Wronskian W(F, G) = 1 then normalises F."""
    G = equation.from_origin(Point(mp.zero, mp.one), min(z, equation.foot))
    G = equation.carry(G, backwards(list(equation.walk(z, -1))))
    W = F.y * G.slope - F.slope * G.y
    gamma = 1 / (kappa - initial_slope(equation.V, kappa))
    return {"F": F.y / W, "F_z": F.slope / W, "G": G.y, "G_z": G.slope, "gamma": gamma}


def _outside(kappa: Real, z: Real, m: Real, basis: bool) -> dict[str, Real]:
    gamma, decay = 1 / (kappa - m), mp.exp(2 * kappa * z)
    g_z = (kappa + m) * gamma * decay
    free = -mp.expm1(2 * kappa * z) / (2 * kappa) if kappa else -z
    values = {"g": free + gamma * decay, "g_z": g_z, "g_zz": 2 * kappa * g_z if kappa else 0}
    if not basis:
        return values
    C, G = mp.cosh(kappa * z), mp.sinh(kappa * z) / kappa if kappa else z
    return values | {
        "F": C + m * G,
        "F_z": kappa**2 * G + m * C,
        "G": G if z else 0,
        "G_z": C,
        "gamma": gamma,
    }
