"""One picture of a whole network and its seeds: a small one name by name, and a large one community by community.

The picture is drawn in typographic points, upwards from 0, and the figure then takes the size that it needs. The key
and any remarks hang below 0.
"""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._checks import of_type
from ..._engine.arrays import Array
from ...communities import detect, partitions, undirected
from ...errors import InputError
from ...graph import Graph
from ...graph.labels import find_all
from .. import style
from .large import draw_discs, name_seeds
from .parts import SHADES, Drawn, Nodes, draw_stars, extent
from .small import draw_names

__all__ = ["MOST_NAMES", "network"]

#: A graph of up to so many nodes shows every name.
MOST_NAMES = 80

_LEAST_WIDTH = 320.0
_MARGIN = 10.0


def _by_position(name: str, given: Any, graph: Graph) -> pd.Series:
    """Return the values of `given`, a Series or dict by label, for each position. Labels of no node are left out."""
    of_type(name, given, pd.Series | Mapping, "a Series or dict by label")
    values = pd.Series([value for _, value in given.items()], find_all(graph.labels, list(given.keys())), object)
    values = values[values.index >= 0]
    if values.index.has_duplicates:
        twice = graph.labels[values.index[values.index.duplicated()]].tolist()[0]
        raise InputError(f"{name} names {twice!r} twice; give each node one value")
    if len(given) and values.empty:
        raise InputError(f"{name} names no node of the graph; index it by graph.labels")
    return values.reindex(range(graph.n_nodes))


def _groups(graph: Graph, communities: Any) -> tuple[Array, list[Any]]:
    """Return each node's community as `Nodes` has it, and their names."""
    if isinstance(communities, pd.Series | Mapping):
        named = _by_position("communities", communities, graph)
    else:
        numbers = pd.Series(partitions.flatten("communities", communities, graph.labels, None), dtype=object)
        named = numbers.where(numbers >= 0)
    sizes = named.value_counts(sort=False).sort_values(ascending=False, kind="stable")
    names = sizes.index[sizes > 1]
    return names.get_indexer(named), names.tolist()


def _shade(graph: Graph, shade: Any) -> Array:
    """Return the `shade` of each node, which is 0 where none is given."""
    given = _by_position("shade", shade, graph).fillna(0)
    values = pd.to_numeric(given, errors="coerce").astype(float)
    is_valid = values.between(0, 1 + 1e-9)
    if not is_valid.all():
        position = is_valid.idxmin()
        raise InputError(f"shade is {given[position]!r} for {graph.labels.tolist()[position]!r}; give 0 to 1")
    return values.to_numpy()


def _add_key(ax: Axes, drawn: Drawn, width: float, shade_label: str | None) -> float:
    """Put the legend, any scale of shades and the remarks below a drawing, within `width`. Return their height."""
    middle = drawn.size[0] / 2
    top = -16.0
    if drawn.keys:
        longest = max(len(line) for key in drawn.keys for line in key.split("\n"))
        legend = ax.legend(
            list(drawn.keys.values()),
            [f" {key}" for key in drawn.keys],  # matplotlib would drop one that starts with an underscore
            loc="upper center",
            bbox_to_anchor=(middle, top),
            bbox_transform=ax.transData,
            ncols=max(1, int(width / (42 + 6.5 * longest))),
            prop={"family": drawn.families, "size": 10},
            frameon=False,
            borderaxespad=0,
            handlelength=1.4,
            handletextpad=0.2,
            columnspacing=1.2,
        )
        top -= extent(legend)[1] + 4
    if shade_label is not None:
        bar = ax.inset_axes((middle - 120, top - 10, 240, 8), transform=ax.transData)
        ax.figure.colorbar(SHADES, bar, orientation="horizontal", ticks=[0, 0.05, 0.25, 0.5, 1], format="{x:.0%}")
        bar.set_xlabel(style.literal(shade_label))
        top -= 50
    remark = textwrap.fill(" ".join(filter(None, drawn.remarks)), int(width / 5.6))
    if remark:
        top -= extent(ax.text(middle, top, remark, size=10, color=style.SLATE, ha="center", va="top"))[1]
    return -top


def network(
    graph: Graph,
    seeds: Any = (),
    communities: Any = None,
    *,
    shade: Any = None,
    shade_label: str = "chance of being reached",
    seed_label: str = "seed",
) -> Figure:
    """Draw a network with a star on each seed. The same input always gives the same picture.

    Up to 80 nodes, each is a box with its name. Edges go around the boxes, and have arrows if they are directed.
    A larger graph is drawn as a disc of dots for each of its 60 largest communities, and up to 15 seeds are named.

    Parameters
    ----------
    graph : Graph
        Its weights are ignored.
    seeds : collection of labels
        The nodes to mark.
    communities : Series, dict or list of sets, optional
        Each node's community or other group, such as its village. Nodes may be left out. By default a small graph
        shows none, and a large one those that the Leiden method finds.
    shade : Series or dict, optional
        A number from 0 to 1 by label, which colours the nodes. A node that is left out has 0.
    shade_label, seed_label : str
        What the key calls the shade, and a seed.

    Returns
    -------
    matplotlib.figure.Figure

    Warns
    -----
    InputWarning
        If no installed font has the script of a name. A number then stands for it, and the figure says so.

    Examples
    --------
    >>> import ripplebook as rb
    >>> graph = rb.Graph.from_edges([("ann", "bob"), ("bob", "cy"), ("cy", "ann")])
    >>> figure = rb.plot.network(graph, ["bob"], shade={"bob": 1, "cy": 0.4})
    >>> [text.get_text() for text in figure.axes[0].texts]
    ['ann', 'bob', 'cy']
    """
    edges = undirected.edge_list(graph, weights=False).ends
    is_small = graph.n_nodes <= MOST_NAMES
    positions = graph._positions(seeds).astype(np.int64)
    shades = None if shade is None else _shade(graph, shade)
    if communities is None:
        communities = {} if is_small else detect(graph, "leiden", weights=False, library="igraph")
    nodes = Nodes(positions, *_groups(graph, communities), shades)

    figure = style.Picture()
    ax = figure.add_axes((0, 0, 1, 1))
    ax.set_axis_off()
    drawn = (draw_names if is_small else draw_discs)(ax, graph, edges, nodes)
    if len(positions):
        drawn = drawn._replace(keys={style.literal(seed_label): draw_stars(ax, [], [], 12)} | drawn.keys)

    width = max(drawn.size[0], _LEAST_WIDTH) + 2 * _MARGIN
    below = _add_key(ax, drawn, width, None if shade is None else shade_label) + _MARGIN
    above = drawn.size[1] + _MARGIN
    left = (drawn.size[0] - width) / 2
    ax.set(xlim=(left, left + width), ylim=(-below, above))
    figure.set_size_inches(width / 72, (above + below) / 72)
    if drawn.to_name:
        name_seeds(ax, drawn)
    return figure
