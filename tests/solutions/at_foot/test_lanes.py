"""Packed vectors beside the same sums in exact integers."""

import random

import pytest
from flint import arb

from hiprec.solutions.at_foot.lanes import Lanes

pytestmark = pytest.mark.usefixtures("fine_precision")


@pytest.mark.parametrize("bits", [0, 3, 40])
@pytest.mark.parametrize("seed", range(6))
def test_random_sums_are_enclosed(seed, bits):
    draw, length = random.Random(seed), 5
    lanes, exact = Lanes(3, length, bits, 6), [[1, 0, 0, 0, 0], [0] * length, [0] * length]
    for step in range(1, 30):
        slot = step % 3
        parts = [(source, draw.randint(1, 21), draw.random() < 0.2) for source in range(3)]
        lanes.combine(slot, parts)
        rows = [[weight * entry for entry in [0] * moves + exact[source]] for source, weight, moves in parts]
        exact[slot] = [sum(row[index] for row in rows) for index in range(length)]
        for found, truth in zip(lanes.entries(slot), exact[slot], strict=True):
            assert found.contains(truth)
            assert found.rad() <= arb(2) ** -bits * step * 4 * 63**step


def test_a_small_vector_beside_a_large_one_is_rounded_away_and_still_enclosed():
    lanes = Lanes(2, 1, 0, 2)
    lanes.combine(1, [(0, 1, False)])
    for _ in range(11):
        lanes.combine(1, [(1, 3, False)])
    (small,) = lanes.entries(0)
    assert small.mid() == 0
    assert 1 <= small.rad() < 20


def test_weights_past_those_promised_are_refused():
    with pytest.raises(OverflowError, match="too large"):
        Lanes(1, 2, 30, 4).combine(0, [(0, 1 << 24, False)])
