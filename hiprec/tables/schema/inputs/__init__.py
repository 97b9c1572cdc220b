"""The inputs of a table."""

from hiprec.tables.schema.inputs.axes import XI, as_beta, read_axis
from hiprec.tables.schema.inputs.columns import (
    ALPHA,
    BETA,
    COUPLING,
    GAP,
    KAPPA,
    MU,
    POTENTIAL,
    PROFILE,
    WALL,
    WALL_NAMES,
    Choice,
    Exact,
    Input,
    Z,
)
from hiprec.tables.schema.inputs.points import chosen_columns, groups, read_point
from hiprec.tables.schema.inputs.walls import SHAPES, Point, no_profile, powers_of, profile_of, wall_of

__all__ = [
    "ALPHA",
    "BETA",
    "COUPLING",
    "GAP",
    "KAPPA",
    "MU",
    "POTENTIAL",
    "PROFILE",
    "SHAPES",
    "WALL",
    "WALL_NAMES",
    "XI",
    "Choice",
    "Exact",
    "Input",
    "Point",
    "Z",
    "as_beta",
    "chosen_columns",
    "groups",
    "no_profile",
    "powers_of",
    "profile_of",
    "read_axis",
    "read_point",
    "wall_of",
]
