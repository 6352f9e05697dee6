"""A network drawn community by community, and the lead of one detection method over another.

In `draw` each community is a disc, and the discs are packed around the largest. Within a disc the nodes lie on a
spiral, like the seeds of a sunflower, with the most important at the centre. Nothing is random, and large graphs are
drawn quickly. A point of the plane is a complex number here, so that turning it is one product.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from .._checks import of_type
from .._engine.arrays import Array
from ..communities import key_players, partitions, undirected
from ..communities.centrality import affordable_sources
from ..graph import Graph
from . import lettering, style

__all__ = ["draw", "leads", "sketch"]

COLOURS = [
    style.BLUE, style.ORANGE, style.GREEN, style.RED, style.PINK, style.SKY,
    style.INDIGO, style.OLIVE, style.WINE, style.TEAL, style.PURPLE, style.FOREST,
]  # fmt: skip
_MOST_COMMUNITIES = 60
_MOST_NODES = 3000
_MOST_EDGES = 12_000
_MOST_NAMED_NODES = 15
_LONGEST_NAME = 24
GOLDEN_ANGLE = np.pi * (3 - 5**0.5)
_LEAD_MARKERS: dict[str, dict[str, Any]] = {
    "printed": {"marker": "D", "color": "black", "ms": 5, "label": "as printed"},
    "shuffled": {"marker": "x", "color": style.RED, "mew": 1.6, "label": "with its nodes shuffled"},
}


def pack_discs(radii: Array, aspect: float = 0.75) -> Array:
    """Return centres for discs of these `radii`. Each in turn touches an earlier one, as near the first as it can.

    The whole is about `aspect` times as tall as it is wide.
    """
    directions = np.exp(2j * np.pi * np.arange(48) / 48)
    centres = [0j]
    for i in range(1, len(radii)):
        touching_distance = radii[:i] + radii[i]
        spots = (np.array(centres)[:, None] + touching_distance[:, None] * directions).ravel()
        is_free = (abs(spots[:, None] - centres) >= touching_distance - 1e-9).all(axis=1)
        free = spots[is_free]
        # Rounding breaks ties alike on every platform.
        remoteness = np.hypot(aspect * free.real, free.imag).round(6)
        centres.append(free[remoteness.argmin()])
    return np.array(centres)


def _layout(disc: Array, radii: Array) -> Array:
    """Return each node's point, given its `disc` and the discs' `radii`. A disc's first node is at its centre."""
    centres = pack_discs(1.1 * radii + 0.8)
    rank = pd.Series(disc).groupby(disc).cumcount().to_numpy()
    distance = np.where(rank == 0, 0.0, np.sqrt(rank + 2.0))  # the 2 leaves room for the large node in the middle
    return centres[disc] + distance * np.exp(1j * GOLDEN_ANGLE * rank)


def _nodes_to_draw(graph: Graph, edges: Array, found: Any, sizes: Any) -> pd.DataFrame:
    """Return the nodes that fit in a drawing, by label, from the largest by `sizes` down.

    `edges` are pairs of positions, and `found` is the partition. The columns are `community` (0 is the largest),
    `size`, `position` and `degree`.
    """
    membership = partitions.complete("found", found, graph.labels)
    nodes = pd.DataFrame({"community": membership}, graph.labels.rename("node"))
    largest_first = nodes["community"].value_counts(sort=False).sort_values(ascending=False, kind="stable").index
    nodes["community"] = largest_first.get_indexer(nodes["community"])
    nodes["position"] = np.arange(len(nodes))
    nodes["degree"] = np.bincount(edges.ravel(), minlength=len(nodes))
    if sizes is None:
        nodes["size"] = 0.0
    else:
        of_type("sizes", sizes, pd.Series | Mapping, "a Series or dict of numbers by label")
        nodes["size"] = pd.Series(sizes).reindex(nodes.index).fillna(0).clip(lower=0)
        nodes = nodes.sort_values(["size", "degree"], ascending=False, kind="stable")
    if len(edges):  # isolated nodes are drawn only if there are no others
        nodes = nodes[nodes["degree"] > 0]
    return nodes[nodes["community"] < _MOST_COMMUNITIES].head(_MOST_NODES)


def _edges_to_draw(graph: Graph, edges: Array, nodes: pd.DataFrame) -> Array:
    """Return the `edges` among `nodes`, as pairs of row numbers in `nodes`. If there are too many, return every nth."""
    row_of = np.full(graph.n_nodes, -1)
    row_of[nodes["position"]] = np.arange(len(nodes))
    rows = row_of[edges]
    among_nodes = rows[(rows >= 0).all(axis=1)]
    stride = max(1, math.ceil(len(among_nodes) / _MOST_EDGES))
    return among_nodes[::stride]


def draw_edges(ax: Axes, edges: Array, points: Array, disc: Array, colours: Array) -> None:
    """Draw `edges` in grey between discs, and in their nodes' colour within one. The other arrays are by node."""
    xy = np.column_stack([points.real, points.imag])
    is_within = disc[edges[:, 0]] == disc[edges[:, 1]]
    between = edges[~is_within]
    within = edges[is_within]
    alpha = float(np.clip(6 / np.sqrt(len(edges) + 1), 0.06, 0.6))  # the more edges, the fainter
    look: dict[str, Any] = {"lw": 0.5, "alpha": alpha, "rasterized": True}
    ax.add_collection(LineCollection(list(xy[between]), colors=style.DARK_SLATE, **look))
    ax.add_collection(LineCollection(list(xy[within]), colors=colours[within[:, 0]], **look))


def _name_node(ax: Axes, text: str, families: list[str], point: complex, area: float) -> None:
    """Write `text` in the fonts `families`, just above the marker of this `area` at `point`."""
    marker_radius = area**0.5 / 2
    ax.annotate(
        text,
        (point.real, point.imag),
        xytext=(0, marker_radius + 2),
        textcoords="offset points",
        ha="center",
        size=9,
        family=families,
        weight="bold" if len(families) == 1 else "normal",  # a font for another script may have no bold
        path_effects=[patheffects.withStroke(linewidth=2.5, foreground="white")],
    )


def draw(ax: Axes, graph: Graph, found: Any, sizes: Any = None, scale: float = 1.0) -> pd.DataFrame:
    """Draw each community as a disc, in a panel of your own figure. `ripplebook.plot.communities` makes a whole one.

    At most 60 communities, 3,000 nodes and 12,000 edges are drawn, and the panel says so if any are left out.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel to draw in.
    graph : Graph
        Its directions and weights are ignored.
    found : Series, dict or list of sets
        Each node's community, as from `ripplebook.communities.detect`. The twelve largest get colours.
    sizes : Series or dict, optional
        A node's area grows with this, and the largest node of each coloured community is named at its centre.
        By default all nodes are alike, and none is named.
    scale : float
        A factor for the area of all nodes.

    Returns
    -------
    pandas.DataFrame
        The nodes that were drawn, by label: `community` (numbered from the largest), `size`, `x` and `y`.

    Examples
    --------
    >>> graph = Graph.from_edges([("a", "b"), ("c", "d"), ("d", "e")])
    >>> figure, (ax,) = style.panels()
    >>> drawn = draw(ax, graph, [{"a", "b"}, {"c", "d", "e"}])
    >>> drawn["community"].to_dict()
    {'a': 1, 'b': 1, 'c': 0, 'd': 0, 'e': 0}
    """
    all_edges = undirected.edge_list(graph, weights=False).ends
    nodes = _nodes_to_draw(graph, all_edges, found, sizes)
    edges = _edges_to_draw(graph, all_edges, nodes)

    _, disc = np.unique(nodes["community"], return_inverse=True)
    radii = np.sqrt(np.bincount(disc) + 2)
    points = _layout(disc, radii)
    colours = np.array(COLOURS + [style.LIGHT_SLATE] * _MOST_COMMUNITIES)[disc]
    draw_edges(ax, edges, points, disc, colours)

    unit_area = scale * min(60, 22_000 / (radii**2).sum())  # the more nodes, the smaller
    largest_size = nodes["size"].max() or 1
    areas = unit_area * (0.55 + 9 * nodes["size"].to_numpy() / largest_size)
    # In reverse, so that the largest nodes lie on top.
    ax.scatter(
        points.real[::-1], points.imag[::-1], areas[::-1], colours[::-1], edgecolors="white", linewidths=0.35, zorder=3
    )
    remarks = []
    if sizes is not None:
        central_rows = np.unique(disc, return_index=True)[1][: len(COLOURS)]
        letters = lettering.letter(nodes.index[central_rows], width=_LONGEST_NAME, lines=1)
        for row, text in zip(central_rows, letters.texts, strict=True):
            _name_node(ax, text, letters.families, points[row], areas[row])
        if letters.remark:
            remarks.append(letters.remark)

    if len(nodes) < graph.n_nodes or len(edges) < len(all_edges):
        counts = f"{len(nodes):,} of {graph.n_nodes:,} nodes and {len(edges):,} of {len(all_edges):,} edges are drawn"
        remarks.append(counts)
    if remarks:
        ax.text(0.5, 0, "\n".join(remarks), transform=ax.transAxes, ha="center", va="top", size=9, color=style.SLATE)
    ax.set_aspect("equal")
    ax.set_axis_off()
    return nodes[["community", "size"]].assign(x=points.real, y=points.imag)


def communities(graph: Graph, found: Any, sizes: Any = None) -> Figure:
    """Draw a graph with a disc and a colour for each community, and its key player named at the centre.

    Parameters
    ----------
    graph : Graph
        Of a large graph only the largest communities and nodes are drawn, and the figure says how many.
    found : Series, dict or list of sets
        The result of `ripplebook.communities.detect`. The twelve largest communities get colours.
    sizes : Series or dict, optional
        A node's area grows with this. By default it is MEB, from `ripplebook.communities.key_players`.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import ripplebook as rb
    >>> graph = rb.Graph.from_edges([("a", "b"), ("c", "d"), ("d", "e")])
    >>> figure = rb.plot.communities(graph, [{"a", "b"}, {"c", "d", "e"}], sizes={"a": 1, "d": 2})
    >>> [text.get_text() for text in figure.axes[0].texts]
    ['d', 'a']
    """
    if sizes is None:
        sizes = key_players(graph, sources=affordable_sources(graph))
    figure, (ax,) = style.panels(size=(9.0, 6.6))
    draw(ax, graph, found, sizes)
    return figure


def sketch(
    ax: Axes, drawn: nx.Graph, at: Mapping[Hashable, Any], found: Mapping[Hashable, Hashable], title: str
) -> None:
    """Draw a small graph at positions of your choice, with a colour for each community. A node alone is grey.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel to draw in.
    drawn : networkx.Graph
        An edge's width grows with its `weight`. Up to 15 nodes are named.
    at : mapping from labels to (x, y)
        Where to draw each node.
    found : mapping
        Each node's community. After twelve communities the colours repeat.
    title : str
        The title of the panel.

    Examples
    --------
    >>> figure, (ax,) = style.panels()
    >>> at = {"a": (0, 0), "b": (1, 1), "c": (2, 0)}
    >>> sketch(ax, nx.path_graph("abc"), at, {"a": 0, "b": 0, "c": 1}, "A pair")
    >>> [text.get_text() for text in ax.texts]
    ['a', 'b', 'c']
    """
    sizes = Counter(found[node] for node in drawn)
    shared = [community for community, size in sizes.items() if size > 1]
    colour_of = {community: COLOURS[i % len(COLOURS)] for i, community in enumerate(shared)}
    colours = [colour_of.get(found[node], style.LIGHT_SLATE) for node in drawn]
    widths = [1.2 * weight for _, _, weight in drawn.edges(data="weight", default=1)]
    is_named = len(drawn) <= _MOST_NAMED_NODES

    nx.draw_networkx_edges(drawn, at, ax=ax, width=widths, edge_color=style.SLATE)
    nx.draw_networkx_nodes(drawn, at, ax=ax, node_color=colours, node_size=330 if is_named else 70)
    if is_named:
        names = {node: style.literal(node) for node in drawn}
        nx.draw_networkx_labels(drawn, at, names, ax=ax, font_size=10, font_color="white", font_weight="bold")
    ax.margins(0.08, 0.14 if is_named else 0.04)
    ax.set_title(style.literal(title), fontsize=10)
    ax.set_axis_off()


def leads(table: pd.DataFrame, xlabel: str) -> Figure:
    """Plot the lead of one method over another, with a panel for each score and a bar for each dataset.

    Parameters
    ----------
    table : pandas.DataFrame
        A row for each `dataset` and `score`. `lead` is the bar, and `low` and `high` are the ends of its interval.
        The optional `printed`, the lead in a paper, and `shuffled`, that of a shuffled answer, are markers.
        Any number may be missing.
    xlabel : str
        The label of the horizontal axes.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> row = {"dataset": "karate", "score": "NMI", "lead": 12, "low": 11, "high": 13, "printed": 14, "shuffled": -60}
    >>> figure = leads(pd.DataFrame([row]), "points ahead")
    >>> [text.get_text() for text in figure.legends[0].get_texts()]
    ['as printed', 'with its nodes shuffled', 'ours']
    """
    datasets = list(table["dataset"].unique())
    figure, axes = style.panels(table["score"].nunique(), columns=3, size=(4.6, 1.2 + 0.32 * len(datasets)))
    for ax, (score, rows) in zip(axes, table.groupby("score", sort=False), strict=True):
        y = np.array([datasets.index(name) for name in rows["dataset"]])
        ax.barh(y, rows["lead"], height=0.6, color=style.SKY, label="ours")
        ax.hlines(y, rows["low"], rows["high"], color=style.BLUE, lw=2)
        for column, look in _LEAD_MARKERS.items():
            if column in rows and rows[column].notna().any():
                ax.plot(rows[column], y, linestyle="", **look)
        ax.axvline(0, color=style.SLATE, lw=0.9)
        ax.set_yticks(range(len(datasets)), map(style.literal, datasets))
        ax.set(ylim=(len(datasets) - 0.5, -0.5), xlabel=xlabel, title=style.literal(score))
        ax.grid(False, axis="y")
        ax.use_sticky_edges = False  # a margin on both sides of 0
        ax.label_outer()
    style.legend(figure)
    return figure
