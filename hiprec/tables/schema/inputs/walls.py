"""The wall that a row names."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias

from hiprec.errors import InputError, refuse
from hiprec.potentials.walls import PowerSumWall, PowerWall, Wall

if TYPE_CHECKING:
    from hiprec.potentials.profile import Profile

Point: TypeAlias = Mapping[str, Any]
"""The checked inputs of one row, by column name."""

SHAPES = ("alpha", "potential", "profile")
"""The inputs of which just one names the wall."""

TAKE_PROFILES = "green and stress by the certified method, spectrum, check, verify, fit and zeros do"


def wall_of(point: Point) -> Wall | Profile:
    """Return the wall that a row names, by one of the `SHAPES` and `coupling`."""
    return profile_of(point) if "profile" in point else powers_of(point)


def profile_of(point: Point) -> Profile:
    """Return the profile of a row that has one."""
    return _profile(point["profile"], point["coupling"])


def powers_of(point: Point) -> Wall:
    """Return the wall of a row, for what takes no profile."""
    if "profile" in point:
        raise no_profile(point["profile"], "this quantity")
    return _wall(point["potential"] if "potential" in point else point["alpha"], point["coupling"])


def no_profile(text: object, subject: str) -> InputError:
    """Build the error for what takes no profile."""
    return refuse("profile", text, f"{subject} takes no profile, only alpha or potential; {TAKE_PROFILES}")


@lru_cache(maxsize=256)
def _profile(text: str, coupling: Fraction) -> Profile:
    from hiprec.potentials.profile import Profile

    return Profile(text, coupling)


def profile_text(value: object) -> str:
    """Check the input `profile`, and return its usual spelling."""
    from hiprec.potentials.profile import Profile

    if not isinstance(value, str | Profile):
        raise refuse("profile", value, "must be text such as '2*(1 + tanh(z))', or a Profile")
    text = str(value).replace(";", ",")  # A semicolon is the comma of hiprec's CSV.
    return str(_profile(text, Fraction(1)))


@lru_cache(maxsize=256)
def _wall(shape: Fraction | str, coupling: Fraction) -> Wall:
    return PowerSumWall(shape, coupling) if isinstance(shape, str) else PowerWall(shape, coupling)


def potential_text(value: object) -> str:
    """Check the input `potential`, and return its usual spelling."""
    if not isinstance(value, str | Wall):
        raise refuse("potential", value, "must be text such as 'z^2 + 3*z^6', or a wall")
    return str(_wall(str(value), Fraction(1)))
