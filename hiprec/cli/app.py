"""The list of commands, and the one place where errors become a line and an exit status."""

from __future__ import annotations

import re
import sys
from collections import Counter
from importlib import import_module
from typing import Annotated

import typer

from hiprec._version import __version__
from hiprec.cli.terminal import abandon, prepare_streams, say, warnings_as_notes
from hiprec.errors import AccuracyError, HiprecError, InputError

CHECK_FAILED, BAD_INPUT, ACCURACY_NOT_REACHED = 1, 2, 3
_BROKEN_PIPE = 141

# Each command is the function of its name in this module of hiprec.cli, which is imported only if needed.
# Or it is the dataclass of its name, whose fields are the options, and which has a method `run`.
_HOMES = {
    "green": "quantities",
    "stress": "quantities",
    "coefficients": "expansions",
    "wkb": "expansions",
    "endpoints": "expansions",
    "casimir": "quantities",
    "spectrum": "quantities",
    "fit": "fits",
    "export": "export",
    "zeros": "fits",
    "appendix-b": "appendix",
    "check": "check",
    "verify": "verify",
    "report": "report",
}


def run(arguments: list[str]) -> int:
    """Run one command line, and return its exit status."""
    prepare_streams()
    try:
        with warnings_as_notes():
            status = _invoke(arguments or ["--help"])
        sys.stdout.flush()
        _note_repeated_options(arguments)
    except BrokenPipeError:
        abandon(sys.stdout)
        return _BROKEN_PIPE
    except typer.TyperException as error:
        say("error", error.format_message())
    except HiprecError as error:
        say("error", _in_terms_of_options(error))
        return ACCURACY_NOT_REACHED if isinstance(error, AccuracyError) else BAD_INPUT
    except MemoryError:
        say("error", "out of memory; ask for fewer rows or digits")
        return ACCURACY_NOT_REACHED
    except OSError as error:
        say(
            "error",
            str(error) if error.filename else f"the output cannot be written: {error.strerror or error}",
        )
        abandon(sys.stdout)
    else:
        return status
    return BAD_INPUT


def _invoke(arguments: list[str]) -> int:
    app = typer.Typer(add_completion=False, context_settings={"help_option_names": ["-h", "--help"]})
    app.callback()(_hiprec)
    for name in arguments[:1] if arguments[0] in _HOMES else _HOMES:
        module = import_module(f"hiprec.cli.{_HOMES[name]}")
        app.command(name)(getattr(module, name.replace("-", "_"), None) or getattr(module, name.title()))
    group = typer.main.get_command(app)
    try:
        # Not `app()`, which would give a broken pipe the status of a failed check.
        with group.make_context("hiprec", list(arguments)) as context:
            command = group.invoke(context)
        if command is not None:
            command.run()
    except typer.Exit as stop:
        return stop.exit_code
    except SystemExit as stop:  # rich, which prints the help, turns a broken pipe into status 1.
        raise stop.__context__ if isinstance(stop.__context__, BrokenPipeError) else stop from None
    return 0


def _show_version(asked: bool) -> None:
    if asked:
        print(f"hiprec {__version__}")
        raise typer.Exit


def _hiprec(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """The vacuum stress tensor of a soft wall, with proved error bounds."""


def _note_repeated_options(arguments: list[str]) -> None:
    """The last one counts, as is usual, but `--z 1 --z 2` must not lose a row in silence."""
    names = Counter(word.partition("=")[0] for word in arguments if word.startswith("--"))
    for name in (name for name, count in names.items() if count > 1):
        say("note", f"{name} is given more than once, and only the last counts; a list is written a,b,c")


def _in_terms_of_options(error: HiprecError) -> str:
    """Turn `spline_order = 7: …` into `--spline-order 7: …`."""
    if not isinstance(error, InputError) or error.argument is None:
        return str(error)
    if error.argument in ("path", "file", "table"):  # Named by position, so the value is enough.
        return str(error).removeprefix(f"{error.argument} = ")
    option = "-o" if error.argument == "output" else "--" + error.argument.replace("_", "-")
    return re.sub(rf"^{re.escape(error.argument)}( =)?", option, str(error))
