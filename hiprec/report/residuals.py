"""The trace identity and the conservation law of the sextic wall, as balls (docs/proofs/identities.md).

Each derivative is a difference quotient of certified values, and its radius covers the quotient's error.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import INFINITE, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import bits_for, working_precision
from hiprec.certified.stress.api import Stress, stress
from hiprec.certified.stress.inside import inside_integrals
from hiprec.report.sampling import SEXTIC

# Lemma D: bounds of the fourth derivative of ⟨φ²⟩ and of the second of Tzz, on 0 < z ≤ 2.
_PHI2_BOUND, _PRESSURE_BOUND, _REACH = 10**20, 10**23, 2


class Sides(NamedTuple):
    """The two sides of an identity."""

    left: arb
    right: arb
    residual: arb


def trace(tensor: Stress) -> arb:
    """Return T^μ_μ, for the metric diag(−1, 1, 1, 1)."""
    assert tensor.T00 is not None
    assert tensor.Txx is not None
    return -tensor.T00 + 2 * tensor.Txx + tensor.Tzz


def expected_trace(z: Fraction, beta: Fraction, phi2: arb, phi2_zz: arb) -> arb:
    """Return 3(ξ − 1/6)⟨φ²⟩'' − V⟨φ²⟩ + (V² − V''/3)/32π², where ξ = β + 1/4."""
    V = SEXTIC.taylor(ball(z), 3)
    anomaly = (V[0] ** 2 - 2 * V[2] / 3) / (32 * arb.pi() ** 2)
    return 3 * ball(beta + Fraction(1, 12)) * phi2_zz - V[0] * phi2 + anomaly


def trace_identity(z: Fraction, beta: Fraction, step: Fraction, digits: int) -> Sides:
    """Compare the trace with `expected_trace`, whose ⟨φ²⟩'' is a second difference of ⟨φ²⟩."""
    before, here, after = (stress(SEXTIC, z + side, beta, digits=digits) for side in (-step, 0, step))
    with working_precision(bits_for(digits) + 32):
        quotient = (before.phi2 - 2 * here.phi2 + after.phi2) / ball(step**2)
        phi2_zz = widen(quotient, _in_reach(_PHI2_BOUND * step**2 / 12, z, step), "second-difference")
        left, right = trace(here), expected_trace(z, beta, here.phi2, phi2_zz)
        return Sides(left, right, left - right)


def conservation_law(z: Fraction, step: Fraction, digits: int) -> Sides:
    """Compare a central difference of Tzz, by a route that does not use this law, with −V'⟨φ²⟩/2."""
    here, bits = stress(SEXTIC, z, digits=digits), bits_for(digits)
    with working_precision(bits + 32):
        before, after = (
            inside_integrals(SEXTIC, x, Fraction(1), bits, by_nodes=True) for x in (z - step, z + step)
        )
        quotient = (after.pressure - before.pressure) / (ball(4 * step) * arb.pi() ** 2)
        left = widen(quotient, _in_reach(_PRESSURE_BOUND * step / 2, z, step), "first-difference")
        right = -SEXTIC.taylor(ball(z), 2)[1] * here.phi2 / 2
        return Sides(left, right, left - right)


def _in_reach(error: Fraction, z: Fraction, step: Fraction) -> arb:
    return ball(error) if 0 < step < z <= _REACH - step else INFINITE
