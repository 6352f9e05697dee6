"""The commands that run, open and test the notebooks, and fetch their data."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from .. import _paths
from ..errors import InputError
from .app import app, complain
from .options import as_typed

data = typer.Typer(help="List or download the datasets.", rich_markup_mode=None)
app.add_typer(data, name="data")

_PASS_THROUGH = {"allow_extra_args": True, "ignore_unknown_options": True}
Names = Annotated[
    list[str] | None, typer.Argument(help="Such as 'mati', or the path of an .ipynb file. All by default.")
]


def _hand_over(*arguments: str, folder: Path) -> NoReturn:
    """Run ``python -m`` with these `arguments` in `folder`, in place of this program: it alone should get Ctrl-C."""
    os.chdir(folder)
    command = [sys.executable, "-P", "-m", *arguments]
    if os.name == "posix":
        os.execv(sys.executable, command)
    # Windows cannot replace a program, and tells both of Ctrl-C. Then `call` would kill JupyterLab before its kernels.
    signal.signal(signal.SIGINT, lambda _number, _frame: None)
    raise typer.Exit(subprocess.call(command))


def _checkout(command: str) -> Path:
    """Return the folder of the project's source, or refuse the `command` that needs it."""
    if _paths.CHECKOUT is None:
        raise InputError(f"'{command}' needs the project's source; clone it and use 'python run_all.py {command}'")
    return _paths.CHECKOUT


@app.command()
def run(
    names: Names = None,
    profile: Annotated[str, typer.Option(help="'quick' (offline) or 'paper' (the papers' data).")] = "quick",
    parameter: Annotated[
        list[str] | None, typer.Option("--parameter", "-p", help="A notebook parameter, as key=value.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="The folder for the report; results/PROFILE by default.")] = None,
    jobs: Annotated[int, typer.Option(help="Local processes that share the tasks.")] = 1,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler to send the tasks to.")] = None,
) -> None:
    """Run notebooks and write the report."""
    from ..workbook import runner

    out = out.expanduser() if out else Path("results", profile)
    values = as_typed(parameter)
    statuses = set()
    for outcome in runner.run(names or [], profile, values, out, jobs, scheduler, partial(typer.echo, err=True)):
        statuses.add(outcome.status)
        if outcome.status == "failed":
            complain(f"{outcome.name} failed: {outcome.error}")
        elif outcome.status != "ok":
            complain(f"{outcome.name}: {outcome.error}")

    report = out.absolute() / "index.html"
    if statuses != {"refused"} and report.exists():  # a notebook that refuses its input leaves the report as it was
        typer.echo(f"Report: {report}")
    if "failed" in statuses:
        raise typer.Exit(1)
    if "refused" in statuses:
        raise typer.Exit(2)


@app.command(context_settings=_PASS_THROUGH)
def lab(context: typer.Context) -> None:
    """Open JupyterLab on the notebooks; further options go to it. An installed package copies them here."""
    folder = _paths.NOTEBOOKS
    if _paths.CHECKOUT is None:
        copies_are_here = any(Path.cwd().glob("[0-9][0-9]_*.ipynb"))
        folder = Path.cwd() if copies_are_here else Path("notebooks")
        init(folder)
    # A "python3" kernel that the user registered elsewhere must not hide this environment's.
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    _hand_over("jupyterlab", *context.args, folder=folder)


@app.command()
def init(folder: Path) -> None:
    """Copy the notebooks into FOLDER. Notebooks that are already there are kept."""
    from ..workbook import notebooks

    copied = notebooks.copy_to(folder)
    typer.echo(f"Copied {len(copied)} notebooks to {folder}")


@app.command(context_settings=_PASS_THROUGH)
def test(context: typer.Context) -> None:
    """Run the tests, nbval included, on several cores. Any options go to a plain pytest instead."""
    # nbval needs all of a notebook's cells in one process, which "loadscope" ensures.
    options = context.args or ["-n", "auto", "--maxprocesses", "4", "--dist", "loadscope"]
    _hand_over("pytest", *options, folder=_checkout("test"))


@app.command()
def refresh(names: Names = None) -> None:
    """Run notebooks in place, to store the outputs that nbval compares with."""
    from ..workbook import notebooks

    _checkout("refresh")
    errors = {path.stem: notebooks.refresh(path) for path in notebooks.find(names or [])}
    for name, error in errors.items():
        if error:
            complain(f"{name} failed, and is unchanged: {': '.join(error)}")
    raise typer.Exit(1 if any(errors.values()) else 0)


@data.command("list")
def list_datasets() -> None:
    """Show each dataset, its size and where it would come from."""
    from .. import datasets

    table = datasets.catalogue()[["nodes", "edges", "directed", "where", "title"]]
    typer.echo(table.rename_axis(None).to_string())


@data.command()
def fetch(
    names: Annotated[list[str] | None, typer.Argument(help="Datasets; by default all that need no password.")] = None,
) -> None:
    """Download and check datasets, so that later runs need no network."""
    from .. import datasets

    # All names are checked before the first download.
    entries = [datasets.entries.named(name) for name in names or datasets.entries.read()]
    if not names:
        entries = [entry for entry in entries if not entry.zip_sha256]  # these need their publisher's password
    missing = False
    for entry in entries:
        try:
            typer.echo(repr(datasets.load(entry.name)))
            if entry.actions:
                typer.echo(f"  with a log of {len(datasets.actions(entry.name)):,} actions")
            if entry.truth:
                typer.echo(f"  with {datasets.truth(entry.name).nunique():,} ground-truth communities")
            if entry.full_truth:
                typer.echo(f"  and {datasets.truth(entry.name, full=True).nunique():,} in its full truth")
            if entry.seeds:
                typer.echo(f"  with {len(datasets.seeds(entry.name)):,} seeds")
            if entry.people:
                typer.echo(f"  with a table of {len(datasets.people(entry.name)):,} people")
        except InputError as error:
            complain(str(error))
            missing = True
    raise typer.Exit(2 if missing else 0)
