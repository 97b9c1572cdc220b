"""The kinds of case in a soak that have a random profile."""

import re
from fractions import Fraction

from random_profiles import any_expression, stable_profile

from attacks.case import Case, rescaled
from hiprec import AccuracyError, InputError, PowerWall, Profile, crosscheck, green, limits, spectrum, stress


def green_case(draw):
    text, wall = _text(draw, "max(z, 0)")
    return _green(draw, text, wall)


def expression_case(draw):
    """The whole grammar. Most texts are refused, and a tail or a zero mode may be out of reach."""
    case = _green(draw, any_expression(draw, depth=2), None)
    case.allowed = InputError, AccuracyError
    return case


def _green(draw, text, wall):
    z, kappa = (
        _position(draw),
        draw.among((1, "0"), (6, lambda: draw.near(draw.uniform(-2, 2), limits.KAPPA))),
    )
    case = Case(_of_text(green), (text, kappa, z), {"digits": draw.digits(40)})

    def moved(profile, x, unit, digits):
        return rescaled(green(profile, abs(unit) * Fraction(kappa), x, digits=digits), unit, digits)

    _add_routes(case, draw, z, moved, wall and (lambda digits: green(wall, kappa, z, digits=digits)))
    return case.with_crosscheck(
        draw.random() < 0.1,
        lambda digits: crosscheck.green(Profile(text), kappa, z, digits=digits),
        most=30,
        seconds=2,
    )


def stress_case(draw):
    (text, wall), z, beta, mu = _text(draw, "max(z, 0)"), _position(draw), draw.beta(), draw.mu()
    case = Case(_of_text(stress), (text, z, beta), {"mu": mu, "digits": draw.costly_digits(30)})

    def moved(profile, x, unit, digits):
        return rescaled(stress(profile, x, beta, mu=abs(unit) * Fraction(mu), digits=digits), unit, digits)

    _add_routes(case, draw, z, moved, wall and (lambda digits: stress(wall, z, beta, mu=mu, digits=digits)))
    return case.with_crosscheck(
        draw.random() < 0.1,
        lambda digits: crosscheck.stress(Profile(text), z, beta, mu=mu, digits=digits),
        most=10,
        seconds=6,
    )


def spectrum_case(draw):
    (text, wall), count = _text(draw, "abs(z)"), draw.randint(1, 4)
    if wall is None and draw.random() < 0.7:  # Most random profiles bind nothing.
        text += draw.choice((" + z^2", " + abs(z - 1)", " - 9*sech(z)^2", " - 5*step(1 - abs(z))"))
    case = Case(_of_text(spectrum), (text, count), {"digits": draw.digits(20)})

    def moved(profile, _, unit, digits):
        return [rescaled(level, unit, digits) for level in spectrum(profile, count, digits=digits)]

    def by_parity(digits):
        halves = (spectrum(wall, count, boundary=end, digits=digits) for end in ("neumann", "dirichlet"))
        return [level for pair in zip(*halves, strict=True) for level in pair]

    _add_routes(case, draw, 0, moved, wall and by_parity)
    return case.with_crosscheck(
        draw.random() < 0.1,
        lambda digits: [crosscheck.eigenvalue(Profile(text), 0, digits=digits)],
        most=8,
        seconds=4,
    )


def _of_text(function):
    """Reading the text is a part of the call, since it may be refused."""

    def call(text, *arguments, **options):
        return function(Profile(text), *arguments, **options)

    call.__name__ = f"{function.__name__} of Profile"
    return call


def _text(draw, base):
    """Return a stable profile; at times a power of `base`, with the wall that has the same values."""
    if draw.random() < 0.8:
        return stable_profile(draw, smooth=draw.random() < 0.4), None
    alpha, coupling = (
        draw.choice(("1/2", "1", "2", "5/2", "3", "4", "6", "12")),
        draw.choice(("1", "3", "1/7")),
    )
    return f"{coupling}*{base}^({alpha})", PowerWall(alpha, coupling)


def _position(draw):
    """Breaks lie at simple numbers, so some points are at one or next to it."""
    return draw.among(
        (8, lambda: f"{draw.uniform(-4, 4):.2f}"),
        (1, ("0", "1", "-1/2")),
        (1, lambda: draw.beside(draw.choice((0, 1, -1)))),
        (1, lambda: draw.choice(("", "-")) + draw.near(draw.uniform(0.5, 1.5), limits.Z)),
    )


def _add_routes(case, draw, z, moved, by_wall):
    """Use the wall if there is one. Else mostly shift, mirror and stretch V, which moves every cell."""
    if by_wall:
        case.routes["wall"] = by_wall
    elif draw.random() < 0.3:
        case.with_more_digits()
    else:
        unit, shift = Fraction(draw.choice(("1", "-1", "6/7", "-9/5"))), Fraction(draw.randint(1, 9), 7)
        text = f"{unit**2}*(" + re.sub(r"\bz\b", f"({unit}*z + {shift})", case.arguments[0]) + ")"
        x = (Fraction(z) - shift) / unit
        case.routes["shift and mirror"] = lambda digits: moved(Profile(text), x, unit, digits)
    case.may_hold_zero = True
