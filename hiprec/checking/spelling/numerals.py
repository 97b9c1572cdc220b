"""One cell as an exact number, however Fortran, C, Mathematica or a spreadsheet spelled it."""

from __future__ import annotations

import math
import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from flint import arb

from hiprec.balls.exact import ball

# What a file holds in one place: text as it was written, or a number of a binary file.
Cell: TypeAlias = str | float | Fraction
# A str is a plain decimal with every digit that was written; it stays text because its exponent may be
# huge. A float is a double, NaN or infinity. None is an empty cell, or one that says "diverges".
Numeral: TypeAlias = str | float | Fraction | None

MAX_CELL_LENGTH = 20_000
MAX_BINARY_EXPONENT = 100_000
_MAX_EXPONENT_LENGTH = 1000
_LONGEST_COMPLEX = 1000

SPREADSHEET_ERROR = r"\#(?:N/A|N[AV]\b|DIV/0!|[A-ZÀ-Ý¡¿]{3,12}[!?])|\#{3,}+(?=[,;\t]-?\d)|Err:\d+"
_PLAIN = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:e[+-]?[0-9]{1,8})?")
_WHOLE = re.compile(r"-?[0-9]+(?:\.0*)?")
_DECIMAL = re.compile(
    r"""(?P<sign>[+-]?)(?P<figures>\d++\.?\d*+|\.\d++)
    (?:``?(?:-?\d+(?:\.\d*)?)?)?                            # Mathematica's mark of precision
    (?:(?:[edqf]|\*\^)(?P<lettered>[+-]?\d+|(?<=[edq])[ ]\d+)
      |[ ]?[*x×][ ]?10\^(?:(?P<power>[+-]?\d+)|[({](?P<bracketed>[+-]?\d+)[)}])
      |(?P<bare>[+-]\d{3,4})                                # Fortran drops the E to fit a third digit
    )?
    (?:[flq]|_(?:[a-z]\w*|4|8|16))?                         # the type of a C or Fortran literal
    """,
    re.VERBOSE | re.ASCII | re.IGNORECASE,
)
_HEX = re.compile(
    r"([+-]?)0x(?=\.?[0-9a-f])([0-9a-f]*+)\.?([0-9a-f]*+)p([+-]?[0-9]{1,9})[fl]?", re.IGNORECASE
)
_RATIO = re.compile(r"([+-]?[0-9]{1,1000}) ?//? ?([0-9]{1,1000})")
_WRAPPED = re.compile(r"(?:(?:np|numpy)\.(?:float|int|complex|longdouble)\d*|mpf|Decimal)\('?([^()']+)'?\)")
# Single quotes, and the two ways to keep a spreadsheet from rounding a cell.
_AS_TEXT = re.compile(r"""(?:'|=")([^'"]+)['"]?""")
_BALL = re.compile(r"\[?([^\s\[±]+) ?(?:\+/-|±) ?(?:[0-9.]+(?:e[+-]?[0-9]+)?|inf)\]?")
_COMPLEX = re.compile(
    r"\(? *(?P<real>[^\s(),]*?[^\s(),eEdD^]) ?[+-] ?(?P<imaginary>[\d.][^\s(),]*?)[ *]?(?:[ijI]|im) *\)?"
    r"|\( *(?P<first>[^\s(),]+) *, *(?P<second>[^\s(),]+) *\)|(?P<only>[+-]?[\d.]+)j"
)
_INFINITY = re.compile(
    r"[+-]?(?:inf(?:inity|32)?|∞|1\.#inf0*(?:e\+0+)?|complexinfinity|directedinfinity\[-?1?\]|overflow\[\])",
    re.IGNORECASE,
)
_NAN = re.compile(
    r"[+-]?(?:[qs]?nan(?:q|s|32|\(\w*\))?|1\.#(?:ind|[qs]nan)0*(?:e\+0+)?)"
    rf"|n/?a|<na>|missing(?:\[.*\])?|indeterminate|underflow\[\]|\*+|#+|{SPREADSHEET_ERROR}",
    re.IGNORECASE,
)
_ABSENT = frozenset({"", "diverges", "null", "none"})

_COMMA_DECIMAL = re.compile(r"[+-]?\d*,\d+(?:[edq][+-]?\d+|[+-]\d{3})?", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([,.' ])\d{3}(?:\2\d{3})*)(?:(?!\2)([,.])(\d+))?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[,.]\d{3}", re.ASCII)
# Not NFKC, which would turn 1.5² into 1.52.
_TO_ASCII = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | str.maketrans(
    "−–’\u00a0\u2009\u202f", "--'   "
)


class Span(NamedTuple):
    """The ends of a ball that is handed in as a value. It passes only if both do."""

    low: str | float | Fraction
    high: str | float | Fraction


class NotANumber(ValueError):
    """A cell cannot be read. The message is the reason, and the caller adds the place."""


class NotReal(NotANumber):
    """A cell holds a complex number."""


def read_numeral(cell: str) -> Numeral:
    """Read a cell without rounding. A lone comma is a decimal one; `DecimalMarks` says if that is safe.

    >>> [read_numeral(cell) for cell in (".85D-03", "0.85-102", "1.5`16.*^-15", "0,5", "0x1.8p-1", "NaN")]
    ['0.85e-03', '0.85e-102', '1.5e-15', '0.5', Fraction(3, 4), nan]
    """
    if len(cell) > MAX_CELL_LENGTH:
        raise NotANumber(f"is past the limit of {MAX_CELL_LENGTH} characters")
    if _PLAIN.fullmatch(cell):
        return str(cell)
    text = cell.translate(_TO_ASCII).strip()
    if wrapper := _WRAPPED.fullmatch(text) or _AS_TEXT.fullmatch(text) or _BALL.fullmatch(text):
        text = wrapper[1]
    if _COMMA_DECIMAL.fullmatch(text):
        text = text.replace(",", ".")
    if match := _DECIMAL.fullmatch(text):
        return _decimal(match)
    if match := _GROUPED.fullmatch(text):
        return match[1].replace(match[2], "").lstrip("+") + (f".{match[4]}" if match[4] else "")
    if match := _HEX.fullmatch(text):
        return _hexadecimal(*match.groups())
    if (match := _RATIO.fullmatch(text)) and int(match[2]):
        return Fraction(int(match[1]), int(match[2]))
    if _INFINITY.fullmatch(text):
        return -math.inf if "-" in text else math.inf
    if _NAN.fullmatch(text):
        return math.nan
    if text.lower() in _ABSENT:
        return None
    if len(text) < _LONGEST_COMPLEX and (match := _COMPLEX.fullmatch(text)):
        return _real_part(match)
    raise NotANumber("is not a number such as -1.5e-3")


def _real_part(match: re.Match[str]) -> Numeral:
    real = read_numeral(match["real"] or match["first"] or "0")
    imaginary = read_numeral(match["imaginary"] or match["second"] or match["only"])
    if not isinstance(imaginary, str) or figures(imaginary):
        raise NotReal("has an imaginary part that is not 0; save the real part if that is the result")
    return real


def is_numeral(cell: str) -> bool:
    """Say whether the cell holds a number, be it complex, NaN or infinite."""
    try:
        return read_numeral(cell) is not None
    except NotANumber as error:
        return isinstance(error, NotReal)


def is_whole(cell: Cell) -> bool:
    """Say whether the cell is written as a count would be."""
    if isinstance(cell, str):
        return _WHOLE.fullmatch(cell) is not None
    return math.isfinite(cell) and cell == int(cell)


def _decimal(match: re.Match[str]) -> str:
    if match["bare"] and "." not in match["figures"]:
        raise NotANumber("is not a number: an exponent with no letter needs a decimal point before it")
    exponent = (match["lettered"] or match["power"] or match["bracketed"] or match["bare"] or "").strip()
    if len(exponent) > _MAX_EXPONENT_LENGTH:
        raise NotANumber(f"has an exponent past the limit of {_MAX_EXPONENT_LENGTH} digits")
    whole, _, fraction = match["figures"].partition(".")
    return f"{match['sign'].strip('+')}{whole or 0}{fraction and '.'}{fraction}{exponent and 'e'}{exponent}"


def _hexadecimal(sign: str, whole: str, fraction: str, exponent: str) -> Fraction:
    if abs(int(exponent)) > MAX_BINARY_EXPONENT:
        raise NotANumber(f"has a binary exponent past the limit of {MAX_BINARY_EXPONENT}")
    return int(sign + whole + fraction, 16) * Fraction(2) ** (int(exponent) - 4 * len(fraction))


class DecimalMarks:
    """Watches the cells of one file, to tell whether its 1,234 or 1.234 could mean a thousand and more."""

    def __init__(self) -> None:
        self._certain: set[str] = set()
        self._doubtful: dict[str, tuple[int, str]] = {}

    def see(self, cell: str, line: int) -> None:
        """Take note of a cell that `read_numeral` accepted."""
        if not cell.isascii():
            cell = cell.translate(_TO_ASCII)
        comma, point = cell.rfind(","), cell.rfind(".")
        if comma != point:
            mark = "," if comma > point else "."
            if _EITHER_WAY.fullmatch(cell):
                self._doubtful.setdefault(mark, (line, cell))
            elif cell.count(mark) == 1:
                self._certain.add(mark)

    def doubt(self) -> tuple[int, str] | None:
        """Return the line and text of a cell that the rest of the file does not settle."""
        if "," in self._doubtful and self._certain != {","}:
            return self._doubtful[","]
        return self._doubtful.get(".") if "," in self._certain else None


def is_finite(numeral: Numeral) -> bool:
    """Say whether the numeral is a real number."""
    return math.isfinite(numeral) if isinstance(numeral, float) else numeral is not None


def written_exponent(decimal: str) -> int:
    """Return what follows the e of a plain decimal."""
    return int(decimal.partition("e")[2] or 0)


def last_place(decimal: str) -> int:
    """Return the power of ten of the last digit of a plain decimal."""
    return written_exponent(decimal) - len(decimal.partition("e")[0].partition(".")[2])


def figures(decimal: str) -> str:
    """Return the digits of a plain decimal from the first that is not zero."""
    return decimal.partition("e")[0].replace(".", "").lstrip("-0")


def as_ball(numeral: str | float | Fraction) -> arb:
    """Return a ball about a finite numeral, at the working precision."""
    return ball(numeral) if isinstance(numeral, Fraction) else arb(numeral)


def as_fraction(numeral: str | float | Fraction) -> Fraction | None:
    """Return a finite numeral as a fraction, or None if its exponent is too large to write out."""
    if not isinstance(numeral, str):
        return Fraction(numeral)
    return Fraction(Decimal(numeral)) if abs(written_exponent(numeral)) <= MAX_CELL_LENGTH else None
