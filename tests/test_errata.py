"""The places where the paper cannot be followed to the letter, as the report describes them."""

import math
from fractions import Fraction

import pytest
from flint import arb

from hiprec import HiprecWarning, PowerWall, crosscheck, stress
from hiprec.balls.precision import working_precision
from hiprec.certified.spectrum.api import convergence_radius
from hiprec.report import evidence

from support import assert_ball


@pytest.mark.parametrize("alpha", [1, 2, 6, 20])
def test_the_3_in_G0_should_be_alpha_plus_2(alpha):
    with working_precision(128):
        assert_ball(evidence.printed_over_true_G0(alpha), arb(alpha + 2) / 3, 28)


def test_the_sextic_equation_does_not_serve_the_quadratic_wall():
    referenced, true = evidence.quadratic_energy_as_referenced()
    assert referenced > 0 > true
    general = crosscheck.stress(PowerWall(2), evidence.Z, digits=6)["T00"]
    assert general.agrees(float(true))


def test_the_left_endpoint_is_too_near_the_radius_of_convergence():
    assert 0.96 < 2 / convergence_radius(PowerWall(6), digits=5) < 0.97
    z = Fraction(1, 2)
    with pytest.warns(HiprecWarning, match="radius of convergence"):
        assert evidence.spline_errors(z, Fraction(2), 24) == pytest.approx((2.1, 34), rel=0.03)
    g, g_zz = evidence.spline_errors(z, Fraction(3, 2), 12)
    assert 0 < g < 1e-5
    assert 0 < g_zz < 2e-3


def test_the_matrix_is_not_symmetric_and_the_normal_equations_lose_digits():
    found = evidence.cholesky_solves()
    assert (found.above_diagonal, found.below_diagonal) == (-486, 214)
    assert found.corrected_band < 1e-9
    assert found.normal_equations > 100 * found.corrected_band


def test_the_fixed_intervals_serve_the_sextic_wall_but_no_hard_one():
    assert max(evidence.interval_errors(6)) < 1e-10
    fixed, from_action = evidence.interval_errors(30)
    assert fixed == math.inf
    assert from_action < 1e-10


def test_the_metric_is_mostly_plus():
    assert abs(evidence.trace_residual(mu=1, field_mu=1, signature=1)) < 1e-20
    assert abs(evidence.trace_residual(mu=1, field_mu=1, signature=-1)) > 0.01


def test_the_logarithm_in_phi2_must_carry_mu():
    assert abs(evidence.trace_residual(mu=3, field_mu=3, signature=1)) < 1e-20
    assert abs(evidence.trace_residual(mu=3, field_mu=1, signature=1)) > 0.001
    one, three = (stress(PowerWall(6), "0.5", mu=mu, digits=20).phi2 for mu in (1, 3))
    with working_precision(128):
        assert_ball(three, one - arb(9).log() / (64 * 16 * arb.pi() ** 2), 18)
