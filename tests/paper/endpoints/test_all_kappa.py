"""The polynomials for all κ, each kind by itself, against certified values."""

from fractions import Fraction
from itertools import pairwise

import pytest
from flint import arb

from hiprec import AccuracyError, PowerWall, green
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.paper.endpoints import plan
from hiprec.paper.endpoints.all_kappa import cover, far_series, first_end, first_model, spread
from hiprec.paper.endpoints.target import Target

pytestmark = pytest.mark.parametrize("quantity", ["g", "g_zz"])


@pytest.fixture(autouse=True)
def precision():
    with working_precision(256):
        yield


def truth(target, kappa):
    return getattr(green(target.wall, kappa, target.z, digits=40), target.quantity)


def assert_far_series_is_sharp(target, K, ratio):
    far = far_series(target, K, arb(1))
    balls = [(far(ball(x)), truth(target, K / x)) for x in (Fraction(n, 8) for n in range(1, 9))]
    assert all(found.contains(true) for found, true in balls)
    assert spread(far) < ratio * max(abs(found.mid() - true).lower() for found, true in balls)


@pytest.mark.parametrize(("alpha", "z"), [(2, 0), ("1/2", "-1/8"), ("5/2", "1/2")])
def test_the_series_in_the_inverse_of_kappa(quantity, alpha, z):
    assert_far_series_is_sharp(Target(PowerWall(alpha), Fraction(z), quantity), Fraction(16), 900)


def test_a_short_series_covers_what_it_leaves_out(quantity, monkeypatch):
    monkeypatch.setattr(plan, "node_count", lambda *_: 2)
    assert_far_series_is_sharp(Target(PowerWall(2), Fraction(20), quantity), Fraction(256), 1e5)


def test_there_is_no_series_where_the_potential_is_not_small(quantity):
    assert not spread(
        far_series(Target(PowerWall(2), Fraction(20), quantity), Fraction(64), arb(1))
    ).is_finite()


@pytest.mark.parametrize("z", [-300, 0, 3])
@pytest.mark.parametrize("log_error", [0, -40])
def test_the_piece_at_zero(quantity, z, log_error):
    target = Target(PowerWall(3), Fraction(z), quantity)
    model = first_model(target, log_error)
    assert spread(model.poly) < arb(log_error).exp()
    for n in range(5):
        assert model.poly(arb(n / 2 - 1)).contains(truth(target, first_end(target) * n / 4))


def test_the_pieces_join_and_meet_the_error(quantity):
    target = Target(PowerWall(6), Fraction(1, 2), quantity)
    found = cover(target, arb(1e-20))
    assert min(found.models).lower == 0
    assert all(first.upper == second.lower for first, second in pairwise(found.models))
    for window, model in found.models.items():
        assert spread(model.poly) < 1e-20
        assert model.poly(arb(1)).contains(truth(target, window.upper))
    assert spread(found.far) < 1e-20
    assert found.far(arb(1)).contains(truth(target, found.end))


@pytest.mark.parametrize(("name", "value"), [("MAX_OCTAVES", 2), ("node_count", lambda *_: 2)])
def test_a_plan_that_falls_short_is_an_error(quantity, monkeypatch, name, value):
    monkeypatch.setattr(plan, name, value)
    with pytest.raises(AccuracyError, match="is proved"):
        cover(Target(PowerWall(6), Fraction(1, 2), quantity), arb(1e-12))
