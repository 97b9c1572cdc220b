"""From the inputs of rows to the functions that compute them. Each is imported only when it is used."""

from __future__ import annotations

import math
import threading
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import repeat
from typing import Any, NamedTuple, TypeAlias

from hiprec.balls.bounds import rough_log
from hiprec.errors import HiprecWarning, InputError
from hiprec.tables.schema.inputs import Point, powers_of, wall_of
from hiprec.tables.schema.method_options import ends_of, grid_of

Values: TypeAlias = Mapping[str, Any]
"""The values of one row: a ball, a float if it is not certified, or None if it diverges."""

# The filters of `warnings` are shared by all threads, and a Dask worker has several.
WARNINGS_LOCK = threading.RLock()
# With fewer rows than this, no model would repay its import.
_DENSE_ROWS = 150


class Batch(NamedTuple):
    """Rows that differ only in their method's `together` and `along`, and the values wanted.

    A solver yields the values of each row in turn, by any route that gives every ball `digits` digits.
    """

    points: Sequence[Point]
    digits: int
    names: Sequence[str]

    def column(self, name: str) -> list[Any]:
        """Return one input of all the rows."""
        return [row[name] for row in self.points]

    @property
    def last_n(self) -> int:
        """The highest index among the rows."""
        return int(max(self.column("n")))

    @property
    def needs_basis(self) -> bool:
        """Whether more than g and its derivatives is wanted."""
        return not {*self.names}.isdisjoint(("F", "F_z", "G", "G_z", "gamma"))


def green(batch: Batch) -> Iterator[Values]:
    """The certified Green function."""
    from hiprec.certified.green.api import green

    wall = wall_of(batch.points[0])
    basis = batch.needs_basis
    shortcuts: Iterable[Values | None] = repeat(None)
    if len(batch.points) >= _DENSE_ROWS and not basis:
        from hiprec.fits.dense import green_rows

        shortcuts = green_rows(wall, batch.column("kappa"), batch.column("z"), batch.digits, batch.names)
    for row, values in zip(batch.points, shortcuts, strict=False):
        if values is None or _may_pass_for_zero(row, values, batch.digits):
            with _quiet_about_zeros(row):
                values = green(wall, row["kappa"], row["z"], digits=batch.digits, basis=basis).values()
        yield values


def stress(batch: Batch) -> Iterator[Values]:
    """The certified stress tensor."""
    from hiprec.certified.stress.api import stress

    wall = wall_of(batch.points[0])
    shortcuts: Iterable[Values | None] = repeat(None)
    if len(batch.points) >= _DENSE_ROWS:
        from hiprec.fits.dense import stress_rows

        z, beta, mu = batch.column("z"), batch.column("beta"), batch.points[0]["mu"]
        shortcuts = stress_rows(wall, z, beta, mu, batch.digits, batch.names)
    for row, values in zip(batch.points, shortcuts, strict=False):
        if values is None or _may_pass_for_zero(row, values, batch.digits):
            with _quiet_about_zeros(row):
                values = stress(wall, row["z"], row["beta"], mu=row["mu"], digits=batch.digits).values()
        yield values


def made_whole(batch: Batch) -> Iterator[Values]:
    """Fits and zeros have no solver of rows."""
    raise InputError("the rows of a fit or of zeros are not computed one by one")


def _may_pass_for_zero(row: Point, values: Values, digits: int) -> bool:
    """Whether the row, computed by itself, might have a value that cannot be told from 0.

    A model may find digits there, but the row's bytes would then depend on its neighbours.
    """
    if "profile" not in row:
        return False
    sizes = [rough_log(value) for value in values.values() if not value.is_zero()]
    bar = -2 * digits * math.log(10)
    return bool(sizes) and min(min(sizes) - max(sizes), max(sizes)) < bar


@contextmanager
def _quiet_about_zeros(row: Point) -> Iterator[None]:
    """A table has one note for all the values that cannot be told from 0, and a verdict needs none."""
    if "profile" not in row:
        yield
        return
    with WARNINGS_LOCK, warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*cannot be told from 0", HiprecWarning)
        yield


def wkb_green(batch: Batch) -> Iterator[Values]:
    """The paper's WKB formula for the Green function."""
    from hiprec.paper.wkb.api import wkb_green

    for row in batch.points:
        result = wkb_green(powers_of(row), row["kappa"], row["z"], terms=row["terms"], digits=batch.digits)
        if result.wall.denominator > 1:
            warnings.warn(result.reflection, HiprecWarning, stacklevel=1)
        yield result.values()


def wkb(batch: Batch) -> Iterator[Values]:
    """Fröman's terms at one point."""
    from hiprec.paper.wkb.api import wkb

    row = batch.points[0]
    terms = wkb(powers_of(row), row["kappa"], row["z"], terms=batch.last_n // 2 + 1, digits=batch.digits)
    return (terms[row["n"] // 2].values() for row in batch.points)


def perturbative_green(batch: Batch) -> Iterator[Values]:
    """The paper's perturbative formula for the Green function."""
    from hiprec.paper.perturbation.green import perturbative_green

    for row in batch.points:
        yield perturbative_green(
            powers_of(row), row["kappa"], row["z"], order=row["order"], digits=batch.digits
        ).values()


def coefficients(batch: Batch) -> Iterator[Values]:
    """The coefficients of the perturbation series at one z."""
    from hiprec.paper.perturbation.coefficients import coefficients

    row = batch.points[0]
    orders = coefficients(powers_of(row), row["z"], order=batch.last_n, digits=batch.digits)
    return (orders[row["n"]].values() for row in batch.points)


def piecewise_green(batch: Batch) -> Iterator[Values]:
    """The paper's piecewise Green function, and the endpoints that it used."""
    from hiprec.paper.piecewise.api import piecewise_green

    for row in batch.points:
        yield vars(
            piecewise_green(powers_of(row), row["kappa"], row["z"], digits=batch.digits, **_piecewise(row))
        )


def piecewise_stress(batch: Batch) -> Iterator[Values]:
    """The stress tensor from the piecewise Green function, and the endpoints that it used."""
    from hiprec.paper.piecewise.api import piecewise_stress

    for row in batch.points:
        result = piecewise_stress(
            powers_of(row), row["z"], row["beta"], mu=row["mu"], cutoff=row.get("cutoff"), **_piecewise(row)
        )
        yield {name: value for name, value in vars(result).items() if name in batch.names}


def _piecewise(row: Point) -> dict[str, Any]:
    return {name: row[name] for name in ("order", "terms", "spline_order")} | ends_of(row)


def endpoints(batch: Batch) -> Iterator[Values]:
    """The endpoints and the spline of each quantity at one z."""
    from hiprec.paper.endpoints.api import endpoints

    row = batch.points[0]
    orders = {name: row.get(f"fixed_{name}") for name in ("order", "terms", "spline_order")}
    both = endpoints(
        powers_of(row), row["z"], tol=row.get("tol"), digits=batch.digits, **orders, **ends_of(row)
    )
    found = {
        one.quantity: one.to_dict()
        | {name: getattr(one, name) for name in ("kappa_L", "kappa_R", "error_bound")}
        for one in both
    }
    return (found[row["quantity"]] for row in batch.points)


def fd_green(batch: Batch) -> Iterator[Values]:
    """The Green function in float64, at one κ."""
    from hiprec import fd

    row = batch.points[0]
    kappa, z = batch.column("kappa"), batch.column("z")
    return _rows(fd.green(powers_of(row), kappa, z, basis=batch.needs_basis, **grid_of(row)).values())


def fd_stress(batch: Batch) -> Iterator[Values]:
    """The stress tensor in float64. All z and β share their solves."""
    from hiprec import fd

    row = batch.points[0]
    z, beta = batch.column("z"), batch.column("beta")
    result = fd.stress(powers_of(row), z, beta, mu=row["mu"], cutoff=row.get("cutoff"), **grid_of(row))
    return _rows(result.values())


def _rows(columns: Mapping[str, Any]) -> Iterator[Values]:
    """In the arrays of the float64 path, NaN marks a value that diverges."""
    for row in zip(*columns.values(), strict=True):
        yield {name: None if math.isnan(value) else value for name, value in zip(columns, row, strict=True)}


def casimir(batch: Batch) -> Iterator[Values]:
    """The force between two walls."""
    from hiprec.certified.casimir.api import casimir

    for row in batch.points:
        yield casimir(powers_of(row), row["gap"], digits=batch.digits).values()


def spectrum(batch: Batch) -> Iterator[Values]:
    """The lowest eigenvalues of one wall. One that a profile lacks is None."""
    from hiprec.certified.spectrum.api import spectrum

    row = batch.points[0]
    with _quiet_about_zeros(row):
        levels = spectrum(wall_of(row), batch.last_n + 1, boundary=row.get("boundary"), digits=batch.digits)
    return (levels[n].values() if n < len(levels) else {"E": None} for n in batch.column("n"))
