"""Measuring the most memory that a piece of work takes."""

from __future__ import annotations

import ctypes
import math
import platform
import threading

import psutil

_SECONDS_BETWEEN_LOOKS = 0.002
_HAS_GLIBC = platform.libc_ver()[0] == "glibc"


class PeakMemory:
    """Within a ``with`` block, watches how far the process's resident memory rises above where it started.

    The system's count covers C libraries too, and unlike `tracemalloc` it does not slow the work that is timed.
    """

    def __init__(self) -> None:
        self.bytes = math.nan  #: the result, once the block has ended

    def __enter__(self) -> None:
        if _HAS_GLIBC:  # it keeps freed memory, which the work could then use without being seen
            ctypes.CDLL(None).malloc_trim(0)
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
