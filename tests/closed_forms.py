"""The basis and g from FLINT's special functions, at the working precision. No code of hiprec is used."""

from fractions import Fraction

from flint import arb, ctx, fmpq

MOST_BITS = 12_000


def real(number):
    number = Fraction(number)
    return arb(fmpq(number.numerator, number.denominator))


def has_closed_form(wall, kappa):
    return len(wall.terms) == 1 and (wall.terms[0].exponent in (1, 2) or Fraction(kappa) == 0)


def closed_green(wall, kappa, z, digits):
    """Return g, its derivatives and the basis. The precision rises until they have the digits, if it can."""
    bits = 4 * digits + 64
    while True:
        with ctx.workprec(bits):
            values = _green(*wall.terms[0], Fraction(kappa), Fraction(z))
        bits *= 2
        if bits > MOST_BITS or all(value.rel_accuracy_bits() > 3.4 * digits + 4 for value in values.values()):
            return values


def _green(coupling, alpha, kappa, z):
    unit = real(coupling) ** real(-1 / (alpha + 2))
    k, x = real(kappa), real(z)

    def pair(at):
        """A decaying and a growing solution, each with its slope."""
        if alpha in (1, 2):
            D, D_x, R, R_x = (_airy if alpha == 1 else _parabolic)((k * unit) ** 2, at / unit)
        else:
            D, D_x, R, R_x = _bessel(alpha, at / unit)
        return D, D_x / unit, R, R_x / unit

    D0, D0_z, R0, R0_z = pair(arb(0))
    m = D0_z / D0
    gamma = 1 / (k - m)
    if z <= 0:
        C, G = (k * x).cosh(), (k * x).sinh() / k if kappa else x
        F, F_z, G_z = C + m * G, k * k * G + m * C, C
        H = (k * x).exp()
        g, g_z = gamma * F * H, gamma * (k + m) * H * H
        g_zz = 2 * k * g_z
    else:
        D, D_z, R, R_z = pair(x)
        wronskian = D0 * R0_z - D0_z * R0
        F, F_z = D / D0, D_z / D0
        G, G_z = (D0 * R - R0 * D) / wronskian, (D0 * R_z - R0 * D_z) / wronskian
        g = F * G + gamma * F * F
        g_z = F_z * G + F * G_z + 2 * gamma * F * F_z
        g_zz = 2 * (k * k + real(coupling) * x ** real(alpha)) * g + 2 * F_z * (G_z + gamma * F_z)
    return {"g": g, "g_z": g_z, "g_zz": g_zz, "F": F, "F_z": F_z, "G": G, "G_z": G_z, "gamma": gamma}


def _airy(square, x):
    return (x + square).airy()


def _parabolic(square, x):
    """The parabolic cylinder function U(κ²/2, √2 x) and the odd solution, by Kummer's functions."""
    a, s = (square + 1) / 4, x * x
    damping = (-s / 2).exp()
    odd, odd_s = s.hypgeom_1f1(a + 0.5, 1.5), s.hypgeom_1f1(a + 1.5, 2.5) * (a + 0.5) / 1.5
    R, R_x = damping * x * odd, damping * ((1 - s) * odd + 2 * s * odd_s)
    if x.is_zero():
        return arb.pi().sqrt() * (a + 0.5).rgamma(), -2 * arb.pi().sqrt() * a.rgamma(), R, R_x
    U = s.hypgeom_u(a, 0.5)
    return damping * U, -damping * x * (U + 2 * a * s.hypgeom_u(a + 1, 1.5)), R, R_x


def _bessel(alpha, x):
    """√x K_b and √x I_b of 2b x^(1/2b), where b = 1/(α + 2)."""
    b = real(1 / (alpha + 2))
    if x.is_zero():
        return b.gamma() / (2 * b**b), (-b).gamma() * b**b / 2, arb(0), b**b / (1 + b).gamma()
    t = 2 * b * x ** real(alpha / 2 + 1)
    root, steep = x.sqrt(), x ** real((alpha + 1) / 2)
    return root * t.bessel_k(b), -steep * t.bessel_k(1 - b), root * t.bessel_i(b), steep * t.bessel_i(b - 1)
