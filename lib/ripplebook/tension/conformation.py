"""`measure`: the opinions that people settle on among their neighbours, and the tension that is left.

Each node has a *latent* profile x, which is what it really thinks, and a *conformed* profile f, which
is what it says. It keeps setting f to the mean of its own x and its neighbours' f. In the limit
(I + L) f = x, where L is the graph's Laplacian.

Throughout the package, `adjacency` is a symmetric matrix of ones, and `x` and `f` have a row for each
node and a column for each attribute.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import cg

from .._checks import whole
from .._engine.arrays import Array
from ..errors import InputError
from ..graph import Graph, require_graph
from .profiles import checked_profiles

#: Up to this many nodes, the linear system is solved as a dense matrix.
_MOST_DENSE = 300


@dataclass(frozen=True, eq=False)
class Tension:
    """What `measure` returns.

    Attributes
    ----------
    total, inner, cross : float
        `total` = `inner` + `cross`, each summed over the nodes and the attributes.
    conformed : Series or DataFrame
        The settled profiles by label, in the shape of those given.
    by_node, by_attribute : DataFrame
        The three sums, with a row for each node or attribute.
    notes : tuple of str
        What was ignored or rescaled.
    """

    total: float
    inner: float
    cross: float
    conformed: pd.Series | pd.DataFrame = field(repr=False)
    by_node: pd.DataFrame = field(repr=False)
    by_attribute: pd.DataFrame = field(repr=False)
    notes: tuple[str, ...]


def adjacency_of(graph: Graph) -> csr_array:
    """Return the adjacency matrix of `graph` without directions or weights."""
    require_graph(graph)
    return graph.undirected()._adjacency()


def induced(adjacency: csr_array, members: Array) -> csr_array:
    """Return the adjacency matrix of the subgraph on the positions `members`."""
    return adjacency[members][:, members]


def _equilibrium(adjacency: csr_array, x: Array) -> Array:
    """Solve (I + L) f = x for f."""
    diagonal = 1 + adjacency.sum(axis=1)
    system = diags_array(diagonal) - adjacency
    if len(x) <= _MOST_DENSE:
        return np.linalg.solve(system.toarray(), x)
    # The factors of a large social graph are nearly dense, whereas conjugate gradients stay sparse.
    preconditioner = diags_array(1 / diagonal)
    columns = [cg(system, attribute, rtol=1e-14, M=preconditioner)[0] for attribute in x.T]
    return np.column_stack(columns)


def _averaged(adjacency: csr_array, x: Array, steps: int) -> Array:
    """Return f after `steps` rounds in which all nodes average at once, starting from f = x."""
    degrees = adjacency.sum(axis=1)[:, None]
    f = x
    for _ in range(steps):
        f = (x + adjacency @ f) / (1 + degrees)
    return f


def _inner_and_cross(adjacency: csr_array, x: Array, f: Array) -> tuple[Array, Array]:
    """Return the inner and the cross tension, each by node and attribute. An edge is felt at both ends."""
    inner = (x - f) ** 2
    tails, heads = adjacency.nonzero()
    cross = []
    for attribute in f.T:
        disagreement = (attribute[tails] - attribute[heads]) ** 2
        cross.append(np.bincount(tails, disagreement, len(x)))
    return inner, np.column_stack(cross)


def total_tension(adjacency: csr_array, x: Array) -> float:
    """Return the tension of a whole graph at its equilibrium."""
    f = _equilibrium(adjacency, x)
    return float(np.sum(_inner_and_cross(adjacency, x, f)))


def _sums(inner: Array, cross: Array, axis: int, index: pd.Index | None) -> pd.DataFrame:
    """Sum the tensions along `axis`, into a table whose rows are named by `index`."""
    columns = {"total": (inner + cross).sum(axis), "inner": inner.sum(axis), "cross": cross.sum(axis)}
    return pd.DataFrame(columns, index)


def measure(
    graph: Graph,
    profiles: Any,
    nodes: Iterable[Hashable] | None = None,
    *,
    steps: int | None = None,
    rescale: bool = False,
) -> Tension:
    """Let everyone average their own profile x with their neighbours' opinions f, and sum the disagreement.

    Inner tension is Σ (x − f)² over the nodes, and cross tension 2 Σ (fᵢ − fⱼ)² over the edges
    (Galbrun, Golshan, Gionis and Terzi 2017). Directions and weights are ignored.

    Parameters
    ----------
    graph : Graph
    profiles : dict, Series or DataFrame by label
        A number from 0 to 1 for each node, or one for each attribute.
    nodes : iterable of labels, optional
        Measure the subgraph that these induce.
    steps : int, optional
        Stop after this many rounds of averaging, from f = x. By default the limit is solved for.
    rescale : bool
        First stretch each attribute to [0, 1].

    Returns
    -------
    Tension
        `total`, `inner` and `cross`; the same `by_node` and `by_attribute`; the `conformed` profiles
        f; and `notes` on what was ignored or rescaled.

    Examples
    --------
    >>> found = measure(Graph.from_edges([("a", "b"), ("b", "c")]), {"a": 0, "b": 0.5, "c": 1})
    >>> round(found.total, 6), found.conformed.round(6).tolist()
    (0.375, [0.25, 0.5, 0.75])
    """
    adjacency = adjacency_of(graph)
    members = np.arange(graph.n_nodes) if nodes is None else np.sort(graph._positions(nodes))
    if not len(members):
        raise InputError("nodes is empty; give at least one label, or None for all")
    x, attributes, notes = checked_profiles(graph, profiles, members, rescale)
    adjacency = induced(adjacency, members)

    f = _equilibrium(adjacency, x) if steps is None else _averaged(adjacency, x, whole("steps", steps, 0))
    inner, cross = _inner_and_cross(adjacency, x, f)

    labels = graph.labels[members].rename("node")
    if attributes is None:
        conformed = pd.Series(f[:, 0], labels, name="conformed")
    else:
        conformed = pd.DataFrame(f, labels, attributes)
    return Tension(
        total=float(inner.sum() + cross.sum()),
        inner=float(inner.sum()),
        cross=float(cross.sum()),
        conformed=conformed,
        by_node=_sums(inner, cross, axis=1, index=labels),
        by_attribute=_sums(inner, cross, axis=0, index=attributes),
        notes=notes,
    )
