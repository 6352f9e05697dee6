"""Timing a call into a library that cannot be interrupted: it runs in a process of its own."""

from __future__ import annotations

import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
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
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), end_with_parent) as pool:
            child = pool.submit(os.getpid).result()
            try:
                for name in [name for name in calls if name not in times]:
                    warm_up, call = calls[name]
                    pool.submit(_seconds, warm_up).result()
                    times[name] = [pool.submit(_seconds, call).result(budget) for _ in range(repeats)]
            except (TimeoutError, KeyboardInterrupt) as stop:
                with suppress(OSError):
                    os.kill(child, signal.SIGTERM)
                if isinstance(stop, KeyboardInterrupt):
                    raise
                times[name] = []
    return times
