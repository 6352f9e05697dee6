"""The kernels that enumerate simple paths, depth first. A path is visited and never stored.

A path's weight is the product of its arcs' probabilities, and it is extended only while that
stays at or above a floor. Each node's arcs are sorted by falling probability, so the first arc
that fails ends the node.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..graph import Array, frozen, row_starts
from ..kernels import ONE, kernel, stopped, u64

#: What `trace` makes of a path of weight w that may hold marked nodes after its root.
#: AVOID   w if it holds none, else 0.
#: CHARGE  w · (1 − the sum of its marks).
#: LEAVES  like AVOID, but once for each maximal path that it begins.
#: UNION   what it adds to 1 − Π(1 − w) over the paths to its end; the marks hold that product.
AVOID, CHARGE, LEAVES, UNION = range(4)


class Net(NamedTuple):
    floor: float
    frontier: bool  #: count a path that has just fallen below the floor, without extending it
    indptr: Array
    heads: Array
    p: Array
    onward: Array  #: the largest probability out of each arc's head
    rest: Array  #: frontier only: the sum of this and the later probabilities of the arc's tail


class Stack(NamedTuple):
    """The current path, by depth; `on_path` is by node, and all zero between walks."""

    on_path: Array
    node: Array
    arc: Array
    weight: Array
    charge: Array
    subtotal: Array
    leaves: Array


def prepare(n: int, tails: Array, heads: Array, p: Array, theta: float, frontier: bool) -> Net:
    order = np.lexsort((-p, tails))
    order = order[p[order] > 0]
    tails, heads, p = tails[order], heads[order], p[order]
    indptr = row_starts(tails, n)
    largest, rest = np.full(n, np.inf if frontier else 0.0), np.zeros(0)
    np.maximum.at(largest, tails, p)
    if frontier:
        running_sum = np.concatenate([[0], np.cumsum(p)])
        rest = (running_sum[indptr[1:]][tails] - running_sum[:-1]) + 1e-15 * running_sum[-1]  # never too low
    # Products of 1/degree land exactly on θ, so rounding must not decide.
    floor = theta * (1 - 1e-9)
    return Net(floor, frontier, indptr, frozen(heads), frozen(p), frozen(largest[heads]), frozen(rest))


def stack(net: Net) -> Stack:
    n = len(net.indptr) - 1
    return Stack(np.zeros(n, np.uint8), *np.empty((2, n + 1), np.uint32), *np.empty((4, n + 1)))


@kernel
def _total(net: Net, root: Any, w: float, stack: Stack, signal: Array) -> Any:
    """Return the weight and number of the paths from `root`, which starts at `w` and is on the path.

    With `frontier` the weight is an upper bound: last arcs that close a cycle are not taken out.
    """
    indptr, heads, p, on_path, floor = net.indptr, net.heads, net.p, stack.on_path, net.floor
    u, depth, total, count = u64(root), u64(0), w, 0
    arc, stop = u64(indptr[u]), u64(indptr[u + ONE])
    while True:
        while arc < stop and w * p[arc] >= floor:
            longer, v = w * p[arc], u64(heads[arc])
            free = on_path[v] == 0
            total += longer * free
            count += free
            arc += ONE
            if free & (longer * net.onward[arc - ONE] >= floor):  # most paths end here, and need no push
                stack.node[depth], stack.arc[depth], stack.weight[depth] = u, arc, w
                depth += ONE
                u, w, on_path[v] = v, longer, 1
                arc, stop = u64(indptr[u]), u64(indptr[u + ONE])
        if net.frontier and arc < stop:
            total += w * net.rest[arc]
        if depth == 0 or stopped(signal):
            return total, count
        on_path[u] = 0
        depth -= ONE
        u, arc, w = u64(stack.node[depth]), u64(stack.arc[depth]), stack.weight[depth]
        stop = u64(indptr[u + ONE])


@kernel
def totals(net: Net, first: int, last: int, out: Array, stack: Stack, signal: Array) -> Any:
    """Set ``out[u]`` to the weight of all paths from u, for a range of nodes; return their number."""
    paths = 0
    for root in range(first, last):
        stack.on_path[root] = 1
        out[root], count = _total(net, u64(root), 1.0, stack, signal)
        stack.on_path[root] = 0
        paths += count
        if stopped(signal):
            break
    return paths


@kernel
def trace(net: Net, root: Any, rule: int, marks: Array, through: Array, stack: Stack, signal: Array) -> Any:
    """Return the value under `rule` of the paths from `root`, and their number.

    ``through[v]`` gains the value of those that hold v, unless `through` is empty.
    """
    indptr, heads, p, on_path = net.indptr, net.heads, net.p, stack.on_path
    u, depth, count = u64(root), u64(0), 0
    arc, w, charge, subtotal, leaves = u64(indptr[u]), 1.0, 0.0, 0.0, 0.0
    on_path[u] = 1
    while True:
        while w >= net.floor and arc < indptr[u + ONE] and (net.frontier or w * p[arc] >= net.floor):
            v = u64(heads[arc])
            arc += ONE
            if on_path[v] or (rule == AVOID and marks[v]):
                continue
            stack.node[depth], stack.arc[depth], stack.weight[depth] = u, arc, w
            stack.charge[depth], stack.subtotal[depth], stack.leaves[depth] = charge, subtotal, leaves
            depth += ONE
            count += 1
            w, charge, subtotal, leaves = w * p[arc - ONE], charge + marks[v], 0.0, 0.0
            u, arc, on_path[v] = v, u64(indptr[v]), 1
        on_path[u] = 0
        if depth == 0 or stopped(signal):
            return 1 + subtotal, count
        leaves = max(leaves, 1.0)
        if rule == UNION:
            subtotal += w * marks[u]
            marks[u] *= 1 - w
        else:
            subtotal += w * leaves * (charge == 0) if rule == LEAVES else w * (1 - charge)
        if len(through):
            through[u] += subtotal
        depth -= ONE
        u, arc, w = u64(stack.node[depth]), u64(stack.arc[depth]), stack.weight[depth]
        charge, subtotal, leaves = (
            stack.charge[depth],
            subtotal + stack.subtotal[depth],
            leaves + stack.leaves[depth],
        )


@kernel
def traces(net: Net, first: int, last: int, rule: int, marks: Array, out: Array, stack: Stack, signal: Array) -> Any:
    """Like `totals`, under a rule."""
    paths = 0
    for root in range(first, last):
        out[root], count = trace(net, root, rule, marks, out[:0], stack, signal)
        paths += count
        if stopped(signal):
            break
    return paths


@kernel
def subtract_crossing(
    net: Net,
    back: Net,
    tail: int,
    head: int,
    w: float,
    out: Array,
    ahead: Stack,
    behind: Stack,
    signal: Array,
) -> Any:
    """Take from ``out[u]`` its paths that go from `tail` to `head` at weight `w`; return their number.

    Each is a path into `tail`, found on `back`, joined to one out of `head` that avoids it.
    """
    on_path = ahead.on_path
    u, arc, depth, paths = u64(tail), u64(back.indptr[tail]), u64(0), 0
    on_path[tail] = on_path[head] = 1
    while not stopped(signal):
        lost, count = _total(net, u64(head), w, ahead, signal)
        out[u] -= lost
        paths += count + 1
        while True:  # find the next path into the tail
            if arc < back.indptr[u + ONE] and w * back.p[arc] >= net.floor:
                arc += ONE
                if not on_path[back.heads[arc - ONE]]:
                    break
            elif depth == 0:
                on_path[tail] = on_path[head] = 0
                return paths
            else:
                on_path[u] = 0
                depth -= ONE
                u, arc, w = u64(behind.node[depth]), u64(behind.arc[depth]), behind.weight[depth]
        behind.node[depth], behind.arc[depth], behind.weight[depth] = u, arc, w
        depth += ONE
        u, w = u64(back.heads[arc - ONE]), w * back.p[arc - ONE]
        arc, on_path[u] = u64(back.indptr[u]), 1
    return paths
