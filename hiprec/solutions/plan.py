"""How far one must go for the action ∫√(κ² + V) to grow by a given amount.

These are heuristics. They place cut-offs and windows, and no bound relies on them.
"""

from __future__ import annotations

from fractions import Fraction

from flint import arb

from hiprec.balls.exact import ball, power, rational
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.potentials.walls import Wall

# A position keeps this many bits besides those of α + 2, so rounding it up adds a few per cent to the action.
_POSITION_BITS = 4


def distance(wall: Wall, kappa: arb, z: arb, action: float) -> arb:
    """Return an exact h for which the action from z to z + h is about `action`, or a little more.

    A negative action looks towards the foot; h ≤ −z then says that there is not that much.
    """
    with working_precision(ROUGH_BITS):
        lengths = [_distance(kappa.mid(), z.mid(), arb(action), *term).mid() for term in wall.terms]
        return min(lengths, key=abs)


def position(wall: Wall, kappa: arb, z: Fraction, action: float) -> Fraction:
    """Return a short dyadic number just past z + `distance`, for a positive action."""
    with working_precision(ROUGH_BITS):
        start = ball(z)
        mantissa, exponent = map(int, (start + distance(wall, kappa, start, action)).upper().man_exp())
    # A short number has short powers.
    dropped = mantissa.bit_length() - int(wall.steepest + 2).bit_length() - _POSITION_BITS
    leading = mantissa >> dropped if dropped > 0 else mantissa << -dropped
    return (leading + 1) * Fraction(2) ** (exponent + dropped)


def _distance(kappa: arb, z: arb, action: arb, c: Fraction, alpha: Fraction) -> arb:
    """Solve ∫ max(κ, √(c t^α)) dt = action from z to z + h."""
    n = ball(alpha / 2 + 1)
    corner = power(kappa * kappa / rational(c), 1 / alpha).mid()

    def in_wall(t: arb) -> arb:  # the action of √(c t^α) from 0 to t
        return t * (power(t, alpha) * rational(c)).sqrt() / n if t > 0 else arb(0)

    def climb(t: arb, amount: arb) -> arb:
        if not t > 0:
            return (amount * n / ball(c).sqrt()) ** (1 / n)
        return t * ((amount / in_wall(t)).log1p() / n).expm1()

    if action > 0:
        if z >= corner:
            return climb(z, action)
        flat = kappa * (corner - z)
        return action / kappa if flat >= action else corner - z + climb(corner, action - flat)
    steep = in_wall(z) - in_wall(corner) if z > corner else arb(0)
    if steep > -action:
        return climb(z, action)
    return (corner.min(z) - z) + (action + steep) / kappa if kappa > 0 else -2 * z
