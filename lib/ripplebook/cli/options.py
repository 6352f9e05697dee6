"""The options that several commands take, and what turns their text into the library's arguments."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import ripplebook as rb

from .._checks import parse_parameter, split_parameter
from .app import progress

if TYPE_CHECKING:
    import pandas as pd

    from ..graph import Graph

Rng = Annotated[int, typer.Option("--rng", help="The seed of all randomness.")]
MethodOptions = Annotated[
    list[str] | None, typer.Option("--option", "-o", help="An option of the method, as key=value.")
]
Seeds = Annotated[
    list[str] | None, typer.Option("--seeds", "--seed", "-s", help="Labels, parted by commas; may be repeated.")
]
Sheet = Annotated[str | None, typer.Option(help="The sheet of a workbook, by name.")]
Encoding = Annotated[
    str | None, typer.Option(help="Of all text files read, such as cp1251. UTF-8, UTF-16 and cp1252 need none.")
]


@dataclass(frozen=True)
class GraphFile:
    """A user's graph file, and how to read it. Each field is an argument of every command that takes one."""

    file: Annotated[Path, typer.Argument(help="A table of edges, a spreadsheet, or a graph file.", show_default=False)]
    directed: Annotated[
        bool | None, typer.Option("--directed/--undirected", help="By default what the file states, else directed.")
    ] = None
    source: Annotated[str | None, typer.Option(help="The column of the edges' starts: a name, or a number from 0.")] = (
        None
    )
    target: Annotated[str | None, typer.Option(help="The column of their ends.")] = None
    weight: Annotated[str | None, typer.Option(help="The column of their weights, or 'none'.")] = None
    header: Annotated[
        bool | None, typer.Option("--header/--no-header", help="Whether the first row names the columns.")
    ] = None
    sheet: Annotated[
        str | None, typer.Option(help="The sheet of a workbook, or one of a file's networks, by name.")
    ] = None
    format: Annotated[
        str | None, typer.Option(help="Such as table, matrix, adjlist or sif, where the content does not tell.")
    ] = None
    encoding: Encoding = None
    label: Annotated[
        str | None, typer.Option(help="The attribute with the nodes' names, in a file such as GraphML.")
    ] = None
    comments: Annotated[
        bool | None, typer.Option("--comments/--no-comments", help="Whether lines that start with # or % are comments.")
    ] = None

    def read(self) -> Graph:
        """Return the graph in the file."""
        progress(f"Reading {self.file}")
        return rb.read_graph(
            self.file,
            directed=self.directed,
            source=column_meant(self.source),
            target=column_meant(self.target),
            weight=False if self.weight == "none" else column_meant(self.weight),
            header=self.header,
            sheet=self.sheet,
            format=self.format,
            encoding=self.encoding,
            label=self.label,
            comments=self.comments,
        )


def column_meant(text: str | None) -> int | str | None:
    """Return the column that `text` means: its number if it is all digits, else its name."""
    if text and text.isascii() and text.isdigit():
        return int(text)
    return text


def as_typed(given: list[str] | None) -> dict[str, str]:
    """Return the ``key=value`` texts that were `given`, by key. Only a notebook knows which of them are numbers."""
    return dict(split_parameter(text) for text in given or [])


def keywords(given: list[str] | None) -> dict[str, Any]:
    """Return the values of the ``key=value`` texts that were `given`, by key."""
    return dict(parse_parameter(text) for text in given or [])


def names_in(given: list[str] | None, *known: pd.Index) -> list[str]:
    """Return the names in the `given` texts. A comma parts names, unless the whole text is a `known` one."""
    from ..graph.labels import find

    names = []
    for text in given or []:
        is_one_name = any(find(labels, text) is not None for labels in known)
        parts = [text] if is_one_name else text.split(",")
        names += [part.strip() for part in parts if part.strip()]
    return names


def labels_in(graph: Graph, given: list[str] | None) -> list[Any]:
    """Return the labels of `graph` that the `given` texts name."""
    return graph.labels[graph._positions(names_in(given, graph.labels))].tolist()
