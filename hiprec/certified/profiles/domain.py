"""What is refused for a profile, before any work. docs/profiles.md gives the reasons."""

from __future__ import annotations

from fractions import Fraction

from flint import arb

from hiprec import limits
from hiprec.balls.exact import ball, exact_text
from hiprec.balls.precision import working_precision
from hiprec.certified.profiles.sturm.cover import RANGE_BITS
from hiprec.certified.profiles.sturm.vacuum import vacuum_of
from hiprec.errors import InputError, refuse
from hiprec.potentials.profile import Profile, line_of


def require_green(profile: Profile, kappa: Fraction, z: Fraction) -> None:
    """Raise InputError unless g exists at this point, and is within the limits."""
    _require_point(profile, z)
    if not kappa and all(end.is_zero() for end in line_of(profile).range(None, None)):
        raise refuse("kappa", 0, "g = 1/(2 kappa) is infinite for V = 0")


def require_stress(profile: Profile, z: Fraction) -> None:
    """Raise InputError unless the stress tensor exists at this point, and is within the limits."""
    _require_point(profile, z)
    if line_of(profile).piece(z, z) is None:
        reason = (
            f"is a break point of V = {profile}, where the stress tensor is not defined; take a z beside it"
        )
        raise refuse("z", exact_text(z), reason)


def _require_point(profile: Profile, z: Fraction) -> None:
    line = line_of(profile)
    try:
        vacuum_of(line)
    except InputError as error:
        raise refuse("profile", profile, str(error)) from None
    if (piece := line.piece(z, z)) is not None:
        with working_precision(RANGE_BITS):
            V, limit = piece.taylor(ball(z), 1)[0], arb(limits.MAX_PROFILE_VALUE)
            # A ball that is not finite may only have lost its digits, so its range decides.
            if abs(V) > limit or not (V.is_finite() or line.range(z, z).is_finite()):
                raise refuse("z", exact_text(z), f"V is past the limit of {limits.MAX_PROFILE_VALUE} there")
