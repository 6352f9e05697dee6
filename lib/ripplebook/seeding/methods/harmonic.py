"""The k nodes of highest harmonic centrality, which is the sum of 1 / distance to all other nodes.

A breadth-first search from every node would take long on a large graph. But after each level of a
search, the score still to come has an upper bound, and the search can stop once the node cannot be
among the best k so far (Bergamini et al. 2019).
"""

from __future__ import annotations

import heapq
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..._engine.arrays import Array
from ..._engine.jit import ONE, i64, kernel, stopped, u64
from ..._engine.threads import check_stop, stop_signal
from ...diffusion import Model
from .. import ranking
from ..registry import Info, by_score

#: The score to beat is raised after this many searches.
_BATCH = 256
#: Stands for the score of a node that cannot be among the best. It is below every true score.
_OUT = -1.0


class _LevelSearch(NamedTuple):
    """A graph, with room for breadth-first searches."""

    indptr: Array
    heads: Array
    directed: bool
    component_size: Array  #: by node: no search from it finds more nodes than this
    seen: Array  #: by node: all zero between searches
    queue: Array


@by_score("harmonic", "Marchiori and Latora 2000")
def harmonic(model: Model, k: int, key: np.uint64, info: Info) -> Array:
    """Take the largest Σ 1/distance, counting hops along the arcs from the node outwards.

    Examples
    --------
    >>> import ripplebook as rb
    >>> path = rb.Graph.from_edges([(1, 2), (2, 3), (3, 4), (4, 5)], directed=False)
    >>> rb.select(rb.IC(path, 0.1), 1, "harmonic").seeds
    [3]
    """
    graph = model.graph
    arcs = graph._arcs
    n = graph.n_nodes
    matrix = graph._adjacency()
    _, component = connected_components(matrix, directed=False)
    search = _LevelSearch(
        indptr=arcs.indptr,
        heads=arcs.heads,
        directed=graph.directed,
        component_size=np.bincount(component)[component],
        seen=np.zeros(n, np.uint8),
        queue=np.empty(n + 1, np.uint32),
    )

    # Likely winners go first, since they raise the score to beat for the rest.
    short_walks = matrix @ (1.0 + np.diff(arcs.indptr))  # of one or two arcs, from each node
    order = np.argsort(-short_walks, kind="stable")

    scores = np.empty(n)
    best_scores: list[float] = []
    to_beat = _OUT
    info["arcs read"] = 0
    for sources in np.split(order, range(k, n, _BATCH)):  # the first batch has k nodes
        info["arcs read"] += _score_all(search, sources, to_beat, scores, stop_signal())
        check_stop()
        best_scores = heapq.nlargest(k, best_scores + scores[sources].tolist())
        to_beat = best_scores[-1] - 2 * ranking.TIE  # a node that ties must be scored in full
    return scores


@kernel
def _score_all(search: _LevelSearch, sources: Array, to_beat: float, scores: Array, signal: Array) -> Any:
    """Write the `_score` of each of the `sources` to `scores`, which is by node; return how many arcs were read."""
    arcs_read = 0
    for source in sources:
        if stopped(signal):
            break
        scores[source], arcs = _score(search, source, to_beat)
        arcs_read += arcs
    return arcs_read


@kernel
def _score(search: _LevelSearch, source: Any, to_beat: float) -> Any:
    """Return Σ 1/distance from `source`, or `_OUT` as soon as it must be below `to_beat`; and the arcs read."""
    indptr, heads, directed, component_size, seen, queue = search
    queue[0] = source
    seen[source] = 1
    level_start = u64(0)
    size = ONE
    distance = 1  # of the level to be found next
    total = 0.0
    arcs_read = 0
    while level_start < size:
        level_end = size
        level_arcs = 0
        for i in range(level_start, level_end):
            u = u64(queue[i])
            level_arcs += i64(indptr[u + ONE] - indptr[u])

        # At best, every arc out of this level finds a new node, and all other nodes lie one level further.
        outward_arcs = level_arcs
        if not directed and distance > 1:
            outward_arcs -= i64(level_end - level_start)  # each node has an arc back to where it was found
        unseen = component_size[source] - i64(size)
        near = min(unseen, outward_arcs)
        if total + near / distance + (unseen - near) / (distance + 1) < to_beat:
            total = _OUT
            break

        for i in range(level_start, level_end):
            u = u64(queue[i])
            for arc in range(u64(indptr[u]), u64(indptr[u + ONE])):
                # Write first and keep it only if new: a branch here would often be mispredicted.
                v = heads[arc]
                queue[size] = v
                size += u64(seen[v] == 0)
                seen[v] = 1
        total += i64(size - level_end) / distance
        arcs_read += level_arcs
        level_start = level_end
        distance += 1
    for i in range(size):
        seen[queue[i]] = 0
    return total, arcs_read
