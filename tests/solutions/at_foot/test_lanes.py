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


def test_the_radius_is_close_to_the_loss():
    lanes = Lanes(1, 1, 0, 2)
    for _ in range(40):
        lanes.combine(0, [(0, 3, False)])
    (found,) = lanes.entries(0)
    assert found.rad() / 10**6 < 3**40 - found.mid() <= found.rad()


def test_weights_past_those_promised_are_refused():
    with pytest.raises(OverflowError, match="too large"):
        Lanes(1, 2, 30, 4).combine(0, [(0, 1 << 24, False)])
