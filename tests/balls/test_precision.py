import math
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
from flint import arb, ctx

from hiprec import AccuracyError
from hiprec.balls import precision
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


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer that raises a signal")
def test_ctrl_c_at_any_moment_restores_the_context_and_frees_the_lock():
    def lock_is_free():
        return precision._FLINT_LOCK.acquire(blocking=False) and not precision._FLINT_LOCK.release()

    def spin(seconds):
        signal.setitimer(signal.ITIMER_REAL, seconds)
        while True:
            with working_precision(300), working_precision(9000):
                third / 7  # The signal is then noticed on the way out.

    third, before = arb(1) / 3, ctx.prec
    handler = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with ThreadPoolExecutor(1) as other:
            for trial in range(1000):
                with pytest.raises(KeyboardInterrupt) as caught:  # Kept, as a notebook keeps it.
                    spin(2e-5 + trial * 1e-7)
                assert (ctx.prec, other.submit(lock_is_free).result()) == (before, True), caught.traceback
    finally:
        signal.signal(signal.SIGALRM, handler)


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
