"""What a command finds out about a user's file, and how that is delivered: on screen, as JSON or in files."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TextIO

import typer

import ripplebook as rb

from .. import _paths
from .._checks import one_of
from ..errors import InputError
from .app import printable, progress

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from ..graph import Graph

# The extensions that --out takes.
TABLES = (".csv", ".xlsx", ".tex", ".json")
GRAPHS = (".gexf", ".graphml")
FIGURES = (".png", ".pdf", ".svg")
EVERYTHING = (*TABLES, *GRAPHS, *FIGURES)


@dataclass
class Answer:
    """What a command has found. It starts with what was read, and the command adds to it step by step."""

    facts: dict[str, Any]  #: the fields of the JSON, beside the table's `rows`
    lines: list[str]  #: the facts in words, shown above the table; the first says what was read
    graph: Graph
    table: pd.DataFrame | None = None
    attributes: Any = None  #: of the graph's nodes, in any form that `ripplebook.save` takes
    figure: Callable[[], Figure] | None = None  #: called only if a figure is to be saved
    failed: bool = False  #: makes the exit status 1
    rows_shown: int = 50  #: on screen; files and JSON have all
    columns_shown: list[str] | None = None  #: on screen; all by default
    digits: int = 2
    #: What saves to a path, by extension, in place of the usual part of the answer.
    writers: dict[str, Callable[[Path], None]] = field(default_factory=dict)

    def add(self, line: str, **facts: Any) -> None:
        """Add `facts`, and the `line` that says them in words."""
        self.lines.append(line)
        self.facts.update(facts)

    def note(self, note: str) -> None:
        """Add a `note`, both to the JSON's list of them and as a line."""
        self.facts["notes"].append(note)
        self.lines.append(f"Note: {note}.")

    def fields(self) -> dict[str, Any]:
        """Return all that the JSON holds."""
        if self.table is None:
            return self.facts
        return self.facts | {"rows": self.table}

    def text(self) -> str:
        """Return all that the screen shows."""
        from ..io.export import render

        lines = list(self.lines)
        if self.table is not None:
            shown = self.table.head(self.rows_shown)
            if self.columns_shown:
                shown = shown[self.columns_shown]
            lines += ["", render.as_text(shown, self.digits)]
            if len(shown) < len(self.table):
                lines.append(f"… {len(self.table):,} rows in all; --out or --json gives the rest.")
        return "\n".join(lines)

    def save(self, path: Path) -> None:
        """Write the part of the answer that suits the extension of `path`."""
        from ..io.export import formats

        suffix = path.suffix.lower()
        if suffix in self.writers:
            self.writers[suffix](path)
        elif suffix == ".json":
            _paths.write(path, formats.as_json(self.fields()))
        elif suffix in FIGURES and self.figure:
            rb.save(self.figure(), path)
        elif suffix in GRAPHS or self.table is None:
            rb.save(self.graph, path, self.attributes)
        else:
            rb.save(self.table, path, caption=" ".join(self.lines[1:]), digits=self.digits)


@dataclass(frozen=True)
class Output:
    """Where an answer goes. Each field is an option of every command that gives one."""

    out: Annotated[
        list[Path] | None, typer.Option(help="Also save to this file, by its extension; may be repeated.")
    ] = None
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of the table.")] = False

    @property
    def paths(self) -> list[Path]:
        """The files to save to. A shell leaves the tilde in ``--out=~/file``."""
        return [path.expanduser() for path in self.out or []]

    def check(self, suffixes: tuple[str, ...], inputs: list[Path]) -> None:
        """Refuse a path to save to that ends in none of `suffixes`, is a folder, or is among the `inputs`."""
        for path in self.paths:
            one_of("--out extension", path.suffix.lower(), suffixes)
            if path.is_dir() or _paths.is_among(path, inputs):
                raise InputError(f"--out {path} is a folder or an input; choose another name")

    def deliver(self, answer: Answer, stdout: TextIO) -> None:
        """Save `answer` to each path, and print it to `stdout`."""
        from ..io.export import formats

        for path in self.paths:
            answer.save(path)
            progress(f"Saved {path}")
        if self.as_json:
            typer.echo(json.dumps(formats.json_value(answer.fields())), stdout)  # in ASCII, which any pipe takes
        else:
            typer.echo(printable(answer.text()), stdout)
