"""The Linear Threshold model, and its samplers.

The arcs into a node divide [0, 1] into *slots* as wide as their weights. The node's one coin falls into at most one
slot, and that arc is live.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from .._checks import flag
from .._engine.arrays import Array, frozen
from .._engine.jit import ONE, i64, kernel, prefetch, u32, u64
from .._engine.streams import CERTAIN, Rng, coin
from ..errors import InputError, Message, Option
from ..graph import Graph
from . import backward, forward, worlds
from .models import Model


class LT(Model):
    """The Linear Threshold model: a node turns active once its active in-weights pass its threshold.

    Thresholds are uniform on [0, 1]. As a live-edge model, each node listens to at most one in-neighbour, chosen with
    the arc's weight as its probability (Kempe, Kleinberg and Tardos 2003, Claim 2.6).

    Parameters
    ----------
    graph : Graph
        The network.
    probabilities : str, float, array or mapping
        The weights, by any of the rules of `IC`. Those into a node may sum to at most 1.
    rng : int, numpy.random.Generator or None
        Used by ``"trivalency"`` alone.
    normalize : bool
        Scale larger sums down to 1, in place of refusing them.
    query : list of float, optional
        Makes the model topic-aware, as for `IC`.

    Examples
    --------
    >>> LT(Graph.from_edges([("a", "c", 3), ("b", "c", 1)]), "weight", normalize=True).probabilities
    array([0.75, 0.25])
    """

    _has_independent_paths = True

    kind = "LT"

    def __init__(
        self, graph: Graph, probabilities: Any, *, rng: Rng = 0, normalize: bool = False, query: Any = None
    ) -> None:
        self._normalize = flag("normalize", normalize)
        super().__init__(graph, probabilities, rng=rng, query=query)
        if self._normalize:
            self.rule += ", normalized"

    def _checked(self, values: Array) -> Array:
        can_be_scaled = self._normalize and (np.isfinite(values) & (values >= 0)).all()
        if not can_be_scaled:
            super()._checked(values)
        heads = self.graph._arcs.heads
        sums = np.bincount(heads, values, self.graph.n_nodes)
        in_degree = np.bincount(heads, minlength=self.graph.n_nodes)
        # Files often round 1/in-degree to six decimals, which may add half a unit per arc.
        too_large = sums > 1 + 5e-7 * in_degree
        if too_large.any() and not self._normalize:
            node = int(too_large.argmax())
            label = self.graph.labels[[node]].tolist()[0]
            cause = f"the LT weights into node {label!r} sum to {sums[node]:.8g}, above 1"
            raise InputError(Message(cause, "; lower them, pass ", Option("normalize", True), ", or use the rule 'wc'"))
        divisor = np.where(sums > 1 + 1e-9, sums, 1)
        return np.asarray(values / divisor[heads])

    def _scaled(self, factor: float) -> Self:
        heads = self.graph._arcs.heads
        scaled = factor * self.probabilities
        sums = np.bincount(heads, scaled, self.graph.n_nodes)
        return self._on(self.graph, scaled / np.maximum(sums, 1)[heads])

    def _miss_terms(self, probabilities: Array) -> tuple[Array, Array]:
        return np.ones_like(probabilities), probabilities

    @cached_property
    def _forward(self) -> Slots:
        arcs = self.graph._arcs
        low = np.empty(self.graph.n_arcs, np.uint32)
        width = np.empty(self.graph.n_arcs, np.uint32)
        _fill_slots(arcs.heads, self.probabilities, np.zeros(self.graph.n_nodes, np.int64), low, width)
        return Slots(arcs.indptr, arcs.heads, frozen(low), frozen(width))

    @cached_property
    def _backward(self) -> InSlots:
        in_arcs = self.graph._in_arcs
        slots = self._forward
        slot_end = slots.low + slots.width
        last_end = np.zeros(self.graph.n_nodes, np.uint32)
        np.maximum.at(last_end, slots.heads, slot_end)
        density = np.diff(in_arcs.indptr) / np.maximum(last_end, 1)
        return InSlots(in_arcs.indptr, in_arcs.tails, frozen(slot_end[in_arcs.arc]), frozen(last_end), frozen(density))

    @cached_property
    def _hit_chances(self) -> Array:
        return np.asarray(np.minimum(self._backward.last_end / CERTAIN, 1))


# Cascades and worlds.


class Slots(NamedTuple):
    """LT as a `forward.Net`."""

    indptr: Array
    heads: Array
    low: Array  #: by arc, where its slot starts, out of `CERTAIN`
    width: Array  #: and its width


@kernel
def _fill_slots(heads: Array, weights: Array, used: Array, low: Array, width: Array) -> None:
    """Give each arc its slot, in `low` and `width`. `used` sums the `weights` into each node, and enters as zeros.

    The sums are integers 2³¹ times finer than a coin. So they are exact, and rounding errors do not pile up at a hub.
    """
    half = 1 << 30
    for arc in range(len(heads)):
        head = heads[arc]
        low[arc] = (used[head] + half) >> 31
        used[head] += i64(np.rint(weights[arc] * 2.0**62))
        high = (used[head] + half) >> 31
        width[arc] = high - i64(low[arc])


@forward.is_live.register(Slots)
@kernel
def _is_live(net: Slots, world: Any, arc: Any) -> Any:
    """An arc is live if the coin of its head falls into its slot."""
    offset = u32(coin(world, net.heads[arc]) - net.low[arc])  # a coin below the slot wraps around to a large number
    return offset < net.width[arc]


@forward.load_ahead.register(Slots)
@kernel
def _load_ahead(net: Slots, arc: Any) -> None:
    """Start to load the arc's slot."""
    prefetch(net.width, arc)
    prefetch(net.low, arc)


worlds.lay_out.register(Slots, worlds.lay_out_by_arc)


# Reverse-reachable sets. With at most one live arc into each node, a set is a path.


class InSlots(NamedTuple):
    """LT as a `backward.Net`."""

    indptr: Array
    tails: Array
    slot_end: Array  #: by in-arc, out of `CERTAIN`; it rises along each node's in-arcs
    last_end: Array  #: by node, the summed width of its slots
    density: Array  #: by node, its number of slots over that width
    lanes: int = backward.MOST_LANES


@kernel
def _slot_of(net: InSlots, head: Any, pick: Any) -> Any:
    """Return the in-arc of `head` whose slot holds the coin `pick`. One of them must."""
    first = u64(net.indptr[head])
    last = u64(net.indptr[head + ONE]) - ONE
    guess = min(first + u64(pick * net.density[head]), last)  # right at once if the slots are equal
    if pick < net.slot_end[guess] and (guess == first or pick >= net.slot_end[guess - ONE]):
        return guess
    while first < last:
        middle = (first + last) >> ONE
        if pick < net.slot_end[middle]:
            last = middle
        else:
            first = middle + ONE
    return first


@backward.step_back.register(InSlots)
@kernel
def _step_back(net: InSlots, space: backward.SetSpace, done: Any, size: Any, depth: Any, must_hit: bool) -> Any:
    """Do as `backward.step_back`, for all lanes together. A path ends where no arc is live, or a node repeats."""
    if size + u64(backward.MOST_LANES) >= u64(len(space.nodes)):
        return size, False

    # Toss each node's coin, and start to load the slot that it most likely falls into.
    for place in range(done, size):
        head = u64(space.nodes[place])
        pick = u64(coin(space.keys[space.lanes[place]], depth + ONE))
        if must_hit:
            pick = pick * u64(net.last_end[head]) // u64(CERTAIN)
        space.hit_arc[place] = pick
        likely_arc = u64(net.indptr[head]) + u64(i64(u32(pick) * net.density[head]))
        prefetch(net.slot_end, likely_arc)
        prefetch(net.tails, likely_arc)

    for place in range(done, size):
        head = u64(space.nodes[place])
        pick = space.hit_arc[place]
        if pick < net.last_end[head]:
            lane = u64(space.lanes[place])
            tail = u64(net.tails[_slot_of(net, head, u32(pick))])
            is_new = ONE & ~(u64(space.seen[tail]) >> lane)
            space.seen[tail] |= ONE << lane
            space.nodes[size] = tail
            space.lanes[size] = lane
            size += is_new
            prefetch(net.indptr, tail)
            prefetch(net.density, tail)
            prefetch(net.last_end, tail)
    return size, True
