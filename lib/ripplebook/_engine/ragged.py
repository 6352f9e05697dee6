"""Many short lists in one buffer, and their inverse."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .arrays import Array
from .jit import kernel, stopped, u64
from .threads import in_chunks, stop_signal, thread_count


class Lists(NamedTuple):
    """Many short lists in one buffer: list `j` is ``items[starts[j]:starts[j + 1]]``."""

    starts: Array
    items: Array


def joined(blocks: list[tuple[Array, Array]]) -> Lists:
    """Join `blocks`, each the sizes of some lists and their items, on all threads."""
    first_list = np.cumsum([0] + [len(sizes) for sizes, _ in blocks])
    first_item = np.cumsum([0] + [len(items) for _, items in blocks])
    whole = Lists(np.zeros(first_list[-1] + 1, np.int64), np.empty(first_item[-1], np.uint32))

    def copy_blocks(first: int, last: int, _: None) -> None:
        for block in range(first, last):
            sizes, items = blocks[block]
            ends = whole.starts[first_list[block] + 1 : first_list[block + 1] + 1]
            np.cumsum(sizes, dtype=np.int64, out=ends)
            ends += first_item[block]
            whole.items[first_item[block] : first_item[block + 1]] = items

    in_chunks(copy_blocks, len(blocks))
    return whole


def selected(lists: Lists, rows: Array) -> Lists:
    """Return those of the `lists` that have the numbers in `rows`."""
    sizes = lists.starts[rows + 1] - lists.starts[rows]
    starts = np.concatenate([[0], np.cumsum(sizes)])
    shifts = np.repeat(lists.starts[rows] - starts[:-1], sizes)  # from each item's new place to its old one
    return Lists(starts, lists.items[shifts + np.arange(starts[-1])])


@kernel
def _count(sets: Lists, first: int, last: int, counts: Array) -> None:
    """Add to `counts`, by node, how many of the sets `first` to `last` hold it."""
    for i in range(u64(sets.starts[first]), u64(sets.starts[last])):
        counts[sets.items[i]] += 1


@kernel
def _file(sets: Lists, first: int, last: int, cursors: Array, items: Array, signal: Array) -> None:
    """Append the sets `first` to `last` to the lists of their nodes. `cursors` has each list's end in `items`."""
    for j in range(first, last):
        if stopped(signal):
            return
        for i in range(u64(sets.starts[j]), u64(sets.starts[j + 1])):
            node = sets.items[i]
            items[u64(cursors[node])] = j
            cursors[node] += 1


def invert(sets: Lists, n: int) -> Lists:
    """Return, for each of the `n` nodes, the `sets` that hold it. Each thread counts and files a share of the sets."""
    worthwhile = len(sets.items) // (4 * n + (1 << 16))  # each share needs counts of its own
    shares = max(1, min(thread_count(), worthwhile))
    cuts = np.linspace(0, len(sets.starts) - 1, shares + 1).astype(np.int64)
    counts = np.zeros((shares, n), np.int64)

    def count_share(share: int, *_: object) -> None:
        _count(sets, cuts[share], cuts[share + 1], counts[share])

    in_chunks(count_share, shares, most=1)

    starts = np.concatenate([[0], np.cumsum(counts.sum(axis=0))])
    in_earlier_shares = np.cumsum(counts, axis=0) - counts
    cursors = starts[:-1] + in_earlier_shares
    items = np.empty_like(sets.items)

    def file_share(share: int, *_: object) -> None:
        _file(sets, cuts[share], cuts[share + 1], cursors[share], items, stop_signal())

    in_chunks(file_share, shares, most=1)
    return Lists(starts, items)


@kernel
def _place(rows: Array, cursors: Array, order: Array) -> None:
    """Write each entry's number to the next free place of its row; `cursors` holds those places."""
    for entry in range(len(rows)):
        order[cursors[rows[entry]]] = entry
        cursors[rows[entry]] += 1


def counting_sort(rows: Array, starts: Array) -> Array:
    """Return the stable order that sorts the entries by their `rows`, given where each row `starts`."""
    order = np.empty(len(rows), np.uint32)
    _place(rows, starts.copy(), order)
    return order
