"""Column names as people write them, and the inputs and quantities that they stand for."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from hiprec.tables.schema.catalogue import KINDS

COMPARABLE = {name: kind for name, kind in KINDS.items() if kind.comparable}
INPUTS = frozenset(column.name for kind in COMPARABLE.values() for column in kind.inputs)
QUANTITIES = frozenset(name for kind in COMPARABLE.values() for name in (*kind.values, *kind.extras))
# Names that have a column of their own, but the value of another quantity.
EQUAL_TO = {"Tyy": "Txx"}

_SYMBOLS = str.maketrans(
    {"α": "alpha", "β": "beta", "γ": "gamma", "κ": "kappa", "λ": "lambda", "μ": "mu", "φ": "phi"}
    | dict.fromkeys("'′’", "z")
    | dict.fromkeys("_^{}$\\[]<>⟨⟩ -\u0302")
)
_SYNONYMS = {"lambda": "coupling", "lambdahat": "coupling", "varphi2": "phi2", "ttt": "t00"}
_DERIVATIVE = re.compile(r"d(\w+?)/?dz|d2(\w+?)/?dz2")
_QUOTED = re.compile(r"^([\"'])(.*)\1$")
_NUMBERED = re.compile(r"^(?:\d+:|\[\d+\]|\(\d+\)) *")
_UNIT = re.compile(r"(?<=[^\\]) *(?:\([^()]*\)|\[[^\[\]]*\])$")
_INDEXED = re.compile(r"^([A-Za-z])_(?:n|\{n\})")
_NEGATED = re.compile(r"""[\s"'$]*-""")
_LONGEST = 80


def _key(name: str) -> str:
    plain = unicodedata.normalize("NFKC", _INDEXED.sub(r"\1", name)).translate(_SYMBOLS)
    if derivative := _DERIVATIVE.fullmatch(plain):
        plain = f"{derivative[1]}z" if derivative[1] else f"{derivative[2]}zz"
    return _SYNONYMS.get(plain.lower(), plain)


def _by_key() -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    quantities = sorted({*QUANTITIES, *EQUAL_TO})
    for name in (*INPUTS, *quantities, *(f"{name}_exact" for name in INPUTS)):
        names.setdefault(_key(name).lower(), []).append(name)
    for name in quantities:
        names.setdefault(_key(f"{name}_rad").lower(), []).append(f"{name}_rad")
    return names


_NAMES = _by_key()


@lru_cache(maxsize=4096)
def meanings(name: str) -> tuple[str, ...]:
    r"""Return what a column may stand for. Of two that differ in case, the one as written comes first.

    >>> [meanings(name) for name in ("TZZ", "$T_{00}$", "z [m]", "g''", "G", r"\[Kappa]", "time")]
    [('Tzz',), ('T00',), ('z',), ('g_zz',), ('G', 'g'), ('kappa',), ()]
    """
    if len(name) > _LONGEST or _NEGATED.match(name):
        return ()
    key = _key(_UNIT.sub("", _NUMBERED.sub("", _QUOTED.sub(r"\2", name.strip()))))
    return tuple(sorted(_NAMES.get(key.lower(), ()), key=lambda meaning: meaning[0] != key[0]))


def is_quantity(name: str) -> bool:
    """Say whether a column of this name could be compared."""
    return any(EQUAL_TO.get(meaning, meaning) in QUANTITIES for meaning in meanings(name))
