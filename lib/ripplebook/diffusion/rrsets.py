"""A collection of reverse-reachable sets, and greedy maximum coverage on it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .. import memory, running
from ..graph import Array
from ..kernels import ONE, kernel, prefetch, stopped, u64
from . import backward
from .models import Model

T = TypeVar("T")


class Lists(NamedTuple):
    """Many short lists in one buffer: list `j` is ``items[starts[j]:starts[j + 1]]``."""

    starts: Array
    items: Array


def _blocks(model: Model, key: np.uint64, first: int, count: int, keep: Callable[[Array, Array], T]) -> list[T]:
    """Sample sets ``first`` to ``first + count``; return ``keep(sizes, nodes)`` for each block of them."""
    net = model._backward

    def work(start: int, stop: int, space: backward.Space) -> list[T]:
        kept = []
        while start < stop:
            sizes = np.empty(stop - start, np.uint32)
            sets, entries = backward.sample(net, key, first + start, sizes, space, running.signal())
            running.check()
            kept.append(keep(sizes[:sets], space.out[:entries]))
            start += sets
        return kept

    return [block for chunk in running.in_chunks(work, count, lambda: backward.scratch(net)) for block in chunk]


def sample(model: Model, key: np.uint64, count: int, known: Lists | None = None, remedy: str = "lower sets") -> Lists:
    """Return the first `count` sets of the stream `key`, reusing its first sets if they are `known`."""
    starts, items = known or (np.zeros(1, np.int64), np.empty(0, np.uint32))
    have = len(starts) - 1
    more = max(0, count - have)
    account = memory.Account(
        f"{count:,} reverse-reachable sets", f"{remedy} or the probabilities", 32 * count + 3 * items.nbytes, more
    )

    def keep(sizes: Array, nodes: Array) -> tuple[Array, Array]:
        account.add(2 * nodes.nbytes, len(sizes))  # once more for their index
        return sizes.copy(), nodes.copy()

    blocks = _blocks(model, key, have, more, keep)
    return _joined([(np.diff(starts), items), *blocks])


def _joined(blocks: list[tuple[Array, Array]]) -> Lists:
    """Join blocks of sizes and nodes, on all threads."""
    rows, entries = (np.cumsum([0, *map(len, parts)]) for parts in zip(*blocks, strict=True))
    whole = Lists(np.zeros(rows[-1] + 1, np.int64), np.empty(entries[-1], np.uint32))

    def place(first: int, last: int, _: None) -> None:
        for b in range(first, last):
            ends = np.cumsum(blocks[b][0], dtype=np.int64, out=whole.starts[rows[b] + 1 : rows[b + 1] + 1])
            ends += entries[b]
            whole.items[entries[b] : entries[b + 1]] = blocks[b][1]

    running.in_chunks(place, len(blocks))
    return whole


def count_covered(model: Model, key: np.uint64, count: int, seeds: Array) -> int:
    """Return how many of `count` sets hold a seed, without storing them."""
    is_seed = np.zeros(model.graph.n_nodes, bool)
    is_seed[seeds] = True

    def covered(sizes: Array, nodes: Array) -> int:
        return int(np.logical_or.reduceat(is_seed[nodes], np.cumsum(sizes, dtype=np.int64) - sizes).sum())

    return sum(_blocks(model, key, 0, count, covered))


@kernel
def _count(sets: Lists, first: int, last: int, counts: Array) -> None:
    for i in range(u64(sets.starts[first]), u64(sets.starts[last])):
        counts[sets.items[i]] += 1


@kernel
def _file(sets: Lists, first: int, last: int, cursors: Array, items: Array, signal: Array) -> None:
    for j in range(first, last):
        if stopped(signal):
            return
        for i in range(u64(sets.starts[j]), u64(sets.starts[j + 1])):
            items[u64(cursors[sets.items[i]])] = j
            cursors[sets.items[i]] += 1


def invert(sets: Lists, n: int) -> Lists:
    """Return, for each of the `n` nodes, the sets that hold it. Each thread counts and files a share of the sets."""
    shares = max(1, min(running.threads(), len(sets.items) // (4 * n + (1 << 16))))
    cuts = np.linspace(0, len(sets.starts) - 1, shares + 1).astype(np.int64)
    counts, items = np.zeros((shares, n), np.int64), np.empty_like(sets.items)
    running.in_chunks(lambda s, *_: _count(sets, cuts[s], cuts[s + 1], counts[s]), shares, most=1)
    starts = np.concatenate([[0], np.cumsum(counts.sum(axis=0))])
    cursors = np.cumsum(counts, axis=0) - counts + starts[:-1]
    running.in_chunks(
        lambda s, *_: _file(sets, cuts[s], cuts[s + 1], cursors[s], items, running.signal()), shares, most=1
    )
    return Lists(starts, items)


@kernel
def _take(sets: Lists, holding: Lists, node: int, gain: Array, covered: Array) -> Any:
    last = u64(holding.starts[node + 1])
    for i in range(u64(holding.starts[node]), last):
        prefetch(sets.starts, u64(holding.items[min(i + u64(16), last - ONE)]))
        prefetch(sets.items, u64(sets.starts[holding.items[min(i + u64(8), last - ONE)]]))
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
