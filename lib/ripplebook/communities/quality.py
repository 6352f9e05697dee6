"""How well a partition fits a graph, judged by the edges alone.

Modularity and the map equation both follow from a random walk along the edges: a good partition is
one whose communities the walker seldom leaves.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from scipy.special import xlogy

from .._engine.arrays import Array
from ..errors import InputError
from ..graph import Graph
from . import partitions
from .undirected import EdgeList, edge_list


def _flows(edges: EdgeList, membership: Array) -> tuple[Array, Array, Array]:
    """Return a random walk's share of steps that start at each node, start in each community, and leave each."""
    if not len(edges.ends):
        raise InputError("the graph has no edges, so no partition fits it better than another; give a graph with edges")
    first, second = membership[edges.ends].T

    # Each edge is walked equally often from both ends, so these have two entries for it.
    start = edges.ends.ravel()
    flow = np.repeat(edges.strengths / (2 * edges.strengths.sum()), 2)
    crosses = np.repeat(first != second, 2)

    at_node = np.bincount(start, flow, edges.n)
    in_community = np.bincount(membership, at_node)
    leaving = np.bincount(membership[start], np.where(crosses, flow, 0), len(in_community))
    return at_node, in_community, leaving


def modularity_of(edges: EdgeList, membership: Array) -> float:
    """Return the modularity of `membership`, which has a community number for each node of `edges`."""
    _, in_community, leaving = _flows(edges, membership)
    staying = in_community - leaving
    return float((staying - in_community**2).sum())


def modularity(graph: Graph, found: Any, *, weights: bool = True) -> float:
    """Return the share of the weight inside communities, less what chance would put there.

    After Newman and Girvan (2004). The graph is read as by `detect`.

    Parameters
    ----------
    graph : Graph
    found : Series, dict, one-column DataFrame, or list of sets
        Each label's community, or each community's labels. Every node must be in exactly one.
    weights : bool
        False ignores the weights.

    Returns
    -------
    float
        From −1/2 to 1; higher is better. One community of all nodes has 0.

    Examples
    --------
    >>> triangles = Graph.from_edges(map(tuple, ["ab", "bc", "ca", "cd", "de", "ef", "fd"]))
    >>> round(modularity(triangles, [set("abc"), set("def")]), 3)
    0.357
    """
    edges = edge_list(graph, weights)
    membership = partitions.complete("found", found, graph.labels)
    return modularity_of(edges, membership)


def _plogp(shares: Any) -> float:
    """Return Σ p · log₂ p over the `shares`, to which a share of 0 adds nothing."""
    return float(np.sum(xlogy(shares, shares))) / math.log(2)


def codelength(graph: Graph, found: Any, *, weights: bool = True) -> float:
    """Return the two-level map equation, which Infomap minimises.

    After Rosvall and Bergstrom (2008). A random walk is described with one codebook for entering
    communities, and one in each community for its nodes and for leaving it. The graph is read as by `detect`.

    Parameters
    ----------
    graph : Graph
    found : Series, dict, one-column DataFrame, or list of sets
        Each label's community, or each community's labels. Every node must be in exactly one.
    weights : bool
        False ignores the weights.

    Returns
    -------
    float
        Bits per step of the walk; lower is better.

    Examples
    --------
    >>> triangles = Graph.from_edges(map(tuple, ["ab", "bc", "ca", "cd", "de", "ef", "fd"]))
    >>> round(codelength(triangles, [set("abc"), set("def")]), 3)
    2.321
    >>> round(codelength(triangles, [set("abcdef")]), 3)
    2.557
    """
    edges = edge_list(graph, weights)
    membership = partitions.complete("found", found, graph.labels)
    at_node, in_community, leaving = _flows(edges, membership)
    return _plogp(leaving.sum()) - 2 * _plogp(leaving) - _plogp(at_node) + _plogp(leaving + in_community)


def cohesion(graph: Graph, found: Any) -> dict[str, float]:
    """Return the two measures of C2IM's Fig. 4.4, on the graph without directions or weights.

    Parameters
    ----------
    graph : Graph
    found : Series, dict, one-column DataFrame, or list of sets
        Each label's community, or each community's labels. Every node must be in exactly one.

    Returns
    -------
    dict
        `wfc` is (2 / n) · Σ edges inside C / (size of C − 1), which is 1 for cliques; a single node adds 0.
        `pml` is the percentage of edges that join two communities.

    Examples
    --------
    >>> path = Graph.from_edges([("a", "b"), ("b", "c")])
    >>> measures = cohesion(path, [{"a", "b"}, {"c"}])
    >>> round(measures["wfc"], 3), measures["pml"]
    (0.667, 50.0)
    """
    edges = edge_list(graph, weights=False)
    membership = partitions.complete("found", found, graph.labels)
    sizes = np.bincount(membership)
    first, second = membership[edges.ends].T
    crosses = first != second
    edges_inside = np.bincount(first[~crosses], minlength=len(sizes))
    wfc = 2 / edges.n * (edges_inside / np.maximum(sizes - 1, 1)).sum()
    pml = 100 * float(crosses.sum()) / max(1, len(crosses))
    return {"wfc": float(wfc), "pml": pml}
