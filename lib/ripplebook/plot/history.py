"""The life of communities over time, from `Timeline.events`."""

from __future__ import annotations

import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from . import style

_LOOKS = {
    "born": (style.GREEN, "*"),
    "continued": ("#AAB2BD", "o"),
    "grown": (style.BLUE, "^"),
    "shrunk": (style.SKY, "v"),
    "merged": (style.ORANGE, "D"),
    "split": (style.PURPLE, "s"),
    "gone": (style.RED, "X"),
}
_MOST_LINES = 20


def lifelines(events: pd.DataFrame) -> Figure:
    """Draw a line for each of the largest communities, with a marker for what happened in each window."""
    largest = events.groupby("community")["size"].sum().nlargest(_MOST_LINES).index.sort_values()
    shown = events[events["community"].isin(largest)].assign(y=lambda rows: largest.get_indexer(rows["community"]))
    windows = pd.DatetimeIndex(events["window"].unique())
    figure, (ax,) = style.panels(size=(8.6, 1.2 + 0.42 * len(largest)))
    for row in shown.itertuples():
        for parent in largest.intersection(row.parents):
            before, y = windows[windows.get_loc(row.window) - 1], largest.get_loc(parent)
            ax.plot([before, row.window], [y, row.y], color="#7A8491", lw=1.1, ls="-" if y == row.y else "--", zorder=1)
    for event, (colour, marker) in _LOOKS.items():
        rows = shown[shown["event"] == event]
        if len(rows):
            area = (35 + 220 * rows["size"] / shown["size"].max()) * (1.6 if marker in "*X" else 1)
            ax.scatter(rows["window"], rows["y"], area, colour, marker=marker, edgecolors="white", linewidths=0.5)
            ax.plot([], [], marker, color=colour, ms=8, label=event)
    ax.xaxis.set_major_locator(locator := AutoDateLocator())
    ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    ax.set_yticks(range(len(largest)), map(str, largest))
    hidden = events["community"].nunique() - len(largest)
    ax.set(ylim=(len(largest) - 0.4, -0.6), ylabel="community" + f" ({hidden:,} smaller ones not drawn)" * bool(hidden))
    ax.set_xlabel("start of the window (UTC)")
    style.legend(figure)
    return figure
