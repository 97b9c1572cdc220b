"""The encoding of a text file."""

from __future__ import annotations

import codecs

HEAD_BYTES = 200
# UTF-32 comes first, since its mark starts like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def wide_encoding(content: bytes) -> str | None:
    """Return UTF-16 or UTF-32 if the start of a file shows that, by a mark or by its zero bytes."""
    head = content[:HEAD_BYTES]
    marked = next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)
    if marked is None and 3 * head.count(0) > len(head):
        for name, zeros in (("utf-32-le", head[2::4] + head[3::4]), ("utf-32-be", head[::4] + head[1::4])):
            if any(head) and not any(zeros):
                return name
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return marked
