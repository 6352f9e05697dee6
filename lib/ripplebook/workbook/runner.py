"""Running notebooks into a results folder: check the input, execute each, complete its record, and publish it."""

from __future__ import annotations

import json
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from .. import _paths, workers
from .._checks import one_of, whole
from .._engine.threads import cores
from ..errors import InputError
from . import execution, layout, notebooks, provenance, publishing
from .report import notebook_page

_PAPER_NOTICE = (
    "The whole paper profile takes one to two hours on two cores with --jobs 2, and nearly twice that without. "
    "If it is stopped, the same command resumes it."
)


@dataclass(frozen=True)
class Outcome:
    """`status` is "ok", "failed", or "refused" for bad input, which leaves earlier results as they were."""

    name: str
    status: str
    error: str = ""


@dataclass(frozen=True)
class _Run:
    """What the notebooks of one run share."""

    profile: str
    values: Mapping[str, str]  # of parameters, as typed; each notebook takes those that it has
    out: Path
    jobs: int
    scheduler: str | None
    stop: threading.Event = field(default_factory=threading.Event)

    def variables(self) -> dict[str, str]:
        """Return the environment variables that tell a kernel where its tasks go."""
        if self.scheduler is None:
            return {layout.JOBS_VARIABLE: str(self.jobs)}
        return {layout.SCHEDULER_VARIABLE: self.scheduler}


def _check_parameters(values: Mapping[str, str], chosen: Iterable[NotebookNode]) -> None:
    """Refuse `values` for a parameter that none of the `chosen` notebooks has."""
    if "profile" in values:
        raise InputError(f"profile is no parameter; write --profile {values['profile']}")
    known = {name for notebook in chosen for name in notebooks.parameters(notebook)}
    for name in values:
        one_of("parameter", name, sorted(known - {"profile"}))


def _texts(values: Iterable[Any]) -> Iterator[str]:
    """Yield the texts among the `values` of parameters, any of which may name a file."""
    for value in values:
        if isinstance(value, str):
            yield value
        elif isinstance(value, list):
            yield from _texts(value)


def _check_scheduler(scheduler: str, jobs: int, say: Callable[[str], None]) -> None:
    """Refuse a `scheduler` that cannot take the tasks, and `say` how many workers it has."""
    if jobs != 1:
        raise InputError("--jobs and --scheduler are both given; choose local processes or a cluster")
    if not scheduler.strip():
        raise InputError("--scheduler is empty; give the address that 'dask scheduler' prints")
    cluster = workers.connect(scheduler)
    cluster.client.close()
    say(f"Workers at the scheduler: {cluster.size or 'none yet, so the run waits for one'}.")


def _notebooks_at_once(run: _Run, paths: list[Path]) -> int:
    """Return two for a plain quick run of the workbook's own notebooks, if there are two cores.

    Any other run may be large, be timed in earnest, or depend on the order of the notebooks.
    """
    is_plain = run.profile == "quick" and not run.values and run.jobs == 1 and not run.scheduler
    if is_plain and set(paths) <= set(notebooks.find([])):
        return min(2, cores())
    return 1


def _outcome(name: str, failure: execution.Failure | None) -> Outcome:
    """Return what the `failure` of the notebook `name` means. A failure to save is raised again here."""
    if failure is None:
        return Outcome(name, "ok")
    if failure.type_name == InputError.__name__:
        return Outcome(name, "refused", failure.text)
    if failure.type_name == layout.WriteError.__name__:
        raise layout.WriteError(failure.text)
    error = f"{failure.type_name}: {failure.text}" if failure.text else failure.type_name
    return Outcome(name, "failed", error)


def _saved_record(folder: Path, executed: NotebookNode) -> layout.Record:
    """Return the part of the record that a notebook saved in `folder`, with its timed figures and tables marked."""
    path = folder / layout.RECORD
    if not path.exists():
        return layout.empty_record()
    part: layout.Record = json.loads(path.read_bytes())
    timed_files = notebooks.timed_files(executed)  # a kernel is not told the tags of its cells
    for file, about in layout.saved_files(part).items():
        about["timed"] = file in timed_files
    return part


def _execute_and_publish(run: _Run, name: str, notebook: NotebookNode, folder: Path) -> Outcome:
    """Run the `notebook` into the staging `folder`, add its record and page, and swap the folder in."""
    values = notebooks.values_for(notebook, {"profile": run.profile, **run.values})
    started = datetime.now(UTC)
    clock = time.monotonic()
    commit = provenance.commit()

    executed, failure = execution.execute(name, notebook, values, folder, run.variables(), run.stop)
    outcome = _outcome(name, failure)
    if outcome.status == "refused":
        return outcome

    (folder / layout.PROGRESS).unlink(missing_ok=True)
    record = {
        "format": layout.RECORD_FORMAT,
        "title": notebooks.title(notebook, name),
        "profile": run.profile,
        "status": outcome.status,
        "error": outcome.error,
        "started": started.isoformat(timespec="seconds"),
        "seconds": round(time.monotonic() - clock, 1),
        "commit": commit,
        "packages": provenance.packages(),
        "machine": provenance.machine(),
        "infomap": notebooks.on_infomap(executed),
        "jobs": "cluster" if run.scheduler else run.jobs,
        "parameters": values,
        "files": sorted({layout.RECORD, layout.PAGE, *layout.files_in(folder)}),
        **_saved_record(folder, executed),
    }
    _paths.write(folder / layout.RECORD, json.dumps(record, indent=1, ensure_ascii=False) + "\n")
    _paths.write(folder / layout.PAGE, notebook_page.render(name, executed, record))
    publishing.publish(folder, run.profile)
    return outcome


def _run_notebook(run: _Run, name: str, notebook: NotebookNode) -> Outcome:
    """Run one `notebook`, so that its earlier results stay as they were unless all the new ones can be written."""
    try:
        with publishing.staging(run.out.absolute(), name) as folder:
            return _execute_and_publish(run, name, notebook, folder)
    except OSError as error:
        reason = error.strerror or error
        return Outcome(name, "failed", f"cannot write to {run.out} ({reason}); its earlier results are as they were")


def run(
    names: Sequence[str],
    profile: str,
    values: Mapping[str, str],
    out: Path,
    jobs: int,
    scheduler: str | None,
    say: Callable[[str], None],
) -> Iterator[Outcome]:
    """Check all input, then run the notebooks `names` into `out`, and yield each outcome. A failure stops no other.

    `values` are for the notebooks' parameters, as typed. Tasks go to `jobs` local processes or to a Dask `scheduler`.
    `say` takes notices for the user.
    """
    one_of("profile", profile, layout.PROFILES)
    paths = notebooks.find(names)
    chosen = {path.stem: notebooks.read(path) for path in paths}
    _check_parameters(values, chosen.values())
    given = [value for notebook in chosen.values() for value in notebooks.values_for(notebook, values).values()]
    publishing.check(out, profile, list(chosen), inputs=[*paths, *_texts(given)])
    if scheduler is None:
        jobs = whole("--jobs", jobs)
    else:
        _check_scheduler(scheduler, jobs, say)
    if profile == "paper":
        say(_PAPER_NOTICE)

    this_run = _Run(profile, values, out, jobs, scheduler)
    threads = ThreadPoolExecutor(_notebooks_at_once(this_run, paths))
    try:
        futures = [threads.submit(_run_notebook, this_run, name, notebook) for name, notebook in chosen.items()]
        for future in futures:
            while not future.done():
                wait([future], 0.1)  # on Windows a long wait would not notice Ctrl-C
            yield future.result()
    finally:
        this_run.stop.set()
        threads.shutdown(cancel_futures=True)
