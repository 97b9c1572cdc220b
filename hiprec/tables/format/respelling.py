"""A table whose numbers another program has respelt, such as 5E-01 for 0.5, in hiprec's spelling again.

The checksum covers the spelling. No value is changed here, and a spelling counts only if it has the checksum.
"""

from __future__ import annotations

import json
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import chain, combinations, islice

from hiprec.balls.text import EXTRA_FIGURES, RADIUS_FIGURES, figures_of, scientific
from hiprec.tables.format.contents import Stored
from hiprec.tables.schema import cell_types

_MOST_ROWS_TRIED = 20_000
_FEWEST_TRIES = 3


def as_first_spelt(stored: Stored) -> Stored:
    """Return the table with the same values and a checksum that matches, or failing that, as it is."""
    if stored.is_intact:
        return stored
    # A number that was rounded up to a power of ten may have been written with one figure more.
    powers_of_ten: dict[tuple[object, ...], bool] = {}
    plain = _respelt(stored, (), powers_of_ten)
    as_written = [place for place, is_longer in powers_of_ten.items() if is_longer]
    subsets = (combinations(powers_of_ten, size) for size in range(1, len(powers_of_ten) + 1))
    guesses = chain([as_written, powers_of_ten], chain.from_iterable(subsets)) if powers_of_ten else iter(())
    tries = max(_FEWEST_TRIES, _MOST_ROWS_TRIED // max(1, len(stored.lines)))
    others: Iterator[Stored] = (_respelt(stored, {*longer}, {}) for longer in islice(guesses, tries))
    return next((table for table in chain([plain], others) if table.is_intact), stored)


def _respelt(
    stored: Stored, longer: Collection[object], powers_of_ten: dict[tuple[object, ...], bool]
) -> Stored:
    digits = stored.provenance["digits"] or 0
    lengths = {"mid": min(digits, cell_types.MAX_FIGURES) + EXTRA_FIGURES, "rad": RADIUS_FIGURES}
    columns = stored.layout.columns

    def spelt(name: str, ball: dict[str, str], part: str) -> str:
        written, last = figures_of(ball[part])
        if ball[part] == "inf" or not written:
            return ball[part] if written else "0"
        figures, length = written.rstrip("0"), lengths[part]
        if figures == "1" and figures_of(ball["rad"])[0]:
            place = name, part, *ball.values()
            powers_of_ten[place] = len(written) == length + 1
            length += place in longer
        figures = figures.ljust(length, "0")
        return scientific("-" * ball[part].startswith("-") + figures, last + len(written) - len(figures))

    lines = []
    for row in stored.rows():
        for name, cell in columns.items():
            if isinstance(cell, cell_types.Rational):
                row[name] = cell.store(cell.restore(row[name]), digits)
            elif isinstance(cell, cell_types.Ball) and row[name] is not None:
                row[name] = {part: spelt(name, row[name], part) for part in lengths}
        lines.append(json.dumps(row))
    return replace(stored, lines=tuple(lines))
