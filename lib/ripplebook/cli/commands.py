"""`command`, which turns a function that returns an `Answer` into a command.

typer makes an option of each parameter in a function's signature, and has no way for commands to share a group of
them. So the shared groups are dataclasses, `GraphFile` and `Output`, and typer is shown a signature that lists their
fields beside the function's own parameters.
"""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typer

from .._engine.progress import listens
from ..errors import InputError, InputWarning
from .answers import Answer, Output
from .app import app, progress, stdout_for_the_answer, with_flags
from .options import GraphFile

Question = Callable[..., Answer]


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    """Return the parameters of a `function` or dataclass, made keyword-only so that they can stand in any order."""
    parameters = inspect.signature(function, eval_str=True).parameters.values()
    return [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]


def _signature(question: Question) -> inspect.Signature:
    """Return the arguments of the command for `question`, in the order of its help: its own options matter most."""
    first, *own = _parameters(question)
    reading: list[inspect.Parameter] = []
    if first.name == "graph_file":
        first, *reading = _parameters(GraphFile)
    return inspect.Signature([first, *own, *_parameters(Output), *reading])


@contextmanager
def warnings_as_lines(spell: Callable[[str], str] = with_flags) -> Iterator[list[str]]:
    """Show each warning as a line, with its options written by `spell`. Yield a list that gathers the doubts."""
    doubts: list[str] = []

    def show(warning: Warning | str, *_where: Any) -> None:
        text = spell(warning.message) if isinstance(warning, InputWarning) else str(warning)
        progress(f"Warning: {text}")  # at once, since it may explain an error or spare a long wait
        if isinstance(warning, InputWarning):
            doubts.append(text)

    with warnings.catch_warnings(action="default", category=InputWarning):
        warnings.showwarning = show  # type: ignore[assignment]
        yield doubts


def _ask(question: Question, given: dict[str, Any]) -> Answer:
    """Return the answer to `question`, with the doubts that the library raised on the way."""
    with warnings_as_lines() as doubts:
        try:
            answer = question(**given)
        except InputError as error:
            raise InputError(with_flags(error.message)) from None
    if doubts:
        answer.add("\n".join(f"Warning: {doubt}." for doubt in doubts), warnings=doubts)
    return answer


def _run(question: Question, suffixes: tuple[str, ...], given: dict[str, Any]) -> None:
    """Ask `question` with the arguments that the user has `given`, deliver the answer, and exit."""
    output = Output(given.pop("out"), given.pop("as_json"))
    inputs = [value for value in given.values() if isinstance(value, Path)]
    if isinstance(given.get("method"), list):  # a method may be a file of seeds
        inputs += [Path(name) for name in ",".join(given["method"]).split(",")]
    output.check(suffixes, inputs)  # before the work, not after it

    if "graph_file" in inspect.signature(question).parameters:
        reading = {parameter.name: given.pop(parameter.name) for parameter in _parameters(GraphFile)}
        given["graph_file"] = GraphFile(**reading)
    with stdout_for_the_answer() as stdout, listens(progress):
        answer = _ask(question, given)
        with warnings_as_lines():
            output.deliver(answer, stdout)
    raise typer.Exit(1 if answer.failed else 0)


def command(suffixes: tuple[str, ...]) -> Callable[[Question], None]:
    """Return a decorator that adds a function to the commands, with an ``--out`` that takes these `suffixes`.

    The function's name and docstring are the command's name and help. If its first parameter is `graph_file`,
    the command takes a file and the options for reading it, and the function gets them as a `GraphFile`.
    """

    def register(question: Question) -> None:
        def run(**given: Any) -> None:
            _run(question, suffixes, given)

        run.__signature__ = _signature(question)  # type: ignore[attr-defined]
        app.command(question.__name__, help=question.__doc__, epilog=f"--out takes {', '.join(suffixes)}.")(run)

    return register
