"""Measuring the most memory that a piece of work takes."""

from __future__ import annotations

import ctypes
import math
import platform
import threading

import numpy as np
import psutil

_SECONDS_BETWEEN_LOOKS = 0.002
_MOST_KEPT_BYTES = 64 << 20
_BLOCK_BYTES = 100_000  # a block of 128 kB or more may be placed outside the heap
_HAS_GLIBC = platform.libc_ver()[0] == "glibc"


def _give_back_freed_memory() -> None:
    """Make glibc return the memory that it keeps for reuse, which this thread could otherwise take without being seen.

    `malloc_trim` leaves out the free end of a thread's heap, up to 64 MB. So blocks are first laid over that end, and
    all but the last are freed again. They are never written to, and cost about two milliseconds.
    """
    blocks = [np.empty(_BLOCK_BYTES, np.uint8) for _ in range(_MOST_KEPT_BYTES // _BLOCK_BYTES)]
    del blocks[:-1]
    ctypes.CDLL(None).malloc_trim(0)


class PeakMemory:
    """Within a ``with`` block, watches how far the process's resident memory rises above where it started.

    The system's count covers C libraries too, and unlike `tracemalloc` it does not slow the work that is timed.
    Enter it on the thread that does the work.
    """

    def __init__(self) -> None:
        self.bytes = math.nan  #: the result, once the block has ended

    def __enter__(self) -> None:
        if _HAS_GLIBC:
            _give_back_freed_memory()
        self._process = psutil.Process()
        self._start = self._highest = self._process.memory_info().rss
        self._ended = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def _watch(self) -> None:
        has_ended = False
        while not has_ended:
            has_ended = self._ended.wait(_SECONDS_BETWEEN_LOOKS)
            self._highest = max(self._highest, self._process.memory_info().rss)

    def __exit__(self, *_error: object) -> None:
        self._ended.set()
        self._watcher.join()
        self.bytes = self._highest - self._start
