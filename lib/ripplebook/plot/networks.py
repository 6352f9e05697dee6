"""Drawings of small graphs, and of a cascade on one, step by step."""

from __future__ import annotations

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

Positions = Mapping[Hashable, Any]
_IDLE, _EDGE = "#F1F3F6", "#C9CFD6"


def _nodes(ax: Axes, at: Positions, colours: Mapping[Hashable, str], size: float, font: float) -> None:
    for node, (x, y) in at.items():
        colour = colours.get(node, _IDLE)
        ax.scatter(x, y, size, colour, edgecolors="#5B6673", linewidths=0.6, zorder=3)
        ink = "white" if colour in (style.RED, style.BLUE) else "black"
        ax.text(x, y, style.literal(node), ha="center", va="center_baseline", fontsize=font, color=ink, zorder=4)
    ax.set_axis_off()


def weighted(
    graph: Graph,
    at: Positions,
    colours: Mapping[Hashable, str] | None = None,
    ax: Axes | None = None,
    weights: bool = True,
) -> Figure:
    """Draw a small directed graph with or without its weights. Opposite arcs bend apart."""
    ax = ax or style.panels(size=(6.4, 2.8))[1][0]
    drawn = graph.to_networkx()
    for u, v, weight in drawn.edges(data="weight"):
        bend = f"arc3,rad={0.25 if drawn.has_edge(v, u) else 0}"
        shared = {"ax": ax, "node_size": 560, "connectionstyle": bend}
        nx.draw_networkx_edges(drawn, at, [(u, v)], arrowsize=14, edge_color="#5B6673", **shared)
        if weights and weight is not None:
            nx.draw_networkx_edge_labels(drawn, at, {(u, v): f"{weight:g}"}, font_size=9, rotate=False, **shared)
    _nodes(ax, at, colours or {}, 520, 11)
    ax.margins(0.06, 0.12)
    assert isinstance(ax.figure, Figure)
    return ax.figure


def shaded(
    ax: Axes,
    drawn: nx.Graph,
    at: Positions,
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
    """Draw nodes from blue (0) to red (1), or by `amounts` from white. Only `members` are solid; seeds are square."""
    inside = set(drawn if members is None else members)
    nx.draw_networkx_edges(drawn, at, ax=ax, edge_color=_EDGE, width=0.6, alpha=0.6)
    bold = list(drawn.subgraph(inside).edges if edges is None else edges)
    lines = nx.draw_networkx_edges(drawn, at, bold, ax=ax, edge_color="#39424E", width=1 if members is None else 1.8)
    setp(lines, zorder=3.5)  # over the faded nodes, and under the solid
    scale, top = (colormaps["YlOrBr"], 1.6 * values.max()) if amounts else (colormaps["RdYlBu_r"], 1)
    for node in drawn:
        red, green, blue, _ = scale(float(values[node] / top))
        look = {"marker": "s" if node in seeds else "o", "linewidths": 2.4 if node in ringed else 0.7}
        colour = [c if node in inside else 0.65 + 0.35 * c for c in (red, green, blue)]
        edge, area = ("black", size) if node in inside else (_EDGE, size * (0.5 if labels is None else 0.8))
        ax.scatter(*at[node], s=area, color=colour, edgecolors=edge, zorder=3 + (node in inside), **look)  # type: ignore[arg-type, misc]
        if labels is not None:
            dark = 0.3 * red + 0.6 * green + 0.1 * blue < 0.45
            ink = "#39424E" if node not in inside else "white" if dark else "black"
            ax.annotate(
                style.literal(labels[node]), at[node], ha="center", va="center_baseline", size=8.5, color=ink, zorder=5
            )
    ax.margins(0.03, 0.08)
    ax.set_title(style.literal(title), fontsize=10)
    ax.set_axis_off()


def cascade(graph: Graph, steps: pd.DataFrame) -> Figure:
    """Draw a panel for each step of a cascade, given `step` and, optionally, `parent` by node."""
    drawn = graph.to_networkx()
    at = nx.kamada_kawai_layout(drawn, weight=None)
    figure, axes = style.panels(int(steps["step"].max()) + 1, columns=3, size=(3.2, 3.0))
    for now, ax in enumerate(axes):
        so_far = steps[steps["step"] <= now]
        new = so_far[so_far["step"] == now]
        nx.draw_networkx_edges(drawn, at, ax=ax, edge_color=_EDGE, width=0.6, arrows=False)
        if "parent" in new and now:
            arcs = nx.DiGraph(zip(new["parent"], new.index, strict=True))
            nx.draw_networkx_edges(arcs, at, ax=ax, edge_color=style.RED, width=1.6, node_size=150)
        _nodes(ax, at, dict.fromkeys(so_far.index, style.BLUE) | dict.fromkeys(new.index, style.RED), 140, 7)
        ax.set_title(f"step {now}: {len(so_far)} active", fontsize=10)
    for label, colour in {"just activated": style.RED, "active": style.BLUE, "inactive": _IDLE}.items():
        axes[0].plot([], [], "o", color=colour, markeredgecolor="#5B6673", ms=8, label=label)
    style.legend(figure)
    return figure
