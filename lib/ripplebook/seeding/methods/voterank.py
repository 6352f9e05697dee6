"""VoteRank (Zhang, Chen, Dong and Zhao 2016): nodes elect seeds one at a time, and those near a seed lose their say."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...diffusion import Model
from .. import ranking
from ..registry import NOTE, Info, method


@method("voterank", "Zhang, Chen, Dong and Zhao 2016")
def voterank(model: Model, k: int, key: np.uint64, info: Info) -> Iterator[int]:
    """Take the node with the most votes from its out-neighbours, again and again.

    Each node's vote starts with the weight 1. A seed's falls to 0, and that of each of its out-neighbours by
    1 / the mean out-degree. Once no candidate gets a vote, the remaining seeds go by out-degree.

    Examples
    --------
    Node b has more arcs than x, but its voters have already elected a.

    >>> import ripplebook as rb
    >>> graph = rb.Graph.from_edges(map(tuple, ["ac", "ad", "ae", "bc", "bd", "xy"]))
    >>> rb.select(rb.IC(graph, 0.1), 2, "voterank").seeds
    ['a', 'x']
    """
    graph = model.graph
    arcs = graph._arcs
    votes_for = graph._adjacency().T.tocsr()  # a row for each voter
    degrees = np.diff(arcs.indptr).astype(float)
    weakening = graph.n_nodes / max(1, graph.n_arcs)
    weights = np.ones(graph.n_nodes)
    votes = degrees.copy()
    elected = 0
    while votes.max() > ranking.TIE:
        seed = ranking.best(votes)
        yield seed
        elected += 1
        votes[seed] = -np.inf
        voters = np.append(arcs.heads[arcs.indptr[seed] : arcs.indptr[seed + 1]], seed)
        lost = np.minimum(weights[voters], weakening)
        lost[-1] = weights[seed]
        weights[voters] -= lost
        votes -= lost @ votes_for[voters]

    info[NOTE] = f"the votes ran out after {elected:,} seeds, so the rest are those of the largest out-degree"
    degrees[votes == -np.inf] = -1
    yield from ranking.top(degrees, k)[: k - elected]
