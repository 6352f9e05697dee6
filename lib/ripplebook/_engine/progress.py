"""Long work says how far it is. Nobody hears that unless a command `listens`."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_SECONDS_BETWEEN_LINES = 5.0
_MOST_SECONDS_IN_A_LOG = 60.0
_listeners: list[Callable[[str], None]] = []


def report(text: str) -> None:
    """Say how far the work is. This may be called often, and from any thread."""
    for listener in _listeners:
        listener(text)


def now_and_then(show: Callable[[str], None]) -> Callable[[str], None]:
    """Return a function that passes a text to `show` every few seconds and drops the rest, so quick work shows none.

    If stderr is a log and no terminal, the pause doubles after each line, up to a minute.
    """
    last_shown = time.monotonic()
    pause = _SECONDS_BETWEEN_LINES
    is_log = not sys.stderr.isatty()

    def show_if_due(text: str) -> None:
        nonlocal last_shown, pause
        if time.monotonic() - last_shown >= pause:
            last_shown = time.monotonic()
            if is_log:
                pause = min(2 * pause, _MOST_SECONDS_IN_A_LOG)
            show(text)

    return show_if_due


@contextmanager
def listens(show: Callable[[str], None]) -> Iterator[None]:
    """Pass a report to `show` now and then."""
    listener = now_and_then(show)
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)
