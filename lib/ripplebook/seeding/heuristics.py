"""The baselines that need a line or two: random, degree and PageRank."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..diffusion import Model
from ..errors import number
from . import ranking
from .registry import Info, method


@method("random", "")
def random(model: Model, k: int, key: np.uint64, info: Info) -> Iterable[int]:
    """Draw the seeds uniformly."""
    # Sorting raw bits, unlike numpy's shuffles, is the same in every version.
    return ranking.top(np.random.PCG64(int(key)).random_raw(model.graph.n_nodes) / 2.0**32, k)


@method("degree", "Kempe, Kleinberg and Tardos 2003")
def degree(model: Model, k: int, key: np.uint64, info: Info) -> Iterable[int]:
    """Take the largest out-degrees."""
    return ranking.top(np.diff(model.graph._arcs.indptr), k)


@method("pagerank", "Brin and Page 1998")
def pagerank(model: Model, k: int, key: np.uint64, info: Info, *, damping: float = 0.85) -> Iterable[int]:
    """Rank by PageRank against the arcs: a node votes for those who influence it, by probability."""
    import igraph

    damping, arcs = number("damping", damping, 0, 1, strict=True), model.graph._arcs
    votes = igraph.Graph(model.graph.n_nodes, zip(arcs.heads.tolist(), arcs.tails.tolist(), strict=True), True)
    scores = votes.pagerank(damping=damping, weights=model.probabilities.tolist())
    return ranking.top(np.array(scores), k)
