"""The Independent Cascade model, and its samplers.

Each arc has a coin of its own. Where most coins fail, it is quicker to draw how many fail in a row: that *gap* is
geometric, so one draw jumps to the next live arc.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._engine.arrays import Array, frozen
from .._engine.bits import has_bit
from .._engine.jit import ONE, i64, kernel, prefetch, u32, u64
from .._engine.streams import CERTAIN, Rng, coin, coin_widths, draw, log_uniform
from ..graph import Graph
from . import backward, forward, worlds
from .models import Model


class IC(Model):
    """The Independent Cascade model: a newly active node gets one try at each out-neighbour.

    As a live-edge model, each arc is live with its own probability, whatever the others are (Kempe, Kleinberg and
    Tardos 2003, Claim 2.3).

    Parameters
    ----------
    graph : Graph
        The network.
    probabilities : str, float, array or mapping
        ``"wc"`` is 1/in-degree; ``"trivalency"`` draws 0.1, 0.01 or 0.001 for each arc; ``"weight"`` takes the graph's
        weights. An array has one number per edge, in the order of ``graph.to_pandas()``, or one per arc. A mapping is
        keyed by ``(source, target)``.
    rng : int, numpy.random.Generator or None
        Used by ``"trivalency"`` alone.
    query : list of float, optional
        Makes the model topic-aware: a weight for each topic, used as it is. `probabilities` is then a list with a rule
        for each topic, or an array or mapping with a vector for each edge or arc. An arc's probability is the weighted
        sum over the topics.

    Examples
    --------
    >>> IC(Graph.from_edges([("a", "c"), ("b", "c")]), "wc").probabilities
    array([0.5, 0.5])
    """

    _has_independent_paths = True

    kind = "IC"

    def __init__(self, graph: Graph, probabilities: Any, *, rng: Rng = 0, query: Any = None) -> None:
        super().__init__(graph, probabilities, rng=rng, query=query)

    def _miss_terms(self, probabilities: Array) -> tuple[Array, Array]:
        return 1 - probabilities, np.zeros_like(probabilities)

    @cached_property
    def _forward(self) -> Coins:
        arcs = self.graph._arcs
        p = self.probabilities
        if not suits_gaps(p):
            unused = frozen([], np.uint32)
            return Coins(arcs.indptr, arcs.heads, coin_widths(p), False, unused, unused, 0.0)
        scale = 1 / math.log1p(-p[0])
        tail_end = frozen(arcs.indptr[1:][arcs.tails])
        return Coins(arcs.indptr, arcs.heads, coin_widths(p), True, tail_end, gap_table(scale), scale)

    @cached_property
    def _backward(self) -> InCoins:
        return in_coins(self.graph, self.probabilities)

    @cached_property
    def _hit_chances(self) -> Array:
        return hit_chances(self._backward)


# Cascades and worlds. Gaps serve where all arcs have one small probability.

_LARGEST_FOR_GAPS = 0.2
_GAP_BITS = 12
_UNSETTLED = u32(0xFFFFFFFF)


class Coins(NamedTuple):
    """IC as a `forward.Net`. The last three fields serve only `by_gaps`."""

    indptr: Array
    heads: Array
    width: Array  #: each arc's probability, out of `CERTAIN`
    by_gaps: bool
    tail_end: Array  #: by arc, where the arcs of its tail end
    gaps: Array  #: the gap by a draw's leading bits, or `_UNSETTLED`
    gap_scale: float  #: 1 / ln(1 − p)


def suits_gaps(probabilities: Array) -> bool:
    """Tell whether all arcs have the same small probability."""
    return bool(len(probabilities) and 1e-9 < probabilities.min() == probabilities.max() <= _LARGEST_FOR_GAPS)


def gap_table(scale: float) -> Array:
    """Return the gap for each value of a draw's leading bits, where those settle it. That spares most logarithms."""
    buckets = 1 << _GAP_BITS
    gap_at_end = np.floor(np.log(np.arange(1, buckets + 1) / buckets) * scale)
    settled = np.diff(gap_at_end, prepend=np.inf) == 0
    return frozen(np.where(settled, gap_at_end, _UNSETTLED), np.uint32)


@forward.is_live.register(Coins)
@kernel
def _is_live(net: Coins, world: Any, arc: Any) -> Any:
    """An arc is live if its own coin is below its probability."""
    return coin(world, arc) < net.width[arc]


@forward.load_ahead.register(Coins)
@kernel
def _load_ahead(net: Coins, arc: Any) -> None:
    """Start to load the arc's probability."""
    prefetch(net.width, arc)


@kernel
def gap_of(bits: Any, table: Array, scale: float) -> Any:
    """Return the failures in a row that 64 random `bits` stand for, by the `gap_table` of this `scale`."""
    gap = u64(table[bits >> u64(64 - _GAP_BITS)])
    if gap == _UNSETTLED:
        gap = u64(log_uniform(bits) * scale)
    return gap


@kernel
def _next_live(net: Coins, world: Any, arc: Any) -> Any:
    """Return the first live arc from `arc` on, as if its tail's arcs had no end."""
    return arc + gap_of(draw(world, arc), net.gaps, net.gap_scale)


@forward.toss.register(Coins)
@kernel
def _toss(net: Coins, world: Any, queue: Array, first: Any, last: Any, end: Any) -> Any:
    """Do as `forward.toss_each_arc`, by gaps if the model has them."""
    if not net.by_gaps:
        return forward.toss_each_arc(net, world, queue, first, last, end)
    last = u64(last)
    end = u64(end)
    at = end

    # Queue each node's first live arc. It is always written, and kept if it is the node's own.
    for i in range(u64(first), last):
        prefetch(net.tail_end, forward.upcoming_arc(net, queue, i, last))
        tail = u64(queue[i])
        arc = _next_live(net, world, u64(net.indptr[tail]))
        queue[end] = arc
        end += u64(arc < net.indptr[tail + ONE])

    # Each queued arc gives way to its head, and queues the next live arc of its tail.
    while at < end:
        soon = u64(queue[min(at + u64(12), end - ONE)])
        prefetch(net.heads, soon)
        prefetch(net.tail_end, soon)
        live = u64(queue[at])
        queue[at] = net.heads[live]
        at += ONE
        arc = _next_live(net, world, live + ONE)
        queue[end] = arc
        end += u64(arc < net.tail_end[live])
    return end


@worlds.lay_out.register(Coins)
@kernel
def _lay_out(net: Coins, world: Any, gone: Array, row: int, live: worlds.Live) -> None:
    """Do as `worlds.lay_out_by_node`, with the same gaps as `_toss` if the model has them."""
    if not net.by_gaps:
        worlds.lay_out_by_arc(net, world, gone, row, live)
        return
    n = u64(len(live.side))
    end = n
    for tail in range(n):
        live.indptr[tail] = end
        arc = _next_live(net, world, u64(net.indptr[tail]))
        while arc < net.indptr[tail + ONE]:
            head = net.heads[arc]
            live.heads[end] = head
            end += ONE - has_bit(gone, row, head)
            arc = _next_live(net, world, arc + ONE)
    live.indptr[n] = end


# Reverse-reachable sets. The search jumps over a node's in-arcs as if all had the largest of their probabilities. An
# arc that it lands on is a *hit*, and is live with the chance that makes up its own probability.

LOG_BITS = 11
LOGS = np.log(np.maximum(np.arange((1 << LOG_BITS) + 1) / (1 << LOG_BITS), 2.0**-53))  # at the buckets' ends


class InCoins(NamedTuple):
    """IC as a `backward.Net`."""

    indptr: Array
    tails: Array
    keep: Array  #: by in-arc, the chance that a hit on it is live, out of `CERTAIN`
    thins: bool  #: whether any of those is not certain
    gap_scale: Array  #: by node, 1 / ln(1 − the largest probability into it)
    lanes: int = backward.MOST_LANES


def in_coins(graph: Graph, probabilities: Array) -> InCoins:
    """Return the net that searches `graph` backwards, over arcs with these `probabilities`."""
    heads = graph._arcs.heads
    in_arcs = graph._in_arcs
    largest = np.full(graph.n_nodes, 1 / CERTAIN)
    np.maximum.at(largest, heads, probabilities)
    with np.errstate(divide="ignore"):
        scale = 1 / np.log1p(-largest)
    keep = coin_widths(probabilities / largest[heads])
    thins = bool((keep < CERTAIN).any())
    return InCoins(in_arcs.indptr, in_arcs.tails, frozen(keep[in_arcs.arc]), thins, frozen(scale))


def hit_chances(net: InCoins) -> Array:
    """Return, by node, the chance of a hit among its in-arcs."""
    with np.errstate(divide="ignore"):  # the scale is 0 where a hit is certain
        return np.asarray(-np.expm1(np.diff(net.indptr) / net.gap_scale))


@kernel
def _queue_next_hit(net: InCoins, space: backward.SetSpace, place: Any, arc: Any, hits: Any, must_hit: bool) -> Any:
    """Queue the first hit from `arc` on among the in-arcs of ``space.nodes[place]``, if any; return the hits queued.

    With `must_hit`, draw it given that there is one.
    """
    head = u64(space.nodes[place])
    bits = draw(space.keys[space.lanes[place]], arc + ONE)
    bucket = bits >> u64(64 - LOG_BITS)
    scale = net.gap_scale[head]
    gap = u64(i64(LOGS[bucket] * scale))
    if gap != u64(i64(LOGS[bucket + ONE] * scale)):  # the leading bits seldom leave it open
        gap = u64(i64(log_uniform(bits) * scale))
    arcs_left = u64(net.indptr[head + ONE]) - arc
    if must_hit and gap >= arcs_left:
        gap %= arcs_left  # gaps have no memory, so this is the same as starting over until one hits
    space.hit_from[hits] = place
    space.hit_arc[hits] = arc + gap
    return hits + u64(gap < arcs_left)


@kernel
def find_hits(net: InCoins, space: backward.SetSpace, done: Any, size: Any, must_hit: bool) -> Any:
    """Queue all hits on the in-arcs of ``space.nodes[done:size]``. Return their number, and whether there was room."""
    nodes = space.nodes

    # Find the first hit of each node.
    hits = u64(0)
    for place in range(done, size):
        hits = _queue_next_hit(net, space, place, u64(net.indptr[nodes[place]]), hits, must_hit)

    # Each hit queues the next one of its node.
    at = u64(0)
    while at < hits:
        if size + hits >= u64(len(nodes)):
            return hits, False
        arc = u64(space.hit_arc[at])
        prefetch(net.tails, arc)
        if net.thins:
            prefetch(net.keep, arc)
        hits = _queue_next_hit(net, space, u64(space.hit_from[at]), arc + ONE, hits, False)
        at += ONE
    return hits, True


@kernel
def is_live_hit(net: InCoins, key: Any, arc: Any) -> Any:
    """Return 1 if a hit on the in-arc `arc` is live in the set of `key`, and else 0."""
    return u64(coin(key, ~arc) < net.keep[arc]) if net.thins else ONE


@kernel
def add_tails(net: InCoins, space: backward.SetSpace, hits: Any, size: Any) -> Any:
    """Add to the `size` nodes the tail of each of the `hits` that is live and new to its lane; return the new size."""
    nodes = space.nodes
    lanes = space.lanes
    seen = space.seen
    # Bits stand in for branches that nothing can predict.
    for at in range(hits):
        arc = u64(space.hit_arc[at])
        lane = u64(lanes[space.hit_from[at]])
        tail = u64(net.tails[arc])
        live = is_live_hit(net, space.keys[lane], arc)
        new = live & ~(u64(seen[tail]) >> lane)
        seen[tail] |= new << lane
        nodes[size] = tail
        lanes[size] = lane
        size += new
        prefetch(net.indptr, tail)
        prefetch(net.gap_scale, tail)
    return size


@backward.step_back.register(InCoins)
@kernel
def _step_back(net: InCoins, space: backward.SetSpace, done: Any, size: Any, depth: Any, must_hit: bool) -> Any:
    """Do as `backward.step_back`, for all lanes together."""
    hits, had_room = find_hits(net, space, done, size, must_hit)
    if not had_room:
        return size, False
    return add_tails(net, space, hits, size), True
