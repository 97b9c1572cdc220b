"""The routes to the integrals over κ, with their orders, cut-offs and nodes. No bound relies on this."""

from hiprec.certified.stress.plan.deep import deep_tries, deep_window
from hiprec.certified.stress.plan.goals import (
    GUARD_BITS,
    ROUNDING_NATS,
    SPARE_BITS,
    Goals,
    goals_at,
    shortfall,
)
from hiprec.certified.stress.plan.nodes import REFLECTION_NATS, cutoff_for, lone_panel, outside, outside_panel
from hiprec.certified.stress.plan.series import (
    Extent,
    low_panels,
    moment_nodes,
    moments,
    panel_reach,
    series_cut,
    series_extent,
)
from hiprec.certified.stress.plan.steps import goes_by_steps
from hiprec.certified.stress.plan.tail import Tail, leak_window, tail_tries

__all__ = [
    "GUARD_BITS",
    "REFLECTION_NATS",
    "ROUNDING_NATS",
    "SPARE_BITS",
    "Extent",
    "Goals",
    "Tail",
    "cutoff_for",
    "deep_tries",
    "deep_window",
    "goals_at",
    "goes_by_steps",
    "leak_window",
    "lone_panel",
    "low_panels",
    "moment_nodes",
    "moments",
    "outside",
    "outside_panel",
    "panel_reach",
    "series_cut",
    "series_extent",
    "shortfall",
    "tail_tries",
]
