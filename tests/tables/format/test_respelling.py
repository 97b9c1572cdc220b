"""The checksum of a table outlives another spelling of its numbers, and no change of a value."""

import csv
import re
from decimal import MAX_PREC, Context, Decimal
from pathlib import Path

import pytest

from hiprec import InputError, load_table, verify
from hiprec.cli import main

STORED = sorted((Path(__file__).parents[1] / "version_1").glob("*.csv"))
SPELLINGS = {
    "shortest": lambda number: f"{number.normalize(Context(MAX_PREC)):E}",
    "padded": lambda number: f"{number:+.{len(number.as_tuple().digits) + 3}e}",
}


def respell(source, target, spelling):
    header, *rows = csv.reader(source.read_text().splitlines())
    # These are whole numbers, or lists.
    kept = ("order", "terms", "spline_order", "coefficients", "knots")
    with target.open("w", newline="") as file:
        csv.writer(file).writerows(
            [header]
            + [
                [
                    spelling(Decimal(cell))
                    if re.fullmatch(r"-?[\d.]+(e-?\d{1,5})?", cell) and name not in kept
                    else cell
                    for name, cell in zip(header, row, strict=True)
                ]
                for row in rows
            ]
        )
    return target


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_respelt_table_is_the_same_table(path, spelling, tmp_path):
    load_table(respell(path, tmp_path / "respelt.csv", SPELLINGS[spelling])).save(tmp_path / "again.csv")
    load_table(path).save(tmp_path / "first.csv")
    assert (tmp_path / "again.csv").read_bytes() == (tmp_path / "first.csv").read_bytes()


@pytest.mark.parametrize("method", ["--basis", "--method perturbative"])
def test_verify_accepts_it_but_no_other_value(method, tmp_path):
    path, respelt = tmp_path / "table.csv", tmp_path / "respelt.csv"
    assert main([*f"green --alpha 6 --kappa 0,1 --z -1,0,0.5 --digits 6 {method} -o".split(), str(path)]) == 0
    assert verify(respell(path, respelt, SPELLINGS["shortest"]))
    respelt.write_text(respelt.read_text().replace(",5E-1,", ",5.0000000000001E-1,", 1))
    with pytest.raises(InputError, match="checksum"):
        load_table(respelt)
