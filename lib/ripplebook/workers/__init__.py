"""Sending calls to other processes. The package is private: users reach it by ``--jobs`` and ``executor=``.

There are three kinds of `Workers`, each with a `submit`: `local` processes, a Dask `cluster`, and any other executor.
All of them pack and make a call by `transport`.
"""

from __future__ import annotations

from concurrent.futures import Executor
from typing import Any

from ..errors import InputError
from .cluster import Cluster, connect
from .local import Processes
from .transport import AnyExecutor, Workers

__all__ = ["AnyExecutor", "Cluster", "Processes", "Workers", "behind", "connect", "is_death"]


def is_death(error: BaseException | None) -> bool:
    """Tell whether a call ended in `error` because the processes that tried it died."""
    return isinstance(error, RuntimeError) or type(error).__name__ == "KilledWorker"  # Dask may not be installed


def behind(executor: Any) -> Workers:
    """Return the workers of a user's `executor`: a ``concurrent.futures.Executor`` or a Dask client."""
    client = getattr(executor, "_client", executor)  # Dask's executor has no public way back to its client
    is_dask = hasattr(client, "get_executor")
    if is_dask:
        return Cluster(client, executor if isinstance(executor, Executor) else None)
    if not isinstance(executor, Executor):
        raise InputError(f"executor={executor!r}; give a concurrent.futures.Executor or a Dask client")
    return AnyExecutor(executor)
