"""Verifying a row of endpoints. Its bound is proved for the stored spline, however that was chosen."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from flint import arb

from hiprec.balls.precision import bits_for, working_precision
from hiprec.balls.text import decimal_bound
from hiprec.errors import InputError
from hiprec.paper import options
from hiprec.paper.endpoints.api import prove_error_bound
from hiprec.paper.perturbation.expansion import expansion
from hiprec.paper.wkb.monomials import monomials
from hiprec.tables.format.contents import Row
from hiprec.tables.schema.cell_types import BOUND, RATIONAL, SEVERAL
from hiprec.tables.schema.inputs import Point, powers_of


def verdicts(point: Point, row: Row) -> Iterator[tuple[str, str | None]]:
    """Yield the name of each thing that the row claims, with the reason why it fails, if it does."""
    options.given_orders(row["order"], row["terms"], None)
    yield "knots", _knots(row)
    yield "error_bound", _error_bound(point, row)
    yield "perturbation", _perturbation(point, row)
    yield "wkb", _wkb(point, row)


def _knots(row: Row) -> str | None:
    knots = SEVERAL.restore(row["knots"])
    if knots[:1] + knots[-1:] != (RATIONAL.restore(row["kappa_L"]), RATIONAL.restore(row["kappa_R"])):
        return "do not run from kappa_L to kappa_R"
    if len(row["coefficients"]) != row["spline_order"] * (len(knots) - 1):
        return "do not have spline_order coefficients between each two"
    return None


def _error_bound(point: Point, row: Row) -> str | None:
    stored = BOUND.restore(row["error_bound"])
    if "tol" in row and stored > RATIONAL.restore(row["tol"]):
        return f"is above the tolerance {row['tol']}"
    spline = {name: row[name] for name in ("knots", "coefficients", "order", "terms")}
    try:
        proved = prove_error_bound(powers_of(point), point["z"], point["quantity"], **spline)
    except InputError as error:
        return f"is not proved: {error}"
    if Decimal(decimal_bound(proved, len(stored.as_tuple().digits) + 10)) <= stored:
        return None
    return f"is not proved: stored {row['error_bound']}, but the stored spline gives {decimal_bound(proved)}"


def _perturbation(point: Point, row: Row) -> str | None:
    """Each coefficient must be right to one unit in its last digit, and a zero must be exact."""
    stored = row["perturbation"]
    longest = max((len(text) for series in stored.values() for text in series), default=0)
    with working_precision(bits_for(min(longest, 2 * options.DIGITS.largest) + 10)):
        true = expansion(powers_of(point), point["z"], row["order"]).kept._asdict()
        if {name: len(series) for name, series in stored.items()} != dict.fromkeys(true, row["order"] + 1):
            return f"does not have the terms 0 to {row['order']} of {', '.join(true)}"
        for name, series in stored.items():
            for n, text in enumerate(series):
                if "/" in text or not abs(true[name][n] - arb(text.lower())) <= _last_unit(Decimal(text)):
                    return f"has a wrong term {n} of {name}: {text}"
    return None


def _wkb(point: Point, row: Row) -> str | None:
    """The list is empty, and claims nothing, where the formula was too long to store."""
    terms = (term for q in monomials(powers_of(point), row["terms"]) for term in q)
    true = ([str(term.coefficient), str(term.z_power), str(term.Q_power)] for term in terms)
    return None if not row["wkb"] or sorted(row["wkb"]) == sorted(true) else "does not list Fröman's terms"


def _last_unit(number: Decimal) -> arb:
    return arb(10) ** int(number.as_tuple().exponent) if number else arb(0)
