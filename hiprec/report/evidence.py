"""The measurements behind the errata. tests/test_errata.py holds each to what the report says of it."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb
from scipy import sparse
from scipy.linalg import solveh_banded

from hiprec import fd
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.certified.green.api import green
from hiprec.certified.stress.api import stress
from hiprec.crosscheck.estimates import precision, real
from hiprec.crosscheck.potential import Potential
from hiprec.crosscheck.tensor import local_terms
from hiprec.fd import matrix
from hiprec.fd.arrays import Floats
from hiprec.fd.solvers import interpolate
from hiprec.paper.piecewise.api import piecewise_green
from hiprec.potentials.walls import PowerWall
from hiprec.report.residuals import expected_trace, trace
from hiprec.report.sampling import QUADRATIC, SEXTIC
from hiprec.report.values import DIGITS, errors, largest

# The paper's intervals, and a step for them, which it does not state.
F_END, G_END, STEP = 10, 2, 0.001
KAPPA, Z = 1, Fraction(1, 2)
_BITS = 128


def printed_over_true_G0(alpha: int) -> arb:
    """Return the paper's G₀ = Γ(b) i(z)/(3b^b) over the certified G at κ = 0."""
    true = green(PowerWall(alpha), 0, Z, basis=True).G
    with working_precision(_BITS):
        b, z = 1 / arb(alpha + 2), ball(Z)
        return b.gamma() / (3 * b**b) * z.sqrt() * (2 * b * z ** (1 / (2 * b))).bessel_i(b) / true


class Solves(NamedTuple):
    """The paper's matrix for F, and the relative errors of F'(0) from two uses of Cholesky's method."""

    size: int
    above_diagonal: float
    below_diagonal: float
    normal_equations: float
    corrected_band: float


def cholesky_solves() -> Solves:
    """Solve the sextic wall's matrix A by factoring AᵀA, and by factoring the symmetric band of A."""
    diagonal, true = _diagonal(SEXTIC.alpha, F_END), green(SEXTIC, KAPPA, 0, basis=True).F_z
    size = len(diagonal)
    A = sparse.dia_array((matrix.general_band(diagonal), np.arange(6, -7, -1)), (size, size)).tocsr()
    b = matrix.residual(np.eye(1, size + 2)[0], diagonal)
    square = A.T @ A
    band = np.array([np.pad(square.diagonal(-k), (0, k)) for k in range(7)])
    solutions = solveh_banded(band, np.asarray(A.T @ b), lower=True), matrix.cholesky(diagonal)(b[None])[0]
    slopes = [_at(np.concatenate([[1.0], y]), 0)[1] for y in solutions]
    corner = -float(A.diagonal(1)[0]), -float(A.diagonal(-1)[0])
    return Solves(size, *corner, *errors(slopes, [true, true], relative=True))


def interval_errors(alpha: int) -> tuple[float, float]:
    """Return the relative error of g on the paper's intervals (inf if floats fail), and on hiprec's."""
    wall = PowerWall(alpha)
    F, G = (
        matrix.boundary_solutions(_diagonal(alpha, end), [ends], matrix.banded)[0]
        for end, ends in ((F_END, (1, 0)), (G_END, (0, 1)))
    )
    (_, m), (F_here, _), (_, scale), (G_here, _) = (_at(y, z) for y in (F, G) for z in (0, float(Z)))
    chosen = float(fd.green(wall, KAPPA, Z).g)
    true = green(wall, KAPPA, Z).g
    if abs(scale) < np.finfo(float).tiny:
        return math.inf, errors([chosen], [true], relative=True)[0]
    fixed = F_here * G_here / scale + F_here**2 / (KAPPA - m)
    on_fixed, on_chosen = errors([fixed, chosen], [true, true], relative=True)
    return on_fixed, on_chosen


def spline_errors(z: Fraction, left: Fraction, samples: int) -> tuple[float, float]:
    """Return the largest errors of the sextic g and g'' found between `left` and 6, with the paper's κ_R."""
    kappas = [left + (6 - left) * Fraction(n, samples) ** 2 for n in range(samples)]
    spline = piecewise_green(SEXTIC, kappas, z, kappa_left=left, kappa_right=(6, 8), digits=DIGITS)
    true = green(SEXTIC, kappas, z, digits=DIGITS)
    return largest(errors(spline.g, true.g)), largest(errors(spline.g_zz, true.g_zz))


def quadratic_energy_as_referenced() -> tuple[float, arb]:
    """Return T00 of the quadratic wall at β = 0 with the sextic wall's local terms, and the true T00."""
    true = stress(QUADRATIC, Z, digits=DIGITS).T00
    assert true is not None
    with precision(DIGITS):
        sextic, quadratic = (
            local_terms(Potential(wall).derivatives(real(Z), 5), 0, 1)["T00"] for wall in (SEXTIC, QUADRATIC)
        )
        return float(true) + float(sextic - quadratic), true


def trace_residual(*, mu: int, field_mu: int, signature: int) -> arb:
    """Return the trace identity's residual at β = 0, with ⟨φ²⟩ at its own μ, and g^zz = `signature`."""
    tensor, field = (stress(SEXTIC, Z, mu=scale, digits=DIGITS) for scale in (mu, field_mu))
    assert field.phi2_zz is not None
    with working_precision(_BITS):
        return signature * trace(tensor) - expected_trace(Z, tensor.beta, field.phi2, field.phi2_zz)


def _diagonal(alpha: int | Fraction, end: int) -> Floats:
    z = STEP * np.arange(1, round(end / STEP))
    V: Floats = z ** float(alpha)
    return 180 * STEP**2 * (KAPPA**2 + V)


def _at(y: Floats, z: float) -> tuple[float, float]:
    value, slope = interpolate(y, np.array([z / STEP]))
    return float(value[0]), float(slope[0]) / STEP
