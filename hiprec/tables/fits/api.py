"""`fit`, and the object that it returns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hiprec.balls.exact import Number
from hiprec.files.atomic import FileName
from hiprec.fits.approximation import Approximation
from hiprec.fits.making import make_pieces
from hiprec.fits.request import read_quantities, read_subject, read_tolerances
from hiprec.fits.subject import QUANTITIES
from hiprec.fits.tolerance import Tolerance
from hiprec.pickles import portable
from hiprec.potentials.profile import Profile
from hiprec.potentials.walls import Wall
from hiprec.tables.fits.rows import fields_of, stored_fit
from hiprec.tables.format.read import load_table
from hiprec.tables.table import Table, stored_form


@portable
@dataclass(frozen=True, kw_only=True, repr=False)
class Fit(Approximation):
    """A callable piecewise polynomial with |fit − truth| ≤ atol + rtol·|truth| at every point of `ranges`.

    Call it with one argument for each of `inputs`. `fit.T00` and `fit["T00"]` are the fit of one quantity.
    """

    def to_table(self) -> Table:
        """Return the fit as a table, with a row for each cell."""
        return Table(stored_fit(self))

    def save(self, path: FileName, *, format: str | None = None) -> None:
        """Write the table as `json` or `csv`; by default CSV if the name ends in .csv, and else JSON."""
        self.to_table().save(path, format=format or default_format(path))

    def plot(self, path: FileName) -> None:
        """Draw the true error against its bound, into a .png, .svg or .pdf file."""
        from hiprec.tables.fits.plot import save_error_plot

        save_error_plot(self, path)


def default_format(path: FileName) -> str:
    """A fit is saved to be read again, so never as text by default."""
    return "csv" if str(path).lower().endswith(".csv") else "json"


def fit(
    kind: str,
    wall: Wall | Profile,
    *,
    z: Number | Sequence[Number],
    kappa: Number | Sequence[Number] | None = None,
    beta: Number | None = None,
    mu: Number | None = None,
    quantity: str | Sequence[str] | None = None,
    rtol: Number = "1e-12",
    atol: Number = 0,
    progress: Callable[[int, int], object] | None = None,
) -> Fit:
    """Fit the values of `green` or `stress`, with the tolerance proved at every point of a range.

    A range is a pair or "low:high". For `green`, κ or z may be one value. Raises InputError if the range
    holds a divergence, or a zero while `atol` is 0. `progress(done, total)` counts samples.

    >>> from hiprec import PowerWall
    >>> g = fit("green", PowerWall(6), kappa=2, z="0:1", quantity="g", rtol="1e-10")
    >>> print(g([0.5, 2.0]).round(9), g("1/2").str(9, radius=False))
    [0.2432797       nan] 0.243279699
    """
    subject, ranges = read_subject(kind, wall, {"kappa": kappa, "z": z, "beta": beta, "mu": mu})
    quantities = read_quantities(quantity, QUANTITIES[kind])
    tolerance = Tolerance.of(subject, *read_tolerances(rtol, atol))
    return Fit(
        kind=kind,
        wall=wall,
        inputs=subject.inputs,
        ranges=ranges,
        fixed=subject.fixed,
        rtol=tolerance.rtol,
        atol=tolerance.atol,
        quantities=quantities,
        pieces=make_pieces(tolerance, ranges, quantities, progress),
    )


def load_fit(table: Table | FileName) -> Fit:
    """Return the fit that a table or a table file holds. It is `verify` that proves its bound again."""
    return Fit(**fields_of(stored_form(table if isinstance(table, Table) else load_table(table))))
