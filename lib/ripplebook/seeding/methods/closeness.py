"""Closeness: how few hops a node needs to reach the others.

It takes the distances between all pairs. So 64 breadth-first searches run together, one in each bit of a word, and a
node that several of them reach at the same distance is visited once.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._engine.arrays import Array
from ..._engine.jit import ONE, i64, kernel, popcount, stopped, u64
from ..._engine.threads import count_in_chunks, stop_signal
from ...diffusion import Model
from ..registry import Info, by_score

_SEARCHES = 64


class _Searches(NamedTuple):
    """One thread's room. The first three arrays have a word for each node, with a bit for each search."""

    seen: Array
    arrived: Array  #: the searches that got to the node at the present distance
    arriving: Array  #: and at the next; all zero between distances
    frontier: Array  #: the nodes at which some search has arrived
    next_frontier: Array


@by_score("closeness", "Wasserman and Faust 1994")
def closeness(model: Model, k: int, key: np.uint64, info: Info) -> Array:
    """Score a node by 1 / its mean distance to those that it reaches, times the share of the others that it reaches.

    Distances are hops along the arcs, from the node outwards. Without the share, a node in a tiny component would win.

    Examples
    --------
    >>> import ripplebook as rb
    >>> graph = rb.Graph.from_edges([("a", "b"), ("b", "c"), ("x", "y")])
    >>> rb.rank(graph, "closeness").round(2).to_dict()
    {'a': 0.33, 'b': 0.25, 'x': 0.25, 'c': 0.0, 'y': 0.0}
    """
    n = model.graph.n_nodes
    in_arcs = model.graph._in_arcs

    def scratch() -> _Searches:
        words = np.zeros((3, n), np.uint64)
        frontiers = np.empty((2, n + 1), np.uint32)
        return _Searches(*words, *frontiers)

    def work(first: int, last: int, sums: Array, searches: _Searches) -> None:
        searches.seen.fill(0)
        _add_distances(in_arcs, first, last, searches, sums[:n], sums[n:], stop_signal())

    reached, hops = count_in_chunks(work, n, 2 * n, scratch, most=_SEARCHES).reshape(2, n)
    return np.asarray(reached / np.maximum(hops, 1) * reached / max(n - 1, 1))


@kernel
def _add_distances(
    in_arcs: Any, first: int, last: int, searches: _Searches, reached: Array, hops: Array, signal: Array
) -> None:
    """Search backwards from the nodes `first` to `last`.

    By node, add to `reached` how many of them it reaches, and to `hops` its distances to them.
    """
    seen, arrived, arriving, frontier, next_frontier = searches
    size = last - first
    for bit in range(size):
        frontier[bit] = first + bit
        seen[first + bit] = ONE << u64(bit)
        arrived[first + bit] = ONE << u64(bit)

    distance = 0
    while size and not stopped(signal):
        distance += 1
        found = u64(0)
        for place in range(size):
            head = u64(frontier[place])
            here = arrived[head]
            for arc in range(u64(in_arcs.indptr[head]), u64(in_arcs.indptr[head + ONE])):
                # Write first and keep it only if new: a branch here would often be mispredicted.
                tail = in_arcs.tails[arc]
                new = here & ~seen[tail]
                next_frontier[found] = tail
                found += u64(new != 0) & u64(arriving[tail] == 0)
                arriving[tail] |= new

        size = i64(found)
        for place in range(size):
            node = next_frontier[place]
            frontier[place] = node
            arrived[node] = arriving[node]
            arriving[node] = 0
            seen[node] |= arrived[node]
            reached[node] += popcount(arrived[node])
            hops[node] += distance * popcount(arrived[node])
