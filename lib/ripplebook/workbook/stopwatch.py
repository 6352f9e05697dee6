"""Timing a call into a library that cannot be interrupted: it runs in a process of its own, which can be ended."""

from __future__ import annotations

import multiprocessing
import os
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from .._engine.apart import kill_with_children
from ..workers.local import end_with_parent

Call = Callable[[], Any]


def _seconds(call: Call) -> float:
    """Make the call, and return how long it took."""
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def time_calls(calls: Mapping[str, tuple[Call, Call]], budget: float | None, repeats: int) -> dict[str, list[float]]:
    """Time calls in another process, and end any that takes too long.

    Parameters
    ----------
    calls : mapping
        For each name, a quick call that warms up (loads and compiles), and the call to time. Both must be
        picklable, as a ``functools.partial`` of a library function is.
    budget : float or None
        The seconds that one run may take. None sets no limit.
    repeats : int
        How often each call is timed.

    Returns
    -------
    dict
        For each name, the seconds of each run, or an empty list if one run passed the budget.

    Examples
    --------
    >>> from functools import partial
    >>> calls = {"sum": (partial(sum, range(10)), partial(sum, range(1000)))}
    >>> len(time_calls(calls, budget=60, repeats=3)["sum"])
    3
    """
    times: dict[str, list[float]] = {}
    multiprocessing.current_process().daemon = False  # a Dask worker is one, and could start no process
    # One process serves all the calls, but a call that passes the budget takes the process with it.
    while len(times) < len(calls):
        waiting = [name for name in calls if name not in times]
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), end_with_parent) as pool:
            child = pool.submit(os.getpid).result()
            try:
                for name in waiting:
                    warm_up, call = calls[name]
                    pool.submit(_seconds, warm_up).result()
                    times[name] = [pool.submit(_seconds, call).result(budget) for _ in range(repeats)]
            except TimeoutError:
                kill_with_children(child)
                times[name] = []
            except KeyboardInterrupt:
                kill_with_children(child)
                raise
    return times
