"""What the drawings of small and of large graphs share: what they are given, what they return, and their colours."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import PowerNorm, to_rgb, to_rgba_array

from ..._engine.arrays import Array
from .. import groups, point_names, style

_GOLD = "#FFD23F"
#: Most chances are small, so the scale gives those more room.
SHADES = ScalarMappable(PowerNorm(0.5, 0, 1), colormaps["Blues"])


class Nodes(NamedTuple):
    """What the picture shows of the nodes, which go by position."""

    seeds: Array
    group: Array  #: each node's community, numbered from the largest; −1 for a node that is alone or has none
    group_names: list[Any]
    shade: Array | None


class Drawn(NamedTuple):
    """A drawing that still needs its key."""

    size: Array  #: its width and height
    keys: dict[str, Any]  #: a sample for each entry of the legend
    families: list[str]  #: the fonts of the names
    remarks: list[str]
    to_name: list[point_names.NamedPoint]  #: points that are named last, once the figure has its size


def tints(group: Array, strength: float) -> Array:
    """Return the colour of each `group`, or grey for −1, mixed with white at a `strength` from 0 to 1."""
    colours = to_rgba_array(groups.COLOURS)[group % len(groups.COLOURS), :3]
    colours[group < 0] = to_rgb(style.LIGHT_SLATE)
    return 1 - strength * (1 - colours)


def extent(artist: Any) -> Array:
    """Return the width and height of `artist` in points."""
    return np.multiply(artist.get_window_extent().size, 72 / artist.figure.dpi)


def draw_stars(ax: Axes, x: Any, y: Any, width: float) -> Any:
    """Mark seeds with stars of this `width`, and return them."""
    return ax.scatter(x, y, width**2, _GOLD, marker="*", edgecolors="black", linewidths=0.8, zorder=5, gid="seeds")
