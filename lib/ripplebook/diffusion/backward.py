"""The kernel that samples reverse-reachable (RR) sets.

An RR set holds the nodes that reach one random root in one random world. Seeds meet it with
probability spread / n (Borgs et al. 2014).
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from ..graph import Arcs, Array, frozen, row_starts
from ..kernels import ONE, i64, kernel, stopped, u32, u64
from ..randomness import CERTAIN, coin, subkey, uniform
from . import forward

_JUMP_COST = 6  # a geometric jump takes about as long as this many coins


class Net(NamedTuple):
    """A model as the backward kernels see it: in-arcs, sorted by head and then tail."""

    threshold_model: bool
    indptr: Array
    tails: Array
    arc: Array  #: each in-arc's number in the forward order
    limit: Array  #: out of `CERTAIN`. IC: the chance to keep a visited arc. LT: the end of its slot
    scale: Array  #: per node. IC: 1 / ln(1 − its largest p) if jumps pay, else 0. LT: slots per coin


@kernel
def _sort_by_head(heads: Array, cursor: Array, order: Array) -> None:
    for arc in range(len(heads)):
        order[cursor[heads[arc]]] = arc
        cursor[heads[arc]] += 1


def prepare(arcs: Arcs, probabilities: Array, threshold_model: bool) -> Net:
    n = len(arcs.indptr) - 1
    indptr, scale = row_starts(arcs.heads, n), np.zeros(n)
    degree = np.diff(indptr)
    if threshold_model:
        limit = np.add(*forward.slots(arcs, probabilities))
        total = np.ones(n, np.uint32)
        np.maximum.at(total, arcs.heads, limit)
        scale = degree / total
    else:
        # Jump as if all of a node's in-arcs had its largest probability, then thin the hits.
        largest = np.zeros(n)
        np.maximum.at(largest, arcs.heads, probabilities)
        jumps = (largest > 1 / CERTAIN) & (_JUMP_COST * (1 + degree * largest) < degree)
        scale[jumps] = 1 / np.log1p(-largest[jumps])
        limit = forward.widths(probabilities / np.where(jumps, largest, 1)[arcs.heads])
    order = np.empty(len(arcs.heads), np.uint32)
    _sort_by_head(arcs.heads, indptr.copy(), order)
    return Net(threshold_model, indptr, *map(frozen, (arcs.tails[order], order, limit[order], scale)))


@kernel
def _search(net: Net, key: Any, seen: Array, out: Array, start: Any) -> Any:
    """IC: extend ``out[start]`` to all that reaches it; return the end."""
    indptr, tails, limit = net.indptr, net.tails, net.limit
    done, end, index = start, start + ONE, ONE
    while done < end:
        v = u64(out[done])
        done += ONE
        arc, stop, scale = u64(indptr[v]), u64(indptr[v + ONE]), net.scale[v]
        hits = end
        if scale == 0:
            for each in range(arc, stop):
                out[hits] = tails[each]
                hits += u64(coin(key, index) < limit[each])
                index += ONE
        else:
            while True:
                arc += u64(math.log(1 - uniform(key, index)) * scale)
                index += u64(2)
                if arc >= stop:
                    break
                out[hits] = tails[arc]
                hits += u64(coin(key, index - ONE) < limit[arc])
                arc += ONE
        for i in range(end, hits):
            u = out[i]
            out[end] = u
            end += u64(seen[u] == 0)
            seen[u] = 1
    return end


@kernel
def _walk(net: Net, key: Any, seen: Array, out: Array, start: Any) -> Any:
    """LT: walk back from ``out[start]`` until no arc is live or a node repeats; return the end."""
    indptr, limit = net.indptr, net.limit
    end, v = start + ONE, u64(out[start])
    while True:
        first, stop = u64(indptr[v]), u64(indptr[v + ONE])
        pick = coin(key, end - start)
        if first == stop or pick >= limit[stop - ONE]:
            return end
        arc = min(first + u64(pick * net.scale[v]), stop - ONE)  # right at once if the slots are equal
        if pick >= limit[arc] or (arc > first and pick < limit[arc - ONE]):
            arc, last = first, stop - ONE
            while arc < last:
                middle = (arc + last) >> ONE
                if pick < limit[middle]:
                    last = middle
                else:
                    arc = middle + ONE
        v = u64(net.tails[arc])
        if seen[v]:
            return end
        seen[v] = 1
        out[end] = v
        end += ONE


@kernel
def sample(net: Net, key: Any, first: int, sizes: Array, seen: Array, out: Array, signal: Array) -> Any:
    """Write sets ``first, first + 1, ...`` to `out` while 2n entries are free; return sets and entries."""
    n = len(seen)
    end = u64(0)
    for j in range(len(sizes)):
        if i64(end) + 2 * n > len(out) or stopped(signal):
            return j, i64(end)
        own, start = subkey(key, u64(first + j)), end
        root = u32(uniform(own, u64(0)) * n)
        out[start] = root
        seen[root] = 1
        end = _walk(net, own, seen, out, start) if net.threshold_model else _search(net, own, seen, out, start)
        sizes[j] = end - start
        for i in range(start, end):
            seen[out[i]] = 0
    return len(sizes), i64(end)
