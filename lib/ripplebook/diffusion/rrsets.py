"""Collections of reverse-reachable (RR) sets, and greedy maximum coverage on them.

Seeds meet an RR set with probability spread / n. So the seeds that *cover* the most sets are those of highest spread.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from .._checks import whole
from .._engine import memory
from .._engine.arrays import Array
from .._engine.jit import ONE, kernel, prefetch, u64
from .._engine.ragged import Lists, joined
from .._engine.streams import Rng, key_for
from .._engine.threads import check_stop, in_chunks, stop_signal
from . import backward
from .models import Model, require_model


def reverse_reachable_sets(model: Model, count: int, rng: Rng = 0) -> list[list[Any]]:
    """Sample reverse-reachable sets: each holds the nodes that reach one random root in one random world.

    The share of the sets that hold a seed, times the number of nodes, estimates the spread (Borgs, Brautbar, Chayes
    and Lucier 2014).

    Parameters
    ----------
    model : Model
        Such as `IC` or `LT`.
    count : int
        The number of sets.
    rng : int, numpy.random.Generator or None
        The sets are those of ``select(model, k, "imm", rng, sets=count)``.

    Returns
    -------
    list of list
        The labels in each set, its root first.

    Examples
    --------
    >>> import ripplebook as rb
    >>> path = rb.IC(rb.Graph.from_edges([("a", "b"), ("b", "c")]), 1.0)
    >>> sorted({"".join(nodes) for nodes in reverse_reachable_sets(path, 50)})
    ['a', 'ba', 'cba']
    """
    require_model(model)
    sets = sample(model, key_for(rng, "select"), whole("count", count), remedy="lower count")
    members = model.graph.labels[sets.items].tolist()
    return [members[start:stop] for start, stop in zip(sets.starts[:-1], sets.starts[1:], strict=True)]


def sample(model: Model, key: np.uint64, count: int, known: Lists | None = None, remedy: str = "lower sets") -> Lists:
    """Return the first `count` sets of the stream `key`, reusing its first sets if they are `known`.

    If they would pass the memory budget, the error advises `remedy`.
    """
    if known is None:
        known = Lists(np.zeros(1, np.int64), np.empty(0, np.uint32))
    have = len(known.starts) - 1
    missing = max(0, count - have)
    fixed_bytes = 32 * count + 3 * known.items.nbytes
    account = memory.Account(
        f"{count:,} reverse-reachable sets", f"{remedy} or the probabilities", fixed_bytes, missing
    )

    net = model._backward

    def work(start: int, stop: int, space: backward.SetSpace) -> list[tuple[Array, Array]]:
        blocks = []
        while start < stop:
            sizes = np.empty(stop - start, np.uint32)
            sets, entries = backward.sample(net, key, have + start, sizes, space, stop_signal())
            check_stop()
            account.add(8 * entries, sets)  # four bytes each, and as many for their index
            blocks.append((sizes[:sets].copy(), space.out[:entries].copy()))
            start += sets
        return blocks

    chunks = in_chunks(work, missing, lambda: backward.scratch(net))
    return joined([(np.diff(known.starts), known.items), *(block for chunk in chunks for block in chunk)])


@kernel
def cover(sets: Lists, holding: Lists, node: int, gain: Array, covered: Array) -> None:
    """Mark the sets of `node` as `covered`, and lower the `gain` of each node in them. `holding` inverts `sets`."""
    last = u64(holding.starts[node + 1])
    for i in range(u64(holding.starts[node]), last):
        # The sets lie all over memory, so start to load those that come next.
        prefetch(sets.starts, u64(holding.items[min(i + u64(16), last - ONE)]))
        prefetch(sets.items, u64(sets.starts[holding.items[min(i + u64(8), last - ONE)]]))
        j = u64(holding.items[i])
        if not covered[j]:
            covered[j] = 1
            for at in range(u64(sets.starts[j]), u64(sets.starts[j + ONE])):
                gain[sets.items[at]] -= 1


def greedy_rounds(sets: Lists, holding: Lists, bonus: Array | int = 0) -> Iterator[tuple[int, Array]]:
    """Yield for each round of `greedy_cover` its pick, and by node the uncovered sets before it; below 0 for a seed."""
    gain = np.diff(holding.starts) + bonus
    covered = np.zeros(len(sets.starts) - 1, np.uint8)
    while True:
        check_stop()
        node = int(gain.argmax())
        yield node, gain
        cover(sets, holding, node, gain, covered)
        gain[node] = -1  # never again, even once all gains are 0


def greedy_cover(sets: Lists, holding: Lists, k: int, bonus: Array | int = 0) -> tuple[list[int], Array]:
    """Pick `k` times the node in most uncovered `sets`; return those nodes, and the number of sets covered after each.

    `holding` lists the sets of each node. A node's `bonus` counts as further sets that it alone covers.
    """
    picks = []
    gains = []
    for node, gain in islice(greedy_rounds(sets, holding, bonus), k):
        picks.append(node)
        gains.append(gain[node])
    return picks, np.cumsum(gains)
