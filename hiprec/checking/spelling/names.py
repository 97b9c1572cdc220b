"""Column names as people write them, and the inputs and quantities that they stand for."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from hiprec.checking.spelling.numerals import is_numeral
from hiprec.tables.schema.catalogue import KINDS

COMPARABLE = {name: kind for name, kind in KINDS.items() if kind.comparable}
# A file may give β as xi = β + 1/4.
INPUTS = frozenset({"xi", *(column.name for kind in COMPARABLE.values() for column in kind.inputs)})
QUANTITIES = frozenset(name for kind in COMPARABLE.values() for name in (*kind.values, *kind.extras))
# Names that have a column of their own, but the value of another quantity.
EQUAL_TO = {"Tyy": "Txx"}

_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "κ": "kappa", "λ": "lambda", "μ": "mu", "ξ": "xi"}
_SPELT_OUT = str.maketrans(_GREEK | {"φ": "phi", "∂": "d", "⁄": "/"})
_SYMBOLS = str.maketrans(dict.fromkeys("'′’", "z") | dict.fromkeys("_^{}$\\[]<>⟨⟩ -#\u0302"))
_SYNONYMS = {
    **dict.fromkeys(("lambda", "lambdahat", "hatlambda", "lam", "lmbda"), "coupling"),
    **dict.fromkeys(("varphi2", "phisq", "phisquared"), "phi2"),
    "ttt": "t00",
    "eigenvalue": "E",
    "eigenvalues": "E",
    "kappas": "kappa",
    "zs": "z",
}
_DERIVATIVE = re.compile(r"d(\w+?)/?dz|d2(\w+?)/?dz2")
_PRIMES = re.compile(r"([gGF])(?:(p|[pP]rime)|pp|[dD]ouble[pP]rime|prime2|primeprime)")
_QUOTED = re.compile(r"^([\"'`])(.*)\1$")
_NUMBERED = re.compile(r"^(?:\d+:|\[\d+\]|\(\d+\)) *")
_BRACKETS = re.compile(r"(?<=[^\\]) *(?:\([^()]*\)|\[[^\[\]]*\])$")
_INDEXED = re.compile(r"^([A-Za-z])_(?:n|\{n\})(?![a-z])")
_NEGATED = re.compile(r"""[\s"'$]*-""")
# R writes a dot for each character that it does not like: T_{00}, dg/dz, z [m], <phi^2>.
_DOTTED = re.compile(r"(\w+_\.\w+)\.|([A-Za-z][\w.]*[^\W\d]2?)|(\w+)\.\.\w+\.|X\.([\w.]+)\.")
# What pandas and R add to a name that stands twice, and what people add to say whose values these are.
_COPY = re.compile(
    r"(.+?)(?:\.[1-9]\d?|\.{3}\d+|[._][xy]|"
    r"[._ ](?:num(?:eric(?:al)?)?|calc(?:ulated)?|computed|mine|ref(?:erence)?|exact|val(?:ue)?s?|grid))"
)
_QUALIFIER = re.compile(
    r"[\s_.,;@|(\[]+(?:(?:at|for)[ _])?(?:"
    r"(?P<input>alpha|beta|xi|mu|lambda|coupling|kappa|z|n|gap)(?:\s*=\s*|[ _]?|\.(?=\d+\.\d))"
    r"(?P<value>[-+−]?(?:(?!0\d)\d+(?:\.\d+)?|(?<![a-z])\.\d+)(?:e[-+]?\d+)?(?:/\d+)?|conformal|minimal)\.?"
    r"|(?P<word>conformal|minimal|dirichlet|neumann)(?: coupling)?)(?=[\s_,;)\]]|$)",
    re.IGNORECASE,
)
_LONGEST = 120

_WORD = re.compile(r"[A-Za-z][a-z]*\d*|[A-Z]+\d*")
_LIKE_A_QUANTITY = re.compile(
    r"d{0,2}2?(?:[gG]|F)(?:\d|z+|p+|prime|d[xz])?|[Ee]n?\d*(?<!e)|q\d*|rho|p[xyz]{1,2}|"
    r"(?i:gamma|green|energy|energies|pressure|stress|density|tensor|eig\w*|results?|values?|deriv\w*)"
)
_LIKE_A_COMPONENT = re.compile(r"(?<![a-z])d?t[\W_]*(?:([0-3xyzt])\1)(?![a-z]{3})|phi", re.IGNORECASE)
_DIAGNOSTIC = re.compile(
    r"(?<![a-z])(?:(?:abs|rel|max|rms|std)?(?:err(?:or)?s?|diff(?:erence)?s?)|rad(?:ius)?|delta|resid\w*|"
    r"[ar]?tol(?:erance)?|eps\w*|ulps?|digits|sigma|std|unc\w*|bound|ratio|iter\w*|evals?|count|steps?|"
    r"(?:run|wall|cpu)?tim(?:e|es|ing)|elapsed|took|cpu|sec(?:ond)?s?|ms|memory|version|provenance)(?![a-z])",
    re.IGNORECASE,
)

# As in T00_tol1e-12 or g(steps=100), which are results.
_SETTING = re.compile(r"(?<=[\W_])(?:[ar]?tol|eps|delta|digits|steps?|iter)[a-z]*[ _=]*\d", re.IGNORECASE)


class Name(NamedTuple):
    """What a column's name says. Of two meanings that differ in case, the one as written comes first."""

    meanings: tuple[str, ...] = ()
    inputs: tuple[tuple[str, str], ...] = ()  # Those that the name itself fixes, as g(z=0.5) does.
    is_copy: bool = False  # Whether it has an ending that tells it from another column of its meaning.


def _key(name: str) -> str:
    plain = _INDEXED.sub(r"\1", name).translate(_SYMBOLS)
    if derivative := _DERIVATIVE.fullmatch(plain):
        plain = f"{derivative[1]}z" if derivative[1] else f"{derivative[2]}zz"
    elif primes := _PRIMES.fullmatch(plain):
        plain = primes[1] + ("z" if primes[2] else "zz")
    return _SYNONYMS.get(plain.lower(), plain)


def _by_key() -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    quantities = sorted({*QUANTITIES, *EQUAL_TO})
    exact, radii = (f"{name}_exact" for name in INPUTS), (f"{name}_rad" for name in quantities)
    for name in (*INPUTS, *quantities, *exact, *radii):
        names.setdefault(_key(name).lower(), []).append(name)
    return names


_NAMES = _by_key()


def spelt_out(text: str) -> str:
    """Return the text with Greek letters by their names, and superscripts as digits."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_SPELT_OUT)


def _look_up(name: str) -> tuple[str, ...]:
    key = _key(_BRACKETS.sub("", name))
    if key.lower() not in _NAMES and (dotted := _DOTTED.fullmatch(name)):
        key = _key(dotted[dotted.lastindex or 0].replace(".", ""))
    return tuple(sorted(_NAMES.get(key.lower(), ()), key=lambda meaning: meaning[0] != key[0]))


@lru_cache(maxsize=4096)
def read_name(name: str) -> Name:
    """Read a column's name.

    >>> read_name("T00(β=1/4)"), read_name("g.1").is_copy
    (Name(meanings=('T00',), inputs=(('beta', '1/4'),), is_copy=False), True)
    """
    if len(name) > _LONGEST or _NEGATED.match(name):
        return Name()
    plain = _NUMBERED.sub("", _QUOTED.sub(r"\2", spelt_out(name).strip()))
    bare, inputs = qualifiers(plain)
    found = _look_up(bare)
    if found and (not inputs or _has_quantity(found)):
        return Name(found, inputs)
    copy = _COPY.fullmatch(plain)
    if copy and not _look_up(plain) and (original := read_name(copy[1])).meanings:
        return original._replace(is_copy=True)
    return Name(_look_up(plain))


def qualifiers(name: str) -> tuple[str, tuple[tuple[str, str], ...]]:
    """Part a name such as T00_beta_0.25 into what it names and the inputs that it fixes."""
    inputs = []
    plain = re.sub(r"\\(?=[a-z])", "", spelt_out(name))
    for match in _QUALIFIER.finditer(plain):
        if word := (match["word"] or "").lower():
            inputs.append(("beta" if word in ("conformal", "minimal") else "boundary", word))
        else:
            inputs.append((_look_up(match["input"])[0], match["value"]))
    if not inputs:
        return name, ()
    rest = _QUALIFIER.sub(lambda match: "".join(filter("([".__contains__, match[0])), plain)
    return rest, tuple(inputs)


def meanings(name: str) -> tuple[str, ...]:
    r"""Return what a column may stand for.

    >>> [meanings(name) for name in ("TZZ", "$T_{00}$", "z [m]", "g''", "G", r"\[Kappa]", "time")]
    [('Tzz',), ('T00',), ('z',), ('g_zz',), ('G', 'g'), ('kappa',), ()]
    """
    return read_name(name).meanings


def _has_quantity(found: tuple[str, ...]) -> bool:
    return any(EQUAL_TO.get(meaning, meaning) in QUANTITIES for meaning in found)


def is_quantity(name: str) -> bool:
    """Say whether a column of this name could be compared."""
    return _has_quantity(meanings(name))


def input_named(name: str) -> str | None:
    """Return the input that a name stands for, if any."""
    return next((meaning for meaning in meanings(name) if meaning in INPUTS), None)


def is_diagnostic(text: str) -> bool:
    """Say whether a name or a line speaks of something that is plainly no result, such as a time."""
    return _DIAGNOSTIC.search(re.sub(r"(?<=[a-z\d])(?=[A-Z][a-z])", " ", text)) is not None


def words(name: str) -> list[str]:
    """Return the words of a name, be they parted by marks or by capitals."""
    return _WORD.findall(spelt_out(name.lower() if name.isupper() and len(name) > 2 else name))


@lru_cache(maxsize=4096)
def resembles_quantity(name: str) -> bool:
    """Say whether a name suggests a result, whether or not it is understood.

    >>> [resembles_quantity(name) for name in ("g_wkb", "-T00", "rho", "T00_error", "time")]
    [True, True, True, False, False]
    """
    if is_diagnostic(_SETTING.sub("", name)):
        return False
    if found := meanings(name):
        return _has_quantity(found) and name != "Q"  # The paper's Q = κ² + V is not its q.
    is_component = _LIKE_A_COMPONENT.search(spelt_out(name)) is not None
    return is_component or any(map(_LIKE_A_QUANTITY.fullmatch, words(name)))


def is_value_column(name: str) -> bool:
    """Say whether a name is that of the values of a long table, in which another column names them."""
    return name.lower() in ("value", "values", "val")


def axis_label(cell: str) -> tuple[str | None, str] | None:
    """Read a label such as 0.5, z=0.5 or R's X0.5: the input that it names, if any, and the value."""
    rest, inputs = qualifiers(f" {cell}")
    if len(inputs) == 1 and not rest.strip(" ()[]"):
        return inputs[0]
    number = cell[1:] if re.fullmatch(r"X\d+\.?\d*", cell) else cell
    return (None, number) if is_numeral(number) else None
