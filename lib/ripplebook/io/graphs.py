"""`read_graph`: unpack, sniff, parse, build."""

from __future__ import annotations

import os
from dataclasses import replace

from ..errors import InputError, one_of
from ..graph import Graph, build
from . import formats, sniff, unpack
from .formats import Column, Edges
from .table import typed_labels

_PARSERS = {"gml": formats.gml, "dimacs": formats.dimacs, "metis": formats.metis}


def _graph(edges: Edges, directed: bool | None, weighted: bool) -> Graph:
    m = len(edges.sources)
    labels = typed_labels([*edges.sources, *edges.targets, *edges.nodes])
    graph = build(
        labels[:m],
        labels[m : 2 * m],
        edges.weights if weighted else None,
        directed=edges.directed if directed is None else directed,
        nodes=labels[2 * m :],
    )
    return replace(graph, notes=tuple(edges.notes))


def read_graph(
    path: str | os.PathLike[str],
    *,
    directed: bool | None = None,
    source: Column = None,
    target: Column = None,
    weight: Column | bool = None,
    format: str | None = None,
) -> Graph:
    """Read an edge list, or a GML, DIMACS or METIS file; plain or compressed.

    Parameters
    ----------
    path : str or path
    directed : bool, optional
        By default what the file states. A plain edge list is directed.
    source, target, weight : str or int, optional
        Columns of an edge list, by name or by number from 0. ``weight=False`` ignores weights.
    format : {"table", "gml", "dimacs", "metis"}, optional
        By default judged from the content.

    Returns
    -------
    Graph
        Its labels are integers if every one is a plain integer, else text. Its ``repr`` says
        what was dropped or merged.
    """
    with unpack.naming(path) as file:
        text = unpack.decode(unpack.read_bytes(file))
        kind = sniff.graph_format(file, text) if format is None else one_of("format", format, ["table", *_PARSERS])
        if kind == "table":
            edges = formats.edge_list(text, source, target, weight)
        elif source is target is None and (weight is None or isinstance(weight, bool)):
            edges = _PARSERS[kind](text)
        else:
            raise InputError(f"a {kind} file has no columns; leave out source, target and weight")
        if weight is True and edges.weights is None:
            raise InputError("weight=True, but no weights were found; name their column")
        return _graph(edges, directed, weight is not False)
