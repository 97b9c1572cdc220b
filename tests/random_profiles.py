"""Random texts of profiles, for property tests and the soak, and their values by Python and mpmath."""

import re
from fractions import Fraction

import mpmath

mp = mpmath.MPContext()
mp.dps = 120

_NUMBERS = ["1", "2", "3", "1/2", "1/3", "0.7", "5/2", "pi/2", "sqrt(2)"]
_BOUNDED = ["tanh", "sech", "sin", "cos", "atan", "erf"]
_EXPONENTS = ["2", "3", "6", "(1/2)", "1.5", "(7/3)"]


def _number(rng):
    return rng.choice(_NUMBERS)


def _linear(rng):
    slope = rng.choice(["z", "z", "-z", f"{_number(rng)}*z", f"-{_number(rng)}*z"])
    return slope + rng.choice(["", f" + {_number(rng)}", f" - {_number(rng)}"])


def stable_profile(rng, smooth=False):
    """A V ≥ 0 that grows or levels off exponentially on each side: every solver must take it."""
    shapes = ["(1 + tanh({}))", "sech({})^2", "exp(-({})^2)", "(1 + erf({}))", "1/(1 + exp({}))", "({})^2"]
    shapes += ["exp({})", "cosh({})", "tanh({})^2", "(1 - exp({}))^2", "(({})^2 - 1)^2", "log(cosh({}))"]
    if not smooth:
        power = rng.choice(_EXPONENTS)
        shapes += ["step({})", "step(1 - abs({}))", f"max({{}}, 0)^{power}", f"abs({{}})^{power}"]
    terms = [f"{_number(rng)}*{rng.choice(shapes).format(_linear(rng))}" for _ in range(rng.randint(1, 2))]
    return " + ".join(terms + rng.choice([[], [_number(rng)]]))


def any_expression(rng, depth=3):
    """An expression that uses the whole grammar. Many are not finite, not real or not bounded below."""
    if depth == 0 or rng.random() < 0.1:
        return rng.choice(["z", "z", f"({_linear(rng)})", f"({_number(rng)})"])
    u, v = any_expression(rng, depth - 1), any_expression(rng, depth - 1)
    return rng.choice(
        [
            f"({u} + {v})",
            f"({u} - {v})",
            f"{u}*{v}",
            f"{u}*{v}",
            f"{u}/({_number(rng)} + ({v})^2)",
            f"{u}/({v})",
            f"({u})^{rng.choice(['2', '2', '3', '5', '-1', '-2', '0.5'])}",
            f"({_number(rng)} + ({u})^2)^{rng.choice(['0.5', '(-1/3)', '1.5'])}",
            f"log({_number(rng)} + {rng.choice(['exp', 'cosh', 'sech', 'erf', 'sin'])}({u}))",
            f"{rng.choice(_BOUNDED)}({u})",
            f"{rng.choice(_BOUNDED)}({u})",
            f"(1 {rng.choice('+-')} {rng.choice(['tanh', 'erf'])}({u}))",
            f"{rng.choice(['exp', 'exp', 'sinh', 'cosh'])}({rng.choice(['', '-'])}{u})",
            f"{rng.choice(['abs', 'step'])}({_linear(rng)})",
            f"{rng.choice(['max', 'min'])}({_linear(rng)}, {_number(rng)} - abs({_linear(rng)}))",
            f"max({_linear(rng)}, 0)^{rng.choice(_EXPONENTS)}",
        ]
    )


def exactly(number):
    """A fraction or an exact ball in mpmath."""
    if isinstance(number, Fraction | int):
        return mp.mpf(number.numerator) / number.denominator
    if not number.is_finite():
        return mp.inf if number > 0 else -mp.inf if number < 0 else mp.nan
    return mp.ldexp(*map(int, number.man_exp()))


def _tame(function):
    def tamed(x):
        if abs(x) > 1e9:  # mpmath would take all day.
            raise OverflowError
        return function(x)

    return tamed


def in_mpmath(text):
    """The function of a text made here. Python parses it, so it shares nothing with hiprec's parser."""
    source = re.sub(r"[\d.]+(e-?\d+)?", lambda match: f"mpf('{match[0]}')", text).replace("^", "**")
    names = {name: _tame(getattr(mp, name)) for name in [*_BOUNDED, "exp", "sinh", "cosh"]}
    names |= {"mpf": mp.mpf, "pi": mp.pi, "log": mp.log, "sqrt": mp.sqrt, "step": lambda x: mp.mpf(x > 0)}
    return eval(f"lambda z: {source}", names)
