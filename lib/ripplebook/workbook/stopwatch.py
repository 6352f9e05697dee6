"""Timing a call into a library that cannot be interrupted: it runs in a process of its own."""

from __future__ import annotations

import multiprocessing
import time
from collections.abc import Callable, Mapping
from typing import Any

from ..workers.local import end_with_parent

Call = Callable[[], Any]


def _seconds(call: Call) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def time_calls(calls: Mapping[str, tuple[Call, Call]], budget: float | None, repeats: int) -> dict[str, list[float]]:
    """Return the seconds of each call's runs, or an empty list if one passed the budget.

    Each entry is a quick call that warms up, and the call to time. Both must be picklable, as a
    ``functools.partial`` of a library function is.
    """
    times: dict[str, list[float]] = {}
    multiprocessing.current_process().daemon = False  # a Dask worker is one, and could start no process
    while len(times) < len(calls):
        with multiprocessing.get_context("spawn").Pool(1, end_with_parent) as pool:  # leaving it ends the process
            for name in [name for name in calls if name not in times]:
                warm_up, call = calls[name]
                pool.apply(_seconds, [warm_up])
                try:
                    times[name] = [pool.apply_async(_seconds, [call]).get(budget) for _ in range(repeats)]
                except multiprocessing.TimeoutError:
                    times[name] = []
                    break
    return times
