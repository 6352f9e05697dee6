"""`read_graph`: tell the file's format, let its parser list the edges, and build the graph."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..._checks import flag, one_of
from ...errors import Doubt, InputError, Message, Option, warn_of_doubts
from ...graph import Graph, build
from .. import cells, decoding, opening, sniff, table_files
from ..header import Column, Given
from ..sheets import Sheet, refuse_sheet
from . import arrays, attributes, bulk, edgelists, gdf, gml, graphml, lists, node_link, numbered, pajek, ucinet
from .edges import Edges, Wanted

#: The formats whose nodes and edges have attributes.
NETWORK_PARSERS = {
    "gml": gml.parse,
    "graphml": graphml.parse,
    "gexf": graphml.parse,
    "gdf": gdf.parse,
    "json": node_link.parse,
    "networkx": lists.with_dictionaries,
    "adjlist": lists.adjacency,
    "sif": lists.sif,
}
_EDGE_PARSERS = {
    "dimacs": numbered.dimacs,
    "metis": numbered.metis,
    "mtx": numbered.matrix_market,
    "pajek": pajek.parse,
    "ucinet": ucinet.parse,
}
_BINARY_PARSERS = {"matlab": arrays.matlab, "scipy": arrays.scipy_matrix}
_WITH_SEVERAL_NETWORKS = ("pajek", "ucinet", "matlab", "scipy")
_TABLE_FORMATS = ("table", "matrix")
_OTHER_NAMES = {"dl": "ucinet"} | dict.fromkeys(("csv", "tsv", "edgelist", "xlsx", "parquet"), "table")
_ASSUMED_DIRECTED = Message("read as directed (", Option("directed", False), " if it is not)")


class _Request(NamedTuple):
    """The checked arguments of `read_graph` that say how to read. `given` holds the columns."""

    given: Given
    header: bool | None
    sheet: Sheet
    format: str | None
    encoding: str | None
    label: str | None
    comments: bool | None
    directed: bool | None


def _checked_format(format: str | None) -> str | None:
    """Return the `format` that the user gave under its main name."""
    if format is None:
        return None
    one_of("format", format, [*_TABLE_FORMATS, *NETWORK_PARSERS, *_EDGE_PARSERS, *_OTHER_NAMES])
    return _OTHER_NAMES.get(format, format)


def _wanted(format: str, request: _Request) -> Wanted:
    """Return what the `request` chooses from a file in this `format`, and refuse what the format lacks."""
    weight = request.given["weight"]
    has_named_weights = format in NETWORK_PARSERS or format == "dimacs"
    gives_weight_column = not isinstance(weight, bool | None) and not (has_named_weights and isinstance(weight, str))
    if request.given["source"] is not None or request.given["target"] is not None or gives_weight_column:
        raise InputError(f"a {format} file has no columns; leave out source, target and weight")
    if format not in _WITH_SEVERAL_NETWORKS:
        refuse_sheet(request.sheet)
    if format not in NETWORK_PARSERS:
        _refuse_label(request)
    return Wanted(weight if isinstance(weight, str | bool) else None, request.label, request.sheet, request.directed)


def _refuse_label(request: _Request) -> None:
    """Refuse a `request` for the nodes' names from a file whose nodes have no attributes."""
    if request.label is not None:
        raise InputError(Message(Option("label", request.label), ", but these nodes have no attributes; leave it out"))


def _read_edges(file: Path, request: _Request) -> Edges:
    """Return the edges in `file`."""
    given, header, sheet, format, encoding, label, comments, _ = request
    is_plain = sheet is None and label is None and comments is None and encoding in (None, "utf-8", "utf-8-sig")
    if format in (None, "table") and is_plain:
        edges = bulk.from_text(file, given, header)
        if edges is not None:
            return edges

    data = opening.read_bytes(file)
    saved_by = sniff.binary_matrix(data)
    if saved_by:
        return _BINARY_PARSERS[saved_by](data, _wanted(saved_by, request))
    container = sniff.binary_table(data)
    if container:
        _refuse_label(request)
        edges = bulk.from_parquet(data, given) if container == "parquet" and format != "matrix" else None
        return edges or edgelists.from_table(table_files.from_bytes(data, sheet, encoding), given, header, format)

    encoding = encoding or decoding.guess(data)
    text = decoding.decode(data, encoding)
    found = format or sniff.graph_format(file, text)
    if found in NETWORK_PARSERS:
        wanted = _wanted(found, request)
        return attributes.as_edges(NETWORK_PARSERS[found](text), wanted)
    if found in _EDGE_PARSERS:
        return _EDGE_PARSERS[found](text, _wanted(found, request))
    _refuse_label(request)
    refuse_sheet(sheet)
    return edgelists.from_table(table_files.from_text(text, encoding, comments), given, header, format)


def _doubt_missing_ends(graph: Graph) -> list[Doubt]:
    """Doubt a label such as "NA" among nodes that are otherwise numbered."""
    if not all(isinstance(label, str) and (cells.is_count(label) or label in cells.MISSING) for label in graph.labels):
        return []
    marks = [label for label in graph.labels if label in cells.MISSING]
    return [Doubt(f"{mark!r} was read as a node, but the others are numbers; remove its rows") for mark in marks]


def read_graph(
    path: str | os.PathLike[str],
    *,
    directed: bool | None = None,
    source: Column = None,
    target: Column = None,
    weight: Column | bool = None,
    header: bool | None = None,
    sheet: Sheet = None,
    format: str | None = None,
    encoding: str | None = None,
    label: str | None = None,
    comments: bool | None = None,
) -> Graph:
    r"""Read a graph from a table, a spreadsheet or a graph file.

    Parameters
    ----------
    path : str or path
        The file; plain, or packed by gzip, bzip2, xz, zip or tar.
    directed : bool, optional
        By default what the file states. A plain edge list is directed.
    source, target, weight : str or int, optional
        Columns of a table, by name or by number from 0. ``weight=False`` ignores weights. In a graph file,
        `weight` names an attribute of the edges.
    header : bool, optional
        Whether a table's first row names the columns. By default judged from the content.
    sheet : str or int, optional
        The sheet of a workbook with several tables, by name or by number from 0. Likewise one of several networks
        in a Pajek project, or in a UCINET, MATLAB or NumPy file.
    format : str, optional
        "table", "matrix", "gml", "graphml", "gexf", "gdf", "json", "networkx", "adjlist", "sif", "dimacs", "metis",
        "mtx", "pajek" or "ucinet". By default judged from the content, or for "adjlist", "sif" and "metis" from
        the file's name.
    encoding : str, optional
        The encoding of a text file, such as "cp1250". By default UTF-8, UTF-16 or Windows-1252, by the content.
    label : str, optional
        The attribute that holds the nodes' names in GraphML, GEXF, GML, GDF or JSON, or "id".
    comments : bool, optional
        Whether the lines of a table that start with # or % are comments. By default judged from the other rows.

    Returns
    -------
    Graph
        Its labels are integers if every one is a whole number, else text. Its `notes`, which
        its ``repr`` shows too, say what was decided.

    Warns
    -----
    InputWarning
        If the result looks like a misreading. The warning names the option that settles it, and is a note too.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import ripplebook as rb
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "friends.csv")
    ...     _ = path.write_text("To;From;Weight\nbob;ann;0,5\ncat;bob;2\n")
    ...     graph = rb.read_graph(path, directed=True)
    >>> graph.to_pandas()
      source target  weight
    0    ann    bob     0.5
    1    bob    cat     2.0
    >>> graph.notes[0]
    'separated by semicolons'
    """
    given = {"source": source, "target": target, "weight": weight}
    with opening.naming(path) as file:
        comments = None if comments is None else flag("comments", comments)
        encoding = decoding.checked(encoding)
        request = _Request(given, header, sheet, _checked_format(format), encoding, label, comments, directed)
        edges = _read_edges(file, request)
        if weight is True and edges.weights is None:
            raise InputError(Message(Option("weight", True), ", but no weights were found; name their column"))
        weights = None if weight is False else edges.weights
        if directed is None:
            directed = edges.directed
        if directed is None:
            directed = True
            edges.notes.append(_ASSUMED_DIRECTED)
        graph = build(edges.sources, edges.targets, weights, directed=directed, nodes=edges.nodes)
    edges.notes += _doubt_missing_ends(graph)
    warn_of_doubts(file.name, edges.notes)
    return replace(graph, notes=tuple(edges.notes))
