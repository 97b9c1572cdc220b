"""Bounds on V, u, v and g for real κ and z, in a stable vacuum (docs/proofs/fits.md)."""

from __future__ import annotations

import warnings
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from flint import arb

from hiprec.balls.bounds import INFINITE, magnitude, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.certified.green.api import green
from hiprec.errors import HiprecWarning
from hiprec.fits import plan
from hiprec.fits.piecewise import Span
from hiprec.limits import Working
from hiprec.potentials.line import Line
from hiprec.potentials.profile import Profile, line_of
from hiprec.potentials.walls import Wall

Potential: TypeAlias = Wall | Profile


def positive_part(value: arb) -> arb:
    """Return an exact upper bound of max(value, 0)."""
    return arb(0) if value <= 0 else magnitude(value)


@lru_cache(maxsize=64)
def lowest(line: Line) -> arb:
    """Return an exact lower bound of V on the whole line."""
    with working_precision(ROUGH_BITS):
        return line.range(None, None).lower


def highest(line: Line, span: Span, window: Fraction) -> arb:
    """Bound max(V, 0) on the span and a window on each side."""
    return positive_part(line.range(span.lower - window, span.upper + window).upper)


@lru_cache(maxsize=1024)
def slope_bound(line: Line, span: Span) -> arb:
    """Lemma “local slopes”: return U₀ such that |u| and |v| are at most κ + U₀ on the span, for all κ."""
    with working_precision(ROUGH_BITS):
        best, window = INFINITE, plan.FIRST_WINDOW
        while ball(1 / window) < best and window > plan.NARROWEST:
            best = best.min(magnitude(highest(line, span, window).sqrt() + ball(1 / window)))
            window /= plan.WINDOW_STEP
        return magnitude(widen(arb(0), best, "fit-slopes"))


def potential_size(line: Line, span: Span) -> arb:
    """Bound |V| on the closed span, which may be a point."""
    lower, upper = line.range(span.lower - plan.NARROWEST, span.upper + plan.NARROWEST)
    return magnitude(lower).max(magnitude(upper))


@lru_cache(maxsize=4096)
def green_at(wall: Potential, kappa: Fraction, z: Fraction, digits: int = plan.ROUGH_DIGITS) -> arb:
    """Return g at one point."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HiprecWarning)
        return green(wall, kappa, z, digits=Working(digits)).g


def green_bound(wall: Potential, kappa: Fraction, span: Span, anchor: Fraction) -> arb:
    """Lemma “size of g”: bound g on the span, for this κ and every larger one, from its value at a point."""
    line, span = line_of(wall), Span(min(span.lower, anchor), max(span.upper, anchor))
    at_anchor, width = green_at(wall, kappa, anchor), ball(max(anchor - span.lower, span.upper - anchor))
    bound = magnitude(at_anchor * (2 * (ball(kappa) + slope_bound(line, span)) * width).exp())
    if ball(kappa**2) + lowest(line) >= 0:
        bound = bound.min(magnitude(at_anchor + width))
    return magnitude(widen(arb(0), bound, "fit-size-of-g"))
