"""The renormalised stress tensor, from three finite-part integrals of g (docs/proofs/stress.md)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, overload

from flint import arb

from hiprec import limits
from hiprec.balls.exact import Number, exact_text
from hiprec.balls.precision import refine
from hiprec.certified.stress import plan
from hiprec.certified.stress.tensor import tensor
from hiprec.potentials.profile import Profile
from hiprec.potentials.walls import Wall, require_wall
from hiprec.results import Numbers, Result, ResultArray, broadcast


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Stress(Result):
    """⟨φ²⟩, its second derivative in z, and the stress tensor, with Tyy = Txx. None means divergent."""

    QUANTITIES = ("phi2", "phi2_zz", "T00", "Txx", "Tzz")

    z: Fraction
    beta: Fraction
    mu: Fraction
    phi2: arb
    phi2_zz: arb | None
    T00: arb | None
    Txx: arb | None
    Tzz: arb


@overload
def stress(
    wall: Wall | Profile, z: Number, beta: Number = ..., *, mu: Number = ..., digits: int = ...
) -> Stress: ...
@overload
def stress(
    wall: Wall | Profile, z: Numbers, beta: Number | Numbers = ..., *, mu: Number = ..., digits: int = ...
) -> ResultArray[Stress]: ...
@overload
def stress(
    wall: Wall | Profile, z: Number, beta: Numbers, *, mu: Number = ..., digits: int = ...
) -> ResultArray[Stress]: ...
def stress(
    wall: Wall | Profile, z: Number | Numbers, beta: Number | Numbers = 0, *, mu: Number = 1, digits: int = 30
) -> Stress | ResultArray[Stress]:
    """Return ⟨φ²⟩, ⟨φ²⟩'', T00, Txx and Tzz as balls with `digits` proved digits each.

    β = ξ − 1/4 may also be "conformal" or "minimal", and μ is the mass scale of the renormalisation.
    Arrays of z and β are broadcast together. At z = 0, ⟨φ²⟩'' diverges if V has a power α ≤ 2, and so do
    T00 and Txx unless β is conformal. Raises InputError for an input past docs/limits.md, and for a profile
    whose vacuum is unstable or that has a break at z.

    >>> from hiprec import PowerWall
    >>> stress(PowerWall(6), z="0.01", digits=8)
    Stress(V = z^6, z = 0.01, beta = 0, mu = 1)
      phi2    = [-0.003126576284 +/- ...e-13]
      phi2_zz = [-0.01031096576 +/- ...e-12]
      T00     = [0.0008592472519 +/- ...e-14]
      Txx     = [-0.0008592472519 +/- ...e-14]
      Tzz     = [1.560054018e-15 +/- ...e-25]
    """
    digits = digits_in_reach(wall, digits)
    position = partial(_off_breaks, wall) if isinstance(wall, Profile) else limits.Z
    at = _profile_stress if isinstance(wall, Profile) else _wall_stress
    inputs = {"z": (z, position), "beta": (beta, limits.beta_value), "mu": (mu, limits.MU)}
    return broadcast(partial(at, wall, digits), inputs)


def digits_in_reach(wall: Wall | Profile, digits: object) -> int:
    """Return `digits` as an int, or raise InputError if it is past the limit for this kind of potential."""
    if isinstance(wall, Profile):
        return limits.PROFILE_DIGITS(digits)
    require_wall(wall)
    return limits.STRESS_DIGITS(digits)


def _wall_stress(wall: Wall | Profile, digits: int, z: Fraction, beta: Fraction, mu: Fraction) -> Stress:
    compute = partial(tensor, wall, z, beta, mu)
    balls = refine(compute, iter, digits, guard=plan.GUARD_BITS, spare=plan.SPARE_BITS)
    values: dict[str, Any] = dict(zip(Stress.QUANTITIES, balls, strict=True))
    return Stress(wall=wall, digits=digits, z=z, beta=beta, mu=mu, **values)


def _profile_stress(wall: Wall | Profile, digits: int, z: Fraction, beta: Fraction, mu: Fraction) -> Stress:
    # A wall needs none of these many modules.
    from hiprec.certified.profiles.settle import note_zeros, settle

    balls = settle(partial(tensor, wall, z, beta, mu), lambda row: [row], digits)
    values: dict[str, Any] = dict(zip(Stress.QUANTITIES, balls, strict=True))
    note_zeros(values, f"z = {exact_text(z)}")
    return Stress(wall=wall, digits=digits, z=z, beta=beta, mu=mu, **values)


def _off_breaks(profile: Profile, value: object) -> Fraction:
    from hiprec.certified.profiles.domain import require_stress

    require_stress(profile, z := limits.Z(value))
    return z
