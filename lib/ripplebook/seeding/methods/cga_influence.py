"""CGA's "v influences u" on whole cascades (Section 4.1 of the paper): v may reach its neighbour u by any route.

Simulating the cascades one by one would search a giant component again from every node. So worlds are laid out in full
and split at a hub. If all nodes used the same worlds, though, their arcs would be lucky or unlucky together. So each
trial has several worlds, and each node draws one of them. A node's cascades are then independent of each other, and
two nodes have few in common.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._engine.arrays import Array
from ..._engine.bits import bit_rows
from ..._engine.jit import ONE, kernel, stopped, u64
from ..._engine.streams import subkey, uniform
from ..._engine.threads import check_stop, count_in_chunks, stop_signal
from ...diffusion import Model, forward, worlds

_WORLDS_PER_TRIAL = 10


def times_reached(model: Model, trials: int, key: np.uint64) -> Array:
    """Return, for each arc v → u, in how many of `trials` cascades from v alone the node u becomes active."""
    net = model._forward
    none_gone = bit_rows(1, model.graph.n_nodes)

    def work(first: int, last: int, counts: Array, live: worlds.Live) -> None:
        for trial in range(first, last):
            check_stop()
            trial_key = np.uint64(subkey(key, np.uint64(trial)))
            _run_trial(net, trial_key, _WORLDS_PER_TRIAL, none_gone, counts, live, stop_signal())

    return count_in_chunks(work, trials, model.graph.n_arcs, lambda: worlds.scratch(net))


@kernel
def _run_trial(
    net: forward.Net, key: Any, choices: int, none_gone: Array, counts: Array, live: worlds.Live, signal: Array
) -> None:
    """Add one cascade from each node to the `counts` by arc. The node draws its world among so many `choices`."""
    draw_key = subkey(key, u64(choices))  # the lower subkeys are the worlds
    for choice in range(choices):
        worlds.lay_out(net, subkey(key, u64(choice)), none_gone, 0, live)
        worlds.split_at_hub(live)
        for source in range(len(live.side)):
            if stopped(signal):
                return
            if int(uniform(draw_key, source) * choices) == choice:
                _count_reached_neighbours(net, live, source, counts)


@kernel
def _count_reached_neighbours(net: forward.Net, live: worlds.Live, source: int, counts: Array) -> None:
    """Add 1 to the `counts` of the arcs out of `source` whose heads it reaches in `live`."""
    # Whoever reaches the hub reaches all below it, so the search may leave that side out.
    known_side = u64(worlds.BELOW if live.side[source] & worlds.ABOVE else 0)
    live.queue[0] = source
    size = worlds.search(live.indptr, live.heads, live.side, known_side, live.seen, live.queue, u64(0), ONE)

    for at in range(size):
        live.seen[live.queue[at]] = 1
    for arc in range(net.indptr[source], net.indptr[source + 1]):
        head = net.heads[arc]
        if live.seen[head] or live.side[head] & known_side:
            counts[arc] += 1
    for at in range(size):
        live.seen[live.queue[at]] = 0
