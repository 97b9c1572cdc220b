import pickle
from fractions import Fraction

import numpy as np
import pytest

from hiprec import InputError, PowerSumWall
from hiprec.tables.run.tabulate import tabulate

from support import assert_ball


def test_rows_hold_exact_inputs_and_balls():
    table = tabulate("green", potential=PowerSumWall("z^6"), kappa=np.array([1, 2]), z=np.float32(0.5))
    assert (table.kind, table.quantities, len(table)) == ("green", ("g", "g_z", "g_zz"), 2)
    assert [table[-1][name] for name in table.inputs] == ["z^6", 1, 2, Fraction(1, 2)]
    assert_ball(table[1]["g"], "0.24327969878182368434608402420349246", 30)
    assert table.to_numpy()["g"][1] == 0.24327969878182368
    assert pickle.loads(pickle.dumps(table)) == table


def test_a_table_prints_as_on_screen_but_short():
    text = repr(tabulate("green", alpha=6, kappa=1, z="0:1:9", digits=3))
    assert text.startswith("green (certified, 3 digits): alpha = 6, kappa = 1\nz")
    assert text.endswith("9 rows in all")


def test_an_unknown_input_is_refused():
    with pytest.raises(InputError, match="zz = 1: does not apply"):
        tabulate("green", alpha=6, kappa=1, z=1, zz=1)
