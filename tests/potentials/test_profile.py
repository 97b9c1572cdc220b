import dataclasses
import pickle
import random
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_profiles import any_expression, in_mpmath, mp

from hiprec import InputError, Profile
from hiprec.potentials.text.parse import parse
from hiprec.potentials.text.tree import TextError, spell


def test_a_profile_is_a_value():
    profile = Profile("1+tanh( z )", coupling="3/2")
    assert str(profile) == "1.5*(1 + tanh(z))"
    assert {profile} == {Profile(str(profile)), Profile("3(1 + tanh{z})", 0.5), eval(repr(profile))}
    assert profile != Profile("1 + tanh(z)")
    assert pickle.loads(pickle.dumps(profile)) == profile
    assert b"formula" not in pickle.dumps(profile)
    with pytest.raises(dataclasses.FrozenInstanceError):
        profile._text = "z"


@pytest.mark.parametrize(
    "text",
    [
        "abs(z)^(1/2)",
        "sqrt(max(1 - z, 0))",
        "abs(z - pi/2)^0.5",
        "step(z)*sqrt(z)",
        "step(z - 1)*log(z)",
        "step(z - 1/3)*exp(-1/(z - 1/3))",
        "step(1 - abs(z))*sqrt(1 - z^2)",
        "step(z)*step(pi - z)*sqrt(sin(z))",
        "sqrt(1 - exp(-abs(z)))",
        "step(z)*z^2*log(z)^2",
        "tanh(abs(z))/abs(z)",
        "1 – sech(z)",
        "sqrt(abs(z) + z^2)",
        "log(1 + tanh(z - 1000))^2",
        "1/(z^2 - 2*z + 1 + 1e-30)",
        "1/(2 + sin(z))",
        "1/max(abs(z), 1)",
        "sqrt(cosh(z) - z^2/2)",
        "z^2 - 1e300*z",
        "exp(exp(z)) - exp(z)",
        "z^2*(2 + sin(z)) - z",
        "0",
    ],
)
def test_what_meets_the_hypotheses_is_taken(text):
    assert Profile(str(Profile(text))) == Profile(text)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("z", "not bounded below as z → −∞"),
        ("z^2 - 1e-300*exp(z)", "not bounded below as z → \\+∞"),
        ("1 - 1e-9*log(1 + z^2)", "not bounded below"),
        ("z*sin(z)", "not bounded below"),
        ("1/z", "not finite at z = 0"),
        ("z/z", "not finite at z = 0"),
        ("1/(z - 1e9)^2", "not finite at z = 1e\\+9"),
        ("1/(z^2 - 2)", "not finite at z = -1.4142136"),
        ("1/(z^2 - 2*z + 1)", "not finite at z = 1,"),
        ("1/(1 + sin(z))", "not finite at z = "),
        ("1/(1 - 50*exp(-1e6*(z - 1000)^2))", "not finite at z = 999.99"),
        ("1/max(z, 0)", "not finite for z < 0"),
        ("tanh(z)/z", "not finite at z = 0.* even in 0/0"),
        ("step(z)*sin(z)/z^2", "not finite.* next to z = 0"),
        ("step(z)/z", "not finite.* next to z = 0"),
        ("log(abs(z - pi))", "not finite.* next to z = 3.14159"),
        ("sqrt(z)", "not real just below z = 0"),
        ("0*sqrt(1 - z)", "not real just above z = 1.* step\\(1 - z\\)"),
        ("log(z) - log(z)", "not real"),
        ("sqrt(-1 - z^2)", "not real at any z"),
        ("step(z)*sqrt(1 - z^2)", "not real and analytic at z = 1,"),
        ("sqrt(z^2)", "not real and analytic at z = 0"),
        ("1/(sin(1)^2 + cos(1)^2 - 1)", "cannot be told from 0"),
        ("1/(sin(z)^2 + cos(z)^2 - 0.5)", "cannot be proved real and finite as z"),
        ("step(z - log(4)) + step(z - 2*log(2))", "cannot be told from 0 or from another"),
        ("step(max(z, 0))", "0 on a whole interval"),
        ("abs(z^2 - 1)", "must be linear in z"),
        ("max(z)", "two or more"),
        ("2^z", "exp\\(b\\*log\\(a\\)\\)"),
        ("1 + Tanh(z)", "unknown name 'Tanh' at character 5; write tanh"),
        ("|z|^1.5", "character 1.* write abs"),
        ("e^z", "unknown name 'e' at character 1; write exp"),
        ("z²", "character 2.* a power with"),
        ("sech^2(z)", "as in sech\\(z\\)\\^2"),
        ("np.tanh(z)", "name alone"),
        ("exp z", "bracket of exp"),
        ("z^1001", "limit of 1000"),
        *((text, "limit of 1000 digits") for text in ("9^9^9", "exp(exp(exp(9))/2)", "abs(z - exp(-1e9))")),
        ("((1e9*z)^999)^998", "limit of 1000 digits"),
        ("+".join(f"abs(z - {n})" for n in range(101)), "limit of 100 break points"),
        ("+".join(["z"] * 1500), "limit of 4000 characters, once it is written out"),
        (6, "must be text"),
    ],
    ids=lambda text: str(text)[:24],
)
def test_what_fails_a_hypothesis_is_refused_with_the_place(text, reason):
    with pytest.raises(InputError, match=f"^profile = .*{reason}") as refusal:
        Profile(text)
    assert refusal.value.argument == "profile"


def test_rewriting_beside_breaks_has_a_limit_on_work(monkeypatch):
    monkeypatch.setattr("hiprec.potentials.hypotheses._MOST_WORK", 50)
    with pytest.raises(InputError, match="next to z = 7 within the limit on work"):
        Profile("abs(z - 7)*log(abs(z - 7))")


def test_naming_the_class_does_not_load_the_prover():
    program = "import sys; from hiprec import Profile; print([m for m in sys.modules if 'formulas' in m])"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"


@given(st.integers(0, 2**32))
def test_the_spelling_of_a_tree_means_what_python_makes_of_the_text(seed):
    text = any_expression(random.Random(seed))
    try:
        spelt = spell(parse(text))
        value = in_mpmath(text)(mp.mpf("0.37"))
    except (TextError, ZeroDivisionError, OverflowError):
        return
    assert parse(spelt) == parse(text)
    assert not mp.isfinite(value) or mp.almosteq(in_mpmath(spelt)(mp.mpf("0.37")), value, 1e-60, 1e-60)


PIECES = [
    *"zzz^*+--/(()),",
    "2",
    "1/3",
    "0",
    "1e-20",
    "1e20",
    " ",
    "pi",
    "abs(",
    "max(",
    "sqrt(",
    "log(",
    "exp(",
]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=10).map("".join), st.sampled_from([1, "1/3"]))
def test_any_text_gives_a_profile_that_reads_back_or_one_line(text, coupling):
    try:
        profile = Profile(text, coupling)
    except InputError as error:
        profile = str(error)
        assert profile.isprintable()
    else:
        assert Profile(str(profile)) == profile
