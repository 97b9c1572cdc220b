import pytest

from hiprec import HiprecWarning
from hiprec.certified.green import api as core
from hiprec.cli import main
from hiprec.tables.run import journal, task
from hiprec.tables.run.tabulate import tabulate

REQUEST = {"alpha": 6, "kappa": "1:2:3", "z": "0:1:4", "digits": 5}


@pytest.fixture
def computed(monkeypatch):
    """The rows computed so far. The sixth is interrupted."""
    calls, green = [], core.green

    def counting(*arguments, **options):
        calls.append(arguments)
        if len(calls) == 6:
            raise KeyboardInterrupt
        return green(*arguments, **options)

    monkeypatch.setattr(journal, "PATIENCE", 0)
    monkeypatch.setattr(task, "REPORT_SECONDS", 0)
    monkeypatch.setattr(core, "green", counting)
    return calls


def test_a_command_resumes_to_the_same_bytes_and_tidies_up(tmp_path, computed):
    command = ["green", *(f"--{name}={value}" for name, value in REQUEST.items()), "-o"]
    assert main([*command, str(tmp_path / "resumed.json")]) == 130
    assert main([*command, str(tmp_path / "resumed.json")]) == 0
    assert len(computed) == 12 + 1
    assert main([*command, str(tmp_path / "whole.json")]) == 0
    assert (tmp_path / "resumed.json").read_bytes() == (tmp_path / "whole.json").read_bytes()
    assert len(list(tmp_path.iterdir())) == 2


def test_torn_and_altered_lines_are_computed_again(tmp_path, computed):
    path = tmp_path / "journal"
    with pytest.raises(KeyboardInterrupt):
        tabulate("green", journal=path, **REQUEST)
    path.write_text(path.read_text().replace("0.", "1.", 1)[:-20])
    with pytest.warns(HiprecWarning, match="resuming: 3 of 12"):
        assert tabulate("green", journal=path, **REQUEST) == tabulate("green", **REQUEST)
    with pytest.warns(HiprecWarning, match="resuming: 12 of 12"):
        tabulate("green", journal=path, **REQUEST)


@pytest.mark.parametrize("change", [{"digits": 6}, {"alpha": 4}, {"basis": True}])
def test_the_rows_of_another_request_are_not_used(tmp_path, computed, change):
    with pytest.raises(KeyboardInterrupt):
        tabulate("green", journal=tmp_path / "journal", **REQUEST)
    tabulate("green", journal=tmp_path / "journal", **REQUEST | change)
    assert len(computed) == 6 + 12
