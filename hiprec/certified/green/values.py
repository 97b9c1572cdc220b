"""g, its derivatives and the basis at one precision, from the slopes (docs/proofs/green.md, Setting)."""

from __future__ import annotations

from fractions import Fraction

from flint import arb

from hiprec.balls.exact import ball
from hiprec.certified.asymptotics.from_slopes import from_slopes
from hiprec.certified.green import plan
from hiprec.certified.green.deep_basis import deep_basis
from hiprec.certified.green.slopes import foot_slope, series_bases, slopes
from hiprec.potentials.walls import Wall

BASIS = ("F", "F_z", "G", "G_z", "gamma")


def green_values(wall: Wall, kappa: Fraction, z: Fraction, nats: float, basis: bool) -> dict[str, arb]:
    """Enclose g, g' and g'' by name, and with `basis` those of BASIS, aiming at e^−nats in the slopes."""
    if z <= 0:
        return _outside(ball(kappa), ball(z), foot_slope(wall, kappa, nats), basis)
    k = ball(kappa)
    Q = k * k + wall.potential(ball(z))
    if not basis:
        return from_slopes(Q, *slopes(wall, kappa, z, nats))
    if plan.has_window(wall, [k], z, nats):
        u, v = slopes(wall, kappa, z, nats)
        at = deep_basis(wall, kappa, z, u, v, nats - plan.expected_loss(wall, kappa, z))
    else:
        (at,) = series_bases(wall, [kappa], z, nats)
        u, v = at.u, at.v
    return from_slopes(Q, u, v) | dict(zip(BASIS, (at.F, at.F_z, at.G, at.G_z, 1 / (k - at.m)), strict=True))


def _outside(kappa: arb, z: arb, u: arb, basis: bool) -> dict[str, arb]:
    """The closed forms for z ≤ 0, in terms of u = u(0), written so that they hold at κ = 0."""
    gamma = 1 / (kappa + u)
    wave = (2 * kappa * z).exp()
    reflected = (kappa - u) * gamma * wave
    depth = -z if kappa.is_zero() else -(2 * kappa * z).expm1() / (2 * kappa)
    values = {"g": depth + gamma * wave, "g_z": reflected, "g_zz": 2 * kappa * reflected}
    if basis:
        sinh, cosh = (kappa * z).sinh_cosh()
        G = z if kappa.is_zero() else sinh / kappa
        values.update(zip(BASIS, (cosh - u * G, kappa * sinh - u * cosh, G, cosh, gamma), strict=True))
    return values
