"""`Graph`: a network that never changes once it is built.

Users know a node by its *label*, such as ``"ann"`` or ``17``. The algorithms know it by its *position* among the
sorted labels, which can index an array. An *arc* leads from its *tail* to its *head*. A directed edge is one arc,
and an undirected edge is two.
"""

from __future__ import annotations

import hashlib
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from .._checks import flag
from .._engine.arrays import Array, frozen, refrozen, row_starts
from ..errors import InputError
from . import conversions, edges
from .labels import locate, warn_if_index_is_meant

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Arcs(NamedTuple):
    """Arcs by position, sorted by tail and then head. Those out of `u` are ``indptr[u]:indptr[u + 1]``."""

    indptr: Array
    tails: Array
    heads: Array
    edge: Array  #: the edge that each arc comes from


class InArcs(NamedTuple):
    """The same arcs, sorted by head and then tail. Those into `v` are ``indptr[v]:indptr[v + 1]``."""

    indptr: Array
    tails: Array
    arc: Array  #: each one's number among the `Arcs`


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A network whose nodes keep the labels you gave them.

    Build one with a ``from_*`` method, `ripplebook.read_graph` or `ripplebook.datasets.load`.
    Nodes and edges are sorted by label, so the order of the input changes no result. Self-loops
    are dropped and repeated edges merged; their weights add up, except that an undirected edge
    listed once each way with equal weights counts once.

    Attributes
    ----------
    labels : pandas.Index
        The nodes, sorted.
    directed : bool
        Whether an edge leads only from its source to its target.
    weights : numpy.ndarray or None
        One weight per edge, in the order of `to_pandas`; None if the graph is unweighted.
    repeats : numpy.ndarray
        How many input rows gave each edge.
    self_loops : int
        How many input rows were dropped as self-loops.
    name : str
        The dataset's name, if it has one.
    notes : tuple of str
        What was assumed or left out when the graph was made.

    Examples
    --------
    >>> Graph.from_edges([("a", "b"), ("b", "a"), ("c", "c")], directed=False)
    <Graph: 3 nodes, 1 undirected edges, unweighted; 1 self-loops dropped; 1 repeats merged>
    """

    labels: pd.Index
    directed: bool
    _sources: Array  # the positions of each edge's ends; in an undirected graph the source is the lower
    _targets: Array
    weights: Array | None
    repeats: Array
    self_loops: int = 0
    name: str = ""
    notes: tuple[str, ...] = ()

    from_edges = classmethod(conversions.from_edges)
    from_igraph = classmethod(conversions.from_igraph)
    from_networkx = classmethod(conversions.from_networkx)
    from_pandas = classmethod(conversions.from_pandas)
    from_scipy = classmethod(conversions.from_scipy)

    to_igraph = conversions.to_igraph
    to_networkx = conversions.to_networkx
    to_pandas = conversions.to_pandas
    to_scipy = conversions.to_scipy

    def __post_init__(self) -> None:
        np.asarray(self.labels).flags.writeable = False  # an Index hands out its own array

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return len(self.labels)

    @property
    def n_edges(self) -> int:
        """The number of edges; an undirected one counts once."""
        return len(self._sources)

    @property
    def n_arcs(self) -> int:
        """The number of arcs; an undirected edge is two."""
        return self.n_edges if self.directed else 2 * self.n_edges

    def undirected(self) -> Graph:
        """Drop the directions.

        Returns
        -------
        Graph
            Two opposite arcs become one edge. Their weights add up, unless they are equal.

        Examples
        --------
        >>> Graph.from_edges([("a", "b", 2), ("b", "a", 3)]).undirected().weights
        array([5.])
        """
        if not self.directed:
            return self
        rows = edges.pack(self._sources, self._targets, directed=False)
        sources, targets, weights, repeats = edges.merge(rows, self.weights, self.repeats)
        return replace(self, directed=False, _sources=sources, _targets=targets, weights=weights, repeats=repeats)

    def __repr__(self) -> str:
        return f"<{self._summary(self.notes)}>"

    def _summary(self, notes: Iterable[str]) -> str:
        """Return one line with the graph's size, what was dropped from it, and the `notes`."""
        title = f"Graph {self.name}".strip()
        direction = "directed" if self.directed else "undirected"
        weighting = "unweighted" if self.weights is None else "weighted"
        facts = [f"{self.n_nodes:,} nodes, {self.n_edges:,} {direction} edges, {weighting}"]
        if self.self_loops:
            facts.append(f"{self.self_loops:,} self-loops dropped")
        merged = int(self.repeats.sum()) - self.n_edges
        if merged:
            facts.append(f"{merged:,} repeats merged")
        facts += [note for note in notes if note]
        return f"{title}: {'; '.join(facts)}"

    # The rest serves the library: it speaks of positions, which users never see.

    @classmethod
    def _from_columns(
        cls,
        sources: Iterable[Hashable],
        targets: Iterable[Hashable],
        weights: Iterable[Any] | None = None,
        *,
        directed: bool,
        nodes: Iterable[Hashable] = (),
    ) -> Graph:
        """Make a graph from the labels of each edge's ends, and of any further `nodes`."""
        directed = flag("directed", directed)
        labels, merged, self_loops = edges.from_columns(sources, targets, weights, nodes, directed)
        return cls(labels, directed, merged.sources, merged.targets, merged.weights, merged.repeats, self_loops)

    def _positions(self, nodes: Any) -> Array:
        """Return the positions of `nodes` in their order, each once. A lone label is a list of one."""
        if isinstance(nodes, str) or not isinstance(nodes, Iterable):
            nodes = [nodes]
        if isinstance(nodes, pd.Series):
            warn_if_index_is_meant(self.labels, nodes)
        distinct = dict.fromkeys(locate(self.labels, node) for node in nodes)
        return np.array(list(distinct), np.uint32)

    @cached_property
    def _arcs(self) -> Arcs:
        """The arcs out of each node."""
        tails = self._sources
        heads = self._targets
        edge = np.arange(self.n_edges, dtype=np.uint32)
        if not self.directed:
            # Edges are sorted with source < target. With the backward arcs put first,
            # a stable sort by tail therefore sorts the heads too.
            tails = np.concatenate([self._targets, self._sources])
            order = np.argsort(tails, kind="stable")
            tails = tails[order]
            heads = np.concatenate([self._sources, self._targets])[order]
            edge = np.tile(edge, 2)[order]
        return Arcs(row_starts(tails, self.n_nodes), frozen(tails), frozen(heads), frozen(edge))

    @cached_property
    def _in_arcs(self) -> InArcs:
        """The arcs into each node."""
        from .._engine.ragged import counting_sort  # only now, since reading a graph needs no numba

        arcs = self._arcs
        indptr = row_starts(arcs.heads, self.n_nodes)
        order = counting_sort(arcs.heads, indptr)
        return InArcs(indptr, frozen(arcs.tails[order]), frozen(order))

    def _adjacency(self) -> csr_array:
        """Return the matrix with a 1 for each arc, by tail and head."""
        from scipy.sparse import csr_array

        arcs = self._arcs
        shape = (self.n_nodes, self.n_nodes)
        return csr_array((np.ones(self.n_arcs), arcs.heads.astype(np.int32), arcs.indptr.astype(np.int32)), shape)

    @cached_property
    def _fingerprint(self) -> str:
        """A checksum of the nodes, edges and weights, by which caches and stored results know the graph."""
        digest = hashlib.sha256(repr((self.directed, self.labels.tolist())).encode())
        for array in (self._sources, self._targets, self.repeats, self.weights):
            digest.update(b"|" if array is None else array.tobytes())
        return digest.hexdigest()

    def __getstate__(self) -> dict[str, Any]:
        """Leave the arcs out of a pickle: they are large, and quick to make again."""
        return {name: value for name, value in vars(self).items() if name not in ("_arcs", "_in_arcs")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(refrozen(state))
        self.__post_init__()


#: Every conversion, reader and generator ends in this.
build = Graph._from_columns


def require_graph(graph: Any) -> None:
    """Refuse anything but a `Graph`, and say how to get one."""
    if not isinstance(graph, Graph):
        raise InputError(
            f"graph is a {type(graph).__module__}.{type(graph).__name__}; convert it with "
            "rb.Graph.from_networkx, from_igraph, from_pandas or from_edges, or use rb.read_graph"
        )
