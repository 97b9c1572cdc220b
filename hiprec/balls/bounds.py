"""The few operations on error terms, safe against NaN."""

from __future__ import annotations

import math

from flint import arb, arb_poly

from hiprec.balls.precision import ROUGH_BITS, working_precision

INFINITE = arb.pos_inf()


def widen(value: arb, error: arb, term: str) -> arb:
    """Add |error| to the radius of `value`; an error that is not finite makes it infinite.

    Every truncation error enters a radius here. `term` is its name in docs/proofs/,
    by which the mutation tests weaken it.
    """
    if not error.is_finite():
        return arb(value.mid() if value.is_finite() else 0, INFINITE)
    return value + arb(0, error.abs_upper())


def magnitude(value: arb) -> arb:
    """Return an exact upper bound of |value|, which is infinite for NaN."""
    return value.abs_upper() if value.is_finite() else INFINITE


def smaller(bound: arb, other: arb) -> arb:
    """Return the better of two bounds, of which either may be infinite or NaN."""
    return other if magnitude(other) < magnitude(bound) else bound


def narrowed(known: arb, found: arb) -> arb:
    """Intersect two enclosures of one number, of which the second may be infinite or NaN."""
    return known.intersection(found) if found.is_finite() else known


def polynomial_norm(polynomial: arb_poly) -> arb:
    """Bound |polynomial| on the unit disc."""
    with working_precision(ROUGH_BITS):
        return sum(map(magnitude, polynomial.coeffs()), arb(0))


def rough_log(value: arb) -> float:
    """Return about ln of the upper bound of |value|, also far outside the range of floats. For heuristics."""
    if not value.is_finite():
        return math.inf
    mantissa, exponent = value.abs_upper().man_exp()
    if not mantissa:
        return -math.inf
    return math.log(int(mantissa)) + max(-1e300, min(int(exponent), 1e300)) * math.log(2)
