"""Users' text and counts in messages and reports."""

from __future__ import annotations

from collections.abc import Sequence


def printable(text: str) -> str:
    r"""Return `text` as one line with control characters spelled out: safe in a terminal and in XML.

    >>> print(printable("κ\x1b[2J\n"))
    κ\x1b[2J\n
    """
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def shown(text: object, width: int = 60) -> str:
    """Return a user's text cut to `width`, and printable."""
    plain = str(text)
    return printable(plain if len(plain) <= width else f"{plain[: width - 16]}…{plain[-15:]}")


def listing(items: Sequence[object], most: int = 12) -> str:
    """Join the first few items with commas."""
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(shown, items[:most])) + rest


def counted(number: int, noun: str) -> str:
    """Write "1 row" or "2 rows"."""
    return f"{number} {noun}{'s' * (number != 1)}"
