"""With the planners for profiles spoilt, a ball may be wide, but it never misses."""

from functools import partial

import pytest

pytest.importorskip("resource", reason="each seed forks")

from attacks.poor_plans import assert_poor_plans_never_miss
from attacks.values import clear_caches

from hiprec import Profile, green, spectrum, stress

pytestmark = pytest.mark.filterwarnings("ignore:This process .* is multi-threaded:DeprecationWarning")

CALLS = {
    "green beside a well": partial(green, Profile("z^2 - 1/2"), "1/4", "0.3"),
    "green across breaks": partial(green, Profile("min(abs(z), 2)"), 1, "0.7"),
    "quadrature": partial(stress, Profile("1 + 3*step(1 - abs(z))"), "0.25"),
    "depth": partial(stress, Profile("z^2"), 30),
    "spectrum": partial(spectrum, Profile("abs(z)"), 2),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_no_ball_rests_on_a_planner(call):
    truth = call(digits=16)
    clear_caches()  # Or else each seed pays for freeing them.
    assert_poor_plans_never_miss(partial(call, digits=3), truth, range(8))
