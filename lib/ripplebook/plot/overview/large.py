"""A large graph, community by community. A point of the plane is a complex number here."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from ..._engine.arrays import Array
from ...graph import Graph
from .. import groups, lettering, point_names, style
from .parts import SHADES, Drawn, Nodes, draw_stars, extent, tints

_MOST_DISCS = 60
_MOST_DOTS = 9000
_MOST_LINES = 2500
_MOST_NAMED_SEEDS = 15
_WIDTH = 440.0  #: of a large graph's picture; narrow, so that a phone need not shrink it much


def _spiral(count: int) -> Array:
    """Return `count` complex points that fill the unit disc evenly, from its centre outwards."""
    if count == 1:
        return np.zeros(1, complex)
    rank = np.arange(count)
    return np.sqrt((rank + 0.5) / count) * np.exp(1j * groups.GOLDEN_ANGLE * rank)


def _disc_places(sizes: Array) -> tuple[Array, Array]:
    """Return the complex centres and the radii of discs that hold so many nodes, in a picture of the usual width."""
    radii = np.sqrt(np.maximum(sizes, sizes.sum() / 600))  # even the least has room for a seed
    largest_first = np.argsort(-sizes, stable=True)
    centres = np.empty(len(sizes), complex)
    centres[largest_first] = groups.pack_discs(radii[largest_first] + 0.018 * np.sqrt(sizes.sum()), aspect=1.1)
    low = complex((centres.real - radii).min(), (centres.imag - radii).min())
    high = complex((centres.real + radii).max(), (centres.imag + radii).max())
    width = (high - low).real
    scale = _WIDTH / max(width, 0.8 * (high - low).imag)
    return scale * (centres - low) + (_WIDTH - scale * width) / 2, scale * radii


def _name_discs(ax: Axes, texts: list[str], families: list[str], bottoms: Array) -> int:
    """Write `texts` at the `bottoms` of the discs. Return how many were left out, since they would cover another."""
    taken = np.empty((0, 4))
    for text, bottom in zip(texts, bottoms, strict=True):
        backing = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none", "alpha": 0.9}
        at = np.array([bottom.real, bottom.imag])
        written = ax.text(
            at[0], at[1], text, size=11, family=families, ha="center", va="center", bbox=backing, zorder=4
        )
        half = extent(written) / 2 + 1
        at[0] = np.clip(at[0], half[0], _WIDTH - half[0])
        box = np.concatenate([at - half, at + half])
        if point_names.overlap(box, taken).any():
            written.remove()
        else:
            written.set_x(at[0])
            taken = np.vstack([taken, box])
    return len(texts) - len(taken)


def _node_places(disc: Array, centres: Array, radii: Array, dots: Array, seeds: Array) -> Array:
    """Return each node's complex point in its `disc`, or NaN if it is neither among the `dots` nor the `seeds`.

    The first dots lie in the middle. The seeds are spread out, so that each can be seen, and leave room for a name.
    """
    points = np.full(len(disc), np.nan, complex)
    for number, (centre, radius) in enumerate(zip(centres, radii, strict=True)):
        own_dots = dots[disc[dots] == number]
        own_seeds = seeds[disc[seeds] == number]
        points[own_dots] = centre + radius * 0.94 * _spiral(len(own_dots))
        points[own_seeds] = centre + radius * (0.72 * _spiral(len(own_seeds)) + 0.12j)
    return points


def _draw_links(ax: Axes, edges: Array, points: Array, group: Array) -> str:
    """Draw all `edges` if they are few, else some of those between communities. Return a remark on any left out."""
    lines = edges
    remark = ""
    if len(edges) > _MOST_LINES or np.isnan(points).any():
        ends = group[edges]
        between = edges[(ends[:, 0] != ends[:, 1]) & (ends >= 0).all(axis=1)]
        lines = between[~np.isnan(points[between]).any(axis=1)]
        lines = lines[:: max(1, math.ceil(len(lines) / _MOST_LINES))]
        remark = "No link joins two of these communities."
        if len(between):
            remark = f"Lines show {len(lines):,} of the {len(between):,} links between them."
    groups.draw_edges(ax, lines, points, group, tints(group, 1))
    return remark


def draw_discs(ax: Axes, graph: Graph, edges: Array, nodes: Nodes) -> Drawn:
    """Draw each community as a disc of dots, and all the smallest as one."""
    n_discs = min(len(nodes.group_names), _MOST_DISCS)
    group = np.where(nodes.group < n_discs, nodes.group, -1)
    disc = np.where(group < 0, n_discs, group)
    sizes = np.bincount(disc)
    centres, radii = _disc_places(sizes)
    backs = tints(np.append(np.arange(n_discs), -1), 0.12) if nodes.shade is None else [style.OFF_WHITE] * len(sizes)
    for centre, radius, back in zip(centres, radii, backs, strict=False):
        ax.add_patch(Circle((centre.real, centre.imag), radius + 1, fc=back, ec=style.LIGHT_SLATE, lw=0.6, zorder=0))

    # Disc by disc, the darkest or else the best connected come first.
    degrees = np.bincount(edges.ravel(), minlength=graph.n_nodes)
    order = np.lexsort([-degrees, disc] if nodes.shade is None else [-degrees, -nodes.shade, disc])
    stride = math.ceil(graph.n_nodes / _MOST_DOTS)
    dots = order[~np.isin(order, nodes.seeds)][::stride]
    points = _node_places(disc, centres, radii, dots, nodes.seeds)
    colours = tints(group, 0.85) if nodes.shade is None else SHADES.to_rgba(nodes.shade)
    area = min(40, 1.5 * (radii**2).sum() * stride / graph.n_nodes)
    rim = 0.3 if area > 15 else 0
    x = points.real
    y = points.imag
    ax.scatter(x[dots], y[dots], area, colours[dots], edgecolors=style.SLATE, linewidths=rim, zorder=3, rasterized=True)
    star_width = float(np.clip(160 / np.sqrt(len(nodes.seeds) + 1), 4, 14))
    draw_stars(ax, x[nodes.seeds], y[nodes.seeds], star_width)

    one_dot = "a node" if stride == 1 else f"{stride} nodes"
    remarks = [f"Discs are communities, named at the foot, and each dot is {one_dot}."]
    remarks.append(_draw_links(ax, edges, points, group))
    if len(sizes) > n_discs:
        remarks.append(f"Others, in smaller communities or in none: {sizes[-1]:,}.")

    named_seeds = nodes.seeds if len(nodes.seeds) <= _MOST_NAMED_SEEDS else nodes.seeds[:0]
    disc_names = [*nodes.group_names[:n_discs], "Others"][: len(sizes)]
    letters = lettering.letter([*disc_names, *graph.labels[named_seeds]], width=12, lines=2)
    inset = np.clip(radii / 4 - 6, 0, 9)  # a large disc has room for its name inside
    n_unnamed = _name_discs(ax, letters.texts[: len(sizes)], letters.families, centres - 1j * (radii - inset))
    if n_unnamed:
        remarks.append(f"Discs without room for their name: {n_unnamed}.")
    to_name = [
        point_names.NamedPoint(x[seed], y[seed], text, bold=False)
        for seed, text in zip(named_seeds, letters.texts[len(sizes) :], strict=True)
    ]
    size = np.array([_WIDTH, (centres.imag + radii).max()])
    return Drawn(size, {}, letters.families, [*remarks, letters.remark], to_name)


def name_seeds(ax: Axes, drawn: Drawn) -> None:
    """Write the names of a large graph's seeds beside them, clear of all other text."""
    backing = {"boxstyle": "round,pad=0.1", "fc": "#FFF3C4", "ec": "none"}  # unlike the names of the discs
    look = {"size": 10, "family": drawn.families, "bbox": backing, "zorder": 6}
    point_names.place_in_panel(ax, drawn.to_name, look, avoid=list(ax.texts))
