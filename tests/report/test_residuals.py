"""The residuals of the two identities, and the bounds of Lemma D (docs/proofs/identities.md)."""

import math
from fractions import Fraction

import mpmath
import pytest

from hiprec import stress
from hiprec.report.residuals import conservation_law, trace_identity
from hiprec.report.sampling import SEXTIC

Z = Fraction(1, 2)


def test_residuals_are_narrow_and_hold_zero():
    found = [trace_identity(Z, Fraction(-1, 4), Fraction(1, 10**15), 44)]
    found.append(conservation_law(Z, Fraction(1, 10**33), 44))
    for sides in found:
        assert abs(sides.left) > 1e-4
        assert sides.residual.contains(0)
        assert sides.residual.rad() < 1e-10


def test_the_radius_covers_a_long_step_by_the_lemmas_bounds():
    step = Fraction(1, 10)
    # E M⁴ for M = 5(3 + B)⁶, from Prob(B > x) ≤ 2 exp(−x²).
    rest = mpmath.quad(lambda x: 48 * (3 + x) ** 23 * mpmath.exp(-x * x), [0, 3, 12])
    derivatives = float(33 * 625 * (3**24 + rest)) / (16 * math.pi**2)
    second = trace_identity(Z, Fraction(1, 4), step, 10).residual  # Here ⟨φ²⟩'' has the factor 1.
    first = conservation_law(Z, step, 10).residual
    for residual, least in ((second, derivatives * step**2 / 12), (first, 928 * derivatives * step / 2)):
        assert abs(residual.mid()) > 1e-6
        assert residual.contains(0)
        assert least <= residual.rad() < 100 * least


def test_the_constant_of_the_heat_kernel_form():
    """At depth, Φ = e^(−tV) and 16π²⟨φ²⟩ = V ln V to leading order."""
    V = 9**6
    small = mpmath.quad(lambda t: (mpmath.expm1(-t * V) + t * V) / t**2, [0, 1e-6, 1e-4, 1e-2, 1])
    c1 = 1 - 2 * mpmath.log(2) - mpmath.digamma(1.5)
    expected = float(small - 1 - c1 * V) / (16 * math.pi**2)
    assert float(stress(SEXTIC, 9, digits=8).phi2) == pytest.approx(expected, rel=1e-6)


def test_the_bound_is_infinite_past_its_range():
    assert not conservation_law(Fraction(2), Fraction(1, 10), 3).residual.is_finite()
