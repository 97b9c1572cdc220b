"""The renormalised stress tensor as the paper prints it, with the metric diag(−1, 1, 1, 1)."""

from __future__ import annotations

from fractions import Fraction

from hiprec import limits
from hiprec.balls.exact import Number
from hiprec.crosscheck.estimates import MOST_DIGITS, Estimate, Real, mp, precision, real, settle
from hiprec.crosscheck.profiles import runs
from hiprec.crosscheck.reflection import exterior_integrals
from hiprec.crosscheck.subtraction import Integrals, interior_integrals
from hiprec.potentials.profile import Profile
from hiprec.potentials.walls import Wall, require_wall

_METRIC = {"T00": -1, "Txx": 1, "Tzz": 1}


def stress(
    wall: Wall | Profile, z: Number, beta: Number = 0, *, mu: Number = 1, digits: int = 15
) -> dict[str, Estimate | None]:
    """Estimate phi2, phi2_zz, T00, Txx and Tzz. A value that diverges is None.

    >>> from hiprec import PowerWall
    >>> stress(PowerWall(6), z="0.01", digits=8)["Tzz"]
    1.5600540e-15 (estimated error 1.6e-23)
    """
    if not isinstance(wall, Profile):
        require_wall(wall)
    z, beta, mu = limits.Z(z), limits.beta_value(beta), limits.MU(mu)

    def run(goal: int) -> dict[str, Real]:
        if isinstance(wall, Profile):
            return _tensor(runs.integrals(str(wall), z, goal), beta, mu)
        return (
            _tensor(interior_integrals(wall, z, goal), beta, mu) if z > 0 else _outside(wall, z, beta, goal)
        )

    estimates = settle(run, digits, MOST_DIGITS, zeros=isinstance(wall, Profile))
    return {name: estimates.get(name) for name in ("phi2", "phi2_zz", *_METRIC)}


def local_terms(V: list[Real], beta: Real, mu: Real) -> dict[str, Real]:
    """Return the terms of the paper's tensor that are not integrals, from V and four derivatives."""
    log, log_zz = mp.log(mp.sqrt(abs(V[0])) / mu), _v_log_zz(V, mu)
    v1, v2, v3, v4 = (derivative / V[0] for derivative in V[1:])
    curvature_zz = v4 - 3 * v1 * v3 - 2 * v2**2 + 7 * v1**2 * v2 - 3 * v1**4  # ∂²(V''/V − V'²/2V²)
    diagonals = {"T00": (0, 1, -beta), "Txx": (0, -1, beta), "Tzz": (1, 1, mp.mpf(0.25))}
    terms = {}
    for name, (along_z, first, second) in diagonals.items():
        metric = _METRIC[name]
        terms[name] = (
            -metric * V[0] ** 2 / 8 * log
            - (beta + mp.one / 12) * (along_z - metric) * log_zz / 2
            + metric * V[0] ** 2 / 32
            + first * V[1] ** 2 / (96 * V[0])
            - second * curvature_zz / 24
        ) / (4 * mp.pi**2)
    return terms


def _v_log_zz(V: list[Real], mu: Real) -> Real:
    """Return ∂²(V ln(√V/μ))."""
    return V[2] * (mp.log(mp.sqrt(abs(V[0])) / mu) + 0.5) + V[1] ** 2 / (2 * V[0])


def _tensor(integrals: Integrals, beta: Fraction, mu: Fraction) -> dict[str, Real]:
    with precision(integrals.working_digits):
        V = integrals.V
        local = local_terms(V, real(beta), real(mu))
        energy = -(integrals.kappa2_g / 3 + real(beta) * integrals.g_zz)
        return {
            "phi2": integrals.field + V[0] * mp.log(abs(V[0]) / real(mu) ** 2) / (16 * mp.pi**2),
            "phi2_zz": integrals.field_zz + _v_log_zz(V, real(mu)) / (8 * mp.pi**2),
            "T00": local["T00"] + energy,
            "Txx": local["Txx"] - energy,
            "Tzz": local["Tzz"] + integrals.g_zz / 4 - integrals.kappa2_g - V[0] * integrals.g,
        }


def _outside(wall: Wall, z: Fraction, beta: Fraction, goal: int) -> dict[str, Real]:
    """With V = 0 there are no local terms, and g'' = 4κ² (g − g̃)."""
    phi2, phi2_zz = exterior_integrals(wall, z, goal)
    values = {"phi2": phi2, "phi2_zz": phi2_zz, "Tzz": 0}
    if beta == Fraction(-1, 12):
        values |= {"T00": 0, "Txx": 0}
    elif phi2_zz is not None:
        energy = -real(beta + Fraction(1, 12)) * phi2_zz
        values |= {"T00": energy, "Txx": -energy}
    return {name: value for name, value in values.items() if value is not None}
