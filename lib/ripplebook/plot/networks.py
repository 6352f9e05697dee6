"""Drawings of graphs that are small enough to check by eye, and of a cascade on one, step by step."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping
from typing import Any

import networkx as nx
import pandas as pd
from matplotlib import colormaps
from matplotlib.artist import setp
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..graph import Graph
from . import style

__all__ = ["cascade", "shaded", "weighted"]

Coordinates = Mapping[Hashable, Any]
RGB = tuple[float, float, float]

_FAINT = "#C9CFD6"


def _draw_nodes(ax: Axes, at: Coordinates, colours: Mapping[Hashable, str], area: float, font_size: float) -> None:
    """Draw each node of `at` as a circle around its label. Those without one of `colours` are light grey."""
    fills = [colours.get(node, style.OFF_WHITE) for node in at]
    xs, ys = zip(*at.values(), strict=True)
    ax.scatter(xs, ys, area, fills, edgecolors=style.SLATE, linewidths=0.6, zorder=3, clip_on=False)
    for node, x, y, colour in zip(at, xs, ys, fills, strict=True):
        ink = "white" if colour in (style.RED, style.BLUE) else "black"
        ax.text(x, y, style.literal(node), ha="center", va="center_baseline", fontsize=font_size, color=ink, zorder=4)
    ax.set_axis_off()


def weighted(
    graph: Graph,
    at: Coordinates,
    colours: Mapping[Hashable, str] | None = None,
    ax: Axes | None = None,
    weights: bool = True,
    *,
    live: Collection[tuple[Any, Any]] | None = None,
) -> Figure:
    """Draw a small directed graph, with each arc's weight on it. Opposite arcs bend apart.

    Parameters
    ----------
    graph : Graph
    at : mapping from labels to (x, y)
        Where to draw each node.
    colours : mapping from labels to colours, optional
        For the nodes that should stand out. The others are light grey.
    ax : matplotlib.axes.Axes, optional
        The panel to draw in; by default that of a new figure.
    weights : bool
        Whether to write the weights, if the graph has any.
    live : collection of pairs of labels, optional
        The live arcs of a world. The other arcs are then faint and dashed.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that holds the drawing.

    Examples
    --------
    >>> graph = Graph.from_edges([("u", "v", 0.4)])
    >>> figure = weighted(graph, {"u": (0, 0), "v": (1, 0)}, {"u": style.RED})
    >>> [text.get_text() for text in figure.axes[0].texts]
    ['0.4', 'u', 'v']
    """
    if ax is None:
        _, (ax,) = style.panels(size=(6.4, 2.8))
    drawn = graph.to_networkx()
    for u, v, weight in drawn.edges(data="weight"):
        bend = 0.25 if drawn.has_edge(v, u) else 0
        course = {"ax": ax, "node_size": 560, "connectionstyle": f"arc3,rad={bend}"}
        look: dict[str, Any]
        if live is None:
            look = {"edge_color": style.SLATE}
        elif (u, v) in live:
            look = {"edge_color": style.DARK_SLATE, "width": 1.8}
        else:
            look = {"edge_color": _FAINT, "style": "dashed"}
        nx.draw_networkx_edges(drawn, at, [(u, v)], arrowsize=14, **look, **course)
        if weights and weight is not None:
            nx.draw_networkx_edge_labels(drawn, at, {(u, v): f"{weight:g}"}, font_size=9, rotate=False, **course)
    _draw_nodes(ax, at, colours or {}, area=520, font_size=11)
    ax.margins(0.06, 0.12)
    assert isinstance(ax.figure, Figure)
    return ax.figure


def _shades(drawn: nx.Graph, values: pd.Series, amounts: bool) -> dict[Hashable, RGB]:
    """Return the colour for the value of each node of `drawn`, on the scale that `shaded` describes."""
    if amounts:
        scale = colormaps["YlOrBr"]
        top = 1.6 * values.max() or 1  # the darkest browns stay unused
    else:
        scale = colormaps["RdYlBu_r"]
        top = 1
    return {node: scale(float(values[node] / top))[:3] for node in drawn}


def ink_on(colour: RGB) -> str:
    """Return black or white, whichever is easier to read on `colour`."""
    red, green, blue = colour
    brightness = 0.3 * red + 0.6 * green + 0.1 * blue
    return "white" if brightness < 0.45 else "black"


def shaded(
    ax: Axes,
    drawn: nx.Graph,
    at: Coordinates,
    values: pd.Series,
    title: str,
    *,
    amounts: bool = False,
    members: Collection[Hashable] | None = None,
    edges: Collection[tuple[Any, Any]] | None = None,
    seeds: Collection[Hashable] = (),
    ringed: Collection[Hashable] = (),
    labels: pd.Series | None = None,
    size: float = 620,
) -> None:
    """Draw a small undirected graph whose nodes are shaded by a value, such as an opinion or a tension.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel to draw in.
    drawn : networkx.Graph
        The graph, as from `Graph.to_networkx`.
    at : mapping from labels to (x, y)
        Where to draw each node.
    values : pandas.Series
        Each node's value, by label. It is shaded from blue (0) to red (1).
    title : str
        The title of the panel.
    amounts : bool
        Shade from white (0) to brown (the largest value) instead.
    members : collection of labels, optional
        The nodes to draw solid, while the others fade; all by default.
    edges : collection of pairs of labels, optional
        The edges to draw dark; by default all among the members.
    seeds : collection of labels
        The nodes to draw as squares.
    ringed : collection of labels
        The nodes to give a thick outline.
    labels : pandas.Series, optional
        The text to write on each node, by label.
    size : float
        The area of a solid node, in square points.

    Examples
    --------
    >>> figure, (ax,) = style.panels()
    >>> at = {"a": (0, 0), "b": (1, 1), "c": (2, 0)}
    >>> opinions = pd.Series({"a": 0.1, "b": 0.3, "c": 0.9})
    >>> shaded(ax, nx.path_graph("abc"), at, opinions, "A calm pair", members={"a", "b"}, labels=opinions)
    >>> [text.get_text() for text in ax.texts]
    ['0.1', '0.3', '0.9']
    """
    solid = set(drawn if members is None else members)
    if edges is None:
        edges = drawn.subgraph(solid).edges
    nx.draw_networkx_edges(drawn, at, ax=ax, edge_color=_FAINT, width=0.6, alpha=0.6)
    width = 1 if members is None else 1.8
    dark_edges = nx.draw_networkx_edges(drawn, at, list(edges), ax=ax, edge_color=style.DARK_SLATE, width=width)
    setp(dark_edges, zorder=3.5)  # over the faded nodes, and under the solid

    faded_size = size * (0.5 if labels is None else 0.8)
    # Nodes of one look are drawn together, which is several times faster than one by one.
    alike = defaultdict(list)
    for node in drawn:
        alike[node in solid, "s" if node in seeds else "o"].append(node)
    shades = _shades(drawn, values, amounts)
    for (is_solid, marker), nodes in alike.items():
        look: dict[str, Any]
        if is_solid:
            look = {"s": size, "color": [shades[node] for node in nodes], "edgecolors": "black", "zorder": 4}
        else:
            faded = [[0.65 + 0.35 * channel for channel in shades[node]] for node in nodes]
            look = {"s": faded_size, "color": faded, "edgecolors": _FAINT, "zorder": 3}
        xs, ys = zip(*(at[node] for node in nodes), strict=True)
        ax.scatter(xs, ys, marker=marker, linewidths=[2.4 if node in ringed else 0.7 for node in nodes], **look)
    if labels is not None:
        for node in drawn:
            ink = ink_on(shades[node]) if node in solid else style.DARK_SLATE
            text = style.literal(labels[node])
            ax.annotate(text, tuple(at[node]), ha="center", va="center_baseline", size=8.5, color=ink, zorder=5)
    ax.margins(0.03, 0.08)
    ax.set_title(style.literal(title), fontsize=10)
    ax.set_axis_off()


def _draw_step(ax: Axes, drawn: nx.Graph, at: Coordinates, steps: pd.DataFrame, step: int, zoom: float) -> None:
    """Draw the cascade `steps` as it stands after one `step`, with nodes that are `zoom` times as wide as usual."""
    active = steps[steps["step"] <= step]
    new = steps[steps["step"] == step]
    area = 140 * zoom**2
    nx.draw_networkx_edges(drawn, at, ax=ax, edge_color=_FAINT, width=0.6, arrows=False)
    if "parent" in steps and step > 0:
        arcs = nx.DiGraph(zip(new["parent"], new.index, strict=True))
        nx.draw_networkx_edges(arcs, at, ax=ax, edge_color=style.RED, width=1.6, node_size=area + 10)
    colours = dict.fromkeys(active.index, style.BLUE) | dict.fromkeys(new.index, style.RED)
    _draw_nodes(ax, at, colours, area, font_size=7 * zoom)
    if steps.empty:
        title = "no seeds, so nothing spreads"
    elif new.empty:
        title = f"ended after step {steps['step'].max()}: {len(active)} active"
    else:
        title = f"step {step}: {len(active)} active"
    ax.set_title(title, fontsize=10)


def cascade(graph: Graph, steps: pd.DataFrame, *, step: int | None = None) -> Figure:
    """Draw a panel for each step of a cascade on a small graph.

    Parameters
    ----------
    graph : Graph
    steps : pandas.DataFrame
        The active nodes by label, as from `ripplebook.cascade`: the `step` at which each became active and,
        optionally, the `parent` that activated it, from which an arrow is drawn. It is empty if there were no seeds.
    step : int, optional
        Draw this step alone, and larger. One past the last shows how the cascade ended.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> graph = Graph.from_edges([("a", "b"), ("b", "c")])
    >>> steps = pd.DataFrame({"step": [0, 1], "parent": [None, "a"]}, index=["a", "b"])
    >>> [ax.get_title() for ax in cascade(graph, steps).axes]
    ['step 0: 1 active', 'step 1: 2 active']
    >>> [ax.get_title() for ax in cascade(graph, steps, step=5).axes]
    ['ended after step 1: 2 active']
    """
    drawn = graph.to_networkx()
    at = nx.kamada_kawai_layout(drawn, weight=None)
    if step is None:
        last_step = int(max(steps["step"], default=0))
        figure, axes = style.panels(last_step + 1, columns=3, size=(3.2, 3.0))
        for each_step, ax in enumerate(axes):
            _draw_step(ax, drawn, at, steps, each_step, zoom=1)
    else:
        figure, axes = style.panels(size=(6.0, 4.2))
        _draw_step(axes[0], drawn, at, steps, step, zoom=1.25)
    for label, colour in {"just activated": style.RED, "active": style.BLUE, "inactive": style.OFF_WHITE}.items():
        axes[0].plot([], [], "o", color=colour, markeredgecolor=style.SLATE, ms=8, label=label)  # only for the legend
    style.legend(figure)
    return figure
