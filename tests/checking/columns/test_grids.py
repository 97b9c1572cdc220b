"""A grid gives each value at its own κ and z, wherever its axes are written."""

import numpy as np
import pandas as pd
import pytest
import scipy.io
from checking.samples import read, saved, values, workbook

from hiprec import InputError

KAPPA, Z = [0.5, 1.5, 2.5], [0.25, 0.75]
G = np.array([[1.125, 2.125], [3.125, 4.125], [5.125, 6.125]])
PIVOT = pd.DataFrame(G, pd.Index(KAPPA, name="kappa"), pd.Index(Z, name="z"))
AXES = {"kappa": KAPPA, "z": Z}
GRIDS = {
    "pivot": (PIVOT.to_csv(), ["g"], {}),
    "pivot of z": (PIVOT.T.to_csv(), ["g"], {}),
    "pivot as text": (PIVOT.to_string(), ["g"], {}),
    "pivot in a workbook": (workbook(grid=PIVOT.reset_index()), ["g"], {}),
    **{
        f"corner {corner}": (PIVOT.to_csv(index_label=corner), ["g"], {})
        for corner in ("", "0", "nan", "κ\\z", False)
    },
    "pivot in Parquet": (PIVOT.rename(columns=str).to_parquet(), ["g"], {}),
    **{f"pivot in JSON, {o}": (PIVOT.to_json(orient=o), ["g"], {}) for o in ("split", "columns")},
    "counted columns": (pd.DataFrame(G).to_csv(index=False), ["g"], AXES),
    "counted columns in Parquet": (pd.DataFrame(G).rename(columns=str).to_parquet(), ["g"], AXES),
    "merged cells": (saved(PIVOT.stack().rename("g").to_excel), None, {}),
    "namelist": (
        "&OUT\n KAPPA= 2*0.5, 2*1.5, 2*2.5,\n"
        + f" Z= {'0.25, 0.75, ' * 3}\n G= {str(G.ravel().tolist())[1:-1]},\n /\n",
        None,
        {},
    ),
    "corner with blanks": (PIVOT.to_csv(sep="\t").replace("kappa", "kappa \\ z").expandtabs(), ["g"], {}),
    "labels": (PIVOT.add_prefix("z=").to_csv(), ["g"], {}),
    "names": (PIVOT.rename(columns="g(z={})".format).to_csv(), None, {}),
    "one axis": (PIVOT.to_csv(header=False), ["g"], {"z": Z}),
    "the other axis": (PIVOT.to_csv(index=False), ["g"], {"kappa": KAPPA}),
    "bare": (saved(np.savetxt, G), ["g"], AXES),
    "bare, on its side": (saved(np.save, G.T), ["g"], AXES),
    "literal": (str(G.tolist()), ["g"], AXES),
    "npz": (saved(np.savez, g=G.T, **AXES), None, {}),
    "mat": (saved(scipy.io.savemat, {"g": G, **AXES}), None, {}),
    "blocks": (
        "".join(f"# kappa = {k}\n{row.rename('g').to_csv()}" for k, row in PIVOT.iterrows()),
        None,
        {},
    ),
}


@pytest.mark.parametrize("name", GRIDS)
def test_the_same_grid_however_it_is_saved(name):
    content, columns, options = GRIDS[name]
    expected = [(kappa, z, "g", G[i, j]) for i, kappa in enumerate(KAPPA) for j, z in enumerate(Z)]
    assert values(read(content, columns, **options), "kappa", "z") == expected


def test_a_bare_grid_needs_its_axes():
    with pytest.raises(InputError, match="--kappa for its rows"):
        read(saved(np.savetxt, G), ["g"])
