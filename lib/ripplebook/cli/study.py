"""The command `study`."""

from __future__ import annotations

import os
from contextlib import ExitStack, chdir
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import _status
from .._engine.progress import listens
from ..errors import InputError
from .app import app, printable, progress, stdout_for_the_answer
from .commands import warnings_as_lines


@app.command()
def study(
    spec: Annotated[Path, typer.Argument(help="A TOML file with the graphs, models and methods.", show_default=False)],
    out: Annotated[Path | None, typer.Option(help="The folder for the report; by default named after SPEC.")] = None,
    jobs: Annotated[int, typer.Option(help="Local processes that share the runs.")] = 1,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler to send the runs to.")] = None,
    cache: Annotated[bool, typer.Option(help="Whether to keep finished runs, and to use those kept.")] = True,
) -> None:
    """Compare methods on several graphs and models, with statistics, and tables and figures to print.

    If it is stopped, the same command resumes it. Paths in SPEC start from its own folder.
    """
    from .. import studies, workers
    from .._checks import whole
    from ..io import opening
    from ..studies import report
    from ..studies import spec as specs

    with opening.naming(spec) as path:
        arguments = specs.read(path)
    title = arguments.pop("title", path.stem)
    folder = (out.expanduser() if out else Path(f"{path.stem}-results")).absolute()
    report.check(folder, [path])
    if whole("--jobs", jobs) > 1 and scheduler is not None:
        raise InputError("--jobs and --scheduler are both given; choose local processes or a cluster")
    if scheduler is not None and not scheduler.strip():
        raise InputError("--scheduler is empty; give the address that 'dask scheduler' prints")

    with ExitStack() as stack:
        stdout = stack.enter_context(stdout_for_the_answer())
        stack.enter_context(listens(progress))
        stack.enter_context(warnings_as_lines(str))  # its advice is for the keys of the spec, and not for flags
        where: dict[str, Any] = {"jobs": jobs}
        if scheduler is not None:
            cluster = workers.connect(scheduler)
            where = {"executor": stack.enter_context(cluster.client)}
            progress(f"Workers at the scheduler: {cluster.size or 'none yet, so the study waits for one'}.")
        try:
            with opening.naming(spec), chdir(path.parent):
                found = studies.study(**arguments, **where, cache=cache)
        except KeyboardInterrupt:
            progress("Stopped. The same command resumes the study.")
            if jobs > 1:
                os._exit(130)  # Python would wait for the runs in hand; the workers end with this process
            raise
        page = found.save(folder, title)
        typer.echo(printable(f"{found}\nReport: {page}"), stdout)
    all_finished = found.table["status"].isin([_status.OK, _status.UNSUITABLE]).all()
    raise typer.Exit(0 if all_finished else 1)
