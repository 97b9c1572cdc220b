from pathlib import Path

import pytest

from hiprec.errors import AccuracyError
from hiprec.tables.run.task import Task

GREEN = "green --alpha 6 --kappa 1 --z 1"
STRESS = "stress --alpha 6 --z 1"


@pytest.mark.parametrize(
    ("line", "start"),
    [
        ("stress --alpha 0 --z 1", "--alpha 0: must be positive"),
        ("stress --alpha 6,-1 --z 1", "--alpha -1: must be positive"),
        ("stress --alpha 201 --z 1", "--alpha 201: is past the limit of 200"),
        ("stress --potential z^1.5+3*z^6 --z 1 --digits 301", "--digits 301: is past the limit of 300"),
        ("casimir --potential z^1.5+3*z^6 --gap 1 --digits 301", "--digits 301: is past the limit of 300"),
        (f"{STRESS} --mu 0", "--mu 0: must be positive"),
        (f"{STRESS} --beta maximal", "--beta maximal: "),
        (f"{STRESS} --coupling -2", "--coupling -2: "),
        ("green --alpha 6 --kappa -1 --z 1", "--kappa -1: must not be negative"),
        ("green --alpha 6 --kappa -1:1:3 --z 1", "--kappa -1:1:3: has kappa = -1"),
        ("stress --alpha 6 --z nan", "--z nan: "),
        ("stress --alpha 6 --z 1/0", "--z 1/0: divides by zero"),
        ("stress --alpha 6 --z 1e999999999", "--z 1e999999999: is past the limit"),
        ("stress --alpha 6 --z 0:1:1e10", "--z 0:1:1e10: has count = 1e10: is past the limit of 1000000"),
        ("stress --alpha 6 --z 0:1:0", "--z 0:1:0: "),
        ("stress --alpha 6 --z 0:1:1", "--z 0:1:1: one point"),
        ("stress --alpha 6 --z 0:1:2.5", "--z 0:1:2.5: "),
        ("stress --alpha 6 --z 0:1", "--z 0:1: a range is start:stop:count"),
        ("stress --alpha 6 --z 1,,2", "--z 1,,2: has an empty item"),
        ("stress --alpha 6 --z ''", "--z '': "),
        ("stress --alpha 6 --z '\x1b[2J'", r"--z '\x1b[2J': "),
        ("green --alpha 6 --kappa 0:1:1000 --z 0:1:1001", "--z 0:1:1001: makes 1001000 rows"),
        ("green --alpha 200 --kappa 1 --z 1,1000 --basis", "--z 1000: the basis grows"),
        (f"{STRESS} --digits 301", "--digits 301: is past the limit of 300"),
        (f"{GREEN} --digits 10001", "--digits 10001: is past the limit of 10000"),
        (f"{GREEN} --digits 0", "--digits 0: "),
        (f"{GREEN} --digits many", "--digits many: "),
        (f"{GREEN} -o nowhere/t.json", "-o nowhere/t.json: is in a folder that does not exist"),
        (f"{GREEN} -o .", "-o .: is a folder"),
        (f"{GREEN} --plot nowhere/t.png", "--plot nowhere/t.png: "),
        (f"{GREEN} --plot t.doc", "--plot t.doc: must end in"),
        (f"{GREEN} --plot t.png -o t.png", "--plot t.png: is also"),
        (f"{GREEN} --format xml", "--format xml: must be one of table, json, csv"),
        (f"{GREEN} --jobs 0", "--jobs 0: "),
        (f"{GREEN} --jobs 2 --scheduler ''", "--jobs 2: does not apply"),
        (f"{GREEN} --potential z^2", "--potential z^2: cannot be given together"),
        ("stress --potential 'z^2 - z^4' --z 1", "--potential z^2 - z^4: the proofs need positive"),
        ("stress --potential 1e20*z^2 --coupling 1,1e20 --z 1", "--potential "),
        (f"{GREEN} --order 10", "--order 10: does not apply to the certified method"),
        (f"{GREEN} --method wkb --basis", "--basis does not apply to the wkb method"),
        (f"{GREEN} --method perturbative --terms 3", "--terms 3: does not apply"),
        (f"{GREEN} --method perturbative --order 501", "--order 501: is past the limit of 500"),
        (f"{GREEN} --method wkb --terms 51", "--terms 51: is past the limit of 50"),
        (f"{GREEN} --method piecewise --spline-order 7", "--spline-order 7: must be even"),
        (f"{GREEN} --method piecewise --kappa-left 7 --kappa-right 8,6", "--kappa-left 7: must be below"),
        (
            f"{GREEN} --method piecewise --kappa-right 4,6,8",
            "--kappa-right 4,6,8: must be one number, or two",
        ),
        (f"{GREEN} --method fd --digits 10", "--digits 10: does not apply to the fd method"),
        (f"{GREEN} --method fd --solver qr", "--solver qr: must be one of"),
        (f"{STRESS} --method wkb", "--method wkb: must be one of certified, piecewise, fd"),
        (f"{STRESS} --method piecewise --step 0.1", "--step 0.1: does not apply"),
        ("coefficients --alpha 6 --z 1 --order -1", "--order -1: "),
        ("endpoints --alpha 6 --z 1 --tol 0", "--tol 0: must be positive"),
        ("endpoints --alpha 6 --z 1 --spline-order 3", "--spline-order 3: must be even"),
        ("coefficients --alpha 200 --z 0.5,1000", "--z 1000: the basis grows"),
        ("coefficients --alpha 2 --z 1,60 --order 500 --digits 1000", "--order 500: at z = 60"),
        ("endpoints --alpha 200 --z 0.5,1000", "--z 1000: the basis grows"),
        ("endpoints --alpha 6 --z 1 --kappa-left 3 --kappa-right 3", "--kappa-left 3: must be below"),
        ("casimir --alpha 6 --gap 1,-1", "--gap -1: must not be negative"),
        ("casimir --alpha 6", "--gap is missing"),
        ("spectrum --alpha 2,1e-6 --count 3", "--count 3: is past the limit of"),
        ("spectrum --alpha 6 --count 0", "--count 0: "),
        ("spectrum --alpha 6 --boundary robin", "--boundary robin: "),
        ("wkb --symbolic --kappa 2", "--kappa 2: does not apply together with --symbolic"),
        ("wkb --symbolic --format png", "--format png: "),
        ("stress --alpha 6 --z 0:1:3:log", "--z 0:1:3:log: the ends of a geometric range"),
        ("stress --alpha 6 --z -1:1:3:log", "--z -1:1:3:log: the ends of a geometric range"),
        ("stress --alpha 6 --z 1:2:3:ln", "--z 1:2:3:ln: a range is"),
        ("stress --alpha 6 --z 1:2:log", "--z 1:2:log: a range is"),
        (f"{STRESS} --xi 1/6 --beta 0", "--xi 1/6: cannot be given together with beta"),
        (f"{STRESS} --xi 1e200", "--xi 1e200: gives beta"),
        (f"{STRESS} --xi sixth", "--xi sixth: is not a finite number"),
        ("stress --alpha 6 --z 0:1:9 --xi 0:1:1e6", "--xi 0:1:1e6: makes 9000000 rows"),
        (f"{GREEN} --method fd --step 1e-9", "--step 1e-09: makes a grid"),
        (f"{GREEN} --method fd --solver ivp --step 1e-5", "--step 1e-05: makes 1"),
        (f"{STRESS} --method fd --step 2e-6", "--step 2e-06: makes "),
        (f"{STRESS} --method fd --solver ivp --step 1e-3", "--step 0.001: makes "),
        ("green --alpha 6 --kappa 1,1000 --z 1 --method fd", "--z 1.0: is past the float64"),
        (f"{STRESS} --profile z^2", "--profile z^2: cannot be given together with alpha"),
        ("stress --profile 'z^2,foo(z, 1)' --z 1", "--profile foo(z, 1): has the unknown name"),
        ("stress --profile z^2 --z 1 --method fd", "--profile z^2: the fd method takes no profile, only"),
        ("green --profile z^2 --kappa 1 --z 1 --method wkb", "--profile z^2: the wkb method takes no"),
        ("green --profile z^2 --kappa 1 --z 1 --basis", "--basis does not apply to a profile"),
        ("stress --profile 'abs(z - 1)' --z 0:2:5", "--z 1: "),
        ("stress --profile 'z^2,z^2 - 2' --z 1", "--profile z^2 - 2: the vacuum is unstable"),
        ("green --profile 'z^2,z^2 - 2' --kappa 1 --z 1", "--profile z^2 - 2: the vacuum is unstable"),
        ("spectrum --profile z^2 --count 201", "--count 201: is past the limit of 200"),
        ("spectrum --profile z^2 --digits 1000", "--digits 1000: is past the limit of"),
        ("spectrum --profile z^2 --boundary neumann", "--boundary neumann: does not apply to a profile"),
        *(
            (f"{command} --profile z^2", f"--profile z^2: {command.split()[0]} takes no profile")
            for command in ("casimir", "coefficients", "endpoints", "wkb", "wkb --symbolic", "appendix-b")
        ),
        ("report --profile z^2", "--profile z^2: report takes no profile"),
        ("stress --z 1", "--alpha is missing"),
        ("green --alpha 6 --z 1", "--kappa is missing"),
        (f"{STRESS} --kappa 1", "No such option"),
        (f"{STRESS} --digits", "Option '--digits' requires"),
        (f"{STRESS} 2", "Got unexpected extra argument"),
        ("strain", "No such command"),
    ],
)
def test_one_line_names_the_cause_before_any_work(hiprec, monkeypatch, line, start):
    monkeypatch.delattr(Task, "run")
    status, out, err = hiprec(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith(f"error: {start}")


@pytest.mark.parametrize(
    ("failure", "status", "line"),
    [
        (AccuracyError("reached 3"), 3, "error: at alpha = 6, z = 1, beta = 0: reached 3\n"),
        (KeyboardInterrupt(), 130, "error: interrupted\n"),
    ],
)
def test_a_failed_run_leaves_the_output_as_it_was(hiprec, monkeypatch, failure, status, line):
    def fail(*arguments, **options):
        raise failure

    monkeypatch.setattr("hiprec.certified.stress.api.stress", fail)
    Path("t.json").write_text("old")
    assert hiprec(f"{STRESS} -o t.json") == (status, "", line)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("t.json", "old")]
