"""The ```console blocks of the README and of docs/ are run, in one scratch folder for each page."""

import doctest
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```console\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# A command goes on past a backslash, and to the end of a here-document.
EXAMPLE = re.compile(
    r"""^\$\ (?P<command>[^\n]*<<\s*['"]?(?P<end>\w+)['"]?\n.*?^(?P=end)$|(?:[^\n]*\\\n)*[^\n]*)\n
        (?P<output>(?:(?!\$\ )[^\n]*\n)*)""",
    re.MULTILINE | re.DOTALL | re.VERBOSE,
)


def examples(text):
    return [
        match.group("command", "output") for block in BLOCK.findall(text) for match in EXAMPLE.finditer(block)
    ]


PAGES = [
    page
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
    if examples(page.read_text(encoding="utf-8"))
]


@pytest.mark.skipif(not shutil.which("sh"), reason="the examples are written for a POSIX shell")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_commands_print_what_the_page_shows(page, tmp_path):
    search_path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    environment = os.environ | {"PATH": search_path, "PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1"}
    status = 0
    for command, shown in examples(page.read_text(encoding="utf-8")):
        run = subprocess.run(
            ["sh", "-c", f"(exit {status}); {command}"],  # So that `echo $?` tells of the command before.
            cwd=tmp_path,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=600,
        )
        status = run.returncode
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(shown, run.stdout, flags), f"$ {command}\n{run.stdout}"
        assert status == 0 or re.search("error|fail", shown, re.IGNORECASE), f"$ {command}\n{run.stdout}"


def test_examples_are_split_at_prompts_only():
    block = "```console\n$ a \\\n  b\none\n\ntwo\n$ cat > f <<'END'\n$ x\nEND\n$ c\n```\n```sh\n$ d\n```\n"
    assert examples(block) == [("a \\\n  b", "one\n\ntwo\n"), ("cat > f <<'END'\n$ x\nEND", ""), ("c", "")]
