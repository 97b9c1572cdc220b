"""The quadrature of the WKB action, on the worst integrand that its bound allows."""

from fractions import Fraction

from flint import arb, arb_poly

from hiprec import PowerWall
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.paper.wkb import action as wkb_action

from support import assert_encloses


def test_the_radius_covers_a_chebyshev_polynomial_as_large_as_q(monkeypatch):
    """The true q is far smoother than the bound assumes. Put κ T_n / max|T_n| in its place."""
    kappa, integrals = arb(2), []

    def nodes(wall, panel, terms, count, bits):
        n, half = 2 * count, ball(panel.upper - panel.lower) / 2

        def chebyshev(t):
            return ((t - ball(panel.lower)) / half - 1).chebyshev_t(n)

        largest = chebyshev(ball(panel.farthest))
        integrals.append(kappa * 2 * half / (1 - n * n) / largest)
        return [(weight, arb(0), arb_poly([chebyshev(t) / largest])) for t, weight in panel.rule(count)]

    monkeypatch.setattr(wkb_action, "_nodes", nodes)
    with working_precision(256):
        found = wkb_action.action(PowerWall(2), kappa, Fraction(1), 1, -10)
        assert_encloses(found, sum(integrals))
        assert found.rad() < 10 * abs(found.mid() - sum(integrals))
