import math

import pytest
from flint import arb, ctx

from hiprec import AccuracyError
from hiprec.balls.bounds import INFINITE
from hiprec.balls.precision import accuracy, refine, working_precision

from support import assert_ball


def test_nested_blocks_restore_the_context_also_after_an_error():
    def fail():
        with working_precision(300):
            ctx.cap = 77
            with working_precision(20):
                assert ctx.prec == 20
            assert ctx.prec == 300
            raise KeyError

    before = ctx.prec, ctx.cap
    with pytest.raises(KeyError):
        fail()
    assert (ctx.prec, ctx.cap) == before


def test_accuracy_never_overstates():
    assert 18 <= accuracy(arb(1, 2.0**-20)) <= 20
    assert accuracy(arb(0, 1e-300)) <= 0
    assert accuracy(arb(0)) == math.inf
    assert accuracy(arb.nan()) == accuracy(INFINITE) == -math.inf


@pytest.mark.usefixtures("fine_precision")
def test_precision_rises_through_cancellation():
    small = arb(2) ** -1000
    (value, _) = refine(lambda bits: (small.exp() - 1, None), iter, 30)
    assert_ball(value, small.expm1(), 30)


@pytest.mark.parametrize(
    ("value", "reached"),
    [(arb.nan(), 0), (arb(0, 1e-99), 0), (arb(1, INFINITE), 0), (arb(1, 1e-13), 12)],
    ids=str,
)
def test_a_ball_that_stays_wide_is_an_error_that_says_what_was_reached(value, reached):
    with pytest.raises(AccuracyError, match=f"reached {reached} of 30 digits at the cap of"):
        refine(lambda bits: [arb(1), value], iter, 30)
