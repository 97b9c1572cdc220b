"""The finished rows of a long run, kept on disk so that it can go on after a kill."""

from __future__ import annotations

import hashlib
import json
import time
from collections.abc import Iterator
from pathlib import Path

from hiprec.errors import refuse
from hiprec.tables.run.task import Finished

# A run that ends sooner than this, in seconds, is not worth a file.
PATIENCE = 1.0


class Journal:
    """A file with one line for each handful of rows.

    A line starts with a digest of itself and of the request, so one that a kill has torn, or that
    belongs to another request, is never read as rows.
    """

    def __init__(self, path: Path, fingerprint: str) -> None:
        self._path = path
        self._fingerprint = fingerprint.encode()
        self._start = time.monotonic()
        self._unwritten: list[Finished] = []

    def read(self) -> Iterator[Finished]:
        """Yield what earlier runs of the same request finished."""
        if self._path.is_file():
            with self._path.open("rb") as file:
                for line in file:
                    seal, _, payload = line.strip().partition(b" ")
                    if seal == self._seal(payload):
                        yield Finished(*json.loads(payload))

    def add(self, finished: Finished) -> None:
        """Record some rows."""
        self._unwritten.append(finished)
        if time.monotonic() - self._start < PATIENCE:
            return
        payloads = [json.dumps(finished).encode() for finished in self._unwritten]
        try:
            with self._path.open("ab") as file:
                # The line end comes first, to close a line that a kill has torn.
                file.writelines(b"\n%s %s" % (self._seal(payload), payload) for payload in payloads)
        except OSError as error:
            raise refuse("path", self._path, f"cannot be written: {error.strerror}") from None
        self._unwritten.clear()

    def _seal(self, payload: bytes) -> bytes:
        return hashlib.sha256(self._fingerprint + payload).hexdigest()[:32].encode()
