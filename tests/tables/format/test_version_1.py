"""Releases of hiprec wrote version_1/. Its files must open, whole, for ever: never write them again."""

import json
from pathlib import Path

import pytest

from hiprec.tables.format.read import load_table
from hiprec.tables.schema.catalogue import KINDS
from hiprec.tables.verifying.api import verify

FILES = sorted((Path(__file__).parents[1] / "version_1").glob("*.json"))


def test_there_is_one_for_each_kind_and_method():
    assert {path.stem for path in FILES} == {
        f"{kind.name}-{method.name}" for kind in KINDS.values() for method in kind.methods
    } | {"green-profile", "stress-profile", "spectrum-profile", "spectrum-empty"}


@pytest.mark.filterwarnings("ignore:V jumps")
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_it_opens_whole_in_both_formats_and_is_true(path, tmp_path):
    table, document = load_table(path), json.loads(path.read_text())
    assert [list(row) for row in table] == [list(row) for row in document["rows"]]
    assert (table.kind, table.provenance) == (document["kind"], document["provenance"])
    assert len(table.to_numpy()) == len(table)
    for original in path, path.with_suffix(".csv"):
        assert load_table(original) == table
        table.save(tmp_path / original.name)
        assert (tmp_path / original.name).read_text() == original.read_text()
    if table.provenance["digits"] is not None and len(table):
        assert verify(table)
