"""The limits that join several inputs, so that a request is refused before its first row is computed."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from hiprec.paper import options
from hiprec.tables.schema import method_options as settings
from hiprec.tables.schema.inputs import Point, wall_of


class JointCheck(NamedTuple):
    """A check of the wall and the named inputs. It also gets `digits`, `basis` and the `count` of n."""

    names: tuple[str, ...]
    check: Callable[[Point], object]


def _basis(row: Point) -> None:
    if row["basis"]:
        from hiprec.certified.green.api import require_basis_in_reach

        require_basis_in_reach(wall_of(row), row["kappa"], row["z"], row["digits"])


def _series(row: Point) -> None:
    from hiprec.paper.perturbation.expansion import require_terms_in_reach

    order = row["count"] - 1 if row["count"] else row.get("order", row.get("fixed_order", 0))
    require_terms_in_reach(wall_of(row), row["z"], order, row["digits"] or 1)


def _spectrum(row: Point) -> None:
    from hiprec.certified.spectrum.api import require_spectrum_in_reach

    require_spectrum_in_reach(wall_of(row), row["count"], row["boundary"], row["digits"])


def _digits_of_a_sum(row: Point) -> None:
    from hiprec.certified.stress.api import digits_in_reach

    digits_in_reach(wall_of(row), row["digits"])


def most_digits_of_integrals(row: Point) -> int:
    """Return the limit of `DIGITS_OF_A_SUM` for the wall of this row."""
    from hiprec.certified.stress.api import most_digits

    return most_digits(wall_of(row))


DIGITS_OF_A_SUM = JointCheck((), _digits_of_a_sum)
BASIS = JointCheck(("kappa", "z"), _basis)
SERIES = JointCheck(("z", "order", "fixed_order"), _series)
SPECTRUM = JointCheck(("boundary",), _spectrum)
ENDS_IN_ORDER = JointCheck(
    tuple(end.name for end in settings.ENDS), lambda row: options.fixed_endpoints(**settings.ends_of(row))
)
