"""Greedy on a sum of small local models, as LDAG and MIA use it.

Each node, as a *target*, gets a *region*: the nodes that influence it most, joined so simply that the
target's chance to be active can be computed exactly. Spread is taken as the sum of those chances.
A new seed changes only the regions that hold it, so only those are worked again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..._checks import number
from ..._engine import memory
from ..._engine.arrays import Array
from ..._engine.ragged import Lists, invert
from ..._engine.threads import check_stop, in_chunks
from .. import ranking
from .path_search import floor_for

#: A thread's buffers hold this many entries beyond the largest possible region, so that one call builds many.
SPARE_ENTRIES = 1 << 20


def least_influence(theta: float) -> float:
    """Return the influence that admits a node: just under `theta`, to allow for rounding, but above 0."""
    return max(floor_for(number("theta", theta, 0, 1)), 1e-300)


def build(
    n: int, build_block: Callable[[int, int, Any], list[Array]], new_scratch: Callable[[], Any], what: str
) -> list[Array]:
    """Build the regions of all `n` targets on threads, and return the arrays that describe them.

    ``build_block(first, last, scratch)`` builds as many of the targets from `first` to before `last`
    as fit in `scratch`, which comes from `new_scratch`. It returns their part of each array; the first
    array has an entry for each target. `what` names the regions if they pass the memory budget.
    """
    account = memory.Account(what, "raise theta")

    def work(first: int, last: int, scratch: Any) -> list[list[Array]]:
        blocks = []
        while first < last:
            parts = build_block(first, last, scratch)
            check_stop()
            account.add(2 * sum(part.nbytes for part in parts))
            blocks.append([part.copy() for part in parts])
            first += len(parts[0])
        return blocks

    blocks = []
    for chunk in in_chunks(work, n, new_scratch):
        blocks.extend(chunk)

    # Join one array at a time, freeing its parts, so that memory does not double.
    arrays = []
    while blocks[0]:
        arrays.append(np.concatenate([block.pop(0) for block in blocks]))
    return arrays


def starts_of(sizes: Array) -> Array:
    """Return where each of consecutive stretches of these `sizes` starts, and where the last ends."""
    return np.concatenate([[0], np.cumsum(sizes)])


def greedy(regions: Lists, credit: Callable[[Array, Array, float, Array], None]) -> Iterator[int]:
    """Yield seeds by falling gain. List v of `regions` holds the nodes in the region of target v.

    ``credit(targets, is_seed, sign, gain)`` adds to `gain`, times `sign`, how much each node would
    raise the chances of those targets if it became a seed.
    """
    n = len(regions.starts) - 1
    targets_of = invert(regions, n)
    is_seed = np.zeros(n, bool)
    gain = np.zeros(n)
    credit(np.arange(n, dtype=np.uint32), is_seed, 1.0, gain)
    while True:
        check_stop()
        seed = ranking.best(gain)
        yield seed

        # Take back what the seed's regions gave without it, and add what they give with it.
        affected = targets_of.items[targets_of.starts[seed] : targets_of.starts[seed + 1]]
        credit(affected, is_seed, -1.0, gain)
        is_seed[seed] = True
        gain[seed] = -np.inf
        credit(affected, is_seed, 1.0, gain)
