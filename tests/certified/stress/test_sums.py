"""A sum of powers has two routes that share no series: the one about the foot, and steps."""

from fractions import Fraction

import pytest

from hiprec import PowerSumWall, casimir, stress
from hiprec.certified.stress import plan
from hiprec.certified.stress.reflection import reflection_nodes
from hiprec.certified.stress.tensor import _conformal_tensor

from support import assert_ball

WALL = PowerSumWall("z^1.5 + 3*z^6")
WIDE = PowerSumWall("z^0.05 + z^0.35 + z^1.15 + z^2.55 + z^3.05 + z^4.45 + z^7.85 + z^19.95")


@pytest.mark.parametrize(
    "call",
    [
        pytest.param(lambda digits: stress(WALL, "0.7", digits=digits), id="inside"),
        pytest.param(lambda digits: stress(WALL, "-0.7", digits=digits), id="outside"),
        pytest.param(lambda digits: casimir(WALL, 1, digits=digits), id="casimir"),
    ],
)
def test_steps_agree_with_the_series(call, monkeypatch):
    def by(steps, digits):
        monkeypatch.setattr(plan, "goes_by_steps", lambda *_: steps)
        for cache in _conformal_tensor, reflection_nodes:
            cache.cache_clear()
        return call(digits).values()

    for name, truth in by(False, 12).items():
        if not truth.is_zero():
            assert_ball(by(True, 6)[name], truth, 6)


def test_the_series_is_kept_for_the_foot_and_for_many_digits():
    assert plan.goes_by_steps(WALL, Fraction(1), 80)
    assert not plan.goes_by_steps(WALL, Fraction(1, 10**6), 80)
    assert not plan.goes_by_steps(WALL, Fraction(1), 700)
    assert plan.goes_by_steps(WIDE, Fraction(0), 80)
