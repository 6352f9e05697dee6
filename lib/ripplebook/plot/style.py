"""One look for all figures, and one colour and marker for each method."""

from __future__ import annotations

import io
import math
from collections.abc import Iterable
from itertools import cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's colours, then Paul Tol's: both sets are made for colour-blind readers.
BLUE, ORANGE, GREEN, RED, SKY, PINK, GREY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#56B4E9",
    "#CC79A7",
    "#8C8C8C",
)
INDIGO, WINE, OLIVE, TEAL, PURPLE, FOREST = "#332288", "#882255", "#999933", "#44AA99", "#AA4499", "#117733"
_PALE, _BROWN, _VIOLET = "#BBBBBB", "#7F4F24", "#9900FF"

# Methods that share a figure or a marker must differ for colour-blind readers too; tests/test_figures.py checks it.
_METHODS = {
    "random": (_PALE, "x"),
    "degree": (ORANGE, "v"),
    "harmonic": (OLIVE, "^"),
    "pagerank": (SKY, "<"),
    "greedy": ("black", "s"),
    "celf": (INDIGO, "+"),
    "rr-greedy": (_BROWN, "d"),
    "imm": (BLUE, "D"),
    "skim": (WINE, "p"),
    "ldag": (GREEN, "P"),
    "simpath": (PINK, "X"),
    "mati": (RED, "o"),
    "infmax-tc": (PURPLE, "H"),
    "mia": (GREEN, "d"),
    "cim": (BLUE, "P"),
    "c2im": (WINE, "h"),
    "c2im-wc": (PINK, ">"),
    "degree-discount": (WINE, "^"),
    "newgreedy": (SKY, "p"),
    "mixedgreedy": (INDIGO, "s"),
    "cga": (FOREST, "o"),
    "spcga": (OLIVE, "<"),
    "edge-betweenness": (OLIVE, "^"),
    "fast-greedy": (ORANGE, "v"),
    "label-propagation": (GREEN, "P"),
    "louvain": (BLUE, "D"),
    "walktrap": (PINK, "X"),
    "infomap": (RED, "o"),
    "leiden": (SKY, "s"),
    "ctree-e": (SKY, "v"),
    "ctree-s": (BLUE, "^"),
    "cpeel-r": (OLIVE, "<"),
    "cpeel-s": (ORANGE, "s"),
    "cpeel-m": (RED, "o"),
    "cocktail": (_PALE, "x"),
    "best": (GREEN, "*"),
    "exact": ("black", "+"),
}
_OTHERS = [(_VIOLET, "*"), *((colour, marker) for marker in "hd>8" for colour in (TEAL, _BROWN, FOREST))]
_DASHES = ["--", ":", "-."]


class Picture(Figure):
    """A figure that shows itself in a notebook even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        png = io.BytesIO()
        self.savefig(png, format="png")
        return png.getvalue()


def literal(text: Any) -> str:
    """Keep matplotlib from reading a user's dollar signs as a formula."""
    return str(text).replace("$", r"\$")


def looks(labels: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Return line properties by label. A variant such as "mati (frontier)" is its method, dashed.

    The first unknown label, usually a user's own method, is a violet star.
    """
    found: dict[str, dict[str, Any]] = {}
    others, variants = cycle(_OTHERS), dict.fromkeys(_METHODS, 0)
    for label in labels:
        method, line = label.split(" (")[0], "-"
        if method not in _METHODS:
            colour, marker = next(others)
        else:
            colour, marker = _METHODS[method]
            if label != method:
                line = _DASHES[variants[method] % len(_DASHES)]
                variants[method] += 1
        found[label] = {"color": colour, "marker": marker, "linestyle": line}
    return found


def panels(
    count: int = 1, columns: int = 2, size: tuple[float, float] = (4.4, 3.3), widths: list[float] | None = None
) -> tuple[Figure, list[Axes]]:
    """Return a figure and its `count` axes, each of about `size` inches, or of relative `widths`."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Picture(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    grid = figure.add_gridspec(rows, columns, width_ratios=widths)
    axes = [figure.add_subplot(grid[i]) for i in range(count)]
    for ax in axes:
        ax.spines[["top", "right"]].set_visible(False)
        ax.grid(color="#E6E9ED", linewidth=0.7)
        ax.set_axisbelow(True)
    return figure, axes


def legend(figure: Figure, columns: int | None = None) -> None:
    """Put one legend for all panels below them, where it covers no data."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        artists: list[Any] = [*ax.lines, *ax.collections, *ax.patches, *ax.containers]
        for artist in artists:
            label = str(artist.get_label())
            if label and not label.startswith(("_child", "_nolegend", "_container")):
                entries.setdefault(label, artist)
    entries = dict(sorted(entries.items(), key=lambda entry: entry[0] == "timed out"))  # after the methods
    longest = max(map(len, entries), default=1)
    columns = columns or max(1, min(len(entries), int(figure.get_figwidth() / (0.65 + 0.068 * longest))))
    figure.set_figheight(figure.get_figheight() + 0.22 * math.ceil(len(entries) / columns) + 0.1)
    # A label that starts with an underscore would be dropped.
    labels = [f" {label}" if label.startswith("_") else label for label in entries]
    figure.legend(list(entries.values()), labels, loc="outside lower center", ncols=columns, frameon=False, fontsize=9)
