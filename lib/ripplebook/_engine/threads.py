"""Running kernels on threads, so that Ctrl-C or a time budget stops them at once.

Python handles no signal while a kernel runs. So `supervise` moves the work to another thread and
waits. When interrupted it sets a one-byte *signal*. A kernel polls that byte and returns early,
and its wrapper then calls `check_stop`, which raises. `in_chunks` shares a loop among threads.
"""

from __future__ import annotations

import ctypes
import math
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from .._checks import whole
from .arrays import Array

T = TypeVar("T")

_LONGEST_WAIT = 0.1  # seconds; on Windows a long wait would not notice Ctrl-C
_SECONDS_TO_STOP = 0.5
_CHUNKS_PER_THREAD = 16  # chunks differ in cost, and with many of them the threads still finish together


class Stopped(Exception):
    """The work was told to stop; whatever it had computed is incomplete."""


class TimedOut(Stopped):
    """The work went past its time budget."""


class _Abandoned(BaseException):
    """Ends a thread that outlived its work. A user's ``except Exception`` does not catch it."""


@dataclass
class _Job:
    """What all the threads of one piece of supervised work share."""

    threads: int  #: how many there may be
    signal: Array = field(default_factory=lambda: np.zeros(1, np.uint8))  #: 1 once they should stop


#: The job that the running thread works on; None outside supervised work.
_job: ContextVar[_Job | None] = ContextVar("job", default=None)


def cores() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):  # on Linux, where a process may be confined to some of them
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_count() -> int:
    """Return the number of threads that the work in hand may use."""
    job = _job.get()
    return job.threads if job else cores()


def stop_signal() -> Array:
    """Return the array that a kernel polls with `stopped`. Outside supervised work it is never set."""
    job = _job.get()
    return job.signal if job else np.zeros(1, np.uint8)


def check_stop() -> None:
    """Raise if the work was told to stop. Call it after each kernel that may have returned early."""
    if stop_signal()[0]:
        raise Stopped


def _start(job: _Job, work: Callable[[], T]) -> tuple[threading.Thread, Future[T]]:
    """Start `work` on a new thread of `job`. Return the thread, and the future that gets its result or error."""
    future: Future[T] = Future()

    def run() -> None:
        _job.set(job)
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    # A daemon, unlike a pool's thread, cannot keep an interrupted program alive.
    thread = threading.Thread(target=run, daemon=True, name="ripplebook")
    thread.start()
    return thread, future


def supervise(
    work: Callable[[], T], threads: int | None = None, budget: float | None = None, foreign: bool = False
) -> T:
    """Return ``work()``, which may use `threads` threads and `budget` seconds.

    Inside other supervised work, and without a budget of its own, this is a plain call under the outer budget.
    `foreign` work is a user's code, which polls no signal and so has to be stopped by force.
    """
    count = thread_count() if threads is None else whole("threads", threads)
    outer = _job.get()
    if outer and budget is None:
        token = _job.set(_Job(count, outer.signal))
        try:
            return work()
        finally:
            _job.reset(token)

    job = _Job(count)
    deadline = math.inf if budget is None else time.monotonic() + budget
    thread, future = _start(job, work)
    try:
        _wait_until(deadline, future)
    except BaseException:  # Ctrl-C, the budget, or the end of the outer work
        job.signal[0] = 1
        has_stopped = wait([future], _SECONDS_TO_STOP).done
        if foreign and not has_stopped:
            _abandon(thread)
        raise
    return future.result()


def _wait_until(deadline: float, future: Future[Any]) -> None:
    """Wait for `future`. Raise if the monotonic clock reaches `deadline`, or the waiting work is told to stop."""
    while True:
        seconds_left = max(0, deadline - time.monotonic())
        if wait([future], min(_LONGEST_WAIT, seconds_left)).done:
            return
        check_stop()
        if time.monotonic() >= deadline:
            raise TimedOut


def _abandon(thread: threading.Thread) -> None:
    """Raise an exception inside `thread`, which would otherwise run on and slow all later work."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), ctypes.py_object(_Abandoned))


def in_chunks(
    work: Callable[[int, int, Any], T],
    total: int,
    scratch: Callable[[], Any] = lambda: None,
    most: int = 1 << 16,
) -> list[T]:
    """Return ``work(start, stop, scratch)`` for consecutive chunks of ``range(total)``, in order.

    Each thread calls `scratch` once, for working arrays of its own. Chunks hold at most `most` items.
    Their bounds depend on the number of threads, so the combined result must not.
    """
    job = _job.get()
    if job is None:
        return supervise(lambda: in_chunks(work, total, scratch, most))
    chunks_wanted = 1 if job.threads == 1 else _CHUNKS_PER_THREAD * job.threads
    size = max(1, min(most, math.ceil(total / chunks_wanted)))
    starts = range(0, total, size)
    waiting = iter(starts)
    lock = threading.Lock()
    failed = threading.Event()
    results: dict[int, T] = {}

    def take_chunks() -> None:
        """Work on the next chunk that no thread has taken, until none is left or some thread has failed."""
        try:
            space = scratch()
            while not failed.is_set():
                with lock:
                    start = next(waiting, None)
                if start is None:
                    return
                results[start] = work(start, min(start + size, total), space)
                check_stop()
        except BaseException:
            failed.set()
            raise

    others = [_start(job, take_chunks) for _ in range(min(job.threads, len(starts)) - 1)]
    take_chunks()
    for _, future in others:
        future.result()
    return [results[start] for start in starts]


def count_in_chunks(
    work: Callable[[int, int, Array, Any], None], total: int, size: int, scratch: Callable[[], Any], most: int = 1 << 16
) -> Array:
    """Return the `size` counts to which ``work(start, stop, counts, scratch)`` adds. The rest is as for `in_chunks`.

    Each thread adds to counts of its own. They are integers, so their sum does not depend on who took which chunk.
    """
    counts_by_thread: list[Array] = []

    def counts_and_scratch() -> tuple[Array, Any]:
        counts = np.zeros(size, np.int64)
        counts_by_thread.append(counts)
        return counts, scratch()

    in_chunks(lambda start, stop, space: work(start, stop, *space), total, counts_and_scratch, most)
    return np.asarray(np.sum(counts_by_thread, axis=0))
