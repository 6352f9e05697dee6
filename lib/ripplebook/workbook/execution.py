"""Executing one notebook through papermill, in a kernel of this Python, with a progress bar and a way to stop it."""

from __future__ import annotations

import logging
import os
import sys
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode
from papermill.engines import NBClientEngine, papermill_engines
from tqdm import tqdm

from .._engine.apart import kill_with_children
from .._engine.progress import now_and_then
from .layout import FOLDER_VARIABLE, PROGRESS

_MOST_STARTS = 3
_BAR = "{desc} {bar:20} cell {n}/{total} [{elapsed}]{postfix}"
#: A notebook may import the user's modules from the working folder, but their ``infomap.py`` must not hide a package.
_FOLDER_LAST = ["--IPKernelApp.ignore_cwd=True", "--IPKernelApp.exec_lines=__import__('sys').path.append('')"]
#: An exiting kernel can close a socket that its control thread still uses, and would log that harmless race.
_QUIET_EXIT = (
    "--IPKernelApp.exec_lines="
    "__import__('atexit').register(__import__('logging').getLogger('tornado.general').setLevel, 'CRITICAL');"
)


class Failure(NamedTuple):
    """An exception in the kernel, which is another process: the name of its type, and its text."""

    type_name: str
    text: str


@dataclass
class _Running:
    """What the threads that watch an execution need to know of it."""

    notebook: NotebookNode  # papermill's copy once there is one, which it fills in cell by cell
    kernel: AsyncKernelManager | None = None
    done: threading.Event = field(default_factory=threading.Event)


class _Engine(NBClientEngine):
    """Hands out the notebook as it is being run, since papermill returns none after an error."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, *, running: _Running, **options: Any) -> Any:
        running.notebook = nb_man.nb
        return super().execute_managed_notebook(nb_man, kernel_name, **options)


papermill_engines.register("ripplebook", _Engine)
logging.getLogger("papermill").setLevel(logging.CRITICAL)  # failures are reported by the runner


def _kernel_manager(variables: Mapping[str, str], running: _Running) -> type[AsyncKernelManager]:
    """Return a manager class whose kernel gets the environment `variables`, and is entered in `running`."""

    class ThisPython(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            specs = KernelSpecManager(kernel_dirs=[])  # so "python3" can only be the running interpreter
            super().__init__(kernel_spec_manager=specs, transport_encryption="auto", **options)

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            options["extra_arguments"] = [*options.get("extra_arguments", ()), *_FOLDER_LAST, _QUIET_EXIT]
            await super().start_kernel(env={**os.environ, **variables}, **options)
            running.kernel = self

    return ThisPython


def _activity(folder: Path | None) -> str:
    """Return what the notebook that saves into `folder` says that it is doing."""
    if folder is None:
        return ""
    try:
        return (folder / PROGRESS).read_text("utf-8")
    except (OSError, ValueError):  # not written yet, or half written
        return ""


def _cells_done(running: _Running) -> tuple[int, int]:
    """Return how many cells have run, and how many there are."""
    cells = running.notebook.cells
    completed = sum(cell.metadata.get("papermill", {}).get("status") == "completed" for cell in cells)
    return completed, len(cells)


def _draw_bar(name: str, folder: Path | None, running: _Running) -> None:
    """In a terminal, keep a progress bar for the notebook `name` until it is done."""
    with tqdm(desc=name, total=len(running.notebook.cells), bar_format=_BAR) as bar:
        finished = False
        while not finished:
            finished = running.done.wait(0.5)
            bar.n, bar.total = _cells_done(running)
            bar.set_postfix_str("" if finished else _activity(folder))


def _write_lines(name: str, folder: Path | None, running: _Running) -> None:
    """In a log, which keeps all that is written, give the notebook `name` a line now and then, and one at its end."""
    start = time.monotonic()

    def line(activity: str) -> str:
        completed, total = _cells_done(running)
        elapsed = tqdm.format_interval(time.monotonic() - start)
        return f"{name}: cell {completed}/{total} [{elapsed}] {activity}".rstrip()

    def write(text: str) -> None:
        sys.stderr.write(f"{text}\n")  # in one piece, since another notebook may be writing too

    write_if_due = now_and_then(write)
    while not running.done.wait(0.5):
        write_if_due(line(_activity(folder)))
    write(line(""))


def _kill_when(stop: threading.Event, running: _Running) -> None:
    """Kill the kernel and its workers if `stop` is set before the notebook is done."""
    while not running.done.wait(0.1):
        if stop.is_set() and running.kernel:
            process = getattr(running.kernel.provisioner, "process", None)
            if process and process.poll() is None:
                kill_with_children(process.pid)


def execute(
    name: str,
    notebook: NotebookNode,
    values: Mapping[str, Any],
    folder: Path | None,
    variables: Mapping[str, str],
    stop: threading.Event,
) -> tuple[NotebookNode, Failure | None]:
    """Run a `notebook` with these `values` of its parameters; return it with its outputs, and its failure if any.

    It saves into `folder`, and its kernel gets the environment `variables`. Setting `stop` kills the kernel, and
    raises KeyboardInterrupt here.
    """
    # A kernel is told its ports before it opens them, and dies if another program has taken one in between.
    for _ in range(_MOST_STARTS):
        executed, failure = _execute_once(name, notebook, values, folder, variables, stop)
        has_started = any(cell.metadata.get("papermill", {}).get("start_time") for cell in executed.cells)
        if has_started or not failure:
            break
    return executed, failure


def _execute_once(
    name: str,
    notebook: NotebookNode,
    values: Mapping[str, Any],
    folder: Path | None,
    variables: Mapping[str, str],
    stop: threading.Event,
) -> tuple[NotebookNode, Failure | None]:
    """Do what `execute` says, in one kernel."""
    running = _Running(notebook)
    show_progress = _draw_bar if sys.stderr.isatty() else _write_lines
    progress = threading.Thread(target=show_progress, args=(name, folder, running))
    progress.start()
    threading.Thread(target=_kill_when, args=(stop, running)).start()
    try:
        papermill.execute_notebook(
            notebook,
            None,
            dict(values),
            engine_name="ripplebook",
            kernel_name="python3",
            language="python",
            progress_bar=False,
            start_timeout=300,
            running=running,
            kernel_manager_class=_kernel_manager({FOLDER_VARIABLE: str(folder or ""), **variables}, running),
        )
    except papermill.PapermillExecutionError as error:
        if error.ename == KeyboardInterrupt.__name__:
            raise KeyboardInterrupt from None
        return running.notebook, Failure(error.ename, error.evalue)
    except Exception as error:  # the kernel died, or never started
        if stop.is_set():
            raise KeyboardInterrupt from None
        return running.notebook, Failure(type(error).__name__, str(error))
    finally:
        running.done.set()
        progress.join()
    return running.notebook, None
