"""FLINT has one precision for all threads, and the series share their tables."""

import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from itertools import count

import pytest
from closed_forms import closed_green
from flint import ctx

from hiprec import PowerWall, green, stress

from support import assert_ball


@pytest.fixture(autouse=True)
def restless_threads():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


def test_threads_that_ask_for_different_digits_get_true_balls():
    wall, before = PowerWall(1), (ctx.prec, ctx.cap)
    points = [(Fraction(n % 7, 2), Fraction(n - 5, 3), (3, 150, 20, 60)[n % 4]) for n in range(48)]

    def work(point):
        result = green(wall, *point[:2], digits=point[2], basis=True)
        return result, repr(result)

    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(work, points))
    assert (ctx.prec, ctx.cap) == before
    for point, (result, text) in zip(points, results, strict=True):
        assert text == repr(result)
        for name, expected in closed_green(wall, *point).items():
            assert_ball(getattr(result, name), expected, result.digits)


def test_threads_that_fill_the_same_tables_agree_with_one_thread():
    wall = PowerWall(3, coupling="1.0625")  # No other test has filled its tables.
    points = [("0.5", 4), ("0.6", 16), ("-1", 10), ("1.5", 10), ("0.5", 12), ("0", 7)]
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(lambda point: stress(wall, point[0], digits=point[1]), points))
    for result in results:
        for name, expected in stress(wall, result.z, digits=20).values().items():
            assert_ball(getattr(result, name), expected, result.digits)


@pytest.mark.parametrize("z", ["-1", "0.75", "20"])
def test_foreign_code_that_lowers_the_precision_midway_cannot_make_a_ball_false(z):
    """Another thread that uses FLINT takes no lock. Here it strikes at a chosen call, so the test repeats."""
    wall, before = PowerWall(2, coupling="1.0625"), ctx.prec
    expected = closed_green(wall, 3, z, 30)["g_zz"]

    def meddle(countdown, *_):
        if next(countdown) == 0:
            ctx.prec = 20

    for moment in range(100, 2500, 150):
        sys.setprofile(partial(meddle, count(moment, -1)))
        try:
            result = green(wall, 3, z)
        finally:
            sys.setprofile(None)
            ctx.prec = before
        assert_ball(result.g_zz, expected, 30)
