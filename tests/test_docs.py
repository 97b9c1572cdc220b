"""The manual is true and whole.

The ```console blocks of the README and of docs/ are run, in one scratch folder for each page, which starts
as a copy of docs/examples. pytest itself runs the ```pycon blocks.
"""

import doctest
import io
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path

import pytest

from hiprec.cli import main

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```console\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# A command goes on past a backslash, and to the end of a here-document.
EXAMPLE = re.compile(
    r"""^\$\ (?P<command>[^\n]*<<\s*['"]?(?P<end>\w+)['"]?\n.*?^(?P=end)$|(?:[^\n]*\\\n)*[^\n]*)\n
        (?P<output>(?:(?!\$\ )[^\n]*\n)*)""",
    re.MULTILINE | re.DOTALL | re.VERBOSE,
)
OPTION = r"--[a-z][a-z-]+"


def examples(text):
    return [
        match.group("command", "output") for block in BLOCK.findall(text) for match in EXAMPLE.finditer(block)
    ]


PAGES = [
    page
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
    if examples(page.read_text(encoding="utf-8"))
]


def run(command, last_status):
    """Return the exit status, and stdout mixed with stderr. hiprec runs here, to save its start-up."""
    if command.startswith("hiprec "):
        with redirect_stdout(io.StringIO()) as output, redirect_stderr(output):
            return main(shlex.split(command)[1:]), output.getvalue()
    if command.startswith("cc ") and not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    shell = subprocess.run(
        ["sh", "-c", f"(exit {last_status}); {command}"],  # So that `echo $?` tells of the command before.
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=600,
    )
    return shell.returncode, shell.stdout


@pytest.mark.skipif(not shutil.which("sh"), reason="the examples are written for a POSIX shell")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_commands_print_what_the_page_shows(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    status = 0
    for command, shown in examples(page.read_text(encoding="utf-8")):
        status, printed = run(command, status)
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(shown, printed, flags), f"$ {command}\n{printed}"
        assert status == 0 or re.search("error|fail", shown, re.IGNORECASE), f"$ {command}\n{printed}"


def test_examples_are_split_at_prompts_only():
    block = "```console\n$ a \\\n  b\none\n\ntwo\n$ cat > f <<'END'\n$ x\nEND\n$ c\n```\n```sh\n$ d\n```\n"
    assert examples(block) == [("a \\\n  b", "one\n\ntwo\n"), ("cat > f <<'END'\n$ x\nEND", ""), ("c", "")]


def manual(*names):
    pages = [ROOT / "docs" / name for name in names] or (ROOT / "docs").glob("*.md")
    return "\n".join(page.read_text(encoding="utf-8") for page in pages)


@pytest.mark.parametrize("module", ["", ".testing", ".fd", ".crosscheck", ".report"])
def test_every_public_name_is_in_the_reference(module):
    code = " ".join(re.findall("`([^`\n]+)`", manual() if module else manual("api.md")))
    assert set(import_module(f"hiprec{module}").__all__) - set(re.findall(r"\w+", code)) == set()


def test_every_command_and_option_is_in_the_reference(capsys, monkeypatch):
    def help_of(*command):
        assert main([*command, "--help"]) == 0
        return re.sub("\x1b\\[[0-9;]*m", "", capsys.readouterr().out)

    monkeypatch.setenv("COLUMNS", "200")
    commands = re.findall(r"^[│|] ([a-z][a-z-]+) ", help_of().partition("Commands")[2], re.MULTILINE)
    assert set(commands) == set(re.findall(r"^\| \[`([a-z-]+)", manual("commands.md"), re.MULTILINE))
    options = {option for command in commands for option in re.findall(OPTION, help_of(command))}
    assert options - set(re.findall(OPTION, manual())) == set()
