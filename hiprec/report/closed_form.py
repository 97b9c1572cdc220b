"""The quadratic wall from its closed form, in Kummer's functions."""

from __future__ import annotations

from fractions import Fraction

from flint import arb

from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.balls.quadrature import Panel
from hiprec.paper.piecewise.tensor import Moments, integrals, octaves, paper_tensor
from hiprec.report.sampling import BETAS, QUADRATIC

CUTOFF = 32
_NODES = 16
# F = C + mG cancels about 3κz bits.
_BITS = 512


def quadratic_green(kappa: arb, z: Fraction) -> tuple[arb, arb]:
    """Enclose g and g'' for V = z², at z > 0."""
    with working_precision(_BITS):
        x, a, half = ball(z), (kappa**2 + 1) / 4, arb(1) / 2

        def kummer(a: arb, b: arb) -> tuple[arb, arb]:
            """e^(−z²/2) M(a, b, z²), and its derivative."""
            M, M_next = (x * x).hypgeom_1f1(a, b), (x * x).hypgeom_1f1(a + 1, b + 1)
            gauss = (-x * x / 2).exp()
            return gauss * M, gauss * x * (2 * a / b * M_next - M)

        (C, C_z), (odd, odd_z) = kummer(a, half), kummer(a + half, 1 + half)
        G, G_z, m = x * odd, odd + x * odd_z, -2 * (a + half).gamma() / a.gamma()
        u, v = -(C_z + m * G_z) / (C + m * G), (C_z + kappa * G_z) / (C + kappa * G)
        return 1 / (u + v), 2 * (kappa**2 + x * x - u * v) / (u + v)


def quadratic_tensors(z: Fraction) -> list[dict[str, float | None]]:
    """Return the paper's tensor for each of `BETAS`, in floats, from the closed form up to `CUTOFF`."""
    first, cutoff = Fraction(1, 4), Fraction(CUTOFF)
    with working_precision(_BITS):
        panels = [Panel(Fraction(0), first), *octaves(first, cutoff)]
        moments = Moments(*map(float, integrals(lambda kappa: quadratic_green(kappa, z), panels, _NODES)))
    return [paper_tensor(QUADRATIC, z, beta, Fraction(1), cutoff=cutoff, moments=moments) for beta in BETAS]
