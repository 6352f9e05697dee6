"""C2IM (Singh, Kumar, Singh and Biswas 2019): share the seeds among communities, and walk backwards in each.

The communities come from `communities.cda`, and `c2im_walk` chooses the seeds inside one.

The paper's text, pseudocode and worked example disagree. The defaults follow the example, and
the options give the pseudocode.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from itertools import islice
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from ..._checks import number, one_of
from ..._engine.arrays import Array
from ..._engine.streams import Rng, key_for
from ...communities import cda
from ...diffusion import Model
from ...diffusion.models import require_model
from ...graph import Graph, require_graph
from .. import ranking
from ..registry import OFFSET, Info, method
from .c2im_walk import Selector

__all__ = ["c2im_communities", "c2im_stages"]

_PAPER = "Singh, Kumar, Singh and Biswas 2019"

#: For each graph that still exists, its latest partitions by (delta, key, merge), each with the seconds that it took.
_partitions: WeakKeyDictionary[Graph, dict[tuple[float, int, str], tuple[Array, float]]] = WeakKeyDictionary()
_KEPT_PARTITIONS = 4


@method("c2im", _PAPER, nested=False)
def c2im(
    model: Model,
    k: int,
    key: np.uint64,
    info: Info,
    *,
    delta: float = -20,
    f: float = 0.8,
    r: float = 0.2,
    h: float = 0.8,
    quotas: str = "remainders",
    fill: str = "in-degree",
    walk: str = "table",
    barred: bool = False,
    merge: str = "random",
) -> Iterator[int]:
    """Share most seeds among CDA's communities by size, and choose the rest as ``c2im-wc`` does (Algorithm 4).

    Parameters
    ----------
    delta : float
        CDA merges communities whose gain is above this percentage; lower gives larger ones.
    f : float
        The share of the seeds that goes to the communities. The paper's experiments use 0.8, and its
        Algorithm 4 sets 0.9.
    r : float
        The share of a community that is non-desirable. The walk starts at those nodes.
    h : float
        The largest share of the non-desirable nodes that are hubs: those whose community points to
        them, and who point out of it.
    quotas : {"remainders", "floor"}
        How the communities' shares are rounded; the paper does not say.
    fill : {"in-degree", "out-degree"}
        Who else is non-desirable: by the paper's definition and example, or by its Algorithm 6.
    walk : {"table", "revisit", "by-probability"}
        As in the paper's Table 4.1; with the start nodes unvisited, as in Algorithm 7; or with
        neighbours by falling probability, as in Algorithm 4.
    barred : bool
        Never take a non-desirable node while others are left, as the prose says.
    merge : {"random", "best-pair"}
        In each step of CDA a random community joins its best partner, as in Algorithm 5; or the
        best pair of all merges, as the prose says.

    Examples
    --------
    Two triangles get a seed each.

    >>> import ripplebook as rb
    >>> triangles = rb.Graph.from_edges(map(tuple, ["ab", "bc", "ca", "xy", "yz", "zx"]))
    >>> sorted(rb.select(rb.IC(triangles, 0.1), 2, "c2im", f=1).seeds)
    ['a', 'x']
    """
    selector = Selector(model, r, h, fill, walk, barred)
    shared_seeds = int(round(number("f", f, 0, 1) * k, 9))
    one_of("quotas", quotas, ("remainders", "floor"))

    membership = find_communities(model.graph, delta, key, info, merge)
    scores = hub_scores(model.graph, membership)
    sizes = np.bincount(membership)
    info["communities"] = int(np.count_nonzero(sizes))

    by_size = np.argsort(-sizes, stable=True)
    if quotas == "remainders":
        counts = ranking.apportion(shared_seeds, sizes[by_size])
    else:
        counts = shared_seeds * sizes[by_size] // sizes.sum()
    has_seeds = counts > 0
    for community, count in zip(by_size[has_seeds], counts[has_seeds], strict=True):
        yield from islice(selector.seeds(membership == community, scores), count)

    everyone = np.ones(model.graph.n_nodes, bool)
    yield from selector.seeds(everyone, top_up=True)


@method("c2im-wc", _PAPER, nested=False)
def c2im_wc(
    model: Model,
    k: int,
    key: np.uint64,
    info: Info,
    *,
    r: float = 0.2,
    fill: str = "in-degree",
    walk: str = "table",
    barred: bool = False,
) -> Iterator[int]:
    """C2IM without communities: one walk over the whole graph (the paper's Algorithms 6 and 7).

    Parameters
    ----------
    r : float
        The share of all nodes that is non-desirable. The walk starts at those nodes.
    fill, walk, barred
        As for ``c2im``.

    Examples
    --------
    The walk starts at c, which has the most in-arcs, and a collects the most on the way back.

    >>> import ripplebook as rb
    >>> graph = rb.Graph.from_edges([("a", "b"), ("a", "c"), ("b", "c")])
    >>> rb.select(rb.IC(graph, 0.1), 1, "c2im-wc").seeds
    ['a']
    """
    selector = Selector(model, r=r, h=0, fill=fill, walk=walk, barred=barred)
    everyone = np.ones(model.graph.n_nodes, bool)
    return selector.seeds(everyone, top_up=True)


def find_communities(graph: Graph, delta: float, key: np.uint64, info: Info, merge: str = "random") -> Array:
    """Return each position's community by CDA, on the arcs without weights. The time goes into `info`.

    Runs for another k or model reuse the partition for this `delta`, `key` and `merge`, and are charged its time.
    """
    known = _partitions.setdefault(graph, {})
    settings = (number("delta", delta, -100, 100), int(key), one_of("merge", merge, cda.MERGES))
    if settings in known:
        membership, seconds = known[settings]
        info[OFFSET] = seconds
    else:
        start = time.perf_counter()
        membership = cda.communities(graph._adjacency(), delta, key, merge=merge)
        seconds = time.perf_counter() - start
        if len(known) == _KEPT_PARTITIONS:
            oldest = next(iter(known))
            del known[oldest]
        known[settings] = (membership, seconds)
    info["detection seconds"] = seconds
    return membership


def hub_scores(graph: Graph, membership: Array) -> Array:
    """Return each node's in-arcs from its own community, times its out-arcs that leave it."""
    arcs = graph._arcs
    within = membership[arcs.tails] == membership[arcs.heads]
    from_inside = np.bincount(arcs.heads[within], minlength=graph.n_nodes)
    to_outside = np.bincount(arcs.tails[~within], minlength=graph.n_nodes)
    return from_inside * to_outside


def c2im_communities(graph: Graph, delta: float = -20, rng: Rng = 0, *, merge: str = "random") -> pd.Series:
    """Return the communities that ``select(model, k, "c2im", rng)`` uses: CDA, the paper's Algorithm 5.

    Unlike ``communities.detect(graph, "cda")``, it keeps the arcs' directions and ignores their weights.

    Parameters
    ----------
    graph : Graph
    delta : float
        Communities merge if their gain is above this percentage; lower gives larger ones.
    rng : int, numpy.random.Generator or None
        Sets the order in which communities are tried.
    merge : {"random", "best-pair"}
        In each step a random community joins its best partner; or the best pair of all merges, as the
        paper's prose says. Then `rng` only orders the single nodes, for ties.

    Returns
    -------
    pandas.Series
        Each label's community, numbered from 0 in the order of their lowest labels.
        ``attrs["seconds"]`` is the time that CDA took; the first call of a program includes compiling.

    Examples
    --------
    >>> triangles = Graph.from_edges(map(tuple, ["ab", "bc", "ca", "xy", "yz", "zx"]))
    >>> c2im_communities(triangles).tolist()
    [0, 0, 0, 1, 1, 1]
    """
    require_graph(graph)
    info: Info = {}
    membership = find_communities(graph, delta, key_for(rng, "select"), info, merge)
    numbers, _ = pd.factorize(membership)
    found = pd.Series(numbers, graph.labels.rename("node"), name="community")
    found.attrs["seconds"] = info["detection seconds"]
    return found


def c2im_stages(
    model: Model,
    rng: Rng = 0,
    *,
    delta: float | None = -20,
    r: float = 0.2,
    h: float = 0.8,
    fill: str = "in-degree",
    walk: str = "table",
    merge: str = "random",
) -> pd.DataFrame:
    """Return what C2IM finds for each node before it takes seeds (the paper's Algorithms 5 to 7).

    Parameters
    ----------
    model : Model
        Such as `IC` or `LT`.
    rng : int, numpy.random.Generator or None
        The same `rng` gives the communities of ``select(model, k, "c2im", rng)``.
    delta : float or None
        As for `c2im_communities`. None takes the whole graph as one community, as ``c2im-wc`` does.
    r : float
        The share of each community that is non-desirable. The walk starts at those nodes.
    h : float
        The largest share of the non-desirable nodes that are hubs.
    fill : {"in-degree", "out-degree"}
        The degree by which the others are chosen.
    walk : {"table", "revisit", "by-probability"}
        Walk as in the paper's Table 4.1, its Algorithm 7 or its Algorithm 4.
    merge : {"random", "best-pair"}
        As for `c2im_communities`.

    Returns
    -------
    pandas.DataFrame
        By label: `community`; `hub score` (in-arcs from the community, times out-arcs that leave it);
        `non-desirable`; and `diffusion degree`, by which a community's seeds are taken. In a community
        where those overflow, they are logarithms. ``attrs["order"]`` lists the labels as the walks
        visit them, one community after another.

    Examples
    --------
    >>> import ripplebook as rb
    >>> graph = rb.Graph.from_edges([("a", "b"), ("a", "c"), ("b", "c")])
    >>> stages = c2im_stages(rb.IC(graph, 0.5), delta=None)
    >>> stages["diffusion degree"].to_dict()
    {'a': 1.5, 'b': 0.5, 'c': 0.0}
    >>> stages.attrs["order"]
    ['c', 'a', 'b']
    """
    require_model(model)
    graph = model.graph
    selector = Selector(model, r, h, fill, walk, barred=False)
    membership = np.zeros(graph.n_nodes, np.int64)
    if delta is not None:
        membership = c2im_communities(graph, delta, rng, merge=merge).to_numpy()
    scores = hub_scores(graph, membership)

    non_desirable = np.zeros(graph.n_nodes, bool)
    degrees = np.zeros(graph.n_nodes)
    order = []
    for community in np.unique(membership):
        inside = membership == community
        starts = selector.non_desirable(inside, scores)
        d, queue = selector.degrees(inside, starts)
        non_desirable[starts] = True
        degrees[inside] = d[inside]
        order.extend(graph.labels[queue].tolist())

    columns = {
        "community": membership,
        "hub score": scores,
        "non-desirable": non_desirable,
        "diffusion degree": degrees,
    }
    stages = pd.DataFrame(columns, graph.labels.rename("node"))
    stages.attrs["order"] = order
    return stages
