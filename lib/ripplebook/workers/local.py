"""Worker processes on this machine, which never outlive the process that started them."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from .._engine import memory
from .._engine.apart import end_when_closed
from .._engine.threads import cores
from . import transport

T = TypeVar("T")


def end_with_parent() -> None:
    """Make this child process end when its parent does, even after ``kill -9``."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Jupyter sends one to a kernel's whole group, also at its normal end
    end_when_closed(parent.sentinel)  # a library that holds the GIL would stall the thread below

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _set_up_process(budget: float) -> None:
    """Prepare a new worker process, which may use `budget` bytes of memory."""
    end_with_parent()
    os.environ[memory.VARIABLE] = str(budget / 1e9)


class Processes:
    """`count` processes, which share the cores and the memory.

    Each is served by a thread of its own, not by one pool, so that a killed process ends no other's call, and a graph
    goes to the very process that lacks it.
    """

    def __init__(self, count: int) -> None:
        self.count = count
        self._servers = ThreadPoolExecutor(count)
        self._this_server = threading.local()
        self._threads_each = max(1, cores() // count)
        self._memory_each = memory.budget(shared_by=count)

    def submit(self, call: Callable[[], T]) -> Future[T]:
        """Start a `call`, and return its future result."""
        packed, bulk = transport.pack(call)
        return self._servers.submit(self._serve, packed, bulk)

    def _serve(self, packed: transport.PackedCall, bulk: Mapping[str, Any]) -> Any:
        """Make a `packed` call in this thread's process, and once more in a new one if that is killed."""
        for _attempt in range(2):
            if not hasattr(self._this_server, "process"):
                spawn = multiprocessing.get_context("spawn")
                self._this_server.process = ProcessPoolExecutor(1, spawn, _set_up_process, (self._memory_each,))
            try:
                return self._call_in(self._this_server.process, packed, bulk)
            except BrokenProcessPool:
                del self._this_server.process
        raise RuntimeError("a task killed its process twice, perhaps for lack of memory; lower --jobs")

    def _call_in(self, process: ProcessPoolExecutor, packed: transport.PackedCall, bulk: Mapping[str, Any]) -> Any:
        """Make a `packed` call in a `process`, sending only that of its `bulk` which the process asks for."""
        sent: dict[str, bytes] = {}
        while True:
            try:
                return process.submit(transport.work, packed, sent.get, self._threads_each).result()
            except transport.MissingBulk as missing:
                [name] = missing.args
                sent[name] = pickle.dumps(bulk[name])
