"""Where the nodes of a small graph go, as boxes that do not overlap, and how its edges get around them.

Lengths are in typographic points. A box is its centre and its `half`: half its width and half its height. An edge's
*route* is a row of points, joined by straight pieces. Nothing is random.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy.sparse import csgraph, csr_array

from ..._engine.arrays import Array
from ..groups import GOLDEN_ANGLE

_GAP = 22.0  #: between two boxes, which leaves room for an arrow or a passing edge
_CLEARANCE = 4.0  #: between an edge and a box that it passes
_STARTS = 6
_STEPS = 150
_BENDS = np.outer([0.1, 0.2, 0.3, 0.45, 0.6, 0.8], [1, -1]).ravel()  #: as shares of an edge's length, the least first
_ALONG = np.linspace(0, 1, 17)[:, None]  #: where the pieces of a bent edge meet


def _distances(points: Array) -> Array:
    """Return the distance between each two of `points`."""
    return np.linalg.norm(points[:, None] - points, axis=2)


def _least_stress(wanted: Array) -> Array:
    """Return points whose distances are near the `wanted` ones, by stress majorization from several starts."""
    n = len(wanted)
    weights = np.divide(1, wanted**2, out=np.zeros((n, n)), where=wanted > 0)
    solve = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / n)  # the 1/n keeps the centre at 0
    tries = []
    for start in range(1, _STARTS + 1):
        angles = GOLDEN_ANGLE * start * np.arange(n)
        points = np.sqrt(np.arange(n) + 1)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
        for _ in range(_STEPS):
            pulls = weights * wanted / np.maximum(_distances(points), 1e-9)
            points = solve @ (pulls.sum(axis=1)[:, None] * points - pulls @ points)
        tries.append(points)
    return min(tries, key=lambda points: (weights * (_distances(points) - wanted) ** 2).sum().round(6))


def _upright(points: Array) -> Array:
    """Turn `points` so that they extend most from top to bottom, which suits wide names and narrow screens."""
    plane = points @ [1, 1j]
    turned = plane * 1j * np.exp(-0.5j * np.angle((plane**2).sum()))
    return np.column_stack([turned.real, turned.imag])


def _pushed_apart(centres: Array, half: Array) -> Array:
    """Return `centres` moved so that there is a gap between any two boxes."""
    needed = half[:, None] + half + _GAP

    def room(centres: Array) -> Array:
        """Return for each two boxes the share of their needed distance that they have."""
        shares = (abs(centres[:, None] - centres) / needed).max(axis=2)
        np.fill_diagonal(shares, np.inf)
        return np.maximum(shares, 1e-9)

    for _ in range(4 * _STEPS):
        lacking = np.maximum(1.02 / room(centres) - 1, 0)
        centres = centres + 0.25 * (lacking[..., None] * (centres[:, None] - centres)).sum(axis=1)
    return centres / min(1, room(centres).min())  # whatever pushing has left, stretching cures


def _in_rows(parts: list[Array], centres: Array, half: Array) -> Array:
    """Return `centres` with the `parts`, each a list of nodes, moved into rows like words on a page."""
    lows = [(centres - half)[part].min(axis=0) for part in parts]
    sizes = [(centres + half)[part].max(axis=0) - low + _GAP for part, low in zip(parts, lows, strict=True)]
    page_width = max(max(width for width, _ in sizes), 1.2 * np.sqrt(np.prod(sizes, axis=1).sum()))
    placed = centres.copy()
    left = top = bottom = 0.0
    for part, low, (width, height) in zip(parts, lows, sizes, strict=True):
        if left + width > page_width:
            left = 0.0
            top = bottom
        placed[part] += [left, top - height] - low
        left += width
        bottom = min(bottom, top - height)
    return placed


def arrange(edges: Array, lengths: Array, half: Array) -> Array:
    """Return the centres of boxes that are joined by `edges`, which are pairs of rows with relative `lengths`."""
    n = len(half)
    links = csr_array((lengths, tuple(edges.T.astype(np.int32))), (n, n))
    steps = csgraph.shortest_path(links, directed=False)
    n_parts, part_of = csgraph.connected_components(links, directed=False)
    parts = sorted((np.flatnonzero(part_of == part) for part in range(n_parts)), key=len, reverse=True)

    one_step = 1.15 * (2 * half.mean(axis=0) + _GAP).mean()
    roominess = np.clip(0.75 + 0.15 * len(edges) / n, 1, 1.3)  # many edges need more room to pass
    centres = np.zeros((n, 2))
    for part in parts:
        if len(part) > 1:
            points = _upright(_least_stress(steps[np.ix_(part, part)]))
            centres[part] = roominess * _pushed_apart(one_step * points, half[part])
    return _in_rows(parts, centres, half)


def _span_inside(starts: Array, ends: Array, centres: Array, half: Array) -> tuple[Array, Array]:
    """Return how far along each piece, from 0 to 1, it enters and leaves each box. It misses if it leaves first."""
    step = (ends - starts)[..., None, :]
    step = np.where(abs(step) < 1e-9, 1e-9, step)
    middle = (centres - starts[..., None, :]) / step
    reach = half / abs(step)
    first = middle - reach
    last = middle + reach
    return np.maximum(first[..., 0], first[..., 1]).clip(min=0), np.minimum(last[..., 0], last[..., 1]).clip(max=1)


class Router:
    """Finds routes between the boxes with these `centres` and `half` sizes."""

    def __init__(self, centres: Array, half: Array) -> None:
        self._centres = centres
        self._half = half

    def _hits(self, starts: Array, ends: Array) -> Array:
        """Tell for each piece and each box whether they come too close."""
        enters, leaves = _span_inside(starts, ends, self._centres, self._half + _CLEARANCE)
        return enters < leaves

    @cached_property
    def _ways_round(self) -> tuple[Array, Array]:
        """The centres and then points just off the corners; and the shortest clear ways from the centres, by them."""
        n = len(self._centres)
        off = self._half + 2 * _CLEARANCE
        corners = [self._centres + off * signs for signs in ([1, 1], [1, -1], [-1, 1], [-1, -1])]
        points = np.vstack([self._centres, *corners])
        lengths = _distances(points)
        for i, point in enumerate(points):
            hits = self._hits(point[None], points)
            hits[np.arange(n), np.arange(n)] = False  # a piece may end in a box...
            if i < n:
                hits[:, i] = False  # ...or start in one
            lengths[i, hits.any(axis=1)] = 0
        lengths[:n] += 1e6 * (lengths[:n] > 0)  # leaving a centre is so dear that no way passes through one
        _, previous = csgraph.dijkstra(lengths, indices=np.arange(n), return_predecessors=True)
        return points, previous

    def _between_centres(self, source: int, target: int) -> Array:
        """Return a straight route if that is clear, else the least bent curve, else a way round the corners."""
        start, end = self._centres[[source, target]]
        is_other = ~np.isin(np.arange(len(self._centres)), [source, target])
        if not self._hits(start, end)[is_other].any():
            return np.array([start, end])

        sideways = (end - start)[::-1] * [1, -1]
        curves = start + _ALONG * (end - start) + 2 * _ALONG * (1 - _ALONG) * _BENDS[:, None, None] * sideways
        is_clear = ~self._hits(curves[:, :-1], curves[:, 1:])[..., is_other].any(axis=(1, 2))
        if is_clear.any():
            return curves[is_clear.argmax()]

        points, previous = self._ways_round
        way = [target]
        while way[-1] != source:
            way.append(previous[source, way[-1]])
        return points[way[::-1]]

    def _from_border(self, route: Array, node: int) -> Array:
        """Return `route` without its start inside the box of `node`."""
        centre = self._centres[[node]]
        half = self._half[[node]] + 1
        outside = (abs(route - centre) > half).any(axis=1).argmax()
        before, after = route[outside - 1 : outside + 1]
        _, leaves = _span_inside(before, after, centre, half)
        return np.vstack([before + leaves * (after - before), route[outside:]])

    def route(self, source: int, target: int) -> Array:
        """Return a route from the border of one box to that of another, which touches no third."""
        route = self._from_border(self._between_centres(source, target), source)
        return self._from_border(route[::-1], target)[::-1]
