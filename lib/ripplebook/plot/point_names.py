"""Names beside points, placed so that they cover neither a point nor each other.

Each name has candidate places on rings around its point. A place costs its distance, plus a penalty for all that
it covers or crosses. The names take turns to move to their cheapest place, given where the others are.

A box is a row of left, bottom, right and top. Lengths are in typographic points, so a placement suits any resolution.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from .._engine.arrays import Array
from . import style

_MARKER_RADIUS = 4.5
_NEAREST = 6.0  # a name on this ring needs no leader line to its point
_RINGS = np.array([_NEAREST, 12, 18, 26, 35, 46, 60, 80])
_ANGLES = np.linspace(0, 2 * np.pi, 24, endpoint=False)
_ROUNDS = 4
_COVERING_COST = 1000
_CROSSING_COST = 8


class NamedPoint(NamedTuple):
    """A point in the coordinates of the data, and the name to write beside it."""

    x: float
    y: float
    name: str
    bold: bool


class _Candidates(NamedTuple):
    """Where one name could go: a row for each place, ring by ring from the nearest."""

    boxes: Array  #: the box of the name
    leaders: Array  #: dots along the leader line from the point to the name, as boxes without area
    cost: Array  #: without regard to the other names


def overlap(some: Array, others: Array) -> Array:
    """Return whether boxes overlap: an axis for each that `some` has beyond a single box, and one for `others`."""
    left, bottom, right, top = np.moveaxis(some, -1, 0)[..., None]
    their_left, their_bottom, their_right, their_top = others.T
    across = (left < their_right) & (their_left < right)
    upwards = (bottom < their_top) & (their_bottom < top)
    return np.asarray(across & upwards)


def _widened(boxes: Array, margin: int) -> Array:
    """Return `boxes`, each larger by `margin` on all sides."""
    return boxes + np.array([-margin, -margin, margin, margin])


def _candidates(point: Array, size: Array, frame: Array, markers: Array, segments: Array) -> _Candidates:
    """Return the places around `point` for a name whose width and height are `size`.

    `frame` is the box of the panel. `markers` and `segments` are the boxes of its points and of its lines' pieces.
    """
    one_ring = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
    directions = np.tile(one_ring, (len(_RINGS), 1))
    distance = np.repeat(_RINGS, len(_ANGLES))
    anchors = point + directions * distance[:, None]
    # The name lies beyond its anchor, and touches it with a side or a corner.
    centres = anchors + np.clip(directions * 1.5, -1, 1) * size / 2
    boxes = np.hstack([centres - size / 2, centres + size / 2])
    dots = point + (anchors - point)[:, None] * np.linspace(0.15, 1, 8)[:, None]
    leaders = np.tile(dots, 2)

    outside = ((boxes[:, :2] < frame[:2]) | (boxes[:, 2:] > frame[2:])).any(axis=1)
    # A name without a leader line must not look like a neighbour's.
    markers_nearby = overlap(_widened(boxes, 3), markers).sum(axis=1)
    ambiguous = (distance == _NEAREST) & (markers_nearby > 1)
    covering = (outside | ambiguous) + overlap(boxes, markers).sum(axis=1)

    markers_crossed = overlap(leaders, markers).any(axis=1).sum(axis=1)
    segments_crossed = overlap(boxes, segments).sum(axis=1)
    crossing = markers_crossed + 2 * segments_crossed
    return _Candidates(boxes, leaders, distance + _COVERING_COST * covering + _CROSSING_COST * crossing)


def _segment_boxes(ax: Axes) -> Array:
    """Return a box around each straight piece of the lines in `ax`, in pixels."""
    boxes = []
    for line in ax.lines:
        vertices = ax.transData.transform(line.get_path().vertices)
        boxes += [np.sort(ends, axis=0) for ends in pairwise(vertices)]
    return _widened(np.reshape(boxes, (-1, 4)), 1)


def _arrange(names: list[_Candidates]) -> list[int]:
    """Return the row of the place that each of `names` ends in."""
    chosen: dict[int, int] = {}
    for _ in range(_ROUNDS):
        for i, own in enumerate(names):
            others = [(names[j], row) for j, row in chosen.items() if j != i]
            boxes = np.reshape([other.boxes[row] for other, row in others], (-1, 4))
            leaders = np.reshape([other.leaders[row] for other, row in others], (-1, 4))
            covering = overlap(own.boxes, boxes).sum(axis=1)
            crossing = overlap(own.leaders, boxes).sum(axis=(1, 2)) + overlap(own.boxes, leaders).sum(axis=1)
            cost = own.cost + _COVERING_COST * covering + 3 * _CROSSING_COST * crossing
            chosen[i] = int(np.argmin(cost))
    return list(chosen.values())


def place_in_panel(ax: Axes, points: list[NamedPoint], look: Mapping[str, Any], avoid: Sequence[Text] = ()) -> None:
    """Write the names of `points` in `ax`, whose layout is final, with a `look` and clear of the texts to `avoid`."""
    pixels_per_point = ax.figure.dpi / 72
    in_data = np.reshape([(point.x, point.y) for point in points], (-1, 2))
    positions = ax.transData.transform(in_data) / pixels_per_point
    markers = np.hstack([positions - _MARKER_RADIUS, positions + _MARKER_RADIUS])
    written = np.reshape([text.get_window_extent().extents for text in avoid], (-1, 4)) / pixels_per_point
    markers = np.vstack([markers, written])
    frame = np.divide(ax.bbox.extents, pixels_per_point)
    segments = _segment_boxes(ax) / pixels_per_point

    texts = []
    names = []
    for point, position in zip(points, positions, strict=True):
        weight = "bold" if point.bold else "normal"
        text = ax.text(point.x, point.y, point.name, weight=weight, ha="center", va="center", **look)
        padded_size = np.divide(text.get_window_extent().size, pixels_per_point) + np.array([3, 1])
        texts.append(text)
        names.append(_candidates(position, padded_size, frame, markers, segments))

    to_data = ax.transData.inverted().transform
    for position, text, name, row in zip(positions, texts, names, _arrange(names), strict=True):
        centre = name.boxes[row].reshape(2, 2).mean(axis=0)
        text.set_position(tuple(to_data(centre * pixels_per_point)))
        on_nearest_ring = row < len(_ANGLES)
        if not on_nearest_ring:
            anchor = name.leaders[row, -1, :2]
            leader = to_data(np.array([position, anchor]) * pixels_per_point)
            ax.plot(*leader.T, color=style.GREY, lw=0.6, zorder=1.5, scalex=False, scaley=False)


def place(figure: Figure, points: Mapping[Axes, list[NamedPoint]]) -> None:
    """Name the `points` of each panel, with a line to any name that moved away. This fixes the layout: call it last."""
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    for ax, in_panel in points.items():
        place_in_panel(ax, in_panel, {"size": 8.5})
