import pickle
from fractions import Fraction

import pytest
from flint import arb, arb_series, ctx

from hiprec import InputError, PowerSumWall, PowerWall
from hiprec.balls.exact import ball

from support import assert_ball

pytestmark = pytest.mark.usefixtures("fine_precision")

WALLS = [
    PowerWall(6),
    PowerWall("1/3", coupling="1e-20"),
    PowerWall("7/2", coupling=5),
    PowerWall(200, coupling="1e30"),
    PowerSumWall("2*z + z^(5/2) + 3*z^4"),
]


def test_walls_with_one_potential_are_equal():
    same = [PowerWall("5/2", 6), PowerWall(2.5, "6.0"), PowerSumWall("z^2.5 + 2*z^(5/2)", coupling=2)]
    assert len(set(same)) == 1
    assert same[0] not in (PowerWall("5/2"), PowerWall(2, 6), "6*z^2.5")


@pytest.mark.parametrize("wall", WALLS, ids=str)
def test_a_wall_is_frozen_pickles_and_shows_how_to_build_it(wall):
    assert pickle.loads(pickle.dumps(wall)) == eval(repr(wall)) == wall
    with pytest.raises(AttributeError):
        wall.terms = ()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: PowerWall(0), "alpha = 0: must be positive"),
        (lambda: PowerWall("-1"), "alpha = -1: must be positive"),
        (lambda: PowerWall("200.5"), "alpha = 200.5: is past the limit of 200"),
        (lambda: PowerWall("1e-99"), "alpha = 1e-99: is closer to 0 than the limit"),
        (lambda: PowerWall(2, coupling=0), "coupling = 0: must be positive"),
        (lambda: PowerSumWall(6), "potential = 6: must be text or"),
        (lambda: PowerSumWall([1, 2]), "must be text or"),
        (lambda: PowerSumWall([]), "needs 1 term"),
    ],
)
def test_bad_walls(build, message):
    with pytest.raises(InputError, match=message):
        build()


@pytest.mark.parametrize("wall", WALLS, ids=str)
def test_the_length_is_where_the_wall_begins_to_count(wall):
    length = ball(wall.length)
    assert length**2 * wall.potential(length) >= 1 > (length / 4) ** 2 * wall.potential(length / 4)


@pytest.mark.parametrize("wall", WALLS, ids=str)
def test_taylor_coefficients(wall):
    z, step = ball(Fraction(7, 10)), ball(Fraction(-1, 5))
    ctx.cap = 15
    expected = sum(arb_series([z, step]) ** ball(alpha) * ball(c) for c, alpha in wall.terms)
    for n, value in enumerate(wall.taylor(z, 15, step).coeffs()):
        assert_ball(value, expected[n], 100)


@pytest.mark.parametrize("step", [0.25, -0.25, 2.0**-10])
@pytest.mark.parametrize("length", [1, 2, 4, 6, 9])
@pytest.mark.parametrize("wall", WALLS, ids=str)
def test_the_taylor_remainder_is_bounded(wall, length, step):
    z, step = arb(1.5), arb(step)
    rest = abs(wall.potential(z + step) - wall.taylor(z, length, step)(arb(1)))
    bound = wall.taylor_remainder(z, length, step)
    assert bound.is_finite()
    assert not rest > bound
    if abs(step) < 0.01:
        assert not bound > 2 * rest


@pytest.mark.parametrize("wall", WALLS, ids=str)
def test_the_action_is_bounded(wall):
    """√V rises, so the sums over the left and the right ends of equal steps enclose its integral."""
    roots = [wall.potential(arb(n) / 256).sqrt() / 256 for n in range(513)]
    assert sum(roots[:-1]) < wall.action_bound(arb(2)) < len(wall.terms) * sum(roots)
