"""The baselines that need a few lines: random, degree, degree discount and PageRank.

None of them simulates a cascade, so they are fast, and they are what a better method has to beat.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..._checks import flag, number
from ..._engine.arrays import Array
from ...diffusion import IC, SIR, Model
from .. import ranking
from ..registry import NOTE, Info, by_score, method
from .centralities import reversed_igraph


@by_score("random", "")
def random(model: Model, k: int, key: np.uint64, info: Info) -> Array:
    """Draw the seeds uniformly.

    Examples
    --------
    >>> import ripplebook as rb
    >>> model = rb.IC(rb.datasets.load("karate"), 0.1)
    >>> rb.select(model, 3, "random", rng=1).seeds == rb.select(model, 3, "random", rng=1).seeds
    True
    """
    info[NOTE] = "these seeds are one draw, and the interval of their spread leaves out the luck of that draw"
    # Sorting raw bits, unlike numpy's shuffles, is the same in every version.
    bits = np.random.PCG64(int(key)).random_raw(model.graph.n_nodes)
    return bits / 2.0**32


@by_score("degree", "Kempe, Kleinberg and Tardos 2003")
def degree(model: Model, k: int, key: np.uint64, info: Info) -> Array:
    """Take the largest out-degrees.

    Examples
    --------
    >>> import ripplebook as rb
    >>> rb.select(rb.IC(rb.datasets.load("karate"), 0.1), 3, "degree").seeds
    [33, 0, 32]
    """
    return np.diff(model.graph._arcs.indptr).astype(np.int64)


@method("degree-discount", "Chen, Wang and Yang 2009", models=(IC, SIR))
def degree_discount(
    model: Model, k: int, key: np.uint64, info: Info, *, p: float | None = None, directed: bool = False
) -> Iterable[int]:
    """Take the largest out-degree again and again, `discounted` for the seeds so far (the paper's Algorithm 4).

    Parameters
    ----------
    p : float, optional
        The one probability that the discount assumes for all arcs. By default, the model's mean.
    directed : bool
        The paper's graphs are undirected, so it discounts a seed's out-neighbours as if each pointed back at the seed.
        True counts the arcs from seeds and those to seeds apart. On an undirected graph both give the same seeds.

    Examples
    --------
    Node b has more arcs than x, but a may reach it anyway.

    >>> import ripplebook as rb
    >>> graph = rb.Graph.from_edges(map(tuple, ["ab", "ac", "ad", "bc", "bd", "xy"]))
    >>> rb.select(rb.IC(graph, 0.1), 2, "degree-discount").seeds
    ['a', 'x']
    """
    mean_probability = model.probabilities.sum() / max(1, model.graph.n_arcs)
    p = mean_probability if p is None else number("p", p, 0, 1)
    arcs = model.graph._arcs
    degrees = np.diff(arcs.indptr).astype(float)
    directed = flag("directed", directed)
    if model.graph.directed and not directed:
        info[NOTE] = "it discounts a seed's out-neighbours as if they pointed back; its option directed=True does not"
    back = model.graph._in_arcs if directed else None
    from_seeds = np.zeros(len(degrees))
    to_seeds = np.zeros(len(degrees)) if directed else from_seeds
    scores = degrees.copy()
    while True:
        seed = ranking.best(scores)
        yield seed
        scores[seed] = -np.inf
        neighbours = arcs.heads[arcs.indptr[seed] : arcs.indptr[seed + 1]]
        from_seeds[neighbours] += 1
        if back:
            tails = back.tails[back.indptr[seed] : back.indptr[seed + 1]]
            to_seeds[tails] += 1
            neighbours = np.concatenate([neighbours, tails])
        neighbours = neighbours[scores[neighbours] > -np.inf]  # those that are not seeds
        scores[neighbours] = discounted(degrees[neighbours], from_seeds[neighbours], to_seeds[neighbours], p)


def discounted(degree: Array, from_seeds: Array, to_seeds: Array, p: float) -> Array:
    """Return what is left of the out-`degree` of a node with so many arcs `from_seeds` and `to_seeds`.

    If arcs have the probability `p`, the node adds (1 − p)^from_seeds · (1 + (degree − to_seeds) · p) to the spread.
    That is about 1 + p times the result.
    """
    return degree - (from_seeds + to_seeds) - (degree - to_seeds) * from_seeds * p


@by_score("pagerank", "Brin and Page 1998")
def pagerank(model: Model, k: int, key: np.uint64, info: Info, *, damping: float = 0.85) -> Array:
    """Rank by PageRank against the arcs: a node votes for those who influence it, by probability.

    Parameters
    ----------
    damping : float
        The chance that the random walk follows an arc, and does not jump to a random node.

    Examples
    --------
    >>> import ripplebook as rb
    >>> graph = rb.Graph.from_edges([("c", "b"), ("b", "a")])
    >>> rb.select(rb.IC(graph, 0.1), 2, "pagerank").seeds
    ['c', 'b']
    """
    damping = number("damping", damping, 0, 1, strict=True)
    votes = reversed_igraph(model.graph)
    return np.array(votes.pagerank(damping=damping, weights=model.probabilities.tolist()))
