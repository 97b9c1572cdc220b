"""The uncertified float64 methods that the benchmarks compare with, all by SciPy's DOP853."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

Floats = NDArray[np.float64]

_TIGHT = {"method": "DOP853", "rtol": 1e-13, "atol": 1e-16}
_CUTOFF = 64.0


def sextic_excess(kappas: Floats, zs: Floats) -> Floats:
    """Return u + v − 2κ for the sextic wall, by κ and z, from one Riccati system for each of u and v."""
    twice = 2 * kappas
    deep = zs[-1] + 1.2
    start = np.hypot(kappas, deep**3) - kappas
    inwards = solve_ivp(lambda t, a: a * (a + twice) - t**6, (deep, zs[0]), start, t_eval=zs[::-1], **_TIGHT)
    outwards = solve_ivp(
        lambda t, b: t**6 - b * (b + twice), (0, zs[-1]), np.zeros_like(kappas), t_eval=zs, **_TIGHT
    )
    return inwards.y[:, ::-1] + outwards.y


def sextic_phi2(zs: Floats, *, per_kappa: bool) -> Floats:
    """Return ⟨φ²⟩ to about 8 digits, from 96 nodes solved one by one or as one system."""
    points, weights = np.polynomial.legendre.leggauss(12)
    uppers = _CUTOFF / 2.0 ** np.arange(7, -1, -1)
    widths = np.diff(uppers, prepend=0)
    kappas = (uppers[:, None] + np.outer(widths, points - 1) / 2).ravel()
    batches = np.split(kappas, len(kappas)) if per_kappa else [kappas]
    excess = np.concatenate([sextic_excess(batch, zs) for batch in batches])
    column = kappas[:, None]
    body = np.outer(widths / 2, weights).ravel() @ (-column * excess / (2 * (2 * column + excess)))

    V = zs**6
    logarithmic = V / 4 * (np.log(2 * _CUTOFF) - 0.5)
    second = (3 * V**2 - 30 * zs**4) / (32 * _CUTOFF**2)
    third = (480 * zs**10 - 10 * V**3 - 360 * zs**2) / (256 * _CUTOFF**4)
    return (body + logarithmic + second + third) / (2 * np.pi**2)


def sextic_green(kappa: float, z: float) -> float:
    """Return g to about 13 digits from the linear equation, started 16 e-folds into the wall for F."""

    def equation(t: float, y: Floats) -> tuple[float, float]:
        return y[1], (kappa**2 + t**6) * y[0]

    deep = min((z**4 + 64) ** 0.25, z + 16 / kappa)
    F = solve_ivp(equation, (deep, z), (1.0, -np.hypot(kappa, deep**3)), **_TIGHT).y[:, -1]
    H = solve_ivp(equation, (0, z), (1.0, kappa), **_TIGHT).y[:, -1]
    return float(1 / (H[1] / H[0] - F[1] / F[0]))
