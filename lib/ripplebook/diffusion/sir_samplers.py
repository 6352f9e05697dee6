"""The kernels of `SIR`. They are those of `ic`, with a node's infectious *period* as the number of tries on each arc.

An arc's *rate* is −ln(1 − β), so that T tries all fail with the chance exp(−T · rate).
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from .._engine.arrays import Array
from .._engine.jit import ONE, i64, kernel, prefetch, u32, u64
from .._engine.streams import draw, log_uniform, uniform
from . import backward, forward, ic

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
def _next_live(net: Periods, world: Any, tail: Any, arc: Any) -> Any:
    """Return the first live arc of `tail` from `arc` on, as if its arcs had no end.

    Put all tries in a row, arc after arc. Each period's worth of failures then passes one arc.
    """
    failures = ic.gap_of(draw(world, arc), net.gaps, net.gap_scale)
    return arc + failures // period_of(net, world, tail)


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
        arc = _next_live(net, world, tail, u64(net.indptr[tail]))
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
        arc = _next_live(net, world, tail, live + ONE)
        queue[end] = arc
        end += u64(arc < net.indptr[tail + ONE])
    return end


# Reverse-reachable sets. Drawing the period of every in-neighbour would forgo the jumps, so no period is drawn. A node
# outside the set has failed on all its arcs into the nodes searched so far, which makes a short period more likely.
# Given failures of total rate R, the period is still geometric, with 1 − γ lowered to (1 − γ) · exp(−R). So the node's
# next arc is live with its mean chance times (1 − c) / (1 − c · exp(−R)), where c = (1 − β)(1 − γ). The search finds
# hits as under IC with the mean chances, and keeps each with that factor.

_LANES = backward.MOST_LANES // 2  # during a step, the upper half of the bits of `SetSpace.seen` marks its own nodes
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
def _stands(net: InPeriods, space: backward.SetSpace, place: Any, in_arc: Any) -> Any:
    """Tell whether a hit on an `in_arc` of ``space.nodes[place]`` stands, given the earlier failures of its tail."""
    lane = u64(space.lanes[place])
    tail = u64(net.tails[in_arc])
    goes_on = net.goes_on[in_arc]
    pick = uniform(space.keys[lane], _OWN_DRAWS + in_arc)

    # Most hits stand even if the tail has failed as often as it could have. Then its arcs need not be read.
    out_degree = u64(net.ahead.indptr[tail + ONE] - net.ahead.indptr[tail])
    most_failures = min(out_degree, space.cursors[lane]) - ONE
    most_rate = min(1.0, i64(most_failures) * net.largest_rate[tail])
    if pick * (1 - goes_on * (1 - most_rate)) < 1 - goes_on:  # since exp(−R) ≥ 1 − R
        return True
    rate = _failed_rate(net.ahead, space.seen, lane, tail, u64(space.nodes[place]))
    return pick * (1 - goes_on * math.exp(-rate)) < 1 - goes_on


@kernel
def _thin_hits(net: InPeriods, space: backward.SetSpace, hits: Any) -> Any:
    """Keep those of the `hits` that stand and whose tail is not in the set yet; return their number."""
    outside = u64(0)
    for at in range(hits):
        place = u64(space.hit_from[at])
        in_arc = u64(space.hit_arc[at])
        tail = u64(net.tails[in_arc])
        space.hit_from[outside] = place
        space.hit_arc[outside] = in_arc
        outside += ONE & ~(u64(space.seen[tail]) >> u64(space.lanes[place]))
        prefetch(net.goes_on, in_arc)
        prefetch(net.largest_rate, tail)
        prefetch(net.ahead.indptr, tail)

    standing = u64(0)
    for at in range(outside):
        place = u64(space.hit_from[at])
        in_arc = u64(space.hit_arc[at])
        space.hit_from[standing] = place
        space.hit_arc[standing] = in_arc
        standing += u64(_stands(net, space, place, in_arc))
    return standing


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
    else:
        for place in range(done, size):
            set_sizes[space.lanes[place]] += ONE
            space.seen[space.nodes[place]] |= ONE << u64(_LANES + space.lanes[place])
        hits = _thin_hits(net, space, hits)
        for place in range(done, size):
            space.seen[space.nodes[place]] &= u32((1 << _LANES) - 1)
    return ic.add_tails(net.coins, space, hits, size), True
