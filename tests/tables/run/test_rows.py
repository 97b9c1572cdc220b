"""A row's bytes follow from the true values alone."""

import json
from decimal import Context, Decimal

import pytest
from flint import arb

from hiprec import tabulate, verify
from hiprec.balls.precision import bits_for
from hiprec.certified.green import api as core
from hiprec.tables.run.rows import rounded_rows
from hiprec.tables.schema import solvers
from hiprec.tables.table import stored_form

TRUE_G = Decimal("0.24327969878182368434608402420349246")


def cells(table):
    return [json.loads(line) for line in stored_form(table).lines]


@pytest.mark.parametrize("digits", range(1, 31, 3))
def test_a_listed_value_is_rounded_correctly(digits):
    (row,) = cells(tabulate("green", alpha=6, kappa=2, z="0.5", digits=digits))
    assert row["g"]["mid"] == str(Context(digits + 2).plus(TRUE_G))
    assert Decimal(row["g"]["rad"]) == Decimal(f"5e-{digits + 3}")


def test_a_near_tie_is_printed_as_the_tie():
    table = tabulate("green", alpha=6, kappa=2**20, z=-1, digits=12)  # g is 2^−21 to 900 000 digits.
    assert cells(table)[0]["g"] == {"mid": "4.76837158203125e-7", "rad": "5.0e-21"}
    assert verify(table)


def test_another_route_gives_the_same_bytes(monkeypatch):
    request = {"alpha": 2, "kappa": "0,1,4", "z": "-1:1:5", "basis": True, "digits": 6}
    first, green = tabulate("green", **request), core.green
    monkeypatch.setattr(core, "green", lambda *point, digits, basis: green(*point, digits=40, basis=basis))
    assert tabulate("green", **request) == first


@pytest.mark.filterwarnings("ignore::hiprec.HiprecWarning")
@pytest.mark.parametrize("wall", [{"alpha": 6}, {"profile": "1 + step(1 - abs(z))"}], ids=str)
def test_a_row_of_a_dense_table_has_the_bytes_that_it_has_alone(wall):
    # Far from the barrier g' is e^−50 of g. A series along z has its digits, but the row alone has not.
    request = {**wall, "kappa": 5, "digits": 3}
    for row in cells(tabulate("green", z="-6:2:321", **request))[::-16]:
        assert cells(tabulate("green", z=row["z"], **request)) == [row]


def test_the_limit_on_digits_does_not_stop_the_rounding():
    table = tabulate("wkb", alpha=2, kappa=0, z="1/3", terms=1, digits=1000)
    assert cells(table)[0]["q"] == {"mid": "0." + "3" * 1002, "rad": "5.0e-1003"}
    assert verify(table)


@pytest.mark.usefixtures("fine_precision")
def test_only_the_undecided_rows_are_computed_again():
    truths, calls = ["0.1234", "0.123500000001", "0.1235", "0"], []

    def solve(positions, digits):
        calls.append(list(positions))
        error = arb(0, arb(2) ** -bits_for(digits))
        return ((i, {"x": arb(truths[i]) + error / 10}) for i in positions)

    assert dict(rounded_rows(solve, [0, 1, 2, 3], 1)) == {
        0: {"x": ("0.123", "0.00050")},
        1: {"x": ("0.124", "0.00050")},
        2: {"x": ("0.1235", "0.00050")},
        3: {"x": ("0", "0.0050")},
    }
    assert calls == [[0, 1, 2, 3], [1, 2], [2]]


def test_a_solver_sees_all_rows_of_one_wall_and_mu(monkeypatch):
    sizes, batch = [], solvers.Batch.__new__
    monkeypatch.setattr(
        solvers.Batch,
        "__new__",
        lambda cls, points, *rest: sizes.append(len(points)) or batch(cls, points, *rest),
    )
    assert verify(tabulate("stress", alpha=2, z="-2:-1:5", beta="0,1", mu="1,2", digits=5))
    assert sizes == [10] * 4
