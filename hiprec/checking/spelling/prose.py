"""What free text says of the inputs: a title, a comment, a key or a label."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from hiprec.checking.spelling.names import input_named, spelt_out, words
from hiprec.checking.spelling.numerals import Cell
from hiprec.checking.spelling.statements import FACTOR, Statement, Strength, printed_value, statement
from hiprec.errors import InputError
from hiprec.potentials.walls import PowerSumWall
from hiprec.tables.schema.inputs import POTENTIAL, PROFILE

NUMBER = r"[-+−]?(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:`+[\d.]*)?(?:(?:[edq]|\*\^)[-+]?\d+)?(?:_\w+)?"
_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_ALIAS = re.compile(r"(beta|xi|mu|lambda)_?(?:0|r|ren\w*|scale|param\w*|coupling)", re.IGNORECASE)
_VALUE = re.compile(
    rf"""[\]"']*+\ *+(?:\([^()=]*\)|\[[^\]=]*\]\ *+(?==))?\s*+
    (?P<link>=>|->|<-|:=|==|[=:≈→]|(?:is\ |was\ )?(?:set\ to|equal\ to|fixed\ at)|is|was|of|equals)?
    (?P<gap>[\s,;|"']*+)
    (?:(?P<word>conformal|minimal|dirichlet|neumann)\b
      |(?P<comma>[-−]?\d+,\d+(?:e[-+]?\d+)?)(?![\d.]|,\d)
      |\(?(?P<above>{NUMBER})\)?(?:\ ?//?\ ?(?P<below>{NUMBER}))?
      |(?P<formula>[-+]?(?:sqrt|exp|pi|π|e)\b|[\[{{(]\s*[-+]?\.?\d))""",
    re.VERBOSE | re.IGNORECASE,
)
_GOES_ON = re.compile(
    rf"[*^/×][\w(]|\s*[*^/×]\s*(?:[\d(]|pi|sqrt)|\s*(?:[-+:]\s*\d|\.\.|pi\b|π)"
    rf"|(?:\s+(?:to|and|or)|\s*[,;]|\s)\s*{NUMBER}(?![\w.]|\s*[^\W\d]+(?!\w|\s*=))",
    re.IGNORECASE,
)
_IS_OPERAND = re.compile(r"(?:[\w)][*/+^]|\b(?:ln|log) ?\(?)$")
_DEFINITION = re.compile(r"=\s*(?:xi\s*[-−]|beta\s*\+)\s*(?:1/4|0?\.25)", re.IGNORECASE)
_VALUE_FIRST = re.compile(rf"\s*({NUMBER})\s*(?:[!#%=]|//)\s*(\w+)\s*$", re.IGNORECASE)
_FORMULA = re.compile(
    r"""\b(?:(?P<profile>[Pp]rofile)|[Pp]otential|V)(?:\(z\))?["']?\s*(?:[=:,]|is\b)?\s*["']?
    (?:V(?:\(z\))?\s*=\s*)?
    (?P<text>(?:[-+*/^\d.\ (){}]|,(?=[^()]{0,99}\))
      |(?:[eE]|z|[a-z]{3,4}(?=\()|pi)(?![a-z])){1,500})""",
    re.VERBOSE,
)
_LOOSE_END = re.compile(r"[ .]*(?:\([^()]*)?$")  # As of V = z^6 (z > 0).
_SUPERSCRIPT = re.compile("(?<=z)(?=[⁰¹²³⁴-⁹])")
_PAIRED = re.compile(
    r"""(?<![\w'])\(?(?P<names>[^\W\d][\w']{0,20}(?:,\ ?[^\W\d][\w']{0,20}){1,20})\)?\ *[=:]\ *
    \(?(?P<values>(?:\s*[-+]?(?:[\d.]|(?i:nan|inf))[\w.+/-]*+,?)+)\)?""",
    re.VERBOSE,
)
_SPOKEN_OF = {
    "beta": re.compile(r"curvature", re.IGNORECASE),
    "mu": re.compile(r"(?:renorm\w*|mass)[ _-]scale", re.IGNORECASE),
    "coupling": re.compile(r"strength|prefactor", re.IGNORECASE),
}
_IMPLIED = re.compile(
    r"(?<!non-)(?<!non )(?<!not )\b"
    r"(?:(conformal)(?:ly)?\b(?! anomaly)|(minimal)(?:ly)?[ -]coupl|(neumann|dirichlet))",
    re.IGNORECASE,
)
_FRAC = re.compile(r"\\[td]?frac\{(\d+)\}\{(\d+)\}")
_CURVATURE = re.compile(r"(?:curvature|conformal|minimal)[ _-]$", re.IGNORECASE)
_FORMULAS = ("potential", "profile")


def parameter_named(name: str) -> str | None:
    """Return the input that a word with one value stands for. N counts points, and Λ is a cut-off."""
    alias = _ALIAS.fullmatch(name)
    return None if name in ("N", "Lambda") else input_named(alias[1] if alias else name)


def mentions(text: str, line: int) -> Iterator[Statement]:
    """Yield the inputs with a default of which a text speaks."""
    named = {input_named(word.rstrip("0123456789")) for word in {*words(text)}}
    for name, in_words in _SPOKEN_OF.items():
        if name in named or (name == "beta" and "xi" in named) or in_words.search(text):
            yield Statement(name, None, line, text, "mentioned")


def paired(text: str) -> str:
    """Give each of several names its own value.

    >>> paired("(alpha, beta) = (6, 1/4)")
    ' alpha = 6, beta = 1/4 '
    """

    def one_by_one(match: re.Match[str]) -> str:
        names, values = (match[part].replace(",", " ").split() for part in ("names", "values"))
        pairs = ", ".join(f"{name} = {value}" for name, value in zip(names, values, strict=False))
        return f" {pairs} " if len(names) == len(values) else match[0]

    return _PAIRED.sub(one_by_one, text)


def statements_in(text: str, line: int = 0) -> Iterator[Statement]:
    """Yield what free text says of the inputs.

    >>> [(s.name, str(s.value)) for s in statements_in("ξ = 1/6, mu = 2*pi") if s.strength == "stated"]
    [('beta', '-1/12'), ('mu', 'None')]
    """
    plain = _FRAC.sub(r"\1/\2", paired(spelt_out(_SUPERSCRIPT.sub("^", text))).replace("\u0302", ""))
    plain = _DEFINITION.sub("", re.sub(r"\\hat\b|[$\\]|(?<=[a-z])\}", "", plain))
    if reverse := _VALUE_FIRST.match(plain):
        plain = f"{reverse[2]} = {reverse[1]}"
    for word in _NAME.finditer(plain):
        name = parameter_named(word[0])
        if name and name not in _FORMULAS and (match := _VALUE.match(plain, word.end())):
            for found in _assignment(
                name, match, plain[max(0, word.start() - 12) : word.start()], line, text
            ):
                yield found._replace(strength="implied") if _ALIAS.fullmatch(word[0]) else found
    for match in _FORMULA.finditer(plain):
        if "z" in match["text"]:
            yield from _wall(_LOOSE_END.sub("", match["text"]), bool(match["profile"]), line, text)
    for match in _IMPLIED.finditer(plain):
        yield statement("boundary", match[match.lastindex or 0], line, text)._replace(strength="implied")
    yield from mentions(plain, line)


def _wall(formula: str, is_profile: bool, line: int, text: str) -> Iterator[Statement]:
    """One power gives α, and a factor that is the coupling wherever α names the wall."""
    with suppress(InputError):
        terms = PowerSumWall(formula).terms if not is_profile else ()
        if len(terms) == 1:
            yield Statement("alpha", terms[0].exponent, line, text)
            yield from [Statement(FACTOR, terms[0].coefficient, line, text)] * (terms[0].coefficient != 1)
            return
    for column in (PROFILE,) if is_profile else (POTENTIAL, PROFILE):
        with suppress(InputError):
            strength: Strength = "stated" if is_profile else "implied"
            yield Statement(column.name, str(column.check(formula)), line, text, strength)
            return
    yield Statement("coupling", None, line, text, "mentioned")


def _assignment(name: str, match: re.Match[str], before: str, line: int, text: str) -> Iterator[Statement]:
    value: Cell | None = match["word"] or match["comma"] or match["above"]
    if match["below"]:
        above, below = printed_value(match["above"])[0], printed_value(match["below"])[0]
        value = (
            above / below if isinstance(above, Fraction) and isinstance(below, Fraction) and below else None
        )
    if _IS_OPERAND.search(before) or (not match["word"] and _GOES_ON.match(match.string, match.end())):
        value = None
    if name == "coupling" and _CURVATURE.search(before):  # It may be β or ξ.
        name, value = "beta", match["word"]
    found = statement(name, value, line, text)
    is_plain = match["link"] or (match["gap"].strip() and not before.strip("\"' "))
    if (is_plain and not match["comma"]) or (name == "beta" and match["above"] and value is None):
        yield found
    elif found.value is not None:
        yield found._replace(strength="implied")
