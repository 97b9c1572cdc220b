import random
from dataclasses import replace
from fractions import Fraction

import pytest

from hiprec import InputError
from hiprec.tables.format.read import load_table
from hiprec.tables.reference import DIGITS, reference_names, reference_path, reference_table
from hiprec.tables.table import Table, stored_form
from hiprec.tables.verifying.api import verify

from support import assert_ball


@pytest.mark.parametrize("name", reference_names())
def test_both_files_match_their_checksum_and_each_other(name):
    table = reference_table(name)
    assert load_table(reference_path(name, format="csv")) == table
    assert (table.kind, table.provenance["digits"]) == (name, DIGITS)
    assert {row["alpha"] for row in table} == {1, 2, 3, 4, 6, 8, 12}
    assert min(row["z"] for row in table) < 0 < max(row["z"] for row in table)


@pytest.mark.parametrize(
    ("name", "size"), [("green", 40), ("stress", 5), ("coefficients", 12), ("endpoints", 2)]
)
def test_a_seeded_sample_of_rows_is_true(name, size):
    whole = stored_form(reference_table(name))
    found = verify(Table(replace(whole, lines=tuple(random.Random(name).sample(whole.lines, size)))))
    assert found.failures == ()
    assert found.confirmed >= size


def test_the_stress_table_has_the_papers_betas_and_a_listed_value():
    rows = {(row["alpha"], row["z"], row["beta"]): row for row in reference_table("stress")}
    assert {beta for _, _, beta in rows} == {0, Fraction(-1, 12), Fraction(-1, 4), Fraction(1, 20)}
    assert_ball(rows[6, 0, 0]["T00"], "0.00083196855699657240382922452530121018", 33)


def test_the_files_stay_small():
    assert sum(path.stat().st_size for path in reference_path("green").parent.iterdir()) < 5e6


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(InputError, match="must be one of green, stress"):
        reference_table("../green")
