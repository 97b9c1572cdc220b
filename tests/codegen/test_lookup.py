"""The look-up without branches, against bisection."""

import struct
from bisect import bisect_right

from compiled import around
from hypothesis import given
from hypothesis import strategies as st

from hiprec.codegen.lookup import Strips


def strip_of(strips, x):
    [bits] = struct.unpack("Q", struct.pack("d", x - strips.origin))
    entry = (bits >> strips.shift) - strips.base
    assert entry >= 0
    i = strips.guide[entry]
    for step in strips.steps:
        i += step * (x >= strips.edges[i + step])
    return i


@given(st.sets(st.floats(-1e30, 1e30) | st.floats(-1, 1), min_size=2, max_size=40), st.randoms())
def test_every_double_finds_its_strip(points, random):
    *firsts, last = sorted(points)
    strips = Strips.of(firsts, last)
    for x in [*around(points), -0.0, *(random.uniform(firsts[0], last) for _ in range(20))]:
        if firsts[0] <= x <= last:
            assert strip_of(strips, x) == bisect_right(firsts, x) - 1


def test_even_and_geometric_strips_need_one_comparison_at_most():
    for firsts in ([n / 7 - 3 for n in range(100)], [1.3**n for n in range(-100, 100)]):
        assert len(Strips.of(firsts[:-1], firsts[-1]).steps) <= 1


def test_a_range_that_ends_at_zero_needs_no_subnormal_constant():
    strips = Strips.keyed([-3.0, -2.9, -1e-3], 0.0, -4.0, 2)
    assert min(strips.edges[3:]) >= 1
    assert strip_of(strips, 0.0) == 2
