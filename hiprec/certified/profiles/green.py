"""g, g' and g'' of any potential, from its slopes."""

from __future__ import annotations

from fractions import Fraction

from flint import arb, ctx

from hiprec.balls.bounds import magnitude
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, working_precision
from hiprec.certified.asymptotics.from_slopes import from_slopes
from hiprec.certified.profiles.slopes.plan import one_kappa
from hiprec.certified.profiles.slopes.sweep import Request, band_of, slopes
from hiprec.potentials.line import Line

# V beside a break is taken within 2^−(n · precision) of it. The larger n serve a small fractional power.
_CLOSENESS = (1, 4, 16, 128)


def line_green(line: Line, kappa: Fraction, z: Fraction, bits: int) -> dict[str, arb | None]:
    """Enclose g, g' and g'', aiming at 2^−bits of their usual sizes. g'' is None where V jumps."""
    with working_precision(2 * bits):
        V, jumps = _potential(line, z)
    ((u, v),) = slopes(line, z, Request((band_of(kappa, bits + 160),), *one_kappa(kappa, z, V, bits * LN2)))
    with working_precision(bits + 16):
        values: dict[str, arb | None] = {**from_slopes(ball(kappa * kappa) + V, u, v)}
    if z == 0 and line.is_even():
        values["g_z"] = arb(0)
    return values | {"g_zz": None} if jumps else values


def _potential(line: Line, z: Fraction) -> tuple[arb, bool]:
    """Return a ball that holds both limits of V at z, and whether they are proved to differ."""
    if (piece := line.piece(z, z)) is not None:
        return piece.taylor(ball(z), 1)[0], False
    bits = ctx.prec
    for closeness in _CLOSENESS:
        near = Fraction(1, 2 ** (closeness * bits))
        with working_precision((closeness + 1) * bits):
            left, right = line.range(z - near, z), line.range(z, z + near)
            V = left.lower.min(right.lower).union(left.upper.max(right.upper))
            jumps = left.upper < right.lower or right.upper < left.lower
        if jumps or V.rad() * 2 ** (bits // 2) <= magnitude(V).max(1):
            break
    return V, jumps
