import math
import random
from dataclasses import replace
from fractions import Fraction

import pytest

from hiprec import InputError, tabulate
from hiprec.tables.format.read import load_table
from hiprec.tables.reference import DIGITS, reference_names, reference_path, reference_table
from hiprec.tables.table import Table, stored_form
from hiprec.tables.verifying.api import verify
from hiprec.testing import Reference

from support import assert_ball


@pytest.mark.parametrize("name", reference_names())
def test_both_files_match_their_checksum_and_each_other(name):
    table = reference_table(name)
    assert load_table(reference_path(name, format="csv")) == table
    assert (table.kind, table.provenance["digits"]) == (name, DIGITS)
    assert {row["alpha"] for row in table} == {1, 2, 3, 4, 6, 8, 12}
    assert min(row["z"] for row in table) < 0 < max(row["z"] for row in table)


@pytest.mark.parametrize("name", reference_names(profiles=True))
def test_the_tables_of_profiles_match_their_checksum_and_each_other(name):
    table = reference_table(name)
    assert load_table(reference_path(name, format="csv")) == table
    assert (f"profile_{table.kind}", table.provenance["digits"]) == (name, DIGITS)
    assert "(z^2 - 1)^2" in {row["profile"] for row in table}


def test_the_massive_wall_is_the_sextic_one_at_another_kappa():
    sextic = {
        row["z"]: row["g"] for row in reference_table("green") if (row["alpha"], row["kappa"]) == (6, 1)
    }
    massive = [
        row for row in reference_table("profile_green") if "max" in row["profile"] and not row["kappa"]
    ]
    shared = [row for row in massive if row["z"] in sextic]
    assert len(shared) == 6
    for row in shared:
        assert_ball(row["g"], sextic[row["z"]], DIGITS)


def test_a_fast_code_can_be_held_against_a_shipped_profile():
    step = Reference("profile_green").where(profile="2*(1+tanh(z))", kappa=25)
    step.assert_function(lambda z: 0.5 / math.sqrt(627 + 2 * math.tanh(z)), "g", rtol=1e-5)
    with pytest.raises(AssertionError):
        step.assert_function(lambda z: 0.5 / 25, "g", rtol=1e-5)


SAMPLES = {
    "green": 40,
    "stress": 5,
    "coefficients": 12,
    "endpoints": 2,
    "profile_green": 2,
}


@pytest.mark.parametrize(("name", "size"), SAMPLES.items())
def test_a_seeded_sample_of_rows_is_true(name, size):
    whole = stored_form(reference_table(name))
    found = verify(Table(replace(whole, lines=tuple(random.Random(name).sample(whole.lines, size)))))
    assert found.failures == ()
    assert found.confirmed >= size


@pytest.mark.parametrize(("name", "index"), [("profile_stress", 41), ("profile_spectrum", 11)])
def test_a_row_of_the_slower_tables_agrees_with_a_short_computation(name, index):
    table = reference_table(name)
    row = table[index]
    inputs = {"count": row["n"] + 1} if "n" in row else {"z": row["z"], "beta": row["beta"]}
    again = tabulate(table.kind, profile=row["profile"], digits=5, **inputs)[-1]
    for quantity in table.quantities:
        assert_ball(row[quantity], again[quantity], 5)


def test_the_stress_table_has_the_papers_betas_and_a_listed_value():
    rows = {(row["alpha"], row["z"], row["beta"]): row for row in reference_table("stress")}
    assert {beta for _, _, beta in rows} == {0, Fraction(-1, 12), Fraction(-1, 4), Fraction(1, 20)}
    assert_ball(rows[6, 0, 0]["T00"], "0.00083196855699657240382922452530121018", 33)


def test_the_files_stay_small():
    assert sum(path.stat().st_size for path in reference_path("green").parent.iterdir()) < 5e6


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(InputError, match="must be one of green, stress"):
        reference_table("../green")
