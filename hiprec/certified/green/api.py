"""The reduced Green function at coincident points, g = FG + γF², and its derivatives in z."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, ClassVar, Literal, overload

from flint import arb

from hiprec import limits
from hiprec.balls.exact import Number, ball, exact_text
from hiprec.balls.precision import LN2, ROUGH_BITS, refine, working_precision
from hiprec.certified.green import plan
from hiprec.certified.green.values import BASIS, green_values
from hiprec.errors import HiprecWarning, refuse
from hiprec.potentials.profile import Profile, line_of
from hiprec.potentials.walls import Wall, require_wall
from hiprec.results import Numbers, Result, ResultArray, broadcast
from hiprec.solutions.at_foot.truncation import Growth


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Green(Result):
    """The Green function g and its first two derivatives in z."""

    QUANTITIES: ClassVar[tuple[str, ...]] = ("g", "g_z", "g_zz")

    kappa: Fraction
    z: Fraction
    g: arb
    g_z: arb
    g_zz: arb


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class GreenBasis(Green):
    """The Green function with the basis: F decays, F(0) = G'(0) = 1, G(0) = 0, γ = 1/(κ − F'(0))."""

    QUANTITIES = (*Green.QUANTITIES, *BASIS)

    F: arb
    F_z: arb
    G: arb
    G_z: arb
    gamma: arb


@overload
def green(wall: Wall, kappa: Number, z: Number, *, digits: int = ..., basis: Literal[True]) -> GreenBasis: ...
@overload
def green(
    wall: Wall | Profile, kappa: Number, z: Number, *, digits: int = ..., basis: bool = ...
) -> Green: ...
@overload
def green(
    wall: Wall | Profile, kappa: Numbers, z: Number | Numbers, *, digits: int = ..., basis: bool = ...
) -> ResultArray[Green]: ...
@overload
def green(
    wall: Wall | Profile, kappa: Number, z: Numbers, *, digits: int = ..., basis: bool = ...
) -> ResultArray[Green]: ...
def green(
    wall: Wall | Profile,
    kappa: Number | Numbers,
    z: Number | Numbers,
    *,
    digits: int = 30,
    basis: bool = False,
) -> Green | ResultArray[Green]:
    """Return g, g' and g'' as balls with `digits` proved digits each; with `basis`, also F, G and γ.

    Arrays of κ and z are broadcast together. Raises InputError for an input past docs/limits.md, and for a
    profile whose vacuum is unstable. Where a profile jumps, g'' is None.

    >>> from hiprec import PowerWall
    >>> green(PowerWall(6), kappa=2, z="0.5", digits=10)
    Green(V = z^6, kappa = 2, z = 0.5)
      g    = [0.243279698782 +/- ...e-13]
      g_z  = [-0.0264488665623 +/- ...e-14]
      g_zz = [-0.0999697159919 +/- ...e-14]
    """
    inputs = {"kappa": (kappa, limits.KAPPA), "z": (z, limits.Z)}
    if isinstance(wall, Profile):
        if basis:
            raise refuse(
                "basis", basis, "needs a sum of powers: a profile has no foot at which to fix F and G"
            )
        return broadcast(partial(_profile_green, wall, limits.PROFILE_DIGITS(digits)), inputs)
    require_wall(wall)
    digits = limits.GREEN_DIGITS(digits)

    def at(kappa: Fraction, z: Fraction) -> Green:
        if basis:
            require_basis_in_reach(wall, kappa, z, digits)
        values = refine(
            lambda bits: green_values(wall, kappa, z, bits * LN2, basis),
            dict.values,
            digits,
            guard=plan.guard_bits(wall, kappa, z),
            spare=plan.SPARE_BITS,
        )
        return (GreenBasis if basis else Green)(wall=wall, digits=digits, kappa=kappa, z=z, **values)

    return broadcast(at, inputs)


def _profile_green(profile: Profile, digits: int, kappa: Fraction, z: Fraction) -> Green:
    # A wall needs none of these many modules.
    from hiprec.certified.profiles.domain import require_green
    from hiprec.certified.profiles.green import line_green
    from hiprec.certified.profiles.settle import note_zeros, settle

    require_green(profile, kappa, z)
    compute = partial(line_green, line_of(profile), kappa, z)
    values: dict[str, Any] = settle(compute, lambda row: [row.values()], digits)
    note_zeros(values, f"kappa = {exact_text(kappa)}, z = {exact_text(z)}")
    if values["g_zz"] is None:
        warnings.warn(
            f"V jumps at z = {exact_text(z)}, so g_zz has no value there", HiprecWarning, stacklevel=2
        )
    return Green(wall=profile, digits=digits, kappa=kappa, z=z, **values)


def require_basis_in_reach(wall: Wall, kappa: Fraction, z: Fraction, digits: int) -> None:
    """Refuse a basis that is so deep in the wall that the way there is too long."""
    with working_precision(ROUGH_BITS):
        growth = Growth.of_solution(wall, ball(kappa), ball(max(z, Fraction(0))))
        largest = (
            limits.MAX_BASIS_ACTION
            if limits.asked(digits) <= limits.DEEP_BASIS_DIGITS
            else limits.MAX_LONG_BASIS_ACTION
        )
        if growth.kappa + growth.wall > largest:
            reason = f"the basis grows like e^S, and S is past the limit of {largest:g} for {digits} digits"
            raise refuse("z", exact_text(z), reason)
