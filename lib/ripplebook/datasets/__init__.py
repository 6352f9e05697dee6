"""Real graphs by name. `catalogue` lists them and `load` returns one."""

from __future__ import annotations

import pandas as pd

from ..graph import Graph
from . import entries, files

__all__ = ["catalogue", "load"]


def load(name: str) -> Graph:
    """Return a graph of the catalogue, with its node and edge counts checked.

    A graph that is not embedded comes from the folder ``RIPPLEBOOK_DATA``, else from the cache,
    else by download. If none has it, the error says which file to put where.

    Examples
    --------
    >>> load("karate")
    <Graph karate: 34 nodes, 78 undirected edges, unweighted>
    """
    return files.obtain(entries.named(name))


def catalogue() -> pd.DataFrame:
    """Return the datasets by name, with their counts, source, citation, terms and whereabouts."""
    shown = ("title", "nodes", "edges", "directed", "stand_in_for", "source", "citation", "terms")
    rows = {
        name: {column: getattr(entry, column) for column in shown} | {"where": files.whereabouts(entry)}
        for name, entry in entries.read().items()
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("name")
