"""Spheres of influence: one against its cascades, and the costs of many, from the tables of `typical_cascades`.

A sphere's cost is its expected Jaccard distance from a random cascade: 0 if every cascade is the sphere itself.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from . import style

__all__ = [
    "against_cascades",
    "class_colours",
    "cost_by_size",
    "cost_histogram",
    "cost_ridges",
    "distributions",
    "size_class",
]

#: The least size in each class of spheres, and its colour. Larger is darker, also in grey print.
_CLASSES = {
    "1": (1, "#CBD5E1"),
    "2–3": (2, "#FDC664"),
    "4–9": (4, "#F0803C"),
    "10–99": (10, "#C53A5B"),
    "100–999": (100, "#7B2382"),
    "1,000+": (1000, "#231151"),
}
_BINS = 80
_RIDGE_HEIGHT = 0.86  # the ridges' baselines are 1 apart
_HIGH_COST = 0.4  # the paper finds that costs rarely pass this

#: How a node stands to a cascade and a sphere. Its place here is 1 for being in the first, plus 2 for the second.
_STANDINGS = {"neither": "white", "cascade only": style.ORANGE, "sphere only": "#C9D3DF", "in both": style.BLUE}
_LINE_COLOURS = [style.BLUE, style.ORANGE, style.GREEN, style.RED, style.SKY, style.PINK, style.INDIGO, style.GREY]


def size_class(sizes: pd.Series) -> pd.Series:
    """Sort spheres into the classes of size that the figures use.

    Parameters
    ----------
    sizes : pandas.Series
        The number of nodes in each sphere.

    Returns
    -------
    pandas.Series
        Ordered categories: "1", "2–3", "4–9", "10–99", "100–999" or "1,000+".

    Examples
    --------
    >>> size_class(pd.Series([1, 3, 10])).tolist()
    ['1', '2–3', '10–99']
    """
    least_sizes = [least for least, _ in _CLASSES.values()]
    return pd.cut(sizes, [*least_sizes, np.inf], right=False, labels=list(_CLASSES))


def class_colours() -> dict[str, str]:
    """Give each class of `size_class` its colour. Larger spheres are darker.

    Returns
    -------
    dict
        The colour of each class, from the smallest spheres up.

    Examples
    --------
    >>> class_colours()["1,000+"]
    '#231151'
    """
    return {name: colour for name, (_, colour) in _CLASSES.items()}


def cost_histogram(table: pd.DataFrame) -> pd.DataFrame:
    """Count the spheres of positive cost, by cost and size. These are the numbers that `cost_ridges` draws.

    Parameters
    ----------
    table : pandas.DataFrame
        The `size` and `cost` of each sphere, as from `ripplebook.typical_cascades`.

    Returns
    -------
    pandas.DataFrame
        A row for each of 80 equal bins of cost, by its lower end, and a column for each class of `size_class`.

    Examples
    --------
    >>> counts = cost_histogram(pd.DataFrame({"size": [1, 1, 5], "cost": [0, 0.25, 0.25]}))
    >>> counts.loc[0.25].tolist()
    [1, 0, 1, 0, 0, 0]
    """
    uncertain = table[table["cost"] > 0]
    classes = size_class(uncertain["size"])
    bin_edges = np.linspace(0, 1, _BINS + 1)
    counts = {}
    for name in _CLASSES:
        counts[name], _ = np.histogram(uncertain["cost"][classes == name], bin_edges)
    return pd.DataFrame(counts, pd.Index(bin_edges[:-1], name="cost from"))


def _draw_ridge(ax: Axes, counts: pd.DataFrame, baseline: float) -> None:
    """Stack the columns of `counts`, from `cost_histogram`, on a line at the height `baseline`."""
    bin_edges = [*counts.index, 1]
    height_per_sphere = _RIDGE_HEIGHT / max(1, counts.sum(axis=1).max())
    below = np.full(len(counts), baseline, float)
    for name, colour in class_colours().items():
        if counts[name].any():
            top = below + height_per_sphere * counts[name].to_numpy()
            ax.stairs(top, bin_edges, baseline=below, fill=True, color=colour, lw=0)
            below = top
    ax.stairs(below, bin_edges, baseline=baseline, color=style.DARK_SLATE, lw=0.6)


def _write_row(side: Axes, y: float, texts: list[str], weight: str = "normal") -> None:
    """Write three `texts` at the height `y`, as a row of the table in the panel `side`."""
    for x, text in zip((0.12, 0.47, 0.83), texts, strict=True):
        side.text(x, y, text, ha="center", va="center", size=9, weight=weight, in_layout=False)


def _complement(x: Any) -> Any:
    """Turn a cost into a CSI, or back."""
    return 1 - np.asarray(x)


def _add_legend(figure: Figure, ax: Axes, tables: Mapping[str, pd.DataFrame]) -> None:
    """Explain the mark of the mean, and the colour of each class that occurs in `tables`."""
    present = set(pd.concat(size_class(table["size"]) for table in tables.values()))
    for name, colour in class_colours().items():
        if name in present:
            ax.plot([], [], "s", color=colour, ms=10, label="sphere of 1 node" if name == "1" else name)
    ax.plot([], [], "^", color="black", label="mean")
    style.legend(figure, columns=len(present) + 1)


def cost_ridges(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """Plot histograms of cost one above another, each stacked by the size of the spheres.

    Beside each are the mean cost, and the shares of the nodes at 0 and above 0.4. Nodes of cost 0, which mostly
    reach nobody, would dwarf the rest: they count in those numbers but have no bar.

    Parameters
    ----------
    tables : mapping from names to pandas.DataFrame
        For each histogram, the `size` and `cost` of each sphere, as from `ripplebook.typical_cascades`.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> table = pd.DataFrame({"size": [1, 2, 5, 5], "cost": [0, 0, 0.3, 0.5]})
    >>> histograms, numbers = cost_ridges({"IC": table}).axes
    >>> [text.get_text() for text in numbers.texts[:3]]
    ['0.20', '50%', '25%']
    """
    figure, (ax, side) = style.panels(2, size=(4.7, 1.5 + 0.66 * len(tables)), widths=[4, 1])
    ax.axvspan(_HIGH_COST, 1, color="#F4F5F7", lw=0, zorder=0)
    ax.axvline(_HIGH_COST, color="#8A94A1", lw=0.8, ls=(0, (4, 3)), zorder=0.5)

    baselines = np.arange(len(tables))[::-1]  # the first table is at the top
    for baseline, table in zip(baselines, tables.values(), strict=True):
        cost = table["cost"]
        _draw_ridge(ax, cost_histogram(table), baseline)
        ax.plot(cost.mean(), baseline, "^", color="black", mec="white", ms=8, clip_on=False, zorder=5)
        numbers = [f"{cost.mean():.2f}", f"{(cost == 0).mean():.0%}", f"{(cost > _HIGH_COST).mean():.0%}"]
        _write_row(side, baseline + 0.3, numbers)
    _write_row(side, len(tables) + 0.2, ["mean\ncost", "at 0,\nno bar", f"above\n{_HIGH_COST:g}"], "bold")

    heights = (-0.15, len(tables))
    side.set_ylim(heights)
    side.set_axis_off()
    right = max(0.55, *(table["cost"].max() + 0.03 for table in tables.values()))
    ax.set(xlim=(0, min(1.0, right)), ylim=heights, xlabel="cost: expected Jaccard distance from sphere to cascade")
    ax.set_yticks(baselines + 0.3, map(style.literal, tables))
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.grid(False, axis="y")
    top = ax.secondary_xaxis("top", (_complement, _complement))
    top.set_xlabel("CSI = 1 − cost (more reliable to the left)")
    _add_legend(figure, ax, tables)
    return figure


def against_cascades(sphere: Collection[Hashable], cascades: Sequence[Collection[Hashable]]) -> Figure:
    """Draw where a sphere agrees with each of a few cascades, and beside that its Jaccard distance to each.

    There is a row for each cascade, from the smallest down, and a column for each node, from the most often reached.

    Parameters
    ----------
    sphere : collection of labels
        Any set of nodes.
    cascades : sequence of collections of labels
        The nodes of each cascade. None is empty.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> grid, bars = against_cascades({"a", "b"}, [{"a"}, {"a", "b"}]).axes
    >>> bars.get_title()
    'mean: 0.25'
    """
    members = set(sphere)
    rows = sorted(map(set, cascades), key=len)
    frequency = Counter(node for cascade in rows for node in cascade)
    nodes = sorted(members.union(*rows), key=lambda node: (node not in members, -frequency[node], str(node)))
    standings = [[(node in cascade) + 2 * (node in members) for node in nodes] for cascade in rows]
    distances = [len(members ^ cascade) / len(members | cascade) for cascade in rows]

    figure, (grid, bars) = style.panels(2, size=(4.2, 3.6), widths=[3, 1])
    colours = ListedColormap(list(_STANDINGS.values()))
    grid.pcolormesh(standings, cmap=colours, vmin=0, vmax=3, edgecolors="white", linewidth=0.4)
    grid.set_xticks(np.arange(len(nodes)) + 0.5, map(style.literal, nodes), fontsize=7)
    grid.set(xlabel="node", ylabel=f"{len(rows)} cascades, by size")
    for name, colour in list(_STANDINGS.items())[1:]:
        grid.plot([], [], "s", color=colour, ms=9, label=name)

    bars.barh(np.arange(len(rows)) + 0.5, distances, color=style.LIGHT_SLATE)
    bars.axvline(float(np.mean(distances)), color="black", lw=1.2)
    bars.set(xlim=(0, 1), xlabel="Jaccard distance")
    bars.set_title(f"mean: {np.mean(distances):.2f}", fontsize=10)
    for ax in (grid, bars):
        ax.set(ylim=(len(rows), 0), yticks=[])
    style.legend(figure)
    return figure


def cost_by_size(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """Plot the costs in each bucket of sphere size: quartiles as a box, whiskers to the extremes, and the mean.

    Parameters
    ----------
    tables : mapping from panel titles to pandas.DataFrame
        The `cost` of each sphere, and its `bucket` as ordered categories, such as those of `size_class`.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> table = pd.DataFrame({"bucket": size_class(pd.Series([1, 1, 5])), "cost": [0, 0.2, 0.5]})
    >>> [label.get_text().split() for label in cost_by_size({"IC": table}).axes[0].get_xticklabels()]
    [['1', '(2)'], ['4–9', '(1)']]
    """
    figure, axes = style.panels(len(tables), size=(4.6, 2.2))
    for ax, (title, table) in zip(axes, tables.items(), strict=True):
        costs = table.groupby("bucket", observed=True)["cost"]
        summary = costs.describe()
        x = np.arange(len(summary))
        ax.vlines(x, summary["min"], summary["max"], color=style.SLATE, lw=1)
        ax.bar(x, summary["75%"] - summary["25%"], 0.5, summary["25%"], color=style.SKY, zorder=2, label="middle half")
        ax.plot(x, summary["max"], "_", color=style.RED, ms=14, mew=2, label="largest")
        ax.plot(x, summary["mean"], "^", color="black", mec="white", ms=8, label="mean")
        ax.set_xticks(x, [f"{bucket}\n({count:,})" for bucket, count in costs.size().items()], fontsize=8)
        ax.set(xlabel="sphere size (nodes with it)", ylabel="cost", xlim=(-0.6, len(x) - 0.4), ylim=(-0.03, 1))
        ax.set_title(style.literal(title), fontsize=11)
    style.legend(figure)
    return figure


def distributions(panels: Mapping[str, pd.DataFrame], *, columns: int = 2) -> Figure:
    """Plot distribution functions: the share of some values that are at or below each point.

    Parameters
    ----------
    panels : mapping from panel titles to pandas.DataFrame
        Each has a column of shares for each line. Its index has the points, and its name labels the axis.
        The axis is logarithmic if all points are positive. A line has the same colour in every panel.
    columns : int
        The most panels in a row.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> shares = pd.DataFrame({"karate": [0.4, 1.0]}, pd.Index([0.1, 1.0], name="probability"))
    >>> distributions({"IC": shares}).axes[0].get_xscale()
    'log'
    """
    figure, axes = style.panels(len(panels), columns, size=(9.6 / columns, 3.0))
    names = dict.fromkeys(name for shares in panels.values() for name in shares)
    colours = dict(zip(names, cycle(_LINE_COLOURS)))
    colours_repeat = len(names) > len(_LINE_COLOURS)
    for ax, (title, shares) in zip(axes, panels.items(), strict=True):
        for name, line in shares.items():
            ax.plot(line, color=colours[name], lw=1.3, drawstyle="steps-post", label=style.literal(name))
        scale = "log" if shares.index.min() > 0 else "linear"
        ax.set(xscale=scale, xlabel=shares.index.name, ylabel="share at or below", ylim=(0, 1.02))
        ax.tick_params(axis="x", which="minor", bottom=False)
        ax.set_title(style.literal(title), fontsize=11)
        if colours_repeat:
            ax.legend(fontsize=8, edgecolor="none")
    if not colours_repeat:
        style.legend(figure)
    return figure
