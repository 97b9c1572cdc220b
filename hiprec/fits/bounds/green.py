"""The smoothness of g, g' and g'' in z, for all κ of a span, and in κ, for all z of a span."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from flint import arb

from hiprec.balls.bounds import magnitude, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.errors import HiprecError
from hiprec.fits import plan
from hiprec.fits.bounds.complex_z import diamonds, growth, patches
from hiprec.fits.bounds.real_axis import Potential, green_at, green_bound, lowest, potential_size, slope_bound
from hiprec.fits.chebyshev import Smoothness
from hiprec.fits.dyadic import fraction
from hiprec.fits.piecewise import Span
from hiprec.potentials.line import Line
from hiprec.potentials.profile import line_of
from hiprec.potentials.walls import Wall

Triple: TypeAlias = tuple[arb, arb, arb]
Option: TypeAlias = dict[str, Smoothness]
"""One proved statement for each quantity."""

_NOTHING = (arb(0), arb(0), arb(0))


def _option(stretch: Fraction, sizes: Triple, rests: Triple = _NOTHING) -> Option:
    return {
        name: Smoothness(stretch, magnitude(size), magnitude(rest))
        for name, size, rest in zip(("g", "g_z", "g_zz"), sizes, rests, strict=True)
    }


def in_z(wall: Potential, kappa: Span, z: Span) -> Iterator[Option]:
    """Yield what can be proved of the dependence on z."""
    line, least, largest = line_of(wall), ball(kappa.lower), ball(kappa.upper)
    for patch in patches(line, z):
        real, (a, b, c) = growth(patch, patch.stretch, least, largest)
        g = green_bound(wall, kappa.lower, real, z.anchor)
        yield _option(patch.stretch, (g * a, g * b, g * c))
    for diamond in diamonds(line, z):
        square = least * least + diamond.patch.level
        if square >= diamond.least_square:
            g = widen(arb(0), 5 / (2 * square.sqrt()), "fit-deep-green")
            yield _option(diamond.inner, (g, g / diamond.margin, 2 * g / diamond.margin**2))
    if not patches(line, z):
        yield from nearly_flat(line, largest, z, green_bound(wall, kappa.lower, z, z.anchor))


def nearly_flat(line: Line, kappa: arb, z: Span, g: arb) -> Iterator[Option]:
    """Lemma “nearly flat cell”, for every κ up to the one given. `g` bounds g at the middle of the span."""
    with working_precision(plan.RANGE_BITS):
        lower, upper = line.range(*z)
        spread = magnitude(upper - lower)
    half = ball(z.radius)
    omega = (kappa * kappa + magnitude(lower) + spread + half**-2).sqrt()
    norm = g * (1 + ((kappa + slope_bound(line, z)) / omega) ** 2)
    drift = magnitude(widen(arb(0), 2 * spread * norm * (2 * omega * half).exp(), "fit-flat-rest"))
    rests = drift * half / omega, drift * half, drift * (2 * half * omega + 1)
    for stretch in plan.FLAT_STRETCHES:
        size = widen(arb(0), norm * (2 * omega * half * ball(stretch)).exp(), "fit-flat-size")
        yield _option(stretch, (size, size * omega, 2 * size * omega**2), rests)


def in_kappa(wall: Potential, kappa: Span, z: Span) -> Iterator[Option]:
    """Yield what can be proved of the dependence on κ."""
    line, middle, half = line_of(wall), kappa.middle, kappa.radius
    is_small = ball(kappa.upper) * plan.SMALL_KAPPA < slope_bound(line, z)
    for stretch in plan.kappa_stretches(kappa):
        tangent = middle**2 - (stretch * half) ** 2
        cosine = ball(tangent / (tangent + (stretch**2 - 1) * half**2)).sqrt()
        g = green_bound(wall, middle - stretch * half, z, z.anchor)
        yield _option(stretch, _half_plane(line, z, g, ball(middle + stretch * half), cosine))
        if is_small and (change := _change_from_zero(wall, z, 2 * middle, cosine)):
            yield _option(stretch, change)
    if not kappa.lower and (change := _change_from_zero(wall, z, kappa.upper, arb(1))):
        yield _option(Fraction(2), _NOTHING, change)
    if lowest(line) > 0:
        radius = fraction((lowest(line) / 2).sqrt().lower())
        if radius > kappa.upper:
            g = green_bound(wall, Fraction(0), z, z.anchor)
            yield _option((radius - middle) / half, _half_plane(line, z, g, ball(radius), arb(1) / 3))
    if isinstance(wall, Wall):
        radius = 1 / (4 * max(wall.length, -z.lower))
        if radius > kappa.upper:
            yield _option((radius - middle) / half, _disc_of_a_wall(wall, z, ball(radius)))


def _half_plane(line: Line, z: Span, g: arb, farthest: arb, cosine: arb) -> Triple:
    """Lemma “complex κ”, given a bound on g at the least |κ|."""
    size = magnitude(widen(arb(0), g / cosine, "fit-half-plane"))
    slope = 3 * (farthest + slope_bound(line, z)) / cosine
    return size, 2 * size * slope, 2 * size * (farthest**2 + potential_size(line, z) + slope**2)


def _change_from_zero(wall: Potential, z: Span, farthest: Fraction, cosine: arb) -> Triple | None:
    """Lemma “small κ”: bound how far g, g' and g'' are from their values at κ = 0."""
    line, anchor, r = line_of(wall), z.anchor, ball(farthest)
    if not _has_zero_mode_value(wall, anchor):
        return None
    g, slope = green_bound(wall, Fraction(0), z, anchor), r + slope_bound(line, z)
    digits, width = plan.digits_of_difference(r * g), ball(2 * z.radius)
    gain = 1 / green_at(wall, farthest, anchor, digits) - 1 / green_at(wall, Fraction(0), anchor, digits)
    shift = magnitude((gain + r * r * width) * (2 * slope * width).exp())
    if lowest(line) >= 0:
        shift = shift.min(magnitude(r))
    shift = magnitude(widen(arb(0), shift / cosine, "fit-small-kappa"))
    slope, change = 3 * slope / cosine, 2 * g * g * shift / cosine
    curvature = r * r + potential_size(line, z) + slope**2
    return (
        change,
        2 * (change * slope + g * shift),
        2 * (change * curvature + g * (r * r + 2 * slope * shift)),
    )


@lru_cache(maxsize=256)
def _has_zero_mode_value(wall: Potential, z: Fraction) -> bool:
    try:
        green_at(wall, Fraction(0), z)
    except HiprecError:
        return False
    return True


def _disc_of_a_wall(wall: Wall, z: Span, radius: arb) -> Triple:
    """Lemma “derivatives on the disc”, for |κ| ≤ radius ≤ 1/(4ℓ)."""
    length, depth = ball(wall.length), ball(max(-z.lower, Fraction(0)))
    g = magnitude(widen(arb(0), 32 * length, "fit-disc"))
    wave = (2 * radius * depth).exp()
    reflected = (2 * radius * g + 1) * wave
    second = (6 * wall.potential(ball(max(z.upper, Fraction(0))) + length) + 4 * radius**2) * g + 2 * radius
    return (
        (depth + g) * wave,
        reflected.max(2 * g / length + length * second / 2),
        second.max(2 * radius * reflected),
    )
