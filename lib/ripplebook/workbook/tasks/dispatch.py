"""Where tasks run: on which workers, under which conditions, and how many at once."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from ... import workers
from .. import layout, provenance

K = TypeVar("K")
T = TypeVar("T")


def chosen_workers() -> workers.Workers | None:
    """Return the workers that the runner chose for this notebook; None if it computes by itself."""
    address = os.environ.get(layout.SCHEDULER_VARIABLE)
    if address:
        return workers.connect(address)
    jobs = int(os.environ.get(layout.JOBS_VARIABLE, 1))
    return workers.Processes(jobs) if jobs > 1 else None


def conditions(on: workers.Workers | None) -> dict[str, Any]:
    """Return what a running time measured `on` these workers depends on: their `machines`, and the `jobs` that run.

    A cluster is known by the kinds of its machines and not by their number, since its workers come and go.
    """
    if isinstance(on, workers.Cluster):
        return {"machines": on.ask(provenance.machine), "jobs": "cluster"}
    jobs: int | str = 1
    if isinstance(on, workers.Processes):
        jobs = on.count
    elif isinstance(on, workers.AnyExecutor):
        jobs = f"{type(on.executor).__name__} of {getattr(on.executor, '_max_workers', 'unknown size')}"
    return {"machines": [provenance.machine()], "jobs": jobs}


def side_by_side(function: Callable[[K], T], items: Iterable[K], at_once: int) -> dict[K, T]:
    """Return ``{item: function(item)}``, with so many calls `at_once`. Each call mostly waits for a worker."""
    if at_once == 1:
        return {item: function(item) for item in items}
    threads = ThreadPoolExecutor(at_once)
    try:
        started = {item: threads.submit(function, item) for item in items}
        return {item: future.result() for item, future in started.items()}
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
