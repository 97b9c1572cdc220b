"""How many rows are judged together, and at how many digits. That affects the cost, and never a verdict."""

from __future__ import annotations

from collections.abc import Sequence

from hiprec.balls.precision import round_up
from hiprec.tables.schema.inputs import Point

_LEAST_DIGITS = 18  # Enough to measure a thousandth of an ULP.
_SPARE_DIGITS = 5
_SMALL_BATCH = 32  # Rows. Sending fewer to another process costs about as much as computing them.
_ROWS_PER_DIGIT, _MOST_DENSE_DIGITS = 10, 110  # Where the models of `fits.dense` pay, and where they end.
_ROWS_OF_A_LINE = 8  # A model along one input serves no fewer.
_LARGEST_BATCH = 25_000  # Its models are a small part of its time, and it holds some tens of megabytes.
_MOST_TASKS = 128  # Each writes out its own worst values, which costs more than judging them.
ROWS_PER_REPORT = 2000  # Of a large batch, so that the progress bar moves.


def first_digits(asked: int) -> int:
    """Return the digits of the first try, for a tolerance that asks for so many."""
    wanted = asked + _SPARE_DIGITS
    return _LEAST_DIGITS if wanted <= _LEAST_DIGITS else round_up(wanted, _SPARE_DIGITS)


def batch_count(points: Sequence[Point], along: Sequence[str], digits: int) -> int:
    """Return into how many batches to cut rows that differ only in the inputs `along`.

    Rows that lie on few lines share models. Scattered ones share nothing, and are better spread over jobs.
    """
    rows = len(points)
    if not along:
        return 1
    lines = min(len({point[name].as_integer_ratio() for point in points}) for name in along)
    is_on_lines = len(along) == 1 or rows >= _ROWS_OF_A_LINE * lines
    is_dense = is_on_lines and digits <= min(rows // _ROWS_PER_DIGIT, _MOST_DENSE_DIGITS)
    return -(-rows // (_LARGEST_BATCH if is_dense else _SMALL_BATCH))


def task_size(rows: int) -> int:
    """Return how many of a file's rows make a task for one process."""
    return max(_SMALL_BATCH, rows // _MOST_TASKS)
