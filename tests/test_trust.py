"""docs/trust.md lists the code that must be right, at its true size, and every error term."""

import re
from fnmatch import fnmatch

from attacks.terms import ROOT, error_terms

PACKAGE = ROOT / "hiprec"
PAGE = (ROOT / "docs" / "trust.md").read_text(encoding="utf-8")


def rows_under(heading):
    section = PAGE.partition(f"## {heading}\n")[2].partition("\n## ")[0]
    return [re.split(r"(?<!\\)\|", line)[1:-1] for line in section.splitlines() if line.startswith("|")][2:]


def names_in(cell):
    return re.findall("`([^`]+)`", cell)


def files_of(cell):
    """Return the files of the modules and packages that a cell names, without their plans."""
    paths = [PACKAGE.joinpath(*name.split(".")) for name in names_in(cell)]
    assert all(path.is_dir() or path.with_suffix(".py").is_file() for path in paths), cell
    files = (file for path in paths for file in list(path.rglob("*.py")) or [path.with_suffix(".py")])
    return {file for file in files if "plan" not in file.relative_to(PACKAGE).with_suffix("").parts}


def test_the_sizes_are_true_to_a_fifth():
    for _, modules, stated, _ in rows_under("The code"):
        lines = sum(len(file.read_text(encoding="utf-8").splitlines()) for file in files_of(modules))
        assert abs(int(stated.replace(" ", "")) - lines) <= lines / 5, f"{modules} has {lines} lines"


def test_every_error_term_is_listed_with_its_module_and_lies_in_the_trusted_code():
    trusted = set().union(*(files_of(row[1]) for row in rows_under("The code")))
    listed = [(name, files_of(row[0])) for row in rows_under("Error terms") for name in names_in(row[1])]
    terms = {term: ROOT / place.partition(":")[0] for term, place in error_terms().items()}
    assert [term for term, file in terms.items() if file not in trusted] == []

    def matches(term, name, files):
        return fnmatch(term, name) and terms[term] in files

    assert [term for term in terms if not any(matches(term, *entry) for entry in listed)] == []
    assert [entry[0] for entry in listed if not any(matches(term, *entry) for term in terms)] == []
