import json
from decimal import Decimal, localcontext
from pathlib import Path

import pytest

from hiprec import InputError, PowerWall, Profile, check, limits, stress
from hiprec.balls.text import decimal_ball
from hiprec.certified.green import api as core
from hiprec.cli import main
from hiprec.tables.format.contents import checksum
from hiprec.tables.format.read import load_table
from hiprec.tables.run.tabulate import tabulate
from hiprec.tables.verifying.api import verify

GREEN = tabulate("green", alpha=6, kappa=2, z="0.5,1", digits=20)
TRUE_G = Decimal("0.24327969878182368434608402420349246")


@pytest.fixture
def edited(tmp_path):
    """Save a table with `change(rows)` applied, and a checksum to match unless `reseal` is false."""

    def save(change, table=GREEN, reseal=True, **provenance):
        path = tmp_path / "table.json"
        table.save(path)
        document = json.loads(path.read_text())
        with localcontext(prec=100):
            change(document["rows"])
        if reseal:
            provenance["sha256"] = checksum([json.dumps(row) for row in document["rows"]])
        document["provenance"] |= provenance
        path.write_text(json.dumps(document))
        return path

    return save


def move(rows):
    cell = rows[1]["g_zz"]
    cell["mid"] = str(Decimal(cell["mid"]) + 3 * Decimal(cell["rad"]))


def failed(found):
    return [(failure.row, failure.quantity) for failure in found.failures]


def test_a_true_table_passes_with_the_cross_check():
    found = verify(GREEN, cross_check=True)
    assert found
    assert str(found) == "PASS: 6 values confirmed in 2 rows; 6 agree with mpmath; the checksum matches"


@pytest.mark.parametrize("reseal", [True, False])
@pytest.mark.parametrize("digits", [1, 20, 10**8])
def test_a_midpoint_moved_by_three_radii_is_named_whatever_the_provenance_says(edited, reseal, digits):
    found = verify(edited(move, reseal=reseal, digits=digits))
    assert not found
    assert (failed(found), found.confirmed, found.checksum_matches) == ([(2, "g_zz")], 5, reseal)


@pytest.mark.parametrize(("factor", "passes"), [("1.000000001", True), ("0.999999999", False), ("0", False)])
def test_the_radius_must_reach_the_true_value(edited, factor, passes):
    def shrink(rows):
        rows[0]["g"]["rad"] = str(abs(Decimal(rows[0]["g"]["mid"]) - TRUE_G) * Decimal(factor))

    assert failed(verify(edited(shrink))) == ([] if passes else [(1, "g")])


def test_a_ball_far_tighter_than_the_stored_digits_is_confirmed(edited):
    middle, radius = decimal_ball(core.green(PowerWall(6), 2, "0.5", digits=200).g, 200)
    assert verify(edited(lambda rows: rows[0].update(g={"mid": middle, "rad": radius})))


def test_a_ball_that_passes_by_its_width_is_named(edited):
    def widen(rows):
        rows[0]["g_z"]["rad"], rows[1]["g"]["rad"] = "1e-19", "inf"

    found = verify(edited(widen))
    assert (found.passed, found.confirmed) == (True, 5)
    assert found.notes == (
        "1 value with no finite radius could not be put to the test",
        "2 values with fewer than the 20 digits that the provenance gives; the first is g_z in row 1",
    )


def test_a_table_with_nothing_to_test_does_not_pass():
    with pytest.raises(InputError, match="nothing can be verified"):
        verify(tabulate("green", alpha=6, kappa=0, z=0, method="wkb"))


def test_a_changed_input_fails(edited):
    assert failed(verify(edited(lambda rows: rows[0].update(z="0.5000000001")))) == [
        (1, "g"),
        (1, "g_z"),
        (1, "g_zz"),
    ]


def test_divergence_and_exact_zeros_are_verified_too(edited):
    table = tabulate("stress", alpha=2, z=0, digits=5)
    assert verify(table).confirmed == 5

    def swap(rows):
        rows[0].update(phi2=None, T00=rows[0]["phi2"], Tzz={"mid": "1e-999", "rad": "1e-1000"})

    assert failed(verify(edited(swap, table))) == [(1, "T00"), (1, "Tzz"), (1, "phi2")]


def test_exponents_far_beyond_floats():
    assert verify(tabulate("green", alpha=2, kappa=1, z=10**6, basis=True, digits=5)).confirmed == 8


def test_the_cross_check_catches_a_fault_that_the_core_repeats(monkeypatch):
    green = core.green
    monkeypatch.setattr(core, "green", lambda wall, kappa, z, **options: green(wall, kappa + 1, z, **options))
    table = tabulate("green", alpha=6, kappa=1, z=1, digits=10)
    assert verify(table)
    assert failed(verify(table, cross_check=True)) == [(1, "g"), (1, "g_z"), (1, "g_zz")]


def test_exit_statuses(edited, capsys):
    assert main(["verify", str(edited(len))]) == 0
    assert main(["verify", str(edited(len, reseal=False, sha256="0" * 64))]) == 1
    assert capsys.readouterr().out.endswith("FAIL: 6 values confirmed in 2 rows; the checksum is wrong\n")
    assert main(["verify", str(edited(move))]) == 1
    assert capsys.readouterr().out.startswith(
        "row 2 (alpha = 6, kappa = 2, z = 1): g_zz misses the true value"
    )
    assert main(["verify", str(edited(lambda rows: rows[1].update(kappa="-1")))]) == 2
    assert capsys.readouterr().err == "error: row 2 cannot be computed: kappa = -1: must not be negative\n"
    assert main(["verify", str(edited(len).with_name("missing"))]) == 2
    assert capsys.readouterr().err.endswith(": cannot be read: No such file or directory\n")


def nudge(numbers, index):
    numbers[index] = str(Decimal(numbers[index]) * Decimal("1.01"))


@pytest.mark.parametrize(
    ("change", "name"),
    [
        (lambda row: row.update(error_bound=row["error_bound"] / 100), "error_bound"),
        (lambda row: nudge(row["coefficients"], 0), "error_bound"),
        (lambda row: nudge(row["perturbation"]["G_z"], 3), "perturbation"),
        (lambda row: row.update(kappa_L="1/7"), "knots"),
        (lambda row: row["wkb"].pop(), "wkb"),
    ],
)
def test_every_part_of_a_spline_is_verified(edited, change, name):
    def keep_one(rows):
        change(rows[0])
        del rows[1:]

    table = load_table(Path(__file__).parents[1] / "version_1" / "endpoints-piecewise.json")
    assert failed(verify(edited(keep_one, table))) == [(1, name)]


def test_the_ball_of_an_approximation_must_hold_the_true_value(edited):
    table = tabulate("green", alpha=6, kappa="0,4", z=0, method="wkb", terms=2, digits=20)
    found = verify(edited(lambda rows: rows[1]["g"].update(rad="1e-20"), table))
    assert (failed(found), found.confirmed) == ([(2, "g")], 2)
    assert found.notes == ("3 values with no finite radius could not be put to the test",)


def test_verify_and_check_keep_within_the_digits_that_a_profile_has(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "PROFILE_DIGITS", limits.Count("digits", 1, 12))
    with pytest.raises(InputError, match="is past the limit of 12"):
        stress(Profile("z^2"), -1, digits=13)
    tabulate("stress", profile="z^2", z=-1, digits=8).save(tmp_path / "sum.csv")
    assert verify(tmp_path / "sum.csv")
    assert check(tmp_path / "sum.csv", rtol="1e-8")
