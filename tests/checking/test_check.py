import json
import math
import shlex
from fractions import Fraction
from itertools import cycle, islice
from pathlib import Path
from xml.etree import ElementTree

import mpmath
import numpy as np
import pytest

from hiprec import InputError, PowerSumWall, PowerWall, tabulate
from hiprec.checking import check
from hiprec.cli import main
from hiprec.tables.reference import reference_path, reference_table
from hiprec.tables.schema.catalogue import Kind

G = "0.24327969878182368434608402420349246"  # α = 6, κ = 2, z = 1/2.


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def checked(text, *wall, **options):
    Path("results").write_text(text, encoding="utf-8")
    return check("results", *wall, **options)


@pytest.fixture
def command(capsys):
    def run(line, text=None):
        if text is not None:
            Path("results").write_text(text, encoding="utf-8")
        return main(shlex.split(line)), *capsys.readouterr()

    return run


LISTED = [
    (f"kappa,z,g\n2,0.5,{G}\n", {"alpha": 6}),
    (f"kappa,z,g\n2,0.5,{G}\n", {"potential": "z^6"}),
    ("alpha,kappa,z,g\n2.5,1,0.5,0.42578333131117751966062300464130564\n", {}),
    (
        "z,Tzz,Tyy\n0.01,1.5600540181062889130079359571613e-15,-8.5924725193584004255557734037197e-4\n",
        {"alpha": 6},
    ),
    ("z n G\n0.5 30 0.85441218017468096038815623128704-102\n", {"alpha": 6}),
    ("kappa z n q\n1 1 0 1.4142135623730950488016887242097\n", {"alpha": 6}),
    ("gap,pressure\n1,-8.9337028549176418307603884739071e-5\n", {"alpha": 6}),
    ("n,boundary,E\n0,Neumann,1.0603620904841828996470460166927\n", {"alpha": 4}),
]


@pytest.mark.parametrize(("text", "options"), LISTED)
def test_listed_values_pass_and_a_wrong_29th_digit_fails(text, options):
    assert checked(text, rtol="1e-30", **options)
    end = [i + 28 for i in range(len(text)) if text[i] == "." and text[i + 1 : i + 29].isdigit()][-1]
    wrong = text[:end] + str((int(text[end]) + 5) % 10) + text[end + 1 :]
    assert checked(wrong, rtol="1e-30", **options).failed == 1


@pytest.mark.parametrize("format", ["json", "csv"])
@pytest.mark.parametrize(
    "request_",
    [
        "green --alpha 6 --kappa 1/3,1e6 --z -2000,0.5 --basis",
        "green --potential 'z^2 + 3*z^6' --coupling 2 --kappa 1 --z 1",
        "stress --alpha 2 --z -1,0 --beta 0,conformal --mu 2",
        "coefficients --alpha 6 --z 1/3 --order 3",
        "wkb --alpha 6 --kappa 4 --z -1,1 --terms 3",
        "casimir --alpha 6 --gap 1",
        "spectrum --alpha 2 --count 2 --boundary neumann",
    ],
)
def test_own_tables_pass(command, request_, format):
    assert command(f"{request_} --digits 20 -o table.{format}")[0] == 0
    status, out, err = command(f"check table.{format} --rtol 1e-15")
    assert (status, f"of {request_.split()[0]}" in out) == (0, True), out + err
    assert "Ignored the radii" in err


@pytest.fixture
def no_computation(monkeypatch):
    monkeypatch.setattr(Kind, "stream", lambda *_: pytest.fail("a value was computed"))


@pytest.mark.usefixtures("no_computation")
def test_rounded_doubles_pass_and_one_wrong_digit_in_10000_rows_is_found():
    rows = [
        f"{r['alpha']},{float(r['kappa'])},{float(r['z'])},{float(r['g'])!r}"
        for r in reference_table("green")
    ]
    lines = ["alpha,kappa,z,g", *islice(cycle(rows), 10_000)]
    lines[7776] = f"6,2,0.5,{float(G)}"
    report = checked("\n".join(lines), rtol="3e-16")
    assert (report.passed, report.values) == (True, 10_000)
    assert 0.4 < report.quantities["g"].peak_ulps <= 1
    lines[7776] = lines[7776].replace("78182368", "78182468")
    report = checked("\n".join(lines), rtol="3e-16")
    assert report.quantities["g"].failed_lines == (7777,)
    assert report.worst[0].line == 7777


@pytest.mark.usefixtures("no_computation")
@pytest.mark.parametrize("name", ["green", "stress", "coefficients", "profile_green"])
def test_the_shipped_tables_need_no_computation(name):
    assert check(reference_path(name, format="csv"), rtol="1e-45").rows == len(reference_table(name))


def test_endpoints_are_sent_to_verify():
    for format in ("json", "csv"):
        with pytest.raises(InputError, match="hiprec verify"):
            check(reference_path("endpoints", format=format))


def test_precision_rises_until_the_verdict_is_proved():
    with mpmath.workdps(120):  # At κ = 0, g(0) = −F/F' is a ratio of gamma functions.
        truth = mpmath.gamma(0.25) / mpmath.gamma(0.75) / 2
        edge = [mpmath.nstr(truth * (1 + mpmath.mpf("1e-3") + d * mpmath.mpf("1e-90")), 110) for d in (-1, 1)]
    report = checked("g\n" + "\n".join(edge), PowerWall(2), kappa=0, z=0, rtol="1e-3")
    assert (report.quantities["g"].failed_lines, report.undecided) == ((3,), 0)


def test_a_tie_that_no_ball_settles_is_neither_passed_nor_failed(command):
    # Outside the wall, G = z at κ = 0, and no ball is exactly a tenth.
    status, out, _ = command("check results --alpha 6 --kappa 0 --rtol 0 --junit j.xml", "z,G\n-0.1,-0.1\n")
    assert (status, "UNDECIDED" in out) == (3, True)
    assert ElementTree.parse("j.xml").getroot().get("errors") == "1"
    assert checked("z,Tzz\n-1,0\n-2,-0.0\n", alpha=6, rtol=0)


def test_inputs_as_doubles():
    text = f"z,G\n-0.1,{(-0.1).hex()}\n"
    report = checked(text, alpha=6, kappa=0, rtol="1e-25")
    assert not report
    assert "--inputs float64" in str(report)
    assert checked(text, alpha=6, kappa=0, rtol="1e-25", inputs="float64")


def test_beta_is_taken_as_written_unless_an_option_says_what_it_stands_for():
    text = f"z,beta,T00\n-1,{-1 / 12},0\n"
    report = checked(text, alpha=6)
    assert not report
    assert "beta is near -1/12" in str(report)
    assert checked(text, alpha=6, atol="1e-19")
    assert checked(text, alpha=6, beta="conformal")
    assert checked("z,beta,T00\n-1,conformal,0\n-1,-1/12,0\n", alpha=6)


def test_divergent_and_missing_values():
    report = checked("z,T00\n0,diverges\n0,\n0,1\n0,inf\n0,nan\n1,\n1,nan\n1,inf\n", alpha=2, rtol="1e100")
    assert report.quantities["T00"].failed_lines == (4, 5, 6, 7, 8, 9)
    assert report.quantities["T00"].peak_absolute_error is None


def test_truths_beyond_the_range_of_doubles():
    text, point = "F,G\n0.0,1e308\n", {"alpha": 6, "kappa": 1, "z": 9}
    report = checked(text, **point)
    assert report.failed == 2
    assert "outside the range of doubles" in str(report)
    assert report.quantities["F"].peak_relative_error == 1
    assert 0 < report.quantities["F"].peak_ulps < 1e-300
    assert json.loads(report.to_json())["quantities"]["G"]["peak_absolute_error"] == "inf"
    assert checked(text, atol="1e-320", **point).failed == 1


@pytest.mark.parametrize(
    ("value", "said"), [("0.243280", True), ("1", False), ("0.243290", False), (G[:15] + "9999", False)]
)
def test_too_few_digits_are_named_as_the_cause(value, said):
    report = checked(f"g\n{value}\n", alpha=6, kappa=2, z="0.5", rtol="1e-15")
    assert not report
    assert ("too few digits" in str(report)) == said


def test_a_file_that_stops_within_a_number_is_cut_short():
    point = {"alpha": 6, "kappa": 2, "z": "0.5"}
    with pytest.raises(InputError, match="line 3 is cut short"):
        checked(f"g\n{G}\n{G[:8]}", **point)
    with pytest.raises(InputError, match="line 3 is cut short"):
        checked(f"g\n{G}\n2.4327969878182370e-0", **point)
    assert checked(f"g\n{G}\n{G[:8]}\n", **point).failed == 1
    assert checked(f"g\n{G}\n0.25", **point).failed == 1


def test_statistics():
    values = [Fraction(G) * (1 + Fraction(k, 10**6)) for k in (3, -4, 0)]
    report = checked("g\n" + "\n".join(map(str, values)), alpha=6, kappa=2, z="0.5", rtol="3.5e-6")
    summary = report.quantities["g"]
    assert [(finding.line, finding.verdict) for finding in report.worst] == [
        (3, "fail"),
        (2, "pass"),
        (4, "pass"),
    ]
    assert summary.peak_relative_error == pytest.approx(4e-6)
    assert summary.rms_relative_error == pytest.approx(5e-6 / math.sqrt(3))
    assert summary.peak_ulps == pytest.approx(4e-6 * float(G) / math.ulp(float(G)))


def test_options_may_give_a_value_for_each_row():
    assert checked("G\n-2\n-1.5\n-1\n", PowerSumWall("z + z^2"), kappa=0, z="-2:-1:3")
    with pytest.raises(InputError, match="2 points for 3 rows"):
        check("results", alpha=6, kappa=0, z=[-2, -1])


def test_processes_give_the_same_report():
    z = np.linspace(-3, -1, 70)
    np.savez("results.npz", z=z, G=z * (1 + 1e-12 * np.cos(z)), kappa=0)
    one, two = (check("results.npz", alpha=6, rtol="5e-13", jobs=jobs) for jobs in (1, 2))
    assert 0 < one.failed < 70
    assert one == two


def test_names_and_cells_stay_text(command):
    name = "a<b>&\x1b[2J[red].csv"
    Path(name).write_text('z,Tzz,"]]><x>\x07\x1b[31m"\n-1,1,x\n')
    status, out, err = command(f"check '{name}' --alpha 6 --junit report.xml")
    assert status == 1
    assert (out + err).replace("\n", "").isprintable()
    case = ElementTree.parse("report.xml").find("testsuite/testcase")
    assert case.attrib == {"classname": r"a<b>&\x1b[2J[red].csv", "name": "Tzz"}
    assert "line 2: Tzz = 1, true 0" in case.find("failure").text


def test_reports_in_json_and_csv(command):
    assert command("check results --alpha 6 -o report.json", "z,Tzz,time\n-1,0,1\n-2,nan,1\n")[0] == 1
    report = json.loads(Path("report.json").read_text(), parse_constant=pytest.fail)
    assert (report["verdict"], report["values"], report["failed"]) == ("fail", 2, 1)
    assert report["worst"][0]["inputs"]["z"] == "-2"
    assert report["notes"] == ["Ignored columns: time."]
    assert command("check results --alpha 6 --format csv")[1].split("\n")[1] == "Tzz,2,1,0,,,0.0,0.0,,"


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ("results", "--alpha"),
        ("missing --alpha 6", "missing: it cannot be read"),
        (". --alpha 6", "cannot be read"),
        ("results --alpha -6", "--alpha -6"),
        ("results --alpha 6 --potential z", "--potential"),
        ("results --potential 'exp(z)'", "--potential exp(z)"),
        ("results --alpha 6 --rtol -1", "--rtol -1"),
        ("results --alpha 6 --atol nan", "--atol nan"),
        ("results --alpha 6 --inputs float32", "--inputs float32"),
        ("results --alpha 6 --columns a,b", "--columns a,b"),
        ("results --alpha 6 --columns z,T00,Tzz", "line 2: it has 2 columns"),
        ("results --alpha 6 --junit no/such.xml", "--junit no/such.xml"),
        ("results --alpha 6 -o results", "would overwrite"),
    ],
)
@pytest.mark.usefixtures("no_computation")
def test_bad_input_is_one_line_before_any_work(command, options, named):
    status, out, err = command(f"check {options}", "z,T00\n0.123,1\n")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert named in err


def test_a_column_of_any_name_is_known_by_its_numbers():
    text = "kappa,z,g_z,y\n2,0.5,-0.0264488665623423,{}\n"
    with pytest.raises(InputError, match=r"column 4 \(y\) holds numbers close to g; "):
        checked(text.format("0.24328"), alpha=6)
    assert checked(text.format("0.015625"), alpha=6)


def test_an_option_outranks_a_statement_but_a_failure_then_is_a_question():
    text = f"# alpha = {{}}\nkappa,z,g\n2,0.5,{G}\n2,0.5,{G}\n"
    assert checked(text.format(6))
    assert "line 1 (# alpha = 2) says otherwise" in str(checked(text.format(2), alpha=6))
    with pytest.raises(InputError, match=r"--alpha 2 was used, although line 1"):
        checked(text.format(6), alpha=2)


def test_xi_stands_for_beta(command):
    assert command("check results --alpha 6 --xi 1/6", "z,T00\n-1,0\n")[0] == 0
    assert command("check results --alpha 6 --xi 0")[0] == 1
    assert command("check results --alpha 6 --xi 0 --beta 0")[0] == 2


def test_eigenvalues_counted_from_1_get_a_hint():
    assert "from 1" in str(checked("n E\n1 3\n2 7\n", alpha=2))
    assert "from 1" not in str(checked("n E\n1 7\n2 11\n3 15.1\n", alpha=2))


@pytest.mark.parametrize(
    ("format", "columns"), [("csv", None), ("csv", "alpha,-,kappa,z,g" + ",-" * 6), ("json", None)]
)
def test_a_table_of_hiprec_that_is_cut_at_any_line_end_is_refused(format, columns):
    tabulate("green", alpha=6, kappa="1,2", z="0.25,0.5").save("whole", format=format)
    lines = Path("whole").read_text().splitlines(keepends=True)
    assert checked("".join(lines), columns=columns).rows == 4
    for count in range(1, len(lines)):
        with pytest.raises(InputError, match=r"cut short|no rows"):
            checked("".join(lines[:count]), columns=columns)


def test_a_column_named_as_a_diagnostic_is_a_result_if_its_numbers_are():
    with pytest.raises(InputError, match="close to g;"):
        checked(f"kappa,z,g,sigma\n2,0.5,{G},0.24328\n", alpha=6)


def test_a_zero_that_no_ball_proves_asks_for_atol():
    text, well = "kappa,z,g_z\n1,1,0\n", "1 + (z - 1)^2"
    report = checked(text, profile=well)
    assert (report.verdict, report.worst[0].relative_error) == ("undecided", None)
    assert "give atol" in report.notes[0]
    assert checked(text, profile=well, atol="1e-15")
