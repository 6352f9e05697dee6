"""The classic centralities that papers on spreading use as baselines: k-shell, h-index, eigenvector and betweenness.

They count arcs, and ignore weights and probabilities. In a directed graph they look outwards, the way that influence
goes; pass ``graph.undirected()`` to ignore directions.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ..._engine.arrays import Array
from ..._engine.threads import check_stop
from ...communities.betweenness import paths_through
from ...communities.centrality import betweenness_from
from ...communities.undirected import edge_list
from ...diffusion import Model
from ...graph import Graph
from ..registry import NOTE, Info, by_score

if TYPE_CHECKING:
    import igraph

_MOST_ROUNDS = 10_000  # of the power iteration
_SETTLED = 1e-13
_BATCH_WORK = 20_000_000  # nodes and arcs that igraph reads in one call, which nothing can interrupt


def reversed_igraph(graph: Graph) -> igraph.Graph:
    """Return the arcs of `graph` in their order, each turned around."""
    import igraph  # slow to load, and most methods do without it

    arcs = graph._arcs
    return igraph.Graph(graph.n_nodes, zip(arcs.heads.tolist(), arcs.tails.tolist(), strict=True), directed=True)


@by_score("k-shell", "Kitsak et al. 2010")
def k_shell(model: Model, k: int, key: np.uint64, info: Info) -> Array:
    """Score a node by the largest s for which it is in a subgraph whose nodes all have s or more out-neighbours there.

    Whole shells tie, and in a directed graph without cycles all scores are 0.

    Examples
    --------
    >>> import ripplebook as rb
    >>> triangle_with_tail = rb.Graph.from_edges(map(tuple, ["ab", "bc", "cd", "db"]), directed=False)
    >>> rb.rank(triangle_with_tail, "k-shell").to_dict()
    {'b': 2, 'c': 2, 'd': 2, 'a': 1}
    """
    return np.array(reversed_igraph(model.graph).coreness("in"))


@by_score("h-index", "Lü, Zhou, Zhang and Stanley 2016")
def h_index(model: Model, k: int, key: np.uint64, info: Info) -> Array:
    """Score a node by the largest h for which h of its out-neighbours have an out-degree of h or more.

    Examples
    --------
    >>> import ripplebook as rb
    >>> path = rb.Graph.from_edges([(1, 2), (2, 3), (3, 4), (4, 5)], directed=False)
    >>> rb.rank(path, "h-index").to_dict()
    {3: 2, 1: 1, 2: 1, 4: 1, 5: 1}
    """
    arcs = model.graph._arcs
    head_degrees = np.diff(arcs.indptr).astype(np.int64)[arcs.heads]
    # Sort each node's neighbours by falling degree. The i-th of them counts if its degree is at least i.
    falling = head_degrees[np.lexsort((-head_degrees, arcs.tails))]
    place = 1 + np.arange(len(falling)) - arcs.indptr[arcs.tails]
    return np.bincount(arcs.tails[falling >= place], minlength=model.graph.n_nodes)


@by_score("eigenvector", "Bonacich 1972")
def eigenvector(model: Model, k: int, key: np.uint64, info: Info) -> Array:
    """Score a node in proportion to the sum of its out-neighbours' scores, with squares that sum to 1.

    From equal scores, each round adds to a node the scores of its out-neighbours. That has one limit on any graph,
    where a solver for eigenvectors may have a choice. Only the nodes that reach the part with the largest eigenvalue
    keep a score, so other components get 0. ``info["rounds"]`` counts the rounds.

    Examples
    --------
    >>> import ripplebook as rb
    >>> path = rb.Graph.from_edges([("a", "b"), ("b", "c")], directed=False)
    >>> rb.rank(path, "eigenvector").round(3).to_dict()
    {'b': 0.707, 'a': 0.5, 'c': 0.5}
    """
    matrix = model.graph._adjacency()
    scores = np.ones(model.graph.n_nodes)
    for done in range(_MOST_ROUNDS):
        info["rounds"] = done + 1
        check_stop()
        before = scores
        scores = before + matrix @ before  # without its own score, a bipartite graph would swing for ever
        scores /= np.sqrt(np.square(scores).sum())
        if np.abs(scores - before).max() < _SETTLED:
            return scores
    info[NOTE] = (
        f"the eigenvector had not settled after {_MOST_ROUNDS:,} rounds, as on long chains and on directed graphs "
        "without cycles, so its scores are those of the last round"
    )
    return scores


@by_score("betweenness", "Freeman 1977")
def betweenness(model: Model, k: int, key: np.uint64, info: Info, *, sources: int | None = None) -> Array:
    """Score a node by its share of the shortest paths along the arcs, averaged over all pairs of other nodes.

    A pair without a path adds nothing.

    Parameters
    ----------
    sources : int, optional
        Estimate the scores from the paths that start at this many random nodes. The exact ones take a search from
        every node.

    Examples
    --------
    >>> import ripplebook as rb
    >>> rb.rank(rb.Graph.from_edges([("a", "b"), ("b", "c")]), "betweenness").to_dict()
    {'b': 0.5, 'a': 0.0, 'c': 0.0}
    """
    graph = model.graph
    if graph.directed:
        count_paths = partial(_directed_paths_through, graph)
    else:
        count_paths = partial(paths_through, edge_list(graph, weights=False))
    return betweenness_from(count_paths, graph.n_nodes, sources, key)


def _directed_paths_through(graph: Graph, sources: Array) -> Array:
    """Do as `paths_through`, along the arcs. The `sources` go in batches, between which a time budget can stop it."""
    network = reversed_igraph(graph)
    network.reverse_edges()
    batch = max(1, _BATCH_WORK // (graph.n_nodes + graph.n_arcs))
    paths = np.zeros(graph.n_nodes)
    for first in range(0, len(sources), batch):
        paths += network.betweenness(sources=sources[first : first + batch].tolist())
        check_stop()
    return paths
