"""With its planners spoilt, a ball may be wide, but it never misses."""

from functools import partial

import pytest

pytest.importorskip("resource", reason="each seed forks")

from attacks.poor_plans import assert_poor_plans_never_miss

from hiprec import PowerWall, casimir, green, spectrum, stress
from hiprec.certified.green import slopes

pytestmark = pytest.mark.filterwarnings("ignore:This process .* is multi-threaded:DeprecationWarning")

CALLS = {
    "merged series": partial(green, PowerWall(6), 2, "0.5", basis=True),
    "double series": partial(green, PowerWall("2.37"), 1, "1.5"),
    "window": partial(green, PowerWall("5/2"), 3, 12),
    "deep basis": partial(green, PowerWall(2), 1, 400, basis=True),
    "moments and tail": partial(stress, PowerWall(2), "0.75"),
    "depth": partial(stress, PowerWall("7/2"), 30),
    "outside": partial(stress, PowerWall(3), -1),
    "two walls": partial(casimir, PowerWall(4), 1),
    "spectrum": partial(spectrum, PowerWall(4), 3),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_no_ball_rests_on_a_planner(call):
    assert_poor_plans_never_miss(partial(call, digits=5), call(digits=16), range(8))


def test_a_bound_that_trusts_its_planner_is_found_out(monkeypatch):
    """Without its error term, the decay condition is right only if the planner puts it deep enough."""
    call = CALLS["merged series"]
    truth = call(digits=25)
    monkeypatch.setattr(slopes, "widen", lambda value, *_: value)
    with pytest.raises(AssertionError, match="misses"):
        assert_poor_plans_never_miss(partial(call, digits=8), truth, range(40))
