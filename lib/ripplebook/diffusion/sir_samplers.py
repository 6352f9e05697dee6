"""The kernels of `SIR`. They are those of `ic`, with a node's infectious *period* as the number of tries on each arc.

An arc's *rate* is −ln(1 − β), so that T tries all fail with the chance exp(−T · rate).
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from .._engine.arrays import Array
from .._engine.bits import has_bit
from .._engine.jit import ONE, i64, kernel, prefetch, u32, u64
from .._engine.streams import draw, log_uniform, uniform
from . import backward, forward, ic, worlds

# Cascades and worlds.


class Periods(NamedTuple):
    """SIR as a `forward.Net`. The last three fields serve only `by_gaps`."""

    indptr: Array
    heads: Array
    rates: Array  #: by arc
    periods: Array  #: the `ic.gap_table` for the steps in a row without recovery
    period_scale: float  #: 1 / ln(1 − γ)
    by_gaps: bool
    tails: Array
    gaps: Array  #: the `ic.gap_table` for the tries in a row that fail
    gap_scale: float  #: 1 / ln(1 − β)


@kernel
def period_of(net: Periods, world: Any, node: Any) -> Any:
    """Return the number of steps for which `node` is infectious in `world`."""
    bits = draw(world, ~node)  # counts down from the top of the world's stream, while arcs count up
    return ONE + ic.gap_of(bits, net.periods, net.period_scale)


@kernel
def _succeeds(bits: Any, total_rate: float) -> Any:
    """Tell by 64 random `bits` whether some try succeeds, if all fail with the chance exp(−`total_rate`)."""
    bucket = ~bits >> u64(64 - ic.LOG_BITS)
    won = ic.LOGS[bucket] > -total_rate
    if won != (ic.LOGS[bucket + ONE] > -total_rate):  # the leading bits seldom leave it open
        won = log_uniform(~bits) > -total_rate
    return won


@kernel
def _toss_each_arc(net: Periods, world: Any, queue: Array, first: Any, last: Any, end: Any) -> Any:
    """Do as `forward.toss_each_arc`, but draw a node's period once for all its arcs."""
    for at in range(first, last):
        prefetch(net.rates, forward.upcoming_arc(net, queue, at, last))
        tail = u64(queue[at])
        period = float(i64(period_of(net, world, tail)))
        for arc in range(u64(net.indptr[tail]), u64(net.indptr[tail + ONE])):
            won = _succeeds(draw(world, arc), period * net.rates[arc])
            queue[end] = net.heads[arc]
            end += u64(won)
    return end


@kernel
def _next_live(net: Periods, world: Any, period: Any, arc: Any) -> Any:
    """Return the first live arc from `arc` on, as if the arcs of its tail, which has this `period`, had no end.

    Put all tries in a row, arc after arc. Each period's worth of failures then passes one arc.
    """
    failures = ic.gap_of(draw(world, arc), net.gaps, net.gap_scale)
    return arc + failures // period


@forward.toss.register(Periods)
@kernel
def _toss(net: Periods, world: Any, queue: Array, first: Any, last: Any, end: Any) -> Any:
    """Do as `forward.toss_each_arc`, by gaps if the model has them."""
    last = u64(last)
    end = u64(end)
    if not net.by_gaps:
        return _toss_each_arc(net, world, queue, u64(first), last, end)
    at = end

    # Queue each node's first live arc. It is always written, and kept if it is the node's own.
    for i in range(u64(first), last):
        prefetch(net.tails, forward.upcoming_arc(net, queue, i, last))
        tail = u64(queue[i])
        arc = _next_live(net, world, period_of(net, world, tail), u64(net.indptr[tail]))
        queue[end] = arc
        end += u64(arc < net.indptr[tail + ONE])

    # Each queued arc gives way to its head, and queues the next live arc of its tail.
    while at < end:
        soon = u64(queue[min(at + u64(12), end - ONE)])
        prefetch(net.heads, soon)
        prefetch(net.tails, soon)
        live = u64(queue[at])
        tail = u64(net.tails[live])
        queue[at] = net.heads[live]
        at += ONE
        arc = _next_live(net, world, period_of(net, world, tail), live + ONE)
        queue[end] = arc
        end += u64(arc < net.indptr[tail + ONE])
    return end


@worlds.lay_out.register(Periods)
@kernel
def _lay_out(net: Periods, world: Any, gone: Array, row: int, live: worlds.Live) -> None:
    """Do as `worlds.lay_out_by_node`, with the same gaps as `_toss` if the model has them."""
    if not net.by_gaps:
        worlds.lay_out_by_node(net, world, gone, row, live)
        return
    n = u64(len(live.side))
    end = n
    for tail in range(n):
        live.indptr[tail] = end
        period = period_of(net, world, tail)
        arc = _next_live(net, world, period, u64(net.indptr[tail]))
        while arc < net.indptr[tail + ONE]:
            head = net.heads[arc]
            live.heads[end] = head
            end += ONE - has_bit(gone, row, head)
            arc = _next_live(net, world, period, arc + ONE)
    live.indptr[n] = end


# Reverse-reachable sets. Drawing the period of every in-neighbour would forgo the jumps, so no period is drawn. A node
# outside the set has failed on all its arcs into the nodes searched so far, which makes a short period more likely.
# Given failures of total rate R, the period is still geometric, with 1 − γ lowered to (1 − γ) · exp(−R). So the node's
# next arc is live with its mean chance times (1 − c) / (1 − c · exp(−R)), where c = (1 − β)(1 − γ). The search finds
# hits as under IC with the mean chances, and keeps each with that factor.

# During a step, the upper half of the bits of `SetSpace.seen` marks the nodes that it searches, and those that it adds.
_LANES = backward.MOST_LANES // 2
_OWN_DRAWS = u64(1 << 33)  # beyond the draws of `ic`


class InPeriods(NamedTuple):
    """SIR as a `backward.Net`."""

    indptr: Array
    tails: Array
    coins: ic.InCoins  #: for the mean chances
    ahead: Periods
    goes_on: Array  #: by in-arc, c: the chance that a step brings neither infection nor recovery
    largest_rate: Array  #: by node, among its out-arcs
    lanes: int = _LANES


@kernel
def _failed_rate(net: Periods, seen: Array, lane: Any, tail: Any, head: Any) -> float:
    """Return the total rate of the arcs from `tail` into the set of a `lane` that are tried before that to `head`.

    Those lead to the nodes of earlier steps, and to the nodes of this step with a lower number.
    """
    total = 0.0
    for arc in range(u64(net.indptr[tail]), u64(net.indptr[tail + ONE])):
        other = u64(net.heads[arc])
        marks = u64(seen[other]) >> lane
        comes_later = (marks >> u64(_LANES)) & u64(other >= head)
        total += net.rates[arc] * i64(marks & ~comes_later & ONE)
    return total


@kernel
def _stands(net: InPeriods, key: Any, in_arc: Any, all_fail: float) -> Any:
    """Tell whether a hit on `in_arc` stands in the set of `key`, if exp(−R) for its tail is `all_fail`."""
    goes_on = net.goes_on[in_arc]
    return uniform(key, _OWN_DRAWS + in_arc) * (1 - goes_on * all_fail) < 1 - goes_on


@kernel
def _hits_from_outside(net: InPeriods, space: backward.SetSpace, hits: Any) -> Any:
    """Keep those of the `hits` that would add a node under IC, and return their number."""
    kept = u64(0)
    for at in range(hits):
        place = u64(space.hit_from[at])
        in_arc = u64(space.hit_arc[at])
        lane = u64(space.lanes[place])
        tail = u64(net.tails[in_arc])
        space.hit_from[kept] = place
        space.hit_arc[kept] = in_arc
        kept += ic.is_live_hit(net.coins, space.keys[lane], in_arc) & ~(u64(space.seen[tail]) >> lane)
        prefetch(net.goes_on, in_arc)
        prefetch(net.largest_rate, tail)
        prefetch(net.ahead.indptr, tail)
    return kept


@kernel
def _thin_hits(net: InPeriods, space: backward.SetSpace, hits: Any, set_sizes: Array) -> Any:
    """Mark each tail for which one of the `hits` stands, keep only hits from such tails, and return their number."""
    # Most hits stand even if the tail has failed as often as it could have. Then its arcs need not be read.
    for at in range(hits):
        in_arc = u64(space.hit_arc[at])
        lane = u64(space.lanes[space.hit_from[at]])
        tail = u64(net.tails[in_arc])
        out_degree = u64(net.ahead.indptr[tail + ONE] - net.ahead.indptr[tail])
        most_failures = min(out_degree, set_sizes[lane]) - ONE
        most_rate = min(1.0, i64(most_failures) * net.largest_rate[tail])
        stands = _stands(net, space.keys[lane], in_arc, 1 - most_rate)  # since exp(−R) ≥ 1 − R
        space.seen[tail] |= u64(stands) << (u64(_LANES) + lane)

    kept = u64(0)
    for at in range(hits):
        place = u64(space.hit_from[at])
        in_arc = u64(space.hit_arc[at])
        lane = u64(space.lanes[place])
        tail = u64(net.tails[in_arc])
        mark = ONE << (u64(_LANES) + lane)
        if not space.seen[tail] & mark:
            rate = _failed_rate(net.ahead, space.seen, lane, tail, u64(space.nodes[place]))
            space.seen[tail] |= mark * u64(_stands(net, space.keys[lane], in_arc, math.exp(-rate)))
        space.hit_from[kept] = place
        space.hit_arc[kept] = in_arc
        kept += u64(space.seen[tail] & mark != 0)
    return kept


@backward.step_back.register(InPeriods)
@kernel
def _step_back(net: InPeriods, space: backward.SetSpace, done: Any, size: Any, depth: Any, must_hit: bool) -> Any:
    """Do as `backward.step_back`, for all lanes together."""
    hits, had_room = ic.find_hits(net.coins, space, done, size, must_hit)
    if not had_room:
        return size, False

    set_sizes = space.cursors  # by lane; borrowed, since the sets are written out later
    if depth == 0:  # no arc has failed yet, so all hits stand
        for lane in range(_LANES):
            set_sizes[lane] = 1
        return ic.add_tails(net.coins, space, hits, size), True

    for place in range(done, size):
        set_sizes[space.lanes[place]] += ONE
        space.seen[space.nodes[place]] |= ONE << u64(_LANES + space.lanes[place])
    hits = _thin_hits(net, space, _hits_from_outside(net, space, hits), set_sizes)
    size = ic.add_tails(net.coins, space, hits, size)
    for place in range(done, size):
        space.seen[space.nodes[place]] &= u32((1 << _LANES) - 1)
    return size, True
