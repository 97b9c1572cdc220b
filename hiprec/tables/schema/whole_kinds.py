"""The input columns of the tables that are made whole, and not row by row: fits and zeros."""

from __future__ import annotations

from hiprec import limits
from hiprec.tables.schema import cell_types
from hiprec.tables.schema.inputs import WALL, Input

SUBJECT = (
    *WALL,
    Input("quantity", str, cell=cell_types.NAME),
    Input("kappa_low", limits.KAPPA, optional=True),
    Input("kappa_high", limits.KAPPA, optional=True),
    Input("z_low", limits.Z),
    Input("z_high", limits.Z),
    Input("beta", limits.beta_value, optional=True),
    Input("mu", limits.MU, optional=True),
)
FIT = (*SUBJECT, Input("rtol", limits.FIT_RTOL), Input("atol", limits.FIT_ATOL))
ZEROS = (*SUBJECT, Input("n", limits.Count("n", 0, limits.MAX_ROWS), cell=cell_types.INDEX))
CELL = {
    "sides": cell_types.SEVERAL,
    "error_bound": cell_types.RATIONAL,
    "floor": cell_types.RATIONAL,
    "lengths": cell_types.SEVERAL,
    "coefficients": cell_types.SEVERAL,
}
