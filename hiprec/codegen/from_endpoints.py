"""The result of `endpoints`, in the form from which code is written.

Its stored splines and series cancel or overflow in float64. So it gives the wall, z and the tolerance, and
the polynomials are made and proved anew against the certified g.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

from flint import arb

from hiprec.balls.exact import ball, exact_text
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.codegen.form import Function, Piece, Source, Tail, wall_fact
from hiprec.errors import InputError
from hiprec.paper.endpoints.all_kappa import cover, first_end, spread
from hiprec.paper.endpoints.choosing.sampling import largest_seen, value_seen
from hiprec.paper.endpoints.result import Endpoints
from hiprec.paper.endpoints.target import Target
from hiprec.tables.schema.inputs import powers_of
from hiprec.tables.table import Table

# The least tolerance, in ULPs of the largest value. Rounding one coefficient and one sum takes two.
_ULPS = 4
# However poor the endpoints are, the tolerance is at most this share of the largest value.
_LOOSEST = Fraction(1, 100)
# The polynomials take this share of the tolerance, and leave the rest for cutting and rounding.
_SHARE = Fraction(1, 16)


def source_of(found: Sequence[Endpoints]) -> Source:
    """Return a function of κ for each approximation."""
    return _source((Target(one.wall, one.z, one.quantity), one.error_bound) for one in found)


def source_of_table(table: Table) -> Source:
    """Return a function of κ for each row of a table of endpoints."""
    return _source((Target(powers_of(row), row["z"], row["quantity"]), row["error_bound"]) for row in table)


def _source(rows: Iterable[tuple[Target, Decimal]]) -> Source:
    listed = list(rows)
    places = {(target.wall, target.z) for target, _ in listed}
    if len(places) != 1 or len(dict(listed)) < len(listed):
        raise InputError(
            f"endpoints are exported for one wall at one z, with one row for g and one for g_zz, but there "
            f"are {len(listed)} rows: run `hiprec endpoints` for each, or `hiprec fit green` for a range of z"
        )
    ((wall, z),) = places
    facts = [wall_fact(wall), ("z", exact_text(z))]
    with working_precision(ROUGH_BITS):
        return Source(facts, [_function(*row) for row in listed])


def _function(target: Target, error_bound: Decimal) -> Function:
    first = _tolerance(error_bound, value_seen(target, first_end(target)))
    found = cover(target, ball(first * _SHARE))
    pieces = [
        Piece((window,), [[c] for c in model.poly.coeffs()], arb(0)) for window, model in found.models.items()
    ]
    tail = Tail(found.end, [c.mid() for c in found.far.coeffs()], spread(found.far))
    atol = max(first, _tolerance(error_bound, largest_seen(found.models.values())))
    return Function(target.quantity, ("kappa",), pieces, Fraction(0), atol, tail, open_below=True)


def _tolerance(error_bound: Decimal, largest: float) -> Fraction:
    """Return twice the bound, or a few ULPs of a value that the function reaches if that is more."""
    wanted = _three_digits(_LOOSEST * Fraction(largest))
    if error_bound.is_finite():
        wanted = min(wanted, 2 * Fraction(error_bound))
    return max(wanted, _three_digits(_ULPS * Fraction(math.ulp(largest))))


def _three_digits(number: Fraction) -> Fraction:
    """Round down, so that the header can state it."""
    unit = Fraction(10) ** (math.floor(math.log10(number)) - 2)
    return number // unit * unit
