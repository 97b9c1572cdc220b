"""Lemma “packed rows”, against the same recursion in fractions."""

from fractions import Fraction

from flint import fmpz
from hypothesis import example, given, settings
from hypothesis import strategies as st

from hiprec.solutions.transfer.packed import taylor_rows


@st.composite
def recursions(draw):
    """Weights of either sign, up to 64 in size and of any smallness, with a reach and the bits."""
    bits = draw(st.integers(1, 70))
    weight = st.integers(0, bits + 6).flatmap(lambda size: st.integers(-(2**size), 2**size))
    return draw(st.lists(weight, max_size=6)), draw(st.integers(-bits, 6)), bits


def solved(weights, reach, bits):
    """Return the rows, and their places as lists of one length."""
    rows = taylor_rows(list(map(fmpz, weights)), reach, bits)
    half, table = 1 << rows.width - 1, []
    for row in map(int, rows.rows):
        table.append([])
        for _ in range(len(rows.rows) + 4):
            row, place = divmod(row + half, 2 * half)
            table[-1].append(place - half)
        assert row == 0
    return rows, table


@settings(max_examples=40)
@given(recursions())
@example(([], 0, 1))
@example(([-(2**20)], 10, 10))
def test_the_residual_and_the_height_are_bounds(recursion):
    weights, reach, bits = recursion
    rows, table = solved(*recursion)
    assert [table[0][:2], table[1][:2]] == [[2**bits, 0], [0, 2**bits]]
    assert max(abs(place) for row in table for place in row) <= rows.height
    table += [[0] * len(table[0])] * (len(weights) + 2)
    residuals = [0, 0]
    for n in range(len(table) - 2):
        for j, place in enumerate(table[n + 2]):
            right = sum(weight * table[n - m][j] for m, weight in enumerate(weights[: n + 1]))
            right += table[n][j - 2] << bits + reach if j >= 2 else 0
            miss = abs(((n + 1) * (n + 2) * place << bits) - right)
            assert miss <= 3 * (n + 1) * (n + 2) << bits
            residuals[j % 2] += miss
    assert max(residuals) <= rows.residual << bits


@settings(max_examples=30)
@given(recursions(), st.fractions(-1, 1, max_denominator=1000))
def test_the_sums_are_within_their_error(recursion, x):
    rows, table = solved(*recursion)
    sums = rows.at(x)
    powers = [x**n for n in range(len(table))]
    for found, factors in (
        (sums.values, powers),
        (sums.slopes, [0, *(n * p for n, p in enumerate(powers, 1))]),
    ):
        exact = [
            sum(place * f for place, f in zip(column, factors, strict=False))
            for column in zip(*table, strict=True)
        ]
        found = found + [0] * (len(exact) - len(found))
        unit = Fraction(2) ** sums.shift
        assert sum(abs(a - b * unit) for a, b in zip(found, exact, strict=True)) <= sums.error
