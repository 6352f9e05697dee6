"""CIM, simplified: the best-connected nodes of the largest communities.

We know only the outline of the original (Chen, Zhu, Peng, Lee and Lee 2014), and leave out its last
phase, which swaps seeds under a heat diffusion model.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from .. import running
from ..communities import ties
from ..diffusion import Model
from ..graph import Array
from . import ranking
from .registry import Info, method


def similarities(net: ties.Ties) -> Array:
    """Return |N[u] ∩ N[v]| / √(|N[u]| · |N[v]|) for each edge, where a neighbourhood holds its own node."""
    a, b = (np.bincount(net.ends.ravel(), minlength=net.n) + 1)[net.ends].T
    jaccard = np.array(net.to_igraph().similarity_jaccard(pairs=net.ends.tolist(), loops=True))
    return np.rint(jaccard * (a + b) / (1 + jaccard)) / np.sqrt(a * b)


def clusters(net: ties.Ties) -> Array:
    """In rounds, join the communities that are each other's most similar, for as long as modularity rises.

    The similarity of two communities is the sum over the edges between them. Equally similar ones join at once.
    """
    membership, degree = np.arange(net.n), np.bincount(net.ends.ravel(), minlength=net.n).astype(float)
    (a, b), edges = net.ends.T, len(net.ends)
    # One complex number holds a pair's similarity and its edges, so that one sum merges both.
    pair = similarities(net) + 1j if edges else np.empty(0, complex)
    while len(pair):
        running.check()
        best = np.zeros(len(degree))
        for end in (a, b):
            np.maximum.at(best, end, pair.real)
        mutual = pair.real >= np.maximum(best[a], best[b]) - ranking.TIE
        links = coo_array((mutual[mutual], (a[mutual], b[mutual])), shape=(len(degree),) * 2)
        count, joined = connected_components(links, directed=False)
        a, b, merged = joined[a], joined[b], np.bincount(joined, degree)
        if pair.imag[a == b].sum() / edges <= (merged @ merged - degree @ degree) / (2 * edges) ** 2:
            break
        ends = np.minimum(a, b)[a != b], np.maximum(a, b)[a != b]
        left = coo_array((pair[a != b], ends), shape=(count, count)).tocsr().tocoo()
        (a, b), pair, degree, membership = left.coords, left.data, merged, joined[membership]
    return membership


@method("cim", "Chen, Zhu, Peng, Lee and Lee 2014, simplified", nested=False)
def cim(model: Model, k: int, key: np.uint64, info: Info) -> Iterator[int]:
    """Share the seeds by size among the significant communities, and take their candidates by out-degree.

    Of the k largest communities, those of at least their mean size are significant. Candidates are
    the top tenth of each by degree, and the lone nodes that link two.
    """
    net, degree = ties.of(model.graph, weights=False), np.diff(model.graph._arcs.indptr).astype(np.int64)
    membership, by_degree, taken = clusters(net), np.argsort(-degree, stable=True), np.zeros(net.n, bool)
    sizes = np.bincount(membership)
    largest = np.argsort(-sizes, stable=True)[:k]
    significant = largest[sizes[largest] >= sizes[largest].mean()]
    info |= {"communities": len(sizes), "significant": len(significant)}

    node, other = np.concatenate([net.ends, net.ends[:, ::-1]]).T
    linking = (sizes[membership[node]] == 1) & np.isin(membership[other], significant)
    node, beside = np.unique(np.array([node, membership[other]])[:, linking], axis=1)
    is_hub = np.bincount(node, minlength=net.n)[node] > 1
    for community, count in zip(significant, ranking.apportion(k, sizes[significant]), strict=True):
        candidate = np.zeros(net.n, bool)
        candidate[by_degree[membership[by_degree] == community][: -(-sizes[community] // 10)]] = True
        candidate[node[is_hub & (beside == community)]] = True
        chosen = by_degree[(candidate & ~taken)[by_degree]][:count]
        taken[chosen] = True
        yield from chosen.tolist()
    yield from by_degree[~taken[by_degree]][:k].tolist()
