"""A small graph, name by name."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import FancyBboxPatch, Patch

from ..._engine.arrays import Array
from ...graph import Graph
from .. import groups, lettering, networks, style
from . import boxes
from .parts import SHADES, Drawn, Nodes, draw_stars, extent, tints


def _arrowhead(route: Array) -> Array:
    """Return the corners of an arrowhead at the end of `route`."""
    tip = route[-1]
    back = (route[-2] - tip) / max(np.linalg.norm(route[-2] - tip), 1e-9)
    across = back[::-1] * [1, -1]
    return np.array([tip, tip + 7.5 * back + 2.8 * across, tip + 7.5 * back - 2.8 * across])


def _draw_routes(ax: Axes, graph: Graph, edges: Array, routes: list[Array]) -> None:
    """Draw the `routes` of the undirected `edges`, with an arrowhead for each way that an arc of `graph` runs."""
    alpha = float(np.clip(9 / np.sqrt(len(edges) + 1), 0.25, 1))  # the more edges, the fainter
    ax.add_collection(LineCollection(routes, colors=style.SLATE, lw=0.9, alpha=alpha, joinstyle="round", gid="edges"))
    if graph.directed:
        arcs = set(zip(graph._sources.tolist(), graph._targets.tolist(), strict=True))
        heads = []
        for (u, v), route in zip(edges.tolist(), routes, strict=True):
            if (u, v) in arcs:
                heads.append(_arrowhead(route))
            if (v, u) in arcs:
                heads.append(_arrowhead(route[::-1]))
        ax.add_collection(PolyCollection(heads, color=style.DARK_SLATE, lw=0, zorder=2.5, gid="arrows"))


def draw_names(ax: Axes, graph: Graph, edges: Array, nodes: Nodes) -> Drawn:
    """Draw each node as a box around its name."""
    group_names = nodes.group_names[: len(groups.COLOURS)]
    group = np.where(nodes.group < len(group_names), nodes.group, -1)
    letters = lettering.letter([*graph.labels, *group_names], width=12, lines=4)
    texts = [
        ax.text(0, 0, text, size=10, family=letters.families, ha="center", va="center", zorder=4)
        for text in letters.texts[: graph.n_nodes]
    ]
    is_seed = np.isin(np.arange(graph.n_nodes), nodes.seeds)
    star_room = np.outer(is_seed, [6.0, 0])
    half = np.maximum(np.array(list(map(extent, texts))) / 2 + [5, 3.5], 8.5) + star_room

    is_between = group[edges[:, 0]] != group[edges[:, 1]]
    centres = boxes.arrange(edges, np.where(is_between, 1.4, 1.0), half)
    router = boxes.Router(centres, half)
    routes = [router.route(source, target) for source, target in edges]
    everything = np.vstack([centres - half, centres + half, *routes])
    corner = everything.min(axis=0)
    centres = centres - corner
    _draw_routes(ax, graph, edges, [route - corner for route in routes])

    fills = tints(group, 0.3) if nodes.shade is None else SHADES.to_rgba(nodes.shade)[:, :3]
    outlines = tints(group, 1)
    for i, text in enumerate(texts):
        look = {"fc": fills[i], "ec": outlines[i], "lw": 2.4 if is_seed[i] else 1.2, "zorder": 3}
        width, height = 2 * half[i]
        ax.add_patch(FancyBboxPatch(centres[i] - half[i], width, height, "round,pad=0,rounding_size=5", **look))
        text.set(position=centres[i] + star_room[i], color=networks.ink_on(fills[i]))
    draw_stars(ax, centres[nodes.seeds, 0] - half[nodes.seeds, 0] + 9, centres[nodes.seeds, 1], 12)

    keys = {}
    for number, (name, written) in enumerate(zip(group_names, letters.texts[graph.n_nodes :], strict=True)):
        member = np.argmax(group == number)
        fill = fills[member] if nodes.shade is None else "white"
        keys[f"community {written}" if isinstance(name, int) else written] = Patch(fc=fill, ec=outlines[member], lw=1.2)
    remarks = [letters.remark]
    if len(group_names) < len(nodes.group_names):
        remarks.append(f"The {len(group_names)} largest of {len(nodes.group_names)} communities have a colour.")
    return Drawn(np.ptp(everything, axis=0), keys, letters.families, remarks, [])
