"""Marginal gains on one fixed set of worlds, which is what greedy needs.

The worlds themselves are not stored. For each, a bit per node says whether the seeds so far *cover* it, and a node's
gain is the number of uncovered nodes that it reaches.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._checks import whole
from .._engine import memory
from .._engine.arrays import Array
from .._engine.bits import bit_rows, clear_bit, has_bit, set_bit
from .._engine.jit import ONE, i64, kernel, stopped, u64
from .._engine.streams import Rng, key_for, subkey
from .._engine.threads import count_in_chunks, in_chunks, stop_signal
from ..graph import labels
from . import forward, worlds
from .models import Model, require_model

_NODE_COST = 16  # visiting a node takes about as long as reading this many arcs


class Chunk(NamedTuple):
    """The worlds `first` to `last` of the stream `key`."""

    key: Any
    first: int
    last: int
    covered: Array  #: a row of bits for each world of the stream, by node


@kernel
def _add_all_gains(net: forward.Net, chunk: Chunk, gains: Array, live: worlds.Live, signal: Array) -> None:
    """Add to `gains`, by node, the uncovered nodes that it reaches in each world of the `chunk`."""
    for row in range(chunk.first, chunk.last):
        # Store the world's live arcs. Many nodes reach one hub, so count the nodes below that hub only once.
        worlds.lay_out(net, subkey(chunk.key, u64(row)), chunk.covered, row, live)
        below = worlds.split_at_hub(live)
        for node in range(len(gains)):
            if stopped(signal):
                return
            if not has_bit(chunk.covered, row, u64(node)):
                gains[node] += worlds.reach_count(live, below, node)


@kernel
def cover_from(net: forward.Net, chunk: Chunk, node: int, keep: bool, queue: Array, signal: Array) -> Any:
    """Return the uncovered nodes that `node` reaches in the worlds of the `chunk`, and the arcs read, both summed.

    The search covers what it reaches, and lists it in `queue`. Unless told to `keep` that, it uncovers them again.
    """
    covered = chunk.covered
    reached = 0
    arcs_read = 0
    for row in range(chunk.first, chunk.last):
        if stopped(signal):
            break
        if has_bit(covered, row, u64(node)):
            continue
        world = subkey(chunk.key, u64(row))
        queue[0] = node
        set_bit(covered, row, queue[0])
        done = u64(0)
        size = ONE
        while done < size:  # as `forward.grow`, with bits for the active nodes
            end = forward.toss(net, world, queue, done, size, size)
            done = size
            for at in range(done, end):
                head = queue[at]
                queue[size] = head
                size += ONE - has_bit(covered, row, head)
                set_bit(covered, row, head)
        reached += i64(size)
        for at in range(size):
            tail = u64(queue[at])
            arcs_read += i64(net.indptr[tail + ONE] - net.indptr[tail])
            if not keep:
                clear_bit(covered, row, tail)
    return reached, arcs_read


class FixedWorlds:
    """Gains by position in the first `runs` worlds of the stream `key`. ``info["estimates"]`` counts those computed."""

    def __init__(self, model: Model, runs: int, key: np.uint64, info: dict[str, Any]) -> None:
        self.net = model._forward
        self.n = model.graph.n_nodes
        self.runs = runs
        self.key = key
        self.info = info
        memory.require(runs * (self.n / 8 + 8), f"{runs:,} worlds", "lower runs")
        self.covered = bit_rows(runs, self.n)
        self._known: Array | None = None  # all gains for the present seeds, once computed
        self._spent = 0  # on single gains for the present seeds, in arcs read

    def all_gains(self) -> Array:
        """Return every node's gain."""

        def work(first: int, last: int, gains: Array, live: worlds.Live) -> None:
            _add_all_gains(self.net, Chunk(self.key, first, last, self.covered), gains, live, stop_signal())

        totals = count_in_chunks(work, self.runs, self.n, lambda: worlds.scratch(self.net))
        self.info["estimates"] += self.n
        return totals / self.runs

    def gain(self, node: int) -> float:
        """Return the gain of one `node`. Once such calls have cost as much as `all_gains` would, it takes over."""
        cost_of_all = self.runs * (len(self.net.heads) + _NODE_COST * self.n)
        if self._known is None and self._spent > cost_of_all:
            self._known = self.all_gains()
        if self._known is not None:
            return float(self._known[node])
        reached, arcs_read = self._search(node, keep=False)
        self._spent += arcs_read + _NODE_COST * (reached + self.runs)
        self.info["estimates"] += 1
        return float(reached / self.runs)

    def add(self, seed: int, gain: float) -> None:
        """Cover all that `seed` reaches. Its `gain` is not needed here."""
        self._search(seed, keep=True)
        self._known = None
        self._spent = 0

    def _search(self, node: int, keep: bool) -> Array:
        """Return what `cover_from` does, over all worlds."""

        def work(first: int, last: int, queue: Array) -> Any:
            return cover_from(self.net, Chunk(self.key, first, last, self.covered), node, keep, queue, stop_signal())

        counts = in_chunks(work, self.runs, lambda: forward.scratch(self.net).queue)
        return np.asarray(np.sum(counts, axis=0))


class Worlds:
    """A fixed set of worlds, on which to build a seed set one node at a time, as greedy does.

    A node's *gain* is the number of nodes that it reaches and the seeds so far do not, averaged over the worlds. On
    fixed worlds a gain can only fall as seeds are added (Kempe, Kleinberg and Tardos 2003, Theorems 2.2 and 2.5).

    Parameters
    ----------
    model : Model
        Such as `IC` or `LT`.
    runs : int
        The number of worlds.
    rng : int, numpy.random.Generator or None
        The worlds are those of ``select(model, k, "greedy", rng, runs=runs)``, and none that `spread` uses.

    Examples
    --------
    >>> import ripplebook as rb
    >>> path = rb.IC(rb.Graph.from_edges([("a", "b"), ("b", "c")]), 1.0)
    >>> worlds = Worlds(path, runs=10)
    >>> worlds.gain("a")
    3.0
    >>> worlds.add("b")
    >>> worlds.gain("a")
    1.0
    """

    def __init__(self, model: Model, runs: int = 10_000, rng: Rng = 0) -> None:
        require_model(model)
        self._labels = model.graph.labels
        self._worlds = FixedWorlds(model, whole("runs", runs), key_for(rng, "select"), {"estimates": 0})

    def gains(self) -> pd.Series:
        """Return every node's gain, which is far quicker than asking for each.

        Returns
        -------
        pandas.Series
            The gain in nodes, by label.

        Examples
        --------
        >>> import ripplebook as rb
        >>> Worlds(rb.IC(rb.Graph.from_edges([("a", "b")]), 1.0), runs=10).gains().to_dict()
        {'a': 2.0, 'b': 1.0}
        """
        return pd.Series(self._worlds.all_gains(), self._labels, name="gain")

    def gain(self, node: Hashable) -> float:
        """Return one node's gain.

        Parameters
        ----------
        node : label
            The candidate.

        Returns
        -------
        float
            Its gain in nodes; 0 for a seed.

        Examples
        --------
        >>> import ripplebook as rb
        >>> Worlds(rb.IC(rb.Graph.from_edges([("a", "b")]), 1.0), runs=10).gain("a")
        2.0
        """
        return self._worlds.gain(labels.locate(self._labels, node))

    def add(self, node: Hashable) -> None:
        """Make a node a seed.

        Parameters
        ----------
        node : label
            The new seed.

        Examples
        --------
        >>> import ripplebook as rb
        >>> worlds = Worlds(rb.IC(rb.Graph.from_edges([("a", "b")]), 1.0), runs=10)
        >>> worlds.add("a")
        >>> worlds.gain("b")
        0.0
        """
        self._worlds.add(labels.locate(self._labels, node), 0)
