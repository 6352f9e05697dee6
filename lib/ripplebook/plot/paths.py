"""Drawings of a greedy choice by paths, as in MATI: the paths out of a node, and the gains round by round."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import TypeAlias

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import style

__all__ = ["rounds", "tree"]

Path: TypeAlias = Sequence[Hashable]


def _rows(paths: Collection[Path]) -> dict[Path, float]:
    """Give each path that no other extends a row of its own, and put each other path amid its extensions."""
    rows: dict[Path, float] = {}
    ends: list[Path] = []

    def place(path: Path) -> None:
        longer = [other for other in paths if other[:-1] == path]
        for other in longer:
            place(other)
        if longer:
            rows[path] = (rows[longer[0]] + rows[longer[-1]]) / 2
        else:
            rows[path] = len(ends)
            ends.append(path)

    for path in paths:
        if path[:-1] not in paths:
            place(path)
    return rows


def tree(
    weights: Mapping[Path, float],
    *,
    marked: Collection[Path] = (),
    faded: Collection[Path] = (),
    title: str = "",
    ax: Axes | None = None,
) -> Figure:
    """Draw a few dozen paths as a tree. Each circle is one path: it shows the last node, with the weight below.

    Parameters
    ----------
    weights : mapping from paths to float
        A path is a tuple of labels, or a string if each label is one letter. Paths from several nodes give
        several trees.
    marked : collection of paths
        Those to draw in blue.
    faded : collection of paths
        Those to draw faintly.
    title : str
        The title of the panel.
    ax : matplotlib.axes.Axes, optional
        The panel to draw in; by default that of a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that holds the drawing.

    Examples
    --------
    >>> figure = tree({"a": 1, "ab": 0.5, "abc": 0.25}, marked=["abc"])
    >>> [text.get_text() for text in figure.axes[0].texts]
    ['a', '1', 'b', '0.5', 'c', '0.25']
    """
    rows = _rows(weights)
    last_row = max(rows.values(), default=0)
    if ax is None:
        _, (ax,) = style.panels(size=(6.4, 0.9 + 0.45 * last_row))
    for path, weight in weights.items():
        x = len(path)
        y = rows[path]
        ink = style.LIGHT_SLATE if path in faded else style.DARK_SLATE
        if path[:-1] in weights:
            ax.plot([x - 1, x], [rows[path[:-1]], y], ":" if path in faded else "-", color=ink, lw=1)
        fill = style.SKY if path in marked else style.OFF_WHITE
        ax.scatter(x, y, 260, fill, edgecolors=ink, linewidths=0.7, zorder=3)
        ax.text(x, y, style.literal(path[-1]), ha="center", va="center_baseline", color=ink, zorder=4)
        number = f"{weight:.6f}".rstrip("0").rstrip(".")
        ax.annotate(number, (x, y), (0, -10), textcoords="offset points", ha="center", va="top", size=8, color=ink)
    ax.set_ylim(last_row + 0.7, -0.5)
    ax.set_title(style.literal(title), fontsize=10)
    ax.set_axis_off()
    assert isinstance(ax.figure, Figure)
    return ax.figure


def rounds(gains: pd.DataFrame) -> Figure:
    """Draw a panel of bars for each round of a greedy choice, with the gains of the first round pale behind them.

    Parameters
    ----------
    gains : pandas.DataFrame
        A row for each round and a column for each node. A node that is a seed already has NaN.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> gains = pd.DataFrame([{"a": 1.75, "b": 1.5, "c": 1.0}, {"b": 0.75, "c": 0.8}])
    >>> [ax.get_title() for ax in rounds(gains).axes]
    ['round 1: a gains 1.75', 'round 2: c gains 0.80']
    """
    figure, axes = style.panels(len(gains), columns=4, size=(2.3, 2.2))
    names = [style.literal(node) for node in gains.columns]
    for done, ax in enumerate(axes):
        gain = gains.iloc[done]
        best = gain.idxmax()
        ax.bar(names, gains.iloc[0], color=style.PALE_SLATE, label="gain in round 1")
        ax.bar(names, gain, color=style.SKY, label="gain in this round")
        ax.bar(style.literal(best), gain[best], color=style.RED, label="chosen")
        ax.set_title(style.literal(f"round {done + 1}: {best} gains {gain[best]:.2f}"), fontsize=10)
        ax.grid(False, axis="x")
    axes[0].set_ylabel("nodes")
    style.legend(figure)
    return figure
