"""The command line. Each command is a thin layer over a public function."""

import sys

from hiprec._version import __version__


def main(arguments: list[str] | None = None) -> int:
    """Run one command line, and return its exit status."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments == ["--version"]:  # Answered before typer is imported, which takes longer than FLINT.
        print(f"hiprec {__version__}")
        return 0
    try:
        from hiprec.cli.app import run

        return run(arguments)
    except KeyboardInterrupt:
        print("error: interrupted", file=sys.stderr)
        return 130
