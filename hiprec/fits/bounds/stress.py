"""The smoothness of the stress tensor in z, away from the breaks (docs/proofs/fits.md)."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from flint import arb

from hiprec.balls.bounds import magnitude, widen
from hiprec.balls.exact import ball
from hiprec.fits.bounds.complex_z import Diamond, diamonds, growth
from hiprec.fits.bounds.green import Option
from hiprec.fits.chebyshev import Smoothness
from hiprec.fits.piecewise import Span
from hiprec.potentials.line import Line

CONFORMAL = Fraction(-1, 12)


def in_z(line: Line, z: Span, beta: Fraction, mu: Fraction) -> Iterator[Option]:
    """Lemma “analytic tensor”."""
    for diamond in diamonds(line, z):
        if not diamond.least_square.is_finite():
            continue
        phi2, margin, spread = _phi2_bound(diamond, mu), diamond.margin, diamond.patch.spread
        V = abs(diamond.patch.level) + spread
        phi2_zz = 2 * phi2 / margin**2
        pressure = spread / margin * phi2 * ball(diamond.inner * z.radius) / 2
        local = (V * V + 2 * spread / (3 * margin**2)) / (96 * arb.pi() ** 2)
        energy = ball(abs(beta - CONFORMAL)) * phi2_zz + (V * phi2 + pressure) / 3 + local
        sizes = {"phi2": phi2, "phi2_zz": phi2_zz, "T00": energy, "Txx": energy, "Tzz": pressure}
        yield {name: Smoothness(diamond.inner, magnitude(size)) for name, size in sizes.items()}


def _phi2_bound(diamond: Diamond, mu: Fraction) -> arb:
    """Bound |⟨φ²⟩| on the outer ellipse."""
    square = diamond.least_square
    k = square.sqrt()
    total = square * (diamond.defect(square) + 1 + abs((2 * k / ball(mu)).log()) / 2)
    cutoff = magnitude(square - diamond.patch.level).sqrt()
    if not cutoff.is_zero():
        _, (factor, _, _) = growth(diamond.patch, diamond.outer, arb(0), cutoff)
        total += cutoff**3 * 5 / (2 * k) * factor
    return magnitude(widen(arb(0), total / (2 * arb.pi() ** 2), "fit-phi2"))
