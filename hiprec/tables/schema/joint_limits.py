"""The limits that join several inputs, so that a request is refused before its first row is computed."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from hiprec import limits
from hiprec.paper import options
from hiprec.tables.schema import method_options
from hiprec.tables.schema.inputs import Point, powers_of, profile_of


class JointCheck(NamedTuple):
    """A check of the wall and the named inputs.

    It also gets `digits`, `basis`, the `count` of n, whether the wall `is_profile`, and `all_z`.
    These alone may say that it does not apply.
    """

    names: tuple[str, ...]
    check: Callable[[Point], object]
    applies: Callable[[Point], bool] = lambda whole: True


def _is_powers(whole: Point) -> bool:
    return not whole["is_profile"]


def _is_profile(whole: Point) -> bool:
    return bool(whole["is_profile"])


def _profile_sizes(row: Point) -> None:
    limits.PROFILE_DIGITS(row["digits"])
    limits.PROFILE_COUNT(row["count"] or 1)


def _profile_green(row: Point) -> None:
    from hiprec.certified.profiles.domain import require_green

    require_green(profile_of(row), row["kappa"], row["z"])


def _profile_stress(row: Point) -> None:
    from hiprec.certified.profiles.domain import require_stress

    require_stress(profile_of(row), row["z"])


def _basis(row: Point) -> None:
    from hiprec.certified.green.api import require_basis_in_reach

    require_basis_in_reach(powers_of(row), row["kappa"], row["z"], row["digits"])


def _series(row: Point) -> None:
    from hiprec.paper.perturbation.expansion import require_terms_in_reach

    order = row["count"] - 1 if row["count"] else row.get("order", row.get("fixed_order", 0))
    require_terms_in_reach(powers_of(row), row["z"], order, row["digits"] or 1)


def _spectrum(row: Point) -> None:
    from hiprec.certified.spectrum.api import require_spectrum_in_reach

    require_spectrum_in_reach(powers_of(row), row["count"], row["boundary"], row["digits"])


def _green_grid(row: Point) -> None:
    from hiprec.fd.green_function import require_green_in_reach

    grid = method_options.grid_of(row)
    require_green_in_reach(powers_of(row), row["kappa"], row["all_z"], basis=row["basis"], **grid)


def _stress_grid(row: Point) -> None:
    from hiprec.fd.tensor import require_stress_in_reach

    require_stress_in_reach(powers_of(row), row["all_z"], row.get("cutoff"), **method_options.grid_of(row))


PROFILE_SIZES = JointCheck((), _profile_sizes, _is_profile)
PROFILE_GREEN = JointCheck(("kappa", "z"), _profile_green, _is_profile)
PROFILE_STRESS = JointCheck(("z",), _profile_stress, _is_profile)
BASIS = JointCheck(("kappa", "z"), _basis, lambda whole: whole["basis"])
SERIES = JointCheck(("z", "order", "fixed_order"), _series)
SPECTRUM = JointCheck(("boundary",), _spectrum, _is_powers)
_GRID = tuple(option.name for option in method_options.GRID)
GREEN_GRID = JointCheck(("kappa", *_GRID), _green_grid)
STRESS_GRID = JointCheck(("cutoff", *_GRID), _stress_grid)
ENDS_IN_ORDER = JointCheck(
    tuple(end.name for end in method_options.ENDS),
    lambda row: options.fixed_endpoints(**method_options.ends_of(row)),
)
