"""CELF++ (Goyal, Lu and Lakshmanan 2011): lazy greedy that looks one round ahead.

The search that gives a node's gain also gives its gain if the round's *leader*, the best node so far, were a seed. If
that leader wins the round, the node needs no search in the next.
"""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from typing import Any

import numpy as np

from ..._checks import whole
from ..._engine import memory
from ..._engine.arrays import Array
from ..._engine.bits import has_bit
from ..._engine.jit import i64, kernel, u64
from ..._engine.threads import in_chunks, stop_signal
from ...diffusion import Model, forward
from ...diffusion.fixed_worlds import Chunk, FixedWorlds, cover_from
from ..lazy_greedy import LazyGreedy
from ..registry import Info, method


@method("celf++", "Goyal, Lu and Lakshmanan 2011")
def celf_plus(model: Model, k: int, key: np.uint64, info: Info, *, runs: int = 10_000) -> Iterable[int]:
    """Choose the seeds of ``celf``, with a few searches less. Looking ahead may cost more time than that saves.

    The first round gets all gains at once, as in ``celf``, and does not look ahead. ``info["estimates"]`` counts the
    gains that were estimated, and ``info["foreseen"]`` those that were known from the round before.

    Parameters
    ----------
    runs : int
        Cascades per estimate. All estimates share one set of worlds.

    Examples
    --------
    >>> import ripplebook as rb
    >>> model = rb.IC(rb.Graph.from_edges([("a", "b"), ("a", "c"), ("x", "y")]), 0.5)
    >>> rb.select(model, 2, "celf++", runs=100).seeds
    ['a', 'x']
    """
    info["estimates"] = 0
    info["foreseen"] = 0
    return LazyGreedy(_LookAhead(model, whole("runs", runs), key, info))


@kernel
def _search_twice(net: forward.Net, chunk: Chunk, node: int, with_leader: Array, queue: Array, signal: Array) -> Any:
    """Return what `cover_from` does, and how many of the nodes reached have no bit in `with_leader` either."""
    reached = 0
    arcs_read = 0
    beyond_leader = 0
    for row in range(chunk.first, chunk.last):
        size, arcs = cover_from(net, Chunk(chunk.key, row, row + 1, chunk.covered), node, False, queue, signal)
        reached += size
        arcs_read += arcs
        for at in range(size):
            beyond_leader += 1 - i64(has_bit(with_leader, row, u64(queue[at])))
    return reached, arcs_read, beyond_leader


class _LookAhead(FixedWorlds):
    """`Gains` on fixed worlds, some of which are known from the round before."""

    def __init__(self, model: Model, runs: int, key: np.uint64, info: Info) -> None:
        super().__init__(model, runs, key, info)
        memory.require(2 * self.covered.nbytes, f"{runs:,} worlds", "lower runs")
        self._with_leader = self.covered.copy()  # what the seeds and the leader cover
        self._foreseen: dict[int, float] = {}  # by node, its gain in this round
        self._start_round()

    def _start_round(self) -> None:
        """Forget the leader."""
        self._leader: int | None = None
        self._leading_gain = -1.0
        self._gains_after_leader: dict[int, float] = {}

    def gain(self, node: int) -> float:
        if node in self._foreseen:
            gain = self._foreseen[node]
            self.info["foreseen"] += 1
        else:
            gain = super().gain(node)
        if gain > self._leading_gain:
            self._start_round()
            self._leader = node
            self._leading_gain = gain
            self._with_leader[:] = self.covered
            ahead = copy(self)
            ahead.covered = self._with_leader
            ahead._search(node, keep=True)
        return gain

    def add(self, seed: int, gain: float) -> None:
        if seed == self._leader:
            self._foreseen = self._gains_after_leader
        else:
            self._foreseen = {}
        super().add(seed, gain)
        self._start_round()

    def _search(self, node: int, keep: bool) -> Array:
        if keep:
            return super()._search(node, keep)

        def work(first: int, last: int, queue: Array) -> Any:
            chunk = Chunk(self.key, first, last, self.covered)
            return _search_twice(self.net, chunk, node, self._with_leader, queue, stop_signal())

        counts = in_chunks(work, self.runs, lambda: forward.scratch(self.net).queue)
        reached, arcs_read, beyond_leader = np.sum(counts, axis=0)
        self._gains_after_leader[node] = float(beyond_leader / self.runs)
        return np.array([reached, arcs_read])
