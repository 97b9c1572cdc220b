"""How many rows are judged together. That affects the cost, and never a verdict."""

from __future__ import annotations

_SMALL_BATCH = 32  # Rows. Sending fewer to another process costs about as much as computing them.
_FEWEST_DENSE_ROWS = 400  # Twice the rows from which a model along z pays in `tables.run.plan`.
_LARGEST_BATCH = 2000  # A model is a small part of the time of so many, and the progress bar still moves.
_MOST_TASKS = 128  # Each writes out its own worst values, which costs more than judging them.


def batch_count(rows: int) -> int:
    """Return into how many batches to cut rows that one call could compute together."""
    return -(-rows // _SMALL_BATCH) if rows < _FEWEST_DENSE_ROWS else max(2, -(-rows // _LARGEST_BATCH))


def task_size(rows: int) -> int:
    """Return how many of a file's rows make a task for one process."""
    return max(_SMALL_BATCH, rows // _MOST_TASKS)
