"""Reading what a user asks of `fit` or `zeros`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction

from hiprec import limits
from hiprec.balls.exact import exact
from hiprec.errors import InputError, refuse
from hiprec.fits.chebyshev import Box
from hiprec.fits.piecewise import Span
from hiprec.fits.subject import QUANTITIES, Subject
from hiprec.potentials.profile import Profile
from hiprec.potentials.walls import Wall
from hiprec.wording import listing

# Of a range, and as a share of the size of its ends.
_SHORTEST, _SHORTEST_SHARE = Fraction(1, 10**20), Fraction(1, 10**15)


def read_subject(kind: object, wall: object, given: Mapping[str, object]) -> tuple[Subject, Box]:
    """Check `kappa`, `z`, `beta` and `mu`, of which None is not given. Return the subject and the ranges."""
    if not isinstance(kind, str) or kind not in QUANTITIES:
        raise refuse("kind", kind, "must be green or stress")
    if not isinstance(wall, Wall | Profile):
        raise refuse("wall", repr(wall), "must be a wall or a profile, such as hiprec.PowerWall(6)")
    given = {name: value for name, value in given.items() if value is not None}
    domains = {"kappa": limits.KAPPA, "z": limits.Z} if kind == "green" else {"z": limits.Z}
    for name in sorted(given.keys() - {*domains, *(("beta", "mu") if kind == "stress" else ())}):
        raise refuse(name, given[name], f"does not apply to {kind}")
    for name in domains:
        if name not in given:
            raise InputError(f"{name} is missing", name)
    spans = {name: _read_span(domain, given[name]) for name, domain in domains.items()}
    ranges = {name: span for name, span in spans.items() if span.radius}
    if not ranges:
        raise refuse(
            "z", given["z"], f"must be a range low:high{', if kappa is none' if kind == 'green' else ''}"
        )
    fixed = {name: span.lower for name, span in spans.items() if name not in ranges}
    if kind == "stress":
        fixed = {"beta": limits.beta_value(given.get("beta", 0)), "mu": limits.MU(given.get("mu", 1))}
    return Subject(kind, wall, tuple(ranges), tuple(fixed.items())), tuple(ranges.values())


def _read_span(domain: limits.Domain, given: object) -> Span:
    """Read `low:high`, a pair, or one value."""
    ends = given.split(":") if isinstance(given, str) else list(given) if _is_list(given) else [given]  # type: ignore[call-overload]
    if len(ends) == 1:
        return Span(domain(ends[0]), domain(ends[0]))
    if len(ends) != 2:
        raise refuse(domain.argument, given, "a range is low:high here, with no count")
    span = Span(*map(domain, ends))
    if span.radius <= 0:
        raise refuse(domain.argument, given, "the low end of a range must be below the high one")
    if 2 * span.radius < max(_SHORTEST, _SHORTEST_SHARE * abs(span.middle)):
        raise refuse(domain.argument, given, "is shorter than the limit of 1e-20, or of 1e-15 of its ends")
    return span


def _is_list(given: object) -> bool:
    return (
        isinstance(given, Iterable) and not isinstance(given, str | bytes) and getattr(given, "ndim", 1) > 0
    )


def read_quantities(given: object, known: Iterable[str]) -> tuple[str, ...]:
    """Read names, as a sequence or with commas between, in any letter case. None means all."""
    spelling = {name.lower(): name for name in known}
    if given is None:
        return tuple(spelling.values())
    names = [str(name).strip().lower() for name in (given if _is_list(given) else str(given).split(","))]  # type: ignore[attr-defined]
    if not names or not spelling.keys() >= {*names}:
        raise refuse("quantity", given, f"must be among {listing(list(spelling.values()))}")
    return tuple(dict.fromkeys(spelling[name] for name in names))


def read_tolerances(rtol: object, atol: object) -> tuple[Fraction, Fraction]:
    """Return both as fractions. A float stands for its shortest decimal, such as 1e-13."""
    found = [
        domain(repr(float(x)) if isinstance(x, float) and exact(x, domain.argument) else x)
        for domain, x in ((limits.FIT_RTOL, rtol), (limits.FIT_ATOL, atol))
    ]
    if not any(found):
        raise refuse("rtol", rtol, "cannot be 0 if atol is")
    return found[0], found[1]
