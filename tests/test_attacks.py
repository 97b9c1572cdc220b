"""The soak and mutation commands find what they are meant to find, and see every error term."""

import ast
import os
import re
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest
from flint import arb

pytest.importorskip("resource", reason="the commands fork")

import mutate
import soak
from attacks import cases
from attacks.terms import ROOT, calls, error_terms
from attacks.workers import run_isolated

from hiprec import green

PROOFS = "\n".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs" / "proofs").glob("*.md"))

# The other thread is xdist's own, and a forked worker never touches it.
pytestmark = pytest.mark.filterwarnings("ignore:This process .* is multi-threaded:DeprecationWarning")


def test_only_widen_gives_a_ball_a_radius():
    """Reading a ball from text is the exception. A constant radius, as in arb(0, 1), is no error term."""
    builders = {
        path
        for path, name, node in calls()
        if name == "arb"
        for radius in [*node.args[1:], *(keyword.value for keyword in node.keywords)]
        if not isinstance(radius, ast.Constant) and ast.unparse(radius) != "INFINITE"
    }
    assert builders == {"hiprec/balls/bounds.py", "hiprec/balls/text.py"}


def test_each_error_term_has_a_name_of_its_own_that_a_proof_gives():
    terms = error_terms()
    assert terms["decay-bracket"].startswith("hiprec/certified/green/")
    assert [term for term in terms if not re.search(f"[*`(]{term}[*`)]", PROOFS)] == []


def test_each_lemma_that_is_cited_is_stated_exactly_once():
    stated = Counter(lemmas_in("\n".join(line for line in PROOFS.splitlines() if line.startswith("#"))))
    assert [name for name, times in stated.items() if times > 1] == []
    files = [*(ROOT / "hiprec").rglob("*.py"), *(ROOT / "docs").rglob("*.md")]
    cited = {(name, path.name) for path in files for name in lemmas_in(path.read_text(encoding="utf-8"))}
    assert {(name, file) for name, file in cited if name not in stated} == set()


def lemmas_in(text):
    """The names in: Lemma “a”, or Lemmas “a”, “b” and “c”. A citation may run over a line's end."""
    citations = re.findall(r"(?:Lemma|Theorem)s? ((?:“[^”]+”(?:, | and )?)+)", " ".join(text.split()))
    return [name for citation in citations for name in re.findall("“([^”]+)”", citation)]


def misbehave(how):
    yield how
    if how == "spin":
        sum(count())
    elif how == "hoard":
        bytearray(2**32)
    elif how == "quit":
        os._exit(3)


def test_a_worker_that_misbehaves_is_stopped_and_named():
    expected = {"spin": "out of time", "quit": "crashed", "rest": None}
    if sys.platform == "linux":
        expected["hoard"] = "crashed"
    outcomes = run_isolated(misbehave, expected, jobs=2, seconds=0.3)
    assert {outcome.messages[0]: outcome.death for outcome in outcomes} == expected


def test_a_short_soak_finds_nothing(capsys):
    assert soak.main(["--cases", "12", "--kind", "green"]) == 0
    assert capsys.readouterr().out.splitlines()[1].split()[:2] == ["green", "12"]


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda g: g * arb(1, 0.5), "too wide: g ="),
        (lambda g: g.mid(), "MISS: g ="),
        (lambda g: 1 / 0, "ZeroDivisionError"),
    ],
    ids=["wide", "no radius", "crash"],
)
def test_the_soak_reports_a_planted_fault_and_how_to_repeat_it(spoil, fault, monkeypatch, capsys):
    def spoilt(*point, digits, basis):
        result = green(*point, digits=digits)
        return replace(result, g=spoil(result.g))

    monkeypatch.setattr(cases, "green", spoilt)
    assert soak.main(["--cases", "2", "--kind", "green"]) == 1
    title, first_fault = capsys.readouterr().out.splitlines()[:2]
    assert fault in first_fault
    assert soak.main(title.partition(":")[0].split()) == 1
    assert {title, first_fault} <= set(capsys.readouterr().out.splitlines())


def test_the_mutation_command_tells_a_caught_term_from_one_that_survives():
    test = "tests/certified/green/test_slopes.py::test_the_decay_condition_at_any_point"
    command = [sys.executable, "tests/mutate.py", "--term=decay-bracket", "--term=merged-floor", test]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert run.returncode == 1
    assert run.stdout.count(f"caught by {test}") == 2
    assert run.stdout.endswith("2 of 4\nsurvived: merged-floor shrunk\nsurvived: merged-floor dropped\n")


def test_the_mutation_command_finds_the_tests_of_every_term():
    found = {Path(folder).name for folder in mutate.tests_of(error_terms())}
    assert {"balls", "solutions", "certified", "paper", "report"} <= found


def test_one_case_in_five_is_a_stress_tensor():
    kinds = [cases.make(0, index)[0] for index in range(2000)]
    assert 5 * sum(kind.startswith("stress") for kind in kinds) >= len(kinds)
