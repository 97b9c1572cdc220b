"""The smoothness of the stress tensor on a cell that ends at a break (docs/proofs/fits.md)."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from flint import arb

from hiprec.balls.bounds import INFINITE, magnitude, widen
from hiprec.balls.exact import ball, power
from hiprec.fits.bounds.breaks import Envelope, envelope
from hiprec.fits.bounds.green import Option, nearly_flat
from hiprec.fits.bounds.real_axis import lowest, positive_part
from hiprec.fits.bounds.stress import CONFORMAL
from hiprec.fits.chebyshev import Smoothness
from hiprec.fits.piecewise import Span
from hiprec.potentials.line import Line


def provable(found: Envelope | None, beta: Fraction) -> set[str]:
    """Return the quantities of which `at_break` gives a finite bound on a cell that is narrow enough."""
    if found is None:
        return set()
    names = {"phi2", "Tzz"} if found.exponent else {"Tzz"} if found.own.is_zero() else set()
    if found.exponent > 2:
        names |= {"phi2_zz", "T00", "Txx"}
    if beta == CONFORMAL and found.regular and ("phi2" in names or (names and found.level.is_zero())):
        names |= {"T00", "Txx"}
    return names


def at_break(line: Line, z: Span, side: int, beta: Fraction, mu: Fraction) -> Iterator[Option]:
    """Lemma “last cell”. The span lies on this side of the break."""
    found, width = envelope(line, z.lower if side > 0 else z.upper, side), 2 * z.radius
    if found is None or 4 * width > found.reach:
        return
    k, scale = 4 / ball(width), 1 / (2 * arb.pi() ** 2)
    phi2 = min(_phi2_size(line, found, width, mu), _wide_phi2_size(line, found, width, mu))
    spread = found.own * found.shrunk(ball(width))
    pressure = arb(0)
    if not found.own.is_zero():
        rise = found.own * found.shrunk(2 * ball(width)) / ball(found.exponent)
        pressure = magnitude(widen(arb(0), 2 * rise * phi2, "fit-last-pressure"))
    if found.regular:
        curvature = 8 * found.own / ball(found.reach**2), arb(0)
    else:
        curvature = arb(0), 2 * k * k * found.own * found.shrunk(2 * ball(width))
    local = scale / 48
    steady = (_times(spread, phi2) + pressure) / 3 + spread * (2 * abs(found.level) + spread) * local
    if not (found.regular or found.exponent > 2):
        steady = INFINITE
    beyond = [_beyond(line, found, width, mu, order) for order in (0, 2)]
    for low in nearly_flat(line, k * arb(2).sqrt(), z, 2 * k * k * scale):
        stretch = low["g"].stretch
        if (stretch + 1) * width > found.reach:
            continue
        value, second = (
            Smoothness(stretch, low[name].size, magnitude(low[name].rest + more))
            for name, more in zip(("g", "g_zz"), beyond, strict=True)
        )
        sizes = (
            _times(ball(abs(beta - CONFORMAL)), b) + _times(abs(found.level) / 3, a) + c * local / 3
            for a, b, c in zip(value[1:], second[1:], curvature, strict=True)
        )
        energy = Smoothness(stretch, magnitude(next(sizes)), magnitude(next(sizes) + steady))
        flat = Smoothness(stretch, arb(0), pressure)
        yield {"phi2": value, "phi2_zz": second, "T00": energy, "Txx": energy, "Tzz": flat}


def _times(factor: arb, bound: arb) -> arb:
    """A term with the factor 0 is absent, even if its bound is infinite."""
    return arb(0) if factor.is_zero() else magnitude(factor * bound)


def _beyond(line: Line, found: Envelope, width: Fraction, mu: Fraction, order: int) -> arb:
    """Bound how far the part of ⟨φ²⟩ from k ≥ 4/width is from a constant, or its second derivative from 0."""
    k, alpha, reach = 4 / ball(width), found.exponent, ball(found.reach)
    strength = found.both * power(ball(max(alpha, Fraction(8))) / (k * reach), alpha)
    reflection = (-k * reach).exp() + 2 * strength / (k * k)
    if not (
        alpha > order
        and k * reach >= ball(max(alpha + 2, Fraction(16)))
        and k * k >= abs(found.level) + positive_part(-lowest(line))
        and 8 * reflection <= 1
    ):
        return INFINITE
    factor = 8 + abs((2 * k / ball(mu)).log()) / 4 + 8 / ball(alpha - order)
    return magnitude(
        widen(arb(0), reflection * k ** (order + 2) * factor / (2 * arb.pi() ** 2), "fit-last-tail")
    )


def _phi2_size(line: Line, found: Envelope, width: Fraction, mu: Fraction) -> arb:
    """Bound |⟨φ²⟩| within this distance of the break."""
    k = 4 / ball(width)
    crude = k * k * (3 + abs((2 * k / ball(mu)).log()) / 4) / (2 * arb.pi() ** 2)
    return magnitude(crude + _beyond(line, found, width, mu, 0))


def _wide_phi2_size(line: Line, found: Envelope, width: Fraction, mu: Fraction) -> arb:
    """The bound of a narrow cell is poor, so use that of the widest one that has any."""
    widest = found.reach / 4
    while widest > width and not _phi2_size(line, found, widest, mu).is_finite():
        widest /= 2
    return _phi2_size(line, found, max(widest, width), mu)
