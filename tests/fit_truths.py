"""Closed forms for the tests of fits, also at complex κ and z. No code of hiprec is used for their values."""

from fractions import Fraction

from closed_forms import real
from flint import acb, arb

from hiprec import Profile
from hiprec.fits.piecewise import Span

WELL = Profile("4 - 2*sech(z)^2")


def span(lower, upper=None):
    return Span(Fraction(lower), Fraction(lower if upper is None else upper))


def well_green(kappa, z):
    """For V = m² − 2 sech² z, g = (1 + sech² z/(w² − 1))/2w, with w² = κ² + m²."""
    square, s, t = kappa * kappa + 4, z.sech() ** 2, z.tanh()
    weight = 1 / (2 * square.sqrt() * (square - 1))
    return {"g": weight * (square - 1 + s), "g_z": -2 * weight * s * t, "g_zz": weight * s * (4 - 6 * s)}


def well_phi2(z):
    """At μ = 1: a mass of 2 gives (ln 2)/2π², and the finite part of the rest is elementary."""
    mass = arb(2).log()
    return (mass + z.sech() ** 2 * (1 - 2 * mass - arb.pi() / arb(3).sqrt()) / 4) / (2 * arb.pi() ** 2)


def outside_linear_wall(kappa, z):
    """g = (1 + r e^(2κz))/2κ, with the slope of Airy's function in r."""
    value, slope, _, _ = (kappa * kappa).airy()
    wave = (kappa * value + slope) / (kappa * value - slope) * (2 * kappa * z).exp()
    return {"g": (1 + wave) / (2 * kappa), "g_z": wave, "g_zz": 2 * kappa * wave}


def ellipse(about, stretch, count=12):
    """Points on the upper half of the ellipse with its foci at the ends of a span."""
    a, b = real(stretch * about.radius), real(stretch**2 - 1).sqrt() * real(about.radius)
    angles = (arb(k) / count for k in range(count + 1))
    return [acb(real(about.middle) + a * angle.cos_pi(), b * angle.sin_pi()) for angle in angles]


def along(about, count=8):
    """Evenly spaced points of a span, with both ends."""
    return [about.lower + 2 * about.radius * Fraction(k, count) for k in range(count + 1)]
