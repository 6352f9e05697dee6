"""Marginal gains with the noise of resampling, at a small part of its cost.

To resample is to estimate each spread from cascades of its own, which simulates all the seeds again for every
candidate. Here the seeds are simulated once, in a large *pool* of worlds. An estimate draws its worlds from the pool,
and searches in them only for what the candidate adds.

An estimate is of the whole spread, not of the candidate's part alone, since the seeds' own luck is most of the noise.
Its worlds are drawn with replacement. So estimates scatter independently around the pool's mean, as widely as those
from new cascades do around the true mean. The one difference is that the pool's mean has an error too, with a tenth of
an estimate's variance if the pool has ten times its worlds. The seeds' part of that error favours no candidate.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._engine import memory
from .._engine.arrays import Array
from .._engine.bits import bit_rows
from .._engine.jit import kernel, stopped, u64
from .._engine.streams import key_for, subkey, uniform
from .._engine.threads import count_in_chunks, in_chunks, stop_signal, thread_count
from . import forward, worlds
from .fixed_worlds import Chunk, cover_from
from .models import Model

_BLOCK = 256  # worlds for which the first round counts the draws at a time


class _Pool(NamedTuple):
    """The stored worlds, and how estimates draw from them. A world's number is its row."""

    key: Any  #: the stream of the worlds
    covered: Array  #: a row of bits for each world: the nodes that the seeds reach
    spreads: Array  #: by world, how many those are
    draw_key: Any  #: the stream of the draws, with a subkey for each estimate
    runs: int  #: draws per estimate


@kernel
def _drawn_row(pool: _Pool, estimate_key: Any, run: int) -> int:
    """Return the world of the `pool` that an estimate draws for this `run`."""
    return int(uniform(estimate_key, run) * len(pool.spreads))


@kernel
def _total_with(net: forward.Net, pool: _Pool, estimate: int, node: int, queue: Array, signal: Array) -> Any:
    """Return how many nodes the seeds and `node` reach, summed over the worlds that this `estimate` draws."""
    estimate_key = subkey(pool.draw_key, u64(estimate))
    total = 0
    for run in range(pool.runs):
        if stopped(signal):
            break
        row = _drawn_row(pool, estimate_key, run)
        added, _ = cover_from(net, Chunk(pool.key, row, row + 1, pool.covered), node, False, queue, signal)
        total += pool.spreads[row] + added
    return total


@kernel
def _add_seed(net: forward.Net, pool: _Pool, first: int, last: int, seed: int, queue: Array, signal: Array) -> None:
    """Cover all that `seed` reaches in the worlds `first` to `last`, and add it to their spreads."""
    for row in range(first, last):
        added, _ = cover_from(net, Chunk(pool.key, row, row + 1, pool.covered), seed, True, queue, signal)
        pool.spreads[row] += added


@kernel
def _count_draws(pool: _Pool, first: int, draws: Array, signal: Array) -> None:
    """Add to ``draws[i, node]`` how often the node's first estimate draws the world ``first + i``."""
    for node in range(draws.shape[1]):
        if stopped(signal):
            return
        estimate_key = subkey(pool.draw_key, u64(node))
        for run in range(pool.runs):
            i = _drawn_row(pool, estimate_key, run) - first
            if 0 <= i < len(draws):
                draws[i, node] += 1


@kernel
def _add_first_totals(
    net: forward.Net, pool: _Pool, first: int, draws: Array, totals: Array, live: worlds.Live, signal: Array
) -> None:
    """Add to `totals`, by node, what it reaches in the worlds from `first` on, as often as it `draws` each."""
    for i in range(len(draws)):
        row = first + i
        worlds.lay_out(net, subkey(pool.key, u64(row)), pool.covered, row, live)
        below = worlds.split_at_hub(live)
        for node in range(len(totals)):
            if stopped(signal):
                return
            if draws[i, node]:
                totals[node] += draws[i, node] * worlds.reach_count(live, below, node)


class PooledWorlds:
    """Gains by position: a new estimate of the spread with the node, less the estimate with which the last seed won.

    Each estimate draws `runs` of the first `size` worlds of the stream `key`, and `size` is at least `runs`.
    ``info["estimates"]`` counts the estimates, and must start at 0: its value picks the draws of the next one.
    """

    def __init__(self, model: Model, runs: int, size: int, key: np.uint64, info: dict[str, Any]) -> None:
        self._net = model._forward
        self._n = model.graph.n_nodes
        self._info = info
        stored = size * (self._n / 8 + 16)
        for_first_round = thread_count() * _BLOCK * self._n
        memory.require(stored + for_first_round, f"a pool of {size:,} worlds", "lower pool")
        self._pool = _Pool(key, bit_rows(size, self._n), np.zeros(size, np.int64), key_for(int(key), "pool"), runs)
        self._queue = forward.scratch(self._net).queue
        self._spread = 0.0

    def all_gains(self) -> Array:
        """Return what `gain` would for each node in turn, as the first estimates of all.

        Each node has draws of its own. But the work goes world by world, so that one layout serves all who drew it.
        """

        def work(first: int, last: int, totals: Array, live: worlds.Live) -> None:
            draws = np.zeros((last - first, self._n), np.uint8)  # a byte is ample, as the mean is at most 1
            _count_draws(self._pool, first, draws, stop_signal())
            _add_first_totals(self._net, self._pool, first, draws, totals, live, stop_signal())

        totals = count_in_chunks(work, len(self._pool.spreads), self._n, lambda: worlds.scratch(self._net), most=_BLOCK)
        self._info["estimates"] += self._n
        return totals / self._pool.runs

    def gain(self, node: int) -> float:
        """Return a new estimate of the gain of `node`. Most are too short to be worth a second thread."""
        total = _total_with(self._net, self._pool, self._info["estimates"], node, self._queue, stop_signal())
        self._info["estimates"] += 1
        return float(total / self._pool.runs - self._spread)

    def add(self, seed: int, gain: float) -> None:
        """Cover all that `seed` reaches, in every world of the pool. It won its round with this `gain`."""

        def work(first: int, last: int, queue: Array) -> None:
            _add_seed(self._net, self._pool, first, last, seed, queue, stop_signal())

        in_chunks(work, len(self._pool.spreads), lambda: forward.scratch(self._net).queue)
        self._spread += gain
