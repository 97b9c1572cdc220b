"""Pickles that outlive the layout of the package. This module, `new` and `call` keep their names for ever.

A pickle names a class by its module. One that hiprec writes names this module instead, with the bare name of
the class. Those of release 1.0 name modules that have since moved, for which `FormerModules` stands in.
"""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec

TYPE_CHECKING = False  # Importing `typing` for this would slow `hiprec --version`.
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any, TypeVar

    Class = TypeVar("Class", bound=type)

# The home of each name that a pickle can hold, if it is not in `hiprec.__all__`.
_HOMES = {
    "FloatGreen": "hiprec.fd",
    "FloatGreenBasis": "hiprec.fd",
    "FloatStress": "hiprec.fd",
    "Estimate": "hiprec.crosscheck",
    "OutOfReachError": "hiprec.crosscheck",
    "_from_bits": "hiprec.crosscheck.estimates",
    "Term": "hiprec.potentials.walls",
    "Layout": "hiprec.tables.format.contents",
    "Stored": "hiprec.tables.format.contents",
    "Failure": "hiprec.tables.verifying.api",
    "Summary": "hiprec.checking.output.report",
    "Finding": "hiprec.checking.verdicts.tally",
    "Accuracy": "hiprec.testing.hunting.api",
}

# The modules of release 1.0 that defined those names or public ones. This list is complete.
_FORMER = {
    "approx": "coefficients endpoints formulas pade perturbative piecewise recursion two_parameter wkb",
    "checking": "report run tally",
    "core": "casimir green spectrum stress",
    "crosscheck": "estimates expansions green_function reflection shooting tensor",
    "errors": "",
    "fd": "green_function tensor",
    "report": "build",
    "results": "",
    "tables": "compute load stored table verify",
    "testing": "assertions reference",
    "walls": "wall",
}
_PUBLIC_PACKAGES = ("crosscheck", "fd", "report", "testing")


def portable(cls: Class) -> Class:
    """Make the instances of a class, and of its subclasses, pickle by its bare name."""
    cls.__reduce_ex__ = _reduce  # type: ignore[method-assign, assignment]
    return cls


def new(name: str, *arguments: object) -> Any:
    """Return an instance of the named class, whose state the pickle then fills in."""
    cls = _find(name)
    return cls.__new__(cls, *arguments)


def call(name: str, *arguments: object) -> Any:
    """Call the named class or function."""
    return _find(name)(*arguments)


def _find(name: str, package: str = "hiprec") -> Any:
    return getattr(import_module(_HOMES.get(name, package)), name)


def _reduce(self: object, protocol: int) -> tuple[Any, ...]:
    usual: Any = object.__reduce_ex__(self, max(protocol, 2))
    maker, arguments, *state = usual
    restore, named = call, maker
    if maker.__name__ == "__newobj__":
        restore, (named, *arguments) = new, arguments
    name = named.__name__
    if getattr(import_module(_HOMES.get(name, "hiprec")), name, None) is not named:
        return tuple(usual)  # A user's subclass.
    return restore, (name, *arguments), *state


class FormerModules:
    """An importer of the modules of release 1.0. It comes last, so a module that still exists is used."""

    @classmethod
    def install(cls) -> None:
        """Add it to Python's importers."""
        sys.meta_path.append(cls)

    @classmethod
    def find_spec(cls, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        top, _, rest = name.partition(".")
        package, _, module = rest.partition(".")
        if top == "hiprec" and package in _FORMER and module in ("", *_FORMER[package].split()):
            return ModuleSpec(name, cls, is_package=not module)  # type: ignore[arg-type]
        return None

    @staticmethod
    def create_module(spec: ModuleSpec) -> None:
        return None

    @staticmethod
    def exec_module(module: ModuleType) -> None:
        package = module.__name__.split(".")[1]
        home = f"hiprec.{package}" if package in _PUBLIC_PACKAGES else "hiprec"

        def moved(name: str) -> Any:
            if name not in _HOMES and name not in import_module(home).__all__:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            return _find(name, home)

        vars(module)["__getattr__"] = moved
