from fractions import Fraction

import pytest
from closed_forms import real
from fit_truths import WELL, ellipse, span, well_phi2
from flint import arb

from hiprec import PowerWall, Profile, stress
from hiprec.fits.bounds.breaks import envelope, roughness
from hiprec.fits.bounds.last_cell import _beyond, at_break, provable
from hiprec.fits.bounds.stress import CONFORMAL, in_z
from hiprec.potentials.profile import line_of

from support import assert_ball

pytestmark = pytest.mark.usefixtures("fine_precision")

ZERO, ONE = Fraction(0), Fraction(1)
# So far from any scale that the logarithm of μ is most of every value and of every bound.
TINY_MU = Fraction(1, 10**100)


def test_phi2_in_the_complex_plane():
    assert_ball(stress(WELL, "1/2", digits=8).phi2, well_phi2(arb(0.5)), 8)
    options = list(in_z(line_of(WELL), span(0, 1), ZERO, ONE))
    assert options
    for option in options:
        assert all(
            abs(well_phi2(z)) <= option["phi2"].size for z in ellipse(span(0, 1), option["phi2"].stretch)
        )


def test_the_bound_is_close_for_a_heavy_field():
    """For V = m², ⟨φ²⟩ = m² ln(m/μ)/8π² up to a constant beside the logarithm."""
    best = min(option["phi2"].size for option in in_z(line_of(Profile("1e6")), span(0, 1), ZERO, TINY_MU))
    truth = 10**6 * arb(10**103).log() / (8 * arb.pi() ** 2)
    assert truth <= best < 3 * truth


@pytest.mark.parametrize(("alpha", "side"), [(3, 1), (3, -1), ("5/2", 1), (1, 1)])
def test_the_last_cell_holds_the_change_of_each_value(alpha, side):
    """In an ellipse of stretch s, an analytic function of size M changes on the cell by at most 4M/s."""
    wall, width = PowerWall(alpha), Fraction(side, 2**20)
    foot, end = (stress(wall, z, digits=12).values() for z in (0, width))
    options = list(at_break(line_of(wall), span(*sorted((0, width))), side, ZERO, ONE))
    assert options
    for option in options:
        for name in provable(envelope(line_of(wall), ZERO, side), ZERO):
            stretch, size, rest = option[name]
            assert abs(end[name] - foot[name]) <= 2 * rest + 4 * size / real(stretch) < arb.pos_inf()


def test_the_part_from_large_kappa_holds_all_that_depends_on_mu():
    """⟨φ²⟩ holds −V ln μ/8π², which comes from large κ alone."""
    line, width = line_of(PowerWall(1)), Fraction(1, 2**10)
    bounds = (_beyond(line, envelope(line, ZERO, 1), width, mu, 0) for mu in (TINY_MU, ONE))
    change = real(width) * arb(10**100).log() / (8 * arb.pi() ** 2)
    assert change / 2 <= sum(bounds) < 20 * change


def test_the_pressure_in_the_last_cell():
    """Tzz' = −V'⟨φ²⟩/2, and ⟨φ²⟩ is that of the mass, to a part in a hundred."""
    line, width = line_of(Profile("60000 + max(z, 0)")), Fraction(1, 2**20)
    option, *_ = at_break(line, span(0, width), 1, ZERO, TINY_MU)
    change = real(width) * 60000 * arb(10**102).log() / (16 * arb.pi() ** 2)
    assert change <= option["Tzz"].rest < 100 * change


@pytest.mark.parametrize(
    ("text", "power", "beta", "names"),
    [
        ("max(z, 0)^6", 6, ZERO, "phi2 phi2_zz T00 Txx Tzz"),
        ("max(z, 0)^2", 2, ZERO, "phi2 Tzz"),
        ("max(z, 0)^2", 2, CONFORMAL, "phi2 T00 Txx Tzz"),
        ("1 + abs(z)^1.5", 1.5, CONFORMAL, "phi2 Tzz"),
        ("1 + step(z)", 0, ZERO, "Tzz"),
    ],
)
def test_what_has_a_limit_at_a_break(text, power, beta, names):
    line = line_of(Profile(text))
    assert roughness(line, ZERO) == power
    assert provable(envelope(line, ZERO, 1), beta) == {*names.split()}
