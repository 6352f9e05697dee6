"""The application that the commands join, and how it speaks to the user."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Annotated

import typer

from .. import __version__

app = typer.Typer(
    help="Re-run papers on influence in social networks, or analyse your own.\n\n"
    "Exit status: 0 done, 1 a notebook or method failed, 2 bad input.",
    add_completion=False,
    rich_markup_mode=None,
)

# The library's messages name its arguments; here they are options.
_AS_OPTIONS = {
    r"\bdirected=False": "--undirected",
    r"\b(header|dayfirst)=False": r"--no-\1",
    r"\b(header|dayfirst|rescale|normalize)=True": r"--\1",
    r'\berrors="skip"': "--skip-broken",
    r"(?:(?<=pass )|(?<= or )|(?<=\())(sheet|format|source|target|weight)= ?": r"--\1 ",
}


def as_options(message: str) -> str:
    for argument, option in _AS_OPTIONS.items():
        message = re.sub(argument, option, message)
    return message


def printable(text: str) -> str:
    """Spell out control characters, with which a label could steer the terminal."""
    return re.sub("[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda found: ascii(found[0])[1:-1], text)


def complain(message: str) -> None:
    typer.echo(f"ripplebook: {printable(' '.join(message.splitlines()))}", err=True)


@app.callback(invoke_without_command=True)
def _start(context: typer.Context, version: Annotated[bool, typer.Option("--version")] = False) -> None:
    if version or context.invoked_subcommand is None:
        typer.echo(__version__ if version else context.get_help())
        raise typer.Exit
    for variable in ("RIPPLEBOOK_DATA", "RIPPLEBOOK_CACHE"):  # kernels may start in another folder
        if os.environ.get(variable):
            os.environ[variable] = str(Path(os.environ[variable]).expanduser().absolute())
