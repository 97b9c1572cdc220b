"""The exceptions and the warning that hiprec raises on purpose."""

from hiprec.pickles import portable


@portable
class HiprecError(Exception):
    """The base of every error that hiprec raises on purpose."""


class InputError(HiprecError, ValueError):
    """An input is malformed or lies past a limit. The command line exits with status 2.

    Where one argument is at fault, `argument` is its Python name and the message starts with it.
    """

    def __init__(self, message: str, argument: str | None = None) -> None:
        super().__init__(message)
        self.argument = argument


class AccuracyError(HiprecError, ArithmeticError):
    """The accuracy asked for was not reached. The command line exits with status 3."""


@portable
class HiprecWarning(UserWarning):
    """A result is given, but it is poorer than its caller may expect."""


def refuse(argument: str, value: object, reason: str) -> InputError:
    """Build the one-line error for a bad argument.

    >>> print(refuse("alpha", "-1", "must be positive"))
    alpha = -1: must be positive
    """
    try:
        text = str(value)
    except ValueError:  # Python declines to print an integer of thousands of digits.
        text = "a huge number"
    if not text.isprintable() or not text.strip():
        text = repr(text)
    if len(text) > 60:
        text = f"{text[:40]}…{text[-15:]}"
    return InputError(f"{argument} = {text}: {reason}", argument)
