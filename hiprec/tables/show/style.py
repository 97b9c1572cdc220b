"""The look of hiprec's figures, and how they are saved."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hiprec.errors import refuse
from hiprec.files.atomic import FileName, atomic_file, writable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's palette for readers with any kind of colour blindness, without its pale yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
# Curves differ in their dashes too, so that colour is never the only cue.
DASHES = ("-", "--", "-.", ":")

LABELS = {
    "alpha": r"$\alpha$",
    "coupling": r"$\hat\lambda$",
    "potential": "$V$",
    "profile": "$V$",
    "kappa": r"$\kappa$",
    "z": "$z$",
    "beta": r"$\beta$",
    "mu": r"$\mu$",
    "gap": "gap $a$",
    "n": "$n$",
    "g": "$g$",
    "g_z": "$g'$",
    "g_zz": "$g''$",
    "F_n": "$F_n$",
    "F_z_n": "$F'_n$",
    "G_n": "$G_n$",
    "G_z_n": "$G'_n$",
    "F": "$F$",
    "F_z": "$F'$",
    "G": "$G$",
    "G_z": "$G'$",
    "gamma": r"$\gamma$",
    "phi2": r"$\langle\varphi^2\rangle$",
    "phi2_zz": r"$\partial_z^2\langle\varphi^2\rangle$",
    "T00": "$T_{00}$",
    "Txx": "$T_{xx}$",
    "Tzz": "$T_{zz}$",
    "q": "$q_n$",
    "E": "$E_n$",
    "kappa_L": r"$\kappa_L$",
    "kappa_R": r"$\kappa_R$",
    "error_bound": "error bound",
}

# Without a date, the same figure gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


@contextmanager
def plot_style() -> Iterator[None]:
    """Draw and save figures inside this block. The user's own settings are restored after it."""
    from matplotlib import style
    from matplotlib.rcsetup import cycler

    count = len(COLOURS) * len(DASHES)
    settings = {
        "axes.prop_cycle": cycler(color=COLOURS * (count // len(COLOURS)))
        + cycler(linestyle=DASHES * (count // len(DASHES))),
        "axes.grid": True,
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.formatter.limits": (-3, 4),
        "axes.formatter.use_mathtext": True,
        "axes.labelsize": 12,
        "figure.constrained_layout.use": True,
        "grid.color": "0.9",
        "legend.frameon": False,
        "lines.linewidth": 1.6,
        "lines.markersize": 4,
        "savefig.dpi": 150,
        "svg.hashsalt": "hiprec",
    }
    with style.context(["default", settings]):
        yield


def figure_format(path: FileName, argument: str = "path") -> str:
    """Return the format that the file's extension names, or raise InputError if it cannot be written."""
    extension = Path(path).suffix.lower().removeprefix(".")
    if extension not in _METADATA:
        raise refuse(argument, path, "must end in .png, .svg or .pdf")
    writable(path, argument)
    return extension


def save_figure(figure: Figure, path: FileName, argument: str = "path") -> None:
    """Write a figure atomically."""
    extension = figure_format(path, argument)
    with atomic_file(path, argument) as file:
        figure.savefig(file, format=extension, metadata=_METADATA[extension])
