"""How many rows go into a task. That decides the time, and never a row."""

from __future__ import annotations

from hiprec.tables.schema.catalogue import Method

# So many tasks keep the workers busy to the end, although rows differ a hundredfold in cost.
_TASKS_PER_WORKER = 64
_MOST_GROUPS = 256
_MOST_NEIGHBOURS = 64
# A solver that sees this many rows at once can model the whole curve, which repays fewer and larger tasks.
_FEWEST_DENSE_ROWS = 200
_DENSE_TASKS_PER_WORKER = 3
# A task of so many rows holds some tens of megabytes.
_MOST_DENSE_ROWS = 25_000


def task_size(
    method: Method, rows: int, workers: int, together: int = 1, neighbours: int = 1, batch: int | None = None
) -> int:
    """Return a multiple of `together`, the rows of one call. `neighbours` such calls share a cache.

    A solver sees at most `batch` rows at once, which by default are all.
    """
    share = -(-rows // workers)
    dense = min(share if workers == 1 else -(-share // _DENSE_TASKS_PER_WORKER), _MOST_DENSE_ROWS)
    if workers > 1 and batch is not None:
        dense = -(-batch // -(-batch // dense))  # Equal parts of one batch.
    if method.portion is not None:
        groups = min(-(-share // together), method.portion)
    elif method.along and (workers == 1 or dense >= _FEWEST_DENSE_ROWS):
        groups = -(-dense // together)
    else:
        groups = max(
            min(share // together // _TASKS_PER_WORKER, _MOST_GROUPS), min(neighbours, _MOST_NEIGHBOURS)
        )
    return together * groups
