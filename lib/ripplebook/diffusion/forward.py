"""Cascades: the kernels that follow live arcs forwards, for any model.

A world is never stored. It is a 64-bit key, from which `is_live` works out any arc's state when a cascade gets there.
Each model registers its own `is_live`, and may register a faster `toss`.
"""

from __future__ import annotations

from typing import Any, NamedTuple, Protocol

import numpy as np

from .._engine.arrays import Array
from .._engine.jit import ONE, kernel, per_model, prefetch, stopped, u64
from .._engine.streams import subkey


class Net(Protocol):
    """A model as these kernels see it: a named tuple with the graph's arcs, and whatever else the model needs."""

    @property
    def indptr(self) -> Array:
        """The arcs out of node `u` are ``indptr[u]`` to ``indptr[u + 1]``."""

    @property
    def heads(self) -> Array:
        """The node that each arc points to."""


class CascadeSpace(NamedTuple):
    """One thread's room for a cascade."""

    active: Array  #: by node, 1 once it is reached; all zero between cascades
    queue: Array  #: the nodes in the order reached, and behind them the heads of the arcs just found live


def scratch(net: Net) -> CascadeSpace:
    """Return room for one thread's cascades."""
    n = len(net.indptr) - 1
    return CascadeSpace(np.zeros(n, np.uint8), np.empty(n + len(net.heads) + 1, np.uint32))


@per_model
def is_live(net: Net, world: Any, arc: Any) -> Any:
    """Tell whether `arc` is live in `world`. There is no default: this is what defines a model."""
    raise NotImplementedError


@per_model
@kernel
def load_ahead(net: Net, arc: Any) -> None:
    """Ask the processor to load what `is_live` will soon read for `arc`. This only saves time."""


@kernel
def upcoming_arc(net: Net, queue: Array, at: Any, last: Any) -> Any:
    """Return the first arc of a node a few places behind ``queue[at]``, and start to load the arcs of such nodes.

    This only saves time. A node's row is fetched eight turns before its own, so that its arcs can be at four.
    """
    prefetch(net.indptr, u64(queue[min(at + u64(8), last - ONE)]))
    arc = u64(net.indptr[queue[min(at + u64(4), last - ONE)]])
    prefetch(net.heads, arc)
    return arc


@kernel
def toss_each_arc(net: Net, world: Any, queue: Array, first: Any, last: Any, end: Any) -> Any:
    """Append to `queue`, from `end`, the heads of the live arcs out of ``queue[first:last]``; return the new end."""
    last = u64(last)
    end = u64(end)
    for at in range(u64(first), last):
        load_ahead(net, upcoming_arc(net, queue, at, last))
        tail = u64(queue[at])
        for arc in range(u64(net.indptr[tail]), u64(net.indptr[tail + ONE])):
            # No processor can predict a coin. So in place of an `if`, always write the head, and keep it if it won.
            won = is_live(net, world, arc)
            queue[end] = net.heads[arc]
            end += u64(won)
    return end


#: A model may do what `toss_each_arc` does in a quicker way, such as by jumping over dead arcs.
toss = per_model(toss_each_arc)


@kernel
def take_step(net: Net, world: Any, active: Array, queue: Array, done: Any, size: Any) -> Any:
    """Queue those whom the newly active nodes ``queue[done:size]`` activate; return how many nodes are then active."""
    tried = size
    end = toss(net, world, queue, done, size, tried)
    for at in range(tried, end):
        # Keep the heads that were not active yet, again without an `if`.
        head = queue[at]
        queue[size] = head
        size += u64(active[head] == 0)
        active[head] = 1
    return size


@kernel
def grow(net: Net, world: Any, active: Array, queue: Array, done: Any, size: Any) -> Any:
    """Spread from the newly active nodes ``queue[done:size]``, step by step; return how many nodes are then active."""
    done = u64(done)
    size = u64(size)
    while done < size:
        size_before = size
        size = take_step(net, world, active, queue, done, size)
        done = size_before
    return size


@kernel
def simulate(
    net: Net, key: Any, first: int, seeds: Array, prefixes: Array, sizes: Array, space: CascadeSpace, signal: Array
) -> None:
    """Set ``sizes[r, j]`` to how many nodes the first ``prefixes[j]`` of the `seeds` reach in world ``first + r``.

    Each prefix goes on from the cascade of the one before, so all of them cost one cascade.
    """
    active = space.active
    queue = space.queue
    for run in range(sizes.shape[0]):
        if stopped(signal):
            return
        world = subkey(key, u64(first + run))
        size = u64(0)
        placed = 0
        for j in range(len(prefixes)):
            done = size
            for i in range(placed, prefixes[j]):
                seed = seeds[i]
                queue[size] = seed
                size += u64(active[seed] == 0)
                active[seed] = 1
            placed = prefixes[j]
            size = grow(net, world, active, queue, done, size)
            sizes[run, j] = size
        for at in range(size):
            active[queue[at]] = 0
