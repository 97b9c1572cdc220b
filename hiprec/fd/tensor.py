"""The numerical stress tensor: I_Λ of the numerical g, and the WKB formula beyond Λ."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hiprec import limits
from hiprec.balls.exact import Number, ball
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.errors import HiprecWarning, refuse
from hiprec.fd.arrays import FloatResult, Floats, Value, columns, shaped
from hiprec.fd.equation import Equation
from hiprec.fd.green_function import planned, solve_all
from hiprec.fd.grid import Options, checked_options, require_few_steps
from hiprec.paper.options import CUTOFF, PAPER_TERMS
from hiprec.paper.piecewise.tensor import Moments, paper_tensor
from hiprec.paper.wkb.formula import approximation
from hiprec.potentials.walls import Wall, require_wall
from hiprec.results import Numbers

PAPER_CUTOFF = 25
MAX_DISTANCE = 100  # Farther out, in the wall's own length, e^{2κz} falls too fast for the first panel.

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(14)
_POOR_TAIL = "the stress tensor may have under 5 digits, or none: the WKB formula misses the numerical g"


@dataclass(frozen=True, eq=False)
class FloatStress(FloatResult):
    """⟨φ²⟩, its second derivative and the stress tensor, as floats that are not certified. NaN diverges."""

    phi2: Value
    phi2_zz: Value
    T00: Value
    Txx: Value
    Tzz: Value


def stress(
    wall: Wall,
    z: Number | Numbers,
    beta: Number | Numbers = 0,
    *,
    mu: Number = 1,
    cutoff: Number | None = None,
    solver: str = "cholesky",
    step: Number | None = None,
    f_end: Number | None = None,
    g_end: Number | None = None,
    jobs: int = 1,
) -> FloatStress:
    """Return the stress tensor in float64. z and beta broadcast, and all rows share their solves.

    >>> from hiprec import PowerWall
    >>> round(stress(PowerWall(6), z=0.5).T00, 7)
    0.0027896
    """
    require_wall(wall)
    options = checked_options(solver, step, f_end, g_end)
    (places, betas, scales), shape = columns(
        z=(z, limits.Z), beta=(beta, limits.beta_value), mu=(mu, limits.MU)
    )
    mass, zs = Equation(wall, 0).mass, np.array(places.distinct, dtype=float)
    end, rule = _checked_rule(wall, zs, cutoff, options)

    # Λ itself comes first, as it has the shortest range in z.
    solutions = solve_all(wall, [(kappa, zs) for kappa in (float(end), *rule[0])], options, False, jobs)
    at_cutoff, moments = next(solutions), np.zeros((3, len(zs)))
    for (kappa, weight), (g, _, g_zz) in zip(rule.T, solutions, strict=True):
        moments += weight * kappa**2 / (2 * math.pi**2) * np.array([g, kappa**2 * g, g_zz])

    rows = zip(places.fractions(), betas.fractions(), scales.fractions(), places.positions, strict=True)
    table = np.array([_assemble(wall, x, b, m, end, moments[:, i]) for x, b, m, i in rows]).T

    phi2, phi2_zz, _, _, Tzz = abs(table)
    jumps = [_tail_error(wall, end, Fraction(x), at_cutoff[:, i]) for i, x in enumerate(places.distinct)]
    poor = ~(np.array(jumps)[places.positions] <= 1e-5 * np.fmax(phi2 * mass**2, np.fmax(phi2_zz, Tzz)))
    _warn(zs[places.positions], poor, f"{_POOR_TAIL} at the cut-off {float(end):g}; another cutoff may help")
    # Tzz is what is left of I_Λ[κ²g], whose error is some 1e-15 of itself.
    lost = (zs[places.positions] > 0) & (Tzz < 1e-12 * moments[1, places.positions])
    _warn(zs[places.positions], lost, "Tzz is so small that rounding leaves it under 3 digits, or none")
    return FloatStress(*(shaped(column, shape) for column in table))


def require_stress_in_reach(wall: Wall, z: Sequence[Fraction], cutoff: Fraction | None, **grid: Any) -> None:
    """Raise the InputError that `stress` would raise for these inputs, if any."""
    _checked_rule(wall, np.array(z, dtype=float), cutoff, checked_options(**grid))


def _checked_rule(wall: Wall, z: Floats, cutoff: Number | None, options: Options) -> tuple[Fraction, Floats]:
    """Return Λ and the rule below it, or raise InputError."""
    mass = Equation(wall, 0).mass
    end = Fraction(f"{PAPER_CUTOFF * mass:.3g}") if cutoff is None else CUTOFF(cutoff)
    if -z.min() * mass > MAX_DISTANCE:
        raise refuse("z", z.min(), f"is past the float64 stress tensor's limit of {-MAX_DISTANCE / mass:g}")
    rule = _rule(float(end), mass)
    require_few_steps(
        [planned(wall, kappa, z, options, False)[1] for kappa in (float(end), *rule[0])], options
    )
    return end, rule


def _rule(cutoff: float, mass: float) -> Floats:
    """Return Gauss nodes and weights on [0, Λ], in panels that shrink fourfold towards 0."""
    count = max(0, math.ceil(math.log(8 * cutoff / mass, 4)))
    edges = np.array([0, *(cutoff / 4**n for n in range(count, -1, -1))])
    half = np.diff(edges)[:, None] / 2
    return np.array([(edges[:-1, None] + half * (1 + _NODES)).ravel(), (half * _WEIGHTS).ravel()])


def _assemble(
    wall: Wall, z: Fraction, beta: Fraction, mu: Fraction, cutoff: Fraction, moments: Floats
) -> list[float]:
    found = paper_tensor(wall, z, beta, mu, cutoff=cutoff, moments=Moments(*moments.tolist()))
    if z <= 0 and found["phi2_zz"] is not None:
        # These hold under the integral sign, and spare the rounding of I_Λ[κ²g].
        energy = -float(beta + Fraction(1, 12)) * found["phi2_zz"]
        found.update(T00=energy + 0.0, Txx=0.0 - energy, Tzz=0.0)
    return [math.nan if (value := found[field.name]) is None else value for field in fields(FloatStress)]


def _tail_error(wall: Wall, cutoff: Fraction, z: Fraction, numerical: Floats) -> float:
    """Estimate the error of J_Λ from the jump between the numerical g and the WKB formula at Λ."""
    with working_precision(4 * ROUGH_BITS):
        g, _, g_zz = map(float, approximation(wall, ball(cutoff), z, PAPER_TERMS, wave_bits=ROUGH_BITS))
    end = float(cutoff)
    jump = max(end**2 * abs(g - numerical[0]), abs(g_zz - numerical[2]))
    return float(jump * end**3 / (2 * math.pi**2))


def _warn(z: Floats, affected: NDArray[np.bool_], message: str) -> None:
    if affected.any():
        low, high = z[affected].min(), z[affected].max()
        where = f"z = {low:g}" if low == high else f"some z from {low:g} to {high:g}"
        warnings.warn(f"at {where}, {message}", HiprecWarning, stacklevel=3)
