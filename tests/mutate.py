"""Shrink each error term a thousandfold, then drop it, and demand that a test fails each time."""

import argparse
import sys
from fnmatch import fnmatch
from pathlib import Path

import pytest
from attacks.mutants import MUTATIONS, Mutants
from attacks.terms import ROOT, error_terms

_PYTEST = [
    "-qq",
    "--tb=no",
    "--disable-warnings",
    "--capture=sys",
    "--hypothesis-profile=verdict",
    "-p",
    "no:cacheprovider",
]


def tests_of(terms):
    """Return the folders of tests that mirror the layers in which these terms stand."""
    folders = {ROOT / "tests" / Path(place).parts[1] for place in terms.values()}
    return sorted(str(folder) for folder in folders if folder.is_dir()) or [str(ROOT / "tests")]


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tests", nargs="*", help="by default, the folders that mirror those of the terms")
    parser.add_argument(
        "--term", action="append", help="a name, or a pattern such as 'taylor-*'; may be repeated"
    )
    parser.add_argument("--seconds", type=float, default=60, help="CPU limit of a mutant (%(default)s)")
    parser.add_argument("--jobs", type=int, default=1, help="how many files of tests to record at once")
    options = parser.parse_args(arguments)
    patterns = options.term or ["*"]
    terms = {term: place for term, place in error_terms().items() if any(fnmatch(term, p) for p in patterns)}
    if not terms:
        parser.error(f"no error term is named {' or '.join(patterns)}")

    mutants = Mutants(terms, options.jobs, options.seconds)
    pytest.main([*_PYTEST, *(options.tests or tests_of(terms))], plugins=[mutants])
    if mutants.survivors is None:
        parser.error("the tests could not be collected")
    total = len(terms) * len(MUTATIONS)
    print(f"error terms: {len(terms)}; mutants caught: {total - len(mutants.survivors)} of {total}")
    for survivor in mutants.survivors:
        print(f"survived: {survivor}")
    return 1 if mutants.survivors else 0


if __name__ == "__main__":
    sys.exit(main())
