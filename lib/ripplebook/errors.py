"""The one error and the one warning for bad input, and messages whose advice names an option."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import NamedTuple


class Option(NamedTuple):
    """An argument that a message advises. Python and the command line each spell it in their own way.

    Examples
    --------
    >>> print(Option("header", False), Option("errors", "skip"), Option("sheet"))
    header=False errors="skip" sheet=
    """

    name: str
    value: object = None  #: None leaves the value to the user

    def __str__(self) -> str:
        if self.value is None:
            return f"{self.name}="
        if isinstance(self.value, str):
            return f'{self.name}="{self.value}"'
        return f"{self.name}={self.value}"


class Message(str):
    """Text that keeps the options in it as fields, so that nobody has to search its words for them.

    Parameters
    ----------
    *parts : str, Option or Message
        Joined without spaces. An f-string would flatten an option, so pass each as a part of its own.

    Examples
    --------
    >>> advice = Message("to use them, pass ", Option("rescale", True))
    >>> advice
    'to use them, pass rescale=True'
    >>> spelled(Message("x.csv: ", advice), lambda option: f"--{option.name}")
    'x.csv: to use them, pass --rescale'
    """

    parts: tuple[str | Option, ...]

    def __new__(cls, *parts: str | Option) -> Message:
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = parts
        return message


class Doubt(Message):
    """A note that a file may have been misread, with what settles it. A reader also issues it as a warning."""


def spelled(text: str | Option, spell: Callable[[Option], str]) -> str:
    """Return `text` with each option in it written by `spell`. Plain text has none."""
    if isinstance(text, Option):
        return spell(text)
    if isinstance(text, Message):
        return "".join(spelled(part, spell) for part in text.parts)
    return text


class _WithMessage(Exception):
    """An exception that keeps the options in its text."""

    @property
    def message(self) -> str:
        """The text, as a `Message` if it was given as one."""
        if self.args and isinstance(self.args[0], Message):
            return self.args[0]
        return str(self)


class InputError(_WithMessage, ValueError):
    """Bad input. The message is one line that names the value and the remedy."""


class InputWarning(_WithMessage, UserWarning):
    """Input that gave a result, but perhaps not the one that was meant. The message names the doubt and its remedy."""


#: While this is true, `warn` is silent. Unlike a filter of `warnings`, it holds for one thread alone.
_is_muted = ContextVar("muted", default=False)


@contextmanager
def muted() -> Iterator[None]:
    """Keep `warn` silent in this thread for a while."""
    token = _is_muted.set(True)
    try:
        yield
    finally:
        _is_muted.reset(token)


def warn(message: str) -> None:
    """Issue an `InputWarning` at the line that called into this package, however deep the doubt arose."""
    if _is_muted.get():
        return
    level = 1
    frame: FrameType | None = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(InputWarning(message), stacklevel=level)


def warn_of_doubts(file: object, notes: Iterable[str]) -> None:
    """Warn of each `Doubt` among the `notes` on a `file`."""
    for note in notes:
        if isinstance(note, Doubt):
            warn(Message(f"{file}: ", note))
