"""The command line. Each command is a thin layer over a public function."""

import sys
from contextlib import suppress

from hiprec._version import __version__


def main(arguments: list[str] | None = None) -> int:
    """Run one command line, and return its exit status."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments == ["--version"] and sys.stdout:  # Before typer is imported, which takes longer than FLINT.
        with suppress(OSError):  # `run` then meets the same fault, and reports it.
            print(f"hiprec {__version__}", flush=True)
            return 0
    try:
        from hiprec.cli.app import run

        return run(arguments)
    except KeyboardInterrupt:
        from hiprec.cli.terminal import say

        say("error", "interrupted")
        return 130
