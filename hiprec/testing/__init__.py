"""Assertions for the tests of a fast code, and a pytest plugin with fixtures over the shipped tables."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["Accuracy", "Reference", "assert_accurate", "assert_array", "assert_function"]

_HOMES = {"Accuracy": "hunting.api", "Reference": "reference", "assert_accurate": "hunting.api"}

if TYPE_CHECKING:
    from hiprec.testing.assertions import assert_array, assert_function
    from hiprec.testing.hunting.api import Accuracy, assert_accurate
    from hiprec.testing.reference import Reference
else:
    # pytest imports this package in every run, also of projects that never use it, so it loads nothing yet.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'assertions')}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
