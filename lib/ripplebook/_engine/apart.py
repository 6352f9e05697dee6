"""Making a call in a process of its own, so that it can be stopped.

A call into igraph or leidenalg keeps Python's lock until it returns, and with it the thread that watches the time
budget. A process can be ended at any moment. It is started afresh, and not by `multiprocessing`, which would run the
user's script a second time.
"""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import psutil

from . import progress
from .threads import check_stop

T = TypeVar("T")

#: On fewer edges, a library's community detection ends within about two seconds. Starting a process takes one.
MANY_EDGES = 40_000
_CHILD = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import answer; answer(sys.argv[1])"


def end_when_closed(pipe: int) -> None:
    """On Linux, have the system end this process when the other end of a `pipe` closes, even in a call into C."""
    if sys.platform == "linux":
        import fcntl

        signal.signal(signal.SIGIO, signal.SIG_DFL)  # which is fatal
        fcntl.fcntl(pipe, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(pipe, fcntl.F_SETFL, fcntl.fcntl(pipe, fcntl.F_GETFL) | os.O_ASYNC)


def kill_with_children(process_id: int) -> None:
    """End a process, and all that it has started.

    No system ends children with their parent. Ours watch for its end, but outside Linux they would miss it during
    a long call into C.
    """
    with suppress(psutil.Error):  # it has ended already
        parent = psutil.Process(process_id)
        children = parent.children(recursive=True)
        parent.kill()  # first, or it would replace its workers
        for child in children:
            with suppress(psutil.Error):
                child.terminate()  # unlike `kill`, this lets the tracker of `multiprocessing` free its semaphores


def answer(file: str) -> None:
    """In the child, make the call that is pickled in `file`, and put its result, error, warnings and time there."""
    end_when_closed(sys.stdin.fileno())
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent gets Ctrl-C too, and decides
    call = pickle.loads(Path(file).read_bytes())
    start = time.perf_counter()
    outcome: tuple[Any, Exception | None]
    with warnings.catch_warnings(record=True) as caught:
        try:
            outcome = (call(), None)
        except Exception as error:
            outcome = (None, error)
    seconds = time.perf_counter() - start
    Path(file).write_bytes(pickle.dumps((*outcome, [each.message for each in caught], seconds)))


def _wait(child: subprocess.Popen[Any], doing: str) -> None:
    """Wait for the `child`, and end it after Ctrl-C or when the waiting work is told to stop."""
    start = time.monotonic()
    try:
        while child.returncode is None:
            with suppress(subprocess.TimeoutExpired):
                child.wait(0.1)
            check_stop()
            progress.report(f"{doing}: {time.monotonic() - start:,.0f} s so far")
    finally:
        child.kill()


def stoppably(call: Callable[[], T], edges: int, doing: str) -> tuple[T, float]:
    """Return ``call()``, which works on so many `edges`, and the seconds that were spent on making it stoppable.

    The `call` can be pickled. `doing` names it in reports of progress.
    """
    is_child = sys.orig_argv[2:3] == [_CHILD]
    if edges < MANY_EDGES or is_child:
        return call(), 0.0
    start = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "call")
        file.write_bytes(pickle.dumps(call))
        with subprocess.Popen([sys.executable, "-c", _CHILD, file, *sys.path], stdin=subprocess.PIPE) as child:
            _wait(child, doing)
        if child.returncode:
            raise ChildProcessError(f"{doing} ended with status {child.returncode}, perhaps for lack of memory")
        result, error, doubts, seconds = pickle.loads(file.read_bytes())
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    if error:
        raise error
    return result, time.perf_counter() - start - seconds
