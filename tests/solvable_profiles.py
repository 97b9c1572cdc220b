"""Profiles whose solutions are known in closed form, at the working precision. No solver of hiprec is used.

Each function of (κ, z) gives (F, F', H, H'), where F decays to the right and H to the left.
"""

from fractions import Fraction

from closed_forms import real
from flint import acb, arb

from hiprec import Profile
from hiprec.potentials.profile import line_of

EXPONENTIAL = "exp(2*z)"
SECH_WELL = "3/2 - 2*sech(z)^2"
BARRIER = "4*step(1 - abs(z))"
SQUARE_WELL = "1 - 9/8*step(1 - abs(z))"


def line(text):
    return line_of(Profile(text))


def exponential(kappa, z):
    x, order = real(z).exp(), real(kappa)
    F, H = x.bessel_k(order), x.bessel_i(order)
    return F, order * F - x * x.bessel_k(order + 1), H, order * H + x * x.bessel_i(order + 1)


def sech_well(kappa, z, level=1.5):
    w, z = (real(kappa) ** 2 + level).sqrt(), real(z)
    falling, rising, t, t_z = (-w * z).exp(), (w * z).exp(), z.tanh(), z.sech() ** 2
    return falling * (w + t), falling * (t_z - w * (w + t)), rising * (w - t), rising * (w * (w - t) - t_z)


def square(inside, outside):
    """The solutions for one constant on |z| < 1 and another beyond."""

    def moved(y, y_z, Q, way):
        x = acb(Q).sqrt() * real(way)
        cosh, sinh = x.cosh().real, (x * 1j).sinc().real * real(way)
        return y * cosh + y_z * sinh, y * Q * sinh + y_z * cosh

    def decaying(kappa, z):
        near, far = (real(Fraction(kappa) ** 2 + V) for V in (inside, outside))
        middle = max(-1, min(z, 1))
        return moved(*moved(arb(1), -far.sqrt(), near, middle - 1), far, z - middle)

    def solutions(kappa, z):
        H, mirrored = decaying(kappa, -Fraction(z))
        return *decaying(kappa, Fraction(z)), H, -mirrored

    return solutions


SOLUTIONS = {
    EXPONENTIAL: exponential,
    SECH_WELL: sech_well,
    BARRIER: square(4, 0),
    SQUARE_WELL: square(Fraction(-1, 8), 1),
}


def true_slopes(solutions, kappa, z):
    F, F_z, H, H_z = solutions(kappa, z)
    return -F_z / F, H_z / H


def true_matrix(solutions, kappa, start, end):
    """The entries a, b, c, d of the matrix that takes (y, y') from start to end."""
    (F, F_z, H, H_z), (f, f_z, h, h_z) = solutions(kappa, start), solutions(kappa, end)
    entries = f * H_z - h * F_z, h * F - f * H, f_z * H_z - h_z * F_z, h_z * F - f_z * H
    return [entry / (F * H_z - F_z * H) for entry in entries]
