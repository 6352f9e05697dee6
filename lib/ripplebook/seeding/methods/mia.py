"""MIA (Chen, Wang and Wang 2010): influence on each node is computed in the tree of the likeliest paths into it.

In a tree, a node's children try to activate it independently, so one pass from the leaves gives every
chance. Each target gets such a tree, and `regions.greedy` chooses seeds for the sum over all targets.
On a topic-aware model this is the baseline that the C2IM paper calls TIM.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..._engine import heap
from ..._engine.arrays import Array
from ..._engine.jit import kernel, stopped
from ..._engine.ragged import Lists
from ..._engine.threads import stop_signal
from ...diffusion import IC, LT, SIR, Model
from ...graph import Graph
from ..local_influence import regions
from ..registry import Info, method

#: Marks a node that is in the tree. It is above any chance, so no further path replaces the node's own.
_IN_TREE = 2.0


@method("mia", "Chen, Wang and Wang 2010", models=(IC, LT, SIR))
def mia(model: Model, k: int, key: np.uint64, info: Info, *, theta: float = 1 / 320) -> Iterator[int]:
    """Join the likeliest paths into each node into a tree, and run greedy on the sum (the paper's Algorithm 4).

    It is made for IC, and reads LT weights as if they were IC probabilities.

    Parameters
    ----------
    theta : float
        The least probability of a path that counts. Lower gives larger trees, and is slower.

    Examples
    --------
    >>> import ripplebook as rb
    >>> graph = rb.Graph.from_edges([("a", "b"), ("b", "c"), ("x", "y")])
    >>> rb.select(rb.IC(graph, 0.5), 2, "mia").seeds
    ['a', 'x']
    """
    graph = model.graph
    probability = model.probabilities[graph._in_arcs.arc]
    trees = _all_trees(graph, probability, regions.least_influence(theta))
    info["tree nodes"] = len(trees.nodes)
    n = graph.n_nodes
    values = _TreeValues(all_fail=np.empty(n), certain=np.empty(n, np.int64), inactive=np.empty(n), alpha=np.empty(n))

    def credit(targets: Array, is_seed: Array, sign: float, gain: Array) -> None:
        _credit(trees, probability, targets, is_seed, sign, gain, values, stop_signal())

    return regions.greedy(Lists(trees.starts, trees.nodes), credit)


class _TreeSource(NamedTuple):
    """The in-arcs of the graph that trees are cut from."""

    indptr: Array
    tails: Array
    probability: Array


class _Trees(NamedTuple):
    """Many trees. Each lists its nodes, target first and parents before children. A node's *place* is its index."""

    starts: Array  #: by target: where its tree starts in the other arrays
    nodes: Array
    parent: Array  #: beside `nodes`: the place of the next node on its path to the target
    arc: Array  #: beside `nodes`: the number, among the in-arcs, of its arc to the parent


class _TreeScratch(NamedTuple):
    """What one thread needs to build a tree."""

    chance: Array  #: by node: of its likeliest path so far, or `_IN_TREE`. Zero between targets
    parent: Array  #: by node: as in `_Trees`, for that path
    arc: Array  #: likewise
    heap_keys: Array
    heap_nodes: Array


class _TreeValues(NamedTuple):
    """By place in the tree in hand.

    A child that cannot fail is counted in `certain` and left out of `all_fail`, since a factor of 0
    could not be divided out of the product again.
    """

    all_fail: Array  #: the chance that none of the other children activates the node
    certain: Array  #: how many children activate it for certain
    inactive: Array  #: its chance to stay inactive (1 − the paper's ap)
    alpha: Array  #: by how much the target's chance rises for each unit that this node's does (the paper's α)


def _all_trees(graph: Graph, probability: Array, least: float) -> _Trees:
    """Return each target's tree of the paths with at least the chance `least`. `probability` is by in-arc."""
    n = graph.n_nodes
    m = graph.n_arcs
    source = _TreeSource(graph._in_arcs.indptr, graph._in_arcs.tails, probability)

    def new_scratch() -> tuple[_TreeScratch, Array]:
        parent, arc = np.zeros((2, n), np.uint32)
        scratch = _TreeScratch(np.zeros(n), parent, arc, np.empty(m + 2), np.empty(m + 2, np.uint32))
        return scratch, np.empty((3, n + regions.SPARE_ENTRIES), np.uint32)

    def build_block(first: int, last: int, lent: tuple[_TreeScratch, Array]) -> list[Array]:
        scratch, (nodes, parent, arc) = lent
        starts = np.zeros(last - first + 1, np.int64)
        built = _build(source, first, last, least, scratch, _Trees(starts, nodes, parent, arc), stop_signal())
        end = starts[built]
        return [np.diff(starts[: built + 1]), nodes[:end], parent[:end], arc[:end]]

    sizes, nodes, parent, arc = regions.build(n, build_block, new_scratch, "the trees")
    return _Trees(regions.starts_of(sizes), nodes, parent, arc)


@kernel
def _build(
    source: _TreeSource, first: int, last: int, least: float, scratch: _TreeScratch, trees: _Trees, signal: Array
) -> Any:
    """Write to `trees` those of the targets from `first` to before `last`, while any would fit; return how many."""
    n = len(scratch.chance)
    end = 0
    for built in range(last - first):
        if end + n > len(trees.nodes) or stopped(signal):
            return built
        end = _grow(source, first + built, least, scratch, trees, end)
        trees.starts[built + 1] = end
    return last - first


@kernel
def _grow(source: _TreeSource, target: int, least: float, scratch: _TreeScratch, trees: _Trees, start: int) -> Any:
    """Write the tree of `target` to `trees` from `start` on, and return its end.

    This is Dijkstra's search against the arcs, with products of probabilities for lengths, down to `least`.
    """
    chance = scratch.chance
    keys = scratch.heap_keys
    nodes = scratch.heap_nodes
    chance[target] = 1.0
    keys[0] = 1.0
    nodes[0] = target
    waiting = 1
    end = start
    while waiting:
        node = nodes[0]
        waiting -= 1
        heap.pop(keys, nodes, waiting)
        own_chance = chance[node]
        if own_chance == _IN_TREE:  # an older heap entry
            continue
        chance[node] = _IN_TREE
        trees.nodes[end] = node
        trees.parent[end] = scratch.parent[node]
        trees.arc[end] = scratch.arc[node]
        for arc in range(source.indptr[node], source.indptr[node + 1]):
            tail = source.tails[arc]
            through_node = own_chance * source.probability[arc]
            if through_node >= least and through_node > chance[tail]:
                chance[tail] = through_node
                scratch.parent[tail] = end - start
                scratch.arc[tail] = arc
                heap.push(keys, nodes, waiting, through_node, tail)
                waiting += 1
        end += 1
    for node in trees.nodes[start:end]:
        chance[node] = 0
    return end


@kernel
def _credit(
    trees: _Trees,
    probability: Array,
    targets: Array,
    is_seed: Array,
    sign: float,
    gain: Array,
    values: _TreeValues,
    signal: Array,
) -> None:
    """Add to `gain`, times `sign`, what seeding each node would give the `targets`: alpha · inactive.

    `probability` is by in-arc, and `is_seed` and `gain` are by node.
    """
    all_fail, certain, inactive, alpha = values
    for target in targets:
        if stopped(signal):
            return
        start = trees.starts[target]
        size = trees.starts[target + 1] - start
        for place in range(size):
            all_fail[place] = 1.0
            certain[place] = 0

        # From the leaves inwards, find each node's chance to stay inactive (Algorithm 2).
        for place in range(size - 1, -1, -1):
            if is_seed[trees.nodes[start + place]] or certain[place]:
                inactive[place] = 0.0
            else:
                inactive[place] = all_fail[place]
            if place > 0 and inactive[place] < 1:
                parent = trees.parent[start + place]
                fails = 1 - (1 - inactive[place]) * probability[trees.arc[start + place]]
                if fails == 0:
                    certain[parent] += 1
                else:
                    all_fail[parent] *= fails

        # From the target outwards, find alpha (Algorithm 3). A node matters only if all its siblings fail.
        for place in range(size):
            node = trees.nodes[start + place]
            if is_seed[node]:
                alpha[place] = 0.0
            elif place == 0:
                alpha[place] = 1.0
            else:
                parent = trees.parent[start + place]
                p = probability[trees.arc[start + place]]
                fails = 1 - (1 - inactive[place]) * p
                # Take the node's own part out of its parent's `all_fail` and `certain`.
                value = alpha[parent] * p * all_fail[parent]
                certain_siblings = certain[parent]
                if fails == 0:
                    certain_siblings -= 1
                else:
                    value /= fails
                alpha[place] = 0.0 if certain_siblings else value
            gain[node] += sign * alpha[place] * inactive[place]
