"""The eigenvalues of −y'' + Vy = Ey, each with a proved index: on z > 0, or for a profile on the line."""

from __future__ import annotations

import math
import warnings
from bisect import bisect_left
from dataclasses import dataclass
from functools import lru_cache

from flint import arb

from hiprec import limits
from hiprec.balls.precision import bits_for, refine, working_precision
from hiprec.certified.spectrum import plan
from hiprec.certified.spectrum.brackets import eigenvalues
from hiprec.errors import HiprecWarning, refuse
from hiprec.limits import Count, asked
from hiprec.potentials.profile import Profile, line_of
from hiprec.potentials.walls import Wall, require_wall
from hiprec.results import Result
from hiprec.solutions.at_foot.double_series import Series
from hiprec.solutions.at_foot.plan import MAX_WORK

COUNT = Count("count", 1, 2000)
DIGITS = Count("digits", 1, 1000)

_SOLUTIONS = {"dirichlet": Series.G, "neumann": Series.C}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Eigenvalue(Result):
    """The eigenvalue E that has exactly n others below it."""

    QUANTITIES = ("E",)

    boundary: str
    n: int
    E: arb


def spectrum(
    wall: Wall | Profile, count: int, *, boundary: str | None = None, digits: int = 30
) -> tuple[Eigenvalue, ...]:
    """Return the lowest `count` eigenvalues with `digits` proved digits each. None is skipped.

    For a wall, the `boundary` condition at z = 0 is "dirichlet" (the default) or "neumann". A profile is
    taken on the whole line, and gives fewer with a warning if it has no more.
    The limits are in docs/limits.md.

    >>> from hiprec import PowerWall
    >>> spectrum(PowerWall(4), 2, boundary="neumann", digits=10)[0]
    Eigenvalue(V = z^4, n = 0)
      E = [1.06036209048 +/- ...]
    """
    if isinstance(wall, Profile):
        if boundary is not None:
            raise refuse("boundary", boundary, "does not apply to a profile, which fills the whole line")
        return _profile_spectrum(wall, limits.PROFILE_COUNT(count), limits.PROFILE_DIGITS(digits))
    require_wall(wall)
    count, digits = COUNT(count), DIGITS(digits)
    boundary = "dirichlet" if boundary is None else boundary_name(boundary)
    require_spectrum_in_reach(wall, count, boundary, digits)
    return tuple(
        Eigenvalue(wall=wall, digits=digits, boundary=boundary, n=n, E=E)
        for n, E in enumerate(_lowest(wall, _SOLUTIONS[boundary], count, digits))
    )


def _profile_spectrum(profile: Profile, count: int, digits: int) -> tuple[Eigenvalue, ...]:
    # A wall needs none of these many modules.
    from hiprec.certified.profiles.settle import note_zeros
    from hiprec.certified.profiles.spectrum.levels import line_levels

    levels, shortage = line_levels(line_of(profile), count, digits)
    for n, E in enumerate(levels):
        note_zeros({"E": E}, f"n = {n}")
    if shortage is not None:
        message = f"only {len(levels)} of the {count} bound states asked for are given: {shortage}"
        warnings.warn(message, HiprecWarning, stacklevel=3)
    return tuple(
        Eigenvalue(wall=profile, digits=digits, boundary="none", n=n, E=E) for n, E in enumerate(levels)
    )


def convergence_radius(wall: Wall, *, digits: int = 30) -> arb:
    """Return the κ up to which the perturbation series converge: the root of the lowest Dirichlet eigenvalue.

    >>> from hiprec import PowerWall
    >>> print(convergence_radius(PowerWall(6)).str(10, radius=False))
    2.082930318
    """
    require_wall(wall)
    (lowest,) = spectrum(wall, 1, digits=digits)
    with working_precision(bits_for(lowest.digits) + plan.GUARD_BITS):
        return lowest.E.sqrt()


@lru_cache(maxsize=64)
def rough_radius(wall: Wall) -> float:
    """Return `convergence_radius` to about three digits, quickly and for every wall. It is not certified."""
    if plan.work(wall, Series.G, 1, 4) < plan.QUICK_WORK:
        return float(convergence_radius(wall, digits=4))
    return math.sqrt(float(plan.estimates(wall, Series.G, range(1))[0]))


def boundary_name(boundary: object) -> str:
    """Return "dirichlet" or "neumann", or raise InputError."""
    if not isinstance(boundary, str) or boundary.strip().lower() not in _SOLUTIONS:
        raise refuse("boundary", boundary, "must be dirichlet or neumann")
    return boundary.strip().lower()


def require_spectrum_in_reach(wall: Wall, count: int, boundary: str, digits: int) -> None:
    """Refuse a spectrum whose series is too long, and say how many eigenvalues are in reach."""

    def in_reach(count: int) -> bool:
        return plan.work(wall, _SOLUTIONS[boundary], count, asked(digits)) <= MAX_WORK

    if not in_reach(count):
        most = bisect_left(range(1, count), True, key=lambda fewer: not in_reach(fewer))
        reason = f"is past the limit of {most} eigenvalues for V = {wall} at {digits} digits"
        raise refuse("count", count, reason + ("" if most else ", since the wall rises too slowly"))


@lru_cache(maxsize=32)
def _lowest(wall: Wall, series: Series, count: int, digits: int) -> tuple[arb, ...]:
    """Enclose the eigenvalues in groups, since the lower half needs a much shorter series."""
    first = count // 2 if count > plan.SMALLEST_GROUP else 0
    lower = _lowest(wall, series, first, digits) if first else ()

    def group(bits: int) -> list[arb]:
        return eigenvalues(wall, series, first, count, bits_for(digits), bits)

    return (*lower, *refine(group, iter, digits, guard=plan.GUARD_BITS, spare=plan.SPARE_BITS))
