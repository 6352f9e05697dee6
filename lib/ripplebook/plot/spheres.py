"""The distribution of the spheres' costs, from the tables of `typical_cascades`."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import style

#: The least size in each class of spheres, and its colour. Larger is darker, also in grey print.
_CLASSES = {
    "1": (1, "#CBD5E1"),
    "2–3": (2, "#FDC664"),
    "4–9": (4, "#F0803C"),
    "10–99": (10, "#C53A5B"),
    "100–999": (100, "#7B2382"),
    "1,000+": (1000, "#231151"),
}
_BINS, _RIDGE_HEIGHT = 80, 0.86
_HIGH = 0.4  # the cost that the paper finds rarely passed


def size_class(sizes: pd.Series) -> pd.Series:
    return pd.cut(sizes, [*(least for least, _ in _CLASSES.values()), np.inf], right=False, labels=list(_CLASSES))


def class_colours() -> dict[str, str]:
    return {name: colour for name, (_, colour) in _CLASSES.items()}


def cost_histogram(table: pd.DataFrame) -> pd.DataFrame:
    """Count the nodes of positive cost: a row for each bin, by its lower end, and a column for each size class."""
    uncertain, edges = table[table["cost"] > 0], np.linspace(0, 1, _BINS + 1)
    classes = size_class(uncertain["size"])
    counts = {name: np.histogram(uncertain["cost"][classes == name], edges)[0] for name in _CLASSES}
    return pd.DataFrame(counts, pd.Index(edges[:-1], name="cost from"))


def _ridge(ax: Axes, counts: pd.DataFrame, floor: float) -> None:
    edges, unit = [*counts.index, 1], _RIDGE_HEIGHT / max(1, counts.sum(axis=1).max())
    below = np.full(len(counts), floor, float)
    for name, colour in class_colours().items():
        if counts[name].any():
            top = below + unit * counts[name].to_numpy()
            ax.stairs(top, edges, baseline=below, fill=True, color=colour, lw=0)
            below = top
    ax.stairs(below, edges, baseline=floor, color="#39424E", lw=0.6)


def cost_ridges(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """Plot a histogram of cost for each table, stacked by sphere size, with the share above 0.4 beside it.

    Nodes of cost 0, which mostly reach nobody, would dwarf the rest: they count in the numbers but have no bar.
    """
    figure, (ax, side) = style.panels(2, size=(4.7, 1.5 + 0.66 * len(tables)), widths=[4, 1])
    side.set_axis_off()
    side.set_ylim(-0.15, len(tables))
    right = min(1.0, max(0.55, *(table["cost"].max() + 0.03 for table in tables.values())))
    ax.axvspan(_HIGH, 1, color="#F4F5F7", lw=0, zorder=0)
    ax.axvline(_HIGH, color="#8A94A1", lw=0.8, ls=(0, (4, 3)), zorder=0.5)

    def beside(y: float, texts: list[str], weight: str = "normal") -> None:
        for x, text in zip((0.12, 0.47, 0.83), texts, strict=True):
            side.text(x, y, text, ha="center", va="center", size=9, weight=weight, in_layout=False)

    floors = np.arange(len(tables))[::-1]
    for floor, table in zip(floors, tables.values(), strict=True):
        cost = table["cost"]
        _ridge(ax, cost_histogram(table), floor)
        ax.plot(cost.mean(), floor, "^", color="black", mec="white", ms=8, clip_on=False, zorder=5)
        beside(floor + 0.3, [f"{cost.mean():.2f}", f"{(cost == 0).mean():.0%}", f"{(cost > _HIGH).mean():.0%}"])
    beside(len(tables) + 0.2, ["mean\ncost", "at 0,\nno bar", f"above\n{_HIGH:g}"], "bold")

    ax.set(xlim=(0, right), ylim=(-0.15, len(tables)), xlabel="cost: expected Jaccard distance from sphere to cascade")
    ax.set_yticks(floors + 0.3, map(style.literal, tables))
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.grid(False, axis="y")
    top = ax.secondary_xaxis("top", (lambda x: 1 - np.asarray(x), lambda x: 1 - np.asarray(x)))
    top.set_xlabel("CSI = 1 − cost (more reliable to the left)")
    present = set(pd.concat(size_class(table["size"]) for table in tables.values()))
    for name, colour in class_colours().items():
        if name in present:
            ax.plot([], [], "s", color=colour, ms=10, label="sphere of 1 node" if name == "1" else name)
    ax.plot([], [], "^", color="black", label="mean")
    style.legend(figure, columns=len(present) + 1)
    return figure
