"""A collection of reverse-reachable sets, and greedy maximum coverage on it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .. import memory, running
from ..graph import Array
from ..kernels import ONE, kernel, stopped, u64
from . import backward
from .models import Model

T = TypeVar("T")


class Lists(NamedTuple):
    """Many short lists in one buffer: list `j` is ``items[starts[j]:starts[j + 1]]``."""

    starts: Array
    items: Array


def _blocks(model: Model, key: np.uint64, first: int, count: int, keep: Callable[[Array, Array], T]) -> list[T]:
    """Sample sets ``first`` to ``first + count``; return ``keep(sizes, nodes)`` for each block of them."""
    net, n = model._backward, model.graph.n_nodes

    def work(start: int, stop: int, scratch: tuple[Array, Array]) -> list[T]:
        kept = []
        while start < stop:
            sizes = np.empty(stop - start, np.uint32)
            sets, entries = backward.sample(net, key, first + start, sizes, *scratch, running.signal())
            running.check()
            kept.append(keep(sizes[:sets], scratch[1][:entries]))
            start += sets
        return kept

    def scratch() -> tuple[Array, Array]:
        return np.zeros(n, np.uint8), np.empty(2 * n + (1 << 20), np.uint32)

    return [block for chunk in running.in_chunks(work, count, scratch) for block in chunk]


def sample(model: Model, key: np.uint64, count: int, known: Lists | None = None) -> Lists:
    """Return the first `count` sets of the stream `key`, reusing its first sets if they are `known`."""
    starts, items = known or (np.zeros(1, np.int64), np.empty(0, np.uint32))
    have = len(starts) - 1
    more = max(0, count - have)
    remedy = "lower sets or the probabilities, or raise imm's epsilon"
    account = memory.Account(f"{count:,} reverse-reachable sets", remedy, 32 * count + 3 * items.nbytes, more)

    def keep(sizes: Array, nodes: Array) -> tuple[Array, Array]:
        account.add(2 * nodes.nbytes, len(sizes))  # once more for their index
        return sizes.copy(), nodes.copy()

    blocks = _blocks(model, key, have, more, keep)
    sizes = np.concatenate([starts[-1:], *(sizes for sizes, _ in blocks)])
    return Lists(
        np.concatenate([starts[:-1], np.cumsum(sizes)]),
        np.concatenate([items, *(nodes for _, nodes in blocks)]),
    )


def count_covered(model: Model, key: np.uint64, count: int, seeds: Array) -> int:
    """Return how many of `count` sets hold a seed, without storing them."""
    is_seed = np.zeros(model.graph.n_nodes, bool)
    is_seed[seeds] = True

    def covered(sizes: Array, nodes: Array) -> int:
        return int(np.logical_or.reduceat(is_seed[nodes], np.cumsum(sizes, dtype=np.int64) - sizes).sum())

    return sum(_blocks(model, key, 0, count, covered))


@kernel
def _invert(sets: Lists, starts: Array, items: Array, signal: Array) -> None:
    """Counting sort. `starts` has two spare zeros in front, so that it ends up as the index."""
    for v in sets.items:
        starts[u64(v) + u64(2)] += 1
    for at in range(2, len(starts)):
        starts[at] += starts[at - 1]
    for j in range(len(sets.starts) - 1):
        if stopped(signal):
            return
        for i in range(u64(sets.starts[j]), u64(sets.starts[j + 1])):
            slot = u64(sets.items[i]) + ONE
            items[u64(starts[slot])] = j
            starts[slot] += 1


def invert(sets: Lists, n: int) -> Lists:
    """Return, for each of the `n` nodes, the sets that hold it."""
    starts, items = np.zeros(n + 2, np.int64), np.empty_like(sets.items)
    _invert(sets, starts, items, running.signal())
    running.check()
    return Lists(starts[:-1], items)


@kernel
def _take(sets: Lists, holding: Lists, node: int, gain: Array, covered: Array) -> Any:
    for i in range(u64(holding.starts[node]), u64(holding.starts[node + 1])):
        j = u64(holding.items[i])
        if not covered[j]:
            covered[j] = 1
            for at in range(u64(sets.starts[j]), u64(sets.starts[j + ONE])):
                gain[sets.items[at]] -= 1
    gain[node] = -1


def greedy_cover(sets: Lists, holding: Lists, k: int) -> tuple[list[int], Array]:
    """Pick k times the node in most uncovered sets; return them and the sets covered after each."""
    gain = np.diff(holding.starts)
    covered = np.zeros(len(sets.starts) - 1, np.uint8)
    picks, gains = [], []
    for _ in range(k):
        running.check()
        picks.append(int(gain.argmax()))
        gains.append(gain[picks[-1]])
        _take(sets, holding, picks[-1], gain, covered)
    return picks, np.cumsum(gains)
