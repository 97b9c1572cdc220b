"""hiprec: the vacuum stress tensor of a soft wall, with proved error bounds.

The public interface is the list `__all__` and the submodules that docs/api.md names.
"""

from __future__ import annotations

from hiprec._version import __version__ as __version__

TYPE_CHECKING = False  # Importing `typing` for this would slow `hiprec --version`.
if TYPE_CHECKING:
    from hiprec.core.green import Green, GreenBasis, green
    from hiprec.core.stress import Stress, stress
    from hiprec.errors import AccuracyError, HiprecError, HiprecWarning, InputError
    from hiprec.results import ResultArray
    from hiprec.walls import PowerSumWall, PowerWall, Wall

__all__ = [
    "AccuracyError",
    "Green",
    "GreenBasis",
    "HiprecError",
    "HiprecWarning",
    "InputError",
    "PowerSumWall",
    "PowerWall",
    "ResultArray",
    "Stress",
    "Wall",
    "green",
    "stress",
]

# Each name is imported on first use, so that a program pays only for what it calls.
_HOMES = {
    "core.green": ("Green", "GreenBasis", "green"),
    "core.stress": ("Stress", "stress"),
    "errors": ("AccuracyError", "HiprecError", "HiprecWarning", "InputError"),
    "results": ("ResultArray",),
    "walls": ("PowerSumWall", "PowerWall", "Wall"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"hiprec.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'hiprec' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
