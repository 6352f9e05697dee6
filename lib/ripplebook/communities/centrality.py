"""Key players, by Mapping Entropy Betweenness (MEB).

A node's betweenness is its share of the shortest paths between other nodes. MEB is high for a node
that lies on many such paths while its many neighbours lie on few.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from .._checks import number, whole
from .._engine.arrays import Array
from .._engine.streams import Rng, key_for
from ..graph import Graph, require_graph
from .betweenness import paths_through
from .undirected import edge_list

_MOST_EXACT_WORK = 3_000_000_000  # nodes and arcs that all searches read: a few seconds
_LEAST_SOURCES = 1000


def affordable_sources(graph: Graph) -> int | None:
    """Return the `sources` with which `key_players` takes seconds, not hours.

    Parameters
    ----------
    graph : Graph

    Returns
    -------
    int or None
        None, which asks for the exact values, if searches from all nodes read at most 3 billion nodes and arcs.
        Otherwise as many sources as that allows, but at least 1,000.

    Examples
    --------
    >>> path = Graph.from_edges([(1, 2), (2, 3)])
    >>> print(affordable_sources(path))
    None
    >>> key_players(path, sources=affordable_sources(path)).index.tolist()
    [2, 1, 3]
    """
    require_graph(graph)
    work_per_source = max(1, graph.n_nodes + graph.undirected().n_arcs)
    sources = max(_LEAST_SOURCES, _MOST_EXACT_WORK // work_per_source)
    return sources if sources < graph.n_nodes else None


def betweenness_from(count_paths: Callable[[Array], Array], n: int, sources: int | None, key: np.uint64) -> Array:
    """Return the betweenness of `n` nodes, from 0 to 1, by the paths from so many random `sources`, or from all.

    ``count_paths(nodes)`` gives, by node, the shortest paths from those nodes that pass through it.
    """
    n_sources = n if sources is None else min(n, whole("sources", sources))
    draws = np.random.PCG64(int(key)).random_raw(n)
    paths = count_paths(np.sort(np.argsort(draws)[:n_sources]))
    all_pairs = max(1, (n - 1) * (n - 2))
    sampled_pairs = all_pairs * n_sources / n
    return np.minimum(1, paths / sampled_pairs)


def key_players(graph: Graph, *, floor: float | None = None, sources: int | None = None, rng: Rng = 0) -> pd.Series:
    """Return each node's MEB, highest first (Gialampoukidis et al., EISIC 2016).

    MEB(v) = −b(v) · Σ ln b(u) over v's neighbours u, where b is the betweenness as a share of all
    pairs of other nodes. Directions and weights are ignored.

    Parameters
    ----------
    graph : Graph
    floor : float, optional
        A neighbour with b = 0, such as a leaf, would make the sum infinite, so it is left out.
        With a floor, every b under the logarithm counts as at least that.
    sources : int, optional
        Estimate b from this many random sources. The exact value takes a search from every node;
        `affordable_sources` says when that is too slow.
    rng : int, numpy.random.Generator or None
        Draws the `sources`.

    Returns
    -------
    pandas.Series
        MEB by label. Ties go to the higher betweenness, then the higher degree, then the lower label.

    Examples
    --------
    >>> key_players(Graph.from_edges([(1, 2), (2, 3), (3, 4), (4, 5)])).round(3).to_dict()
    {3: 0.924, 2: 0.203, 4: 0.203, 1: 0.0, 5: 0.0}
    """
    edges = edge_list(graph, weights=False)
    floor = 0.0 if floor is None else number("floor", floor, 0, 1, strict=True)
    betweenness = betweenness_from(partial(paths_through, edges), edges.n, sources, key_for(rng, "key players"))

    floored = np.maximum(betweenness, floor)
    information = -np.log(floored, out=np.zeros(edges.n), where=floored > 0)
    nodes = edges.ends.ravel()
    neighbours = edges.ends[:, ::-1].ravel()
    meb = betweenness * np.bincount(nodes, information[neighbours], edges.n)

    # The last key sorts first. Single precision keeps rounding errors from breaking ties.
    order = np.lexsort((-edges.degrees(), -betweenness.astype(np.float32), -meb.astype(np.float32)))
    return pd.Series(meb[order], graph.labels[order].rename("node"), name="meb")
