"""Other libraries' complaints about a file, as hiprec's own."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from hiprec.errors import InputError
from hiprec.wording import shown


@contextmanager
def damage_reported(what: str) -> Iterator[None]:
    """Turn what a library raises while it decodes a file into InputError. None of them lists its errors."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except ImportError as error:
        raise InputError(f'to read this {what}, run: pip install "hiprec[files]" ({shown(error)})') from None
    except Exception as error:
        raise InputError(f"the {what} is damaged or cut short: {shown(error, 100)}") from None
