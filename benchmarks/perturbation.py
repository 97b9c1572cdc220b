"""The perturbation series beside one integral of the paper's recursion, its sharpness, and the spectrum."""

from __future__ import annotations

import statistics
from fractions import Fraction

from mpmath import mp

from benchmarks.harness import cold, show
from hiprec import PowerWall, coefficients, convergence_radius, green, perturbative_green, spectrum
from hiprec.balls.precision import working_precision


def first_coefficient_by_quad() -> None:
    """F₁(1/2) for α = 6 to 30 digits: one integral of F₀ against the kernel, which ends where F₀² < 10⁻³¹."""
    with mp.workdps(30):
        b, z = mp.mpf(1) / 8, mp.mpf(1) / 2

        def F(t: mp.mpf) -> mp.mpf:
            return 2 * b**b / mp.gamma(b) * mp.sqrt(t) * mp.besselk(b, t**4 / 4)

        def G(t: mp.mpf) -> mp.mpf:
            return mp.gamma(b) / (8 * b**b) * mp.sqrt(t) * mp.besseli(b, t**4 / 4)

        F_z, G_z = F(z), G(z)
        found = mp.quad(lambda t: -F_z * G(t) * F(t) if t < z else -G_z * F(t) ** 2, [0, z, 3.5])
        assert abs(found / mp.mpf("-0.13461214265772996534483497953052453") - 1) < 1e-28


def series(alpha: str, z: str, order: int, digits: int = 30) -> None:
    coefficients(PowerWall(alpha), z, order=order, digits=digits)


def levels(alpha: str, count: int, digits: int = 30) -> None:
    spectrum(PowerWall(alpha), count, digits=digits)


def speed() -> None:
    base = cold(series, "6", "0.5", 30, repeat=3).seconds
    show("order 30 / one mpmath.quad of F_1", base, cold(first_coefficient_by_quad).seconds, at_most=1)
    for alpha, z, order, digits in [
        *(("6", "0.5", order, 30) for order in (100, 300, 500)),
        ("6", "0.5", 30, 1000),
        ("6", "9", 30, 30),
        ("30", "9", 30, 30),
    ]:
        cost = cold(series, alpha, z, order, digits)
        name = f"alpha {alpha}, z {z}, order {order}, {digits} digits ({cost.megabytes:.0f} MB)"
        show(f"{name} / the first", cost.seconds, base)


def sharpness() -> None:
    """Bound over true error, for κ from 0.3 to 0.89 of the radius of convergence, at order 30."""
    medians, largest = [], 0.0
    for wall in map(PowerWall, ("1/2", 1, 2, 6, 20)):
        radius = Fraction(float(convergence_radius(wall, digits=6)))
        kappas = [radius * share / 100 for share in (*range(30, 90, 5), 89)]
        for z in ("-1", "0", "0.01", "0.5", "1", "1.5", "3"):
            found, true = (method(wall, kappas, z, digits=50) for method in (perturbative_green, green))
            for name in ("g", "g_zz"):
                with working_precision(256):
                    pairs = zip(getattr(found, name), getattr(true, name), strict=True)
                    ratios = [float(ball.rad() / abs(ball.mid() - value)) for ball, value in pairs]
                medians.append(statistics.median(ratios))
                largest = max(largest, *ratios)
    print(
        f"bound / error on {len(medians)} curves: medians {min(medians):.3f} to {max(medians):.3f} "
        f"(at most 30), largest {largest:.3g}"
    )


def eigenvalues() -> None:
    base = cold(levels, "6", 10, repeat=3).seconds
    for alpha, count, digits in [("1/2", 10, 30), ("200", 10, 30), ("6", 100, 30), ("6", 1, 1000)]:
        name = f"alpha {alpha}, {count} levels, {digits} digits / alpha 6, 10 levels"
        show(name, cold(levels, alpha, count, digits).seconds, base)


if __name__ == "__main__":
    speed()
    sharpness()
    eigenvalues()
