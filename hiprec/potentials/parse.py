"""The text of a potential, read by a pattern and never evaluated."""

from __future__ import annotations

import re
from fractions import Fraction

from hiprec.balls.exact import exact
from hiprec.errors import InputError, refuse

_MAX_LENGTH = 4000
_DECIMAL = r"(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?"
_RATIO = rf"{_DECIMAL}(?:\s*/\s*{_DECIMAL})?"
_BRACKETED = rf"[({{]\s*[+-]?\s*{_RATIO}\s*[)}}]"
_TERM = re.compile(
    rf"""\s*(?P<sign>[+-])?\s*
    (?P<coefficient>{_RATIO}|{_BRACKETED})?\s*
    (?P<z>(?(coefficient)\*?)\s*z\s*
        (?:(?:\^|\*\*)\s*(?P<exponent>[+-]?{_DECIMAL}|{_BRACKETED}))?\s*
        (?:/\s*(?P<divisor>{_DECIMAL}))?
    )?\s*""",
    re.VERBOSE | re.ASCII,
)


def parse_potential(text: str) -> list[tuple[Fraction, Fraction]]:
    """Return the (coefficient, exponent) of each term, whatever their signs.

    >>> [(str(c), str(alpha)) for c, alpha in parse_potential("z^2 + 1/3*z^(5/2)")]
    [('1', '2'), ('1/3', '5/2')]
    """
    if len(text) > _MAX_LENGTH:
        raise refuse("potential", text, f"is past the limit of {_MAX_LENGTH} characters")
    plain = " ".join(text.replace("−", "-").split())
    terms: list[tuple[Fraction, Fraction]] = []
    position = 0
    while position < len(plain) or not terms:
        match = _TERM.match(plain, position)
        if match is None or not (match["coefficient"] or match["z"]) or (terms and not match["sign"]):
            raise refuse(
                "potential",
                text,
                f"cannot be read from character {position + 1}; "
                "the proofs need a sum of powers of z, such as z^2 + 3*z^(5/2)",
            )
        if match["divisor"] and match["exponent"] and match["exponent"][0] not in "({":
            raise refuse(
                "potential", text, "is ambiguous: write z^(5/2) for an exponent, 1/2*z^5 for a factor"
            )
        try:
            coefficient = _number(match["coefficient"]) * exact(f"1/{match['divisor'] or 1}", "potential")
            exponent = _number(match["exponent"]) if match["z"] else Fraction(0)
        except InputError as error:
            raise refuse("potential", text, f"has a number that{str(error).rpartition(':')[2]}") from None
        terms.append((-coefficient if match["sign"] == "-" else coefficient, exponent))
        position = match.end()
    return terms


def _number(text: str | None) -> Fraction:
    return exact((text or "1").strip("(){}").replace(" ", ""), "potential")
