"""The ``ripplebook`` command. Each command imports what it needs, so that ``--help`` answers at once."""

from __future__ import annotations

import atexit
import gc
import io
import sys

import typer

from ..errors import InputError

# Each of these adds its commands to `app`.
from . import campaign, cascades, check, describing, diff, structure, study, tweets, workbook  # noqa: F401
from .app import app, complain

__all__ = ["main"]


def main() -> None:
    """Run the command that ``sys.argv`` names, and exit. An error that the user can mend is one line on stderr."""
    # Imports make many objects that live to the end. Searching them for garbage, often and at exit, only takes time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a label must not be lost to the terminal's encoding
    try:
        sys.exit(app(prog_name="ripplebook", standalone_mode=False))
    except InputError as error:
        complain(str(error))
        sys.exit(2)
    except OSError as error:
        complain(str(error))
        sys.exit(1)
    except typer.Abort:
        sys.exit(130)  # what a shell reports after Ctrl-C
    except Exception as error:
        if not hasattr(error, "format_message"):  # typer does not export the class of its usage errors
            raise
        complain(f"{error.format_message()} See --help.")
        sys.exit(2)
